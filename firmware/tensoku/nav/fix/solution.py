"""A fix, with as much of its working as a diagnosis needs.

It holds none of the code that did the working, so that the diagnosis can have that code's room on the heap.
"""

from tensoku.fixed.notation import miles_text
from tensoku.fixed.sphere import arc_between
from tensoku.fixed.trig import components
from tensoku.fixed.units import Position, to_minutes
from tensoku.sky.instant import HOUR_MS, ms_between

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tensoku.nav.fix.outliers import OutlierTest
    from tensoku.nav.fix.result import Fix
    from tensoku.nav.fix.weighted_fit import WeightedFit
    from tensoku.nav.fix.weights import Weights
    from tensoku.nav.sailing.covariance import Covariance

ODD_FOR_THE_DR = 120  # as a cost: 3.5σ from the DR. Such a fix is challenged if some slip would explain it
_DR_IS_WRONG = 100  # as a cost: once in 150
LONG_ROUND_MS = 12 * HOUR_MS


class Outliers:
    """The findings of an `OutlierTest`, which describes them."""

    def __init__(self, test: "OutlierTest") -> None:
        self.kept, self.aside, self.suspects = test.kept, test.aside, test.suspects
        self.trial, self.fit, self.drops = test.trial, test.fit, test.drops
        self.variant, self.other_variants = test.variant, test.other_variants


class Solution:
    """A worked fix. `off_dr_cost` is the cost of its distance from the DR, given its `covariance`."""

    def __init__(self, fix: "Fix", weights: "Weights", test: "OutlierTest", covariance: "Covariance") -> None:
        self.fix, self.weights, self.solver, self.outliers = fix, weights, weights.solver, Outliers(test)
        self.off_dr_cost = self.dr_miss_cost(fix.position, covariance)

    def needs_explaining(self) -> bool:
        """Whether to ask `diagnosis` for the cause. It is a large module, and most fixes do without."""
        return bool(
            self.fix.rejected
            or self.fix.suspects
            or self.outliers.variant
            or self.off_dr_cost > ODD_FOR_THE_DR
            or self.outliers_in_time()
        )

    def outliers_in_time(self) -> list[list[int]]:
        """Returns the first and the last series, each if it is about half a day or more from its neighbour.

        The run to such a line is so unsure that it fits anywhere.
        """
        kept = self.outliers.kept
        if len(kept) < 4:
            return []
        times = [self.fix.circles[kept[at][0]].sight.time for at in (0, 1, -2, -1)]
        gaps = ms_between(times[0], times[1]), ms_between(times[2], times[3])
        return [kept[end] for end, gap in zip((0, -1), gaps) if gap > LONG_ROUND_MS - HOUR_MS]

    def dr_cost(self, position: Position, fit: "WeightedFit") -> int:
        """Returns what the DR adds to the cost of an explanation that puts the ship there.

        It grows slowly once large, as a DR is sometimes far out. One that was made from suspect lines may well be.
        """
        fix = self.fix
        if fix.dr is None:
            return 0
        wrong = _DR_IS_WRONG if fix.assumptions.dr_is_independent or not fix.suspects else 0
        return min(
            self.dr_miss_cost(position, fit.covariance()), wrong + to_minutes(arc_between(fix.dr, position)[0]) // 4
        )

    def dr_miss_cost(self, position: Position, covariance: "Covariance") -> int:
        """Returns the cost of a position's distance from the DR, given the covariances of both. It is 0 with no DR."""
        if self.fix.dr is None:
            return 0
        north, east = components(*arc_between(self.fix.dr, position))
        return covariance.plus_ellipse(self.fix.assumptions.dr_doubt).miss_cost(north, east)

    def dr_challenge(self) -> str:
        """Returns the warning that the fix is too far from the DR."""
        fix = self.fix
        off = miles_text(arc_between(fix.dr or fix.position, fix.position)[0])
        return f"The fix is {off} nm from the DR, which should be within {miles_text(fix.assumptions.dr_doubt.major)}"
