"""Explanations of a fix whose lines agree, but far from the DR: the date, the clock, one weak line or the DR itself."""

from tensoku.fixed.notation import position_text
from tensoku.fixed.sphere import arc_between
from tensoku.fixed.units import DEGREE, divide, signed
from tensoku.nav.diagnosis.line_slips import as_the_one_wrong
from tensoku.nav.diagnosis.round_slips import mirrors, misread_throughout, undone_throughout
from tensoku.nav.diagnosis.slips import ALIKE, RARE, TIME_SLIPS_MS, WRONG_CLOCK, WRONG_DR, WRONG_TIME, Mend, SlipSearch
from tensoku.nav.fix.outliers import BLUNDER_COST
from tensoku.nav.fix.solution import Solution
from tensoku.sky.instant import DAY_MS, HOUR_MS, SIDEREAL_DAY_MS, in_time, span_text

_STARS_GAIN_MS = DAY_MS - SIDEREAL_DAY_MS  # what the stars gain on the clock in a day
_MOST_DAYS = 31


def for_distance_from_dr(solution: Solution, search: SlipSearch) -> list[Mend]:
    """Returns the explanations of a fix that is far from the DR, and challenges the fix if there are any.

    The lines agree, so either all are wrong alike, or one that the others barely check, or the DR.
    """
    fix = solution.fix
    rivals = _time_throughout(solution, search) + _wrong_hemisphere(solution)
    rivals += [mend for mend in misread_throughout(solution, search) if mend.cost <= BLUNDER_COST + ALIKE]
    if fix.challenged:
        rivals += as_the_one_wrong(solution, solution.outliers.kept, search)
        rivals = rivals or _clock_or_dr(solution)
    elif rivals:
        fix.challenged = True
        fix.warnings.insert(0, solution.dr_challenge())
    return rivals


def _time_throughout(solution: Solution, search: SlipSearch) -> list[Mend]:
    """Returns the mends that shift every time alike and so bring the fix to the DR.

    A clock or date that is wrong for the whole round gives a tidy fix in the wrong longitude.
    """
    fix = solution.fix
    dr, first = fix.dr, fix.circles[solution.outliers.kept[0][0]]
    if dr is None or any(circle.sight.paper is not None for circle in fix.circles):
        return []
    slow_ms = in_time(signed(fix.position[1] - dr[1]))
    costs = {sign * ms: 0 for ms in TIME_SLIPS_MS for sign in (1, -1)}
    # Zone time taken for UTC, and a date that is out by some days.
    costs.setdefault(divide(slow_ms, HOUR_MS) * HOUR_MS, 0)
    if abs(slow_ms) <= _MOST_DAYS * _STARS_GAIN_MS:
        costs.setdefault(divide(slow_ms, _STARS_GAIN_MS) * DAY_MS, ALIKE)
    found, reach = [], 2 * fix.assumptions.dr_doubt.major + DEGREE
    for ms, cost in costs.items():
        slip = WRONG_TIME, 0, ms
        tried = search.mended(first, slip) if ms else None
        if tried is None or abs(tried.intercept(solution.solver.then(dr, solution.outliers.kept[0][0]))[0]) > reach:
            continue
        undone = undone_throughout(solution, slip, solution.outliers.kept, dr, search)
        if undone and undone[2] <= ALIKE:
            changes, misfit, off_dr = undone
            way = "later" if ms > 0 else "earlier"
            text = f"All fit the DR if {'every time' if ms % DAY_MS else 'the date'} is {_span_in_words(abs(ms))} {way}"
            found.append(Mend(WRONG_TIME, text, changes, BLUNDER_COST + cost + misfit + off_dr))
            found[-1].clock_ms = ms
    return found


def _span_in_words(ms: int) -> str:
    for unit, one, many in ((DAY_MS, "a day", "days"), (HOUR_MS, "an hour", "hours"), (60_000, "a minute", "minutes")):
        if ms >= unit:
            return one if ms == unit else f"{ms // unit} {many}"
    return span_text(ms)


def _wrong_hemisphere(solution: Solution) -> list[Mend]:
    """Returns the mend that moves the DR to another hemisphere, if it is then near the fix."""
    fix = solution.fix
    if fix.dr is None:
        return []
    for mirror in mirrors(fix.dr):
        if arc_between(mirror, fix.position)[0] <= 2 * fix.assumptions.dr_doubt.major + _mirror_allowance(solution):
            text = f"The DR is in the wrong hemisphere: it fits as {position_text(mirror)}"
            return [Mend(WRONG_DR, text, {}, BLUNDER_COST + solution.outliers.fit.misfit, mirror)]
    return []


def _mirror_allowance(solution: Solution) -> int:
    """Returns how much farther than its doubt a mirrored DR may be from the fix.

    A DR keyed in the wrong hemisphere has run the wrong way since, by what may be some hours' sailing.
    """
    fix = solution.fix
    return min(arc_between(fix.dr or fix.position, fix.position)[0] >> 3, 2 * DEGREE)


def _clock_or_dr(solution: Solution) -> list[Mend]:
    """Returns the last resorts when no usual slip fits: the DR, and the clock if only the longitude is out."""
    fix = solution.fix
    dr = fix.dr
    if dr is None:
        return []
    found = [Mend(WRONG_DR, "The DR, or the run since it was last fixed, may be wrong", {}, BLUNDER_COST + RARE)]
    if (
        not solution.weights.has_landmarks
        and solution.dr_miss_cost((fix.position[0], dr[1]), solution.outliers.fit.covariance()) <= ALIKE
    ):
        slow_ms = in_time(signed(fix.position[1] - dr[1]))
        text = f"Only the longitude is out: the clock may be {span_text(slow_ms)} {'slow' if slow_ms > 0 else 'fast'}"
        found.append(Mend(WRONG_CLOCK, text, {}, BLUNDER_COST))
    return found
