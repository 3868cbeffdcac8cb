"""The steps of a sight worked by hand, one at a time."""

from tensoku.calc import quantities as q
from tensoku.calc.common import (
    AIR,
    DEC,
    EYE,
    GHA,
    HO,
    IC,
    PRESSURE,
    SIGHT_BODY,
    SIGHT_LAT,
    SIGHT_LON,
    SIGHT_TIME,
    SIGNED_MILES,
    ZN_DEG,
)
from tensoku.calc.method import NOTE, Field, Method, Surroundings
from tensoku.calc.quantities import AS_MINUTES, Arc, Choice, Number
from tensoku.fixed.sphere import altitude_azimuth, arc_between
from tensoku.fixed.units import DEGREE, Angle, Distance, Instant, wrap
from tensoku.nav.sights.reduction import Circle
from tensoku.nav.sights.sight import ARTIFICIAL, BUBBLE, LOWER, SEA, Conditions, Sight
from tensoku.sky import bodies
from tensoku.sky.almanac import Sky
from tensoku.sky.bodies import Body

_FINE_MINUTES = Number("'", 2, -99, 99, AS_MINUTES)


def _altitude(
    around: Surroundings,
    hs: Angle,
    body: Body,
    limb: int,
    time: Instant,
    horizon: int,
    ic: Angle,
    eye_mm: int,
    air_dc: int,
    pressure_pa: int,
) -> tuple[Angle, Angle, Angle, Angle, Angle, str | None]:
    """Returns Ho, the corrections for dip, refraction, semidiameter and parallax, and a note."""
    circle = Circle(Sight(time, body, hs, Conditions(ic, eye_mm, horizon, 0, air_dc, pressure_pa), limb), around.scales)
    note = "Taken as a back sight: the limb is as it looks in the sextant" if circle.back else None
    return circle.ho(), circle.horizon.dip, circle.refraction, circle.sd, circle.parallax, note


def _intercept(ho: Angle, dec: Angle, gha: Angle, lat: Angle, lon: Angle) -> tuple[Angle, Angle, Angle, Distance]:
    """Returns the LHA, Hc, Zn and intercept."""
    hc, zn = altitude_azimuth(lat, dec, gha + lon)
    return wrap(gha + lon), hc, zn, ho - hc


def _identify(
    around: Surroundings, ho: Angle, zn: Angle, time: Instant, lat: Angle, lon: Angle
) -> tuple[Body | None, Angle | None, Angle, Angle, Angle, str | None]:
    """Returns the body that best fits an altitude and bearing, and how far it is from the point seen.

    Then come the SHA, RA and Dec of that point, and a note. The first two are None if no body fits.
    """
    from tensoku.nav.methods import plan  # large, and no other method here needs it

    ranked = plan.identify(plan.Survey(time, (lat, lon), around.scales), ho, zn)[:2]
    aparts = [arc_between((ho, zn), (each.hc, each.zn))[0] for each in ranked]
    misses = [abs(ho - each.hc) for each in ranked]
    place = plan.place_seen((lat, lon), ho, zn)
    sha = wrap(place.gha - Sky(time, around.scales).gha_aries)
    if aparts[0] >= 12 * DEGREE or misses[0] >= 3 * DEGREE:
        return None, None, sha, wrap(-sha), place.dec, "No body of the almanac is there"
    # The DR puts the altitude up to half a degree out, and the bearing is only judged.
    alike = aparts[1] < aparts[0] + 5 * DEGREE and misses[1] < misses[0] + DEGREE // 2
    note = f"{bodies.name(ranked[1].body)} fits too" if alike else None
    return ranked[0].body, aparts[0], sha, wrap(-sha), place.dec, note


METHODS = (
    Method(
        "altitude",
        "Correct altitude",
        _altitude,
        (
            Field("hs", "Hs", Arc(-5, 180), lambda around: around.line and around.line.circle.sight.hs),
            SIGHT_BODY,
            Field("limb", "Limb", q.LIMB, lambda around: around.line.circle.sight.limb if around.line else LOWER),
            SIGHT_TIME,
            Field(
                "horizon",
                "Horizon",
                Choice(("sea", "artificial", "bubble"), (SEA, ARTIFICIAL, BUBBLE)),
                lambda around: around.conditions.horizon if around.conditions else SEA,
            ),
            IC,
            EYE,
            AIR,
            PRESSURE,
        ),
        (
            Field("ho_deg", "Ho", q.ALTITUDE),
            Field("dip_arcmin", "Dip", _FINE_MINUTES),
            Field("refraction_arcmin", "Refraction", _FINE_MINUTES),
            Field("sd_arcmin", "Semidiameter", _FINE_MINUTES),
            Field("parallax_arcmin", "Parallax", _FINE_MINUTES),
            NOTE,
        ),
        aware=True,
    ),
    Method(
        "intercept",
        "Intercept",
        _intercept,
        (HO, DEC, GHA, SIGHT_LAT, SIGHT_LON),
        (
            Field("lha_deg", "LHA", q.HOUR_ANGLE),
            Field("hc_deg", "Hc", q.ALTITUDE),
            ZN_DEG,
            Field(
                "intercept_nm",
                "Ho-Hc",
                Number(" nm", 1, SIGNED_MILES.low, SIGNED_MILES.high, AS_MINUTES, (" toward", " away")),
            ),
        ),
        large="zn_deg intercept_nm",
    ),
    Method(
        "identify",
        "Identify a star",
        _identify,
        (HO, Field("zn", "True bearing", q.DIRECTION), SIGHT_TIME, SIGHT_LAT, SIGHT_LON),
        (
            Field("body", "Body", q.BODY, optional=True),
            Field("apart_deg", "Off by", q.DEGREES, optional=True),
            Field("sha_deg", "SHA", q.HOUR_ANGLE),
            Field("ra_deg", "RA", q.HOUR_ANGLE),
            Field("dec_deg", "Dec", q.DECLINATION),
            NOTE,
        ),
        aware=True,
        large="body sha_deg dec_deg",
    ),
)
