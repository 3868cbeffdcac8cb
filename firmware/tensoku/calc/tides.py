"""Rules of thumb for the tide."""

from tensoku.calc import quantities as q
from tensoku.calc.common import DATE, LON, ZONE, day_start
from tensoku.calc.doubt import Doubts
from tensoku.calc.method import NOTE, Field, Method, Surroundings, Table
from tensoku.calc.quantities import Choice, Clock, Number
from tensoku.errors import Refusal
from tensoku.fixed.cordic import haversine
from tensoku.fixed.trig import atan2, components
from tensoku.fixed.units import DEGREE, HALF_TURN, ONE, Angle, Instant, degrees, divide, wrap
from tensoku.sky import almanac, bodies
from tensoku.sky.almanac import Sky
from tensoku.sky.events import Day
from tensoku.sky.instant import DAY_MS, HOUR_MS, MINUTE_MS, in_time, later, ms_between

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping

    _Waters = tuple[list[tuple[Instant]], Instant | None, str | None]  # see `_waters`

_LEVEL = Number(" m", 2, -20, 99)
_AGE_OF_THE_TIDE = degrees(20)  # how far springs lag new and full moon, as an angle of the Moon from the Sun
_TWELFTHS = (0, 1, 3, 6, 9, 11, 12, 12)  # of the range, risen or fallen after each hour
_MOST_PRIMING_MS = 2 * HOUR_MS
_NEAR_EQUATOR = 3 * DEGREE
_USUAL_SPAN_MS = 6 * HOUR_MS + 13 * MINUTE_MS
_INTERVAL = Field("interval", "Interval", Clock(25))
_TIMES = Table((Field("utc", "", q.EVENT),))


def _priming(apparent_time: Angle) -> Angle:
    """Returns how far the Sun delays high water, as an hour angle, given the Sun's LHA at the Moon's transit.

    The Sun's tide, two fifths of the Moon's, draws high water before or after its usual interval.
    """
    cosine, sine = components(2 * ONE // 5, wrap(apparent_time - _AGE_OF_THE_TIDE << 1))
    return -atan2(sine, ONE + cosine) >> 1


def _waters(
    around: Surroundings, date: int, lon: Angle, zone_ms: int, interval_ms: int, full_and_change: bool = False
) -> "_Waters":
    """Returns the day's high or low waters as rows, the greater of them, and a note.

    Each comes `interval_ms` after a transit of the Moon. With `full_and_change`, that is the interval at full and new
    moon, and priming is allowed for. Otherwise it is a mean interval, which gives the greater tide from the upper
    transit when the Moon is north, and from the lower when south.
    """
    start, found = day_start(date, zone_ms), []
    almanac.check_range((date, 0))
    first = later(start, -interval_ms - _MOST_PRIMING_MS)
    for days in (0, 1):
        day = Day(bodies.MOON, (0, lon), later(first, days * DAY_MS), around.scales)
        for transit, lower in [(time, below) for below in (False, True) for time in day.transits(below)]:
            if almanac.covers(transit):
                sky = Sky(transit, around.scales)
                shift = _priming(sky.place(bodies.SUN).gha + lon) - _priming(0) if full_and_change else 0
                time, dec = later(transit, interval_ms + in_time(shift)), sky.place(bodies.MOON).dec
                if 0 <= ms_between(start, time) < DAY_MS:
                    found.append((time, -dec if lower else dec))
    greater = [time for time, dec in found if dec > _NEAR_EQUATOR and not full_and_change]
    alike = not full_and_change and any(abs(dec) <= _NEAR_EQUATOR for _, dec in found)
    note = "The Moon is near the equator, so the day's tides are alike" if alike else None
    return [(time,) for time, _ in sorted(found)], greater[0] if greater and not alike else None, note


def _waters_again(answer: "_Waters", _around: Surroundings, *arguments: int) -> tuple[list[tuple[Instant]]]:
    """Stands in for `_high_water` or `_low_water` while `late_ms` is nudged: the same tides, that much later."""
    (rows, _, _), late_ms = answer, arguments[-1]
    return ([(later(time, late_ms),) for (time,) in rows],)


def _by_interval(name: str) -> Doubts:
    """Returns the Doubts of tides found by an interval, which through the month come up to an hour off it."""
    return Doubts({}, {name: HOUR_MS // 2}, "Prefer a tide table", unasked=(HOUR_MS,), quick=_waters_again)


def _high_water(
    around: Surroundings, date: int, lon: Angle, zone_ms: int, interval_ms: int, full_and_change: bool, late_ms: int
) -> "_Waters":
    """Returns the results of `_waters`. `late_ms` adds to the interval, and is zero unless nudged."""
    return _waters(around, date, lon, zone_ms, interval_ms + late_ms, full_and_change)


def _low_water(around: Surroundings, date: int, lon: Angle, zone_ms: int, interval_ms: int, late_ms: int) -> "_Waters":
    """Returns the results of `_waters` for a mean interval. `late_ms` is as in `_high_water`."""
    return _waters(around, date, lon, zone_ms, interval_ms + late_ms)


def _curve_doubt(time: int, given: "Mapping[str, int]") -> int:
    """Returns how far ahead of the cosine curve a tide may be, or behind it.

    A tide that does not take about six hours is distorted, and has more doubt.
    """
    span_ms = (given["time2"] - given["time1"]) % DAY_MS
    return 20 * MINUTE_MS + abs(span_ms - _USUAL_SPAN_MS) // 2


def _height(time1: int, height1: int, time2: int, height2: int, time: int) -> tuple[int, int | None]:
    """Returns the tide's height by a cosine curve, and by the rule of twelfths if it takes five to seven hours."""
    span, gone = (time2 - time1) % DAY_MS, (time - time1) % DAY_MS
    if not 0 < span <= 14 * HOUR_MS or gone > span:
        raise Refusal("The time must lie between the two tides, and they within 14 hours")
    rise, hour = height2 - height1, min(6, gone // HOUR_MS)
    by_curve = height1 + divide(rise * haversine(HALF_TURN * gone // span), ONE)
    twelfths = _TWELFTHS[hour] * HOUR_MS + (_TWELFTHS[hour + 1] - _TWELFTHS[hour]) * (gone % HOUR_MS)
    by_rule = height1 + divide(rise * twelfths, 12 * HOUR_MS) if 5 * HOUR_MS <= span <= 7 * HOUR_MS else None
    return by_curve, by_rule


METHODS = (
    Method(
        "high-water",
        "High water",
        _high_water,
        (
            DATE,
            LON,
            ZONE,
            _INTERVAL,
            Field("kind", "Interval is", Choice(("establishment", "mean"), (True, False)), default=True),
        ),
        (
            Field("high_waters", "High water", _TIMES),
            Field("higher_high_water", "The higher", q.EVENT, optional=True),
            NOTE,
        ),
        aware=True,
        doubts=_by_interval("high_waters"),
    ),
    Method(
        "low-water",
        "Low water",
        _low_water,
        (DATE, LON, ZONE, _INTERVAL),
        (Field("low_waters", "Low water", _TIMES), Field("lower_low_water", "The lower", q.EVENT, optional=True), NOTE),
        aware=True,
        doubts=_by_interval("low_waters"),
    ),
    Method(
        "tide-height",
        "Height of tide",
        _height,
        (
            Field("time1", "Last HW or LW", q.TIME_OF_DAY),
            Field("height1", "Its height", _LEVEL),
            Field("time2", "Next HW or LW", q.TIME_OF_DAY),
            Field("height2", "Its height", _LEVEL),
            Field(
                "time", "Wanted at", q.TIME_OF_DAY, lambda around: around.now and later(around.now, around.zone_ms)[1]
            ),
        ),
        (Field("height_m", "Height", _LEVEL), Field("twelfths_m", "By twelfths", _LEVEL, optional=True)),
        doubts=Doubts(
            {"time": _curve_doubt, "height1": 200, "height2": 200}, {"height_m": 600}, "Prefer the port's own curve"
        ),
    ),
)
