"""Risings, settings, twilights and transits within a zone's day."""

from tensoku.calc import quantities as q
from tensoku.calc.common import BODY, DATE, LAT, LON, TIME, ZONE, day_start
from tensoku.calc.doubt import HORIZON, Doubts
from tensoku.calc.method import NOTE, Field, Method, Surroundings, Table
from tensoku.calc.quantities import Choice, Number
from tensoku.errors import Refusal
from tensoku.fixed.sphere import altitude_azimuth
from tensoku.fixed.units import Angle, Instant, wrap
from tensoku.nav.sights import corrections
from tensoku.sky import almanac, bodies
from tensoku.sky.almanac import Sky, star_magnitude_tenths
from tensoku.sky.bodies import Body
from tensoku.sky.events import ASTRONOMICAL, CIVIL, NAUTICAL, Day
from tensoku.sky.instant import DAY_MS, MINUTE_MS, in_time, later, ms_between, star_turn_ms, time_text


def _day(around: Surroundings, body: Body, date: int, lat: Angle, lon: Angle, zone_ms: int) -> Day:
    """Returns the body's Day for that date in the zone. Refuses a date outside the almanac."""
    almanac.check_range((date, 0))
    return Day(body, (lat, lon), day_start(date, zone_ms), around.scales)


def _up_and_down(day: Day, height: Angle) -> list[list[Instant]]:
    """Returns the times at which the body rises through that altitude, and those at which it sinks through it."""
    crossings = day.crossings(height)
    return [[time for time, rising in crossings if rising == upward] for upward in (True, False)]


def _first(times: list[Instant]) -> Instant | None:
    return times[0] if times else None


def _rise_set(
    around: Surroundings,
    body: Body,
    date: int,
    lat: Angle,
    lon: Angle,
    zone_ms: int,
    visible: bool,
    eye_mm: int,
    lift: Angle,
) -> tuple[Instant | None, Instant | None, Instant | None, Angle | None, Angle | None, str | None]:
    """Returns the times of rising, transit and setting, the Zn at rising and at setting, and a note.

    `lift` raises the visible horizon. It is zero unless nudged, to find what unusual refraction would do.
    """
    day = _day(around, body, date, lat, lon, zone_ms)
    height = day.visible - corrections.dip(eye_mm) + lift if visible else 0
    rises, sets = _up_and_down(day, height)
    transits = day.transits()
    notes = [] if rises or sets else [f"It is {'above' if day.starts_above(height) else 'below'} the horizon all day"]
    for verb, times in (("rises", rises), ("transits", transits), ("sets", sets)):
        notes += [f"It {verb} again at {time_text(later(time, zone_ms))}" for time in times[1:]]
    bearings = []
    for time in (_first(rises), _first(sets)):
        place = time and almanac.covers(time) and Sky(time, around.scales).place(body)
        bearings.append(altitude_azimuth(lat, place.dec, place.gha + lon)[1] if place else None)
    rise_zn, set_zn = bearings
    return _first(rises), _first(transits), _first(sets), rise_zn, set_zn, ". ".join(notes) or None


def _twilight(
    around: Surroundings, date: int, lat: Angle, lon: Angle, zone_ms: int, lift: Angle
) -> tuple[Instant | str | None, ...]:
    """Returns the three dawns, sunrise, sunset and the three dusks, and a note. `lift` is as in `_rise_set`."""
    day = _day(around, bodies.SUN, date, lat, lon, zone_ms)
    dawns: list[Instant | None] = []
    dusks: list[Instant | None] = []
    note = None
    for height, name in (
        (ASTRONOMICAL, "18° below"),
        (NAUTICAL, "12° below"),
        (CIVIL, "6° below"),
        (day.visible + lift, "below"),
    ):
        up, down = _up_and_down(day, height)
        dawns.append(_first(up))
        dusks.insert(0, _first(down[-1:]))
        if not up and not down and day.starts_above(height):
            note = f"The Sun is never {name} the horizon"
        elif not up and not down:
            note = note or f"The Sun stays {'over ' * (name != 'below')}{name} the horizon"
    return tuple(dawns + dusks + [note])


def _transit(
    around: Surroundings, body: Body, date: int, lon: Angle, zone_ms: int
) -> tuple[Instant | None, Instant | None, int | None]:
    """Returns the times of upper and lower transit, and the local mean time of the upper."""
    day = _day(around, body, date, 0, lon, zone_ms)
    upper, lower = _first(day.transits()), _first(day.transits(lower=True))
    return upper, lower, later(upper, in_time(lon))[1] if upper else None


def _stars_crossing(
    around: Surroundings, time1: Instant, time2: Instant, lon: Angle, faintest: int
) -> tuple[Angle, Angle, list[tuple[Body, int]]]:
    """Returns the RA on the meridian at each time, and the stars that transit between, each with its UTC of day.

    `faintest` is a magnitude in thousandths.
    """
    ms = ms_between(time1, time2)
    if not 0 < ms < DAY_MS:
        raise Refusal("The second time must come after the first, and within a day")
    sky, rows = Sky(time1, around.scales), []
    for star in bodies.STARS:
        wait_ms = star_turn_ms(-sky.place(star).gha - lon)
        if wait_ms <= ms and 100 * star_magnitude_tenths(star) <= faintest:
            rows.append((later(time1, wait_ms), star))
    return (
        wrap(sky.gha_aries + lon),
        wrap(Sky(time2, around.scales).gha_aries + lon),
        [(star, ms_of_day) for (_, ms_of_day), star in sorted(rows)],
    )


def _refraction_doubts(*names: str) -> Doubts:
    """Returns the Doubts that refraction at the horizon gives to the events of those names."""
    return Doubts({}, dict.fromkeys(names, 10 * MINUTE_MS), "The body only grazes the horizon", unasked=(HORIZON,))


def _event(name: str, label: str) -> Field:
    return Field(name, label, q.EVENT)


METHODS = (
    Method(
        "rise-set",
        "Rise and set",
        _rise_set,
        (
            BODY,
            DATE,
            LAT,
            LON,
            ZONE,
            Field("horizon", "Horizon", Choice(("visible", "true"), (True, False)), default=True),
            Field("eye", "Eye height", q.HEIGHT, default=0),
        ),
        (
            _event("rise", "Rises"),
            _event("transit", "Transits"),
            _event("set", "Sets"),
            Field("rise_zn_deg", "Rising Zn", q.DIRECTION, optional=True),
            Field("set_zn_deg", "Setting Zn", q.DIRECTION, optional=True),
            NOTE,
        ),
        aware=True,
        doubts=_refraction_doubts("rise", "set"),
        large="rise transit set",
    ),
    Method(
        "twilight",
        "Twilights",
        _twilight,
        (DATE, LAT, LON, ZONE),
        (
            _event("astronomical_dawn", "Astro. dawn"),
            _event("nautical_dawn", "Naut. dawn"),
            _event("civil_dawn", "Civil dawn"),
            _event("sunrise", "Sunrise"),
            _event("sunset", "Sunset"),
            _event("civil_dusk", "Civil dusk"),
            _event("nautical_dusk", "Naut. dusk"),
            _event("astronomical_dusk", "Astro. dusk"),
            NOTE,
        ),
        aware=True,
        doubts=_refraction_doubts("sunrise", "sunset"),
        large="civil_dawn civil_dusk",
    ),
    Method(
        "transit",
        "Transit",
        _transit,
        (BODY, DATE, LON, ZONE),
        (
            _event("upper", "Upper"),
            _event("lower", "Lower"),
            Field("local_mean_time_s", "Upper, local mean", q.TIME_OF_DAY),
        ),
        aware=True,
    ),
    Method(
        "stars-crossing",
        "Stars crossing",
        _stars_crossing,
        (
            TIME.but("time1", "From"),
            TIME.but("time2", "To"),
            LON,
            Field("magnitude", "Faintest mag.", Number("", 1, -2, 4), default=3200),
        ),
        (
            Field("from_ra_deg", "From RA", q.HOUR_ANGLE),
            Field("to_ra_deg", "To RA", q.HOUR_ANGLE),
            Field("stars", "Transit, UTC", Table((Field("body", "", q.BODY), Field("utc_s", "", q.TIME_OF_DAY)))),
        ),
        aware=True,
        large="stars",
    ),
)
