"""Undoing a change, and reopening a round from the log book."""

from tensoku.errors import Refusal
from tensoku.instrument import alerts, changes, past_rounds, undo
from tensoku.sky.instant import date_text, minute_text, ms_between, span_text
from tensoku.store.records import Shot
from tensoku.store.steps import CLOCK, ROUND, SETTINGS, Step
from tensoku.ui import screens
from tensoku.ui.canvas import COLUMNS, spread
from tensoku.ui.context import Context
from tensoku.ui.question import Question
from tensoku.ui.widgets import BIG, tell

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tensoku.ui.widgets import Action

_AGE_COLUMNS = 7


def latest(context: Context) -> Question:
    """Returns the question that lists the changes which can be undone."""
    instrument = context.instrument

    def undoer(step: Step) -> "Action":
        def act() -> None:
            context.display.busy()
            undo.take_back(instrument, step.identity)
            instrument.refresh()
            context.stack.home()
            lines = [BIG + "Undone", "", step.label + "."]
            if step.touches & CLOCK and instrument.clock.fault:
                lines.append("The clock had no time before, and has none again.")
            elif step.touches & CLOCK:
                lines.append("Sights timed since then have gone back with it.")
            elif step.touches & ROUND:
                lines.append(f"The round is open again, with {len(instrument.round.sights())} sights.")
            elif step.touches == SETTINGS:
                lines.append("The setting is as it was before.")
            tell(context, "Undo", *lines + [alerts.unsaved(instrument) or ""])

        return act

    def row(step: Step) -> str:
        now = instrument.clock.now()
        age = span_text(ms_between(step.time, now))[:_AGE_COLUMNS] if now else ""
        if len(step.label) + len(age) > COLUMNS - 3:  # the name matters more, so 15 min becomes 15m, or is left out
            age = age[: age.find(" ") + 2].replace(" ", "")
        return spread(step.label, age * (len(step.label) + len(age) <= COLUMNS - 3), COLUMNS - 2)[: COLUMNS - 2]

    steps = undo.undoable(instrument)
    if not steps:
        raise Refusal("There is nothing to undo")
    answers = [(row(step), undoer(step)) for step in steps]
    question = Question(context, "Undo which?", "BACK leaves them all as they are.", answers)
    question.is_table = True
    return question


def reopen(context: Context, number: int, near: int) -> None:
    """Offers to reopen the round of that number, or shows it if it is the open one.

    `near` is how many records of the log book come after one of that round's.
    """
    instrument = context.instrument
    if number == instrument.round.number:
        context.stack.open(screens.ROUND)
        return
    context.display.busy()
    shots = past_rounds.closed_round(instrument, near=near)
    if not shots:
        raise Refusal("That round has no sights to reopen")
    context.stack.open(_reopening_question, number, shots)


def cross_with_last_fix(context: Context) -> None:
    """Joins the lines of the last accepted fix to the open round, and has the fix worked again."""
    context.display.busy()
    number, shots = past_rounds.round_of_the_fix(context.instrument)
    past_rounds.reopen(context.instrument, number, shots)
    context.stack.uncovered = True


def _reopening_question(context: Context, number: int, shots: list[Shot]) -> Question:
    instrument = context.instrument

    def join() -> None:
        past_rounds.reopen(instrument, number, shots)
        context.stack.home()
        context.stack.open(screens.ROUND)

    def replace() -> None:
        changes.start_new_round(instrument)
        join()

    time, held = shots[-1].sight.time, len(instrument.round.sights())
    text = f"It has {len(shots)} sights, to {date_text(time)} {minute_text(time)} UTC. The DR stays as it is."
    if not held:
        return Question(context, "Reopen the round?", text, (("Leave it", None), ("Reopen it", join)))
    answers = (("Leave it", None), ("Close that first", replace), ("Join them to it", join))
    return Question(context, "Reopen the round?", f"{text} The open round has {held}.", answers)
