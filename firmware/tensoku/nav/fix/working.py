"""Works out where a round of sights puts the ship, and how well, in figures. `solve` adds the words."""

from tensoku.errors import Refusal
from tensoku.fixed.notation import miles_text
from tensoku.fixed.sphere import arc_between
from tensoku.fixed.trig import isqrt, polar
from tensoku.fixed.units import DEGREE, HALF_TURN, Angle, Distance, Position, Speed, degrees, minutes, wrap
from tensoku.nav.fix.crossing import Solver, Trial, widest_cut
from tensoku.nav.fix.error_model import Assumptions, clock_error
from tensoku.nav.fix.outliers import LEAST_CUT, OutlierTest, alarm_limit, consensus
from tensoku.nav.fix.result import GOOD_CUT, Fix
from tensoku.nav.fix.solution import Solution
from tensoku.nav.fix.weighted_fit import WeightedFit
from tensoku.nav.fix.weights import COMMON_ERROR, STRONG_CURRENT, Weights, moved_by, widening
from tensoku.nav.sailing.covariance import squared
from tensoku.nav.sailing.rhumb import course_and_distance
from tensoku.nav.sailing.track import Track
from tensoku.nav.sights.reduction import Circle
from tensoku.sky import bodies
from tensoku.sky.instant import HOUR_MS, ms_between

_MIRROR_VARIANCES = 25  # a mirror image is ruled out by 5σ of the least sure line
# The DR chooses between mirror images if one is three times as far off as the other, and this much more.
_MIRROR_MARGIN = minutes(30)
_MEETING = minutes(1, 10)  # two circles that come this close are taken to touch
_WIDEST_GAP_FOR_BIAS = degrees(200)  # with all bodies in half the horizon, a common error looks like a move
_CURRENT_SHOWN = 60  # chi-squared of two unknowns at 95%: allowing for a current must cut the misfit so much

_THREE_SIGMAS = 90  # as a cost
_NO_BOUND = 5 * DEGREE  # a worst case as large as this says nothing
_BARELY_CHECKED = 8  # times the ellipse. Three stars evenly spread have a worst case of five times


class Bounds:
    """A fix's ellipse, and its worst case if one body were wrong unseen.

    `worst_case` is None for an unchecked fix. `weak` is a series that the others barely check, or not at all. `lines`
    counts the lines in use.

    For each line, take the move that an error of 3σ would cause (or of the alarm's limit, if that is more), and add the
    95% half axis of the fix without that line. The largest of these is the worst case: a satellite receiver's
    protection level.
    """

    def __init__(self, weights: Weights, outliers: OutlierTest, fit: WeightedFit) -> None:
        count = len(outliers.kept)
        hundredths = widening(fit.misfit, weights.spare(count))
        own = fit.covariance()
        clock = 0 if weights.has_landmarks else clock_error(weights.assumptions, outliers.trial.position)
        self.covariance = own.times(hundredths).plus(0, clock)
        self.ellipse = self.covariance.ellipse()
        self.worst_case: Distance | None = None
        self.weak: list[int] | None = None
        # A series that was broken up is still one body.
        kept = {index for series in outliers.kept for index in series}
        self.lines = len([series for series in weights.series if any(index in kept for index in series)])
        if weights.spare(self.lines) < 1:
            return

        # A misfit that is blamed on one line is not scatter as well.
        without = own.plus(0, clock) if outliers.suspects else self.covariance
        worst, limit = self.ellipse.major, max(_THREE_SIGMAS, alarm_limit(weights.spare(count)))
        for series, row, drop in zip(outliers.kept, fit.rows, outliers.drops):
            if fit is not outliers.fit:
                drop = fit.misfit_drop(row) if outliers.suspects else 0
            bound, error = _NO_BOUND, fit.move_without(row)
            if error is not None:
                north, east = error
                move = polar(north, east)[0] * isqrt(10 * max(limit, drop)) // 10
                bound = move + without.plus(north, east).major()
            if bound >= worst:
                worst, self.weak = bound, series
        if worst < _NO_BOUND:
            self.worst_case = worst
        if outliers.suspects or worst < _BARELY_CHECKED * self.ellipse.major:
            self.weak = None


class Working:
    """Works a fix, and leaves it in `solution`. Refuses if the circles give no position.

    `circles` are in time order, and `dr` is for the time of the last.
    """

    def __init__(
        self,
        circles: list[Circle],
        track: Track,
        dr: Position | None,
        sight_error: Angle | None,
        solve_bias: bool,
        assumptions: Assumptions,
    ) -> None:
        if len(circles) < 2:
            raise Refusal("No fix: it takes two sights or more")
        fix = self.fix = Fix()
        fix.circles, fix.track, fix.dr = circles, track, dr
        fix.assumptions, fix.learned, fix.to_remember = assumptions, assumptions.learned, None
        fix.sight_error = fix.learned.estimate()[0] if fix.learned else assumptions.sight_error(sight_error)
        solver = self.solver = Solver(circles, track)
        fix.time = solver.time
        weights = self.weights = Weights(solver, track, fix.sight_error, assumptions)

        inliers = consensus(weights, dr)
        if weights.has_landmarks:
            from tensoku.nav.fix.landfall import best_crossing

            best, fix.alternative = best_crossing(weights, inliers, dr)
        else:
            best, fix.alternative = self._choose(solver.minima(_sights(inliers), dr))
        self._check_crossing(best)
        self.bias_refused = solve_bias and (weights.has_landmarks or not _surround(best.azimuths))
        weights.solve_bias = solve_bias and not self.bias_refused
        outliers = self.outliers = OutlierTest(
            weights,
            inliers,
            best if len(best.chosen) == len(circles) else solver.trial(best.position, solver.everything),
        )
        if (
            dr
            and assumptions.dr_is_independent
            and outliers.suspects
            and len(outliers.kept) == len(weights.series) == 3
        ):
            from tensoku.nav.fix.odd_line import set_aside_by_dr  # lines that agree do not load it

            if set_aside_by_dr(weights, outliers, dr):
                fix.rests_on_dr, fix.alternative = True, None
        fix.rejected = _sights(outliers.aside)
        fix.suspects = _sights(outliers.suspects)

        self.is_rough, tested_with = outliers.is_rough(), weights.sight_error
        fit = self._fit_for_bounds()
        bounds = self.bounds = Bounds(weights, outliers, fit)
        fix.position = moved_by(outliers.trial.position, fit.north, fit.east)
        fix.ellipse, fix.worst_case = bounds.ellipse, bounds.worst_case
        fix.current = self._current(fit)
        self.solution = Solution(fix, weights, outliers, bounds.covariance)
        if assumptions.equal_weights:
            fit = self._weigh_equally()
        weights.sight_error = tested_with  # a diagnosis goes on from the outlier test
        fix.bias = fit.common if weights.solve_bias else None
        del fit  # with a full round, the heap has little to spare from here on
        lines = solver.trial(fix.position, solver.everything)
        fix.residuals = [miss - (fix.bias or 0) * circle.sense for miss, circle in zip(lines.residuals, circles)]
        fix.azimuths = lines.azimuths
        fix.cut = widest_cut([fix.azimuths[index] for index in _sights(outliers.kept)])[0]
        fix.run = course_and_distance(solver.then(fix.position, 0), fix.position)
        fix.run_known = weights.least_sure
        fix.run_error = weights.drifts[0]
        fix.largest_miss = max([abs(fix.residuals[series[0]]) for series in outliers.kept])
        fix.suspect_series = outliers.suspects

    def _fit_for_bounds(self) -> WeightedFit:
        """Learns from the round, and returns its fit with the sight error that allows for all that is then known.

        A round teaches nothing if its lines agree only under a variant of the model.
        """
        fix, weights, outliers = self.fix, self.weights, self.outliers
        if fix.learned is None:
            return outliers.fit
        from tensoku.nav.fix.evidence import learn, learn_from_doubtful  # a given sight error does without it

        kept, trial = outliers.kept, outliers.trial
        if outliers.suspects:
            fix.to_remember = learn_from_doubtful(weights, fix.learned, kept, outliers.fit, trial.position)
        elif not outliers.variant:
            fix.learned, fix.to_remember = learn(weights, fix.learned, kept, outliers.fit, trial, self.is_rough)
        fix.sight_error, weights.sight_error = fix.learned.estimate()[0], fix.learned.for_bounds()
        fit = weights.fit([weights.row(series, trial) for series in kept], trial.position, outliers.variant)
        if not outliers.fit.north and not outliers.fit.east:
            fit.north = fit.east = 0  # lines that never settled are left where they were
        return fit

    def _choose(self, minima: list[Trial]) -> tuple[Trial, Position | None]:
        """Returns the minimum to take, and the position of the other if neither the sights nor the DR rule it out."""
        possible = [self.solver.exactly(trial) if len(minima) > 1 else trial for trial in minima]
        best, other = possible[0], possible[-1]
        if other is best or not self._as_good(other, best):
            return self.solver.exactly(best), None
        rival = True
        if self.fix.dr is not None:
            near, far = arc_between(self.fix.dr, best.position)[0], arc_between(self.fix.dr, other.position)[0]
            if far < near:
                best, other, near, far = other, best, far, near
            rival = far < 3 * near + _MIRROR_MARGIN
        elif len(best.chosen) == 2 and other.position > best.position:
            best, other = other, best  # nothing favours either, so the northern one always comes first
        return self.solver.exactly(best), other.position if rival else None

    def _as_good(self, trial: Trial, best: Trial) -> bool:
        """Whether the sights cannot tell this position from the best."""
        weights = self.weights
        rows = [weights.row([index], best, [at]) for at, index in enumerate(best.chosen)]
        variance = max([squared(row.error) + squared(row.sitting_error) + squared(row.drift) for row in rows])
        return trial.misfit <= 2 * best.misfit + _MIRROR_VARIANCES * variance

    def _check_crossing(self, trial: Trial) -> None:
        """Refuses lines that are parallel, and two circles that do not meet."""
        parallel = widest_cut(trial.azimuths)[0] < LEAST_CUT
        if parallel and all(bodies.is_bearing(circle.sight.body) for circle in self.fix.circles):
            raise Refusal("No fix: the bearings are parallel")
        if len(trial.chosen) == 2 and trial.misfit > squared(_MEETING):
            gap = miles_text(sum(abs(residual) for residual in trial.residuals))
            raise Refusal(f"No fix: the two circles do not meet; they pass {gap} nm apart")
        if parallel:
            what = "mark" if self.weights.only_landmarks else "body"
            raise Refusal(f"No fix: the lines of position are parallel; take a {what} on another bearing")

    def _current(self, fit: WeightedFit) -> tuple[Angle, Speed] | None:
        """Returns the set and drift that the earlier lines show, if the latest sitting fixes the ship by itself."""
        if (
            self.fix.suspects
            or self.weights.strayed
            or self.outliers.variant == COMMON_ERROR
            or fit.drifted == (0, 0)
            or not self.outliers.stands_alone()
        ):
            return None
        # The model holds a current small. To measure one, it is given room.
        still = WeightedFit(fit.rows, *self.weights.shared_errors(self.fix.position))
        fit = self.weights.fit(fit.rows, self.fix.position, STRONG_CURRENT)
        if still.misfit - fit.misfit < _CURRENT_SHOWN:
            return None
        distance, set_ = polar(*fit.drifted)
        return wrap(set_), distance * HOUR_MS // ms_between(
            self.fix.circles[self.outliers.kept[0][0]].sight.time, self.fix.time
        )

    def _weigh_equally(self) -> WeightedFit:
        """Replaces the fix's position and ellipse by those of plain least squares, and returns that fit."""
        from tensoku.nav.fix.equal_weights import plain_fit  # few ask for it, so the others do not load it

        weighted = self.fix.position
        self.fix.position, self.fix.ellipse, fit = plain_fit(
            self.weights, self.fix.track, _sights(self.outliers.kept), weighted
        )
        if self.fix.worst_case is not None:
            self.fix.worst_case += arc_between(weighted, self.fix.position)[0]
        return fit


def _sights(series: list[list[int]]) -> list[int]:
    """Returns the indexes of all the sights in these series, in order."""
    return sorted([index for each in series for index in each])


def _surround(azimuths: list[Angle]) -> bool:
    """Whether the bodies stand round enough of the horizon to tell a common error from a move."""
    bearings = sorted(wrap(zn) for zn in azimuths)
    gaps = [wrap(after - before) for before, after in zip(bearings, bearings[1:] + bearings[:1])]
    widest, second = sorted(gaps)[-1], sorted(gaps)[-2]
    # Two tight groups, even on opposite sides, are no better than two bodies.
    return widest <= _WIDEST_GAP_FOR_BIAS and (widest >> 1) + (second >> 1) <= HALF_TURN - (GOOD_CUT >> 1)
