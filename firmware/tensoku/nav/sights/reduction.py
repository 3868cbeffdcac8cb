"""Reduces a sight to its circle of position, and the circle to a line from any assumed position."""

from tensoku.fixed.cordic import SECOND, altitude
from tensoku.fixed.units import (
    HALF_TURN,
    QUARTER_TURN,
    Angle,
    Distance,
    Instant,
    Position,
    minutes,
    signed,
    wrap,
)
from tensoku.nav.sights import corrections
from tensoku.nav.sights.sight import ARTIFICIAL, BUBBLE, CENTRE, LOWER, TRUE, UPPER, ZENITH, Sight
from tensoku.sky import almanac, bodies
from tensoku.sky.almanac import Place, Sky, TimeScales
from tensoku.sky.instant import HOUR_MS, calendar_date, day_number, in_arc

_STAR_E_GAIN_PER_HOUR_MS = 9856
_CLOSE_READING = minutes(1, 10)  # the step after this would be a twentieth of it at most


def gha_from_e(time: Instant, e_ms: int, star_at_0h: bool) -> Angle:
    """Returns the GHA by the Japanese almanac's rule, UT + E.

    A star's E is printed for 0h and gains 9.856 s an hour.
    """
    if star_at_0h:
        e_ms += time[1] * _STAR_E_GAIN_PER_HOUR_MS // HOUR_MS
    return wrap(in_arc(time[1] + e_ms))


def _place(sight: Sight, scales: TimeScales) -> Place:
    """Returns the body's place: from the paper almanac's figures if the sight has them, and otherwise computed."""
    if sight.paper is None:
        return Sky(sight.time, scales).sighted_place(sight.body)
    gha, dec = sight.paper
    if bodies.is_star(sight.body) or sight.conditions.horizon == TRUE:
        return Place(gha, dec)
    time = sight.time
    if sight.body == bodies.SUN and not almanac.covers(time):
        # The Sun's size goes by the season, so any year will do.
        _, month, day = calendar_date(time[0])
        time = day_number(2000, month, day), time[1]
    own = Sky(time, scales).place(sight.body)
    return Place(gha, dec, own.sd, own.hp)


def _limb_in_the_sky(sight: Sight, back: bool) -> int:
    if not bodies.has_limbs(sight.body):
        return CENTRE
    return (UPPER, LOWER, CENTRE)[sight.limb] if back else sight.limb


class Circle:
    """A sight with every correction made that does not depend on where the ship is.

    The limb is named as it looks in the sextant. In a back sight that is the opposite of the limb in the sky.
    """

    sense = 1  # how Ho changes with the reading: -1 for a zenith distance, or a centre that is beyond the zenith
    sd = parallax = _hp = 0  # as for a star
    back = False  # whether it is a back sight

    def __init__(self, sight: Sight, scales: TimeScales, place: Place | None = None) -> None:
        self.sight = sight
        horizon = corrections.Horizon(sight.hs, sight.conditions)
        self.refraction = horizon.refraction
        if horizon.back:
            self.back = True
        self.place = place or _place(sight, scales)
        self._lon = signed(-self.place.gha)
        ho = horizon.altitude
        if self.place.hp and sight.conditions.horizon != TRUE:
            self._hp = self.place.hp
            self.sd = corrections.semidiameter(ho, self.place, _limb_in_the_sky(sight, self.back))
            self.parallax = corrections.parallax(ho + self.sd, self._hp)
        self._ho = ho + self.sd + self.parallax
        if self.back != (self._ho > QUARTER_TURN):
            self.sense = -1
        if sight.conditions.horizon == ZENITH:
            self.sense = -self.sense
        if self._ho > QUARTER_TURN:  # the limb and the centre are on opposite sides of the zenith
            self._ho = HALF_TURN - self._ho

    @property
    def horizon(self) -> corrections.Horizon:
        """The steps from a body's Hs to its altitude. They are worked again, as a round's would take too much heap."""
        return corrections.Horizon(self.sight.hs, self.sight.conditions)

    def intercept(self, position: Position) -> tuple[Distance, Angle]:
        """Returns the intercept from that position, positive toward the body, and Zn."""
        hc = altitude(position[0], self.place.dec, position[1] - self._lon)
        zn = SECOND[0]
        return self.ho(position[0], zn) - hc, zn

    def error(self, position: Position) -> Distance:
        """The line's own standard error there, where that is not the sight error."""
        return 0

    def behind(self, position: Position) -> bool:
        """Whether the position is on a part of the line that the observation rules out."""
        return False

    def flattening(self, lat: Angle, zn: Angle) -> Angle:
        """Returns the correction for the Earth's shape, which only the Moon needs."""
        return corrections.flattening(self._ho, self._hp, lat, zn) if self._hp else 0

    def ho(self, lat: Angle = 0, zn: Angle = 0) -> Angle:
        """Returns Ho, with the small corrections that depend on the latitude and the azimuth."""
        ho = self._ho + self.flattening(lat, zn) if self._hp else self._ho
        return ho + sum(self.tilt(lat, zn)) if self.sight.motion else ho

    def tilt(self, lat: Angle, zn: Angle) -> tuple[Angle, Angle]:
        """The Coriolis and rhumb-line corrections of a bubble under way."""
        sight = self.sight
        return (
            corrections.bubble_tilt(sight.motion, lat, zn)
            if sight.motion and sight.conditions.horizon == BUBBLE
            else (0, 0)
        )


def reading_for(
    sight: Sight,
    scales: TimeScales,
    position: Position,
    intercept: Distance,
    place: Place,
    last_step: Angle = _CLOSE_READING,
) -> Angle:
    """The Hs that would give that intercept. The sight's own Hs is the first guess."""
    trial = sight.copy()
    for _ in range(6):
        circle = Circle(trial, scales, place)
        miss = (intercept - circle.intercept(position)[0]) * circle.sense
        trial.hs += 2 * miss if sight.conditions.horizon == ARTIFICIAL else miss
        if abs(miss) < last_step:
            break
    return trial.hs


class Line:
    """A line of position by the intercept method."""

    def __init__(self, circle: Circle, assumed: Position) -> None:
        self.circle = circle
        self.assumed = assumed
        self.lha = wrap(circle.place.gha + assumed[1])
        self.intercept, self.zn = circle.intercept(assumed)
        self.ho = circle.ho(assumed[0], self.zn)
        self.hc = self.ho - self.intercept
