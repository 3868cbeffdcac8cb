"""Longitude by the older methods: the time sight, Sumner's line, Johnson's methods and equal altitudes."""

from tensoku.calc import quantities as q
from tensoku.calc.common import (
    BODY,
    COURSE,
    DEC,
    DISTANCE,
    GHA,
    HO,
    LAT,
    LON,
    SIDE,
    SIGHT_LAT,
    SPEED,
    TIME,
    UTC,
    ZN_DEG,
    is_rival,
    joined,
)
from tensoku.calc.doubt import DR, UNEQUAL, Doubts, altitude, percent
from tensoku.calc.method import LAT_DEG, LON_DEG, NOTE, Field, Method, Surroundings
from tensoku.calc.quantities import AS_MINUTES, Number
from tensoku.errors import Refusal
from tensoku.fixed.notation import position_text
from tensoku.fixed.sphere import altitude_azimuth, arc_between, travel
from tensoku.fixed.trig import components, cos, over, polar
from tensoku.fixed.units import (
    DEGREE,
    HALF_TURN,
    MILE,
    MINUTE,
    ONE,
    QUARTER_TURN,
    Angle,
    Distance,
    Instant,
    Position,
    Speed,
    signed,
)
from tensoku.nav.methods import equal_altitudes, triangle
from tensoku.nav.sailing.rhumb import sail
from tensoku.sky import bodies
from tensoku.sky.almanac import Sky
from tensoku.sky.bodies import Body
from tensoku.sky.instant import HOUR_MS, later

_FACTOR = Field("lon_factor", "Lon per lat", Number("", 3, -999, 999))
_RUN = (COURSE, DISTANCE.but("distance", "Run"))
_SERVES = 17 * MILE  # what a time sight 30° from the meridian is good to
_STEERING = 3 * DEGREE  # the doubt of a course
_LOGGING = percent(6)  # the doubt of a distance or speed by the log
_OFF_THE_MERIDIAN = "Take the body farther from the meridian"
_SELDOM_TAKEN = 5 * DEGREE  # sights are seldom taken below this altitude
_HALF_LINE = 30 * MILE


def _time_sight(ho: Angle, dec: Angle, gha: Angle, lat: Angle, east: bool) -> tuple[Angle, Angle, Angle, int | None]:
    """Returns the longitude at which the body has that altitude in that latitude, the LHA, the Zn and the factor.

    The factor is how far the longitude moves for a change of latitude: see `triangle.longitude_factor`.
    """
    lha = triangle.hour_angle(ho, dec, lat, east)
    zn = altitude_azimuth(lat, dec, lha)[1]
    return signed(lha - gha), lha, zn, triangle.longitude_factor(zn, lat)


def _reached(ho: Angle, dec: Angle, lat: Angle) -> Angle:
    """Returns the latitude nearest to `lat` that the circle of position passes through."""
    radius = QUARTER_TURN - ho
    return max(
        abs(dec - radius + QUARTER_TURN) - QUARTER_TURN, min(QUARTER_TURN - abs(dec + radius - QUARTER_TURN), lat)
    )


def _sumner(
    ho: Angle, dec: Angle, gha: Angle, lat: Angle, east: bool, spread: Angle
) -> tuple[Angle, Angle, Angle, Angle, Angle, Angle, Angle, str | None]:
    """Returns the longitude, the Zn, the line's direction, the latitude and longitude of its two ends, and a note.

    The ends are on the parallels `spread` either side of the DR. Near the meridian the circle runs along the parallels
    and may not reach them, so the ends are then measured off along it.
    """
    reached = _reached(ho, dec, lat)
    at = reached if abs(reached - lat) <= DEGREE else lat
    lon, _, zn, _ = _time_sight(ho, dec, gha, at, east)
    parallels, note = (lat - spread, lat + spread), None
    if all(_reached(ho, dec, each) == each for each in parallels):
        ends = [(each, _time_sight(ho, dec, gha, each, east)[0]) for each in parallels]
    else:
        centre = dec, signed(-gha)
        outward, turn = arc_between(centre, (at, lon))[1], over(_HALF_LINE, max(ONE >> 6, cos(ho)))
        ends = sorted([travel(centre, signed(outward + side * turn), QUARTER_TURN - ho) for side in (1, -1)])
        note = "The line runs too near east and west to cut both latitudes, so its ends are 30 nm along it"
        if at != lat:
            note = f"The line comes no nearer the DR's latitude than {q.LATITUDE.text(at)}: Lon is where it does"
    start, end = ends
    length, course = arc_between(start, end)
    middle_lat, middle_lon = travel(start, course, length >> 1)
    sag = abs(altitude_azimuth(middle_lat, dec, gha + middle_lon)[0] - ho)
    if sag > MILE:
        note = joined(note, f"A straight line between those ends is {q.DISTANCE.text(sag)} off the circle")
    return (lon, zn, (zn + QUARTER_TURN) % HALF_TURN) + start + end + (note,)


def _johnson_single(
    ho: Angle, dec: Angle, gha: Angle, lat: Angle, east: bool, course: Angle, run: Distance, noon_lat: Angle
) -> tuple[Angle, Angle, Angle | None, int | None]:
    """Returns the noon position from a time sight, the run to noon and the noon latitude.

    Then come the longitude that the sight gives in the DR's latitude, if its circle reaches that, and the factor.
    """
    true_lat = noon_lat - components(run, course)[0]
    true_lon, _, _, factor = _time_sight(ho, dec, gha, true_lat, east)
    first_lon = None
    if _reached(ho, dec, lat) == lat:
        first_lon, _, _, factor = _time_sight(ho, dec, gha, lat, east)
    return noon_lat, sail((true_lat, true_lon), course, run)[1], first_lon, factor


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
) -> tuple[Angle, Angle, int | None, int | None, str | None]:
    """Returns the position at the second of two sights with a run between, each sight's factor, and a note."""

    def settled(first: Position) -> tuple[Angle, Angle, int | None, int | None] | None:
        """Refines a guess at the first position until both altitudes fit, and returns the second and the factors.

        Returns None if the lines cut at under a degree, or the search does not settle.
        """
        for _ in range(20):
            second = sail(first, course, run)
            hc1, zn1 = altitude_azimuth(first[0], dec1, gha1 + first[1])
            hc2, zn2 = altitude_azimuth(second[0], dec2, gha2 + second[1])
            miss1, miss2 = ho1 - hc1, ho2 - hc2
            along, across = components(ONE, zn2 - zn1)
            if abs(across) < ONE // 57:
                return None
            length, turn = polar(miss1, (miss2 * ONE - miss1 * along) // across)
            first = travel(first, zn1 + turn, min(length, 10 * DEGREE))
            if length < MINUTE // 200:
                factors = triangle.longitude_factor(zn1, first[0]), triangle.longitude_factor(zn2, second[0])
                return sail(first, course, run) + factors
        return None

    # Near the DR, the run only makes the second circle larger or smaller.
    dr, second = sail((lat, lon), course, run), (dec2, signed(-gha2))
    gained = arc_between((lat, lon), second)[0] - arc_between(dr, second)[0]
    starts = triangle.crossings((dec1, signed(-gha1)), QUARTER_TURN - ho1, second, QUARTER_TURN - ho2 + gained)
    fits = [settled(start) for start in starts]
    ranked = sorted([(arc_between(dr, fit[:2])[0], fit[:2], fit) for fit in fits if fit], key=lambda each: each[0])
    if not ranked:
        raise Refusal("The two lines are parallel, or their circles do not meet")
    (near, position, fit), (far, other, _) = ranked[0], ranked[-1]
    rival = is_rival(far, near) and arc_between(position, other)[0] > MILE
    return fit + (f"The circles also cross at {position_text(other)}" if rival else None,)


def _in_daylight(around: Surroundings, times: "tuple[Instant, ...]", position: Position) -> bool:
    """Returns whether the Sun is above the horizon there at any of those times."""
    suns = [Sky(time, around.scales).place(bodies.SUN) for time in times]
    return max([equal_altitudes.altitude(sun, position, 0) for sun in suns]) > 0


def _equal_altitudes(
    around: Surroundings,
    body: Body,
    time1: Instant,
    time2: Instant,
    lat: Angle,
    course: Angle,
    speed: Speed,
    near: Angle | None,
    gain: Angle,
) -> tuple[Angle, Instant, Angle | None, str | None]:
    """Returns the longitude at which a body is equally high at two times, its time, any other that fits, and a note.

    The latitude given and the longitude found are for the time halfway between. `gain` is how much higher the second
    altitude is than the first: zero unless nudged.
    """
    ms = equal_altitudes.interval_ms(time1, time2)
    places = [Sky(time, around.scales).place(body) for time in (time1, time2)]
    ends = [sail((lat, 0), course + back, speed * ms // (2 * HOUR_MS)) for back in (HALF_TURN, 0)]
    lons = equal_altitudes.shifts(places, ends, gain)
    heights = {lon: equal_altitudes.altitude(places[0], ends[0], lon) for lon in lons}
    found = [lon for lon in lons if heights[lon] > equal_altitudes.LOWEST]
    if not found:
        raise Refusal("Wherever those altitudes are equal, the body is below the horizon")
    if near is not None:
        found.sort(key=lambda lon: abs(signed(lon - near)))
        if not is_rival(abs(signed(found[-1] - near)), abs(signed(found[0] - near))):
            found = found[:1]
    elif min(heights.values()) < _SELDOM_TAKEN:
        found.sort(key=lambda lon: -heights[lon])
    elif bodies.is_star(body):
        upper, lower = [_in_daylight(around, (time1, time2), (lat, lon)) for lon in found]
        found = found[::-1] if upper and not lower else found
    other = note = None
    if len(found) > 1:
        other = found[1]
        transit = "upper" if other == lons[0] else "lower"
        note = f"About the {transit} transit, another longitude fits: {q.LONGITUDE.text(other)}"
    elif near is not None and abs(signed(found[0] - near)) > QUARTER_TURN:
        note = "Near the DR the body would be below the horizon: are the times 12 hours out?"
    return found[0], later(time1, ms // 2), other, note


METHODS = (
    Method(
        "time-sight",
        "Time sight",
        _time_sight,
        (HO, DEC, GHA, SIGHT_LAT, SIDE),
        (LON_DEG, Field("lha_deg", "LHA", q.HOUR_ANGLE), ZN_DEG, _FACTOR),
        doubts=Doubts({"ho": altitude, "lat": DR}, {"lon_deg": _SERVES}, _OFF_THE_MERIDIAN),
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
            NOTE,
        ),
        doubts=Doubts({"ho": altitude}, {"lon_deg": _SERVES}, "That is along the line, which is itself sound"),
        large="lon_deg line_deg",
    ),
    Method(
        "johnson-single",
        "Johnson, single",
        _johnson_single,
        (HO, DEC, GHA, SIGHT_LAT, SIDE) + _RUN + (Field("noon_lat", "Noon lat", q.LATITUDE),),
        (LAT_DEG, LON_DEG, LON_DEG.but("first_lon_deg", "First lon"), _FACTOR),
        doubts=Doubts(
            {"ho": altitude, "course": _STEERING, "distance": _LOGGING, "noon_lat": 3 * MILE},
            {"lon_deg": _SERVES // 2},
            _OFF_THE_MERIDIAN,
        ),
        large="lat_deg lon_deg",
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
        doubts=Doubts(
            {"ho1": altitude, "ho2": altitude, "course": _STEERING, "distance": _LOGGING},
            {"lat_deg": DR, "lon_deg": DR},
            "The lines cut too finely for that run",
        ),
        large="lat_deg lon_deg",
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
            Field("lon", "DR lon", q.LONGITUDE, LON.default, optional=True),
        ),
        (LON_DEG, UTC.but("utc", "At"), LON_DEG.but("other_lon_deg", "Or lon", optional=True), NOTE),
        aware=True,
        doubts=Doubts(
            {"lat": DR, "course": _STEERING, "speed": _LOGGING}, {"lon_deg": DR}, _OFF_THE_MERIDIAN, unasked=(UNEQUAL,)
        ),
    ),
)
