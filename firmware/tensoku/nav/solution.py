"""Where a round of sights puts the ship, and how well, in figures. `fix` adds the words."""

from tensoku.errors import Refusal
from tensoku.fixed.notation import miles_text
from tensoku.fixed.sphere import arc_between
from tensoku.fixed.trig import components, polar
from tensoku.fixed.units import HALF_TURN, Angle, Distance, Position, Speed, degrees, minutes, wrap
from tensoku.nav.blunders import LEAST_CUT, Judge
from tensoku.nav.claim import Claim
from tensoku.nav.consensus import tame_series
from tensoku.nav.error_model import Premises
from tensoku.nav.fix_result import FixResult
from tensoku.nav.least_squares import Solver, Trial, widest_cut
from tensoku.nav.reduction import Circle
from tensoku.nav.rhumb import course_and_distance
from tensoku.nav.spread import squared
from tensoku.nav.track import Track
from tensoku.nav.weighing import COMMON_ERROR, STRONG_CURRENT, Weighing, moved_by
from tensoku.nav.weighted_fit import WeightedFit
from tensoku.sky.instant import HOUR_MS, ms_between

GOOD_CUT = degrees(30)

_MIRROR_VARIANCES = 25  # a mirror image is ruled out by 5σ of the most doubtful line
_DR_DOUBT = minutes(30)  # the DR chooses between mirror images if one is three times as far off, and this much more
_MEETING = minutes(1, 10)  # two circles that come this close are taken to touch
_WIDEST_GAP_FOR_BIAS = degrees(200)  # with all bodies in half the horizon, a common error looks like a move
_CURRENT_SHOWN = 60  # chi-squared of two unknowns at 95%: allowing for a current must gain this much


class Solution(FixResult):
    """`circles` are in time order, and `dr` is for the time of the last. Refuses if they give no position."""

    def __init__(
        self,
        circles: list[Circle],
        track: Track,
        dr: Position | None,
        sight_error: Angle,
        solve_bias: bool,
        premises: Premises,
    ) -> None:
        if len(circles) < 2:
            raise Refusal("No fix: it takes two sights or more")
        self.circles = circles
        self.track = track
        self.dr = dr
        self.sight_error = sight_error
        self.premises = premises
        solver = self.solver = Solver(circles, track)
        self.time = solver.time
        weighing = self.weighing = Weighing(solver, track, sight_error, premises)

        tame = tame_series(weighing, dr)
        best, self.alternative = self._choose(solver.minima(_sights(tame), dr))
        self._check_crossing(best)
        self.bias_refused = solve_bias and (weighing.has_bearings or not _surround(best.azimuths))
        weighing.solve_bias = solve_bias and not self.bias_refused
        judge = self.judge = Judge(
            weighing, tame, best if len(best.chosen) == len(circles) else solver.trial(best.position, solver.everything)
        )
        self.rejected = _sights(judge.aside)
        self.suspects = _sights(judge.suspects)

        claim = self.claim = Claim(weighing, judge)
        fit = judge.fit
        self.position = moved_by(judge.trial.position, fit.north, fit.east)
        self.ellipse, self.worst_case = claim.ellipse, claim.worst_case
        self.current = self._current()
        self.dr_surprise = self.surprise(self.position, claim)
        if premises.equal_weights:
            fit = self._weigh_equally()
        self.bias = fit.common if weighing.solve_bias else None
        lines = solver.trial(self.position, solver.everything)
        self.residuals = [miss - (self.bias or 0) * circle.sense for miss, circle in zip(lines.residuals, circles)]
        self.azimuths = lines.azimuths
        self.cut = widest_cut([self.azimuths[index] for index in _sights(judge.kept)])[0]
        self.run = course_and_distance(solver.then(self.position, 0), self.position)
        self.run_known = weighing.least_sure
        self.run_error = weighing.drifts[0]

    def forget_working(self) -> None:
        """Frees the heap of all but the results. After this the fix cannot be explained, or asked how it disagrees."""
        del self.solver, self.weighing, self.judge, self.claim

    def disagreement(self) -> Distance:
        """The largest miss among the lines in use."""
        return max([abs(self.residuals[series[0]]) for series in self.judge.kept])

    def surprise(self, position: Position, claim: "Claim | WeightedFit") -> int:
        """The cost of a position, which has that much doubt of its own, as the DR sees it."""
        if self.dr is None:
            return 0
        north, east = components(*arc_between(self.dr, position))
        return claim.spread().plus_ellipse(self.premises.dr_doubt).surprise(north, east)

    def _choose(self, minima: list[Trial]) -> tuple[Trial, Position | None]:
        possible = [
            self.solver.exactly(trial) if len(minima) > 1 else trial for trial in minima if self._possible(trial)
        ]
        if not possible:
            self._check_crossing(minima[0])
            raise Refusal("No fix: the lines cross behind a mark; is a bearing reversed?")
        best, other = possible[0], possible[-1]
        if other is best or not self._as_good(other, best):
            return self.solver.exactly(best), None
        rival = True
        if self.dr is not None:
            near, far = arc_between(self.dr, best.position)[0], arc_between(self.dr, other.position)[0]
            if far < near:
                best, other, near, far = other, best, far, near
            rival = far < 3 * near + _DR_DOUBT
        elif len(best.chosen) == 2 and other.position > best.position:
            best, other = other, best  # nothing favours either, so the northern one always comes first
        return self.solver.exactly(best), other.position if rival else None

    def _as_good(self, trial: Trial, best: Trial) -> bool:
        """Whether the sights cannot tell this position from the best."""
        weighing = self.weighing
        rows = [weighing.row([index], best, [at]) for at, index in enumerate(best.chosen)]
        variance = max([squared(row.error) + squared(row.sitting_error) + squared(row.drift) for row in rows])
        return trial.misfit <= 2 * best.misfit + _MIRROR_VARIANCES * variance

    def _possible(self, trial: Trial) -> bool:
        return not self.weighing.has_bearings or not any(
            self.circles[index].behind(self.solver.then(trial.position, index)) for index in trial.chosen
        )

    def _check_crossing(self, trial: Trial) -> None:
        parallel = widest_cut(trial.azimuths)[0] < LEAST_CUT
        if parallel and self.weighing.only_bearings:
            raise Refusal("No fix: the bearings are parallel")
        if len(trial.chosen) == 2 and trial.misfit > squared(_MEETING):
            gap = miles_text(sum(abs(residual) for residual in trial.residuals))
            raise Refusal(f"No fix: the two circles do not meet; they pass {gap} nm apart")
        if parallel:
            raise Refusal("No fix: the lines of position are parallel; take a body on another bearing")

    def _current(self) -> tuple[Angle, Speed] | None:
        """The set and drift that the earlier lines show, once the latest sitting fixes the ship by itself."""
        fit = self.judge.fit
        if (
            self.suspects
            or self.weighing.strayed
            or self.judge.day == COMMON_ERROR
            or fit.drifted == (0, 0)
            or not self.judge.stands_alone()
        ):
            return None
        # The model holds a current small. To measure one, it is given room.
        still = WeightedFit(fit.rows, *self.weighing.shared_errors(self.position))
        fit = self.weighing.fit(fit.rows, self.position, STRONG_CURRENT)
        if still.misfit - fit.misfit < _CURRENT_SHOWN:
            return None
        distance, set_ = polar(*fit.drifted)
        return wrap(set_), distance * HOUR_MS // ms_between(self.circles[self.judge.kept[0][0]].sight.time, self.time)

    def _weigh_equally(self) -> WeightedFit:
        from tensoku.nav.equal_weights import plain_fit  # few ask for it, so the others do not load it

        weighted = self.position
        self.position, self.ellipse, fit = plain_fit(self.weighing, self.track, _sights(self.judge.kept), weighted)
        if self.worst_case is not None:
            self.worst_case += arc_between(weighted, self.position)[0]
        return fit


def _sights(series: list[list[int]]) -> list[int]:
    return sorted([index for each in series for index in each])


def _surround(azimuths: list[Angle]) -> bool:
    """Whether the bodies stand round enough of the horizon to tell a common error from a move."""
    bearings = sorted(wrap(zn) for zn in azimuths)
    gaps = [wrap(after - before) for before, after in zip(bearings, bearings[1:] + bearings[:1])]
    widest, second = sorted(gaps)[-1], sorted(gaps)[-2]
    # Two tight groups, even on opposite sides, are no better than two bodies.
    return widest <= _WIDEST_GAP_FOR_BIAS and (widest >> 1) + (second >> 1) <= HALF_TURN - (GOOD_CUT >> 1)
