"""The chronometer's error from the sky, and its rate."""

from tensoku.calc import quantities as q
from tensoku.calc.common import BODY, CLOCK_ERROR, CLOCK_FAST, HO, LAT, LON, SIDE, SIGHT_BODY, SIGHT_TIME, TIME, UTC
from tensoku.calc.doubt import UNEQUAL, Doubts, altitude, east_west
from tensoku.calc.method import NOTE, Field, Method, Surroundings
from tensoku.calc.quantities import Number
from tensoku.errors import Refusal
from tensoku.fixed.sphere import angle_opposite
from tensoku.fixed.units import HALF_TURN, MILE, QUARTER_TURN, Angle, Instant, divide, signed
from tensoku.nav.methods import equal_altitudes, triangle
from tensoku.sky.almanac import Sky
from tensoku.sky.bodies import Body
from tensoku.sky.instant import DAY_MS, HOUR_MS, SECOND_MS, in_time, later, ms_between

_KNOWN = (LAT.but("lat", "Known lat"), LON.but("lon", "Known lon"))
_CHARTED = MILE // 2  # the doubt of a known position
_SERVES_MS = 30 * SECOND_MS
_OFF_THE_MERIDIAN = "Take the body nearer east or west"
_SETTLED_MS = 20  # a step smaller than this ends a search
_MOST_STEPS = 12


def _by_altitude(
    around: Surroundings, body: Body, ho: Angle, east: bool, clock: Instant, lat: Angle, lon: Angle
) -> tuple[int, Instant, Angle]:
    """Returns how fast the clock is, the UTC and the LHA, from one altitude at a known position."""
    utc = clock
    for _ in range(_MOST_STEPS):
        place = Sky(utc, around.scales).place(body)
        # Until the time is right the declination is not, so an altitude out of reach is not yet refused.
        angle = angle_opposite(QUARTER_TURN - ho, QUARTER_TURN - lat, QUARTER_TURN - place.dec)
        step_ms = in_time(signed((-angle if east else angle) - place.gha - lon))
        utc = later(utc, step_ms)
        if abs(step_ms) < _SETTLED_MS:
            return ms_between(utc, clock), utc, triangle.hour_angle(ho, place.dec, lat, east)
    raise Refusal("The altitude changes too slowly there to give the time")


def _by_equal_altitudes(
    around: Surroundings, body: Body, clock1: Instant, clock2: Instant, lat: Angle, lon: Angle, gain: Angle
) -> tuple[int, int, str | None]:
    """Returns how fast the clock is, the time from the middle of the two sights to the transit, and a note.

    A clock that is fast has the same effect as being farther west. `gain` is how much higher the second altitude is
    than the first: zero unless nudged.
    """
    ms, here = equal_altitudes.interval_ms(clock1, clock2), (lat, lon)

    def trial(fast_ms: int) -> list[tuple[int, Angle]]:
        """Returns, for the upper transit and the lower, how much faster still the clock must be, and the altitude."""
        places = [Sky(later(time, -fast_ms), around.scales).place(body) for time in (clock1, clock2)]
        shifts = equal_altitudes.shifts(places, (here, here), gain)
        return [(-in_time(shift), equal_altitudes.altitude(places[0], here, shift)) for shift in shifts]

    first = trial(0)
    found = sorted(
        [(abs(fast), lower) for lower, (fast, height) in enumerate(first) if height > equal_altitudes.LOWEST]
    )
    if not found:
        raise Refusal("Whenever those altitudes are equal, the body is below the horizon")
    (size_ms, lower), note = found[0], None
    if len(found) > 1 and size_ms > 3 * HOUR_MS:
        note = f"About the {'upper' if lower else 'lower'} transit another time fits, some 12 hours from this"
    elif len(found) == 1 and size_ms > 9 * HOUR_MS:
        note = "By the clock the body was below the horizon: was its dial read 12 hours out?"
    fast_ms, _ = first[lower]
    for _ in range(_MOST_STEPS):
        step_ms, _ = trial(fast_ms)[lower]
        fast_ms += step_ms
        if abs(step_ms) < _SETTLED_MS:
            middle = Sky(later(clock1, ms // 2 - fast_ms), around.scales).place(body)
            return fast_ms, -in_time(signed(middle.gha + lon + lower * HALF_TURN)), note
    raise Refusal("The altitude changes too little between those times to give the time")


def _rate(time1: Instant, fast1_ms: int, time2: Instant, fast2_ms: int, clock: Instant) -> tuple[int, int, Instant]:
    """Returns the clock's daily gain from two comparisons, and how fast it is and the UTC when it reads `clock`."""
    ms = ms_between(time1, time2)
    if ms < HOUR_MS:
        raise Refusal("The second comparison must be an hour or more after the first")
    fast_ms = fast2_ms + divide((fast2_ms - fast1_ms) * (ms_between(time2, clock) - fast2_ms), ms)
    return divide((fast2_ms - fast1_ms) * DAY_MS, ms), fast_ms, later(clock, -fast_ms)


METHODS = (
    Method(
        "clock-by-altitude",
        "Clock by altitude",
        _by_altitude,
        (SIGHT_BODY, HO, SIDE, SIGHT_TIME.but("clock", "Clock")) + _KNOWN,
        (CLOCK_FAST, UTC, Field("lha_deg", "LHA", q.HOUR_ANGLE)),
        aware=True,
        doubts=Doubts(
            {"ho": altitude, "lat": _CHARTED, "lon": east_west(_CHARTED)},
            {"clock_fast_s": _SERVES_MS},
            _OFF_THE_MERIDIAN,
        ),
    ),
    Method(
        "clock-by-equal-altitudes",
        "Clock, equal alts",
        _by_equal_altitudes,
        (BODY, TIME.but("clock1", "First"), TIME.but("clock2", "Second")) + _KNOWN,
        (CLOCK_FAST, Field("equation_s", "Mean to transit", q.SECONDS), NOTE),
        aware=True,
        doubts=Doubts(
            {"lon": east_west(_CHARTED)}, {"clock_fast_s": _SERVES_MS * 2 // 3}, _OFF_THE_MERIDIAN, unasked=(UNEQUAL,)
        ),
    ),
    Method(
        "clock-rate",
        "Rate and error",
        _rate,
        (
            Field("time1", "First", q.MOMENT),
            Field("fast1", "First error", CLOCK_ERROR),
            Field("time2", "Second", q.MOMENT),
            Field("fast2", "Second error", CLOCK_ERROR),
            TIME.but("clock", "Clock"),
        ),
        (Field("gain_s_per_day", "Daily", Number(" s", 2, -999, 999, names=(" gained", " lost"))), CLOCK_FAST, UTC),
        doubts=Doubts(
            {"fast1": SECOND_MS // 2, "fast2": SECOND_MS // 2},
            {"clock_fast_s": 4 * SECOND_MS},
            "The comparisons are too close together",
        ),
        large="gain_s_per_day clock_fast_s",
    ),
)
