"""The warnings about sights and the run that a single line, an estimated position and a fix all share."""

from tensoku.fixed.notation import altitude_text, azimuth_text, decimal, miles_text
from tensoku.fixed.units import DEGREE, MILE, QUARTER_TURN, Distance, Position
from tensoku.nav.fix.error_model import Assumptions
from tensoku.nav.sailing.ellipse import radius_95
from tensoku.nav.sailing.track import HELD, LOST, NEVER_GIVEN
from tensoku.nav.sights.rate import clock_warning
from tensoku.nav.sights.reduction import Circle
from tensoku.nav.sights.sight import SEA, SHORE, Sight
from tensoku.sky import bodies

NO_EYE = "No height of eye is given, so no dip is applied"

_STRAYED_FAR = 5 * MILE // 2  # half an hour with no speed given
_LONG_HELD_UP_MS = 500  # an eighth of a mile. Less, as from MARK with the power off, only widens the bounds
_LOW_ALTITUDE = 5 * DEGREE
_BELOW_HORIZON = -DEGREE  # a true altitude at which refraction no longer lifts a body into view
_UNLIKELY_INTERCEPT = DEGREE
_UNKNOWN_RUNS = {
    HELD: "The run was held at the last course and speed",
    LOST: "The heading or speed was lost during the run",
    NEVER_GIVEN: "No course and speed were given, so the ship is taken as stopped",
}


def run_warnings(strayed: Distance, least_sure: int) -> list[str]:
    """Returns a warning if legs that were not known may have put the run far out.

    The arguments are from `Track.errors`.
    """
    if strayed < _STRAYED_FAR:
        return []
    return [f"{_UNKNOWN_RUNS[least_sure]}: it may be {miles_text(radius_95(strayed))} nm out"]


def sight_warnings(circles: list[Circle], assumptions: Assumptions) -> list[str]:
    """Returns the warnings about the clock, held-up marks, a missing height of eye and mended sights."""
    sights = [circle.sight for circle in circles]
    sighted = [sight for sight in sights if not bodies.is_landmark(sight.body)]
    clock = clock_warning(assumptions.clock_doubt_ms) if sighted else None
    found = [clock] if clock else []
    for sight, doubt_ms in zip(sights, assumptions.held_up_ms):
        if doubt_ms >= _LONG_HELD_UP_MS and sight in sighted:
            found.append(f"{sight.label()}'s mark was held up: ±{decimal(-(-doubt_ms // 10), 2)} s")
    if not assumptions.eye_given and any(
        sight.conditions.horizon in (SEA, SHORE) and not sight.conditions.eye_mm for sight in sights
    ):
        found.append(NO_EYE)
    if assumptions.mended:
        found.append(f"Mended, and not as first keyed: {names_of(circles, assumptions.mended)}")
    return found


def circle_warnings(circle: Circle, dr: Position | None) -> list[str]:
    """Returns the warning, if any, about one sight by itself: below the horizon, a back sight, or very low."""
    label = circle.sight.label()
    if dr is not None and not bodies.is_landmark(circle.sight.body):
        hc = circle.ho() - circle.intercept(dr)[0]
        if hc < _BELOW_HORIZON or hc < 0 < circle.ho() - DEGREE:
            return [f"{label} is below the horizon at the DR (Hc {altitude_text(hc)})"]
    if circle.back and circle.horizon.ha < QUARTER_TURN - DEGREE:
        warning = _back_sight_warning(circle, dr)
        if warning:
            return [f"{label} {warning}"]
    if circle.refraction and circle.ho() < 2 * _LOW_ALTITUDE and circle.horizon.ha < _LOW_ALTITUDE:
        return [f"{label} is under 5° high, where refraction is uncertain"]
    return []


def _back_sight_warning(circle: Circle, dr: Position | None) -> str | None:
    """Returns a warning about a back sight, unless the DR bears it out. Most readings over 90° are not back sights."""
    intercept = None if dr is None else circle.intercept(dr)[0]
    if intercept is None or abs(intercept) > _UNLIKELY_INTERCEPT:
        return "is over 90°, so it is taken as a back sight. Check Hs, and that the horizon was not artificial"
    if 2 * abs(intercept - 2 * circle.sd) < abs(intercept):
        return "fits better as the other limb. In a back sight, name the limb as it looks in the sextant"
    return None


def names_of(circles: list[Circle], indexes: list[int]) -> str:
    """Returns the names of those sights, each once, with commas between."""
    names: list[str] = []
    for index in indexes:
        if name_of(circles[index].sight) not in names:
            names.append(name_of(circles[index].sight))
    return ", ".join(names)


def name_of(sight: Sight) -> str:
    """Returns a sight's label. A bearing's or a range's has its figure too, to tell it from the others."""
    if bodies.is_bearing(sight.body):
        return sight.label() + " " + azimuth_text(sight.hs, places=0)
    return sight.label() + (" " + miles_text(sight.hs) if sight.body == bodies.RANGE else "")
