"""Accepting a fix that was taken ashore, at a position which is known better than the sights can find it."""

from tensoku.fixed.notation import miles_text
from tensoku.fixed.sphere import arc_between
from tensoku.ui.context import Context
from tensoku.ui.question import Question
from tensoku.ui.screens.sights.accept import accept, log_fix
from tensoku.ui.widgets import tell

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tensoku.nav.fix.result import Fix


def keep_or_move(context: Context, fix: "Fix", clock_suspected: bool) -> Question:
    """Returns the question whether the known position stays, or the DR moves to the fix."""

    def keep() -> None:
        log_fix(context, fix, fix.position, moves_dr=False)
        tell(context, "Fix logged", "The known position stands, and a new round is open.")

    off, bearing = arc_between(context.instrument.dr(fix.time), fix.position)
    text = f"The fix is {miles_text(off)} nm {context.formats.azimuth(bearing, 0)} from your known position."
    answers = (("Keep that position", keep), ("Move to the fix", lambda: accept(context, fix, clock_suspected, True)))
    return Question(context, "Known position", text, answers)
