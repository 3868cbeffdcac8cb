"""Setting the clock, checking it, and the rate book."""

from tensoku.drivers import keys
from tensoku.errors import Refusal
from tensoku.fixed.notation import decimal
from tensoku.fixed.units import Instant, divide
from tensoku.instrument import clock_changes
from tensoku.nav.sights.rate import SIGNAL_DOUBT_MS
from tensoku.sky.instant import HOUR_MS, MINUTE_MS, date_text, minute_text, ms_between, span_text, time_text
from tensoku.store.records import FOREVER
from tensoku.ui import screens
from tensoku.ui.canvas import Canvas, labelled, spread
from tensoku.ui.context import Context
from tensoku.ui.question import Question
from tensoku.ui.widgets import BIG, WARNING, Page

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tensoku.ui.stack import State
    from tensoku.ui.widgets import Action

    # A true time, the ticks at which it held, its doubt, and whether the clock is to be set by it or only checked
    Signal = tuple[Instant, int, int, bool]

_MATTERS_MS = 1000  # a quarter of a mile
_STALE_MS = 5 * MINUTE_MS
_LATE_MS = 30_000  # how long after the signal's time, by the clock, MARK is still taken for it
_LONGEST_WAIT_MS = 15 * MINUTE_MS
_PATIENCE_MS = 60_000  # when the clock cannot say when the signal is due
_PATIENCE_WITH_NO_CLOCK_MS = 300_000  # MARK could not be meant for a sight


def _size_text(ms: int) -> str:
    return span_text(ms) if abs(ms) >= 1000_000 else decimal(divide(abs(ms), 100), 1) + " s"


def _error_text(fast_ms: int) -> str:
    return _size_text(fast_ms) + (" slow" if fast_ms < 0 else " fast")


def _doubt_text(doubt_ms: int) -> str:
    return f"±{decimal(-(-doubt_ms // 100), 1)} s"


class AwaitSignal(Page):
    """Waits for MARK on a time signal.

    MARK is taken for the signal only while this is on top and counting down. After that it starts a sight again.
    """

    live = takes_mark = stays_lit = gives_way = True

    def __init__(self, context: Context, title: str, signal: Instant, sets: bool) -> None:
        super().__init__(context, title)
        self._signal = signal
        self._sets = sets
        self._arm()

    def state(self) -> "State":
        return self._lapses, self.takes_mark

    def restore(self, state: "State") -> None:
        self._lapses, self.takes_mark = state
        self.stays_lit = self.takes_mark

    def _arm(self) -> None:
        """Starts the countdown during which MARK is taken for the signal."""
        now, time = self.context.instrument.clock.now(), self.context.instrument.board.time
        wait_ms = _PATIENCE_WITH_NO_CLOCK_MS if now is None else ms_between(now, self._signal) + _LATE_MS
        if not _LATE_MS < wait_ms < _LONGEST_WAIT_MS:
            wait_ms = _PATIENCE_MS
        self._lapses = time.ticks_add(time.ticks_ms(), wait_ms)
        self.takes_mark = self.stays_lit = True

    def _left_ms(self) -> int:
        time = self.context.instrument.board.time
        return int(time.ticks_diff(self._lapses, time.ticks_ms()))

    def draw(self, canvas: Canvas) -> None:
        if not 0 < self._left_ms() <= _LONGEST_WAIT_MS:
            self.takes_mark = self.stays_lit = False
        if self.takes_mark:
            lines = ["Press MARK on the signal for", "", spread(date_text(self._signal), "UTC")]
            lines += [BIG + time_text(self._signal), "", spread("Lapses in", span_text(self._left_ms()))]
            self.fill(self.title, lines, {keys.ENTER: self._arm}, ("ENTER wait longer", "MARK now  BACK cancel"))
        else:
            lines = ["", BIG + "Missed", "", "The clock is as it was, and MARK means a sight again."]
            self.fill(self.title, lines, {keys.SIGN: self._arm}, ("± wait for it again", "ENTER ok"))
        super().draw(canvas)

    def marked(self, ticks: int, doubt_ms: int) -> None:
        context = self.context
        context.stack.close(self)
        if self._left_ms() < 0:
            context.stack.open(screens.MARKED, ticks, doubt_ms)
        else:
            _weigh(context, (self._signal, ticks, SIGNAL_DOUBT_MS + doubt_ms, self._sets), doubt_ms)


def _weigh(context: Context, signal: "Signal", mark_doubt_ms: int | None = None) -> None:
    """Uses a true time, unless a good clock contradicts it. `mark_doubt_ms` is given if it came by MARK."""
    true, ticks, doubt_ms, _ = signal
    if context.instrument.clock.is_surprised(true, ticks, doubt_ms):
        context.stack.open(_challenge, signal, mark_doubt_ms)
    else:
        _use(context, signal)


def _challenge(context: Context, signal: "Signal", mark_doubt_ms: int | None) -> Page:
    """Returns the page that asks whether a time which the clock contradicts is right.

    No digit accepts the time, since the navigator may be keying an altitude without looking.
    """
    clock, (true, ticks, _, _), as_sight = context.instrument.clock, signal, mark_doubt_ms is not None

    def accept() -> None:
        context.stack.close(page)
        _use(context, signal)

    def decline() -> None:
        context.stack.back()
        if as_sight:
            context.stack.open(screens.MARKED, ticks, mark_doubt_ms)

    step_ms, now = clock.step_ms(true, ticks) or 0, clock.time_at(ticks)
    lines = ["That makes the clock", BIG + _size_text(step_ms), BIG + ("fast" if step_ms < 0 else "slow")]
    lines += ["", f"It should be good to {_doubt_text(clock.doubt_ms(now) or 0)}."]
    lines += [f"It says {date_text(now)}."] * (abs(step_ms) > 12 * HOUR_MS)
    foot = (
        ("ENTER it was a sight", "± it was the signal", "BACK neither")
        if as_sight
        else ("± so it is", "ENTER leave it")
    )
    page = Page(context, "Was that the signal?" if as_sight else "Is that time right?", lines, None, foot)
    page.actions, page.gives_way = {keys.ENTER: decline, keys.SIGN: accept}, True
    return page


class _Running(Page):
    """Shows the clock going, to be seen against the next signal."""

    live = True

    def draw(self, canvas: Canvas) -> None:
        now = self.context.instrument.clock.now()
        lines = ([spread(date_text(now), "UTC"), BIG + time_text(now)] if now else []) + _clock_rows(self.context)
        self.fill(self.title, lines, {keys.DELETE: self.context.stack.opener(screens.UNDO)}, ("ENTER ok  DEL undo",))
        super().draw(canvas)


def _use(context: Context, signal: "Signal") -> None:
    """Corrects the clock, asking first about the round's sights if the step is large enough to matter."""
    instrument, (true, ticks, _, _) = context.instrument, signal
    step_ms = instrument.clock.step_ms(true, ticks) or 0
    count = len(instrument.round.sights() + instrument.round.waiting())
    if count and abs(step_ms) >= _MATTERS_MS:
        context.stack.open(_round_question, signal, step_ms, count)
    else:
        context.stack.open(_deck_log_question, signal, step_ms, False)


def _round_question(context: Context, signal: "Signal", step_ms: int, count: int) -> Question:
    text = f"The clock was {_error_text(-step_ms)}. The round has {count} sight{'s' * (count > 1)} timed before now."
    answers = (
        ("Correct their times", context.stack.opener(_deck_log_question, signal, step_ms, True)),
        ("Leave their times", context.stack.opener(_deck_log_question, signal, step_ms, False)),
    )
    return Question(context, "And the round?", text + " BACK leaves the clock too.", answers)


def _deck_log_question(context: Context, signal: "Signal", step_ms: int, with_round: bool) -> Question | None:
    """Asks which entries the wrong clock timed. If there is no choice it has the clock corrected at once."""

    def correcting(wrong_from: Instant | None) -> "Action":
        return lambda: _correct(context, signal, with_round, wrong_from)

    jumps = clock_changes.jumps(context.instrument, step_ms)
    if not jumps:
        context.stack.to_do.append(correcting(None))
        return None
    answers = [("All: was set wrong", correcting(None))]
    for time in jumps:
        label = f"From {date_text(time)[5:]} {minute_text(time)}" if time != FOREVER else "None: it jumped"
        answers.append((label, correcting(time)))
    text = f"The clock was {_error_text(-step_ms)}. Which entries did it time wrongly? Their times (UTC) will move."
    return Question(context, "And the deck log?", text, answers)


def _correct(context: Context, signal: "Signal", with_round: bool, wrong_from: Instant | None) -> None:
    """Sets or checks the clock by the signal, and shows it running. It refuses a signal that is stale."""
    time, (true, ticks, doubt_ms, sets) = context.instrument.board.time, signal
    # While the instrument sleeps, the ticks may stand still.
    if not 0 <= time.ticks_diff(time.ticks_ms(), ticks) < _STALE_MS:
        raise Refusal("That was too long ago, so the clock is as it was")
    context.display.busy()
    clock_changes.correct(context.instrument, true, ticks, doubt_ms, sets, with_round, wrong_from)
    context.stack.open(_Running, "Clock set" if sets else "Clock checked")


def set_clock(context: Context, true: Instant, ticks: int, doubt_ms: int) -> None:
    """Sets the clock to a true time that held at those ticks, asking first if there is reason to."""
    _weigh(context, (true, ticks, doubt_ms, True))


def _clock_rows(context: Context) -> list[str]:
    """Returns the rows that give the clock's error, rate and doubt, or its fault."""
    clock = context.instrument.clock
    now = clock.now()
    if now is None:
        return [f"{WARNING}{clock.fault}"]
    doubt_ms, gain_ms = clock.doubt_ms(now), clock.rate.gain_ms
    rows = labelled("Error now", _error_text(clock.rate.fast_ms(now)))
    rows += labelled("Rate", "not known" if gain_ms is None else decimal(divide(gain_ms, 10), 2, "+") + " s/day")
    if doubt_ms is None:
        return rows + [WARNING + "Never checked"]
    rows += labelled("Good to", _doubt_text(doubt_ms))
    return (
        rows
        + labelled("In longitude", f"±{decimal(-(-doubt_ms // 400), 1)}'")
        + ["Error and rate are applied to every time."]
    )


def rate_book(context: Context) -> Page:
    lines = _clock_rows(context)
    last, now = context.instrument.clock.rate.last, context.instrument.clock.now()
    if last is not None and now is not None:
        lines[:0] = labelled("Checked", span_text(ms_between(last.time, now)) + " ago")
    for entry in reversed(context.instrument.clock.rate_book.recent):
        found = "Stopped" if entry.fast_ms is None else _error_text(entry.fast_ms)
        lines += [
            "",
            spread(date_text(entry.time), time_text(entry.time)),
            spread(found, "set" if entry.was_set else ""),
        ]
    return Page(context, "Rate book", lines)
