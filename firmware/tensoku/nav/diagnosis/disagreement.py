"""Explanations of lines that disagree: one wrong line, a current, a common error, or bodies that are all misnamed."""

from tensoku.fixed.notation import azimuth_text, correction_text, miles_text, position_text
from tensoku.fixed.sphere import arc_between
from tensoku.fixed.trig import polar
from tensoku.fixed.units import Position
from tensoku.nav.diagnosis.line_slips import as_the_one_wrong
from tensoku.nav.diagnosis.round_slips import all_series, mirrors, misread_throughout, refitted
from tensoku.nav.diagnosis.slips import ALIKE, BY_COMMON_ERROR, BY_CURRENT, WRONG_BODY, WRONG_DR, Mend, SlipSearch
from tensoku.nav.fix.outliers import BLUNDER_COST
from tensoku.nav.fix.solution import Solution
from tensoku.nav.fix.weights import STRONG_CURRENT, moved_by
from tensoku.nav.sights.reduction import Circle
from tensoku.sky import almanac, bodies
from tensoku.sky.instant import HOUR_MS, ms_between

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tensoku.nav.fix.weights import Series

_ROUGH_SEA = 90  # the misfit for each spare line if sights scatter three times as much as stated
# The most lines that are renamed, and the names tried for each: few enough for the board to try every mixture.
_MOST_RENAMED = 7
_NAMES_EACH = 2


def for_disagreement(solution: Solution, search: SlipSearch) -> list[Mend]:
    """Returns the explanations of lines that disagree. If there is none, it adds a warning to the fix."""
    outliers = solution.outliers
    rivals = misread_throughout(solution, search) + as_the_one_wrong(solution, outliers.suspects, search)
    for variant, cost in outliers.other_variants.items():
        rivals.append(_variant_mend(solution, variant, cost))
    if not any(mend.cost < BLUNDER_COST + 2 * ALIKE for mend in rivals):
        rivals += _renamed(solution, search) + _misnamed(solution)
    if not rivals:
        spare = solution.weights.spare(len(outliers.kept))
        rough = solution.fix.learned is None and outliers.fit.misfit < _ROUGH_SEA * spare
        solution.fix.warnings.append("No usual slip explains it" + ". In a rough sea, raise the sight error" * rough)
    return rivals


def _misnamed(solution: Solution) -> list[Mend]:
    """Returns the advice to correct the DR, if two lines or more pass well away from it.

    From a DR that is far out, each body is taken for whichever is nearest, and few of them come very near.
    """
    fix = solution.fix
    if fix.dr is None:
        return []
    lines = solution.solver.trial(fix.dr, [series[0] for series in solution.outliers.kept])
    if len([miss for miss in lines.residuals if 2 * abs(miss) > fix.assumptions.dr_doubt.major]) < 2:
        return []
    text = "If the DR is far out, the bodies are misnamed: correct it and fix again"
    return [Mend(WRONG_DR, text, {}, BLUNDER_COST + 2 * ALIKE)]


def _variant_mend(solution: Solution, variant: int, cost: int) -> Mend:
    """Returns the explanation that a variant of the error model gives: a strong current or a common error."""
    outliers = solution.outliers
    fit = solution.weights.fit(outliers.fit.rows, outliers.trial.position, variant)
    cost += solution.dr_cost(moved_by(outliers.trial.position, fit.north, fit.east), fit)
    if variant == STRONG_CURRENT:
        distance, set_ = polar(*fit.drifted)
        drift = (
            distance * HOUR_MS // ms_between(solution.fix.circles[outliers.kept[0][0]].sight.time, solution.fix.time)
        )
        return Mend(
            BY_CURRENT, f"All fit a current of {miles_text(drift)} kn setting {azimuth_text(set_, places=0)}", {}, cost
        )
    return Mend(BY_COMMON_ERROR, f"All fit if every altitude is {correction_text(fit.common)} out", {}, cost)


def _renamed(solution: Solution, search: SlipSearch) -> list[Mend]:
    """Returns the mends that name the bodies afresh, from the DR and its mirrors.

    Bodies that were guessed from a wrong DR are all misnamed.
    """
    fix = solution.fix
    series = all_series(solution)
    if fix.dr is None or not 3 <= len(series) <= _MOST_RENAMED:
        return []
    found = []
    for dr in [fix.dr] + mirrors(fix.dr):
        rounds: list[list[Circle]] = [list(fix.circles)]
        for each in series:
            rounds = [
                _with_series(circles, each, named)
                for named in _namings(solution, each, dr, search)
                for circles in rounds
            ]
        for circles in rounds:
            changes = {index: circle.sight for index, circle in enumerate(circles) if circle is not fix.circles[index]}
            refit = refitted(solution, circles, series, dr) if len(changes) > 1 else None
            if refit is None:
                continue
            position, fit = refit
            if arc_between(dr, position)[0] <= 2 * fix.assumptions.dr_doubt.major:
                names = ", ".join([circles[each[0]].sight.label() for each in series])
                where = "" if dr is fix.dr else f"the DR is {position_text(dr)} and "
                text, cost = f"All fit if {where}the bodies were {names}", BLUNDER_COST + ALIKE + fit.misfit
                found.append(Mend(WRONG_BODY, text, changes, cost, None if dr is fix.dr else dr))
    return found


def _namings(solution: Solution, series: "Series", dr: Position, search: SlipSearch) -> list[list[Circle]]:
    """Returns the series' circles under each of the names that best fit that DR, which may include its own."""
    fix = solution.fix
    circles, then = [fix.circles[index] for index in series], solution.solver.then(dr, series[0])
    sight, reach = circles[0].sight, 3 * fix.assumptions.dr_doubt.major >> 1
    namings = [circles]
    if dr is fix.dr and abs(circles[0].intercept(then)[0]) <= reach:
        return namings  # it was named from this very DR, and any other name would fit by chance
    if sight.paper is None and almanac.covers(sight.time) and not bodies.has_limbs(sight.body):
        for body in search.bodies_near(circles[0], then, reach):
            named = [search.mended(circle, (WRONG_BODY, 0, body)) for circle in circles] if body != sight.body else []
            namings += [[circle for circle in named if circle]] if named and all(named) else []
    by_miss = sorted([(abs(named[0].intercept(then)[0]), at) for at, named in enumerate(namings)])
    return [namings[at] for miss, at in by_miss[:_NAMES_EACH] if miss <= reach]


def _with_series(circles: list[Circle], series: "Series", named: list[Circle]) -> list[Circle]:
    """Returns a copy of the circles, with those of one series replaced."""
    circles = list(circles)
    for index, circle in zip(series, named):
        circles[index] = circle
    return circles
