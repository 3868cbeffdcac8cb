"""Compass error from the sky, and correcting courses."""

from tensoku.calc import quantities as q
from tensoku.calc.allowances import DEVIATION, NO_DEVIATION, VARIATION, CompassMethod
from tensoku.calc.common import COURSE, DEC, EYE, HO, LAT, LEEWAY, LON, SIDE, SIGHT_LAT, SPEED, TIME, WIND, ZN_DEG
from tensoku.calc.doubt import DR, HORIZON, Doubts, altitude, east_west
from tensoku.calc.method import NOTE, Field, Method, Surroundings
from tensoku.calc.quantities import AS_DEGREES, Choice, Number
from tensoku.errors import Refusal
from tensoku.fixed.sphere import altitude_azimuth
from tensoku.fixed.units import DEGREE, HALF_TURN, QUARTER_TURN, Angle, Instant, Speed, minutes, signed, wrap
from tensoku.nav.methods import triangle
from tensoku.nav.sailing import compass
from tensoku.nav.sailing.reckoning import gyro_speed_error
from tensoku.nav.sights import corrections
from tensoku.sky import almanac, bodies
from tensoku.sky.almanac import Sky
from tensoku.sky.bodies import Body

_CHECK = (Field("compass", "Compass bearing", q.COMPASS, optional=True), VARIATION)
_ERROR = Field("error_deg", "Error", q.EAST_WEST, optional=True)
_DEVIATION = Field("deviation_deg", "Deviation", q.EAST_WEST, optional=True)
_ERRORS = (ZN_DEG, _ERROR, _DEVIATION, NOTE)
_LARGE = "zn_deg error_deg deviation_deg"
_ALLOWANCES = (VARIATION, DEVIATION, LEEWAY, WIND)
_TIMED = Doubts({"lat": DR, "lon": east_west(DR), "lha": east_west(DR)}, {"zn_deg": DEGREE}, "It leans on the DR")
# The true altitude of the body's centre, before dip, when the named part is on the sea horizon. "true" is the celestial
# horizon. The Moon's figure takes a mean parallax.
_HORIZONS = Choice(("true", "centre", "sun-lower", "moon-lower"), (0, minutes(-34), minutes(-18), minutes(39)))


def _errors(zn: Angle, bearing: Angle | None, variation: Angle) -> tuple[Angle, Angle | None, Angle | None]:
    """Returns the Zn, the compass error and the deviation. The last two are None without a compass bearing."""
    return (zn, None, None) if bearing is None else (zn, signed(zn - bearing), signed(zn - bearing - variation))


def _amplitude(
    lat: Angle,
    dec: Angle,
    rising: bool,
    height: Angle,
    eye_mm: int,
    bearing: Angle | None,
    variation: Angle,
    lift: Angle,
) -> tuple[Angle, Angle, Angle | None, Angle | None]:
    """Returns the amplitude of a body that is rising or setting, and then the results of `_errors`.

    `height` is one of `_HORIZONS`. `lift` adds to it: zero unless nudged, to find what unusual refraction would do.
    """
    height += lift - (corrections.dip(eye_mm) if height else 0)
    if not abs(lat + dec) - QUARTER_TURN <= height <= QUARTER_TURN - abs(lat - dec):
        raise Refusal(f"In that latitude the body never {'sets' if (lat > 0) == (dec > 0) else 'rises'}")
    zn = triangle.azimuth(height, dec, lat, rising)
    return (QUARTER_TURN - abs(signed(zn)),) + _errors(zn, bearing, variation)


def _time_azimuth(
    around: Surroundings,
    body: Body,
    time: Instant | None,
    lat: Angle,
    lon: Angle | None,
    dec: Angle | None,
    lha: Angle | None,
    bearing: Angle | None,
    variation: Angle,
) -> tuple[Angle, Angle | None, Angle | None, str | None]:
    """Returns the results of `_errors` and a note, from the time and longitude or from a given Dec and LHA."""
    if dec is None and lha is None and time is not None and lon is not None:
        place = Sky(time, around.scales).place(body)
        dec, lha = place.dec, place.gha + lon
    if dec is None or lha is None:
        raise Refusal("Give the time and longitude, or else both Dec and LHA")
    hc, zn = altitude_azimuth(lat, dec, lha)
    note = (
        "The body is below the horizon"
        if hc < -DEGREE
        else "The body is too high for a good bearing"
        if hc > 70 * DEGREE
        else None
    )
    return _errors(zn, bearing, variation) + (note,)


def _altitude_azimuth(
    ho: Angle, dec: Angle, lat: Angle, east: bool, bearing: Angle | None, variation: Angle
) -> tuple[Angle, Angle | None, Angle | None]:
    """Returns the results of `_errors` from the body's altitude, with no need of the time."""
    return _errors(triangle.azimuth(ho, dec, lat, east), bearing, variation)


def _polaris(
    around: Surroundings, time: Instant, lat: Angle, lon: Angle, bearing: Angle | None, variation: Angle
) -> tuple[Angle, Angle | None, Angle | None, str | None]:
    """Returns the time azimuth of Polaris."""
    return _time_azimuth(around, bodies.POLARIS, time, lat, lon, None, None, bearing, variation)


def _to_true(
    around: Surroundings, heading: Angle, variation: Angle, deviation: Angle | None, leeway: Angle, wind: Angle | None
) -> tuple[Angle, Angle, Angle, Angle, str | None]:
    """Returns the true track, the magnetic heading, the compass error, the deviation and a note."""
    note = NO_DEVIATION if deviation is None and not around.deviation else None
    if deviation is None:
        deviation = compass.deviation(around.deviation or (), heading)
    track = compass.true_track(heading, variation, deviation, leeway, wind)
    return track, wrap(heading + deviation), signed(variation + deviation), deviation, note


def _to_compass(
    around: Surroundings, track: Angle, variation: Angle, deviation: Angle | None, leeway: Angle, wind: Angle | None
) -> tuple[Angle, Angle, Angle, Angle, str | None]:
    """Returns the compass heading to steer, the magnetic heading, the compass error, the deviation and a note."""
    if wind is not None and abs(signed(wind - track)) < leeway:
        raise Refusal("That track is too close to the wind to be made good")
    magnetic = wrap(track - compass.leeway_turn(track, leeway, wind) - variation)
    note = NO_DEVIATION if deviation is None and not around.deviation else None
    if deviation is None:
        deviation = signed(magnetic - compass.compass_heading(around.deviation or (), magnetic))
    return wrap(magnetic - deviation), magnetic, signed(variation + deviation), deviation, note


def _gyro(heading: Angle, speed: Speed, lat: Angle) -> tuple[Angle, Angle]:
    """Returns the error that the ship's speed gives a gyro, east positive, and the true heading."""
    error = gyro_speed_error(heading, speed, lat)
    if abs(error) > HALF_TURN // 6:
        raise Refusal("So near the pole, at that speed, a gyro cannot find north")
    return -error, wrap(heading - error)


def _sun_now(around: Surroundings) -> Angle | None:
    """Returns the Sun's present declination, or None if the time is unknown or outside the almanac."""
    return Sky(around.now, around.scales).place(bodies.SUN).dec if around.now and almanac.covers(around.now) else None


METHODS = (
    CompassMethod(
        "amplitude",
        "Amplitude",
        _amplitude,
        (
            LAT,
            Field("dec", "Dec", q.DECLINATION, _sun_now),
            Field("event", "Body is", Choice(("rising", "setting"), (True, False))),
            Field("horizon", "On horizon", _HORIZONS, default=0),
            EYE,
        )
        + _CHECK,
        (Field("amplitude_deg", "Amplitude", Number("°", 1, -90, 90, AS_DEGREES, ("N", "S"))),) + _ERRORS,
        doubts=Doubts(
            {"lat": DR}, {"zn_deg": DEGREE}, "The body only grazes the horizon: take a time azimuth", unasked=(HORIZON,)
        ),
        large=_LARGE,
    ),
    CompassMethod(
        "time-azimuth",
        "Time azimuth",
        _time_azimuth,
        (
            Field("body", "Body", q.BODY, bodies.SUN),
            Field("time", "UTC", q.MOMENT, TIME.default, optional=True),
            LAT,
            Field("lon", "Lon", q.LONGITUDE, LON.default, optional=True),
            Field("dec", "Paper Dec", q.DECLINATION, optional=True),
            Field("lha", "Paper LHA", q.HOUR_ANGLE, optional=True),
        )
        + _CHECK,
        _ERRORS,
        aware=True,
        doubts=_TIMED,
        large=_LARGE,
    ),
    CompassMethod(
        "altitude-azimuth",
        "Altitude azimuth",
        _altitude_azimuth,
        (HO, DEC, SIGHT_LAT, SIDE) + _CHECK,
        _ERRORS,
        doubts=Doubts({"ho": altitude, "lat": DR}, {"zn_deg": DEGREE}, "Near the meridian, take a time azimuth"),
        large=_LARGE,
    ),
    CompassMethod(
        "polaris-azimuth",
        "Polaris azimuth",
        _polaris,
        (TIME, LAT, LON) + _CHECK,
        _ERRORS,
        aware=True,
        doubts=_TIMED,
        large=_LARGE,
    ),
    CompassMethod(
        "compass-to-true",
        "Compass to true",
        _to_true,
        (Field("compass", "Compass", q.COMPASS),) + _ALLOWANCES,
        (
            Field("true_deg", "True track", q.DIRECTION),
            Field("magnetic_deg", "Magnetic", q.COMPASS),
            _ERROR,
            _DEVIATION,
            NOTE,
        ),
        aware=True,
    ),
    CompassMethod(
        "true-to-compass",
        "True to compass",
        _to_compass,
        (COURSE.but("true", "True track"),) + _ALLOWANCES,
        (
            Field("compass_deg", "Steer", q.COMPASS),
            Field("magnetic_deg", "Magnetic", q.COMPASS),
            _ERROR,
            _DEVIATION,
            NOTE,
        ),
        aware=True,
    ),
    Method(
        "gyro-speed-error",
        "Gyro speed error",
        _gyro,
        (COURSE.but("heading", "Gyro reads"), SPEED, LAT),
        (_ERROR, Field("true_deg", "True", q.DIRECTION)),
        large="error_deg true_deg",
    ),
)
