"""Works a fix, with its warnings and notes. The keypad and the command line both come in here."""

from tensoku.fixed.units import Angle, Position
from tensoku.nav.fix.error_model import Assumptions
from tensoku.nav.fix.solution import Solution
from tensoku.nav.fix.working import Working
from tensoku.nav.sailing.track import Track
from tensoku.nav.sights.reduction import Circle

_FAR_FROM_DR = 250  # as a cost: a fix that is 5σ from the DR is challenged


def solve(
    circles: list[Circle],
    track: Track,
    dr: Position | None,
    sight_error: Angle | None = None,
    solve_bias: bool = False,
    assumptions: Assumptions | None = None,
) -> Solution:
    """Works the fix of a round. Keep only the solution's `fix`, unless it is to be diagnosed: the rest is large.

    The sight error is learned if the assumptions hold what earlier rounds have shown. Otherwise it is the one given.
    """
    working = Working(circles, track, dr, sight_error, solve_bias, assumptions or Assumptions())
    fix = working.fix
    fix.challenged = working.solution.off_dr_cost > _FAR_FROM_DR
    from tensoku.nav.fix.wording import notes_of, warnings_of  # only now, as the working needs the room

    fix.warnings, fix.notes = warnings_of(working), notes_of(working)
    if working.weights.has_landmarks:
        from tensoku.nav.fix.landfall import qualify

        qualify(fix)
    return working.solution
