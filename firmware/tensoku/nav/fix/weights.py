"""Sorts a round into sittings and series, and makes each series one weighted line."""

from tensoku.fixed.sphere import arc_between, travel
from tensoku.fixed.trig import isqrt, polar
from tensoku.fixed.units import DEGREE, QUARTER_TURN, Angle, Distance, Position, minutes
from tensoku.nav.fix import error_model
from tensoku.nav.fix.crossing import Solver, Trial
from tensoku.nav.fix.error_model import Assumptions, root_sum_square
from tensoku.nav.fix.learning import kind_of_horizon
from tensoku.nav.fix.weighted_fit import Row, WeightedFit
from tensoku.nav.sailing.covariance import squared, unsquared
from tensoku.nav.sailing.track import NEVER_GIVEN, Track
from tensoku.nav.sights.reduction import Circle
from tensoku.nav.sights.sight import SITTING_GAP_MS, needs_firm_ground
from tensoku.sky import bodies
from tensoku.sky.instant import MINUTE_MS, ms_between

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    Series = list[int]  # sights of one body that make one line

PRIOR_WEIGHT = 4  # the stated size of an error counts for as much as this many spare sights

# The variants of the error model: as it stands, with a current of four times the size, or with an error of
# 5' in every altitude, as from a wrong index correction.
ORDINARY, STRONG_CURRENT, COMMON_ERROR = range(3)

_STRONG_CURRENT_TIMES = 4
_COMMON_ERROR = minutes(5)
_ANY_COMMON_ERROR = 10 * DEGREE
_MOST_SCATTER = 8  # times the stated. A series that scatters more has a blunder, which a wide error would hide
_LONGEST_SERIES_MS = 20 * MINUTE_MS
_STRAIGHT_SERIES = 6  # a body that moves by this share of its zenith distance turns its line by up to 10°
_STRAIGHT_STEP = minutes(1, 2)  # over this far, lines are straight to 0.002' even at 89° of altitude
_STRAIGHT_STEP_NEAR_LAND = minutes(1, 25)  # and over this far, so is a range of half a mile
_LONGEST_STEP = 20 * DEGREE
_MOST_STEPS = 6


class Weights:
    """Applies the error model to one round.

    `series` holds the indexes of each series' sights, and `drifts` the error of the run since each sight. `strayed` and
    `least_sure` are as `Track.errors` gives them, for the run since the first sight. While the sight error is being
    learned, `sight_error` is changed to suit each step of the work.
    """

    def __init__(self, solver: Solver, track: Track, sight_error: Angle, assumptions: Assumptions) -> None:
        self.solver = solver
        self.sight_error = sight_error
        self.solve_bias = False
        self.assumptions = assumptions
        circles = solver.circles
        self._sittings: list[int] = []
        self.series: list[Series] = []
        self._group(circles)
        self.has_landmarks, self.only_landmarks = min(self._sittings) < 0, max(self._sittings) < 0

        self.drifts, self._strays = [0] * len(circles), [0] * len(circles)
        ashore = all(needs_firm_ground(circle.sight.conditions.horizon) for circle in circles)
        drift = self.strayed = self.least_sure = 0
        for index in range(len(circles) - 2, -1, -1):
            start, end = circles[index].sight.time, circles[index + 1].sight.time
            more, strayed, known = track.errors(start, end, assumptions.current_error)
            if ashore and not track.motion_at(start)[1] and (known == NEVER_GIVEN or not strayed):
                more = strayed = known = 0
            drift, self.strayed = min(QUARTER_TURN, drift + more), min(QUARTER_TURN, self.strayed + strayed)
            self.least_sure = max(self.least_sure, known)
            self.drifts[index], self._strays[index] = root_sum_square(drift, self.strayed), self.strayed

    def _group(self, circles: list[Circle]) -> None:
        """Gives each sight its sitting and its series. A landmark's is in no sitting, and is a series by itself."""
        sitting, before = -1, None
        latest: dict[int, Series] = {}
        for index, circle in enumerate(circles):
            sight = circle.sight
            if bodies.is_landmark(sight.body):
                self._sittings.append(-1)
                self.series.append([index])
                continue
            if (
                before is None
                or ms_between(before.time, sight.time) > SITTING_GAP_MS
                or before.conditions.horizon != sight.conditions.horizon
            ):
                sitting, latest = sitting + 1, {}
            before = sight
            self._sittings.append(sitting)
            if (
                sight.body in latest
                and sight.body != bodies.GIVEN_LINE
                and _one_line(circles[latest[sight.body][0]], circle)
            ):
                latest[sight.body].append(index)
            else:
                latest[sight.body] = [index]
                self.series.append(latest[sight.body])

    def is_learning(self, index: int) -> bool:
        """Whether a sight is an altitude from the kind of horizon whose error is being learned."""
        learned, horizon = self.assumptions.learned, self.solver.circles[index].sight.conditions.horizon
        return learned is not None and self._sittings[index] >= 0 and kind_of_horizon(horizon) == learned.kind

    def _sight_error(self, index: int) -> Angle:
        return error_model.sight_error_of(self.solver.circles[index], self.sight_error, self.assumptions.learned)

    def own_error(self, index: int, position: Position) -> Distance:
        """Returns the error that one sight shares with no other, for a fix at that position."""
        held_up_ms = self.assumptions.held_up_ms
        if self._sittings[index] < 0:
            position = self.solver.then(position, index)
        return error_model.own_error(
            self.solver.circles[index], position, self._sight_error(index), held_up_ms[index] if held_up_ms else 0
        )

    def row(self, series: "Series", trial: Trial, places: "Sequence[int] | None" = None) -> Row:
        """Returns the one line that a series makes, with its errors.

        `places` says where the series is in the trial's lists, if that is not a trial of every sight.
        """
        places = places or series
        count, middle = len(series), series[len(series) >> 1]
        own = self.own_error(middle, trial.position)
        slope, residual = trial.slopes[places[0]], trial.residuals[places[0]]
        if count > 1:
            slopes, residuals = [trial.slopes[at] for at in places], [trial.residuals[at] for at in places]
            slope = sum([north for north, _ in slopes]) // count, sum([east for _, east in slopes]) // count
            residual = sum(residuals) // count
            # A series measures the eye's scatter. That may widen its error but not narrow it: sights agree by luck too.
            scatter = PRIOR_WEIGHT * squared(own) + sum([squared(each - residual) for each in residuals])
            scatter = min(scatter // (PRIOR_WEIGHT + count - 1), squared(_MOST_SCATTER * own))
            own = unsquared(max(squared(own), scatter) // count)
        sitting, sight_error = self._sittings[middle], self._sight_error(middle)
        horizon = 0 if sitting < 0 else error_model.half_of(sight_error)
        # A ship that strayed need not have strayed steadily, so half as much again is the line's own.
        row = Row(slope, residual, root_sum_square(own, horizon, self._strays[middle] >> 1))
        row.drift, row.sitting = self.drifts[middle], sitting
        if self.solver.circles[middle].sense < 0:  # a row is smaller without it
            row.sense = -1
        row.sitting_error = error_model.sitting_error_of(self.solver.circles[middle], sight_error, self.assumptions)
        return row

    def shared_errors(self, position: Position, variant: int = ORDINARY) -> tuple[Distance, Distance]:
        """Returns the sizes of the common error and of the clock's.

        Sights alone say nothing of the clock, so it counts only among lines from the land.
        """
        common = _ANY_COMMON_ERROR if self.solve_bias else _COMMON_ERROR if variant == COMMON_ERROR else 0
        return common, error_model.clock_error(self.assumptions, position) if self.has_landmarks else 0

    def fit(
        self, rows: list[Row], position: Position, variant: int = ORDINARY, start: WeightedFit | None = None
    ) -> WeightedFit:
        """Fits the rows under a variant of the model.

        `start` is a fit of all the rows but the last, under the same variant.
        """
        common, clock = self.shared_errors(position, variant)
        drift = max([row.drift for row in rows]) * (_STRONG_CURRENT_TIMES if variant == STRONG_CURRENT else 1)
        return WeightedFit(rows, common, clock, drift, start)

    def settle(self, kept: "list[Series]", trial: Trial, variant: int = ORDINARY) -> tuple[Trial, WeightedFit]:
        """Moves a trial of every sight until the fit of those kept is a short step away, and returns both.

        Lines that disagree grossly may never settle. Then the trial is left where it was.
        """
        first = trial
        for _ in range(_MOST_STEPS):
            fit = self.fit([self.row(series, trial) for series in kept], trial.position, variant)
            north, east = fit.north, fit.east
            if abs(north) + abs(east) < (_STRAIGHT_STEP_NEAR_LAND if self.has_landmarks else _STRAIGHT_STEP):
                return trial, fit
            del fit  # a full round's takes 4 kB, and so only one is held at a time
            if abs(north) + abs(east) > _LONGEST_STEP:
                break
            trial = self.solver.trial(moved_by(trial.position, north, east), trial.chosen)
        fit = self.fit([self.row(series, first) for series in kept], first.position, variant)
        fit.north = fit.east = 0
        return first, fit

    def spare(self, count: int) -> int:
        """Returns how many of `count` lines are spare: the degrees of freedom."""
        return count - 2 - self.solve_bias


def moved_by(position: Position, north: Distance, east: Distance) -> Position:
    """Returns the position so far north and east, along a great circle."""
    length, bearing = polar(north, east)
    return travel(position, bearing, length)


def widening(misfit: int, spare: int) -> int:
    """Returns how large the misfit shows the errors to be, in hundredths of their stated size. It is 100 at least."""
    return isqrt(max(10_000, 1000 * (10 * PRIOR_WEIGHT + misfit) // (PRIOR_WEIGHT + max(0, spare))))


def misfit_limit(spare: int) -> int:
    """Returns the most misfit that is allowed, which sound lines exceed about once in 400.

    It is Laurent and Massart's bound on chi-squared, k + 2√(3k) + 6, for k spare lines.
    """
    return 10 * spare + isqrt(1200 * spare) + 60


def _one_line(first: Circle, circle: Circle) -> bool:
    """Whether a sight is near enough to the first of a series, in time and bearing, to join it."""
    moved = arc_between(first.place.ground_point(), circle.place.ground_point())[0]
    return (
        ms_between(first.sight.time, circle.sight.time) <= _LONGEST_SERIES_MS
        and _STRAIGHT_SERIES * moved <= QUARTER_TURN - circle.ho()
    )
