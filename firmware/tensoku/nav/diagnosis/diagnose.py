"""Explains a bad fix, by ranking every explanation against the same sights and the same DR."""

from tensoku.long_work import breathe
from tensoku.nav.diagnosis.line_slips import against_others, as_the_one_wrong
from tensoku.nav.diagnosis.slips import WRONG_TIME, Mend, SlipSearch, likeliest
from tensoku.nav.fix.solution import ODD_FOR_THE_DR, Solution
from tensoku.nav.fix.weights import COMMON_ERROR
from tensoku.sky.almanac import TimeScales

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_REJOINS = 220  # the most that a mend of a lone sight's time may cost: 100, and a miss of 3.5σ


def diagnose_fix(solution: Solution, scales: TimeScales) -> list[Mend]:
    """Returns the mends that would explain a fix, or none if it looks sound.

    They are listed for each outlier and then for the round, the likeliest first in each list. What the search shows is
    added to the fix's warnings.
    """
    fix = solution.fix
    if not solution.needs_explaining():
        return []
    outliers, search = solution.outliers, SlipSearch(fix.track, scales)
    lists = []
    for at, series in enumerate(sorted(outliers.aside)):
        breathe(at, len(outliers.aside))
        rivals = against_others(solution, series, outliers.kept, outliers.trial, search)
        lists.append(likeliest(rivals))
    if fix.suspects or solution.off_dr_cost > ODD_FOR_THE_DR or outliers.variant == COMMON_ERROR:
        lists.append(likeliest(_search_of_the_round(solution)(solution, search)))
    else:
        lone = as_the_one_wrong(solution, solution.outliers_in_time(), search)
        lists.append(likeliest([mend for mend in lone if mend.cause == WRONG_TIME and mend.cost < _REJOINS]))
        if lists[-1]:
            fix.warnings.append("One sight is hours from the rest, and fits as well among them")
    if any(len(rivals) > 1 for rivals in lists):
        fix.warnings.append("Several explanations fit alike: check the notebook, or take another body")
    return [mend for rivals in lists for mend in rivals]


def _search_of_the_round(solution: Solution) -> "Callable[[Solution, SlipSearch], list[Mend]]":
    """Returns the search for lines that disagree, are far from the DR, or share a large error.

    It loads only that one, as a full round leaves no room for more.
    """
    if solution.fix.suspects:
        from tensoku.nav.diagnosis.disagreement import for_disagreement

        return for_disagreement
    if solution.off_dr_cost > ODD_FOR_THE_DR:
        from tensoku.nav.diagnosis.far_from_dr import for_distance_from_dr

        return for_distance_from_dr
    from tensoku.nav.diagnosis.round_slips import misread_throughout

    return misread_throughout
