"""From MARK to the altitude."""

from tensoku.calc.quantities import HEIGHT, INDEX_ERROR, Arc
from tensoku.drivers import keys
from tensoku.errors import Refusal
from tensoku.fixed.notation import decimal
from tensoku.nav.methods.plan import Survey
from tensoku.nav.sights import corrections
from tensoku.nav.sights.sight import (
    ARTIFICIAL,
    BUBBLE,
    HORIZON_NAMES,
    SEA,
    SHORE,
    SITTING_GAP_MS,
    TRUE,
    Sight,
    needs_firm_ground,
)
from tensoku.sky import almanac, bodies
from tensoku.sky.instant import MINUTE_MS, later, ms_between, span_text, time_text
from tensoku.store.records import WAITING, Shot
from tensoku.ui import screens
from tensoku.ui.canvas import COLUMNS, ROWS, Canvas, spread, wrapped
from tensoku.ui.context import Context
from tensoku.ui.typing_in import typing_for
from tensoku.ui.widgets import REFUSAL_BEEP_MS, Page, Screen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from tensoku.ui.question import Question
    from tensoku.ui.stack import State

_FORGOTTEN_MS = 10 * MINUTE_MS
_KEYING_MS = 5000  # a key so lately pressed shows that a reading is going in
_MOST_DEGREES, _MOST_BACK_DEGREES = 91, 183
_LARGE_AIR_SEA_DC = 50  # so great a difference of temperature moves the horizon by 1'
_QUEUE_ROWS = 4
_MOST_ASKED = 9
_READINGS = ("Sextant reading", "Observed altitude", "Theodolite altitude", "Zenith distance")  # from BUBBLE on
_HOW = "46215 is 46°21.5'"


def marked(context: Context, ticks: int, doubt_ms: int) -> None:
    """Saves a press of MARK as a waiting mark, and asks for its altitude."""
    instrument = context.instrument
    if instrument.clock.fault:
        lines = (
            f"{instrument.clock.fault}, so MARK cannot time a sight.",
            "",
            "1 Set the clock",
            "2 Key a watch's time",
        )
        actions = {"1": context.stack.opener(screens.SET_ON_SIGNAL), "2": context.stack.opener(screens.BY_WATCH)}
        context.stack.open(Page, "NOT MARKED", lines, actions)
        return
    context.display.busy()
    shot = instrument.mark(instrument.clock.time_at(ticks), doubt_ms, by_key=True)
    stack = context.stack
    is_keying = 0 <= instrument.board.time.ticks_diff(ticks, context.keyed_at) < _KEYING_MS
    if stack.top().entering_sight and is_keying and not stack.top().gives_way:
        return  # someone else has the sextant, and this mark waits its turn
    if stack.top().gives_way:
        stack.close(stack.top())
    while stack.top().entering_sight:
        stack.close(stack.top())
    stack.open(Altitude, shot, _rivals(context, shot))


def _rivals(context: Context, shot: Shot) -> list[Shot]:
    """Returns the earlier marks that the next reading may be meant for: recent, not passed over and not begun."""
    round_, begun = context.instrument.round, context.begun_readings
    start = max([later(shot.sight.time, -_FORGOTTEN_MS)] + [other.sight.time for other in round_.sights()[-1:]])
    return [
        other for other in round_.waiting() if other is not shot and other.sight.time > start and other not in begun
    ]


def _horizon_may_be_stale(context: Context) -> bool:
    """Whether this is a sitting's first reading, and the horizon is one that may have been left from another."""
    instrument, used_at = context.instrument, context.horizon_used_at
    settings, now = instrument.settings, instrument.clock.now()
    if now is None or (used_at and abs(ms_between(used_at, now)) <= SITTING_GAP_MS):
        return False
    if needs_firm_ground(settings.horizon):
        return instrument.ship.leg.ground[1] != 0
    sea_dc = settings.air_dc if settings.sea_dc is None else settings.sea_dc
    return settings.horizon != SEA or abs(sea_dc - settings.air_dc) >= _LARGE_AIR_SEA_DC


class Altitude(Screen):
    """Takes the sextant's reading for a waiting mark.

    With `rivals` it asks which mark the reading is for, since an accidental mark looks like the first of a queue.
    `typed` are keys of the reading that were pressed before this screen was open.
    """

    entering_sight = takes_figures = True
    leads_to = (screens.GUESS,)

    def __init__(self, context: Context, shot: Shot, rivals: "Sequence[Shot]" = (), typed: str = "") -> None:
        super().__init__(context)
        waiting, begun = context.instrument.round.waiting(), context.begun_readings
        # What was keyed for a mark is offered again, if the screen is left and come back to.
        self._begun = begun
        for other in [other for other in begun if other not in waiting]:
            del begun[other]
        self._rivals = rivals
        self._take_up(shot)
        if typed:
            self._typed, self._back, self._is_offer = list(typed), False, False

    def _take_up(self, shot: Shot) -> None:
        """Starts on a mark, offering again anything that was keyed for it before."""
        self._shot = shot
        # `_back` is whether it takes three figures of degrees, for a back sight.
        self._typed, self._back = self._begun.get(shot, ([], False))
        self._is_offer = bool(self._typed)
        self._error = ""
        self._survey: Survey | None = None

    def _turn_to(self, shot: Shot) -> None:
        """Moves to another mark, taking along what has been keyed."""
        self._begun.pop(self._shot, None)
        self._shot, self._rivals, self._survey = shot, (), None
        self._retype()

    def refresh(self) -> None:
        if self._shot.state != WAITING:
            self.context.stack.leave(self)
            return
        self._survey = None  # the DR or the horizon may have been changed meanwhile
        self._retype()

    def state(self) -> "State":
        return self._shot, self._rivals, self._typed, self._back, self._is_offer, self._error

    def restore(self, state: "State") -> None:
        self._shot, self._rivals, self._typed, self._back, self._is_offer, self._error = state

    def _retype(self) -> None:
        """Replays the keys typed so far, within the range that suits the horizon and a back sight."""
        doubled = self.context.instrument.settings.horizon == ARTIFICIAL
        typing = typing_for(Arc(-5, _MOST_BACK_DEGREES if doubled or self._back else _MOST_DEGREES), None)
        assert typing is not None
        self._typing, typed, self._typed = typing, self._typed, []
        for key in typed:
            self._type(key)
        self._note_typed()

    def _note_typed(self) -> None:
        """Remembers the keys typed for this mark, so that they outlast the screen."""
        self.gives_way = not self._typing.typed
        if self._typing.typed:
            self._begun[self._shot] = self._typed, self._back
        else:
            self._begun.pop(self._shot, None)

    def _type(self, key: str) -> None:
        try:
            self._typing.press(key)
            self._typed.append(key)
        except Refusal as cause:
            self._refuse(cause)

    def _refuse(self, cause: Refusal) -> None:
        self._error = str(cause)
        self.context.instrument.board.buzzer.beep(REFUSAL_BEEP_MS)

    def survey(self) -> Survey | None:
        """Returns the survey of the sky at the mark's time, or None with no DR or outside the almanac's years."""
        if self._survey is None:
            time = self._shot.sight.time
            dr = self.context.instrument.ship.dr(time)
            if dr is not None and almanac.covers(time):
                self._survey = Survey(time, dr, self.context.instrument.settings.scales())
        return self._survey

    def work(self) -> bool:
        survey = self.survey()
        return survey is not None and survey.step()

    def draw(self, canvas: Canvas) -> None:
        instrument = self.context.instrument
        context, shot = self.context, self._shot
        waiting, settings = instrument.round.waiting(), instrument.settings
        which = f" {waiting.index(shot) + 1} of {len(waiting)}" if len(waiting) > 1 else ""
        canvas.bar(0, spread("Mark" + which, "NOT SAVED" if instrument.unsaved() else ""))
        canvas.text(2, "UTC")
        canvas.big(1, time_text(shot.sight.time))
        if shot.doubt_ms:
            canvas.text(3, f"! Held up: ±{decimal(-(-shot.doubt_ms // 10), 2)} s")
        elif ms_between(shot.sight.time, instrument.clock.now() or shot.sight.time) > MINUTE_MS:
            canvas.text(3, spread(" ", span_text(ms_between(shot.sight.time, instrument.now())) + " ago"))
        horizon = settings.horizon
        canvas.text(4, "Back sight, over 90°" if self._back else _READINGS[max(0, horizon - BUBBLE)])
        canvas.big(5, self._typing.text())
        if horizon != TRUE:
            canvas.text(8, spread("Index", INDEX_ERROR.text(settings.ic) if settings.ic else "no error"))
        canvas.text(9, spread("Horizon", HORIZON_NAMES[horizon]))
        if horizon in (SEA, SHORE):
            canvas.text(10, spread("Eye", context.formats.as_set(HEIGHT).text(settings.eye_mm)))
        if which and not self._error:
            self._draw_queue(canvas, waiting)
        else:
            for row, line in enumerate(wrapped(self._error or _HOW * self.gives_way), 12):
                canvas.text(row, line)
        if self._typing.typed:
            canvas.bar(ROWS - 1, "ENTER body")
        else:
            canvas.bar(ROWS - 1, "DEL drop  " + ("UP,DOWN" if which else "± back" if horizon in (SEA, SHORE) else ""))

    def press(self, key: str) -> None:
        context = self.context
        self._error = ""
        if key == keys.BACK:
            context.stack.back()
        elif key in (keys.UP, keys.DOWN):
            waiting = context.instrument.round.waiting()
            self._turn_to(waiting[(waiting.index(self._shot) + (1 if key == keys.DOWN else -1)) % len(waiting)])
        elif key == keys.ENTER:
            self.enter()
        elif key == keys.SIGN and not self._typing.typed and context.instrument.settings.horizon in (SEA, SHORE):
            self._back = not self._back
            self._retype()
        elif key == keys.DELETE and not self._typing.typed:
            context.stack.open_part(self._dropping_question)
        else:
            if self._is_offer and key.isdigit():
                self._typed = []
                self._retype()
            self._is_offer = False
            self._type(key)
            self._note_typed()

    def _dropping_question(self) -> "Question":
        from tensoku.ui.question import Question  # seldom needed here

        text = f"Drop the mark of {time_text(self._shot.sight.time)}?"
        return Question(self.context, "Mark", text, (("Keep it", None), ("Drop it", self._drop)))

    def _drop(self) -> None:
        from tensoku.instrument import sight_changes  # seldom needed here

        sight_changes.drop(self.context.instrument, self._shot)
        self._rivals = ()
        waiting = self.context.instrument.round.waiting()
        if waiting:
            self._take_up(waiting[0])
        self.refresh()

    def enter(self) -> None:
        """Checks the reading, and asks which mark it is for or else which body it is of."""
        context = self.context
        try:
            if not self._typing.typed:
                raise Refusal("Key the degrees and minutes: " + _HOW)
            hs = self._typing.value()
            sight = Sight(self._shot.sight.time, bodies.UNLISTED, hs, context.instrument.conditions_for(hs))
            corrections.Horizon(sight.hs, sight.conditions)
        except Refusal as cause:
            self._refuse(cause)
            return
        if self._rivals:
            context.stack.open_part(self._whose_question)
        elif _horizon_may_be_stale(context):
            context.stack.open_part(screens.SAME_HORIZON)
        else:
            context.horizon_used_at = context.instrument.clock.now()
            context.stack.open_part(screens.GUESS, self._shot, sight)

    def _whose_question(self) -> "Question":
        from tensoku.ui.question import Question  # seldom needed here

        def taker(shot: Shot) -> "Callable[[], None]":
            def take() -> None:
                self._turn_to(shot)
                self.enter()

            return take

        marks = list(self._rivals[: _MOST_ASKED - 1]) + [self._shot]
        answers = [(self._mark_row(shot, COLUMNS - 2), taker(shot)) for shot in marks]
        question = Question(self.context, "Which mark?", "For " + self._typing.text(), answers)
        question.entering_sight = True
        return question

    def _mark_row(self, shot: Shot, width: int) -> str:
        ms = ms_between(shot.sight.time, self.context.instrument.clock.now() or shot.sight.time)
        return spread(time_text(shot.sight.time), span_text(ms) + (" ago" if ms >= 0 else " on"), width)[:width]

    def _draw_queue(self, canvas: Canvas, waiting: list[Shot]) -> None:
        first = max(0, min(waiting.index(self._shot) - 1, len(waiting) - _QUEUE_ROWS))
        for at, shot in enumerate(waiting[first : first + _QUEUE_ROWS]):
            canvas.row(ROWS - 1 - _QUEUE_ROWS + at, self._mark_row(shot, COLUMNS), shot is self._shot)
