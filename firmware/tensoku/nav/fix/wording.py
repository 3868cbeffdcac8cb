"""Words the warnings and notes of a fix. The keypad and the command line both show these."""

from tensoku.fixed.notation import azimuth_text, correction_text, miles_text, position_text
from tensoku.fixed.units import HALF_TURN, QUARTER_TURN, Angle, signed, to_degrees
from tensoku.nav.fix.result import GOOD_CUT
from tensoku.nav.fix.solution import LONG_ROUND_MS
from tensoku.nav.fix.warnings import circle_warnings, name_of, names_of, run_warnings, sight_warnings
from tensoku.nav.fix.weights import COMMON_ERROR, STRONG_CURRENT
from tensoku.sky.instant import ms_between, span_text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tensoku.nav.fix.working import Working


def warnings_of(working: "Working") -> list[str]:
    fix = working.fix
    found = _line_warnings(working)
    if fix.challenged:
        found.append(working.solution.dr_challenge())
    found += run_warnings(working.weights.strayed, working.weights.least_sure)
    for index, circle in enumerate(fix.circles):
        found += circle_warnings(circle, fix.dr and working.solver.then(fix.dr, index))
    span_ms = ms_between(fix.circles[0].sight.time, fix.time)
    if span_ms > LONG_ROUND_MS and not working.outliers.stands_alone():
        found.append(f"The sights span {span_text(span_ms)}: the fix is no better than the run")
    if working.bias_refused:
        found.append("Constant error not solved: it needs bodies on all sides")
    elif fix.bias is not None and fix.worst_case is None:
        found.append("Solving for a constant error leaves no check on these lines: take another body")
    return found + sight_warnings(fix.circles, fix.assumptions)


def _line_warnings(working: "Working") -> list[str]:
    """Returns the warnings about how the lines agree and cut."""
    fix = working.fix
    found, outliers = [], working.outliers
    if fix.suspects:
        worst = miles_text(fix.largest_miss)
        found.append(f"The sights disagree by up to {worst} nm: do not trust this position")
        if len(outliers.suspects) == len(outliers.kept):
            found.append("Which is wrong cannot be told: take another body")
        else:
            found.append(f"Which is wrong cannot be told for sure; suspect {names_of(fix.circles, fix.suspects)}")
    if fix.alternative is not None:
        found.append(f"Two positions fit. The other is {position_text(fix.alternative)}")
    for series in sorted(outliers.aside):
        label = name_of(fix.circles[series[0]].sight) + (f" ({len(series)} sights)" if len(series) > 1 else "")
        why = ", and the other two cross at the DR" * (fix.rests_on_dr and series is outliers.aside[-1])
        found.append(f"{label} is set aside: it misses by {miles_text(fix.residuals[series[0]])} nm{why}")
    if working.is_rough:
        found.append(f"The sights are rougher than expected: they miss by up to {miles_text(fix.largest_miss)} nm")
    if outliers.variant == STRONG_CURRENT:
        found.append("The earlier lines fit only a strong current or a wrong run, so they count for little")
    if outliers.variant == COMMON_ERROR:
        found.append(f"Every altitude seems {correction_text(outliers.fit.common)} out: check the index error and eye")
    if fix.cut < GOOD_CUT:
        found.append(f"Poor cut: the lines cross at only {min(29, to_degrees(fix.cut))}°")
    return found


def notes_of(working: "Working") -> list[str]:
    fix = working.fix
    found, bounds = [], working.bounds
    if bounds.weak is not None:
        sight, zn = fix.circles[bounds.weak[0]].sight, fix.azimuths[bounds.weak[0]]
        how = "not" if fix.worst_case is None else "barely"
        found.append(f"{name_of(sight)} is {how} checked: take {_check_line(working, zn)}")
    elif bounds.lines == 2 and not fix.suspects:
        # The line that halves the wider angle between the two cuts both at 45° or more.
        first, last = [fix.azimuths[working.outliers.kept[at][0]] for at in (0, -1)]
        between = first + (signed((last - first) << 1) >> 2) + QUARTER_TURN
        found.append(f"Two lines always meet: to check them, take {_check_line(working, between)}")
    if fix.current is not None:
        set_, drift = fix.current
        found.append(f"The lines show a current of {miles_text(drift)} kn setting {azimuth_text(set_, places=0)}")
    if fix.assumptions.equal_weights:
        found.append("Equal weights: the ellipse allows for no error that the sights share")
    return found


def _check_line(working: "Working", zn: Angle) -> str:
    """Returns what to take for a check: a body on that bearing or its reciprocal, or among landmarks another."""
    if working.weights.only_landmarks:
        return "another mark"
    zn %= HALF_TURN
    return f"a body bearing near {azimuth_text(zn, places=0)} or {azimuth_text(zn + HALF_TURN, places=0)}"
