"""Plane, traverse, parallel, middle-latitude and Mercator sailing."""

from tensoku.calc import quantities as q
from tensoku.calc.common import COURSE_DEG, DISTANCE, DISTANCE_NM, FROM, LAT, LAT2_DEG, LON2_DEG, TO, exactly
from tensoku.calc.doubt import Doubts, percent
from tensoku.calc.method import NOTE, Field, Method, Surroundings, Table
from tensoku.calc.quantities import AS_MINUTES, Arc, Choice, Number, Quantity
from tensoku.errors import Refusal
from tensoku.fixed.trig import acos, components, cos, leg, over, polar
from tensoku.fixed.units import DEGREE, HALF_TURN, MILE, ONE, QUARTER_TURN, Angle, Distance, signed, wrap
from tensoku.nav.sailing import mercator

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping

_NORTHING = Number(" nm", 1, -10800, 10800, AS_MINUTES, (" N", " S"))
_EASTING = Number(" nm", 1, -21600, 21600, AS_MINUTES, (" E", " W"))
_D_LON = Arc(-360, 360, ("E", "W"))
_PARTS = Number("", 1, -99999, 99999, AS_MINUTES)
_COURSE = Field("course", "Course", q.DIRECTION, optional=True)
_DISTANCE = DISTANCE.but("distance", "Distance", optional=True)
_D_LAT = Field("dlat", "D.lat", _NORTHING, optional=True)
_DEPARTURE = Field("departure", "Departure", _EASTING, optional=True)
_DEPARTURE_NM = _DEPARTURE.but("departure_nm", "Departure")
_TRIANGLE = (COURSE_DEG, DISTANCE_NM, _D_LAT.but("dlat_nm", "D.lat"), _DEPARTURE_NM)
_EARTH = Field("earth", "Earth", Choice(("sphere", "wgs84"), (False, True)), default=False)
_NOT_ON_COURSE = "That course never makes good that difference"
_AS_WRITTEN = MILE // 10  # the doubt of miles written to one place
# The parts of a rhumb line that `_bound_for` can give
_ITS_COURSE, _ITS_DISTANCE, _ITS_D_LAT, _ITS_DEPARTURE, _ITS_D_LON = 0, 1, 2, 3, 4


def _course_as_written(course: Angle, given: "Mapping[str, object]") -> Angle:
    """Returns the doubt of a course written to the degree. It counts only when the distance is found from it."""
    return DEGREE // 2 if given["distance"] is None else 0


_TRIANGLE_DOUBTS = Doubts(
    {"course": _course_as_written, "dlat": _AS_WRITTEN, "departure": _AS_WRITTEN},
    {"course_deg": 3 * DEGREE, "distance_nm": percent(10, MILE)},
    "Those two parts hardly fix the rest",
)


def _bound_for(name: str, label: str, quantity: Quantity, part: int) -> Field:
    """Returns an optional field whose default is that part of the rhumb line from the DR to the route's destination."""

    def default(around: Surroundings) -> int | None:
        if not (around.dr and around.destination):
            return None
        course, distance = mercator.course_and_distance(around.dr, around.destination, ellipsoid=False)
        north, east = components(distance, course)
        return (course, distance, north, east, signed(around.destination[1] - around.dr[1]))[part]

    return Field(name, label, quantity, default, optional=True)


def _along(side: Distance, share: int) -> Distance:
    """Returns the distance that makes good a d.lat or departure. `share` is the course's cosine or sine, to match."""
    if abs(share) < ONE >> 14 or side * share < 0 or abs(over(side, share)) > 2 * HALF_TURN:
        raise Refusal(_NOT_ON_COURSE)
    return over(side, share)


def _plane(
    course: Angle | None, distance: Distance | None, north: Distance | None, east: Distance | None
) -> tuple[Angle | None, Distance, Distance | None, Distance | None, str | None]:
    """Returns the course, distance, d.lat and departure, given any two of them, and a note."""
    exactly(2, (course, distance, north, east), "course, distance, d.lat and departure")
    note = None
    if course is not None:
        northward, eastward = components(ONE, course)
        if distance is None:
            distance = _along(east or 0, eastward) if north is None else _along(north, northward)
        return wrap(course), distance, distance * northward >> 29, distance * eastward >> 29, None
    if distance is not None:
        if abs(north or east or 0) > distance:
            raise Refusal("Neither d.lat nor departure can be more than the distance")
        if abs(north or east or 0) < distance:
            note = "It may equally be " + ("south" if north is None else "west")
        north, east = (leg(distance, east or 0), east) if north is None else (north, leg(distance, north))
    distance, course = polar(north or 0, east or 0)
    return wrap(course) if distance else None, distance, north, east, note


def _checked_lat(lat: Angle) -> Angle:
    if abs(lat) >= QUARTER_TURN:
        raise Refusal("That run would reach the pole")
    return lat


def _traverse(
    legs: list[tuple[Angle, Distance]], bearing: Angle | None, distance: Distance | None
) -> tuple[Angle | None, Distance, Distance, Distance, Angle | None, Distance | None]:
    """Returns the course, distance, d.lat and departure that the legs make good.

    If a goal's bearing and distance from the start are given, the course and distance still to go follow.
    """
    runs = [components(miles, course) for course, miles in legs]
    north, east = sum([d_lat for d_lat, _ in runs]), sum([departure for _, departure in runs])
    course, made_good, _, _, _ = _plane(None, None, north, east)
    goal_course = to_go = None
    if bearing is not None and distance is not None:
        goal_north, goal_east = components(distance, bearing)
        goal_course, to_go, _, _, _ = _plane(None, None, goal_north - north, goal_east - east)
    return course, made_good, north, east, goal_course, to_go


def _parallel(
    around: Surroundings, lat: Angle | None, east: Distance | None, d_lon: Angle | None
) -> tuple[Angle, Distance, Angle, str | None]:
    """Returns the latitude, departure and d.long of a run along a parallel, given any two of them, and a note."""
    exactly(2, (lat, east, d_lon), "latitude, departure and d.long")
    if lat is None:
        if not d_lon or not 0 <= over(east or 0, d_lon) <= ONE:
            raise Refusal("The departure must be the d.long's way, and no more miles than it has minutes")
        lat, south = acos(over(east or 0, d_lon)), around.dr is not None and around.dr[0] < 0
        note = "It may equally be " + ("north" if south else "south")
        return -lat if south else lat, east or 0, d_lon, note if lat else None
    if d_lon is None:
        d_lon = over(east or 0, max(1, cos(_checked_lat(lat))))
        if abs(d_lon) > 2 * HALF_TURN:
            raise Refusal("That is more than once round the parallel")
    return lat, d_lon * cos(lat) >> 29, d_lon, None


def _middle(
    lat1: Angle,
    lon1: Angle,
    lat2: Angle | None,
    lon2: Angle | None,
    course: Angle | None,
    distance: Distance | None,
    east: Distance | None,
) -> tuple[Angle | None, Distance, Distance, Distance, Angle, Angle, Angle, Angle, str | None]:
    """Returns the course, distance, d.lat, departure, d.long, middle latitude, arrival position and a note."""
    north = None if lat2 is None else lat2 - lat1
    if lon2 is not None:
        if north is None or (course, distance, east) != (None, None, None):
            raise Refusal(
                "Give the far latitude and longitude, or else two of its latitude, course, distance and departure"
            )
        east = signed(lon2 - lon1) * cos(lat1 + north // 2) >> 29
    course, distance, north, east, note = _plane(course, distance, north, east)
    assert north is not None and east is not None  # noqa: PT018
    lat2, middle = _checked_lat(lat1 + north), lat1 + north // 2
    d_lon = over(east, cos(middle)) if lon2 is None else signed(lon2 - lon1)
    if lat1 * lat2 < 0 or abs(north) > 10 * DEGREE or abs(middle) > 60 * DEGREE:
        note = note or "For this run Mercator sailing is better"
    return course, distance, north, east, d_lon, middle, lat2, signed(lon1 + d_lon), note


def _rhumb(
    lat1: Angle, lon1: Angle, lat2: Angle, lon2: Angle, ellipsoid: bool
) -> tuple[Angle, Distance, Angle | None, Angle | None, str | None]:
    """Returns the rhumb line's course and distance, each end's meridional parts (None at a pole), and a note."""
    if max(abs(lat1), abs(lat2)) == QUARTER_TURN:
        lon2 = lon1
    course, distance = mercator.course_and_distance((lat1, lon1), (lat2, lon2), ellipsoid)
    parts1, parts2 = [
        None if abs(lat) == QUARTER_TURN else mercator.meridional_parts(lat, ellipsoid) for lat in (lat1, lat2)
    ]
    note = "It is as far the other way round" if signed(lon2 - lon1) == -HALF_TURN else None
    return course, distance, parts1, parts2, note if distance else "The two places are the same"


def _arrival(
    lat1: Angle, lon1: Angle, course: Angle, distance: Distance | None, d_lon: Angle | None, ellipsoid: bool
) -> tuple[Angle, Angle, Distance]:
    """Returns where a rhumb line ends, and its length, given either that length or the d.long to be made."""
    exactly(1, (distance, d_lon), "distance and d.long")
    northward, eastward = components(ONE, course)

    def run(miles: Distance) -> tuple[Angle, Angle]:
        """Returns the latitude reached and the d.long made after that distance."""
        d_lat = mercator.d_lat_for(lat1, miles * northward >> 29, ellipsoid)
        lat2 = _checked_lat(lat1 + d_lat)
        return lat2, miles * eastward // max(1, mercator.scales(lat1, d_lat, ellipsoid)[1])

    if distance is None:
        if abs(eastward) < ONE >> 14 or (d_lon or 0) * eastward < 0:
            raise Refusal(_NOT_ON_COURSE)
        # The distance that makes the d.long is found by halving.
        to_pole = abs((QUARTER_TURN if northward > 0 else -QUARTER_TURN) - lat1)
        distance, step = 0, min(2 * HALF_TURN, over(to_pole, max(1, abs(northward)))) >> 1
        while step > 2:
            distance += step if abs(run(distance + step)[1]) <= abs(d_lon or 0) else 0
            step = (step + 1) >> 1
    lat2, made = run(distance)
    return lat2, signed(lon1 + made), distance


METHODS = (
    Method(
        "plane",
        "Plane",
        _plane,
        (
            _COURSE,
            _DISTANCE,
            _bound_for("dlat", "D.lat", _NORTHING, _ITS_D_LAT),
            _bound_for("departure", "Departure", _EASTING, _ITS_DEPARTURE),
        ),
        _TRIANGLE + (NOTE,),
        doubts=_TRIANGLE_DOUBTS,
        large="course_deg distance_nm dlat_nm departure_nm",
        echoes="course_deg distance_nm dlat_nm departure_nm",
    ),
    Method(
        "traverse",
        "Traverse",
        _traverse,
        (
            Field("legs", "Legs", Table((Field("course", "Course", q.DIRECTION), DISTANCE))),
            _bound_for("goal_bearing", "Goal's bearing", q.DIRECTION, _ITS_COURSE),
            _bound_for("goal_distance", "Goal's distance", q.DISTANCE, _ITS_DISTANCE),
        ),
        _TRIANGLE
        + (
            COURSE_DEG.but("goal_course_deg", "To goal", optional=True),
            DISTANCE_NM.but("goal_distance_nm", " ", optional=True),
        ),
        large="course_deg distance_nm",
    ),
    Method(
        "parallel",
        "Parallel",
        _parallel,
        (
            Field("lat", "Lat", q.LATITUDE, LAT.default, optional=True),
            _DEPARTURE,
            _bound_for("dlon", "D.long", _D_LON, _ITS_D_LON),
        ),
        (Field("lat_deg", "Lat", q.LATITUDE), _DEPARTURE_NM, Field("dlon_deg", "D.long", _D_LON), NOTE),
        aware=True,
        doubts=Doubts({"departure": _AS_WRITTEN}, {"lat_deg": DEGREE}, "Near the equator the two hardly differ"),
        large="lat_deg departure_nm dlon_deg",
        echoes="lat_deg departure_nm dlon_deg",
    ),
    Method(
        "middle-latitude",
        "Middle latitude",
        _middle,
        FROM
        + tuple([Field(to.name, to.label, to.quantity, to.default, optional=True) for to in TO])
        + (_COURSE, _DISTANCE, _DEPARTURE),
        _TRIANGLE
        + (Field("dlon_deg", "D.long", _D_LON), LAT2_DEG.but("middle_lat_deg", "Middle"), LAT2_DEG, LON2_DEG, NOTE),
        doubts=_TRIANGLE_DOUBTS,
        large="course_deg distance_nm lat2_deg lon2_deg",
        echoes="course_deg distance_nm departure_nm lat2_deg lon2_deg",
    ),
    Method(
        "rhumb",
        "Mercator: course",
        _rhumb,
        FROM + TO + (_EARTH,),
        (
            COURSE_DEG,
            DISTANCE_NM,
            Field("parts1_arcmin", "Mer. parts 1", _PARTS),
            Field("parts2_arcmin", "Mer. parts 2", _PARTS),
            NOTE,
        ),
        large="course_deg distance_nm",
    ),
    Method(
        "rhumb-arrival",
        "Mercator: arrival",
        _arrival,
        FROM
        + (
            Field("course", "Course", q.DIRECTION, lambda around: around.course),
            _DISTANCE,
            Field("dlon", "Or until d.long", _D_LON, optional=True),
            _EARTH,
        ),
        (LAT2_DEG, LON2_DEG, DISTANCE_NM),
        doubts=Doubts(
            {"course": _course_as_written}, {"distance_nm": percent(10, MILE)}, "The course is near north or south"
        ),
        large="lat2_deg lon2_deg",
        echoes="distance_nm",
    ),
)
