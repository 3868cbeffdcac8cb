"""A fix from bearings alone. It takes the largest code of all, which no other calculator needs."""

from tensoku.nav.bearings import BearingLine, bearing_sight
from tensoku.nav.fix import Fix
from tensoku.nav.track import Track
from tensoku.sky.almanac import TimeScales

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def answer(rows: "list[Any]") -> "tuple[Any, ...]":
    lines = [
        BearingLine(bearing_sight((0, 0), (lat, lon), bearing, by_station), TimeScales())
        for bearing, lat, lon, by_station in rows
    ]
    fix = Fix(list(lines), Track(), None)
    return fix.position + (fix.ellipse.major, ". ".join(fix.warnings) or None)
