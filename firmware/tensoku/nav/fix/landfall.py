"""What a fix needs when it has lines from the land, which bend within miles and differ a hundredfold in their errors.

A round of bodies alone never loads this.
"""

from tensoku.errors import Refusal
from tensoku.fixed.notation import miles_text
from tensoku.fixed.sphere import arc_between
from tensoku.fixed.trig import components, sin
from tensoku.fixed.units import QUARTER_TURN, Position, minutes
from tensoku.nav.fix.crossing import Trial, widest_cut
from tensoku.nav.fix.outliers import LEAST_CUT
from tensoku.nav.fix.result import Fix
from tensoku.nav.fix.weights import Weights, moved_by
from tensoku.nav.sailing.covariance import Covariance, unsquared
from tensoku.nav.sights.landmarks import mark_of
from tensoku.sky import bodies

_SAME_PLACE = minutes(1, 50)
_OUT_OF_SIGHT = minutes(300)
_MOST_STEPS = 12
_WHOLE_STEPS = 2  # later steps are halved, or they may swing to and fro round a small circle
# As costs
_WITHIN_THE_ELLIPSE = 60
_RULED_OUT = 120  # 3.5σ
_DR_TIMES = 9  # the DR counts against a crossing only if it is three times as far from that as from the best


class _Crossing:
    """The place near a start at which the weighted lines fit best."""

    def __init__(self, weights: Weights, inliers: list[list[int]], position: Position, dr: Position | None) -> None:
        solver = weights.solver
        for step in range(_MOST_STEPS):
            trial = solver.trial(position, solver.everything)
            fit = weights.fit([weights.row(series, trial) for series in inliers], position)
            self.trial, self.misfit, self.covariance = trial, fit.misfit, fit.covariance()
            if abs(fit.north) + abs(fit.east) < _SAME_PLACE:
                break
            halved = step >= _WHOLE_STEPS
            position = moved_by(position, fit.north >> halved, fit.east >> halved)
            del fit  # a full round's takes 4 kB
        self.dr_cost = 0
        if dr is not None:
            doubt = self.covariance.plus_ellipse(weights.assumptions.dr_doubt)
            self.dr_cost = doubt.miss_cost(*components(*arc_between(dr, position)))

    def cost(self) -> int:
        return self.misfit + self.dr_cost

    def rivals(self, best: "_Crossing") -> bool:
        """Whether this is another place than the best, which the lines and the DR together do not rule out."""
        excess = self.misfit - 2 * best.misfit + max(0, self.dr_cost - _DR_TIMES * best.dr_cost)
        apart = arc_between(self.trial.position, best.trial.position)[0]
        return excess < _RULED_OUT and apart > best.covariance.major()

    def holds(self, position: Position) -> bool:
        """Whether a position is within this crossing's ellipse, and so is no other crossing."""
        north, east = components(*arc_between(self.trial.position, position))
        return self.covariance.miss_cost(north, east) < _WITHIN_THE_ELLIPSE


def _is_behind(weights: Weights, chosen: list[int], position: Position) -> bool:
    """Whether the reciprocal of some bearing would have been read there."""
    solver = weights.solver
    return any(solver.circles[index].behind(solver.then(position, index)) for index in chosen)


def _surest_pair(weights: Weights, chosen: list[int], position: Position) -> list[int]:
    """Returns the surest of the chosen sights, and the one that best places the ship along its line."""
    trial = weights.solver.trial(position, weights.solver.everything)
    errors = [(weights.row([index], trial).error, index) for index in chosen]
    surest, zns = min(errors)[1], trial.azimuths
    others = [(abs(sin(zns[index] - zns[surest])) // error, index) for error, index in errors if index != surest]
    return sorted((surest, max(others)[1]))


def best_crossing(weights: Weights, inliers: list[list[int]], dr: Position | None) -> tuple[Trial, Position | None]:
    """Returns where the lines cross, and a second such place if neither they nor the DR rule it out."""
    solver, chosen = weights.solver, sorted([index for series in inliers for index in series])
    starts = solver.minima(chosen, dr, _SAME_PLACE)
    near = starts[0]
    if widest_cut(near.azimuths)[0] < LEAST_CUT:
        return near, None  # the caller says why this is no fix
    found: list[_Crossing] = []
    for again in range(1 + (len(chosen) > 2)):
        if again:
            # The first search counts all lines alike, so a star's may have drawn it past a mark that is near.
            near = min(found, key=_Crossing.cost).trial if found else near
            starts = solver.minima(_surest_pair(weights, chosen, near.position), near.position, _SAME_PLACE)
        for start in starts:
            if not (_is_behind(weights, chosen, start.position) or any(each.holds(start.position) for each in found)):
                crossing = _Crossing(weights, inliers, solver.exactly(start).position, dr)
                if not _is_behind(weights, chosen, crossing.trial.position):
                    found.append(crossing)
    if not found:
        raise Refusal("No fix: the lines cross behind a mark. A bearing may be reversed")
    least = min([each.misfit for each in found])
    best = min([each for each in found if each.misfit <= 2 * least + _RULED_OUT], key=_Crossing.cost)
    rivals = [other.trial.position for other in found if other.rivals(best)]
    return solver.exactly(best.trial), rivals[0] if rivals else None


def qualify(fix: Fix) -> None:
    """Widens the ellipse to hold its ranges' arcs, warns of a mark out of sight, and calls a fix by one unchecked."""
    from tensoku.nav.fix.warnings import name_of  # only now, as the working needs the room

    kept = [index for index in range(len(fix.circles)) if index not in fix.rejected]
    covariance = Covariance().plus_ellipse(fix.ellipse)
    for index in kept:
        circle, zn = fix.circles[index], fix.azimuths[index]
        if bodies.is_range(circle.sight.body):
            # Two standard errors along the tangent, the arc has left it by twice this.
            along, radius = unsquared(covariance.toward(zn + QUARTER_TURN)[0]), QUARTER_TURN - circle.ho()
            covariance = covariance.plus(*components(min(radius, along * along // radius), zn))
            fix.ellipse = covariance.ellipse()
        elif circle.sight.body == bodies.BEARING:
            off = arc_between(fix.position, mark_of(circle.sight))[0]
            if off > _OUT_OF_SIGHT + fix.run[1]:
                fix.warnings.insert(
                    0, f"{name_of(circle.sight)} is of a mark {miles_text(off)} nm off: it may be reversed"
                )
    if fix.worst_case is not None:
        fix.worst_case = max(fix.worst_case, fix.ellipse.major)
        if len({fix.circles[index].sight.paper for index in kept}) == 1:
            fix.worst_case = None
            fix.notes.append("Every line is of one mark, so nothing shows if it is the wrong one")
