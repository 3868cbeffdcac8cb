"""The main loop: keys in, screens out, and the instrument kept alive whatever goes wrong."""

import io
import sys

import tensoku.ui.screens  # noqa: F401  (the package stays loaded, though its modules come and go)
from tensoku.board import Board
from tensoku.drivers import keys, sh1107
from tensoku.errors import Refusal
from tensoku.instrument import alerts
from tensoku.store.faults import log_fault
from tensoku.store.flash import Flash
from tensoku.ui.context import Context
from tensoku.ui.home import Home
from tensoku.ui.loader import collected

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_OFF_AFTER_DARK_MS = 300_000
_LOCK_PATIENCE_MS = 8000
_RESTING_TICKS = 5
_SHORTCUTS = {keys.MENU: ("menus", "main_menu"), keys.FIX: ("fix", "FixScreen"), keys.PLAN: ("plan", "Plan")}


class App:
    def __init__(self, board: Board, flash: Flash) -> None:
        self.board = board
        context = self.context = Context(board, flash)
        self.dark = False
        self._last_key = board.time.ticks_ms()
        self._second = -1
        self._alert: str | None = None
        self._untidy = False
        context.show(Home(context))
        context.redraw = True
        self._guarded(self._greet)
        context.light_up()
        board.start()

    def _greet(self) -> None:
        context = self.context
        if isinstance(self.board.display, sh1107.OnSPI):
            print("tensoku: no display answers on I2C; driving SPI, where a missing one cannot be sensed")
        if context.clock.fault:
            print("tensoku: RTC:", context.clock.fault)
        if self.board.watchdog.has_bitten:
            log_fault(context.flash, "The watchdog ended a hang")
            context.notices.append("The instrument hung and restarted itself")
        context.notices += [notice for notice in [alerts.gap(context)] if notice]
        self._alert = alerts.heading_alert(context)
        if not context.settings["set_up"]:
            context.open("first_use", "welcome")

    def step(self) -> bool:
        """Does the next thing. False if there was nothing to do, and the processor may idle."""
        self.board.watchdog.polls_unanswered = 0
        try:
            if self.context.poll():
                self._each_second()
        except Exception as error:
            # A fault here may come at every step, and must not take the keys and screens with it.
            self._report(error)
        return self._guarded(self._step)

    def rest(self) -> None:
        """A clock with no 1 Hz line has to be watched closely."""
        pressed = self.board.keypad.pressed
        self.board.idle(1 if pressed or self.context.clock.watching else _RESTING_TICKS)

    def _guarded(self, action: "Callable[[], bool | None]") -> bool:
        """Does it, opens what it asked for, and draws the result. One function, as each call deep costs stack."""
        context = self.context
        try:
            try:
                busy = bool(action())
                context.settle()
            except Refusal as refusal:
                self.board.buzzer.beep(200)
                context.tell("Cannot do that", str(refusal))
                context.redraw = busy = True
            if context.off:
                self._darken()
            elif context.redraw and not self.dark:
                self._draw()
            return busy
        except Exception as error:
            context.home()
            collected()
            self._report(error)
            context.redraw = True
        return False

    def _report(self, error: Exception) -> None:
        notice = "Internal error, now logged. Your data is safe"
        if notice not in self.context.notices:
            self.context.notices.append(notice)
            trace = io.StringIO()
            getattr(sys, "print_exception", lambda *_: trace.write(repr(error)))(error, trace)
            log_fault(self.context.flash, trace.getvalue())

    def _step(self) -> bool:
        context, pressed = self.context, self.board.keypad.pressed
        if context.in_use:
            context.in_use = []
        if pressed and self._ready_for(pressed[0]):
            self._press(pressed.pop(0))
            return True
        if self.dark:
            # Sleep stops PIO, the UART and USB, so it is only for an instrument with nothing plugged in.
            if context.off and not (context.dock or self.board.on_usb() or pressed or self.board.keypad.held):
                self.board.sleep()
                context.clock.resume()
            return False
        screen = context.stack[-1]
        if context.redraw or (screen.live and context.clock.second() != self._second):
            context.redraw = True
            return True
        return screen.work() or self._tidy()

    def _quiet_ms(self) -> int:
        return int(self.board.time.ticks_diff(self.board.time.ticks_ms(), self._last_key))

    def _tidy(self) -> bool:
        """Collects the heap between keys, so that it need not be done while one waits."""
        if self._untidy:
            self._untidy = False
            self.context.tidy()
        return False

    def _ready_for(self, key: str) -> bool:
        """A mark waits, safe in its ticks, for the second or two that the clock takes to lock after a start."""
        clock, time = self.context.clock, self.board.time
        if key != keys.MARK or clock.locked or clock.fault:
            return True
        if self.dark:
            self._wake()
        return bool(time.ticks_diff(time.ticks_ms(), self.board.mark.marks[0][0]) > _LOCK_PATIENCE_MS)

    def _each_second(self) -> None:
        context = self.context
        alert = alerts.heading_alert(context)
        if alert != self._alert:
            self._alert = alert
            if alert and context.dock is not None:
                self.board.buzzer.beep(600)
                self._wake()
        if not context.display_works and not self.dark:
            context.light_up()
        dark_after_ms = 1000 * context.settings["dark_after_s"]
        if not context.off and dark_after_ms and not context.stack[-1].stays_lit:
            context.off = self._quiet_ms() > dark_after_ms + _OFF_AFTER_DARK_MS
            if self._quiet_ms() > dark_after_ms:
                self._darken()

    def _darken(self) -> None:
        if not self.dark:
            self.dark = True
            self.context.darken()

    def _wake(self) -> None:
        self._last_key = self.board.time.ticks_ms()
        self.context.off = False
        if self.dark:
            self.dark = False
            self._draw()
            self.context.light_up()

    def _press(self, key: str) -> None:
        context, was_dark = self.context, self.dark
        mark = self.board.mark.marks.pop(0) if key == keys.MARK else None
        self._wake()
        self._untidy = context.owes_answer = context.redraw = True
        screen = context.stack[-1]
        if mark is not None:
            doubt_ms = mark[1] + (0 if context.clock.locked or context.clock.fault else 1000)
            if screen.takes_mark:
                screen.marked(mark[0], doubt_ms)
            else:
                context.open("sight", "marked", mark[0], doubt_ms)
        elif was_dark:
            return  # a key pressed blind only lights the display
        elif key in _SHORTCUTS and screen.lets_keys_through:
            self._shortcut(key)
        else:
            screen.press(key)

    def _shortcut(self, key: str) -> None:
        """Goes back to that screen if it is open. MENU, on the main menu, goes home."""
        context = self.context
        opened = [at for at, screen in enumerate(context.stack) if screen.shortcut == key]
        if not opened:
            context.open(*_SHORTCUTS[key])
        else:
            context.back_to(0 if key == keys.MENU and opened[0] == len(context.stack) - 1 else opened[0])

    def _draw(self) -> None:
        context = self.context
        context.redraw = context.owes_answer = False
        if self._untidy:
            self._last_key = self.board.time.ticks_ms()  # a slow answer gets its full time on the display
        self._second = context.clock.second()
        context.canvas.clear()
        context.stack[-1].draw(context.canvas)
        context.flush()
