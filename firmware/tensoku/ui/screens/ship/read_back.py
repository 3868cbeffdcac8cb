"""What an entry of the deck log means, said before it is written. Its form is the screen below."""

from tensoku.drivers import keys
from tensoku.errors import Refusal
from tensoku.fixed.notation import azimuth_text, miles_text
from tensoku.fixed.units import Instant, signed, to_degrees
from tensoku.instrument import deck
from tensoku.instrument.core import Instrument
from tensoku.instrument.neighbours import Neighbours, log_text, run_text
from tensoku.nav.sailing.deck_log import COMPASS, TRUE, UNIT_FACTOR, Entry, Leg
from tensoku.sky.instant import later
from tensoku.store.records import NEVER
from tensoku.store.settings import KEYPAD
from tensoku.ui.canvas import spread
from tensoku.ui.context import Context
from tensoku.ui.draft import Draft
from tensoku.ui.question import Question
from tensoku.ui.screens.ship.entries import after_change, course_text
from tensoku.ui.screens.spans import clock_text, time_rows
from tensoku.ui.widgets import BIG, WARNING, Page

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tensoku.ui.widgets import Action

    Start = tuple[Instant, int] | None  # the time and reading that a first reading's run is taken from


def _worked(context: Context, draft: Draft, around: Neighbours | None = None) -> tuple[Entry, Neighbours]:
    """Returns the entry, complete with what is in force, and what lies round it. `around` spares reading that again."""
    instrument, keyed, old = context.instrument, draft.keyed, draft.old
    entry = Entry(keyed.time)
    if draft.is_now and instrument.dock is not None:  # the ship's gear may have begun a leg meanwhile
        entry.time = max(entry.time, later(instrument.ship.leg.time, 1))
    if around is None or around.time != entry.time:
        context.display.busy()
        around = Neighbours(instrument, entry.time, old.time if old else None)
    entry.log, entry.speed, entry.streamed = keyed.log, keyed.speed, keyed.streamed
    entry.course, entry.kind = keyed.course, keyed.kind
    if old and draft.keeps_corrections:
        entry.variation, entry.deviation = old.variation, old.deviation
    else:
        deck.complete(instrument, entry, around.leg)
    if old:
        in_force = around.leg.entry if around.is_reordered and around.leg.time != NEVER else old
        entry.zone_ms, entry.drift, entry.factor = in_force.zone_ms, in_force.drift, old.factor
    elif entry.course is None and entry.time > instrument.ship.leg.time:
        around.follow_variation(entry)
    return entry, around


def first_step(context: Context, draft: Draft) -> Question | Page | None:
    """Returns the next query, the question of where a log's first run starts, or the read-back.

    A draft that is refused goes back to its form.
    """
    try:
        entry, around = _worked(context, draft)
        queries = draft.queries + around.queries(entry) + around.speed_queries(entry)
    except Refusal as cause:
        draft.refusal, context.stack.uncovered = str(cause), True
        return None
    queries = [text for text in queries if text not in draft.vouched]
    if queries:
        return _query_question(context, draft, queries[0])
    starts = _starts(context.instrument, draft, entry, around)
    return _start_question(context, draft, starts) if starts else read_back(context, draft, None, (entry, around))


def _query_question(context: Context, draft: Draft, text: str) -> Question:
    def vouch() -> None:
        draft.vouched.append(text)
        context.stack.open(first_step, draft)

    return Question(context, "Is that right?", text, (("Change it", None), ("It is right", vouch)))


def _start_question(context: Context, draft: Draft, starts: list[Leg]) -> Question:
    def answer(start: "Start") -> "Action":
        return context.stack.opener(read_back, draft, start)

    answers = [
        (f"{log_text(leg.log)} at {clock_text(leg.time, draft.zone_ms)}", answer((leg.time, leg.log))) for leg in starts
    ]
    text = "A run needs an earlier reading. Did the log read this, at this ship's time?"
    return Question(context, "First log reading", text, answers + [("No: start from here", answer(None))])


def _starts(instrument: Instrument, draft: Draft, entry: Entry, around: Neighbours) -> list[Leg]:
    """Returns the legs from whose start a first reading could give a run, if the log read what was reckoned."""
    last = around.last
    is_followed = instrument.dock is not None and instrument.settings.distance_from != KEYPAD
    if entry.log is None or entry.streamed or around.reading or draft.old or is_followed:
        return []
    found = ([around.start] if around.start and around.start is not last else []) + [last]
    return [leg for leg in found if leg.speed and leg.log <= entry.log]


def read_back(context: Context, draft: Draft, start: "Start", worked: tuple[Entry, Neighbours] | None = None) -> Page:
    old, zone_ms = draft.old, draft.zone_ms
    entry, around = worked or _worked(context, draft)
    around.start_from(start)
    lines = time_rows(entry.time, zone_ms, context.instrument.clock.now())
    if entry.time < context.instrument.ship.fixed_at():
        lines.append("Before the last fix, which stands")
    if start:
        lines += [WARNING + text for text in around.queries(entry)]

    def write(since: bool) -> "Action":
        return lambda: context.stack.to_do.append(lambda: _write(context, draft, around, start, since))

    actions, foot = {"1": write(False), keys.ENTER: write(False)}, ["ENTER write it"]
    steered, last = around.leg.steered, around.last
    if draft.keyed.course is not None:
        turn = to_degrees(signed(entry.heading() - around.leg.heading)) if steered else None
        lines += _course_lines(context, draft, entry, around, turn)
        if last.time != NEVER and (turn != 0 or (old and old.since)):
            actions.update({"2": write(True), keys.ENTER: lambda: None})  # a habitual ENTER does not choose
            foot = [
                "1 New from " + clock_text(entry.time, zone_ms),
                "2 Steered since " + clock_text(last.time, zone_ms),
            ]
            if old and old.course is not None:
                actions[keys.ENTER] = write(old.since)
                foot.append(f"ENTER as it was: {1 + old.since}")
    else:
        lines.append("Course still " + course_text(steered) if steered else WARNING + "No course is given")
    return Page(context, "Read back", lines + _run_lines(entry, around), actions, foot)


def _course_lines(context: Context, draft: Draft, entry: Entry, around: Neighbours, turn: int | None) -> list[str]:
    """Returns the course, as keyed and as true, with the `turn` in degrees and what ends it."""
    lines, steered, following = [BIG + course_text(entry)], around.leg.steered, around.next_course
    if entry.kind != TRUE:
        has_no_card = entry.kind == COMPASS and not context.instrument.settings.deviation_card()
        lines.append(azimuth_text(entry.heading(), places=0) + " T" + ", no dev. card" * has_no_card)
    if turn and steered:
        lines.append(f"{abs(turn)}° {'port' if turn < 0 else 'stbd'} of {course_text(steered)}")
    if following and following.since and draft.old:
        lines.append(f"{WARNING}The next entry has {course_text(following)} steered from here")
    elif following:
        lines.append(f"Then {course_text(following)} at {clock_text(following.time, draft.zone_ms)}")
    return lines


def _run_lines(entry: Entry, around: Neighbours) -> list[str]:
    lines, run = [], around.run(entry)
    if entry.log is not None:
        lines += [spread("Log", log_text(entry.log)), "Run " + run_text(*run) if run else "Runs count from here"]
        if run and entry.factor != UNIT_FACTOR:
            lines.append("with the log factor")
    if entry.speed is not None:
        lines.append(spread("Speed", miles_text(entry.speed) + " kn") if entry.speed else "Hove to, or stopped")
    elif not (around.leg.speed or (run and run[0])):
        lines.append(WARNING + "No speed: the DR makes no way yet")
    return lines


def _write(context: Context, draft: Draft, around: Neighbours, start: "Start", since: bool) -> None:
    """Writes the entry, and closes the read-back and the form."""
    old, stack = draft.old, context.stack
    entry, around = _worked(context, draft, around)
    around.start_from(start)
    entry.since = since
    label = "Entry edited" if old else "Log entry"
    deck.write_entries(context.instrument, label, around.with_others(entry), old.time if old else None)
    stack.back()
    stack.back()
    after_change(context, min(around.moves_dr_from(entry), around.moves_dr_from(old or entry)))
    stack.owed_key = "" if stack.to_open else draft.leaving
