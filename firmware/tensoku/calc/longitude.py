"""Longitude from figures already worked."""

from tensoku.calc import quantities as q
from tensoku.calc.common import (
    BODY,
    COURSE,
    DEC,
    DISTANCE,
    GHA,
    HO,
    LAT,
    LAT_DEG,
    LON,
    LON_DEG,
    NOTE,
    SIDE,
    SIGHT_LAT,
    SPEED,
    TIME,
    UTC,
    ZN_DEG,
)
from tensoku.calc.method import Field, Method, Surroundings
from tensoku.calc.quantities import AS_MINUTES, Number
from tensoku.errors import Refusal
from tensoku.fixed.sphere import altitude_azimuth, travel
from tensoku.fixed.trig import components, polar
from tensoku.fixed.units import (
    DEGREE,
    HALF_TURN,
    MINUTE,
    ONE,
    QUARTER_TURN,
    Angle,
    Distance,
    Instant,
    Speed,
    signed,
    wrap,
)
from tensoku.nav import triangle
from tensoku.nav.rhumb import sail
from tensoku.sky.almanac import Sky
from tensoku.sky.bodies import Body
from tensoku.sky.instant import HOUR_MS, later, ms_between

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_FACTOR = Field("lon_factor", "Lon per lat", Number("", 3, -999, 999))
_RUN = (COURSE, DISTANCE.but("distance", "Run"))


def _time_sight(ho: Angle, dec: Angle, gha: Angle, lat: Angle, east: bool) -> "tuple[Any, ...]":
    lha = triangle.hour_angle(ho, dec, lat, east)
    zn = altitude_azimuth(lat, dec, lha)[1]
    near = abs(signed(zn << 1)) < 60 * DEGREE
    note = "The body is near the meridian: this is no better than the latitude" if near else None
    return signed(lha - gha), lha, zn, triangle.longitude_factor(zn, lat), note


def _sumner(ho: Angle, dec: Angle, gha: Angle, lat: Angle, east: bool, spread: Angle) -> tuple[Angle, ...]:
    lon, _, zn = _time_sight(ho, dec, gha, lat, east)[:3]
    south, north = [_time_sight(ho, dec, gha, each, east)[0] for each in (lat - spread, lat + spread)]
    return lon, zn, (zn + QUARTER_TURN) % HALF_TURN, lat - spread, south, lat + spread, north


def _johnson_single(
    ho: Angle, dec: Angle, gha: Angle, lat: Angle, east: bool, course: Angle, run: Distance, noon_lat: Angle
) -> "tuple[Any, ...]":
    first_lon, _, _, factor, note = _time_sight(ho, dec, gha, lat, east)
    true_lat = noon_lat - components(run, course)[0]
    lon = sail((true_lat, _time_sight(ho, dec, gha, true_lat, east)[0]), course, run)[1]
    return noon_lat, lon, first_lon, factor, note


def _johnson_double(
    ho1: Angle,
    dec1: Angle,
    gha1: Angle,
    lat: Angle,
    lon: Angle,
    course: Angle,
    run: Distance,
    ho2: Angle,
    dec2: Angle,
    gha2: Angle,
) -> "tuple[Any, ...]":
    first = lat, lon
    for _ in range(20):
        second = sail(first, course, run)
        hc1, zn1 = altitude_azimuth(first[0], dec1, gha1 + first[1])
        hc2, zn2 = altitude_azimuth(second[0], dec2, gha2 + second[1])
        miss1, miss2 = ho1 - hc1, ho2 - hc2
        along, across = components(ONE, zn2 - zn1)
        if abs(across) < ONE // 57:
            raise Refusal("The two lines are parallel, or their circles do not meet")
        length, turn = polar(miss1, (miss2 * ONE - miss1 * along) // across)
        first = travel(first, zn1 + turn, min(length, 10 * DEGREE))
        if length < MINUTE // 200:
            factors = triangle.longitude_factor(zn1, first[0]), triangle.longitude_factor(zn2, second[0])
            return (
                sail(first, course, run) + factors + ("The lines cut at under 30°" if abs(across) < ONE // 2 else None,)
            )
    raise Refusal("The two circles do not meet")


def _equal_altitudes(
    around: Surroundings, body: Body, time1: Instant, time2: Instant, lat: Angle, course: Angle, speed: Speed
) -> "tuple[Any, ...]":
    """The latitude given and the longitude found are for the time halfway between."""
    ms = ms_between(time1, time2)
    if not 0 < ms < 20 * HOUR_MS:
        raise Refusal("The second time must come after the first, and within 20 hours")
    places = [Sky(time, around.scales).place(body) for time in (time1, time2)]
    lon = signed(-places[0].gha - (wrap(places[1].gha - places[0].gha) >> 1))
    half_run = speed * ms // (2 * HOUR_MS)
    for _ in range(12):
        ends = sail((lat, lon), course + HALF_TURN, half_run), sail((lat, lon), course, half_run)
        (first, zn1), (last, zn2) = [
            altitude_azimuth(end[0], place.dec, place.gha + end[1]) for end, place in zip(ends, places)
        ]
        level = components(ONE, lat)[0]
        slope = components(level, zn1)[1] - components(level, zn2)[1]
        if slope < ONE >> 9:
            break
        step = (last - first) * ONE // slope
        lon = signed(lon + step)
        if abs(step) < MINUTE // 50:
            return (
                lon,
                later(time1, ms // 2),
                "The bearings differ little, so this is rough" if slope < ONE // 6 else None,
            )
    raise Refusal("The altitude changes too little between those times to give a longitude")


METHODS = (
    Method(
        "time-sight",
        "Time sight",
        _time_sight,
        (HO, DEC, GHA, SIGHT_LAT, SIDE),
        (LON_DEG, Field("lha_deg", "LHA", q.HOUR_ANGLE), ZN_DEG, _FACTOR, NOTE),
    ),
    Method(
        "sumner",
        "Sumner line",
        _sumner,
        (
            HO,
            DEC,
            GHA,
            SIGHT_LAT,
            SIDE,
            Field("spread", "Either side", Number("'", 0, 1, 120, AS_MINUTES), 10 * MINUTE),
        ),
        (
            LON_DEG,
            ZN_DEG,
            Field("line_deg", "Line runs", q.DIRECTION),
            LAT_DEG.but("lat1_deg", "From"),
            LON_DEG.but("lon1_deg", " "),
            LAT_DEG.but("lat2_deg", "To"),
            LON_DEG.but("lon2_deg", " "),
        ),
    ),
    Method(
        "johnson-single",
        "Johnson, single",
        _johnson_single,
        (HO, DEC, GHA, SIGHT_LAT, SIDE) + _RUN + (Field("noon_lat", "Noon lat", q.LATITUDE),),
        (LAT_DEG, LON_DEG, LON_DEG.but("first_lon_deg", "First lon"), _FACTOR, NOTE),
    ),
    Method(
        "johnson-double",
        "Johnson, double",
        _johnson_double,
        (
            Field("ho1", "Ho 1", q.ALTITUDE),
            Field("dec1", "Dec 1", q.DECLINATION),
            Field("gha1", "GHA 1", q.HOUR_ANGLE),
            LAT.but("lat", "DR lat 1"),
            LON.but("lon", "DR lon 1"),
        )
        + _RUN
        + (HO.but("ho2", "Ho 2"), DEC.but("dec2", "Dec 2"), GHA.but("gha2", "GHA 2")),
        (LAT_DEG, LON_DEG, _FACTOR.but("lon_factor1", "Factor 1"), _FACTOR.but("lon_factor2", "Factor 2"), NOTE),
    ),
    Method(
        "equal-altitudes",
        "Equal altitudes",
        _equal_altitudes,
        (
            BODY,
            TIME.but("time1", "First"),
            TIME.but("time2", "Second"),
            LAT,
            Field("course", "Course", q.DIRECTION, lambda around: around.course or 0),
            Field("speed", "Speed", SPEED.quantity, lambda around: around.speed or 0),
        ),
        (LON_DEG, UTC.but("utc", "At"), NOTE),
        True,
    ),
)
