"""What every screen is handed: the instrument, and the stack of screens."""

import sys

from tensoku.board import Board
from tensoku.calc.quantities import Direction, Number, Quantity
from tensoku.drivers import keys
from tensoku.fixed.notation import azimuth_text
from tensoku.fixed.units import Angle
from tensoku.instrument.core import Instrument
from tensoku.store.flash import Flash
from tensoku.ui.canvas import ROWS, Canvas
from tensoku.ui.loader import Loader, collected, fill_gaps
from tensoku.ui.widgets import Page, Screen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from tensoku.sky.bodies import Body

SCREENS = "tensoku.ui.screens."

_DEEPEST = 8
_RESERVE = 66_000
_ROOM_TO_LOAD = 45_000
_CONTRASTS = (0x00, 0x20, 0x60, 0xFF)
_FOOT_MM = (3048, 10)


class Context(Instrument):
    def __init__(self, board: Board, flash: Flash) -> None:
        self.canvas = Canvas()
        super().__init__(board, flash)
        self.stack: list[Screen] = []
        self.in_use: list[str] = []  # the modules that this step has asked for
        self.notices: list[str] = []  # shown at home until they have been read
        self.planned: list[Body] = []
        self.remembered: dict[str, Any] = {}  # the last values of forms, until the power goes
        self.display_works = False
        self.off = False
        self.redraw = False  # set by a screen that has changed with no key pressed
        self.owes_answer = False  # to a key
        self._loader = Loader()
        self._to_open: list[tuple[str, str, tuple[Any, ...]]] = []
        self._stale = False  # whether the top screen has just been uncovered
        flash.before_writing = self.busy

    def show(self, screen: Screen) -> None:
        screen.refresh()
        # A form or list that a screen opens for itself needs that screen's code as well as its own.
        inherited = list(self.stack[-1].modules) if self.stack and (screen.is_part or not self.in_use) else []
        screen.modules = self.in_use + inherited if screen.needs_code else ()
        self.stack.append(screen)
        self._stale = False
        del self.stack[1:-_DEEPEST]

    def close(self, screen: Screen) -> None:
        """Takes a screen off the stack, without refreshing the one below."""
        self.stack[1:] = [other for other in self.stack[1:] if other is not screen]

    def replace(self, screen: Screen) -> None:
        old = self.stack[-1]
        self.show(screen)
        self.close(old)

    def back(self) -> None:
        if len(self.stack) > 1:
            self.stack.pop()
        self._stale = True

    def back_to(self, depth: int) -> None:
        del self.stack[depth + 1 :]
        self._stale = True

    def home(self) -> None:
        self.back_to(0)

    def tell(self, title: str, *lines: str) -> None:
        self.show(Page(self, title, lines))

    def open(self, module: str, name: str, *arguments: "Any") -> None:
        """Has `settle` call a function or screen class of a module in `screens`, and show any screen it gives."""
        self._to_open.append((module, name, arguments))

    def settle(self) -> None:
        """Opens and refreshes screens from the main loop: under a key's handlers, too little stack is left."""
        while self._to_open or self._stale:
            if self._to_open:
                module, name, arguments = self._to_open.pop(0)
                screen = getattr(self.load(SCREENS + module), name)(self, *arguments)
                if screen is not None:
                    self.show(screen)
            else:
                self._stale = False
                self.stack[-1].refresh()

    def opener(self, module: str, name: str, *arguments: "Any") -> "Callable[[], None]":
        return lambda: self.open(module, name, *arguments)

    def _plug(self, plugged: bool) -> None:
        if plugged:
            self.in_use = []
            self.load("tensoku.instrument.dock")
            self._loader.keep(self.in_use)
        super()._plug(plugged)

    def load(self, module: str) -> "Any":
        if module not in sys.modules:
            self.busy()
            self._make_room(_ROOM_TO_LOAD)
        self.in_use += self._loader.load(module)
        return sys.modules[module]

    def tidy(self) -> None:
        if collected() < _RESERVE:
            self._make_room(_RESERVE)
        fill_gaps()

    def _make_room(self, wanted: int) -> None:
        """Drops the code that no open screen needs. If that is not enough, screens under the top one go too."""
        while True:
            self._loader.drop_all_but(self.in_use + [name for screen in self.stack for name in screen.modules])
            if collected() >= wanted:
                return
            self.round.forget_circles()
            if not self._close_one_below():
                return

    def _close_one_below(self) -> bool:
        """What was left for the menu has been given up, so it goes whether it will or not. Marks are safe on flash."""
        needed = self.stack[-1].modules
        menu_at = max([at for at, screen in enumerate(self.stack) if screen.shortcut == keys.MENU] or [0])
        for at, screen in enumerate(self.stack[1:-1], 1):
            if any(name not in needed for name in screen.modules) and (screen.put_away() or at < menu_at):
                self.close(screen)
                return True
        return False

    def busy(self) -> None:
        """Answers a key at once, before work that takes a while."""
        if self.owes_answer:
            self.owes_answer = False
            self.board.watchdog.expect_long_work()
            self.canvas.bar(ROWS - 1, "Working...")
            self.flush()

    def light_up(self) -> None:
        try:
            self.board.display.set_up(_CONTRASTS[self.settings["brightness"]], self.settings["display_offset"])
            self.board.display.show(self.canvas.frame)
            self.board.display.light(True)
            self.display_works = True
        except OSError:
            self._display_failed()

    def darken(self) -> None:
        try:
            self.board.display.light(False)
        except OSError:
            self._display_failed()

    def flush(self) -> None:
        try:
            self.board.display.show(self.canvas.frame)
        except OSError:
            self._display_failed()

    def _display_failed(self) -> None:
        if self.display_works:
            print("tensoku: the display has stopped answering")
        self.display_works = False

    def azimuth(self, angle: Angle, places: int = 1) -> str:
        return azimuth_text(angle, self.settings["quadrantal"], places)

    def as_set(self, quantity: Quantity) -> Quantity:
        """In feet, if that is the setting."""
        if self.settings["feet"] and isinstance(quantity, Number) and quantity.unit == " m":
            return Number(" ft", 1, quantity.low * 10000 // 3048, -(-quantity.high * 10000 // 3048), _FOOT_MM)
        return quantity

    def result_text(self, quantity: Quantity, value: "Any") -> str:
        if isinstance(quantity, Direction) and quantity.true:
            return self.azimuth(value, quantity.places)
        return self.as_set(quantity).text(value)
