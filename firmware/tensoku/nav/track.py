"""The ship's run as a list of legs, and dead reckoning along it."""

from tensoku.fixed.trig import components
from tensoku.fixed.units import QUARTER_TURN, Angle, Distance, Instant, Position, Speed
from tensoku.nav.rhumb import shifted
from tensoku.sky.instant import HOUR_MS, ms_between

MOST_SPEED_KN = 999  # enough for a bubble sextant in an aircraft


class Track:
    """Each leg is (start, true course, speed) and lasts until the next. Before the first the ship is still."""

    def __init__(self) -> None:
        self.legs: list[tuple[Instant, Angle, Speed]] = []

    def _count_started(self, time: Instant) -> int:
        low, high = 0, len(self.legs)
        while low < high:
            middle = (low + high) >> 1
            if self.legs[middle][0] <= time:
                low = middle + 1
            else:
                high = middle
        return low

    def steer(self, time: Instant, course: Angle, speed: Speed) -> None:
        """Starts a leg, in place of any that starts at the same instant."""
        at = self._count_started(time)
        if at and self.legs[at - 1][0] == time:
            self.legs[at - 1] = time, course, speed
        else:
            self.legs.insert(at, (time, course, speed))

    def forget_after(self, time: Instant) -> None:
        del self.legs[self._count_started(time) :]

    def motion_at(self, time: Instant) -> tuple[Angle, Speed]:
        at = self._count_started(time)
        return (self.legs[at - 1][1], self.legs[at - 1][2]) if at else (0, 0)

    def runs(self, start: Instant, end: Instant) -> list[tuple[Distance, Distance]]:
        """The d.lat and departure of each leg sailed from start to end, which may be the earlier."""
        if end < start:
            return [(-north, -east) for north, east in reversed(self.runs(end, start))]
        legs, found = self.legs, []
        begins: Instant | None = None
        for at in range(max(0, self._count_started(start) - 1), len(legs)):
            time, course, speed = legs[at]
            if time >= end:
                break
            begins = begins or max(time, start)
            following = legs[at + 1] if at + 1 < len(legs) and legs[at + 1][0] < end else None
            # Like legs are sailed as one, so that restating a course changes nothing, even in the rounding.
            if following is None or following[1:] != (course, speed):
                distance = (speed * ms_between(begins, following[0] if following else end) + HOUR_MS // 2) // HOUR_MS
                begins = None
                if distance:
                    # A DR forgotten for months can outrun the kernels' range.
                    pieces = distance // QUARTER_TURN + 1
                    found += [components(distance // pieces, course)] * min(pieces, 64)
        return found

    def carry(self, position: Position, start: Instant, end: Instant) -> Position:
        """Where a ship that is at `position` at the start is at the end."""
        for north, east in self.runs(start, end):
            position = shifted(position, north, east)
        return position
