"""Times the whole instrument on the emulated board, from outside: contact to pixels, and reset to ready."""

from dataclasses import dataclass, field
from datetime import timedelta

from tensoku.drivers import keys
from tensoku.nav.methods.plan import Survey, best_bodies
from tensoku.sky.almanac import TimeScales
from tensoku.store.faults import FILE as FAULTS
from tensoku.store.flash import FOLDER
from tensoku_host.emulator.console import execute, resume
from tensoku_host.emulator.emulated_board import EmulatedBoard, flash_with
from tensoku_host.image.board_files import MAIN, board_files, in_source_terms
from tensoku_host.measuring.workloads import DUSK, PLACE, sight_of, used_instrument
from tensoku_host.sim.handset import KEYS
from tensoku_host.sim.navigator import Navigator
from tensoku_host.sim.ship_model import ShipModel
from tensoku_host.units import from_datetime, in_degrees

_BETWEEN_UPDATES_US = 4000  # the pages of one update follow each other more closely than this
_MOST_TRANSFERS_FOR_THE_CLOCK = 12  # the home screen's new second changes six rows at most, and is no key's answer
_THINKING_S = 0.35
_LESS_HEAP_IN_1_24 = 12_500  # bytes, as measured on the emulated board


def free_bytes(board: EmulatedBoard) -> int:
    free = int(execute(board, "gc.collect()\nprint(gc.mem_free())"))
    resume(board)
    return free


def logged_faults(board: EmulatedBoard) -> str:
    return in_source_terms(board.files().get(FOLDER).get(f"{FOLDER}/{FAULTS}", b"").decode())


def check_no_fault(board: EmulatedBoard) -> None:
    if faults := logged_faults(board) or "a reset\n" * board.resets:
        raise RuntimeError("the instrument met a fault: " + faults)


def with_ballast(size: int) -> dict[str, bytes]:
    """The firmware, with that many bytes less heap than MicroPython 1.25 gives it. Release 1.24 already lacks some."""
    if b"MicroPython v1.24" in flash_with({}):
        size -= _LESS_HEAP_IN_1_24
    files = board_files()
    return files | {MAIN: f"ballast = bytearray({size})\n".encode() + files[MAIN]}


def instrument(
    records: int, display_bus: str = "spi", legs: int = 0, firmware: dict[str, bytes] | None = None
) -> EmulatedBoard:
    return EmulatedBoard(flash_with((firmware or board_files()) | used_instrument(records, legs)), DUSK, display_bus)


def boot_us(board: EmulatedBoard) -> int:
    """From power to the home screen lit."""
    board.power_on()
    return board.lit_us - board.powered_us


def save_us(board: EmulatedBoard) -> int:
    """The mean time for which eight marks, each of them saved, keep the processor busy."""
    board.wait(2.5)
    busy_us = 0
    for _ in range(8):
        start_us, asleep_us = board.now_us, board.asleep_us
        board.press(keys.MARK)
        busy_us += board.now_us - start_us - (board.asleep_us - asleep_us)
        board.wait(_THINKING_S)
    return busy_us // 8


def updates_in(transfers_us: list[int]) -> list[list[int]]:
    updates: list[list[int]] = []
    for us in transfers_us:
        if not updates or us - updates[-1][-1] > _BETWEEN_UPDATES_US:
            updates.append([])
        updates[-1].append(us)
    return updates


@dataclass
class KeyTimes:
    """For each press: what it was, and when the display first and last changed."""

    board: EmulatedBoard
    watch_heap: bool
    presses: list[tuple[str, int, int]] = field(default_factory=list)
    least_free: int = 1 << 30

    def press(self, *pressed: str) -> None:
        board = self.board
        for key in [key for word in pressed for key in ([word] if word in KEYS or word == keys.MARK else word)]:
            board.wait(_THINKING_S)
            where, start_us = board.lines()[0].strip(), board.now_us
            board.drawn_us.clear()
            board.press(key)
            updates = updates_in([us - start_us for us in board.drawn_us])
            at_home = board.lines()[0][:4].isdigit()
            while at_home and len(updates) > 1 and len(updates[-1]) <= _MOST_TRANSFERS_FOR_THE_CLOCK:
                del updates[-1]
            if updates:
                self.presses.append((f"{key} on {where}", updates[0][-1], updates[-1][-1]))
            if self.watch_heap and board.lines()[0].strip() != where:
                self.least_free = min(self.least_free, free_bytes(board))


def evening(board: EmulatedBoard, watch_heap: bool = True) -> KeyTimes:
    """Plan, six stars, fix, plot and accept; then the heaviest calculators and the log book. The lead is live."""
    times = KeyTimes(board, watch_heap)
    navigator = Navigator(board)
    navigator.press = times.press
    ship = ShipModel(board, in_degrees(PLACE[0]), in_degrees(PLACE[1]), 45, 6)
    ship.yaw_deg = 4
    ship.plug(True)
    ship.lay_ahead(200)
    board.wait(2.5)
    navigator.menu("Ship", "Align the gyro")
    times.press("045", keys.ENTER, "1")
    sights_and_calculators(times)
    check_no_fault(board)
    return times


def sights_and_calculators(times: KeyTimes) -> None:
    """Presses the evening's keys, from the home screen."""
    board, navigator = times.board, Navigator(times.board)
    navigator.press = times.press
    times.press(keys.PLAN, "1", keys.BACK, keys.BACK)
    for seen in best_bodies(Survey(from_datetime(DUSK), PLACE, TimeScales()))[:6]:
        navigator.take(sight_of(seen.body, from_datetime(board.utc + timedelta(seconds=0.5)), PLACE))
        times.press(keys.ENTER)
    times.press(keys.FIX, "1", keys.UP, keys.BACK, "2", keys.ENTER, "1", keys.DOWN, keys.FIX, keys.ENTER, keys.ENTER)
    for group in ("Longitude", "Almanac pages", "Compass", "Cross bearings", "Sailings", "A sight by hand"):
        navigator.menu("Calculators", group)
        times.press("1", keys.UP, keys.ENTER, keys.BACK)
    navigator.menu("Log book")
    times.press(keys.DOWN, keys.DOWN)


def idle_percent(board: EmulatedBoard) -> float:
    """How much of the time the processor is awake on the home screen."""
    board.wait(3)
    start_us, asleep_us = board.now_us, board.asleep_us
    board.advance(4_000_000)
    return round(100 * (1 - (board.asleep_us - asleep_us) / (board.now_us - start_us)), 1)
