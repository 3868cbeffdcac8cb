"""A sight as it was taken: what was read off the sextant, and in what conditions."""

from tensoku.fixed.units import MILE, MINUTE, Angle, Distance, Instant, Speed
from tensoku.sky import bodies
from tensoku.sky.bodies import Body
from tensoku.sky.instant import MINUTE_MS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tensoku.nav.sailing.track import Track

# These numbers are stored in log books.
LOWER, UPPER, CENTRE = range(3)
SEA, SHORE, ARTIFICIAL, BUBBLE, TRUE, THEODOLITE, ZENITH = range(7)  # ZENITH: a theodolite's zenith distances
CALM_SEA, ORDINARY_SEA, ROUGH_SEA = range(3)

LIMB_NAMES = ("lower", "upper", "centre")
HORIZON_NAMES = ("sea", "shore", "artificial", "bubble", "true", "theodolite", "zenith")

STANDARD_AIR_DC, STANDARD_PRESSURE_PA = 100, 101000  # those of the Nautical Almanac's refraction table

# The error model's standard errors, where they are not learned. docs/fix.md says what each stands for.
SIGHT_ERROR = MINUTE
SITTING_ERROR = MINUTE
CURRENT_ERROR = MILE // 2  # a speed

SITTING_GAP_MS = 30 * MINUTE_MS  # a longer pause between sights ends a sitting

# What the keypad and the sight log accept. Beyond these a figure is surely in the wrong unit.
MOST_IC_MINUTES = 120
MOST_SIGHT_ERROR_MINUTES = 30
MOST_EYE_M = 3000
MOST_SHORE_NM = 99
AIR_RANGE_C = (-70, 60)
SEA_RANGE_C = (-3, 40)
PRESSURE_RANGE_HPA = (200, 1100)


class Conditions:
    """The sextant, the horizon and the weather. Temperatures are in tenths of a degree Celsius."""

    def __init__(
        self,
        ic: Angle = 0,
        eye_mm: int = 0,
        horizon: int = SEA,
        shore: Distance = 0,
        air_dc: int = STANDARD_AIR_DC,
        pressure_pa: int = STANDARD_PRESSURE_PA,
        sea_dc: int | None = None,
    ) -> None:
        self.ic = ic  # added to the reading: negative when the error is on the arc
        self.eye_mm = eye_mm
        self.horizon = horizon
        self.shore = shore
        self.air_dc = air_dc
        self.pressure_pa = pressure_pa
        self.sea_dc = sea_dc  # None: the same as the air

    def figures(self) -> tuple[Angle, int, int, Distance, int, int, int | None]:
        """Returns the constructor's arguments, in order."""
        return self.ic, self.eye_mm, self.horizon, self.shore, self.air_dc, self.pressure_pa, self.sea_dc

    def copy(self) -> "Conditions":
        return Conditions(*self.figures())


class Sight:
    """One timed altitude of a body, or a bearing or range of a landmark: see `landmarks`."""

    motion: tuple[Angle, Speed] | None = None  # course and speed, for a bubble. It is not stored: see `sail`

    def __init__(
        self,
        time: Instant,
        body: Body,
        hs: Angle,
        conditions: Conditions,
        limb: int = LOWER,
        paper: tuple[Angle, Angle] | None = None,
    ) -> None:
        self.time = time  # UTC
        self.body = body
        self.hs = hs
        self.conditions = conditions
        self.limb = limb  # only the Sun and Moon have limbs
        self.paper = paper  # GHA and declination from a paper almanac

    def copy(self) -> "Sight":
        twin = Sight(self.time, self.body, self.hs, self.conditions.copy(), self.limb, self.paper)
        if self.motion:
            twin.motion = self.motion
        return twin

    def sail(self, track: "Track") -> None:
        """Sets a bubble sight's `motion` from the track, as that tilts the bubble.

        Circles already made of it follow.
        """
        if self.conditions.horizon == BUBBLE:
            self.motion = track.motion_at(self.time)

    def label(self) -> str:
        return label(self.body, self.limb)


def needs_firm_ground(horizon: int) -> bool:
    """Whether a horizon can be used only by an observer who stands still."""
    return horizon == ARTIFICIAL or horizon >= THEODOLITE


def label(body: Body, limb: int) -> str:
    """Vega, Sun LL, Moon UL or Sun ctr."""
    return bodies.short_name(body) + ((" LL", " UL", " ctr")[limb] if bodies.has_limbs(body) else "")
