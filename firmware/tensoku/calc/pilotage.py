"""Bearings of charted marks, and the angles between them."""

from tensoku.calc import quantities as q
from tensoku.calc.common import LAT, LON, joined
from tensoku.calc.doubt import Doubts
from tensoku.calc.method import LAT_DEG, LON_DEG, NOTE, Field, Method
from tensoku.calc.quantities import Arc
from tensoku.errors import Refusal
from tensoku.fixed.sphere import arc_between, travel
from tensoku.fixed.trig import atan2, components, polar, sin
from tensoku.fixed.units import DEGREE, HALF_TURN, MILE, ONE, QUARTER_TURN, Angle, Distance, Position, signed, wrap
from tensoku.nav.sailing.rhumb import course_and_distance

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping

_SEXTANT = Arc(0, 180)


def _mark(name: str, label: str) -> tuple[Field, Field]:
    """Returns the fields for a charted mark's latitude and longitude."""
    return LAT.but("lat" + name, label + " lat"), LON.but("lon" + name, label + " lon")


def _radio(
    lat1: Angle, lon1: Angle, bearing: Angle, lat: Angle, lon: Angle
) -> tuple[Angle, Angle, Angle, Angle | None, str | None]:
    """Returns the half convergency of a station's bearing of the ship, and the bearing to plot on a Mercator chart.

    Then come the DR's bearing from the station, the latitude where the bearing cuts the DR's meridian, and a note.
    """
    d_lon = signed(lon - lon1)
    half = components(d_lon >> 1, (lat1 + lat) >> 1)[1]
    (cos_lat, sin_lat), (north, east), (cos_lon, sin_lon) = (
        components(ONE, lat1),
        components(ONE, bearing),
        components(ONE, d_lon),
    )
    way = 1 if east > 0 else -1
    cut = (
        atan2(way * (sin_lat * cos_lon * east + ONE * sin_lon * north), way * ONE * cos_lat * east)
        if east * sin_lon > 0
        else None
    )
    distance, to_dr = arc_between((lat1, lon1), (lat, lon))
    exact = signed(course_and_distance((lat1, lon1), (lat, lon))[0] - to_dr)
    note = "The bearing leads away from the DR's meridian" if cut is None else None
    if distance > MILE and abs(exact - half) > DEGREE // 2:
        note = joined(note, f"So far off, half convergency fails: at the DR it should be {q.DEGREES.text(exact)}")
    return half, wrap(bearing + half), to_dr, cut, note


def _cut_serves(cut: Angle, given: "Mapping[str, Angle]") -> Distance:
    """Returns the most doubt that the cut's latitude can bear: a fifth of its distance from the station."""
    return arc_between((given["lat1"], given["lon1"]), (cut, given["lon"]))[0] // 5


def _fix_serves(value: Angle, given: "Mapping[str, Angle]") -> Distance:
    """Returns the most doubt that a three-point fix can bear: a fiftieth of the distance to the farthest mark.

    More than that is worse than compass bearings would do.
    """
    here = given["lat_deg"], given["lon_deg"]
    return max([arc_between(here, (given["lat" + mark], given["lon" + mark]))[0] for mark in "123"]) // 50


def _horizontal_danger(lat1: Angle, lon1: Angle, lat2: Angle, lon2: Angle, lat: Angle, lon: Angle) -> tuple[Angle]:
    """Returns the angle between two charted marks as seen from a safe point."""
    (one, first), (other, second) = [arc_between((lat, lon), mark) for mark in ((lat1, lon1), (lat2, lon2))]
    if min(one, other, arc_between((lat1, lon1), (lat2, lon2))[0]) < MILE // 500:
        raise Refusal("The two marks and the safe point must be three different places")
    return (abs(signed(second - first)),)


def _three_point(
    lat1: Angle, lon1: Angle, lat2: Angle, lon2: Angle, lat3: Angle, lon3: Angle, left: Angle, right: Angle
) -> Position:
    """Returns the position from the two horizontal angles between three charted marks.

    Each angle puts the ship on a circle through the middle mark. She is where the two circles cross again.
    """
    middle: Position = lat2, lon2
    (a, to_left), (b, to_right) = arc_between(middle, (lat1, lon1)), arc_between(middle, (lat3, lon3))
    if min(a, b) < MILE // 500 or not (left or right):
        raise Refusal("It takes three different marks, and an angle between them")
    # By the sine rule, the range is a sin(left + A) ÷ sin(left) and also b sin(right + B) ÷ sin(right).
    one = components(ONE, to_left + left)
    other = components(ONE, to_right - right)
    weights = a * sin(right), b * sin(left)
    size, bearing = polar(*[(weights[0] * one[axis] + weights[1] * other[axis]) >> 29 for axis in (0, 1)])
    if size < (weights[0] + weights[1]) // 500:
        raise Refusal("The ship is on the circle through all three marks: choose others")
    side, angle, turn = (
        (a, left, left + to_left - bearing) if sin(left) > sin(right) else (b, right, right + bearing - to_right)
    )
    distance = side * sin(turn) // max(1, sin(angle))
    position = travel(middle, bearing + (HALF_TURN if distance < 0 else 0), min(QUARTER_TURN, abs(distance)))
    seen = [arc_between(position, mark)[1] for mark in ((lat1, lon1), middle, (lat3, lon3))]
    if max(abs(signed(seen[1] - seen[0] - left)), abs(signed(seen[2] - seen[1] - right))) > DEGREE:
        raise Refusal("No place sees those angles: the marks must be in order from left to right")
    return position


METHODS = (
    Method(
        "radio-bearing",
        "Radio bearing",
        _radio,
        _mark("1", "Station")
        + (Field("bearing", "Its bearing", q.DIRECTION), LAT.but("lat", "DR lat"), LON.but("lon", "DR lon")),
        (
            Field("correction_deg", "Correction", q.DEGREES),
            Field("mercator_deg", "On the chart", q.DIRECTION),
            Field("to_dr_deg", "The DR bears", q.DIRECTION),
            LAT_DEG.but("cut_lat_deg", "Lat at DR lon"),
            NOTE,
        ),
        doubts=Doubts(
            {"bearing": 4 * DEGREE},
            {"cut_lat_deg": _cut_serves},
            "The line cuts the meridian too finely: plot the bearing",
        ),
        large="mercator_deg",
    ),
    Method(
        "horizontal-danger-angle",
        "Danger: horizontal",
        _horizontal_danger,
        _mark("1", "Mark 1") + _mark("2", "Mark 2") + _mark("", "Safe"),
        (Field("angle_deg", "Danger angle", _SEXTANT),),
    ),
    Method(
        "three-point",
        "Three-point fix",
        _three_point,
        _mark("1", "Left")
        + _mark("2", "Middle")
        + _mark("3", "Right")
        + (Field("left", "Left angle", _SEXTANT), Field("right", "Right angle", _SEXTANT)),
        (LAT_DEG, LON_DEG),
        doubts=Doubts(
            {"left": DEGREE // 5, "right": DEGREE // 5},
            {"lat_deg": _fix_serves, "lon_deg": _fix_serves},
            "The ship is near the circle through the marks, or far from them",
        ),
        large="lat_deg lon_deg",
    ),
)
