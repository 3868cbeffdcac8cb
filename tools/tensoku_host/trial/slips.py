"""The day's routines, as they should go and with each kind of slip. A slip's name is its function's."""

from collections.abc import Callable, Collection, Sequence
from datetime import timedelta
from typing import TypeVar

from tensoku.calc import quantities
from tensoku.drivers.keys import BACK, DELETE, ENTER, FIX, MARK, MENU, PLAN, UP
from tensoku.nav.sights.sight import LOWER, UPPER
from tensoku_host.measuring.seas import SEAS
from tensoku_host.sim.handset import SHIP_PINS
from tensoku_host.sim.ship_model import ShipModel
from tensoku_host.trial import watch_slips
from tensoku_host.trial.ledger import Tally
from tensoku_host.trial.passage import DAYS, Passage
from tensoku_host.trial.yacht import Yacht
from tensoku_host.units import from_degrees, from_minutes

_Aboard = TypeVar("_Aboard", bound=Passage)
Routine = Callable[[_Aboard], None]

_SLIP_CHANCE = 0.35  # in each round of sights
_SET_UP_SLIP_CHANCE = 0.5
_WATCH_SLIP_CHANCE = 0.1  # in each entry of a yacht's deck log, which is about one a day
_DAY = timedelta(days=1)


def _set_up(passage: Passage) -> None:
    passage.set_up(timedelta(), 1, None, True)


def first_date_a_day_late(passage: Passage) -> None:
    passage.set_up(_DAY, 1, None, True)


def zone_east_for_west(passage: Passage) -> None:
    passage.set_up(timedelta(), -1, None, True)


def first_dr_far_out(passage: Passage) -> None:
    lat, lon = passage.reckoned()
    passage.set_up(timedelta(), 1, passage.chance.choice([passage.reckoned(100), (-lat, lon), (lat, -lon)]), True)


def course_never_keyed(passage: Passage) -> None:
    passage.set_up(timedelta(), 1, None, False)


def _shoot(passage: Passage, stars: list[int]) -> None:
    for star in stars:
        passage.shoot(star)


def _stars(passage: Passage) -> None:
    _shoot(passage, passage.planned_stars())
    passage.fix()


def stray_mark(passage: Passage) -> None:
    stars = passage.planned_stars()
    at = passage.chance.randrange(len(stars) or 1)
    _shoot(passage, stars[:at])
    passage.handset.press(MARK)
    passage.wait(seconds=passage.chance.uniform(0, 90))
    _shoot(passage, stars[at:])
    passage.fix()


def reading_keyed_on_the_last_line(passage: Passage) -> None:
    """Keys a reading with no mark while the line of the sight before is showing, and then takes the sight again."""
    stars, handset = passage.planned_stars(), passage.handset
    _shoot(passage, stars[:2])
    held = passage.sights_in_round()
    if held:
        handset.press(ENTER, f"{passage.chance.randrange(20, 40)}{passage.chance.randrange(600):03}", ENTER)
    if passage.sights_in_round() != held:
        passage.lose("stray digits omitted a sight")
    _shoot(passage, stars[2:])
    passage.fix()


def one_of_three_far_out(passage: Passage) -> None:
    stars, chance = passage.planned_stars()[:3], passage.chance
    at = chance.randrange(len(stars) or 1)
    for index, star in enumerate(stars):
        passage.shoot(star, chance.choice([-1, 1]) * chance.uniform(2, 9) * (index == at))
    passage.fix()


def missed_signal(passage: Passage) -> None:
    stars = passage.planned_stars()
    passage.navigator.menu("Time", "Set on a signal")
    passage.handset.press(ENTER, ENTER)
    passage.wait(seconds=passage.chance.uniform(0, 150))
    _shoot(passage, stars)
    passage.fix()


def date_a_day_late(passage: Passage) -> None:
    passage.navigator.menu("Time", "Set on a signal")
    passage.give_signal(_DAY)
    _stars(passage)


def _key_wrong_dr(passage: Passage, place: tuple[float, float]) -> None:
    navigator = passage.navigator
    navigator.menu("Ship", "DR position")
    navigator.mistaken = True
    passage.key_dr(place)
    navigator.mistaken = False
    navigator.home()


def dr_out_and_no_plan(passage: Passage) -> None:
    _key_wrong_dr(passage, passage.reckoned(passage.chance.uniform(9, 30)))
    passage.handset.restart()  # and so forgets the last plan
    stars = passage.sea.bright_stars(passage.now)
    _shoot(passage, passage.chance.sample(stars, min(len(stars), passage.chance.randint(3, 5))))
    passage.fix()


def dr_out_with_plan(passage: Passage) -> None:
    lat, lon = passage.reckoned()
    places = [passage.reckoned(passage.chance.uniform(10, 30)), passage.reckoned(100), (-lat, lon)]
    _key_wrong_dr(passage, passage.chance.choice(places))
    _stars(passage)


def altitude_misread(passage: Passage) -> None:
    stars, chance = passage.planned_stars(), passage.chance
    at = chance.randrange(len(stars) or 1)
    for index, star in enumerate(stars):
        passage.shoot(star, chance.choice([-1, 1]) * chance.choice([1, 1 / 6]) * (index == at))
    passage.fix()


def index_error_corrected_late(passage: Passage) -> None:
    sea, navigator = passage.sea, passage.navigator
    sea.on_arc_arcmin = round(
        sea.on_arc_arcmin + passage.chance.uniform(3, 5) * (-1 if sea.on_arc_arcmin > 0 else 1), 1
    )
    _shoot(passage, passage.planned_stars())
    navigator.menu("Sextant and air")
    navigator.key(quantities.INDEX_ERROR, from_minutes(-sea.on_arc_arcmin), keeps_sights=False)
    navigator.take_first_offers()
    passage.fix()


def fix_a_day_later(passage: Passage) -> None:
    _shoot(passage, passage.planned_stars())
    passage.wait_until(passage.now + _DAY)
    passage.fix(late=True)


def fix_left_unaccepted(passage: Passage) -> None:
    _shoot(passage, passage.planned_stars())
    passage.fix(accepting=False)


def accepted_too_soon(passage: Passage) -> None:
    stars = passage.planned_stars()
    _shoot(passage, stars[:2])
    lines, held = passage.lines, passage.sights_in_round()
    passage.handset.press(FIX)
    if passage.accept():
        if passage.chance.random() < 0.5:
            passage.handset.restart()
        passage.navigator.home()
        passage.handset.press(DELETE)
        passage.navigator.take_first_offers()
        passage.lines = lines
    if passage.sights_in_round() != held:
        passage.lose("undoing the fix did not bring its sights back")
    _shoot(passage, stars[2:])
    passage.fix()


def power_cut(passage: Passage) -> None:
    stars = passage.planned_stars()
    _shoot(passage, stars[:2])
    held = passage.sights_in_round()
    passage.handset.restart(passage.chance.uniform(1, 60))
    if passage.sights_in_round() != held:
        passage.lose("a power cut changed the round")
    _shoot(passage, stars[2:])
    passage.fix()


def form_left_unfinished(passage: Passage) -> None:
    passage.alter_course((UP, passage.chance.choice([MENU, BACK, FIX, PLAN])))
    _stars(passage)


def _sun(passage: Passage) -> None:
    for when in passage.sun_times():
        passage.shoot_sun(when)
    passage.fix()


def stray_mark_before_the_sun(passage: Passage) -> None:
    passage.wait_until(passage.sun_times()[0] - timedelta(seconds=70))
    passage.handset.press(MARK)
    _sun(passage)


def _sun_with_an_upper_limb(passage: Passage, at: int, says_so: bool) -> None:
    navigator = passage.navigator
    navigator.changes_limb = says_so
    for index, when in enumerate(passage.sun_times()):
        navigator.limb = UPPER if index == at else LOWER
        passage.shoot_sun(when)
    navigator.limb = LOWER
    passage.fix()


def upper_limb_and_then_lower(passage: Passage) -> None:
    _sun_with_an_upper_limb(passage, 0, True)


def upper_limb_unsaid(passage: Passage) -> None:
    _sun_with_an_upper_limb(passage, passage.chance.randrange(3), False)


def noon_accepted_before_the_last_sun(passage: Passage) -> None:
    *forenoon, afternoon = passage.sun_times()
    for when in forenoon:
        passage.shoot_sun(when)
    passage.fix()
    passage.shoot_sun(afternoon)
    passage.fix()


def _turn_unfollowed(passage: Passage, stays_plugged_in: bool) -> None:
    """After the first Sun line the gyro is followed, and then lost. The ship turns before the other two."""
    navigator, sea, handset = passage.navigator, passage.sea, passage.handset
    first, second, third = passage.sun_times()
    passage.shoot_sun(first)
    navigator.home()
    ShipModel(handset, *sea.place(passage.now), heading=sea.heading_deg).plug(True)
    passage.wait(seconds=2)
    navigator.menu("Ship", "Align the gyro")
    navigator.key(quantities.COMPASS, from_degrees(sea.heading_deg))
    navigator.choose("The keypad")
    navigator.key(quantities.SPEED, from_minutes(sea.speed_kn))
    passage.wait(minutes=passage.chance.choice([0, 2]))
    if stays_plugged_in:
        handset.schedule([(handset.now_us, pin, 1) for pin in SHIP_PINS])  # the line goes dead
    else:
        handset.plug(False)
    passage.wait(minutes=10)
    sea.steer(passage.now, sea.heading_deg + passage.chance.choice([-45, 45]), sea.speed_kn)
    passage.shoot_sun(second)
    passage.shoot_sun(third)
    passage.fix()
    handset.plug(False)
    navigator.menu("Ship", "Gyro, log, NMEA", "Sources")
    handset.press("1")
    navigator.menu("Ship", "Deck log")
    navigator.act("New entry")
    passage.key_course()


def heading_lost_in_a_turn(passage: Passage) -> None:
    _turn_unfollowed(passage, True)


def unplugged_in_a_turn(passage: Passage) -> None:
    _turn_unfollowed(passage, False)


def sun_lines_kept_in_a_current(passage: Passage) -> None:
    """Takes Sun lines in a strong current, and keeps them uncrossed to join the evening's stars."""
    passage.sea.set_current(passage.now, 1.2)
    for when in passage.sun_times():
        passage.shoot_sun(when)
    passage.await_twilight(False)
    passage.keeps_round = True
    _stars(passage)
    passage.keeps_round = False
    passage.sea.set_current(passage.now)


_OF_SETTING_UP = (first_date_a_day_late, zone_east_for_west, first_dr_far_out, course_never_keyed)
_OF_STARS = (
    stray_mark, missed_signal, date_a_day_late, dr_out_and_no_plan, dr_out_with_plan, altitude_misread,
    index_error_corrected_late, fix_a_day_later, fix_left_unaccepted, accepted_too_soon, power_cut,
    form_left_unfinished, reading_keyed_on_the_last_line, one_of_three_far_out,
)  # fmt: skip
_OF_THE_SUN = (
    stray_mark_before_the_sun,
    heading_lost_in_a_turn,
    unplugged_in_a_turn,
    sun_lines_kept_in_a_current,
    upper_limb_and_then_lower,
    upper_limb_unsaid,
    noon_accepted_before_the_last_sun,
)
_OF_SHIPS_ONLY = (form_left_unfinished, heading_lost_in_a_turn, unplugged_in_a_turn)  # they key or follow true courses
SHIP_KINDS = tuple(slip.__name__ for slip in _OF_SETTING_UP + _OF_STARS + _OF_THE_SUN)
WATCH_KINDS = tuple(slip.__name__ for slip in watch_slips.SLIPS)
KINDS = SHIP_KINDS + WATCH_KINDS


def sail(
    seed: str,
    in_a_yacht: bool = False,
    kinds: Collection[str] = KINDS,
    days: int = DAYS,
    always: bool = False,
    sea: str = "ordinary",
) -> Tally:
    """Sails one passage with slips of those kinds, at random or at every chance, and returns its counts."""

    def do(aboard: _Aboard, routine: Routine[_Aboard], slips: Sequence[Routine[_Aboard]], chance: float) -> object:
        allowed = [slip for slip in slips if slip.__name__ in kinds and not (in_a_yacht and slip in _OF_SHIPS_ONLY)]
        if allowed and (always or aboard.chance.random() < chance):
            routine = aboard.chance.choice(allowed)
            aboard.tally.slips[routine.__name__] += 1
            aboard.history.append(routine.__name__)
        routine(aboard)
        return routine

    def keep_watch(yacht: Yacht) -> None:
        do(yacht, watch_slips.entry, watch_slips.SLIPS, _WATCH_SLIP_CHANCE)

    passage = Yacht(seed, keep_watch) if in_a_yacht else Passage(seed)
    passage.sea.errors = SEAS[sea]  # the instrument is not told
    passage.handset.power_on()
    set_up = do(passage, _set_up, _OF_SETTING_UP, _SET_UP_SLIP_CHANCE)
    for day in range(days):
        passage.await_twilight(True)
        do(passage, _stars, _OF_STARS, _SLIP_CHANCE)
        if not in_a_yacht and (day or set_up is not course_never_keyed):
            passage.alter_course()
        if do(passage, _sun, _OF_THE_SUN, _SLIP_CHANCE) is not sun_lines_kept_in_a_current:
            passage.await_twilight(False)
            do(passage, _stars, _OF_STARS, _SLIP_CHANCE)
    passage.audit()
    return passage.tally
