"""A fix from bearings alone. It is a group by itself, since the fix leaves no heap for other calculators' code."""

from tensoku.calc import quantities as q
from tensoku.calc.method import LAT_DEG, LON_DEG, NOTE, Field, Method, Surroundings, Table
from tensoku.calc.quantities import AS_MINUTES, Choice, Number
from tensoku.fixed.units import Angle, Distance
from tensoku.nav.sailing.track import Track
from tensoku.sky.almanac import TimeScales

_BEARINGS = Table(
    (
        Field("bearing", "True bearing", q.DIRECTION),
        Field("lat", "Mark lat", q.LATITUDE),
        Field("lon", "Mark lon", q.LONGITUDE),
        Field("by", "Taken by", Choice(("ship", "station"), (False, True)), default=False),
    ),
    least=2,
    most=6,
)


def _cross_bearings(
    around: Surroundings, rows: list[tuple[Angle, Angle, Angle, bool]]
) -> tuple[Angle, Angle, Distance, str | None]:
    """Returns the fix from bearings alone, the longer half axis of its ellipse, and its warnings."""
    # The fix is the largest code of all, so it is loaded only once the form has been put away.
    around.load("tensoku.nav.fix.solve")
    from tensoku.nav.fix.solve import solve
    from tensoku.nav.sights.bearings import BearingLine
    from tensoku.nav.sights.landmarks import bearing_sight

    lines = [
        BearingLine(bearing_sight((0, 0), (lat, lon), bearing, by_station), TimeScales())
        for bearing, lat, lon, by_station in rows
    ]
    fix = solve(list(lines), Track(), None).fix
    lat, lon = fix.position
    return lat, lon, fix.ellipse.major, ". ".join(fix.warnings) or None


METHODS = (
    Method(
        "cross-bearings",
        "Cross bearings",
        _cross_bearings,
        (Field("bearings", "Bearings", _BEARINGS),),
        (LAT_DEG, LON_DEG, Field("within_nm", "95% within", Number(" nm", 2, 0, 999, AS_MINUTES)), NOTE),
        aware=True,
        large="lat_deg lon_deg within_nm",
    ),
)
