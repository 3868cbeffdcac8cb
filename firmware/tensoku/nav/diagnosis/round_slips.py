"""Tries a slip that was made in every sight of a round, such as the sign of the index error or the limb."""

from tensoku.fixed.units import Position
from tensoku.nav.diagnosis.slips import WRONG_IC, WRONG_LIMB, Mend, SlipSearch, slip_text, without_slip
from tensoku.nav.fix.outliers import BLUNDER_COST
from tensoku.nav.fix.solution import Solution
from tensoku.nav.fix.weighted_fit import WeightedFit
from tensoku.nav.fix.weights import misfit_limit, moved_by
from tensoku.nav.sights.reduction import Circle
from tensoku.sky import bodies

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tensoku.nav.diagnosis.slips import Slip
    from tensoku.nav.fix.weights import Series
    from tensoku.nav.sights.sight import Sight


def refitted(
    solution: Solution, circles: list[Circle], series: "list[Series]", start: Position
) -> tuple[Position, WeightedFit] | None:
    """Returns the position and fit of changed sights over the same run, or None if they disagree."""
    solver, weights = solution.solver, solution.weights
    solver.circles = circles
    try:
        trial, fit = weights.settle(series, solver.trial(start, solver.everything))
    finally:
        solver.circles = solution.fix.circles
    if fit.misfit > misfit_limit(max(0, weights.spare(len(series)))):
        return None
    return moved_by(trial.position, fit.north, fit.east), fit


def all_series(solution: Solution) -> "list[Series]":
    """Returns the series as the outlier test left them, with any that disagreed with itself broken up."""
    return sorted(solution.outliers.kept + solution.outliers.aside)


def undone_throughout(
    solution: Solution, slip: "Slip", series: "list[Series]", start: Position, search: SlipSearch
) -> "tuple[dict[int, Sight], int, int] | None":
    """Undoes a slip in every sight. Returns the sights by their indexes, their misfit, and what the DR adds to that.

    It returns None if any would then be impossible, or if they would disagree.
    """
    circles: list[Circle] = []
    for circle in solution.fix.circles:
        mended = search.mended(circle, slip)
        if mended is None:
            return None
        mended.sight = circle.sight  # the fit does not read what the slip changed, and has no room for the copies
        circles.append(mended)
    refit = refitted(solution, circles, series, start)
    if refit is None:
        return None
    misfit, off_dr = refit[1].misfit, solution.dr_cost(*refit)
    del circles, refit
    return {at: without_slip(circle.sight, slip) for at, circle in enumerate(solution.fix.circles)}, misfit, off_dr


def misread_throughout(solution: Solution, search: SlipSearch) -> list[Mend]:
    """Returns the mends that reverse every index error's sign, or give every sight another limb, if they then agree."""
    fix, found = solution.fix, []
    sights = [circle.sight for circle in fix.circles]
    slips = [(WRONG_IC, 0, 0)] * all(sight.conditions.ic for sight in sights)
    if all(bodies.has_limbs(sight.body) and sight.limb == sights[0].limb for sight in sights):
        slips += [(WRONG_LIMB, 0, limb) for limb in range(3) if limb != sights[0].limb]
    for slip in () if solution.weights.has_landmarks else slips:
        if undone := undone_throughout(solution, slip, all_series(solution), fix.position, search):
            changes, misfit, off_dr = undone
            text = "All fit if " + slip_text(slip, sights[0], changes[0])
            found.append(Mend(slip[0], text, changes, BLUNDER_COST + misfit + off_dr))
    return found


def mirrors(dr: Position) -> list[Position]:
    """Returns the DR with its latitude, its longitude, and both, in the other hemisphere."""
    lat, lon = dr
    return [(-lat, lon), (lat, -lon), (-lat, -lon)]
