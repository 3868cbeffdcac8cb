"""True north ashore. Angles are readings of a horizontal circle that increase clockwise."""

from tensoku.calc import quantities as q
from tensoku.calc.common import DATE, DEC, HO, LAT, LON, SIDE, TIME, UTC, ZONE, day_start
from tensoku.calc.doubt import Doubts
from tensoku.calc.method import LAT_DEG, NOTE, Field, Method, Surroundings, Table
from tensoku.calc.quantities import AS_MINUTES, Arc, Choice, Number
from tensoku.errors import Refusal
from tensoku.fixed.cordic import multiply
from tensoku.fixed.sphere import altitude_azimuth, arc_between, travel
from tensoku.fixed.trig import acos, asin, components, cos, over, sin
from tensoku.fixed.units import DEGREE, HALF_TURN, MINUTE, ONE, QUARTER_TURN, Angle, Instant, signed, wrap
from tensoku.nav.methods import equal_altitudes, triangle
from tensoku.nav.methods.apparent import apparent_altitude
from tensoku.nav.sights.sight import Conditions
from tensoku.sky import bodies
from tensoku.sky.almanac import Sky
from tensoku.sky.instant import DAY_MS, in_arc, in_time, later, star_turn_ms

_NORTH = Field("north_deg", "North reads", q.HOUR_ANGLE, optional=True)
_AZIMUTH = Field("zn_deg", "Zn", q.HOUR_ANGLE)
_READ = MINUTE  # the doubt of an angle read by a theodolite, or from a chart
_SERVES = 5 * MINUTE
_OFF_THE_MERIDIAN = "Take it farther from the meridian"
_LEAP_CYCLE_DAYS = 1461
_MOST_MISFIT = 5 * DEGREE
_ALIOTH = 32  # its number among the stars
_PAIRS = Choice(
    ("polaris-mizar", "polaris-ruchbah", "merak-alioth"),
    ((bodies.POLARIS, bodies.MIZAR), (bodies.POLARIS, bodies.RUCHBAH), (bodies.MERAK, _ALIOTH)),
)


def _sun_dec(around: Surroundings, time: Instant) -> Angle:
    return Sky(time, around.scales).place(bodies.SUN).dec


def _equal_altitudes(
    around: Surroundings,
    angle1: Angle,
    time1: Instant,
    angle2: Angle,
    time2: Instant,
    lat: Angle,
    change: Angle | None,
    gain: Angle,
) -> tuple[Angle, Angle, Angle, str | None]:
    """Returns the readings of north and south, the correction for the Sun's change of Dec, and a note.

    Clockwise from the first reading to the second lies south if noon came between, and north if midnight did. `gain` is
    how much higher the second altitude is than the first: zero unless nudged.
    """
    half = in_arc(equal_altitudes.interval_ms(time1, time2)) >> 1
    lever = multiply(cos(lat), sin(half))
    if lever < ONE >> 6:
        raise Refusal("The second time must be some hours after the first, and the place not at a pole")
    # With a paper almanac the year may be outside ours. The same season of any year tells noon from midnight.
    dec = _sun_dec(around, time1 if change is None else (time1[0] % _LEAP_CYCLE_DAYS, time1[1]))
    if change is None:
        change = _sun_dec(around, time2) - dec
    turned, fits = wrap(angle2 - angle1), []
    for middle in (0, HALF_TURN):
        hc, zn = altitude_azimuth(lat, dec + change // 2, signed(middle + half))
        if hc > equal_altitudes.LOWEST:
            fits.append((abs(signed(2 * zn - turned)), middle, hc, zn))
    if not fits:
        raise Refusal("With that long between them, the Sun is below the horizon at equal altitudes")
    misfit, middle, hc, zn = min(fits)
    note = None
    if misfit > _MOST_MISFIT:
        note = f"The Sun turns {q.DEGREES.text(wrap(2 * zn))} in that time, and the readings do not: check them"
    elif len(fits) > 1 and max(fits)[0] < 2 * misfit + DEGREE // 4:
        note = f"This takes {'midnight' if middle else 'noon'} to lie between. If not, north and south change places"
    # From sin δ = sin φ sin h + cos φ cos h cos Zn, a higher Sun moves as it would for a change of declination.
    cos_hc, sin_hc = components(ONE, hc)
    change -= over(multiply(gain, multiply(sin(lat), cos_hc) - multiply(multiply(cos(lat), sin_hc), cos(zn))), cos(dec))
    correction = over(change if middle else -change, lever) >> 1
    south = wrap(angle1 + (turned >> 1) + correction + middle)
    return wrap(south + HALF_TURN), south, correction, note


def _one_altitude(ho: Angle, dec: Angle, lat: Angle, east: bool, angle: Angle | None) -> tuple[Angle, Angle | None]:
    """Returns the body's Zn from its altitude, and the reading of north if the body's reading is given."""
    zn = triangle.azimuth(ho, dec, lat, east)
    return zn, None if angle is None else wrap(angle - zn)


def _solar_compass(
    around: Surroundings, time: Instant, lat: Angle, lon: Angle, lat_error: Angle, dec_error: Angle
) -> tuple[Angle, int, Angle, Angle, Instant]:
    """Returns the Dec, hour and latitude to set on a solar compass, the Sun's Zn, and the UTC of noon.

    The arcs are set to where the Sun is seen, refraction included. Turned until the Sun's image is on the lines, the
    compass points north. `lat_error` and `dec_error` are errors in setting the arcs: zero unless nudged.
    """
    place = Sky(time, around.scales).place(bodies.SUN)
    lha = signed(place.gha + lon)
    hc, zn = altitude_azimuth(lat, place.dec, lha)
    if hc < 0:
        raise Refusal("The Sun is below the horizon")
    seen = apparent_altitude(hc, around.conditions or Conditions())
    dec = travel((lat, 0), zn, QUARTER_TURN - seen)[0]
    if lat_error or dec_error:
        zn = triangle.azimuth(seen, dec + dec_error, lat + lat_error, lha < 0)
    return dec, (DAY_MS // 2 + in_time(lha)) % DAY_MS, lat, zn, later(time, -in_time(lha))


def _when(noon: Instant, lha_at_noon: Angle, lha: Angle) -> Instant:
    """Returns when, within 12 hours of noon, a star has that hour angle."""
    return later(noon, star_turn_ms(lha - lha_at_noon + HALF_TURN) - star_turn_ms(HALF_TURN))


def _polaris(
    around: Surroundings, date: int, lat: Angle, lon: Angle, zone_ms: int
) -> tuple[Angle, Instant, Instant, Instant, Instant]:
    """Returns Polaris's greatest angle from north, and when it is farthest east, highest, farthest west and lowest."""
    noon = later(day_start(date, zone_ms), DAY_MS // 2)
    place = Sky(noon, around.scales).place(bodies.POLARIS)
    if not DEGREE < lat < place.dec:
        raise Refusal(
            "Polaris is too low there" if lat <= DEGREE else "There Polaris circles the zenith, and has no elongation"
        )
    cos_dec, sin_dec = components(ONE, place.dec)
    elongation = acos(sin(lat) * cos_dec * ONE // (cos(lat) * sin_dec))
    at_noon = place.gha + lon
    east, upper, west, lower = [_when(noon, at_noon, lha) for lha in (-elongation, 0, elongation, HALF_TURN)]
    return asin(over(cos_dec, cos(lat))), east, upper, west, lower


def _one_vertical(
    around: Surroundings, pair: tuple[int, int], date: int, lat: Angle, lon: Angle, zone_ms: int
) -> tuple[list[tuple[Instant, Angle]]]:
    """Returns a row for each time that two stars stand one above the other, with their Zn then.

    They do so when the pole of the great circle through them is on the horizon.
    """
    noon = later(day_start(date, zone_ms), DAY_MS // 2)
    sky = Sky(noon, around.scales)
    one, other = [sky.place(star).ground_point() for star in pair]
    pole_lat, pole_lon = travel(one, arc_between(one, other)[1] + QUARTER_TURN, QUARTER_TURN)
    if abs(lat) + abs(pole_lat) >= QUARTER_TURN:
        raise Refusal("In that latitude those stars never stand in one vertical")
    at_noon = lon - pole_lon
    rows = []
    for east in (True, False):
        lha = triangle.hour_angle(0, pole_lat, lat, east)
        (height, zn), (other_height, other_zn) = [
            altitude_azimuth(lat, dec, lha + pole_lon - star_lon) for dec, star_lon in (one, other)
        ]
        # On opposite sides of the zenith they share a plane, but no plumb line covers both.
        if min(height, other_height) > 0 and abs(signed(zn - other_zn)) < QUARTER_TURN:
            rows.append((_when(noon, at_noon, lha), zn))
    if not rows:
        raise Refusal("When they stand in one vertical, one of them is below the horizon or beyond the zenith")
    return (sorted(rows),)


METHODS = (
    Method(
        "north-by-equal-altitudes",
        "Sun, equal alts",
        _equal_altitudes,
        (
            Field("angle1", "First reading", q.HOUR_ANGLE),
            TIME.but("time1", "First"),
            Field("angle2", "Second reading", q.HOUR_ANGLE),
            TIME.but("time2", "Second"),
            LAT,
            Field("change", "Paper Dec change", Number("'", 2, -30, 30, AS_MINUTES, ("N", "S")), optional=True),
        ),
        (
            _NORTH,
            Field("south_deg", "South reads", q.HOUR_ANGLE),
            Field("correction_arcmin", "Correction", Number("'", 2, -999, 999, AS_MINUTES)),
            NOTE,
        ),
        aware=True,
        doubts=Doubts({"angle1": _READ, "angle2": _READ}, {"north_deg": _SERVES}, _OFF_THE_MERIDIAN, unasked=(_READ,)),
    ),
    Method(
        "north-by-altitude",
        "One altitude",
        _one_altitude,
        (HO, DEC, LAT, SIDE, Field("angle", "Body reads", q.HOUR_ANGLE, optional=True)),
        (_AZIMUTH, _NORTH),
        doubts=Doubts({"ho": _READ, "lat": _READ}, {"zn_deg": _SERVES}, _OFF_THE_MERIDIAN),
        large="zn_deg north_deg",
    ),
    Method(
        "solar-compass",
        "Solar compass",
        _solar_compass,
        (TIME, LAT, LON),
        (
            Field("dec_deg", "Set Dec", q.DECLINATION),
            Field("apparent_time_s", "Set hour", q.TIME_OF_DAY),
            LAT_DEG.but("lat_deg", "Set lat"),
            _AZIMUTH.but("zn_deg", "Sun bears"),
            UTC.but("noon", "Noon, UTC"),
        ),
        aware=True,
        doubts=Doubts({}, {"zn_deg": _SERVES}, "Near noon it cannot find north", unasked=(_READ, _READ)),
        large="dec_deg apparent_time_s",
    ),
    Method(
        "polaris-elongation",
        "Polaris elongation",
        _polaris,
        (DATE, LAT, LON, ZONE),
        (
            Field("elongation_deg", "Off north", Arc(0, 90)),
            Field("east", "Farthest E", q.EVENT),
            Field("upper", "Above pole", q.EVENT),
            Field("west", "Farthest W", q.EVENT),
            Field("lower", "Below pole", q.EVENT),
        ),
        aware=True,
        doubts=Doubts({"lat": _READ}, {"elongation_deg": _SERVES}, "Polaris is too near the zenith"),
        large="elongation_deg east west",
    ),
    Method(
        "stars-in-one-vertical",
        "Two stars in line",
        _one_vertical,
        (Field("pair", "Pair", _PAIRS, _PAIRS.values[0]), DATE, LAT, LON, ZONE),
        (Field("alignments", "Time and Zn", Table((Field("utc", "", q.EVENT), _AZIMUTH))),),
        aware=True,
        doubts=Doubts({"lat": _READ}, {"alignments": _SERVES}, "They line up too high, or too slowly"),
    ),
)
