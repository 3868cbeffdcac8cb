"""Finds the positions that best fit circles of position, each taken where the ship then was."""

from tensoku.fixed.sphere import angle_opposite, arc_between, travel
from tensoku.fixed.trig import components, cos, isqrt, polar, sin
from tensoku.fixed.units import HALF_TURN, QUARTER_TURN, Angle, Distance, Position, degrees, minutes, signed
from tensoku.nav.reduction import Circle
from tensoku.nav.track import Track, moved

SLOPE_BITS = 12  # the slopes of the lines are kept short, so that their sums stay small integers
_MISFIT_SHIFT = 6  # and so are residuals, before they are squared

_SETTLED = minutes(1, 20)  # after a step this small, the next would be under 0.001'
_LONGEST_STEP = degrees(20)
_MOST_STEPS = 30
_SAME_PLACE = minutes(1, 2)
_HOPELESS = degrees(5)


def squared(residual: Distance) -> int:
    """The unit in which misfits are summed."""
    return (residual >> _MISFIT_SHIFT) ** 2


def unsquared(misfit: int) -> Distance:
    return isqrt(misfit) << _MISFIT_SHIFT


class Trial:
    """How the chosen sights fit one position. The lists have an entry for each of them."""

    def __init__(self, position: Position, chosen: list[int]) -> None:
        self.position = position
        self.chosen = chosen
        self.residuals: list[Distance] = []
        self.azimuths: list[Angle] = []
        self.slopes: list[tuple[int, int]] = []  # how Hc grows as the fix moves north and east
        self.bias: Angle = 0
        self.misfit = 0

    def take_out_bias(self) -> None:
        """An error common to all altitudes is the mean residual; only the spread about it places the ship."""
        count = len(self.chosen)
        self.bias = sum(self.residuals) // count
        self.residuals = [residual - self.bias for residual in self.residuals]
        north = sum(slope[0] for slope in self.slopes) // count
        east = sum(slope[1] for slope in self.slopes) // count
        self.slopes = [(slope[0] - north, slope[1] - east) for slope in self.slopes]

    def normal_matrix(self) -> tuple[int, int, int]:
        """The sums of north², north times east, and east²."""
        nn = ne = ee = 0
        for north, east in self.slopes:
            nn += north * north
            ne += north * east
            ee += east * east
        return nn, ne, ee

    def step(self) -> tuple[Distance, Angle]:
        """The Gauss-Newton move: its length and bearing."""
        nn, ne, ee = self.normal_matrix()
        pull_north = pull_east = 0
        for (north, east), residual in zip(self.slopes, self.residuals):
            pull_north += north * residual
            pull_east += east * residual
        # A trace of damping keeps parallel lines from dividing by zero.
        nn += 1
        ee += 1
        determinant = nn * ee - ne * ne
        return polar(
            ((ee * pull_north - ne * pull_east) << SLOPE_BITS) // determinant,
            ((nn * pull_east - ne * pull_north) << SLOPE_BITS) // determinant,
        )

    def widest_cut(self) -> tuple[Angle, int, int]:
        """The best angle between two lines (exact below 45°), and where those two are in the lists."""
        turns = [signed((zn - self.azimuths[0]) << 1) >> 1 for zn in self.azimuths]
        low, high = min(turns), max(turns)
        if high - low > QUARTER_TURN:
            low, high = (low, 0) if -low > high else (0, high)
        return high - low, turns.index(low), turns.index(high)


class Solver:
    """Circles in time order, and the run between them. Positions are for the time of the last."""

    def __init__(self, circles: list[Circle], track: Track, solve_bias: bool = False) -> None:
        self.circles = circles
        self.solve_bias = solve_bias
        times = [circle.sight.time for circle in circles]
        self.time = times[-1]
        self._runs_back = [track.runs(after, time) for time, after in zip(times, times[1:])] + [[]]

    def miles_run(self) -> list[Distance]:
        """For each sight, the distance sailed since."""
        total, since = 0, []
        for runs in reversed(self._runs_back):
            total += sum(polar(runs[at], runs[at + 1])[0] for at in range(0, len(runs), 2))
            since.append(total)
        return since[::-1]

    def positions(self, fix: Position) -> list[Position]:
        """Where the ship was at each sight."""
        found = []
        for runs in reversed(self._runs_back):
            fix = moved(fix, runs)
            found.append(fix)
        found.reverse()
        return found

    def trial(self, position: Position, chosen: list[int]) -> Trial:
        trial = Trial(position, chosen)
        positions = self.positions(position)
        cos_lat, sin_lat = components(1 << 16, position[0])
        for index in chosen:
            then = positions[index]
            residual, zn = self.circles[index].intercept(then)
            north, east = components(1 << SLOPE_BITS, zn)
            if then != position:
                # Meridians converge, so a move of the fix moves the earlier position by a little more or less.
                north += east * (sin_lat * (signed(then[1] - position[1]) >> 16) // 41722) >> SLOPE_BITS
                east = east * max(1, cos(then[0]) >> 13) // max(1, cos_lat)
            trial.residuals.append(residual)
            trial.azimuths.append(zn)
            trial.slopes.append((north, east))
        if self.solve_bias:
            trial.take_out_bias()
        trial.misfit = sum(squared(residual) for residual in trial.residuals)
        return trial

    def descend(self, trial: Trial) -> Trial:
        """Iterates to the nearest minimum."""
        for _ in range(_MOST_STEPS):
            length, bearing = trial.step()
            length = min(length, _LONGEST_STEP)
            while True:
                stepped = self.trial(travel(trial.position, bearing, length), trial.chosen)
                if length < _SETTLED:
                    return stepped
                if stepped.misfit < trial.misfit:
                    break
                length >>= 2
            trial = stepped
        return trial

    def minima(self, chosen: list[int], dr: Position | None) -> list[Trial]:
        """The best fit, and the mirror image of it if there is one. The better is first.

        The search starts where two circles cross, so the DR need not be near, or be there at all.
        """
        starts = [self.trial(start, chosen) for start in self._crossings(self._first_guess(chosen, dr))]
        first = self.descend(min(starts, key=_misfit))
        mirror = max(self._crossings(first), key=lambda start: arc_between(start, first.position)[0])
        start = self.trial(mirror, chosen)
        if start.misfit > squared(_HOPELESS) + 16 * first.misfit and len(chosen) > 2:
            return [first]
        second = self.descend(start)
        both = sorted((first, second), key=_misfit)
        return both if arc_between(first.position, second.position)[0] > _SAME_PLACE else both[:1]

    def _first_guess(self, chosen: list[int], dr: Position | None) -> Trial:
        """A position good enough to tell which circles cut well, and how the run shifts them."""
        if dr is None:
            last = self.circles[chosen[-1]]
            centre = last.place.ground_point()
            other = max(
                (self.circles[index] for index in chosen[:-1]),
                key=lambda circle: sin(arc_between(centre, circle.place.ground_point())[0]),
            )
            dr = _crossings(centre, QUARTER_TURN - last.ho(), other.place.ground_point(), QUARTER_TURN - other.ho())[0]
        return self.trial(dr, chosen)

    def _crossings(self, trial: Trial) -> list[Position]:
        """Where the two circles that cut best cross, once advanced as seen from the trial's position."""
        _, one, other = trial.widest_cut()
        return _crossings(*(self._advanced(trial, one) + self._advanced(trial, other)))

    def _advanced(self, trial: Trial, at: int) -> tuple[Position, Distance]:
        radius = QUARTER_TURN - self.circles[trial.chosen[at]].ho()
        reach = min(HALF_TURN, max(0, radius + trial.residuals[at] + trial.bias))
        return travel(trial.position, trial.azimuths[at], reach), radius


def _misfit(trial: Trial) -> int:
    return trial.misfit


def _crossings(centre: Position, radius: Distance, other: Position, other_radius: Distance) -> list[Position]:
    """Both intersections; for circles that miss each other, the nearest approach twice."""
    apart, bearing = arc_between(centre, other)
    turn = angle_opposite(other_radius, radius, apart)
    return [travel(centre, signed(bearing + turn), radius), travel(centre, signed(bearing - turn), radius)]
