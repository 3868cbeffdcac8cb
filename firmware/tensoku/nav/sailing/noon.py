"""Each ship's noon of a voyage: her position, the day's run and the totals, from the deck log's legs."""

from tensoku import long_work
from tensoku.fixed.units import Angle, Distance, Instant, Position, Speed, divide
from tensoku.nav.sailing.deck_log import Leg
from tensoku.nav.sailing.place import FIXED, KNOWN, Place
from tensoku.nav.sailing.reckoning import vector_sum
from tensoku.nav.sailing.rhumb import course_and_distance, sail
from tensoku.nav.sailing.track import Track, moved
from tensoku.sky.instant import DAY_MS, HOUR_MS, later, ms_between

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence

_HALF_DAY_MS = DAY_MS // 2


class Day:
    """A ship's noon, and what she did since the noon before. The first has only its position and the totals."""

    time: Instant = (0, 0)  # in UTC
    zone_ms = 0  # ship's time less UTC
    is_noon = True  # False for the part of a day that ends the report
    position: Position | None = None
    place: Place | None = None  # the nearest in time, from which the position is carried

    ms = 0
    steaming_ms = 0  # with way on
    logged: Distance = 0  # through the water
    made_good: tuple[Angle, Distance] | None = None
    current: tuple[Angle, Speed] | None = None  # the set and drift, if a fix or a known position shows them

    # From the first leg
    total_logged: Distance = 0
    total_steaming_ms = 0

    # What the DR took the day to be: the run over the ground, and the current's part in that
    run: tuple[Angle, Distance] = (0, 0)
    allowed: tuple[Angle, Distance] = (0, 0)


def days(legs: "Iterator[Leg]", places: "Sequence[Place]", until: Instant) -> "Iterator[Day]":
    """Yields each ship's noon from the first leg to `until`, and last the part of a day that ends at `until`.

    `places` are in time order. A position is carried along the track from the place that is nearest in time, so a day
    is held back until the legs reach that place. No leg is kept. If none starts by `until`, nothing is yielded.
    """
    waiting: list[Day] = []
    before: Day | None = None
    day, time, reached = Day(), None, 0
    # The DR from the latest place, and the DR from the latest noon, which no place moves.
    dr = start = unmoved = places[0].position if places else (0, 0)
    logged = steaming_ms = 0
    for leg, end, is_noon in _stages(legs, places, until):
        long_work.breathe()
        if time:
            track, ms, drift = Track(), ms_between(time, end), leg.entry.drift
            track.steer(time, *leg.ground)
            runs = track.runs(time, end)
            dr, unmoved = moved(dr, runs), moved(unmoved, runs)
            logged += divide(abs(leg.speed) * ms, HOUR_MS)
            steaming_ms += ms if leg.speed else 0
            if drift.drift:
                day.allowed = vector_sum(day.allowed, (drift.set, drift.drift * min(ms, 2 * DAY_MS) // HOUR_MS))
        time = end
        while reached < len(places) and places[reached].time <= time:
            place = places[reached]
            for held in waiting:
                if held.place is place and held.position:
                    held.position = sail(place.position, *course_and_distance(dr, held.position))
            dr, reached = place.position, reached + 1
        if is_noon is not None:
            day.time, day.zone_ms, day.is_noon = time, leg.entry.zone_ms, is_noon
            day.total_logged, day.total_steaming_ms = logged, steaming_ms
            if places:
                day.place, day.position = _nearest(places, reached, time), dr
                day.run = course_and_distance(start, unmoved)
            waiting.append(day)
            day, start, unmoved = Day(), dr, dr
        while waiting and (waiting[0].place or waiting[0]).time <= time:
            if before:
                _compare(waiting[0], before)
            before = waiting.pop(0)
            yield before
            if not before.is_noon:
                return


def _stages(
    legs: "Iterator[Leg]", places: "Sequence[Place]", until: Instant
) -> "Iterator[tuple[Leg, Instant, bool | None]]":
    """Cuts the legs at each place, at each noon and at `until`.

    Yields a leg, the time to sail it to, and what that time is: True for a noon, False for `until`, and otherwise None.
    """
    try:  # `next_leg` would read the log book one call deeper than the board's stack allows
        leg = next(legs)
    except StopIteration:
        return
    if until < leg.time:
        return
    following: Leg | None = leg
    time, passed, is_over = leg.time, 0, False
    last_noon = later(_first_noon(time, leg.entry.zone_ms), -DAY_MS)
    yield leg, time, None
    while True:
        if following is leg:
            try:
                following = next(legs)
            except StopIteration:
                following = None
        while passed < len(places) and places[passed].time <= time:
            passed += 1
        # A noon comes at least half a day after the last, so clocks put back do not repeat it, and one that clocks put
        # on would skip is kept when they are changed.
        noon = max(time, _first_noon(later(last_noon, _HALF_DAY_MS), leg.entry.zone_ms))
        ends = [following.time] if following else []
        ends += [places[passed].time] if passed < len(places) else []
        ends += [] if is_over else [noon, until]
        if not ends:
            return
        time = min(ends)
        if following and time == following.time:
            yield leg, time, None
            leg = following
        elif not is_over and time == noon:
            last_noon = noon
            yield leg, time, True
        elif not is_over and time == until:
            is_over = True
            yield leg, time, False
        else:
            yield leg, time, None


def _first_noon(time: Instant, zone_ms: int) -> Instant:
    """Returns the first noon of that zone at or after a time."""
    return later(time, (_HALF_DAY_MS - zone_ms - time[1]) % DAY_MS)


def _nearest(places: "Sequence[Place]", reached: int, time: Instant) -> Place:
    """Returns the place nearest in time, given how many are no later. Of two as near, it is the earlier."""
    earlier, after = places[max(0, reached - 1)], places[min(reached, len(places) - 1)]
    return earlier if ms_between(earlier.time, time) <= ms_between(time, after.time) else after


def _compare(day: Day, before: Day) -> None:
    """Works out what was done between two noons."""
    day.ms = ms_between(before.time, day.time)
    day.logged = day.total_logged - before.total_logged
    day.steaming_ms = day.total_steaming_ms - before.total_steaming_ms
    if not (day.position and before.position and day.place and before.place):
        return
    day.made_good = course_and_distance(before.position, day.position)
    if day.ms and day.place is not before.place and day.place.kind in (KNOWN, FIXED):
        # What the DR missed was gathered over all the time between the two places, if that is longer than the day.
        gathered_ms = max(day.ms, ms_between(before.place.time, day.place.time))
        set_, missed = course_and_distance(sail(before.position, *day.run), day.position)
        allowed_set, allowed = day.allowed
        day.current = vector_sum((set_, missed * HOUR_MS // gathered_ms), (allowed_set, allowed * HOUR_MS // day.ms))
