"""The time by the Moon's distance from another body."""

from tensoku.calc import quantities as q
from tensoku.calc.common import AIR, CLOCK_FAST, EYE, IC, LAT, LON, PRESSURE, TIME, UTC, ZN_DEG, joined
from tensoku.calc.doubt import Doubts, altitude, east_west, percent, size_of
from tensoku.calc.method import NOTE, Field, Method, Surroundings, Table
from tensoku.calc.quantities import AS_MINUTES, Arc, Choice, Number, OneBody
from tensoku.errors import Refusal
from tensoku.fixed.trig import isqrt
from tensoku.fixed.units import MILE, MINUTE, Angle, Instant
from tensoku.nav.sights import corrections
from tensoku.nav.sights.sight import Conditions
from tensoku.sky import bodies
from tensoku.sky.instant import HOUR_MS, MINUTE_MS, SECOND_MS, later, ms_between, time_text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Unpack

    from tensoku.calc.doubt import Size
    from tensoku.nav.methods.lunar import Fit, Lunar

    _Series = Sequence[tuple[Instant, Angle]]  # the clock's time of each distance, and the distance
    _Timed = tuple[int, Instant, Angle, Instant | None, str | None]  # see `_timed`
    _SeriesTimed = tuple[int, Instant, Angle, Instant | None, Instant, Angle, str | None]  # see `_series`
    # The values of `_REST` and of the two unasked doubts, which are the last arguments of `_observed`
    _Rest = tuple[
        bool, Angle | None, Angle | None, Angle | None, int, Angle | None, int, Angle, int, int, int, int, Angle
    ]

# A distance is good to 0.5': 0.4' that a series averages out, and 0.3' of the sextant's own that it does not.
_BY_THE_EYE, _BY_THE_ARC = 4 * MINUTE // 10, 3 * MINUTE // 10
_OLD_DR = 30 * MILE  # the doubt of the DR after some days with no clock
_SERVES_MS = 200 * SECOND_MS  # 50' of longitude
_LONGEST_SERIES_MS = 30 * MINUTE_MS  # over which the distance keeps to a straight line
_STRAY = 2 * MINUTE  # a distance this far from the line through the others is left out

_EDGE = Choice(("near", "far"), (False, True))
_LIMB = Choice(("lower", "upper"), (1, -1))
_BODY = Field("body", "Body", OneBody([body for body in q.BODY.allowed if body != bodies.MOON]), bodies.SUN)
_DISTANCE = Field("distance", "Distance", Arc(1, 170))
_MOONS_EDGE = Field("limb", "Moon's limb", _EDGE, default=False)
_CLOCK = TIME.but("clock", "Clock")
_REST = (
    Field("sun_edge", "Sun's limb", _EDGE, default=False),
    Field("lat", "DR lat", q.LATITUDE, LAT.default, optional=True),
    Field("lon", "DR lon", q.LONGITUDE, LON.default, optional=True),
    Field("moon_hs", "Moon's Hs", q.ALTITUDE, optional=True),
    Field("moon_limb", "Moon's Hs limb", _LIMB, default=1),
    Field("body_hs", "Body's Hs", q.ALTITUDE, optional=True),
    Field("body_limb", "Sun's Hs limb", _LIMB, default=1),
    IC,
    EYE,
    AIR,
    PRESSURE,
)
_RESULTS = (
    CLOCK_FAST,
    UTC,
    Field("rate_arcmin_per_h", "Each hour", Number("'", 1, -99, 99, AS_MINUTES, (" more", " less"))),
    UTC.but("other_utc", "Or UTC", optional=True),
)


def _observed(
    around: Surroundings,
    body: int,
    distance: Angle,
    far: bool,
    sun_far: bool,
    lat: Angle | None,
    lon: Angle | None,
    moon_hs: Angle | None,
    moon_limb: int,
    body_hs: Angle | None,
    body_limb: int,
    ic: Angle,
    eye_mm: int,
    air_dc: int,
    pressure_pa: int,
    side: int,
    misread: Angle,
) -> "Lunar":
    """Returns the Lunar for a measured distance. It needs the DR, or both altitudes.

    `side` and `misread` are zero unless nudged. `side` picks one of the two places that the altitudes allow, and
    `misread` is added to the distance.
    """
    from tensoku.nav.methods.lunar import Lunar  # on the heap only while it runs

    air, dr = Conditions(ic, eye_mm, air_dc=air_dc, pressure_pa=pressure_pa), None
    if lat is not None and lon is not None:
        dr = lat, lon
    lunar = Lunar(body, distance + ic + misread, (far, sun_far), dr, air, around.scales)
    lunar.side = side
    if moon_hs is not None and body_hs is not None:
        horizons = corrections.Horizon(moon_hs, air), corrections.Horizon(body_hs, air)
        lunar.altitudes = [
            (each.ha, -limb if each.back else limb) for each, limb in zip(horizons, (moon_limb, body_limb))
        ]
    elif moon_hs is not None or body_hs is not None:
        raise Refusal("Give both altitudes or neither")
    elif dr is None:
        raise Refusal("Give the DR, or else both altitudes")
    return lunar


def _timed(lunar: "Lunar", clock: Instant, fits: "list[Fit]") -> "_Timed":
    """Chooses among the times that fit, and returns how fast the clock is and the UTC.

    Then come the distance's change in an hour, any other time that fits, and a note. The caller finds the fits, because
    that search goes deeper into the board's stack than any other.
    """
    allowed = [fit for fit in fits if fit.suits_dr]
    note = other = None
    if not allowed and not lunar.altitudes:
        raise Refusal("At the time that fits, one of the bodies is too low at the DR")
    if not allowed:
        allowed, note = fits, "At that time the altitudes do not fit the DR: check them"
    elif allowed[0] is not fits[0]:
        note = "Another time is nearer the clock's, but the DR would not see them so then"
    moving = [fit for fit in allowed if fit.rate]
    if not moving:
        raise Refusal("That distance changes too slowly: take a body nearer the Moon's path")
    best = moving[0]
    allowed.remove(best)
    if allowed:
        other = allowed[0].time
        note = joined(note, f"Another time fits too, {q.MOMENT.text(other)}: take a second body")
    return ms_between(best.time, clock), best.time, best.rate, other, note


def _again(fast_ms: int, rate: Angle, miss: Angle) -> tuple[int]:
    """Returns how fast the clock is if the distance misses by `miss` at the time first found."""
    return (fast_ms - miss * HOUR_MS // rate,)


def _single(
    around: Surroundings, body: int, distance: Angle, far: bool, clock: Instant, *rest: "Unpack[_Rest]"
) -> "_Timed":
    """Returns the results of `_timed` for one distance."""
    lunar = _observed(around, body, distance, far, *rest)
    return _timed(lunar, clock, lunar.fits(clock))


def _single_again(
    answer: "_Timed", around: Surroundings, body: int, distance: Angle, far: bool, _: Instant, *rest: "Unpack[_Rest]"
) -> tuple[int]:
    """Stands in for `_single` while its inputs are nudged: one step from its answer, with no search."""
    fast_ms, utc, rate, _other, _note = answer
    return _again(fast_ms, rate, _observed(around, body, distance, far, *rest).miss(utc)[0])


def _line(points: list[tuple[int, Angle]]) -> "Callable[[int], Angle]":
    """Returns the least-squares line through points of time and distance, as a function of time."""
    count = len(points)
    ms, distance = sum([x for x, _ in points]) // count, sum([y for _, y in points]) // count
    rise = sum([(x - ms) * (y - distance) for x, y in points])
    spread = max(1, sum([(x - ms) ** 2 for x, _ in points]))
    return lambda at: distance + rise * (at - ms) // spread


def _averaged(series: "_Series") -> tuple[Instant, Angle, Angle, list[Instant]]:
    """Returns a series' mean time, the distance then, that distance's doubt, and the times of any strays left out."""
    first, _ = series[0]
    points = [(ms_between(first, time), distance) for time, distance in series]
    if max(points)[0] - min(points)[0] > _LONGEST_SERIES_MS:
        raise Refusal("The distances must all be taken within half an hour")
    middle_ms, strays = sum([x for x, _ in points]) // len(points), []

    def scatter(some: list[tuple[int, Angle]]) -> int:
        line = _line(some)
        return sum([(y - line(x)) ** 2 for x, y in some])

    while len(points) > 3:
        _, at = min([(scatter(points[:at] + points[at + 1 :]), at) for at in range(len(points))])
        ms, distance = points[at]
        if abs(distance - _line(points[:at] + points[at + 1 :])(ms)) < _STRAY:
            break
        strays.append(later(first, points.pop(at)[0]))
    each = max(_BY_THE_EYE**2, 4 * scatter(points) // max(1, len(points) - 2))
    return later(first, middle_ms), _line(points)(middle_ms), isqrt(each // len(points) + _BY_THE_ARC**2), strays


def _series(around: Surroundings, body: int, series: "_Series", far: bool, *rest: "Unpack[_Rest]") -> "_SeriesTimed":
    """Returns the results of `_timed` for a series, with its mean clock time and distance before the note."""
    clock, distance, _, strays = _averaged(series)
    lunar = _observed(around, body, distance, far, *rest)
    found = _timed(lunar, clock, lunar.fits(clock))
    left_out = joined(*[f"The distance at {time_text(time)} strays, and is left out" for time in strays])
    return found[:-1] + (clock, distance, joined(left_out, found[-1]))


def _series_again(
    answer: "_SeriesTimed", around: Surroundings, body: int, _: "_Series", far: bool, *rest: "Unpack[_Rest]"
) -> tuple[int]:
    """Stands in for `_series` while its inputs are nudged: one step from its answer, with no search."""
    fast_ms, utc, rate, _other, _clock, distance, _note = answer
    return _again(fast_ms, rate, _observed(around, body, distance, far, *rest).miss(utc)[0])


def _doubts(distance: "Size", again: "Callable[..., Sequence[object]]") -> Doubts:
    """Returns the Doubts of a lunar whose distance has that doubt. The DR's counts only if no altitudes were taken."""

    def unless_measured(size: "Size") -> "Size":
        return lambda value, given: 0 if given["moon_hs"] is not None else size_of(size, value, given)

    return Doubts(
        {
            "lat": unless_measured(_OLD_DR),
            "lon": unless_measured(east_west(_OLD_DR)),
            "moon_hs": altitude,
            "body_hs": altitude,
            "pressure": percent(3),  # for the air as a whole
        },
        {"clock_fast_s": _SERVES_MS},
        "Take a run, with both altitudes, of a high body on the Moon's path",
        unasked=(lambda _, given: int(given["lat"] is None or given["lon"] is None), distance),
        quick=again,
    )


def _plan(
    around: Surroundings, time: Instant, lat: Angle, lon: Angle
) -> tuple[list[tuple[int, Angle, bool, Angle, Angle]], Angle, Angle]:
    """Returns a row for each body that suits a lunar, best first, and the Moon's altitude and Zn."""
    from tensoku.nav.methods.lunar_plan import suitable  # on the heap only while it runs

    moon, rows = suitable(time, (lat, lon), around.conditions or Conditions(), around.scales)
    if not rows:
        raise Refusal("No body that can be seen now is well placed from the Moon")
    return (rows,) + moon.centre


METHODS = (
    Method(
        "lunar-plan",
        "Bodies for a lunar",
        _plan,
        (TIME, LAT, LON),
        (
            Field(
                "bodies",
                "Best first",
                Table(
                    (
                        Field("body", "", q.BODY),
                        _DISTANCE.but("distance_deg", "Preset"),
                        _MOONS_EDGE,
                        Field("altitude_deg", "Altitude", q.DEGREES),
                        ZN_DEG,
                    )
                ),
            ),
            Field("moon_altitude_deg", "Moon's altitude", q.DEGREES),
            ZN_DEG.but("moon_zn_deg", "Moon's Zn"),
        ),
        aware=True,
    ),
    Method(
        "lunar",
        "Lunar distance",
        _single,
        (_BODY, _DISTANCE, _MOONS_EDGE, _CLOCK) + _REST,
        _RESULTS + (NOTE,),
        aware=True,
        doubts=_doubts(MINUTE // 2, _single_again),
    ),
    Method(
        "lunar-run",
        "A run of lunars",
        _series,
        (_BODY, Field("distances", "Distances", Table((_CLOCK, _DISTANCE), least=1, most=12)), _MOONS_EDGE) + _REST,
        _RESULTS + (UTC.but("mean_clock", "Mean clock"), _DISTANCE.but("mean_distance_deg", "Mean distance"), NOTE),
        aware=True,
        doubts=_doubts(lambda _, given: _averaged(given["distances"])[2], _series_again),
    ),
)
