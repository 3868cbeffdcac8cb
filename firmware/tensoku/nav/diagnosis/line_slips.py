"""The slips that would bring one line into agreement with the others."""

from tensoku.fixed.units import DEGREE, Instant, Position, minutes
from tensoku.long_work import breathe
from tensoku.nav.diagnosis.slips import ALIKE, ONE_STAR_OF_MANY, RARE, WRONG_HS, WRONG_TIME, Mend, SlipSearch, slip_text
from tensoku.nav.fix.crossing import Trial, widest_cut
from tensoku.nav.fix.outliers import BLUNDER_COST
from tensoku.nav.fix.solution import Solution
from tensoku.nav.fix.weighted_fit import Row
from tensoku.nav.fix.weights import misfit_limit, moved_by
from tensoku.nav.sights.reduction import Circle
from tensoku.nav.sights.sight import SITTING_GAP_MS
from tensoku.sky.instant import HOUR_MS, later, ms_between

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tensoku.nav.diagnosis.slips import Slip
    from tensoku.nav.fix.weights import Series

_STRAYS_FROM_THE_ROUND = 100  # a sight is seldom taken hours from the others
_WORST_FIT = 120  # a mended line must come within 3.5σ of the others, and nearer if its slip is a rare one
_FARTHEST_OUTSIDE_MS = 6 * HOUR_MS  # no mend puts a sight longer than this before or after its round
_MOST_SUSPECTS = 6  # that are tried, the worst first
_MOST_TO_RETIME = 3  # with more lines set aside, no slip of time is tried
_USABLE_CUT = 5 * DEGREE  # two lines that cut more finely give no position to test a third from
_REACH = minutes(15)  # a mended line any farther than this, and the fix's own doubt, is not worth a fit
_LINES_THAT_SHOW_DRIFT = 4  # two for the position, and two for the current
_LONGEST_REACH = 3 * DEGREE


def as_the_one_wrong(solution: Solution, suspects: "list[Series]", search: SlipSearch) -> list[Mend]:
    """Returns the mends found by supposing, of each suspect in turn, that it is the only wrong line."""
    outliers, solver, found = solution.outliers, solution.solver, []
    drops = {series[0]: drop for series, drop in zip(outliers.kept, outliers.drops)}
    suspects = sorted(suspects, key=lambda series: (-drops[series[0]], series[0]))[:_MOST_SUSPECTS]
    for at, series in enumerate(suspects):
        breathe(at, len(suspects))
        others = [other for other in outliers.kept if other is not series]
        for start in _crossings(solution, others):
            found += against_others(solution, series, others, solver.trial(start, solver.everything), search)
    return found


def _crossings(solution: Solution, lines: "list[Series]") -> list[Position]:
    """Returns where those lines cross at a usable cut, or else the DR."""
    dr = solution.fix.dr
    minima = solution.solver.minima([series[len(series) >> 1] for series in lines], dr) if len(lines) > 1 else []
    found = [trial.position for trial in minima if widest_cut(trial.azimuths)[0] >= _USABLE_CUT]
    return found or ([] if dr is None else [dr])


def against_others(
    solution: Solution, series: "Series", others: "list[Series]", trial: Trial, search: SlipSearch
) -> list[Mend]:
    """Returns a mend for each slip, made throughout one series, without which it agrees with the others.

    `trial` is a trial of every sight, near the fix of the others.
    """
    fix = solution.fix
    weights, variant = solution.weights, solution.outliers.variant
    without = solution.outliers.fit
    if others is not solution.outliers.kept:
        without = weights.fit([weights.row(other, trial) for other in others], trial.position, variant)
    rows = without.rows
    limit = misfit_limit(max(0, weights.spare(len(rows) + 1)))
    if without.misfit > limit:
        return []
    reach = _REACH + 2 * min(without.covariance().major(), fix.assumptions.dr_doubt.major)
    # Lines from before it show the current that carried this one. With none, it may be anything that the model allows.
    drift = weights.drifts[series[0]]
    shown = len([row for row in rows if 2 * row.drift >= drift]) >= _LINES_THAT_SHOW_DRIFT and drift > _REACH >> 2
    reach = min(_LONGEST_REACH, reach + (abs(without.drifted[0]) + abs(without.drifted[1]) if shown else 4 * drift))
    # With many set aside, some slip of time would fit one by chance, and the board has no time to try them all.
    timed = series[0] in fix.assumptions.marked or len(solution.outliers.aside) > _MOST_TO_RETIME
    found, circles = [], [fix.circles[index] for index in series]
    for slip in search.slips(circles[0], solution.solver.then(trial.position, series[0]), reach, timed):
        cause, cost, value = slip
        if cause == WRONG_TIME and _leaves_the_round(solution, later(circles[0].sight.time, value)):
            continue
        mended = _mended(solution, series, slip, trial, reach, search)
        if mended is None:
            continue
        changed, row = mended
        if cause == WRONG_TIME:
            cost += _rejoin(solution, row, circles[0], changed[0], others, rows)
        fit = weights.fit(rows + [row], trial.position, variant, without)
        off_dr = solution.dr_cost(moved_by(trial.position, fit.north, fit.east), fit)
        # Lines that agreed already are mended only to bring them back to the DR.
        needless = series in solution.outliers.kept and not fix.suspects and off_dr >= ALIKE
        if fit.misfit <= min(limit, without.misfit + _WORST_FIT - max(0, cost - ONE_STAR_OF_MANY)) and not needless:
            text = f"{circles[0].sight.label()} fits if {slip_text(slip, circles[0].sight, changed[0].sight)}"
            text += f", and so for all {len(series)}" if len(series) > 1 and cause in (WRONG_HS, WRONG_TIME) else ""
            changes = {index: circle.sight for index, circle in zip(series, changed)}
            found.append(Mend(cause, text, changes, BLUNDER_COST + cost + fit.misfit + off_dr))
        del fit  # a full round has no room for the next beside it
    return found


def _mended(
    solution: Solution, series: "Series", slip: "Slip", trial: Trial, reach: int, search: SlipSearch
) -> tuple[list[Circle], Row] | None:
    """Returns the series' circles and row with the slip undone, or None unless each sight is then within reach."""
    cause, _, _ = slip
    changed, lines = [], Trial(trial.position, series)
    for index in series:
        mended = search.mended(solution.fix.circles[index], slip)
        if mended is None:
            return None
        solver = solution.solver
        then = (
            solver.at(trial.position, mended.sight.time) if cause == WRONG_TIME else solver.then(trial.position, index)
        )
        lines.add(*mended.intercept(then))
        if abs(lines.residuals[-1]) > reach:
            return None
        changed.append(mended)
    return changed, solution.weights.row(series, lines, range(len(series)))


def _rejoin(solution: Solution, row: Row, old: Circle, new: Circle, others: "list[Series]", rows: list[Row]) -> int:
    """Moves a retimed row into the sitting that it falls in, if any, and returns what to add to its cost.

    That is negative if it joins a sitting, and positive if it moves well away from the other sights.
    """

    def gaps(circle: Circle) -> list[int]:
        return [abs(ms_between(circle.sight.time, solution.fix.circles[other[0]].sight.time)) for other in others]

    before, after = min(gaps(old)), min(gaps(new))
    if after <= SITTING_GAP_MS < before:
        nearest = rows[gaps(new).index(after)]
        row.sitting, row.drift = nearest.sitting, nearest.drift
        return -RARE
    return _STRAYS_FROM_THE_ROUND if after > before + SITTING_GAP_MS else 0


def _leaves_the_round(solution: Solution, time: Instant) -> bool:
    """Whether that time is too long before the round's first sight, or after its last."""
    return (
        max(ms_between(time, solution.fix.circles[0].sight.time), ms_between(solution.fix.time, time))
        > _FARTHEST_OUTSIDE_MS
    )
