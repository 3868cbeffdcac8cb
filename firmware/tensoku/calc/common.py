"""Fields that many calculators share, with where each takes its default from."""

from tensoku.calc import quantities as q
from tensoku.calc.method import Field, Surroundings
from tensoku.calc.quantities import AS_DEGREES, AS_MINUTES, Choice, Number
from tensoku.errors import Refusal
from tensoku.fixed.units import DEGREE, HALF_TURN, Distance, Instant
from tensoku.sky import bodies
from tensoku.sky.instant import later

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

SIGNED_MILES = Number(" nm", 1, -21600, 21600, AS_MINUTES)
CLOCK_ERROR = Number(" s", 1, -86400, 86400, names=(" fast", " slow"))
CLOCK_FAST = Field("clock_fast_s", "Clock is", CLOCK_ERROR)
COUNT = Number("", 2, 0, 999999)


def _today(around: Surroundings) -> int | None:
    """Returns the date in the ship's zone, or None if the time is not known."""
    return None if around.now is None else later(around.now, around.zone_ms or 0)[0]


LAT = Field("lat", "Lat", q.LATITUDE, lambda around: around.dr and around.dr[0])
LON = Field("lon", "Lon", q.LONGITUDE, lambda around: around.dr and around.dr[1])
TIME = Field("time", "UTC", q.MOMENT, lambda around: around.now)
DATE = Field("date", "Date", q.DATE, _today)
ZONE = Field("zone", "Zone", q.ZONE, lambda around: around.zone_ms or 0)
BODY = Field("body", "Body", q.BODY, bodies.SUN)
COURSE = Field("course", "Course", q.DIRECTION, lambda around: around.course)
SPEED = Field("speed", "Speed", q.SPEED, lambda around: around.speed)
DISTANCE = Field("distance", "Distance", q.DISTANCE)
EYE = Field("eye", "Eye height", q.HEIGHT, lambda around: around.conditions.eye_mm if around.conditions else 0)
IC = Field("ic", "Index error", q.INDEX_ERROR, lambda around: around.conditions.ic if around.conditions else 0)
AIR = Field("temp", "Air", q.AIR_TEMPERATURE, lambda around: around.conditions.air_dc if around.conditions else 100)
PRESSURE = Field(
    "pressure", "Pressure", q.PRESSURE, lambda around: around.conditions.pressure_pa if around.conditions else 101000
)
LEEWAY = Field("leeway", "Leeway", Number("°", 1, 0, 90, AS_DEGREES), default=0)
WIND = Field("wind", "Wind from", q.DIRECTION, optional=True)
FROM = (LAT.but("lat1", "From lat"), LON.but("lon1", "From lon"))
TO = (
    Field("lat2", "To lat", q.LATITUDE, lambda around: around.destination and around.destination[0]),
    Field("lon2", "To lon", q.LONGITUDE, lambda around: around.destination and around.destination[1]),
)

# These take their defaults from the last sight.
HO = Field("ho", "Ho", q.ALTITUDE, lambda around: around.line and around.line.ho)
DEC = Field("dec", "Dec", q.DECLINATION, lambda around: around.line and around.line.circle.place.dec)
GHA = Field("gha", "GHA", q.HOUR_ANGLE, lambda around: around.line and around.line.circle.place.gha)
SIGHT_TIME = Field("time", "UTC", q.MOMENT, lambda around: around.line.circle.sight.time if around.line else around.now)
SIGHT_BODY = Field("body", "Body", q.BODY, lambda around: around.line.circle.sight.body if around.line else bodies.SUN)
SIGHT_LAT = Field(
    "lat", "DR lat", q.LATITUDE, lambda around: around.line.assumed[0] if around.line else LAT.initial(around)
)
SIGHT_LON = Field(
    "lon", "DR lon", q.LONGITUDE, lambda around: around.line.assumed[1] if around.line else LON.initial(around)
)
SIDE = Field(
    "side",
    "Body is",
    Choice(("east", "west"), (True, False)),
    lambda around: around.line and around.line.zn < HALF_TURN,
)

# Results. A name is also a JSON key, and so ends with any unit.
LAT2_DEG = Field("lat2_deg", "To lat", q.LATITUDE)
LON2_DEG = Field("lon2_deg", "To lon", q.LONGITUDE)
ZN_DEG = Field("zn_deg", "Zn", q.DIRECTION)
COURSE_DEG = Field("course_deg", "Course", q.DIRECTION)
DISTANCE_NM = Field("distance_nm", "Distance", q.DISTANCE)
UTC = Field("utc", "UTC", q.MOMENT)


def day_start(date: int, zone_ms: int) -> Instant:
    """Returns the UTC at which that date begins in the zone."""
    return later((date, 0), -zone_ms)


def joined(*notes: str | None) -> str | None:
    """Returns the notes as one text, leaving out empty ones, or None if all are empty."""
    return ". ".join([note for note in notes if note]) or None


def is_rival(other: Distance, best: Distance) -> bool:
    """Returns whether the DR fails to rule out a second answer, given how far it and the best are from the DR."""
    return other < 2 * best + DEGREE


def exactly(count: int, values: "Sequence[object]", names: str) -> None:
    """Raises Refusal unless exactly `count` of the values, one or two, are given. `names` lists them in words."""
    if len([value for value in values if value is not None]) != count:
        raise Refusal(f"Give exactly {('one', 'two')[count - 1]} of {names}")
