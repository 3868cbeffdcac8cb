"""Checks of the sextant."""

from tensoku.calc import quantities as q
from tensoku.calc.common import AIR, IC, LAT, LON, PRESSURE, TIME
from tensoku.calc.method import NOTE, Field, Method, Surroundings
from tensoku.calc.quantities import AS_MINUTES, Arc, Number, OneBody
from tensoku.errors import Refusal
from tensoku.fixed.sphere import arc_between
from tensoku.fixed.units import DEGREE, MINUTE, Angle, Instant
from tensoku.nav.methods.star_pairs import as_seen
from tensoku.nav.sights.sextant import index_by_sun
from tensoku.nav.sights.sight import Conditions
from tensoku.sky import bodies
from tensoku.sky.almanac import Sky

# An index error of more than the Sun's diameter puts both contacts on one side, and one is then negative.
_CONTACT = Number("'", 1, -99, 160, AS_MINUTES)
_SEMIDIAMETER = Number("'", 2, 0, 99, AS_MINUTES)
_STAR = OneBody([body for body in q.BODY.allowed if bodies.is_star(body)])
_DISTANCE = Arc(0, 180)
_LOW_STAR = 10 * DEGREE  # below this refraction is uncertain
_LARGEST_ARC_ERROR = 5 * MINUTE  # an assumption: even a plastic sextant's arc is better than this


def _index_error(
    around: Surroundings, on_arc: Angle, off_arc: Angle, time: Instant
) -> tuple[Angle, Angle, Angle, str | None]:
    """Returns the index correction, the Sun's semidiameter as measured and by the almanac, and a note."""
    true_sd = Sky(time, around.scales).place(bodies.SUN).sd
    ic, sd, caution = index_by_sun(on_arc, off_arc, true_sd)
    return ic, sd, true_sd, caution


def _star_distance(
    around: Surroundings,
    first: int,
    second: int,
    measured: Angle | None,
    time: Instant,
    lat: Angle,
    lon: Angle,
    ic: Angle,
    air_dc: int,
    pressure_pa: int,
) -> tuple[Angle, Angle | None, str | None]:
    """Returns what a true arc reads with that index error, the correction that `measured` shows, and a note."""
    if first == second:
        raise Refusal("Give two different stars")
    sky, air, note, seen = Sky(time, around.scales), Conditions(air_dc=air_dc, pressure_pa=pressure_pa), None, []
    for star in (first, second):
        seen.append(as_seen(sky.place(star), (lat, lon), air))
        if seen[-1][0] < 0:
            raise Refusal(f"{bodies.name(star)} is below the horizon")
        if seen[-1][0] < _LOW_STAR:
            note = f"{bodies.name(star)} is under 10° high, where refraction is uncertain"
    reading = arc_between(seen[0], seen[1])[0] - ic
    if measured is not None and abs(reading - measured) > _LARGEST_ARC_ERROR:
        note = "That is too much for the arc: check the stars, the reading and the index error"
    return reading, None if measured is None else reading - measured, note


METHODS = (
    Method(
        "index-error",
        "Index error by Sun",
        _index_error,
        (Field("on", "On the arc", _CONTACT), Field("off", "Off the arc", _CONTACT), TIME),
        (
            Field("ic_arcmin", "Index", q.INDEX_ERROR),
            Field("sd_arcmin", "SD found", _SEMIDIAMETER),
            Field("almanac_sd_arcmin", "SD in almanac", _SEMIDIAMETER),
            NOTE,
        ),
        aware=True,
    ),
    Method(
        "star-distance",
        "Star to star",
        _star_distance,
        (
            Field("first", "First star", _STAR),
            Field("second", "Second star", _STAR),
            Field("measured", "Measured", _DISTANCE, optional=True),
            TIME,
            LAT,
            LON,
            IC,
            AIR,
            PRESSURE,
        ),
        (
            Field("distance_deg", "Should read", _DISTANCE),
            Field("correction_arcmin", "Add to the arc", Number("'", 1, -10800, 10800, AS_MINUTES), optional=True),
            NOTE,
        ),
        aware=True,
        large="distance_deg correction_arcmin",
    ),
)
