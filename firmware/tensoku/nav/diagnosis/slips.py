"""The usual slips, and what a sight would have been without each."""

from tensoku.errors import Refusal
from tensoku.fixed.cordic import altitude
from tensoku.fixed.notation import altitude_text, correction_text
from tensoku.fixed.units import DEGREE, Distance, Instant, Position, minutes, signed, wrap
from tensoku.long_work import breathe
from tensoku.nav.sailing.track import Track
from tensoku.nav.sights.reduction import Circle
from tensoku.nav.sights.sight import ARTIFICIAL, CENTRE, LIMB_NAMES, TRUE, Sight
from tensoku.sky import almanac, bodies
from tensoku.sky.almanac import Place, Sky, TimeScales
from tensoku.sky.bodies import Body
from tensoku.sky.instant import DAY_MS, HOUR_MS, MINUTE_MS, SIDEREAL_DAY_MS, date_text, later, ms_between, time_text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    # (cause, cost, value). The value is what is added to the reading or the time, or else the right limb or body.
    Slip = tuple[str, int, int]

# The causes of a bad line or fix, as JSON names them. The first five are slips that can be undone in one sight.
WRONG_HS, WRONG_TIME, WRONG_LIMB, WRONG_BODY, WRONG_IC = "hs", "time", "limb", "body", "ic"
WRONG_DR, WRONG_CLOCK, BY_CURRENT, BY_COMMON_ERROR = "dr", "clock", "current", "common"

# A cost is ten times -2 ln(likelihood). These are added for slips that are rarer than the usual ones.
RARE = 20
ALIKE = 60  # explanations within 20 to 1 of the likeliest are offered with it
ONE_STAR_OF_MANY = 55  # a star at much the same altitude is a usual slip, but one far from it could be any of 15

TIME_SLIPS_MS = (MINUTE_MS, 10 * MINUTE_MS, HOUR_MS, 12 * HOUR_MS, DAY_MS)

_MOST_MENDS = 3
# The most that each moves in an hour: among the stars, or for the ship on a leg that is not the present one.
_PLANETS_SPEED, _MOONS_SPEED, _SHIPS_SPEED = minutes(6), minutes(45), minutes(20)


class Mend:
    """One explanation of a bad line or fix, with the change that puts it right.

    `changes` maps the index of each sight to what it should have been, and may be empty.
    """

    def __init__(self, cause: str, text: str, changes: dict[int, Sight], cost: int, dr: Position | None = None) -> None:
        self.cause = cause
        self.text = text
        self.changes = changes
        self.cost = cost
        self.dr = dr  # what the DR should have been
        self.clock_ms = 0  # what is added to every time, and so should be to the clock

    def blames_clock(self) -> bool:
        return self.cause == WRONG_CLOCK or self.clock_ms != 0


def likeliest(mends: list[Mend]) -> list[Mend]:
    """Returns the few mends of least cost, without any that is much less likely than the first."""
    mends = sorted(mends, key=lambda mend: (mend.cost, mend.text))[:_MOST_MENDS]
    return [mend for mend in mends if mend.cost <= mends[0].cost + ALIKE]


def turned(place: Place, ms: int) -> Place:
    """Returns a star's place `ms` later. In a few days nothing but the Earth's turn moves it by 0.02'."""
    return Place(wrap(place.gha + ((ms << 30) // SIDEREAL_DAY_MS)), place.dec)


class SlipSearch:
    """Lists the slips that a sight could have, and undoes them.

    It looks a body up once, at the time of the first sight that needs any, and turns it to the time of another.
    """

    def __init__(self, track: Track, scales: TimeScales) -> None:
        self._track = track
        self._scales = scales
        self._time: Instant | None = None

    def bodies_near(self, circle: Circle, position: Position, reach: Distance) -> list[Body]:
        """Returns the stars and planets that may stand within reach of the circle's altitude at that position."""
        time = circle.sight.time
        if self._time is None or abs(ms_between(self._time, time)) > 3 * DAY_MS:
            self._sky, self._time = Sky(time, self._scales), time
            self._places: dict[Body, Position] = {}
        ms, ho, found = ms_between(self._time, time), circle.ho(), []
        lat, turn = position[0], signed(turned(Place(position[1], 0), ms).gha)
        wandered = _PLANETS_SPEED * abs(ms) // HOUR_MS
        for body in self._sky.stars_between((lat, turn), ho - reach, ho + reach) + list(bodies.PLANETS):
            if body not in self._places:
                breathe()
                self._places[body] = self._sky.place(body).ground_point()
            dec, lon = self._places[body]
            if abs(ho - altitude(lat, dec, turn - lon)) <= reach + (0 if bodies.is_star(body) else wandered):
                found.append(body)
        return found

    def slips(self, circle: Circle, position: Position, reach: Distance, marked: bool) -> "Iterator[Slip]":
        """Yields the slips that this sight could have, and whose undoing might bring it within reach of the position.

        A sight that was `marked` has the clock's own time, which cannot be wrong for it alone.
        """
        sight = circle.sight
        if bodies.is_landmark(sight.body) or sight.body == bodies.GIVEN_LINE:
            return
        miss = circle.intercept(position)[0] * circle.sense
        halved = sight.conditions.horizon == ARTIFICIAL
        for size, cost in ((DEGREE, 0), (minutes(10), 0), (10 * DEGREE, RARE)):
            for change in (size, -size):
                if abs(miss + (change >> halved)) <= reach:
                    yield WRONG_HS, cost, change
        if sight.conditions.horizon != TRUE:
            if sight.conditions.ic and abs(miss - (2 * sight.conditions.ic >> halved)) <= reach:
                yield WRONG_IC, RARE, 0
            for limb in range(3) if bodies.has_limbs(sight.body) else ():
                if limb != sight.limb:
                    yield WRONG_LIMB, RARE if limb == CENTRE else 0, limb
        if sight.paper is None and almanac.covers(sight.time):
            for ms in () if marked else TIME_SLIPS_MS:
                for change in (ms, -ms):
                    if self._might_fit_then(circle, position, reach, change):
                        yield WRONG_TIME, 0, change
            for body in () if bodies.has_limbs(sight.body) else self.bodies_near(circle, position, reach):
                if body != sight.body:
                    yield WRONG_BODY, ONE_STAR_OF_MANY if abs(miss) > DEGREE else 0, body

    def _might_fit_then(self, circle: Circle, position: Position, reach: Distance, ms: int) -> bool:
        """Whether the sight might come within reach if it were timed `ms` later.

        The test is rough, to spare the almanac and the track: the body moves as a star, give or take its own speed and
        the ship's.
        """
        sight = circle.sight
        own_speed = 0 if bodies.is_star(sight.body) else _MOONS_SPEED if sight.body == bodies.MOON else _PLANETS_SPEED
        speed = own_speed + max(_SHIPS_SPEED, self._track.motion_at(sight.time)[1] << 1)
        hc = altitude(position[0], circle.place.dec, wrap(turned(circle.place, ms).gha + position[1]))
        return abs(circle.ho() - hc) <= reach + speed * abs(ms) // HOUR_MS

    def mended(self, circle: Circle, slip: "Slip") -> Circle | None:
        """Returns the circle with the slip undone, or None if the sight would then be impossible."""
        breathe()
        cause, _, value = slip
        place = None if cause in (WRONG_BODY, WRONG_TIME) else circle.place
        if cause == WRONG_TIME and bodies.is_star(circle.sight.body) and abs(value) <= 3 * DAY_MS:
            place = turned(circle.place, value)
        try:
            return Circle(without_slip(circle.sight, slip), self._scales, place)
        except Refusal:
            return None


def without_slip(keyed: Sight, slip: "Slip") -> Sight:
    """Returns a copy of the sight with the slip undone."""
    cause, _, value = slip
    sight = keyed.copy()
    if cause == WRONG_HS:
        sight.hs += value
    elif cause == WRONG_IC:
        sight.conditions.ic = -sight.conditions.ic
    elif cause == WRONG_LIMB:
        sight.limb = value
    elif cause == WRONG_BODY:
        sight.body = value
    else:
        sight.time = later(sight.time, value)
    if cause != WRONG_IC:
        sight.conditions = keyed.conditions  # as a round's sights share theirs, to save heap
    return sight


def slip_text(slip: "Slip", wrong: Sight, right: Sight) -> str:
    """Returns the words that follow "fits if", such as "it was Vega" or "Hs is 41°, not 42°"."""
    cause, _, value = slip
    if cause == WRONG_HS:
        figures = [altitude_text(sight.hs) for sight in (right, wrong)]
        if abs(value) >= DEGREE:
            figures = [text.split("°")[0] + "°" for text in figures]
        return f"Hs is {figures[0]}, not {figures[1]}"
    if cause == WRONG_IC:
        ic = right.conditions.ic
        return f"the index error is {correction_text(ic)[1:]} {'off' if ic > 0 else 'on'} the arc"
    if cause == WRONG_LIMB:
        return "it was the " + LIMB_NAMES[value] + ("" if value == CENTRE else " limb")
    if cause == WRONG_BODY:
        return "it was " + bodies.name(value)
    write, noun = (date_text, "date") if abs(value) == DAY_MS else (time_text, "time")
    return f"the {noun} is {write(right.time)}, not {write(wrong.time)}"
