"""The distance off one charted mark, and the angles that keep a ship that far off."""

from tensoku.calc import quantities as q
from tensoku.calc.common import EYE, IC
from tensoku.calc.doubt import Doubts, percent
from tensoku.calc.method import NOTE, Field, Method
from tensoku.calc.quantities import AS_DEGREES, AS_MINUTES, Arc, Choice, Number
from tensoku.errors import Refusal
from tensoku.fixed.trig import asin, atan2, cos, leg, over, sin
from tensoku.fixed.units import DEGREE, HALF_TURN, MILE, MINUTE, Angle, Distance
from tensoku.nav.sights.ranges import MILE_MM, TIDE_MM, distance_by_foot, distance_by_horizon, horizon_distance

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping

_NEAR = Number(" nm", 2, 0, 999, AS_MINUTES)
_BOW = Number("°", 1, 0, 180, AS_DEGREES)
_HEIGHT = Field("height", "Mark's height", q.HEIGHT)


def _two_bearings(first: Angle, second: Angle, run: Distance, leeway: Angle) -> tuple[Distance, Distance, Distance]:
    """Returns the distance off at each of two angles on the bow, and when abeam, given the run between the two."""
    first, second = first - leeway, second - leeway
    if first <= 0 or second >= HALF_TURN or second - first < DEGREE // 10:
        raise Refusal("The second angle on the bow must be the greater, and both must be off the track")
    at_first, at_second = [run * sin(angle) // sin(second - first) for angle in (second, first)]
    return at_first, at_second, at_second * sin(second) // cos(leeway)


def _bow_angle(distance: Distance, off: Distance) -> tuple[Angle, Distance]:
    """Returns the angle on the bow at which to put a mark so as to pass that far off, and the run until it is abeam."""
    if off > distance or not distance:
        raise Refusal("The mark is already nearer than that")
    return asin(over(off, distance)), leg(distance, off)


def _vertical(height_mm: int, angle: Angle, from_horizon: bool, ic: Angle, eye_mm: int) -> tuple[Distance, str | None]:
    """Returns the distance of a mark, and a note, from the angle between its top and its foot or the sea horizon."""
    if from_horizon:
        distance = distance_by_horizon(height_mm, angle + ic, eye_mm)
        return distance, "Its foot should be in sight: measure to that" if distance < horizon_distance(eye_mm) else None
    distance = distance_by_foot(height_mm, angle + ic)
    hidden = eye_mm and distance > horizon_distance(eye_mm)
    return distance, "Its foot is beyond the horizon: measure to the horizon" if hidden else None


def _angle_doubt(angle: Angle, given: "Mapping[str, object]") -> Angle:
    """Returns the doubt of a vertical angle. Measuring to the sea horizon adds those of dip and low refraction."""
    return 3 * MINUTE if given["to"] else MINUTE


def _vertical_danger(height_mm: int, off: Distance) -> tuple[Angle]:
    """Returns the vertical angle of a mark of that height from that far off."""
    if not off:
        raise Refusal("The distance must be more than nothing")
    return (atan2(height_mm * MILE, MILE_MM * off),)


def _light(height_mm: int, eye_mm: int) -> tuple[Distance, Distance]:
    """Returns the distance at which a light dips below the horizon, and the distance of the horizon."""
    return horizon_distance(height_mm) + horizon_distance(eye_mm), horizon_distance(eye_mm)


METHODS = (
    Method(
        "two-bearings",
        "Two bearings, run",
        _two_bearings,
        (
            Field("first", "First, on bow", _BOW),
            Field("second", "Second, on bow", _BOW),
            Field("run", "Run", _NEAR),
            Field("leeway", "Leeway", Number("°", 1, -45, 45, AS_DEGREES, (" toward", " away")), default=0),
        ),
        (
            Field("first_nm", "Off at first", _NEAR),
            Field("second_nm", "Off at second", _NEAR),
            Field("abeam_nm", "Off abeam", _NEAR),
        ),
        doubts=Doubts(
            {"first": 2 * DEGREE, "second": 2 * DEGREE, "run": percent(6)},
            {"second_nm": percent(33), "abeam_nm": percent(33)},
            "Let the bearing change more",
        ),
        large="second_nm abeam_nm",
    ),
    Method(
        "bow-angle",
        "Bow angle",
        _bow_angle,
        (Field("distance", "Mark is off", _NEAR), Field("off", "To pass off", _NEAR)),
        (Field("angle_deg", "On the bow", _BOW), Field("run_nm", "Abeam after", _NEAR)),
        doubts=Doubts({"distance": percent(6)}, {"angle_deg": 10 * DEGREE}, "You are almost that near now"),
    ),
    Method(
        "vertical-angle",
        "Vertical angle",
        _vertical,
        (
            _HEIGHT,
            Field("angle", "Angle", Arc(0, 90)),
            Field("to", "Measured to", Choice(("foot", "horizon"), (False, True)), default=False),
            IC,
            EYE,
        ),
        (Field("distance_nm", "Distance", _NEAR), NOTE),
        doubts=Doubts(
            {"angle": _angle_doubt, "height": percent(1, TIDE_MM)},
            {"distance_nm": percent(20)},
            "The mark is too low, or too far off",
        ),
    ),
    Method(
        "vertical-danger-angle",
        "Danger: vertical",
        _vertical_danger,
        (_HEIGHT, Field("off", "Keep off", _NEAR)),
        (Field("angle_deg", "Stay under", Arc(0, 180)),),
    ),
    Method(
        "light-range",
        "Range of a light",
        _light,
        (_HEIGHT, EYE),
        (Field("range_nm", "It dips at", _NEAR), Field("horizon_nm", "Horizon", _NEAR)),
    ),
)
