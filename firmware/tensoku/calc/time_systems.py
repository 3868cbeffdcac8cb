"""Conversions between the kinds of time, and between time and arc."""

from tensoku.calc import quantities as q
from tensoku.calc.common import CLOCK_ERROR, DISTANCE_NM, LON, TIME, UTC, ZONE, exactly
from tensoku.calc.method import LON_DEG, Field, Method, Surroundings
from tensoku.calc.quantities import Choice, Clock
from tensoku.errors import Refusal
from tensoku.fixed.units import Angle, Distance, Instant
from tensoku.sky import bodies
from tensoku.sky.almanac import Sky
from tensoku.sky.instant import DAY_MS, in_arc, in_time, later, ms_between
from tensoku.sky.orientation import equation_of_time_ms

_KINDS = ("utc", "zone", "mean", "apparent", "astronomical")


def _arc_time(arc: Angle | None, ms: int | None, miles: Distance | None) -> tuple[Angle, int, Distance]:
    """Returns one amount as arc, as time and as miles on the equator, given any one of them."""
    exactly(1, (arc, ms, miles), "the arc, the time and the miles")
    arc = arc or miles or in_arc(ms or 0)
    return arc, in_time(arc) if ms is None else ms, arc


def _local(
    around: Surroundings, time: Instant, kind: str, lon: Angle, zone_ms: int
) -> tuple[Instant, Instant, Instant, Instant, Instant, int, int]:
    """Returns a time in each of `_KINDS`, then the local sidereal time and the equation of time.

    Astronomical time is Greenwich mean time counted from noon, as almanacs had it before 1925.
    """
    mean_ms = in_time(lon) + around.scales.dut1_ms
    equation_ms = 0
    for _ in range(3):  # from apparent time, the UTC and the equation of time each need the other
        ahead = (0, zone_ms, mean_ms, mean_ms + equation_ms, -DAY_MS // 2)
        utc = later(time, -ahead[_KINDS.index(kind)])
        sky = Sky(utc, around.scales)
        equation_ms = equation_of_time_ms(later(utc, around.scales.dut1_ms), sky.place(bodies.SUN).gha)
    zone, mean, apparent, astronomical = [later(utc, ms) for ms in ahead[1:]]
    return utc, zone, mean, apparent, astronomical, in_time(sky.gha_aries + lon) % DAY_MS, equation_ms


def _longitude(mean: Instant, utc: Instant) -> tuple[Angle]:
    """Returns the longitude that has that local mean time at that UTC."""
    ms = ms_between(utc, mean)
    if abs(ms) > DAY_MS // 2:
        raise Refusal("No place's mean time is over 12 hours from Greenwich: check the dates")
    return (in_arc(ms),)


def _compare(clock: Instant, true: Instant) -> tuple[int]:
    """Returns how fast the clock is."""
    return (ms_between(true, clock),)


METHODS = (
    Method(
        "clock-error",
        "Clock by a signal",
        _compare,
        (TIME.but("clock", "Clock"), TIME.but("true", "Signal")),
        (Field("clock_fast_s", "Clock is", CLOCK_ERROR),),
    ),
    Method(
        "arc-time",
        "Arc and time",
        _arc_time,
        (
            Field("arc", "Arc", q.HOUR_ANGLE, optional=True),
            Field("time", "Time", q.TIME_OF_DAY, optional=True),
            Field("miles", "Miles", q.DISTANCE, optional=True),
        ),
        (
            Field("arc_deg", "Arc", q.HOUR_ANGLE),
            Field("time_s", "Time", Clock(25)),
            DISTANCE_NM.but("distance_nm", "Miles"),
        ),
        large="arc_deg time_s",
        echoes="arc_deg time_s",
    ),
    Method(
        "local-time",
        "Kinds of time",
        _local,
        (TIME.but("time", "Given"), Field("kind", "Given as", Choice(_KINDS), default="utc"), LON, ZONE),
        (
            UTC,
            UTC.but("zone_time", "Zone"),
            UTC.but("mean_time", "Local mean"),
            UTC.but("apparent_time", "Local apparent"),
            UTC.but("astronomical_time", "Old astronomical"),
            Field("sidereal_s", "Sidereal", q.TIME_OF_DAY),
            Field("equation_s", "Equation", Clock(1, signed=True)),
        ),
        aware=True,
        large="utc zone_time",
    ),
    Method("longitude-by-time", "Longitude by time", _longitude, (TIME.but("mean", "Local mean"), TIME), (LON_DEG,)),
)
