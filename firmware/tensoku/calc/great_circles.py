"""Great-circle and composite sailing."""

from tensoku.calc import quantities as q
from tensoku.calc.common import COURSE_DEG, DISTANCE_NM, FROM, TO, joined
from tensoku.calc.method import LAT_DEG, LON_DEG, NOTE, Field, Method, Table
from tensoku.calc.quantities import AS_DEGREES, Number
from tensoku.errors import Refusal
from tensoku.fixed.sphere import arc_between, travel
from tensoku.fixed.trig import acos, atan2, components, cos, sin
from tensoku.fixed.units import (
    DEGREE,
    HALF_TURN,
    MINUTE,
    ONE,
    QUARTER_TURN,
    Angle,
    Distance,
    Position,
    degrees,
    signed,
    wrap,
)
from tensoku.nav.sailing.rhumb import course_and_distance

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping
    from typing import Any

    _Leg = tuple[Angle, Angle, Angle, Distance]  # the latitude and longitude of its end, its course and its distance

_SAME = MINUTE // 1000  # places nearer than this are one place
_MOST_WAYPOINTS = 40
_COURSES = (COURSE_DEG.but("initial_course_deg", "Initial course"), COURSE_DEG.but("final_course_deg", "Final course"))
_STEP = Field("step", "Lon apart", Number("°", 0, 1, 90, AS_DEGREES), degrees(10))
_LEGS = Field("legs", "Legs, by their ends", Table((LAT_DEG, LON_DEG, COURSE_DEG, DISTANCE_NM)))


def _arc(start: Position, end: Position) -> tuple[Distance, Angle]:
    """Returns the great circle's distance and initial course. Refuses places that no single great circle joins."""
    distance, course = arc_between(start, end)
    if distance < _SAME:
        raise Refusal("The two places are the same")
    if distance > HALF_TURN - _SAME:
        raise Refusal("The places are antipodes: every great circle through one passes through the other")
    return distance, course if abs(start[0]) < QUARTER_TURN else HALF_TURN * (start[0] > 0)


def _vertex(start: Position, end: Position) -> Position | None:
    """Returns the great circle's vertex nearer the track, or None if the circle is the equator."""
    distance, course = arc_between(start, end)
    middle = travel(start, course, distance >> 1)
    lat, lon = travel(middle, arc_between(middle, end)[1] + QUARTER_TURN, QUARTER_TURN)
    if abs(lat) > QUARTER_TURN - _SAME:
        return None
    side = 1 if (middle[0] if abs(middle[0]) > _SAME else start[0]) >= 0 else -1
    if abs(lat) < _SAME:
        return side * QUARTER_TURN, start[1]
    return side * (QUARTER_TURN - abs(lat)), signed(lon + (HALF_TURN if lat * side > 0 else 0))


def _great_circle(
    lat1: Angle, lon1: Angle, lat2: Angle, lon2: Angle
) -> tuple[Distance, Angle, Angle, Angle | None, Angle | None, str | None]:
    """Returns the distance, the initial and final courses, the vertex's latitude and longitude, and a note."""
    start, end = (lat1, lon1), (lat2, lon2)
    distance, course = _arc(start, end)
    vertex = _vertex(start, end)
    beyond = (
        vertex is not None and arc_between(start, vertex)[0] + arc_between(vertex, end)[0] > distance + MINUTE // 10
    )
    far = "So near the antipodes, any course is almost as short" if distance > HALF_TURN - DEGREE else None
    _, back = _arc(end, start)
    vertex_lat, vertex_lon = vertex or (None, None)
    note = joined("The vertex is not on the track" if beyond else None, far)
    return distance, course, wrap(back + HALF_TURN), vertex_lat, vertex_lon, note


def _check_step(span: Angle, step: Angle) -> None:
    if abs(span) > _MOST_WAYPOINTS * step:
        raise Refusal(f"That makes over {_MOST_WAYPOINTS} waypoints: take a longer step")


def _along(start: Position, end: Position, step: Angle, through: Angle) -> list[Position]:
    """Returns where a great circle cuts the meridians at every `step` from the longitude `through`, then its end."""
    span = signed(end[1] - start[1])
    way = 1 if span > 0 else -1
    (cos1, sin1), (cos2, sin2) = components(ONE, start[0]), components(ONE, end[0])
    points = []
    for gone in range(way * signed(through - start[1]) % step, abs(span) - MINUTE, step):
        if gone > MINUTE:
            lat = atan2(sin1 * cos2 * sin(abs(span) - gone) + sin2 * cos1 * sin(gone), cos1 * cos2 * sin(abs(span)))
            points.append((lat, signed(start[1] + way * gone)))
    return points + [end]


def _legs(points: list[Position]) -> "list[_Leg]":
    """Returns the rhumb lines that join the points, leaving out any of no length."""
    rows = [end + course_and_distance(start, end) for start, end in zip(points, points[1:])]
    return [(lat, lon, course, distance) for lat, lon, course, distance in rows if distance > _SAME]


def as_route(values: "Mapping[str, Angle]", results: "Mapping[str, Any]") -> tuple[list[Position], bool]:
    """Returns any answer of this group as a route: its places in order, and whether great circles join them."""
    legs = results.get("legs")
    ends = [(lat, lon) for lat, lon, _, _ in legs] if legs else [(values["lat2"], signed(values["lon2"]))]
    return [(values["lat1"], signed(values["lon1"]))] + ends, not legs


def _waypoints(
    lat1: Angle, lon1: Angle, lat2: Angle, lon2: Angle, step: Angle, through: Angle
) -> "tuple[Distance, list[_Leg]]":
    """Returns the total distance and the legs of rhumb lines that follow a great circle, turning as `_along` says."""
    _arc((lat1, lon1), (lat2, lon2))
    span = signed(lon2 - lon1)
    if abs(sin(span)) < ONE >> 18 or max(abs(lat1), abs(lat2)) == QUARTER_TURN:
        raise Refusal("The track runs along a meridian, and needs no waypoints")
    _check_step(span, step)
    rows = _legs([(lat1, lon1)] + _along((lat1, lon1), (lat2, lon2), step, through))
    return sum([distance for _, _, _, distance in rows]), rows


def _composite(
    lat1: Angle, lon1: Angle, lat2: Angle, lon2: Angle, limit: Angle, step: Angle
) -> "tuple[Distance, Angle, Angle, Distance, Angle, Distance, Angle, Distance, list[_Leg]]":
    """Returns the shortest track within a limiting latitude: a great circle to it, the parallel, and another from it.

    The results are the distance, the initial and final courses, the first arc, the longitude where it joins the
    parallel, the distance along that, the longitude where it leaves, the last arc, and the legs.
    """
    start, end = (lat1, lon1), (lat2, lon2)
    _arc(start, end)
    if not 0 < abs(limit) < QUARTER_TURN or max(abs(lat1), abs(lat2)) > abs(limit):
        raise Refusal("The limit must be a higher latitude than both places")
    span = signed(lon2 - lon1)
    way = 1 if span > 0 else -1
    first, last = [acos(sin(lat) * cos(limit) * ONE // (cos(lat) * sin(limit))) for lat in (lat1, lat2)]
    if first + last > abs(span):
        raise Refusal("The great circle does not reach the limit: sail it all the way")
    _check_step(first + last, step)
    joins, leaves = (limit, signed(lon1 + way * first)), (limit, signed(lon2 - way * last))
    (first_arc, course), (last_arc, back) = arc_between(start, joins), arc_between(end, leaves)
    along = (abs(span) - first - last) * cos(limit) >> 29
    course, back = course if first > _SAME else way * QUARTER_TURN, back if last > _SAME else -way * QUARTER_TURN
    return (
        first_arc + along + last_arc,
        wrap(course),
        wrap(back + HALF_TURN),
        first_arc,
        joins[1],
        along,
        leaves[1],
        last_arc,
        _legs([start] + _along(start, joins, step, 0) + [leaves] + _along(leaves, end, step, 0)),
    )


METHODS = (
    Method(
        "great-circle",
        "Great circle",
        _great_circle,
        FROM + TO,
        (DISTANCE_NM,) + _COURSES + (LAT_DEG.but("vertex_lat_deg", "Vertex"), LON_DEG.but("vertex_lon_deg", " "), NOTE),
        large="distance_nm initial_course_deg",
    ),
    Method(
        "waypoints",
        "Waypoints",
        _waypoints,
        FROM + TO + (_STEP, Field("through", "One at lon", q.LONGITUDE, default=0)),
        (DISTANCE_NM.but("distance_nm", "In all"), _LEGS),
    ),
    Method(
        "composite",
        "Composite",
        _composite,
        FROM + TO + (Field("limit", "Highest lat", q.LATITUDE), _STEP),
        (DISTANCE_NM,)
        + _COURSES
        + (
            DISTANCE_NM.but("first_arc_nm", "First arc"),
            LON_DEG.but("join_lon_deg", "Join at"),
            DISTANCE_NM.but("parallel_nm", "On parallel"),
            LON_DEG.but("leave_lon_deg", "Leave at"),
            DISTANCE_NM.but("last_arc_nm", "Last arc"),
            _LEGS,
        ),
        large="distance_nm initial_course_deg",
    ),
)
