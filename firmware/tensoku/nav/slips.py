"""Says why a sight is wrong, by trying the usual slips and keeping those that make it fit."""

from tensoku.errors import Refusal
from tensoku.fixed.notation import altitude_text, correction_text
from tensoku.fixed.sphere import arc_between
from tensoku.fixed.trig import components
from tensoku.fixed.units import DEGREE, Instant, Position, minutes, to_minutes
from tensoku.nav.blunders import LEAST_CUT
from tensoku.nav.fix import FAR_FROM_DR, Fix
from tensoku.nav.least_squares import SLOPE_BITS, Solver, Trial, squared
from tensoku.nav.reduction import Circle, circle_of
from tensoku.nav.sight import CENTRE, LIMB_NAMES, TRUE, Sight
from tensoku.nav.track import Track
from tensoku.sky import almanac, bodies
from tensoku.sky.almanac import Place, Sky, TimeScales
from tensoku.sky.instant import DAY_MS, HOUR_MS, MINUTE_MS, date_text, later, ms_between, time_text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

# A repair's cost is -2 ln(likelihood), in tenths. These are the costs of the slips before any evidence.
_COMMON = 0
_RARE = 20
_ONE_STAR_OF_MANY = 55
_STRAYS_FROM_THE_ROUND = 100
_WORST_FIT = 120  # 3.5 standard errors
_ALSO_RAN = 60

_DR_ERROR = minutes(15)
_TIME_SLIPS = ((MINUTE_MS, "a minute"), (HOUR_MS, "an hour"), (12 * HOUR_MS, "12 hours"), (DAY_MS, "a day"))
_MOST_SUSPECTS = 6
_MOST_REPAIRS = 3


class Repair:
    """`changes` maps the index of each sight to what it should have been."""

    def __init__(self, cause: str, text: str, changes: dict[int, Sight], cost: int) -> None:
        self.cause = cause  # "hs", "time", "limb", "body" or "ic"
        self.text = text
        self.changes = changes
        self.cost = cost


def repairs_for_fix(fix: Fix, scales: TimeScales) -> list[Repair]:
    """The likeliest first; none for a fix that looks sound."""
    found: list[Repair] = []
    kept = fix.trial.chosen
    for index in fix.rejected:
        found += _best(_against_others(fix, index, fix.trial, scales))
    if fix.suspects:
        rivals = _index_sign_throughout(fix, scales)
        for index in sorted(fix.suspects, key=lambda index: -abs(fix.residuals[index]))[:_MOST_SUSPECTS]:
            rivals += _as_the_one_wrong(fix, index, [other for other in kept if other != index], scales)
        found += _best(rivals)
    elif fix.dr is not None and fix.far_from_dr():
        rivals = _time_throughout(fix, fix.dr, scales)
        if len(kept) == 2:
            for index, dr in enumerate(fix.solver.positions(fix.dr)):
                rivals += repairs_for_line(fix.circles[index], dr, fix.track, scales, index)
        found += _best(rivals)
    elif len(fix.rejected) == 1:
        found = _best(found + _index_sign_throughout(fix, scales))
    return found


def repairs_for_line(circle: Circle, dr: Position, track: Track, scales: TimeScales, index: int = 0) -> list[Repair]:
    """For one sight with a large intercept, judged by the DR at its time alone."""
    if abs(circle.intercept(dr)[0]) <= FAR_FROM_DR - _DR_ERROR:
        return []
    found = []
    for cause, text, cost, changed in _slips(circle, scales):
        miss = changed.intercept(track.carry(dr, circle.sight.time, changed.sight.time))[0]
        fit = 10 * squared(miss) // squared(_DR_ERROR)
        if fit <= _WORST_FIT // 2:
            found.append(Repair(cause, text, {index: changed.sight}, cost + fit))
    return _best(found)


def _best(repairs: list[Repair]) -> list[Repair]:
    repairs = sorted(repairs, key=lambda repair: (repair.cost, repair.text))[:_MOST_REPAIRS]
    return [repair for repair in repairs if repair.cost <= repairs[0].cost + _ALSO_RAN]


def _as_the_one_wrong(fix: Fix, index: int, others: list[int], scales: TimeScales) -> list[Repair]:
    found = []
    for trial in fix.solver.minima(others, fix.dr):
        cost = 5 * trial.misfit // squared(fix.sight_error)
        if cost <= _WORST_FIT * (len(others) - 1) and trial.widest_cut()[0] >= LEAST_CUT:
            off_dr = _dr_cost(fix.dr, trial.position)
            for repair in _against_others(fix, index, trial, scales):
                repair.cost += cost + off_dr
                found.append(repair)
    return found


def _dr_cost(dr: Position | None, position: Position) -> int:
    """It grows slowly once large, because a DR is sometimes far out."""
    if dr is None:
        return 0
    cost = 10 * squared(arc_between(dr, position)[0]) // squared(_DR_ERROR)
    return min(cost, 80 + to_minutes(arc_between(dr, position)[0]) // 4)


def _against_others(fix: Fix, index: int, others: Trial, scales: TimeScales) -> list[Repair]:
    circle = fix.circles[index]
    times = [fix.circles[other].sight.time for other in others.chosen]
    nn, ne, ee = others.normal_matrix()
    variance = 2 * squared(fix.sight_error) + others.misfit // len(others.chosen)
    then = fix.track.carry(others.position, fix.time, circle.sight.time)  # once, as the run may have many legs
    found = []
    for cause, text, cost, changed in _slips(circle, scales):
        time = changed.sight.time
        miss, zn = changed.intercept(fix.track.carry(then, circle.sight.time, time))
        if abs(miss) > DEGREE:
            continue
        # The others' fix is itself uncertain along this line's azimuth.
        north, east = components(1 << SLOPE_BITS, zn)
        leverage = ee * north * north - 2 * ne * north * east + nn * east * east
        doubt = variance + variance * leverage // max(1, nn * ee - ne * ne)
        fit = 10 * squared(miss - others.bias) // doubt
        if fit <= _WORST_FIT:
            if _gap_ms(time, times) > _gap_ms(circle.sight.time, times) + HOUR_MS // 2:
                cost += _STRAYS_FROM_THE_ROUND
            elif _gap_ms(time, times) < _gap_ms(circle.sight.time, times) - HOUR_MS // 2:
                cost -= _RARE
            found.append(Repair(cause, text, {index: changed.sight}, cost + fit))
    return found


def _gap_ms(time: Instant, times: list[Instant]) -> int:
    return min(abs(ms_between(time, other)) for other in times)


def _slips(circle: Circle, scales: TimeScales) -> "Iterator[tuple[str, str, int, Circle]]":
    for cause, claim, cost, sight, place in _variants(circle, scales):
        try:
            changed = Circle(sight, scales, place)
        except Refusal:
            continue
        yield cause, f"{circle.sight.label()} fits if {claim}", cost, changed


def _variants(circle: Circle, scales: TimeScales) -> "Iterator[tuple[str, str, int, Sight, Place | None]]":
    """Each has its cause, claim, prior cost and sight, and its place where that is already known."""
    sight = circle.sight
    if bodies.is_bearing(sight.body):
        return
    for slip, cost in ((DEGREE, _COMMON), (minutes(10), _COMMON), (10 * DEGREE, _RARE)):
        for sign in (1, -1):
            changed = sight.copy()
            changed.hs += sign * slip
            right, wrong = altitude_text(changed.hs), altitude_text(sight.hs)
            if slip >= DEGREE:
                right, wrong = right.split("°")[0] + "°", wrong.split("°")[0] + "°"
            yield "hs", f"Hs is {right}, not {wrong}", cost, changed, circle.place

    if sight.conditions.horizon != TRUE:
        if sight.conditions.ic:
            changed = _index_reversed(sight)
            yield "ic", _index_claim(changed), _RARE, changed, circle.place
        for limb in range(3) if bodies.has_limbs(sight.body) else ():
            if limb != sight.limb:
                changed = sight.copy()
                changed.limb = limb
                claim = "it was the " + LIMB_NAMES[limb] + ("" if limb == CENTRE else " limb")
                yield "limb", claim, _RARE if limb == CENTRE else _COMMON, changed, circle.place

    if sight.paper is not None or not almanac.covers(sight.time):
        return
    for slip_ms, _ in _TIME_SLIPS:
        for sign in (1, -1):
            changed = _shifted(sight, sign * slip_ms)
            write, noun = (date_text, "date") if slip_ms == DAY_MS else (time_text, "time")
            yield (
                "time",
                f"the {noun} is {write(changed.time)}, not {write(sight.time)}",
                _COMMON,
                changed,
                None,
            )

    if not bodies.has_limbs(sight.body):
        sky = Sky(sight.time, scales)
        for body in list(bodies.STARS) + list(bodies.PLANETS):
            if body != sight.body:
                changed = sight.copy()
                changed.body = body
                yield (
                    "body",
                    "it was " + bodies.name(body),
                    _ONE_STAR_OF_MANY,
                    changed,
                    sky.sighted_place(body),
                )


def _shifted(sight: Sight, ms: int) -> Sight:
    changed = sight.copy()
    changed.time = later(sight.time, ms)
    return changed


def _index_reversed(sight: Sight) -> Sight:
    changed = sight.copy()
    changed.conditions.ic = -sight.conditions.ic
    return changed


def _index_claim(sight: Sight) -> str:
    ic = sight.conditions.ic
    return f"the index error is {correction_text(ic)[1:]} {'off' if ic > 0 else 'on'} the arc"


def _index_sign_throughout(fix: Fix, scales: TimeScales) -> list[Repair]:
    if not all(circle.sight.conditions.ic for circle in fix.circles):
        return []
    sights = [_index_reversed(circle.sight) for circle in fix.circles]
    trial = _refit(sights, fix, scales, fix.position)
    if trial is None:
        return []
    cost = 5 * trial.misfit // squared(fix.sight_error)
    if cost > 20 * len(sights):
        return []
    cost += _dr_cost(fix.dr, trial.position) if fix.suspects else 0
    return [Repair("ic", "All fit if " + _index_claim(sights[0]), dict(enumerate(sights)), cost)]


def _time_throughout(fix: Fix, dr: Position, scales: TimeScales) -> list[Repair]:
    """A clock that is wrong for the whole round gives a tidy fix in the wrong longitude."""
    found = []
    if all(circle.sight.paper is None for circle in fix.circles):
        for slip_ms, words in _TIME_SLIPS[1:]:
            for sign, way in ((1, "later"), (-1, "earlier")):
                sights = [_shifted(circle.sight, sign * slip_ms) for circle in fix.circles]
                trial = _refit(sights, fix, scales, dr)
                if trial is not None and trial.misfit <= 2 * fix.trial.misfit + 9 * squared(fix.sight_error):
                    cost = _dr_cost(dr, trial.position)
                    if cost <= _WORST_FIT // 2:
                        text = f"All fit the DR if every time is {words} {way}"
                        found.append(Repair("time", text, dict(enumerate(sights)), cost))
    return found


def _refit(sights: list[Sight], fix: Fix, scales: TimeScales, start: Position) -> Trial | None:
    try:
        solver = Solver([circle_of(sight, scales) for sight in sights], fix.track)
    except Refusal:
        return None
    return solver.descend(solver.trial(start, list(range(len(sights)))))
