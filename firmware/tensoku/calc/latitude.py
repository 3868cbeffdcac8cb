"""Latitude from one altitude."""

from tensoku.calc import quantities as q
from tensoku.calc.common import DEC, HO, SIGHT_LAT, SIGHT_LON, SIGHT_TIME, ZN_DEG, is_rival
from tensoku.calc.doubt import DR, Doubts, altitude, east_west
from tensoku.calc.method import LAT_DEG, NOTE, Field, Method, Surroundings
from tensoku.calc.quantities import Choice
from tensoku.errors import Refusal
from tensoku.fixed.sphere import altitude_azimuth
from tensoku.fixed.units import MILE, QUARTER_TURN, Angle, Instant, signed
from tensoku.nav.methods import triangle
from tensoku.sky import bodies
from tensoku.sky.almanac import Sky

_SERVES = 7 * MILE
_OTHER = LAT_DEG.but("other_lat_deg", "Or lat", optional=True)


def _meridian(ho: Angle, dec: Angle, bears: str, transit: str) -> tuple[Angle]:
    """Returns the latitude from a body's altitude at its upper or lower transit."""
    north = bears == "north"
    if transit == "lower":
        lat = ho + QUARTER_TURN - (dec if north else -dec)
        if lat > QUARTER_TURN:
            raise Refusal(f"No body of that declination is so high below the {bears} pole")
        return (lat if north else -lat,)
    lat = dec - (QUARTER_TURN - ho) if north else dec + (QUARTER_TURN - ho)
    if abs(lat) > QUARTER_TURN:
        raise Refusal("That gives a latitude beyond the pole: check the bearing, or whether the transit was lower")
    return (lat,)


def _chosen(ho: Angle, dec: Angle, lha: Angle, near: Angle) -> tuple[Angle, Angle, Angle | None, str | None]:
    """Returns the latitude nearer the DR's, and the Zn there. If the DR allows another, that and a note follow."""
    found = triangle.latitudes(ho, dec, lha, near)
    lat, other = found[0], found[-1]
    zn = altitude_azimuth(lat, dec, lha)[1]
    if abs(other - lat) < MILE // 10 or not is_rival(abs(other - near), abs(lat - near)):
        return lat, zn, None, None
    return lat, zn, other, f"Another latitude fits too: {q.LATITUDE.text(other)}"


def _ex_meridian(
    ho: Angle, dec: Angle, lha: Angle, near: Angle
) -> tuple[Angle, Angle, Angle, Angle | None, str | None]:
    """Returns the results of `_chosen`, with the altitude's reduction to the meridian after the latitude."""
    lat, zn, other, note = _chosen(ho, dec, lha, near)
    upper = abs(signed(lha)) <= QUARTER_TURN
    on_meridian = QUARTER_TURN - abs(lat - dec) if upper else abs(lat + dec) - QUARTER_TURN
    return lat, on_meridian - ho, zn, other, note


def _polaris(
    around: Surroundings, ho: Angle, time: Instant, lon: Angle, near: Angle | None
) -> tuple[Angle, Angle, Angle | None, str | None]:
    """Returns the results of `_chosen` for Polaris. With no DR, the altitude stands in for its latitude."""
    place = Sky(time, around.scales).place(bodies.POLARIS)
    return _chosen(ho, place.dec, place.gha + lon, ho if near is None else near)


def _bears(around: Surroundings) -> str | None:
    """Returns whether the last sight's body bore "north" or "south", or None if there is no sight."""
    return None if around.line is None else "north" if abs(signed(around.line.zn)) < QUARTER_TURN else "south"


METHODS = (
    Method(
        "meridian-latitude",
        "Meridian altitude",
        _meridian,
        (
            HO,
            DEC,
            Field("bears", "Body bears", Choice(("north", "south")), _bears),
            Field("transit", "Transit", Choice(("upper", "lower")), default="upper"),
        ),
        (LAT_DEG,),
        doubts=Doubts({"ho": altitude}, {"lat_deg": _SERVES}, "The body is very low"),
    ),
    Method(
        "ex-meridian",
        "Ex-meridian",
        _ex_meridian,
        (HO, DEC, Field("lha", "LHA", q.HOUR_ANGLE, lambda around: around.line and around.line.lha), SIGHT_LAT),
        (LAT_DEG, Field("reduction_arcmin", "Reduction", q.ARCMINUTES), ZN_DEG, _OTHER, NOTE),
        doubts=Doubts(
            {"ho": altitude, "lha": east_west(DR)}, {"lat_deg": _SERVES}, "Take the body nearer the meridian"
        ),
    ),
    Method(
        "polaris-latitude",
        "Polaris",
        _polaris,
        (HO, SIGHT_TIME, SIGHT_LON, Field("lat", "DR lat", q.LATITUDE, SIGHT_LAT.default, optional=True)),
        (LAT_DEG, ZN_DEG, _OTHER, NOTE),
        aware=True,
        doubts=Doubts(
            {"ho": altitude, "lon": east_west(DR, "ho")}, {"lat_deg": _SERVES}, "Polaris is too low or too high"
        ),
    ),
)
