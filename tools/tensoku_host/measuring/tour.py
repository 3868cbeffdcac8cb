"""Key scripts that open every screen and make every change, for the crowded case. A test holds them to that."""

import re
from collections.abc import Callable
from datetime import timedelta

from tensoku.calc import quantities
from tensoku.drivers.keys import BACK, DELETE, DOWN, ENTER, FIX, MARK, PLAN, POINT, SIGN, UP
from tensoku.fixed.units import DEGREE, MILE, MINUTE
from tensoku.nav.sights.sight import ROUGH_SEA, THEODOLITE
from tensoku.sky import bodies
from tensoku.sky.instant import HOUR_MS, later
from tensoku_host.measuring.workloads import DUSK, PLACE, sight_of
from tensoku_host.sim import scripts, worksheet
from tensoku_host.sim.handset import KEYS
from tensoku_host.sim.navigator import Navigator
from tensoku_host.sim.ship_model import ShipModel
from tensoku_host.units import from_datetime, in_degrees

# Entries that show a numbered list which is no menu, or that are too slow or too final to open in passing
_LISTS = ("This round", "Undo", "Log book", "Waypoints", "Calculators")
_NOT_OPENED = ("Switch off", "Self-test", "Keys and MARK")
_SIRIUS, _DUBHE = 18, 27
_UNTIL_THE_LOG_IS_MISSED_S = 45
_UNTIL_THE_CLOCK_IS_SET_S = 1.2  # its chip is set on a whole second


def _walk(navigator: Navigator, path: tuple[str, ...]) -> None:
    """Opens each entry of the menu at that path, and of the menus under it."""
    entries = [match[1] for line in navigator.handset.lines()[1:] if (match := re.match(r" ?\d (\S.*?) *$", line))]
    title = navigator.handset.lines()[0]
    for entry in [entry for entry in entries if entry not in _NOT_OPENED]:
        navigator.choose(entry)
        if entry not in _LISTS and [line[:2] for line in navigator.handset.lines()[1:3]] == ["", "1 "]:
            _walk(navigator, (*path, entry))
        navigator.press(BACK)
        if navigator.handset.lines()[0] != title:
            navigator.press(BACK)
            navigator.menu(*path)


def every_screen(navigator: Navigator) -> None:
    """Opens all that the menus offer, and then the screens that only other screens lead to."""
    press = navigator.press
    navigator.menu()
    _walk(navigator, ())
    navigator.menu("Calculators", "Compass", "Time azimuth")
    press(POINT, BACK, UP, ENTER)
    navigator.menu("Diagnostics", "Keys and MARK")
    press(*KEYS, MARK)
    navigator.menu("Ship", "Noon report")
    navigator.act("New voyage")
    navigator.menu("Sights", "Sextant, practice", "Practice")
    press(UP, ENTER)
    navigator.vouch()
    press(MARK, BACK)
    navigator.menu("Sights", "Sextant, practice", "Star to star")
    press("1", ENTER, "02000", ENTER)
    navigator.menu("Log book")
    press(ENTER)
    navigator.home()
    press(UP, BACK, PLAN, "1", BACK, BACK)
    press(FIX, "1", BACK, "4", BACK, "3", "3", BACK, BACK, "2", ENTER, "1", BACK, "2", ENTER)
    navigator.home()


def _undo(navigator: Navigator, change: str) -> None:
    navigator.home()
    navigator.press(DELETE, "1")
    navigator.handset.wait(_UNTIL_THE_CLOCK_IS_SET_S)
    navigator.expect("Undone " + change)


def _in_the_round(navigator: Navigator, *pressed: str) -> None:
    navigator.menu("Sights", "This round")
    navigator.press(*pressed)


def _take_sirius(navigator: Navigator, error: int = 0) -> None:
    soon = (navigator.handset.utc + timedelta(seconds=3)).replace(microsecond=0)
    navigator.take(sight_of(_SIRIUS, from_datetime(soon), PLACE, error))


def _step_the_clock(navigator: Navigator, entry: str, by: timedelta) -> None:
    navigator.menu("Time", entry)
    signal = (navigator.handset.utc + timedelta(seconds=12)).replace(microsecond=0)
    navigator.key(quantities.MOMENT, from_datetime(signal + by))
    navigator.handset.wait_until(signal)
    navigator.press(MARK, SIGN)
    navigator.choose("Correct their times")
    if navigator.titled("And the deck log?"):
        navigator.choose("All")
    navigator.handset.wait(_UNTIL_THE_CLOCK_IS_SET_S)


def _change_the_sights(navigator: Navigator) -> None:
    _in_the_round(navigator, SIGN, SIGN, DELETE, "2", DELETE, "2", DELETE, "2")
    navigator.home()
    navigator.press(MARK, "30000", ENTER)
    navigator.choose("Another body")
    navigator.press(str(bodies.SUN), ENTER, BACK)
    navigator.choose("Paper: GHA")
    navigator.home()
    navigator.press(ENTER, *[DELETE] * 6, "2")
    for _ in range(2):
        _take_sirius(navigator)
    navigator.press("2", ENTER, "35100", UP, ENTER)
    navigator.act("accepts")
    navigator.press(ENTER)
    navigator.set_sea(ROUGH_SEA)
    _undo(navigator, "Sea changed")
    _in_the_round(navigator, UP, POINT, ENTER)
    navigator.menu("Sextant")
    navigator.press(DOWN, "9", ENTER, "1")
    _undo(navigator, "Eye to all")


def _spoil_a_sight(navigator: Navigator) -> None:
    """Keys the altitude of the round's last sight but one a degree too high."""
    _in_the_round(navigator, UP, UP, ENTER, "2", ENTER)
    hs = re.sub(r"\D", "", navigator.line("Hs") or "")
    navigator.press(str(int(hs) + 1000), UP, ENTER)
    navigator.home()


def _mend_a_full_round(navigator: Navigator) -> None:
    """Mends a wrong sight. Then it puts that back and the DR in the wrong hemisphere, and mends the DR."""
    _spoil_a_sight(navigator)
    navigator.press(FIX, "4", BACK, "1", BACK)
    navigator.act("accepts")
    navigator.expect("Mended")
    _undo(navigator, "Sight mended")
    navigator.set_dr((-PLACE[0], PLACE[1]), from_datetime(DUSK))
    navigator.press(FIX, "4")
    navigator.expect("wrong hemisphere")
    navigator.press("8", BACK)


def _mend_the_clock_of_a_full_round(navigator: Navigator) -> None:
    """Puts the clock and every sight an hour on, and has the fix put them back."""
    _step_the_clock(navigator, "Set on a signal", timedelta(hours=1))
    navigator.home()
    navigator.press(FIX, "4", BACK)
    navigator.act("accepts")
    navigator.choose("Sights and clock")
    navigator.handset.wait(_UNTIL_THE_CLOCK_IS_SET_S)
    navigator.expect("Mended")


def _cross_a_full_round_with_a_light(navigator: Navigator) -> None:
    """Takes a bearing in place of the first sight, and fixes with it. Then it mends a wrong sight among them."""
    _in_the_round(navigator, DELETE, "2")
    navigator.keep_mark((PLACE[0] + 20 * MINUTE, PLACE[1]), 64_000)
    navigator.press("1", MARK, SIGN, "009", ENTER, FIX, "1")
    navigator.expect("N up")
    _spoil_a_sight(navigator)
    navigator.press(FIX, "4", BACK)
    navigator.act("accepts")
    navigator.expect("Mended")


def _take_a_light(navigator: Navigator) -> None:
    """Keeps a light, crosses its bearing by compass and its dipping range in a new round, and drops it."""
    navigator.menu("Sights", "Start a new round")
    navigator.press("2")
    press = navigator.press
    navigator.keep_mark((PLACE[0] + 20 * MINUTE, PLACE[1]), 64_000)
    press("1", MARK, SIGN, "009", ENTER, "1", BACK, "2", ENTER, "008", ENTER, ENTER, "3", ENTER, ENTER, FIX, "1")
    navigator.expect("N up")
    navigator.home()
    press("2", "1", "8", "11", ENTER, "7")
    navigator.choose("Drop it")


def _change_the_deck_log(navigator: Navigator) -> None:
    start = from_datetime(DUSK)
    navigator.log_entry(later(start, -20 * HOUR_MS - 60_000), course=120 * DEGREE, kind="M")
    _undo(navigator, "Log entry")
    navigator.set_dr((PLACE[0] + MINUTE, PLACE[1]), later(start, -22 * HOUR_MS))
    navigator.menu("Ship", "Leeway")
    navigator.press(UP, "1", ENTER)
    navigator.menu("Ship", "Deck log")
    navigator.press(ENTER, UP, "2", ENTER)
    navigator.log_entry(speed=5 * MILE)
    navigator.menu("Time", "Zone")
    navigator.key(quantities.ZONE, -HOUR_MS)


def _check_the_compass(navigator: Navigator) -> None:
    """Sirius is taken on five headings, one check is struck out and restored, and the card is fitted."""
    for head in range(0, 360, 72):
        navigator.menu("Ship", "Compass errors", "Deviation by sky")
        navigator.press(MARK, "200", ENTER, str(_SIRIUS), ENTER, ENTER, str(head), ENTER, ENTER)
        navigator.vouch()
    navigator.menu("Ship", "Compass errors", "Error book")
    navigator.press("1", DELETE, DELETE, BACK)
    navigator.choose("Fit the card")
    navigator.press(ENTER)
    navigator.expect("Card good to")


def _follow_the_gear(navigator: Navigator) -> None:
    """The gyro and the log keep the DR. The deck log is read, and then the log fails."""
    ship = ShipModel(navigator.handset, in_degrees(PLACE[0]), in_degrees(PLACE[1]), 45, 12)
    ship.plug(True)
    ship.lay_ahead(20)
    navigator.handset.wait(2)
    navigator.menu("Ship", "Align the gyro")
    navigator.press("045", ENTER, "1")
    navigator.handset.wait(5)
    navigator.menu("Ship", "Deck log")
    navigator.home()
    navigator.handset.wait(_UNTIL_THE_LOG_IS_MISSED_S)
    navigator.choose("No, run on")


def _change_the_clock(navigator: Navigator) -> None:
    _step_the_clock(navigator, "Check on a signal", timedelta(minutes=2))
    _undo(navigator, "Clock check")
    _step_the_clock(navigator, "Set on a signal", timedelta(days=-1))
    _undo(navigator, "Clock set")


def _close_the_round(navigator: Navigator) -> None:
    navigator.menu("Sights", "Estimated position")
    navigator.press(ENTER)
    _undo(navigator, "Estimate")
    navigator.set_dr((PLACE[0] - 100 * MINUTE, PLACE[1] - 130 * MINUTE), later(from_datetime(DUSK), -23 * HOUR_MS))
    navigator.log_entry(speed=5 * MILE)
    navigator.fix()
    navigator.press(ENTER)
    navigator.act("Noon position")
    navigator.press(BACK)
    navigator.act("Allow this current")
    _undo(navigator, "Current set")
    _undo(navigator, "Fix accepted")
    navigator.menu("Sights", "Start a new round")
    navigator.press("2")
    navigator.menu("Log book")
    navigator.press(DOWN, DOWN, "3")
    navigator.choose("Reopen it")


def _fix_in_the_back_yard(navigator: Navigator) -> None:
    navigator.menu("Sights", "Start a new round")
    navigator.press("2")
    navigator.log_entry(speed=0)
    navigator.menu("Ship", "Known position")
    navigator.key(quantities.LATITUDE, PLACE[0])
    navigator.key(quantities.LONGITUDE, PLACE[1])
    navigator.press(ENTER, ENTER, ENTER)
    navigator.vouch()
    navigator.menu("Sextant")
    navigator.press(DOWN, DOWN, str(THEODOLITE + 1))
    for star in (_SIRIUS, _DUBHE):
        soon = (navigator.handset.utc + timedelta(seconds=3)).replace(microsecond=0)
        navigator.take(sight_of(star, from_datetime(soon), PLACE))
    navigator.press(FIX, ENTER)
    navigator.choose("Keep that")
    navigator.expect("position stands")


def _work_a_problem(navigator: Navigator) -> None:
    navigator.home()
    scripts.a_first_lesson(navigator)
    navigator.expect("25°05.")
    scripts.a_look_at_the_lesson(navigator)
    navigator.choose("Add a worked line")
    navigator.press(ENTER, ENTER, "2", ENTER, "300", UP, UP, UP, UP, ENTER, "1", BACK, BACK)
    navigator.choose("Alter course")
    navigator.press("090", UP, ENTER)
    navigator.choose("Change the problem")
    navigator.press(UP, "9", ENTER)
    navigator.choose("Undo")
    navigator.choose("The problem before")
    navigator.press(FIX, ENTER)
    worksheet.choose(navigator, "Clear it")
    navigator.choose("Clear it")


# Each starts from the crowded case.
CHANGES: dict[str, Callable[[Navigator], None]] = {
    "the sights": _change_the_sights,
    "a full round by a mend": _mend_a_full_round,
    "a full round by its clock": _mend_the_clock_of_a_full_round,
    "a full round by a light": _cross_a_full_round_with_a_light,
    "the marks": _take_a_light,
    "the deck log": _change_the_deck_log,
    "the compass": _check_the_compass,
    "the gear": _follow_the_gear,
    "the clock": _change_the_clock,
    "the round": _close_the_round,
    "the back yard": _fix_in_the_back_yard,
    "the worksheet": _work_a_problem,
}
