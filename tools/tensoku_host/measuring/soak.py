"""Random keys into an instrument with a nearly full log book, while the ship yaws and logs."""

import random
from collections.abc import Iterator
from dataclasses import dataclass, field

from tensoku.drivers import keys
from tensoku.ui.question import Question
from tensoku.ui.widgets import Menu
from tensoku_host.emulator.emulated_board import EmulatedBoard
from tensoku_host.measuring.handset_bench import free_bytes, logged_faults
from tensoku_host.measuring.workloads import DUSK, PLACE, used_instrument
from tensoku_host.progress import progress
from tensoku_host.sim.files import Files
from tensoku_host.sim.handset import KEYS
from tensoku_host.sim.memory import ample_heap
from tensoku_host.sim.navigator import Navigator
from tensoku_host.sim.ship_model import ShipModel
from tensoku_host.sim.simulator import Simulator
from tensoku_host.units import in_degrees

_LONGEST_FIX_US = 60_000_000
_KEY_TEST = ["8", "1"]  # it takes every key for itself
_DEEPEST_MENU = 3


def _entry(number: int) -> list[str]:
    return [str(number)] if number < 10 else [*[keys.DOWN] * (number - 1), keys.ENTER]


def _menu_paths(handset: Simulator, path: list[str], depth: int = 0) -> Iterator[list[str]]:
    """The keys from the main menu to each entry of every menu, found by trying them."""
    Navigator(handset).menu()
    handset.press(*path)
    top = handset.context.stack.top()
    if not isinstance(top, Menu) or isinstance(top, Question) or path == _KEY_TEST:
        yield path
        handset.restart()
        return
    for number in range(1, len(top.items) + 1):
        if depth + 1 < _DEEPEST_MENU:
            yield from _menu_paths(handset, path + _entry(number), depth + 1)
        else:
            yield path + _entry(number)


def wandering(chance: random.Random) -> Iterator[str]:
    """Goes to every entry of every menu in random order, pressing random keys at each and taking sights between."""
    files = Files()
    files.put(used_instrument(20))
    handset = Simulator(DUSK, files=files, make_heap=ample_heap)
    handset.power_on()
    paths = list(_menu_paths(handset, []))
    anything = [*KEYS, *[keys.ENTER] * 12]
    while True:
        for path in chance.sample(paths, len(paths)):
            yield from (keys.MENU, keys.MENU, keys.MENU, *path)
            yield from chance.choices(anything, k=21 if path == _KEY_TEST else chance.randint(2, 9))
            if chance.random() < 0.2:
                yield from (keys.MARK, *f"{chance.randint(15, 70)}{chance.randint(100, 599)}", keys.ENTER, keys.ENTER)
                yield from (chance.choice((keys.FIX, keys.FIX, keys.PLAN)), chance.choice("123"))


@dataclass
class Soak:
    free: list[int] = field(default_factory=list)  # sampled as it goes
    titles: set[str] = field(default_factory=set)
    faults: str = ""
    resets: int = 0


def soak(board: EmulatedBoard, presses: int, seed: int = 1, sample_every: int = 7) -> Soak:
    board.patience_us = _LONGEST_FIX_US  # a round of random altitudes is the slowest fix there is
    board.power_on()
    ship, outcome = ShipModel(board, in_degrees(PLACE[0]), in_degrees(PLACE[1]), 45, 12), Soak()
    ship.yaw_deg = 8
    ship.plug(True)
    ship.sail(2.5)
    board.press(keys.MENU, "2", "6", "045", keys.ENTER, "1")
    for number, key in zip(progress(range(presses), "keys"), wandering(random.Random(seed)), strict=False):
        ship.lay_ahead(3)
        at_menu = board.lines()[0].startswith("Menu")
        if not (key == keys.MENU and at_menu):
            board.press(key)
        outcome.titles.add(board.lines()[0][:12].strip())
        if number % sample_every == 0:
            outcome.free.append(free_bytes(board))
    outcome.faults = logged_faults(board)
    outcome.resets = board.resets
    return outcome
