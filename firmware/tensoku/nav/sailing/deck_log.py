"""The deck log: entries as they were observed, and the one function that works the ship's legs out of them.

The instrument and the host's commands all keep their DR with it. docs/deck-log.md has the rules in a navigator's words.
"""

from tensoku.fixed.units import Angle, Instant, Speed, divide, minutes, to_minutes, wrap
from tensoku.nav.sailing.reckoning import Drift, vector_sum
from tensoku.nav.sailing.track import KEYED, LEFT, LEFT_LONG, NEVER_GIVEN, SPEED_HOLDS_MS
from tensoku.sky.instant import HOUR_MS, MINUTE_MS, ms_between

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Iterator

    Entries = Callable[[], Iterator["Entry"]]  # each call goes through all of them again, in time order

# The north that a course is measured from. The numbers are stored.
TRUE, MAGNETIC, COMPASS = range(3)
KIND_LETTERS = "TMC"
UNIT_FACTOR = 10000  # the factor of a log that reads true
SHARE_BITS = 16  # of the share of her run that a ship made good

_LEAST_FOR_A_SPEED_MS = 10 * MINUTE_MS  # over less, a log read to a tenth of a mile is more than half a knot out
_BY_SPEED, _BY_TIME_UNDER_WAY, _BY_TIME = range(3)  # how the miles between two readings are shared among the legs


class Entry:
    """One line of the deck log. A course or a speed that it does not give goes on as it was."""

    course: Angle | None = None  # as it was steered, from the north of its `kind`
    kind = TRUE
    since = False  # whether the course has been steered since the last one was given, and not only from now
    speed: Speed | None = None  # through the water. 0 is hove to
    log: int | None = None  # the log's reading, in thousandths of a mile
    streamed = False  # whether the log was started afresh, so that no run ends at this reading

    # What was in force at its time
    variation: Angle = 0
    deviation: Angle = 0
    drift = Drift()  # leeway and current
    zone_ms = 0
    factor = UNIT_FACTOR  # by which the run that ends at its reading is multiplied

    # What only the ship's gear gives
    known: int | None = None  # how the leg from here is known, if that is not simply by the entry being keyed
    known_before = KEYED  # how `made_good` is known
    measured = False  # whether the distance up to here was measured, and so is not to be taken from log readings
    # Through the water since the last course: the direction, and the speed if `measured` or else the share of the run
    made_good: tuple[Angle, int] | None = None
    by_hand = False  # whether its course only repeats the last one keyed
    ground: tuple[Angle, Speed] | None = None  # the course and speed over the ground, as older log books hold them

    def __init__(self, time: Instant) -> None:
        self.time = time

    def heading(self) -> Angle:
        """Returns its course as a true heading."""
        return wrap((self.course or 0) + self.variation * (self.kind != TRUE) + self.deviation * (self.kind == COMPASS))


class Leg:
    """What the deck log shows the ship to have done from one entry until the next."""

    def __init__(self, entry: Entry, steered: Entry | None, log: int) -> None:
        self.entry = entry
        self.time = entry.time
        self.steered = steered  # the entry that gave its course
        self.log = log  # the reading at its start: the entry's own, or else the one reckoned
        self.heading: Angle = steered.heading() if steered else 0
        self.speed: Speed = 0  # through the water
        self.by_log = False  # whether that speed comes from log readings
        self.ground: tuple[Angle, Speed] = (0, 0)  # the course and speed over the ground
        self.known = NEVER_GIVEN
        self.left = 0  # LEFT or LEFT_LONG, if nothing has checked the speed since it was given

    def log_at(self, time: Instant) -> int:
        """Returns what the log should read at a time on this leg."""
        run = to_minutes(self.speed * ms_between(self.time, time) // HOUR_MS, 1000)
        return max(0, self.log + divide(run * UNIT_FACTOR, self.entry.factor))


def next_leg(found: "Iterator[Leg]") -> Leg | None:
    """Returns the next of those legs, or None. MicroPython 1.24's `next` takes no default."""
    for leg in found:
        return leg
    return None


def legs(entries: "Entries") -> "Iterator[Leg]":
    """Yields the leg that each entry starts.

    Two log readings give the run between them. Elsewhere the ship goes on at the latest speed, whether that was keyed
    or shown by the log. It holds only a few entries at a time, so they can be read from flash as they are needed.
    """
    ahead, index = enumerate(entries()), -1
    leg: Leg | None = None
    steered: Entry | None = None
    speed: Speed | None = None
    known: int | None = None
    sharing: tuple[int, int, int] | None = None
    given_at = read_at = (0, 0)
    by_log = False
    for entry, between, closing in _with_next_course(entries()):
        index += 1
        if entry.course is not None:
            steered = entry
        if entry.course is not None or entry.speed is not None or entry.known is not None:
            known = entry.known
        if entry.log is not None and sharing and leg:
            given_at = entry.time
            if speed is None or ms_between(read_at, entry.time) >= _LEAST_FOR_A_SPEED_MS:
                speed, by_log = leg.speed, True
        if entry.speed is not None:
            speed, given_at, by_log = entry.speed, entry.time, False
        if entry.log is not None:
            onward: Iterable[tuple[int, Entry]] = ahead
            if closing is None or closing.log is not None:  # as is usual, and then nothing need be read a second time
                onward = enumerate(between + [closing] if closing else between, index + 1)
            read_at, sharing = entry.time, None if entry.measured else _sharing(onward, index, entry, speed)

        log = entry.log if entry.log is not None else leg.log_at(entry.time) if leg else 0
        leg = Leg(entry, closing if closing and closing.since else steered, log)
        leg.speed, leg.by_log = _shared(sharing, speed) if sharing else speed or 0, bool(sharing) or by_log
        if known is not None:
            leg.known = known
        elif (sharing or speed is not None) and (leg.steered or not leg.speed):
            leg.known = KEYED
            if not sharing:
                leg.left = LEFT if ms_between(given_at, entry.time) < SPEED_HOLDS_MS else LEFT_LONG
        if not leg.steered:
            leg.speed = 0
        _lay_off(leg, closing)
        yield leg


def _lay_off(leg: Leg, closing: Entry | None) -> None:
    """Works out a leg's motion over the ground. What the ship's gear measured of it counts before what was expected."""
    entry = leg.entry
    if closing is None or closing.made_good is None:
        is_as_held = entry.ground is not None and leg.steered is entry
        leg.ground = entry.ground if is_as_held and entry.ground else entry.drift.over_ground(leg.heading, leg.speed)
        return
    course, speed = closing.made_good
    if not closing.measured:
        speed = abs(leg.speed) * speed >> SHARE_BITS
    elif closing.log is not None and closing.log >= leg.log and closing.time > leg.time:
        leg.speed = divide(minutes(closing.log - leg.log, 1000) * HOUR_MS, ms_between(leg.time, closing.time))
    drift = entry.drift
    leg.ground = vector_sum((course, speed), (drift.set, drift.drift)) if drift.drift else (course, speed)
    leg.known = closing.known_before
    leg.left *= not closing.measured


def _with_next_course(entries: "Iterator[Entry]") -> "Iterator[tuple[Entry, list[Entry], Entry | None]]":
    """Yields each entry, those that follow with no course, and the next course, which may tell what was steered."""
    waiting: list[Entry] = []
    for entry in entries:
        if entry.course is not None:
            while waiting:
                yield waiting.pop(0), waiting, entry
        waiting.append(entry)
    while waiting:
        yield waiting.pop(0), waiting, None


def _sharing(
    ahead: "Iterable[tuple[int, Entry]]", index: int, start: Entry, speed: Speed | None
) -> tuple[int, int, int] | None:
    """Reads on from one log reading to the next. Returns the miles, how to share them, and the sum of the shares.

    Legs share by their speeds where those are known, and otherwise by time. It is None if no run is to be had.
    """
    by_speed = under_way_ms = 0
    time, all_known = start.time, True
    for at, entry in ahead:
        if at <= index:
            continue
        ms, time = ms_between(time, entry.time), entry.time
        if at > index + 1 or entry.log is None:  # a single leg has all the miles, and this product is slow
            by_speed += (speed or 0) * ms
        under_way_ms += ms * (speed != 0)
        all_known = all_known and (speed is not None or not ms)
        if entry.measured:
            return None
        if entry.log is not None:
            ms, logged = ms_between(start.time, time), entry.log - (start.log or 0)
            if entry.streamed or logged < 0 or ms <= 0:
                return None
            miles = minutes(logged * entry.factor, 1000 * UNIT_FACTOR)
            if all_known and by_speed > 0:
                return miles, _BY_SPEED, by_speed
            return (miles, _BY_TIME_UNDER_WAY, under_way_ms) if under_way_ms else (miles, _BY_TIME, ms)
        speed = speed if entry.speed is None else entry.speed
    return None


def _shared(sharing: tuple[int, int, int], speed: Speed | None) -> Speed:
    """Returns the speed that gives a leg its share of the miles between two readings."""
    miles, how, total = sharing
    share = speed or 0 if how == _BY_SPEED else int(how == _BY_TIME or speed != 0)
    return divide(miles * (HOUR_MS * share), total)
