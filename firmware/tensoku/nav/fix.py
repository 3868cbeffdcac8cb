"""A fix, with its verdict and all that should make the navigator doubt it. Keypad and command line both show these."""

from tensoku.fixed.notation import azimuth_text, correction_text, miles_text, position_text
from tensoku.fixed.sphere import arc_between
from tensoku.fixed.units import HALF_TURN, MINUTE, QUARTER_TURN, Angle, Position, signed, to_degrees, to_minutes
from tensoku.nav.doubts import against, name_of, names_of, run_warnings
from tensoku.nav.error_model import Premises
from tensoku.nav.reduction import Circle, doubts
from tensoku.nav.solution import GOOD_CUT, Solution
from tensoku.nav.track import Track
from tensoku.nav.weighing import COMMON_ERROR, STRONG_CURRENT
from tensoku.nav.weighted_fit import WeightedFit
from tensoku.sky.instant import HOUR_MS, ms_between, span_text

# A fix that surprises the DR by 5σ is challenged. From 3.5σ it is challenged if some slip would explain it.
_FAR_FROM_DR = 250
ODD_FOR_THE_DR = 120

_DR_IS_WRONG = 100  # as a cost: once in 150
_LONG_ROUND_MS = 12 * HOUR_MS


class Fix(Solution):
    def __init__(
        self,
        circles: list[Circle],
        track: Track,
        dr: Position | None,
        sight_error: Angle = MINUTE,
        solve_bias: bool = False,
        premises: Premises | None = None,
    ) -> None:
        super().__init__(circles, track, dr, sight_error, solve_bias, premises or Premises())
        self.challenged = self.dr_surprise > _FAR_FROM_DR
        self.warnings = _warnings(self)
        self.notes = _notes(self)

    def needs_explaining(self) -> bool:
        """Whether to ask `slips` for the cause. It is a large module, and most fixes do without."""
        return bool(
            self.rejected
            or self.suspects
            or self.judge.day
            or self.dr_surprise > ODD_FOR_THE_DR
            or self.outliers_in_time()
        )

    def outliers_in_time(self) -> list[list[int]]:
        """The first or last line, if it is half a day from a sitting. Its run is so doubtful that it fits anywhere."""
        kept = self.judge.kept
        if len(kept) < 4:
            return []
        times = [self.circles[kept[at][0]].sight.time for at in (0, 1, -2, -1)]
        gaps = ms_between(times[0], times[1]), ms_between(times[2], times[3])
        return [kept[end] for end, gap in zip((0, -1), gaps) if gap > _LONG_ROUND_MS - HOUR_MS]

    def dr_cost(self, position: Position, fit: WeightedFit) -> int:
        """Of an explanation that puts the ship there. It grows slowly once large, as a DR is sometimes far out."""
        if self.dr is None:
            return 0
        return min(self.surprise(position, fit), _DR_IS_WRONG + to_minutes(arc_between(self.dr, position)[0]) // 4)


def _warnings(fix: Fix) -> list[str]:
    found = _of_the_lines(fix)
    if fix.challenged:
        found.append(dr_challenge(fix))
    found += run_warnings(fix.weighing.strayed, fix.weighing.least_sure)
    for index, circle in enumerate(fix.circles):
        found += doubts(circle, fix.dr and fix.solver.then(fix.dr, index))
    span_ms = ms_between(fix.circles[0].sight.time, fix.time)
    if span_ms > _LONG_ROUND_MS and not fix.judge.stands_alone():
        found.append(f"The sights span {span_text(span_ms)}: the fix is no better than the run")
    if fix.bias_refused:
        found.append("Constant error not solved: it needs bodies on all sides")
    elif fix.bias is not None and fix.worst_case is None:
        found.append("Solving for a constant error leaves no check on these lines: take another body")
    return found + against(fix.circles, fix.premises)


def dr_challenge(fix: Fix) -> str:
    off = miles_text(arc_between(fix.dr or fix.position, fix.position)[0])
    return f"The fix is {off} nm from the DR, which should be within {miles_text(fix.premises.dr_doubt.major)}"


def _of_the_lines(fix: Fix) -> list[str]:
    found, judge = [], fix.judge
    if fix.suspects:
        worst = miles_text(fix.disagreement())
        found.append(f"The sights disagree by up to {worst} nm: do not trust this position")
        if len(judge.suspects) == len(judge.kept):
            found.append("Which is wrong cannot be told: take another body")
        else:
            found.append(f"Which is wrong cannot be told for sure; suspect {names_of(fix.circles, fix.suspects)}")
    if fix.alternative is not None:
        found.append(f"Two positions fit. The other is {position_text(fix.alternative)}")
    for series in sorted(judge.aside):
        label = name_of(fix.circles[series[0]].sight) + (f" ({len(series)} sights)" if len(series) > 1 else "")
        found.append(f"{label} is set aside: it misses by {miles_text(fix.residuals[series[0]])} nm")
    if judge.day == STRONG_CURRENT:
        found.append("The earlier lines fit only a strong current or a wrong run, so they count for little")
    if judge.day == COMMON_ERROR:
        found.append(f"Every altitude seems {correction_text(judge.fit.common)} out: check the index error and eye")
    if fix.cut < GOOD_CUT:
        found.append(f"Poor cut: the lines cross at only {min(29, to_degrees(fix.cut))}°")
    return found


def _notes(fix: Fix) -> list[str]:
    found, claim = [], fix.claim
    if claim.weak is not None:
        sight, zn = fix.circles[claim.weak[0]].sight, fix.azimuths[claim.weak[0]]
        how = "not" if fix.worst_case is None else "barely"
        found.append(f"{name_of(sight)} is {how} checked: take a body bearing near {_either_way(zn)}")
    elif claim.lines == 2 and not fix.suspects:
        # The line that halves the wider angle between the two cuts both at 45° or more.
        first, last = [fix.azimuths[fix.judge.kept[at][0]] for at in (0, -1)]
        between = first + (signed((last - first) << 1) >> 2) + QUARTER_TURN
        found.append(f"Two lines always meet: to check them, take a body bearing near {_either_way(between)}")
    if fix.current is not None:
        set_, drift = fix.current
        found.append(f"The lines show a current of {miles_text(drift)} kn setting {azimuth_text(set_, places=0)}")
    if fix.premises.equal_weights:
        found.append("Equal weights: the ellipse allows for no error that the sights share")
    return found


def _either_way(zn: Angle) -> str:
    zn %= HALF_TURN
    return f"{azimuth_text(zn, places=0)} or {azimuth_text(zn + HALF_TURN, places=0)}"
