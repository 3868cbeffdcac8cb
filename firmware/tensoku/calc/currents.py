"""Current sailing in all its cases, and the day's work."""

from tensoku.calc import quantities as q
from tensoku.calc.allowances import DEVIATION, NO_DEVIATION, VARIATION, assumed_variation
from tensoku.calc.common import (
    COURSE,
    COURSE_DEG,
    DISTANCE,
    DISTANCE_NM,
    FROM,
    LAT,
    LAT2_DEG,
    LEEWAY,
    LON,
    LON2_DEG,
    SPEED,
    WIND,
    exactly,
    joined,
)
from tensoku.calc.doubt import Doubts, east_west, percent
from tensoku.calc.method import NOTE, Field, Method, Surroundings, Table
from tensoku.calc.quantities import Choice
from tensoku.errors import Refusal
from tensoku.fixed.trig import acos, atan2, components, leg
from tensoku.fixed.units import DEGREE, HALF_TURN, MILE, ONE, QUARTER_TURN, Angle, Distance, Position, Speed, wrap
from tensoku.nav.sailing import compass
from tensoku.nav.sailing.reckoning import vector_sum
from tensoku.nav.sailing.rhumb import course_and_distance, shifted
from tensoku.sky.instant import HOUR_MS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tensoku.calc.doubt import Size

    # A row of `_LEG`: kind, direction, distance, variation, deviation, leeway and wind
    _Leg = tuple[str, Angle, Distance, Angle | None, Angle | None, Angle, Angle | None]

_TRACK = Field("track", "Track", q.DIRECTION)
_GROUND = Field("ground_speed", "Ground speed", q.SPEED)
_DRIFT = Field("drift", "Drift", q.SPEED)
_CURRENT = (Field("set", "Set", q.DIRECTION), _DRIFT)
_TRACK_DEG = Field("track_deg", "Track", q.DIRECTION)
_GROUND_KN = Field("ground_speed_kn", "Ground speed", q.SPEED)
_SET_DEG = Field("set_deg", "Set", q.DIRECTION, optional=True)
_DRIFT_KN = Field("drift_kn", "Drift", q.SPEED, optional=True)
_DRIFT_NM = Field("drift_nm", "Distance set", q.DISTANCE, optional=True)
_HOURS = Field("time", "Time run", q.DURATION, optional=True)
_LEG = (
    Field("kind", "Kind", Choice(("course", "bearing", "current")), default="course"),
    Field("direction", "Direction", q.COMPASS),
    DISTANCE,
    VARIATION.but("variation", "Variation", optional=True),
    DEVIATION,
    LEEWAY,
    WIND,
)
_FIXED = 2 * MILE  # the doubt of a fix by the stars, each way
_KNOWN: "dict[str, Size]" = {
    "course": 2 * DEGREE,
    "speed": percent(3),
    "track": DEGREE,
    "ground_speed": MILE // 10,
    "set": 10 * DEGREE,
    "drift": percent(20),
}
_ROUNDING = 4  # a Speed no greater than this is only rounding, and has no direction
_SET_SERVES = 30 * DEGREE
_TOO_WEAK = "The current is too slight to be told from the errors"
_TOO_STRONG = "The current is nearly as strong as the ship"


def _steer(
    track: Angle, set_: Angle, drift: Speed, speed: Speed | None, ground: Speed | None
) -> tuple[Angle, Speed, Speed | None, Angle | None, Speed | None, str | None]:
    """Returns the course that makes good a track, and the speeds through the water and over the ground.

    Where a second course makes it good too, that course, its ground speed and a note follow.
    """
    exactly(1, (speed, ground), "the speed through the water and the speed over the ground")
    along, across = components(drift, set_ - track)
    if speed is None:
        return vector_sum((track, ground or 0), (set_ + HALF_TURN, drift)) + (ground, None, None, None)
    ahead = leg(speed, across)
    if abs(across) > speed or ahead + along <= 0:
        raise Refusal("The current is too strong: at that speed no course makes good that track")
    found = wrap(track - atan2(across, ahead)), speed, ahead + along
    if not 0 < ahead < along:
        return found + (None, None, None)
    note = "The current outruns the ship, so another course makes that track too, more slowly"
    return found + (wrap(track - atan2(across, -ahead)), along - ahead, note)


def _made_good(course: Angle, speed: Speed, set_: Angle, drift: Speed) -> tuple[Angle | None, Speed]:
    """Returns the track and the speed over the ground. A ship that is held still has no track."""
    track, ground = vector_sum((course, speed), (set_, drift))
    return track if ground > _ROUNDING else None, ground


def _set_and_drift(course: Angle, speed: Speed, track: Angle, ground: Speed) -> tuple[Angle | None, Speed]:
    """Returns the set and drift of the current that turns that course and speed into that track and ground speed."""
    return _made_good(track, ground, course + HALF_TURN, speed)


def _three_speeds(
    course: Angle, speed: Speed, drift: Speed, ground: Speed, starboard: bool
) -> tuple[Angle, Angle | None]:
    """Returns the track and the set, from the ship's two speeds, the drift, and the side that she is set toward."""
    if not (speed and ground and abs(speed - ground) <= drift <= speed + ground):
        raise Refusal("Those three speeds make no triangle")
    turn = acos((speed * speed + ground * ground - drift * drift) * ONE // (2 * speed * ground))
    track = wrap(course + (turn if starboard else -turn))
    return track, _set_and_drift(course, speed, track, ground)[0]


def _by_fix(
    lat1: Angle, lon1: Angle, lat2: Angle, lon2: Angle, ms: int | None
) -> tuple[Angle | None, Distance, Speed | None]:
    """Returns the set and the distance from the DR to a fix, and the drift if the time run is given."""
    set_, distance = course_and_distance((lat1, lon1), (lat2, lon2))
    return set_ if distance else None, distance, distance * HOUR_MS // ms if ms else None


def _allowed_for(around: Surroundings, start: Position, legs: "list[_Leg]") -> tuple[list[tuple[int, int]], str | None]:
    """Returns each leg's true d.lat and departure, and a note of any variation or deviation that was assumed.

    A current's set is taken as true unless its row gives a variation.
    """
    runs, assumed, variation_note, deviation_note = [], None, None, None
    for kind, direction, distance, variation, deviation, leeway, wind in legs:
        if kind == "current":
            variation, deviation = variation or 0, 0
        if variation is None:
            if assumed is None:
                assumed, variation_note = assumed_variation(around, start, None)
            variation = assumed
        if deviation is None:
            # A bearing takes the deviation of the ship's head at the time, which is not known.
            card = around.deviation if kind == "course" else None
            deviation = compass.deviation(card or (), direction)
            deviation_note = deviation_note if card else NO_DEVIATION
        track = compass.true_track(direction, variation, deviation, leeway if kind == "course" else 0, wind)
        runs.append(components(distance, track + (HALF_TURN if kind == "bearing" else 0)))
    return runs, joined(variation_note, deviation_note)


def _days_work(
    around: Surroundings,
    lat: Angle,
    lon: Angle,
    legs: "list[_Leg]",
    totalled: bool,
    fix_lat: Angle | None,
    fix_lon: Angle | None,
    ms: int | None,
) -> tuple[Angle, Angle, Angle, Distance, Angle | None, Distance | None, Speed | None, str | None]:
    """Returns the DR after the legs, the course and distance made good, any current by `_by_fix`, and a note.

    A leg that is a bearing is of the charted mark that the departure was taken from, whose position is the start. If
    `totalled`, the legs are summed first, as in a traverse table. That is good to about a mile in a day's run.
    """
    position = lat, lon
    runs, note = _allowed_for(around, position, legs)
    if totalled:
        runs = [(sum([north for north, _ in runs]), sum([east for _, east in runs]))]
    for north, east in runs:
        if abs(position[0] + north) >= QUARTER_TURN:
            raise Refusal("That run would reach the pole")
        position = shifted(position, north, east)
    if (fix_lat is None) != (fix_lon is None):
        raise Refusal("Give both the latitude and the longitude of the fix, or neither")
    dr_lat, dr_lon = position
    set_ = set_by = drift = None
    if fix_lat is not None and fix_lon is not None:
        set_, set_by, drift = _by_fix(dr_lat, dr_lon, fix_lat, fix_lon, ms)
    course, distance = course_and_distance((lat, lon), position)
    return dr_lat, dr_lon, course, distance, set_, set_by, drift, note


METHODS = (
    Method(
        "course-to-steer",
        "Course to steer",
        _steer,
        (_TRACK,)
        + _CURRENT
        + (
            Field("speed", "Speed", q.SPEED, SPEED.default, optional=True),
            _GROUND.but("ground_speed", "Ground speed", optional=True),
        ),
        (
            COURSE_DEG.but("course_deg", "Steer"),
            Field("speed_kn", "Speed", q.SPEED),
            _GROUND_KN,
            COURSE_DEG.but("other_course_deg", "Or steer", optional=True),
            _GROUND_KN.but("other_ground_speed_kn", "Ground speed", optional=True),
            NOTE,
        ),
        doubts=Doubts(
            {name: _KNOWN[name] for name in ("set", "drift", "speed")},
            {"course_deg": 15 * DEGREE, "ground_speed_kn": percent(50)},
            _TOO_STRONG,
        ),
        large="course_deg speed_kn ground_speed_kn",
        echoes="speed_kn ground_speed_kn",
    ),
    Method(
        "made-good",
        "Track made good",
        _made_good,
        (COURSE, SPEED) + _CURRENT,
        (_TRACK_DEG, _GROUND_KN),
        doubts=Doubts(_KNOWN, {"track_deg": 20 * DEGREE}, _TOO_STRONG),
        large="track_deg ground_speed_kn",
    ),
    Method(
        "set-and-drift",
        "Set and drift",
        _set_and_drift,
        (COURSE, SPEED, _TRACK, _GROUND),
        (_SET_DEG, _DRIFT_KN),
        doubts=Doubts(_KNOWN, {"set_deg": _SET_SERVES}, _TOO_WEAK),
        large="set_deg drift_kn",
    ),
    Method(
        "set-by-speeds",
        "Set from speeds",
        _three_speeds,
        (
            COURSE,
            SPEED,
            _DRIFT,
            _GROUND,
            Field("side", "Set toward", Choice(("starboard", "port"), (True, False))),
        ),
        (_TRACK_DEG, _SET_DEG),
        doubts=Doubts(
            _KNOWN,
            {"set_deg": _SET_SERVES},
            "Speeds alone tell little of a current so slight, or so near the course",
        ),
        large="track_deg set_deg",
    ),
    Method(
        "set-by-fix",
        "Set from a fix",
        _by_fix,
        (
            LAT.but("lat1", "DR lat"),
            LON.but("lon1", "DR lon"),
            LAT.but("lat2", "Fix lat"),
            LON.but("lon2", "Fix lon"),
            _HOURS,
        ),
        (_SET_DEG, _DRIFT_NM, _DRIFT_KN),
        doubts=Doubts({"lat2": _FIXED, "lon2": east_west(_FIXED, "lat2")}, {"set_deg": _SET_SERVES}, _TOO_WEAK),
        large="set_deg drift_nm drift_kn",
    ),
    Method(
        "days-work",
        "Day's work",
        _days_work,
        FROM
        + (
            Field("legs", "Legs", Table(_LEG)),
            Field("by", "Work by", Choice(("legs", "traverse"), (False, True)), default=False),
            LAT.but("fix_lat", "Fix lat", optional=True),
            LON.but("fix_lon", "Fix lon", optional=True),
            _HOURS,
        ),
        (
            LAT2_DEG.but("lat2_deg", "DR lat"),
            LON2_DEG.but("lon2_deg", "DR lon"),
            COURSE_DEG,
            DISTANCE_NM,
            _SET_DEG,
            _DRIFT_NM,
            _DRIFT_KN,
            NOTE,
        ),
        aware=True,
        doubts=Doubts(
            {"fix_lat": _FIXED, "fix_lon": east_west(_FIXED, "fix_lat")}, {"set_deg": _SET_SERVES}, _TOO_WEAK
        ),
        large="lat2_deg lon2_deg",
    ),
)
