"""The DR as narrowed by lines of position that need not cross: an estimated position, which is never a fix."""

from tensoku.errors import Refusal
from tensoku.fixed.notation import miles_text
from tensoku.fixed.trig import components, isqrt
from tensoku.fixed.units import QUARTER_TURN, Angle, Distance, Instant, Position
from tensoku.nav.fix import error_model
from tensoku.nav.fix.error_model import Assumptions, root_sum_square
from tensoku.nav.fix.warnings import circle_warnings, name_of, sight_warnings
from tensoku.nav.sailing.covariance import Covariance, miss_cost, squared
from tensoku.nav.sailing.rhumb import shifted
from tensoku.nav.sailing.track import Track
from tensoku.nav.sights.reduction import Circle
from tensoku.nav.sights.sight import needs_firm_ground
from tensoku.sky import bodies

_CONTRADICTS = 160  # a line that misses by 4σ


class Estimate:
    """An estimated position and its covariance.

    `dr` and its assumed doubt are for `time`. A line that contradicts them is `rejected`, and moves nothing.

    Each line narrows the doubt across itself, and leaves it alone along itself.
    """

    def __init__(
        self,
        circles: list[Circle],
        track: Track,
        time: Instant,
        dr: Position,
        sight_error: Angle | None,
        assumptions: Assumptions,
    ) -> None:
        self.circles = circles
        self.time = time
        self.dr = self.position = dr
        self.covariance = Covariance().plus_ellipse(assumptions.dr_doubt)
        self.rejected: list[int] = []
        self.misses: list[Distance] = []
        self._track = track
        self.assumptions = assumptions
        for index, circle in enumerate(circles):
            self._cross(index, circle, self._error(circle, assumptions.sight_error(sight_error)))

    def _error(self, circle: Circle, sight_error: Angle) -> Distance:
        """Returns the whole error of one line.

        Sights of one body share all but the eye, so each of n of them carries √n times what they share.
        """
        sight, assumptions = circle.sight, self.assumptions
        sight_error = error_model.sight_error_of(circle, sight_error, assumptions.learned)
        drift, strayed, _ = self._track.errors(sight.time, self.time, assumptions.current_error)
        if needs_firm_ground(sight.conditions.horizon) and not self._track.runs(sight.time, self.time):
            drift = strayed = 0
        shared = root_sum_square(drift, strayed, error_model.sitting_error_of(circle, sight_error, assumptions))
        if not bodies.is_landmark(sight.body):
            shared = root_sum_square(
                shared, error_model.half_of(sight_error), error_model.clock_error(assumptions, self.dr)
            )
        elif bodies.is_range(sight.body):
            # Within the DR's doubt, a range's arc leaves the straight line that stands for it here.
            radius, along = QUARTER_TURN - circle.ho(), assumptions.dr_doubt.major >> 1
            shared = root_sum_square(shared, min(radius, along * along // radius))
        alike = len([other for other in self.circles if other.sight.body == sight.body])
        return root_sum_square(error_model.own_error(circle, self.dr, sight_error), shared * isqrt(100 * alike) // 10)

    def _cross(self, index: int, circle: Circle, error: Distance) -> None:
        """Moves the position and narrows its covariance by one line, or else rejects the line."""
        then = self._track.carry(self.position, self.time, circle.sight.time)
        intercept, zn = circle.intercept(then)
        self.misses.append(intercept)
        if miss_cost(intercept, self.covariance.toward(zn)[0] + squared(error)) > _CONTRADICTS:
            self.rejected.append(index)
            return
        north, east, _ = self.covariance.crossed(intercept, zn, error)
        # The line is a circle, so it is laid again from where that move ends.
        rest, zn = circle.intercept(shifted(then, north, east))
        north, east, self.covariance = self.covariance.crossed(
            rest + components(north, zn)[0] + components(east, zn)[1], zn, error
        )
        self.position = shifted(self.position, north, east)

    def warnings(self) -> list[str]:
        found = [
            f"{name_of(self.circles[index].sight)} is set aside: it misses by {miles_text(self.misses[index])} nm"
            for index in self.rejected
        ]
        for circle in self.circles:
            found += circle_warnings(circle, self._track.carry(self.dr, self.time, circle.sight.time))
        return found + sight_warnings(self.circles, self.assumptions)


def estimated_position(
    circles: list[Circle],
    track: Track,
    dr: Position | None,
    sight_error: Angle | None = None,
    assumptions: Assumptions | None = None,
) -> Estimate:
    """Returns the estimate for the time of the last sight. Refuses unless some line agrees with the DR."""
    if not circles or dr is None:
        raise Refusal("An estimated position takes a sight and a DR")
    assumptions = assumptions or Assumptions()
    estimate = Estimate(circles, track, circles[-1].sight.time, dr, sight_error, assumptions)
    if len(estimate.rejected) == len(circles):
        raise Refusal(
            f"No estimated position: the line is {miles_text(estimate.misses[-1])} nm from the DR, which should be "
            f"within {miles_text(assumptions.dr_doubt.major)}. Check the sight, or widen the DR's doubt"
        )
    return estimate
