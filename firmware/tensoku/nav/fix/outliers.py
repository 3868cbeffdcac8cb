"""Finds the outliers: whether the lines agree under the error model and, where the others show it, which is wrong.

Every test compares costs: chi-squared in tenths, which is ten times -2 ln(likelihood).
"""

from tensoku.fixed.sphere import arc_between
from tensoku.fixed.units import DEGREE, MINUTE, Position, minutes
from tensoku.long_work import breathe
from tensoku.nav.fix.crossing import Trial, widest_cut
from tensoku.nav.fix.weighted_fit import SLOPE_BITS, WeightedFit
from tensoku.nav.fix.weights import COMMON_ERROR, ORDINARY, STRONG_CURRENT, Weights, misfit_limit, widening
from tensoku.nav.sailing.covariance import squared

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tensoku.nav.fix.weights import Series

LEAST_CUT = DEGREE  # lines that cross at less give no position

# Within this of a position, circles are straight enough for the weighted fit to test them. A farther line is no inlier.
_INLIER_MISS = minutes(40)
_ALL_PAIRS = 6  # with up to this many lines, the consensus crosses every pair
_MOST_PAIRS = 12  # and with more, only this many

# What each explanation costs before the evidence: -2 ln of how often it is so, and of how little of its range fits.
# A line is wrong once in 100, by a size that fits once in 4. A strong current is met once in 10, and a common error
# once in 50; a fifth of either's range fits.
BLUNDER_COST = 120
_VARIANT_COSTS = (0, 80, 110)

_ALARM = 66  # a miss of 2.6σ, which a sound line has once in 100
_DOUBLING = 14  # 2 ln 2: twice the spare lines have twice the chances of a false alarm
_SHOWN_WRONG = 160  # to be set aside it must miss by 4σ, which a sound line does once in 16,000,
_CLEARLY_LIKELIER = 90  # and be 90 times likelier than any other explanation
_LIKELIER = 50  # 12 to 1
_FEW_LINES = 4  # so few may also meet somewhere else, without a good one

# Short cuts that keep a long round within the board's time. They change the order of the search, not its tests.
_MANY_LINES = 10
_SPARE_FOR_EACH = 4  # lines to spare for each one that is taken out at the same step
_GROSS = 2000  # a miss of 14σ, a quarter of which is still far beyond any rival's limit

_STRAY_SIGMAS = 6  # from the median of its series, in errors of the eye: 5σ of that difference
_LEAST_STRAY = minutes(4)  # with a learned sight error. No slip is smaller, however steady the hand
_ROUGHEST = 2  # no sea makes sights scatter by more than twice that limit
_POSITION_ALLOWANCE = minutes(5)  # of a fix whose lines do meet


def alarm_limit(spare: int) -> int:
    """Returns the most that any one line may add to the misfit (Baarda's test).

    About one sound round in 100 exceeds it.
    """
    limit = _ALARM
    while spare > 1:
        limit, spare = limit + _DOUBLING, (spare + 1) >> 1
    return limit


def consensus(weights: Weights, dr: Position | None) -> "list[Series]":
    """Returns the inliers: the series that pass near the place where most of them meet.

    This comes before any fit, which a line that is degrees out would drag anywhere. All are inliers unless three or
    more outvote the rest.
    """
    solver, series = weights.solver, weights.series
    count = len(series)
    if count < 4:
        return series
    middles = [each[len(each) >> 1] for each in series]
    gates = [_INLIER_MISS + 3 * weights.drifts[index] for index in middles]

    def inliers(trial: Trial, share: int = 0) -> "list[Series]":
        """Returns the series that miss the trial by no more than their gates, halved `share` times."""
        return [each for each, miss, gate in zip(series, trial.residuals, gates) if abs(miss) <= gate >> share]

    def cost(trial: Trial) -> tuple[int, int]:
        """Returns the misses in sixteenths of their gates, and the distance from the DR to settle a tie."""
        misses = sum([min(16, 16 * abs(miss) // gate) for miss, gate in zip(trial.residuals, gates)])
        return misses, 0 if dr is None else arc_between(dr, trial.position)[0]

    best = solver.minima(middles, None)[0] if dr is None else solver.trial(dr, middles)
    found = inliers(best, dr is None)
    if len(found) == count or (count > _ALL_PAIRS and 3 * len(found) >= 2 * count):
        return found
    if count <= _ALL_PAIRS:
        pairs = [(one, other) for other in range(count) for one in range(other)]
    else:
        pairs = [_with_partner(best, at * count // _MOST_PAIRS) for at in range(_MOST_PAIRS)]
    for one, other in sorted(set(pairs)):
        for crossing in solver.minima([middles[one], middles[other]], best.position):
            best = min(best, solver.trial(crossing.position, middles), key=cost)
        if 3 * len(inliers(best, 3)) >= 2 * count and count > 4:
            break
    found = inliers(best)
    return found if len(found) >= 3 and 2 * len(found) > count else series


def _with_partner(trial: Trial, at: int) -> tuple[int, int]:
    """Returns a pair of lines to cross: this one, and whichever of the next three cuts it best."""
    count, azimuths = len(trial.chosen), trial.azimuths
    others = [(at + step) % count for step in (1, 2, 3)]
    return at, max(others, key=lambda other: widest_cut([azimuths[at], azimuths[other]])[0])


class OutlierTest:
    """Sorts a round's series into those kept, those set aside and the suspects.

    `kept` are the series that the fix is made of, and `aside` those that are shown to be wrong. `suspects` are kept,
    though one of them at least is wrong.

    `trial` is of every sight, and `fit` of the kept series there. `drops` has, for each kept series, what the misfit
    would fall by without it.

    `variant` is the variant of the error model in use. `other_variants` has the cost of each that would also explain
    the lines.
    """

    def __init__(self, weights: Weights, inliers: "list[Series]", trial: Trial) -> None:
        self._weights = weights
        self.trial = trial
        self.variant = ORDINARY
        self.other_variants: dict[int, int] = {}
        self.aside: list[Series] = []
        inliers = list(inliers)
        for series in [series for series in weights.series if series not in inliers]:
            # The consensus goes by a series' middle sight, which may be another body's under this name.
            near = [index for index in series if abs(trial.residuals[index]) <= _INLIER_MISS]
            inliers += [near] if near else []
            self.aside += [[index for index in series if index not in near]] if near != series else []
        self.suspects: list[Series] = []
        self._strays: list[tuple[Series, Series]] = []
        self._resized = False
        self._keep(self._without_strays(inliers))
        if not self._agree():
            self._try_strays()
        if not self._agree():
            self._eliminate()
        if self._agree():
            self._review()
        if not self._agree() and not self.suspects:
            self._keep(self.kept + self.aside)
            self.aside, self.suspects = [], self.kept
        self.aside += [strays for _, strays in self._strays]

    def set_aside(self, series: "Series", trial: Trial) -> None:
        """Sets aside a suspect that other evidence shows to be wrong. `trial` is near the fix of the rest."""
        self.trial, self.suspects = trial, []
        self.aside.append(series)
        self._keep([other for other in self.kept if other is not series])

    def _keep(self, kept: "list[Series]") -> None:
        """Makes these the kept series, and fits them.

        A learned sight error is only an estimate. So before any line is doubted, it is enlarged to allow for that.
        """
        weights, learned = self._weights, self._weights.assumptions.learned
        self.kept = sorted(kept)
        self._refit()
        if learned is not None and self._needs_resizing():
            from tensoku.nav.fix.evidence import size_for_tests  # a given sight error does without it

            self._resized = True
            size = size_for_tests(weights, learned, self.kept, self.fit, self.drops, self.trial.position)
            if abs(size - weights.sight_error) > size >> 5:
                weights.sight_error = size
                self._refit()

    def _needs_resizing(self) -> bool:
        """A long round has time for it only when it may change the outcome: the lines disagree, but not grossly."""
        if len(self.kept) >= _MANY_LINES:
            return not self._agree() and (max(self.drops) < _GROSS or self._weights.sight_error < MINUTE)
        return self._resized or bool(self.aside) or not self._agree()

    def _refit(self) -> None:
        self.trial, self.fit = self._weights.settle(self.kept, self.trial, self.variant)
        self.drops = _misfit_drops(self.fit)

    def is_rough(self) -> bool:
        """Whether the lines agree only because they are taken to be rougher than earlier rounds led one to expect."""
        learned, spare = self._weights.assumptions.learned, self._weights.spare(len(self.kept))
        if learned is None or not self._resized or self.suspects or spare < 1:
            return False
        hundredths = squared(self._weights.sight_error) * 100 // squared(learned.for_tests())
        misfit, drop = self.fit.misfit * hundredths // 100, max(self.drops) * hundredths // 100
        return misfit > misfit_limit(spare) or drop > alarm_limit(spare)

    def _agree(self) -> bool:
        return self._passes(self.fit, self.drops)

    def _passes(self, fit: WeightedFit, drops: list[int] | None = None) -> bool:
        """Whether a fit passes both tests: of its whole misfit, and of its worst line."""
        spare = self._weights.spare(len(fit.rows))
        return spare < 1 or (
            fit.misfit <= misfit_limit(spare) and max(drops or _misfit_drops(fit)) <= alarm_limit(spare)
        )

    def _without_strays(self, inliers: "list[Series]") -> "list[Series]":
        """Returns the series with their strays taken out. One with no agreeing majority is broken up."""
        trial, weights = self.trial, self._weights
        medians = [_median([trial.residuals[index] for index in series]) for series in inliers]
        # Until three lines meet, the position may be far out. A line that turns during a series then seems to scatter.
        out = _POSITION_ALLOWANCE + 2 * sorted([abs(median) for median in medians])[:3][-1]
        found = []
        for series, median in zip(inliers, medians):
            strays = []
            if len(series) > 1:
                (north, east), (last_north, last_east) = trial.slopes[series[0]], trial.slopes[series[-1]]
                turned = (out + abs(median)) * (abs(north - last_north) + abs(east - last_east)) >> SLOPE_BITS
                misses = [abs(trial.residuals[index] - median) for index in series]
                # Nor is it a stray among sights that all scatter: the median miss is two thirds of their σ.
                limit = _STRAY_SIGMAS * weights.own_error(series[0], trial.position)
                if weights.is_learning(series[0]):
                    limit = max(_LEAST_STRAY, limit + (limit >> 2))  # a quarter more, as it is only an estimate
                limit = max(limit, min(_ROUGHEST * limit, _median(misses) * (3 if len(series) < 5 else 7)))
                strays = [index for index, miss in zip(series, misses) if miss > limit + turned]
            if 2 * len(strays) >= len(series):
                found += [[index] for index in series]
            else:
                found.append([index for index in series if index not in strays])
                if strays:
                    self._strays.append((found[-1], strays))
        return found if len(found) > 1 else [[index] for index in found[0]]

    def _try_strays(self) -> None:
        """Swaps a stray for the rest of its series, if that makes the lines agree.

        One slip can be made twice running, and then it is the stray that the other bodies agree with.
        """
        for at, (most, strays) in enumerate(self._strays):
            if most in self.kept and len(strays) == 1:
                swapped = [strays if series is most else series for series in self.kept]
                fit = self._weights.settle(swapped, self.trial)[1]
                if self._passes(fit):
                    self._strays[at] = strays, most
                    self._keep(swapped)
                    return

    def _eliminate(self) -> None:
        """Adopts a variant of the model that explains the lines, or else sets the worst aside until the rest agree.

        If they never do, it puts back those that it set aside.
        """
        weights, before = self._weights, self.kept
        while not self._agree():
            drops = self.drops
            # A long round has no time to try them again after each line.
            self.other_variants = (
                self._fitting_variants(self.fit) if self.kept is before or len(drops) < _MANY_LINES else {}
            )
            blunder = self.fit.misfit - max(drops) + BLUNDER_COST
            for variant, cost in self.other_variants.items():
                # Old lines may be let go whenever the latest sitting makes a fix by itself.
                harmless = variant == STRONG_CURRENT and self.stands_alone()
                if cost + (0 if harmless else _LIKELIER) <= blunder and cost == min(self.other_variants.values()):
                    self.variant = variant
                    self._keep(self.kept)
                    return
            # Among few lines, enough tries would always leave some that agree by chance.
            spare = weights.spare(len(self.kept))
            if spare < (3 if self.aside else 2) or 2 * (len(self.aside) + 1) >= len(weights.series):
                break
            # Of many lines, those that miss about as badly go together. The review takes back any that was sound.
            order = sorted(zip(drops, self.kept))[::-1]
            most = max(1, min(spare // _SPARE_FOR_EACH, (len(weights.series) - 1) // 2 - len(self.aside)))
            worst = [series for drop, series in order[:most] if 4 * drop >= order[0][0]]
            self.aside += worst
            self._keep([series for series in self.kept if series not in worst])
        if not self._agree():
            self.aside = [series for series in self.aside if series not in before]
            if self.kept is not before:
                self._keep(before)

    def stands_alone(self) -> bool:
        """Whether the latest sitting has lines enough for a fix, with no help from the run."""
        rows = self.fit.rows
        latest = rows[self.kept.index(max(self.kept, key=max))].sitting
        return len([row for row in rows if row.sitting == latest]) > 1

    def _fitting_variants(self, ordinary: WeightedFit) -> dict[int, int]:
        """Returns the cost of each variant of the model that passes, and fits clearly better than the ordinary one."""
        found = {}
        for variant in (STRONG_CURRENT, COMMON_ERROR):
            fit = self._weights.fit(ordinary.rows, self.trial.position, variant)
            if fit.misfit + _LIKELIER < ordinary.misfit and self._passes(fit):
                found[variant] = fit.misfit + _VARIANT_COSTS[variant]
        return found

    def _review(self) -> None:
        """Tries each line that is set aside among the rest, and takes it back unless it is clearly the one at fault."""
        weights, back = self._weights, []
        rows, spare = self.fit.rows, weights.spare(len(self.kept))
        scale = widening(self.fit.misfit, spare) ** 2
        checked = [len(rows) >= _MANY_LINES and self.fit.shows_errors_of(row) for row in rows]
        for at, series in enumerate(self.aside):
            breathe(at, len(self.aside))
            row = weights.row(series, self.trial)
            fit = weights.fit(rows + [row], self.trial.position, self.variant, self.fit)
            # A line that is well checked without this one can account for three quarters of its misfit at most.
            gross = fit.misfit - self.fit.misfit > _GROSS
            drops = [
                0 if gross and sound else fit.misfit_drop(other) for other, sound in zip(fit.rows, checked + [False])
            ]
            if self._passes(fit, drops):
                back.append(series)
                continue
            # Straight lines stand for circles here, which is good to a small share of a gross misfit.
            limit = self.fit.misfit + _CLEARLY_LIKELIER * scale // 10_000
            costs = [fit.misfit - drop - (fit.misfit >> 10) for drop in drops]
            if abs(row.residual) > _INLIER_MISS and len(self.kept) <= _FEW_LINES:
                for place, other in enumerate(self.kept):  # a comprehension would be a call deeper
                    costs[place] = self._cost_without(other, series)
            rivals = [other for other, cost in zip(self.kept, costs) if cost < limit]
            if len(self.aside) == 1 and self.variant == ORDINARY:
                self.other_variants = self._fitting_variants(fit)
            if (
                rivals
                or fit.misfit - self.fit.misfit < _SHOWN_WRONG * scale // 10_000
                or any(cost < limit + BLUNDER_COST for cost in self.other_variants.values())
            ):
                back.append(series)
                self.suspects += [each for each in rivals + [series] if each not in self.suspects]
        if back:
            self.aside = [series for series in self.aside if series not in back]
            self._keep(self.kept + back)

    def _cost_without(self, left_out: "Series", put_back: "Series") -> int:
        """Returns the misfit, from a fresh search, with one kept series left out and another put back."""
        solver = self._weights.solver
        others = [series for series in self.kept if series is not left_out] + [put_back]
        best = solver.minima([series[len(series) >> 1] for series in others], self.trial.position)[0]
        if widest_cut(best.azimuths)[0] < LEAST_CUT:
            return self.fit.misfit + _SHOWN_WRONG
        return self._weights.settle(others, solver.trial(best.position, solver.everything), self.variant)[1].misfit


def _misfit_drops(fit: WeightedFit) -> list[int]:
    breathe()
    return [fit.misfit_drop(row) for row in fit.rows]


def _median(values: list[int]) -> int:
    return sorted(values)[(len(values) - 1) >> 1]
