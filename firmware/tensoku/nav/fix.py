"""A fix from a round of sights, with everything that should make the navigator doubt it."""

from tensoku.errors import Refusal
from tensoku.fixed.notation import miles_text, position_text
from tensoku.fixed.sphere import arc_between
from tensoku.fixed.units import HALF_TURN, MINUTE, Angle, Position, degrees, minutes, to_degrees, wrap
from tensoku.nav.blunders import LEAST_CUT, Judge, Verdict
from tensoku.nav.ellipse import ellipse_of
from tensoku.nav.least_squares import Solver, Trial, squared
from tensoku.nav.reduction import Circle, doubts
from tensoku.nav.track import Track
from tensoku.sky import bodies
from tensoku.sky.instant import HOUR_MS, minute_text, ms_between, span_text

FAR_FROM_DR = minutes(60)

_GOOD_CUT = degrees(30)
_LONG_ROUND_MS = 12 * HOUR_MS
_DR_DOUBT = minutes(30)
_MEETING = minutes(1, 10)
_WIDEST_GAP_FOR_BIAS = degrees(200)


class Fix:
    """`circles` are in time order, and `dr` is for the time of the last. Refuses if they give no position.

    Attributes that are lists of sights hold indexes into `circles`.
    """

    def __init__(
        self,
        circles: list[Circle],
        track: Track,
        dr: Position | None,
        sight_error: Angle = MINUTE,
        solve_bias: bool = False,
    ) -> None:
        if len(circles) < 2:
            raise Refusal("No fix: it takes two sights or more")
        self.circles = circles
        self.track = track
        self.dr = dr
        self.warnings: list[str] = []
        everything = list(range(len(circles)))

        solver = Solver(circles, track)
        bearings = [circle for circle in circles if bodies.is_bearing(circle.sight.body)]
        if bearings:
            # Lines are not weighted, so a distant bearing's error must stand for them all.
            minima = solver.minima(everything, dr)
            sight_error = max(sight_error, min(max(line.error(at.position) for line in bearings) for at in minima))
        self.sight_error = sight_error
        if solve_bias:
            solver.solve_bias = not bearings and _surround(solver.minima(everything, dr)[0])
            if not solver.solve_bias:
                self.warnings.append("Constant error not solved: it needs bodies on all sides")
        judge = Judge(solver, dr, sight_error)
        verdict = judge.verdict(everything)
        best, self.alternative = self._choose(verdict, judge)
        _check_crossing(best, circles)

        self.solver = solver
        self.trial = best
        self.time = solver.time
        self.position = best.position
        self.bias = best.bias if solver.solve_bias else None
        self.rejected = verdict.rejected
        self.suspects = verdict.suspects
        self.ellipse = ellipse_of(best, judge.spare(best), sight_error, solver.miles_run())
        whole = solver.trial(best.position, everything) if self.rejected else best
        self.residuals = [residual + whole.bias - best.bias for residual in whole.residuals]
        self.azimuths = whole.azimuths
        self.warnings = self._gravest_warnings() + self._lesser_warnings() + self.warnings

    def trusted(self) -> bool:
        """Whether there is one position, on which the sights in use agree."""
        return not self.suspects and self.alternative is None

    def far_from_dr(self) -> bool:
        return self.dr is not None and arc_between(self.dr, self.position)[0] > FAR_FROM_DR

    def _choose(self, verdict: Verdict, judge: Judge) -> tuple[Trial, Position | None]:
        possible = [trial for trial in verdict.minima if self._possible(trial)]
        if not possible:
            _check_crossing(verdict.minima[0], self.circles)
            raise Refusal("No fix: the lines cross behind a mark; is a bearing reversed?")
        best, other = possible[0], possible[-1]
        if other is best or not judge.as_good(other, best):
            return best, None
        if self.dr is None:
            if len(best.chosen) == 2 and other.position > best.position:
                best, other = other, best  # nothing favours either, so the northern one always comes first
            return best, other.position
        near, far = arc_between(self.dr, best.position)[0], arc_between(self.dr, other.position)[0]
        if far < near:
            best, other, near, far = other, best, far, near
        return best, other.position if far < 3 * near + _DR_DOUBT else None

    def _possible(self, trial: Trial) -> bool:
        for index in trial.chosen:
            circle = self.circles[index]
            if bodies.is_bearing(circle.sight.body):
                then = self.track.carry(trial.position, self.circles[-1].sight.time, circle.sight.time)
                if circle.behind(then):
                    return False
        return True

    def _gravest_warnings(self) -> list[str]:
        found = []
        if self.suspects:
            worst = miles_text(max(abs(residual) for residual in self.trial.residuals))
            found.append(f"The sights disagree by up to {worst} nm: do not trust this position")
        if self.alternative is not None:
            found.append(f"Two positions fit. The other is {position_text(self.alternative)}")
        for index in self.rejected:
            label = self.circles[index].sight.label()
            found.append(f"{label} is set aside: it misses by {miles_text(self.residuals[index])} nm")
        cut = self.trial.widest_cut()[0]
        if cut < _GOOD_CUT:
            found.append(f"Poor cut: the lines cross at only {min(29, to_degrees(cut))}°")
        return found

    def _lesser_warnings(self) -> list[str]:
        found = []
        if self.dr is not None and self.far_from_dr():
            found.append(f"The fix is {miles_text(arc_between(self.dr, self.position)[0])} nm from the DR")
        reckoned = None if self.dr is None else self.solver.positions(self.dr)
        for index, circle in enumerate(self.circles):
            found += doubts(circle, reckoned[index] if reckoned else None)
        first = self.circles[0].sight.time
        span_ms = ms_between(first, self.time)
        if span_ms > _LONG_ROUND_MS:
            found.append(f"The sights span {span_text(span_ms)}: the fix is no better than the run")
        leg = self.track.leg(0)
        if leg and leg[0] > first and leg[2] and span_ms:
            found.append(f"No course and speed before {minute_text(leg[0])}: the ship is taken as stopped")
        return found


def _check_crossing(trial: Trial, circles: list[Circle]) -> None:
    if trial.widest_cut()[0] < LEAST_CUT and all(bodies.is_bearing(circle.sight.body) for circle in circles):
        raise Refusal("No fix: the bearings are parallel")
    if len(trial.chosen) == 2 and trial.misfit > squared(_MEETING):
        gap = miles_text(sum(abs(residual) for residual in trial.residuals))
        raise Refusal(f"No fix: the two circles do not meet; they pass {gap} nm apart")
    if trial.widest_cut()[0] < LEAST_CUT:
        raise Refusal("No fix: the lines of position are parallel; take a body on another bearing")


def _surround(trial: Trial) -> bool:
    """Whether the bodies stand round enough of the horizon to tell a common error from a move."""
    bearings = sorted(wrap(zn) for zn in trial.azimuths)
    gaps = [wrap(after - before) for before, after in zip(bearings, bearings[1:] + bearings[:1])]
    widest, second = sorted(gaps)[-1], sorted(gaps)[-2]
    # Two tight groups, even on opposite sides, are no better than two bodies.
    return widest <= _WIDEST_GAP_FOR_BIAS and (widest >> 1) + (second >> 1) <= HALF_TURN - (_GOOD_CUT >> 1)
