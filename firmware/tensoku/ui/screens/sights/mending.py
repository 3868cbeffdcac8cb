"""Accepting a mend, or undoing one."""

from tensoku.instrument import sight_changes
from tensoku.nav.sailing.ellipse import keyed_dr_doubt
from tensoku.nav.sailing.place import Place
from tensoku.sky.instant import HOUR_MS, date_text, later, ms_between, time_text
from tensoku.store.records import Shot
from tensoku.ui import screens
from tensoku.ui.context import Context
from tensoku.ui.question import Question

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tensoku.nav.diagnosis.slips import Mend
    from tensoku.nav.sights.sight import Sight

    Mends = list[tuple[Shot, Sight]]  # each shot, and what its sight should have been


_SAME_CLOCK_MS = 12 * HOUR_MS


def make_mend(context: Context, mend: "Mend", shots: list[Shot]) -> None:
    """Makes a mend, asking first about the clock if that is what it blames. Its indexes refer to `shots`."""
    instrument, now = context.instrument, context.instrument.clock.now()
    mends = [(shots[index], sight) for index, sight in mend.changes.items()]
    if mend.clock_ms and now is not None and 0 <= ms_between(shots[-1].sight.time, now) < _SAME_CLOCK_MS:
        context.stack.open(_clock_question, mends, mend.clock_ms)
    elif mend.clock_ms and context.stack.floor:
        context.stack.open(_problem_question, mends)
    elif mend.dr is not None:
        deck, place = context.load("tensoku.instrument.deck"), Place(shots[-1].sight.time, mend.dr, keyed_dr_doubt())
        deck.place(instrument, "DR mended", place, sight_changes.mended(instrument, mends))
        context.stack.uncovered = True
    else:
        _mend_sights(context, mends)


def unmend(context: Context, shots: list[Shot]) -> None:
    sight_changes.unmend(context.instrument, shots)
    context.stack.uncovered = True


def _mend_sights(context: Context, mends: "Mends") -> None:
    sight_changes.mend(context.instrument, "Sight mended", mends)
    context.stack.uncovered = True


def _mend_with_clock(context: Context, mends: "Mends", clock_ms: int) -> None:
    """Mends the sights, and moves the clock on. As it is opened as an action, the fix's screen can give it room."""
    context.load("tensoku.instrument.clock_changes").move_clock(context.instrument, clock_ms, mends)
    context.stack.uncovered = True


def _problem_question(context: Context, mends: "Mends") -> Question:
    """Returns the question for a worksheet whose times are all out alike. Moving only its sights would run its DR."""

    def change() -> None:
        context.stack.home()
        context.stack.open(screens.PROBLEM, True)

    text = "Every time is out alike. Check the problem's date, its zone, and what the watch keeps."
    answers = (("Change the problem", change), ("Sights only", lambda: _mend_sights(context, mends)))
    return Question(context, "Mend the times?", text, answers)


def _clock_question(context: Context, mends: "Mends", clock_ms: int) -> Question:
    """Returns the question whether to mend the clock as well as the sights.

    A clock that is put wrong by a mend moves every later fix alike, so the safe answer is the first.
    """
    now = context.instrument.now()
    mended = later(now, clock_ms)
    text = (
        f"The clock says {time_text(now)} UTC. By this mend it is really {date_text(mended)} {time_text(mended)}. "
        "See a watch before you mend."
    )
    both = context.stack.opener(_mend_with_clock, mends, clock_ms)
    answers = [("The clock is right", None), ("Sights and clock", both)]
    if not all(shot.marked for shot, _ in mends):
        answers.append(("Sights only", lambda: _mend_sights(context, mends)))
    return Question(context, "Mend the clock?", text, answers)
