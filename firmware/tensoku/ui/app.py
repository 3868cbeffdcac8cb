"""The main loop: keys in, screens out, and the instrument kept alive whatever goes wrong."""

import io
import sys
from binascii import crc32

from tensoku.board import Board
from tensoku.drivers import keys
from tensoku.errors import Refusal
from tensoku.instrument import alerts
from tensoku.instrument.core import Instrument
from tensoku.instrument.guidance import ROUTE_FILE, WATCH_EVERY_S
from tensoku.long_work import Abandoned, breathe
from tensoku.sky import tables
from tensoku.store.faults import log_fault
from tensoku.store.flash import Flash
from tensoku.ui import screens
from tensoku.ui.context import Context
from tensoku.ui.display import Display
from tensoku.ui.heap import Heap
from tensoku.ui.loader import Loader, module_of
from tensoku.ui.power import Power
from tensoku.ui.progress import Progress
from tensoku.ui.routing import Router
from tensoku.ui.stack import Stack
from tensoku.ui.widgets import REFUSAL_BEEP_MS, Page, tell

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_STARTING = "tensoku.instrument.starting"  # it need not stay loaded
_LOCK_PATIENCE_MS = 8000
_FAULT_NOTICE = "Internal error, now logged. Your data is safe"
_MOST_UNREAD_FAULTS = 8
_RESTING_TICKS = 5
_KEYS_AT_REST_MS = 20_000
_BETWEEN_FIGURES_MS = 3000  # the rest that will do under the worksheet, which may be keyed for an hour on end
_ALERT_BEEP_MS = 600
_SWEEP_FOR_NMEA_MS = 250  # a saturated line makes enough garbage for a collection in about 400
_BEFORE_LISTING_MS = 2000  # after a key, for so long a write would keep the next key waiting


class App:
    """Owns the instrument, the screens and the loader, and runs them one step at a time."""

    def __init__(self, board: Board, flash: Flash, heap: Heap) -> None:
        self.board = board
        self._heap = heap
        tables.open_early()
        instrument = self.instrument = Instrument(board, flash, self._read_state)
        display = self.display = Display(board, instrument.settings)
        stack = self.stack = Stack()
        self.loader = Loader(heap, stack, display, lambda: self.context.instrument.round.forget_circles())
        self.context = Context(instrument, stack, display, self.loader.load, self.loader.release)
        self._router = Router(self.context, self.loader)
        flash.before_writing = display.busy
        self._power = Power(self.context, self._draw)
        self._progress = Progress(board, display)
        self._second = -1
        self._alert: str | None = None
        self._untidy = False  # after a key or a load
        self._littered = False  # after home has drawn itself. PLAN or FIX may come next, and they need the room
        self._swept_at = 0  # ticks
        self._faults: list[int] = []  # the checksums of those logged since the notice of one was last read
        self._lost = ""  # the notice of files that start-up found missing or cut short
        self._ever_docked = False
        self._was_docked = board.docked() and not board.rtc.was_parked  # it never parks while docked
        self._just_plugged = False
        heap.collect()  # all that lasts is in place, so collections can be rare while the log book is read
        instrument.refresh()
        display.redraw = True
        # If the clock's alarm started it, it stays dark unless the route's watch finds something.
        self.context.off = board.rtc.has_rung
        self._guarded(self._greet)
        if not self.context.off:
            display.light_up()
        board.start()

    def _read_state(self, instrument: Instrument) -> None:
        self.loader.load(_STARTING).read_state(instrument)

    def _greet(self) -> None:
        """Reports the hardware faults and notices of start-up, and opens the first screen."""
        self._lost = self.context.load("tensoku.ui.greeting").greet(self.context)
        self._alert = alerts.heading_alert(self.instrument)
        self._router.start()

    def step(self) -> bool:
        """Does the next piece of work. Returns False if there was none, so that the processor may idle."""
        if self.board.asleep and self._power.sleep_on():
            return False
        self.board.watchdog.answer()
        try:
            if not self._ever_docked and self.board.docked():
                # The instrument is about to import this. Room must be made first, and it must never be dropped.
                self._ever_docked = True
                self.loader.keep("tensoku.instrument.dock")
            if self.instrument.poll():
                self._each_second()
        except Exception as error:
            # A fault here may come at every step, and must not take the keys and screens with it.
            if isinstance(error, MemoryError):
                self.loader.let_all_go()
            self._report(error)
        return self._guarded(self._step)

    def rest(self) -> None:
        """Idles between steps: only briefly while a mark waits, or while the clock has to be watched closely."""
        pressed, clock = self.board.keypad.pressed, self.instrument.clock
        just_came = pressed and (pressed[0] != keys.MARK or clock.locked)
        if not (self.board.asleep or just_came):
            self.board.idle(1 if pressed or clock.watching else _RESTING_TICKS, self.instrument.dock is not None)

    def _guarded(self, action: "Callable[[], bool | None]") -> bool:
        """Runs an action, opens what it asked for, and draws the result. Returns whether there was work to do.

        Refusals, abandoned work and faults all end here. It is one function, since each call deeper costs stack.
        """
        try:
            self._progress.begin()
            try:
                busy = bool(action())
                self._progress.unasked = False
                self._router.settle()
            except Refusal as refusal:
                self.board.buzzer.beep(REFUSAL_BEEP_MS)
                self.stack.forget_requests()
                tell(self.context, "Cannot do that", str(refusal))
                self._router.settle()
                self.display.redraw = busy = True
            except Abandoned:
                if self._progress.unasked:
                    self.instrument.guidance.watch = -1  # so that a watch that gave way is not counted as kept
                    return True  # with nothing drawn, as a key is waiting
                self._leave_work()
                self.display.redraw = busy = True
            finally:
                self._progress.end()
            if self.context.off:
                self._power.darken()
            elif self.display.redraw and not self._power.dark:
                self._draw()
            return busy
        except Exception as error:
            self.loader.reserve = None
            self.stack.forget_requests()
            self.stack.back_to(0)
            self.loader.let_all_go()
            self.context.leave_worksheet()
            self._report(error)
            self.display.redraw = True
        return False

    def _leave_work(self) -> None:
        """After work is abandoned, refreshes the top screen, or closes it if that cannot be done at once."""
        stack = self.stack
        stack.forget_requests()
        while True:
            depth, stack.uncovered = len(stack.screens), True
            try:
                self._router.settle()
                return
            except (Abandoned, Refusal):
                if depth == 1:
                    return
                stack.back_to(depth - 2)

    def _report(self, error: Exception) -> None:
        """Logs a fault and tells the navigator. One that comes at every step is logged once, to spare the flash."""
        if _FAULT_NOTICE not in self.context.notices:
            self.context.notices.insert(0, _FAULT_NOTICE)  # first, as it says why the screen has gone
            self._faults = []
        if len(self._faults) < _MOST_UNREAD_FAULTS:
            trace = io.StringIO()
            getattr(sys, "print_exception", lambda *_: trace.write(repr(error)))(error, trace)
            if (identity := crc32(trace.getvalue().encode())) not in self._faults:
                self._faults.append(identity)
                log_fault(self.instrument.flash, trace.getvalue())

    def _step(self) -> bool:
        """Handles one key, or else one background task. Returns False if there was nothing to do."""
        instrument, display, pressed = self.instrument, self.display, self.board.keypad.pressed
        if pressed and self._ready_for(pressed[0]):
            self._heap.allow_all()
            key, was_dark = pressed.pop(0), self._power.dark
            mark = self.board.mark.marks.pop(0) if key == keys.MARK else None
            self._power.wake()
            self._untidy = display.owes_answer = display.redraw = True
            if mark is not None:
                ticks, doubt_ms = mark
                self._router.mark(ticks, doubt_ms)
            elif instrument.guidance.alarm:
                instrument.guidance.alarm = ()
                self.board.buzzer.hush()
            else:
                self._router.press(key, was_dark)
            return True
        self._progress.unasked = True
        if ROUTE_FILE in instrument.flash.sizes and not pressed and self._route_is_due():
            if self._untidy:  # from deeper in the stack, a collection may take a closed screen to be still in use
                self.loader.tidy()
                breathe()
            context, showing = self.context, self.context.instrument
            context.instrument = instrument  # the watch is kept on the ship, even under the worksheet
            try:
                has_news = context.load(module_of(screens.ROUTE_WATCH)).watch(context)
            finally:
                context.instrument = showing
            if has_news:
                self._sound_alert()
            self.loader.release()
            breathe()  # a key need wait for only one of these steps, and not for home to be drawn
            self._heap.sweep()
            breathe()
            return True
        if self._power.dark:
            self._power.sleep_if_off()
            return False
        if self.board.slow_display_started():
            display.light_up()
        screen = self.stack.top()
        if display.redraw or (screen.live and instrument.clock.second() != self._second):
            display.redraw = True
            self._littered = len(self.stack.screens) == 1
            return True
        return not pressed and (screen.work() or self._tidy())

    def _route_is_due(self) -> bool:
        """Returns whether it is time to watch the route.

        Under other screens the route is watched only once the keys have rested, as its code takes heap.
        """
        guidance = self.instrument.guidance
        if guidance.watch == self.instrument.clock.second() // WATCH_EVERY_S:
            return False
        is_unattended = self.context.off or guidance.alarm
        rest_ms = _BETWEEN_FIGURES_MS if self.stack.floor else _KEYS_AT_REST_MS
        # The ticks wrap after six days, and then the quiet seems negative.
        return bool(is_unattended or len(self.stack.screens) == 1 or not 0 <= self._power.quiet_ms() <= rest_ms)

    def _tidy(self) -> bool:
        """Loads and collects between keys, so that it need not be done while one waits."""
        if self.loader.load_ahead():
            self._untidy = True
            return True
        if self._untidy:
            self.loader.tidy()
        elif self._littered or self._nmea_has_littered():
            self._heap.sweep()
        else:
            return False
        self._untidy = self._littered = False
        self._swept_at = self.board.time.ticks_ms()
        return False

    def _nmea_has_littered(self) -> bool:
        """Whether to collect now. Left to fall due, a collection might begin between a key's contact and its answer."""
        dock, time = self.instrument.dock, self.board.time
        if dock is None or dock.nmea is None or self.board.keypad.touched():
            return False
        return not 0 <= time.ticks_diff(time.ticks_ms(), self._swept_at) < _SWEEP_FOR_NMEA_MS

    def _ready_for(self, key: str) -> bool:
        """Returns whether a key can be handled yet.

        A mark waits for the second or two that the clock takes to lock after a start. Its ticks keep its time.
        """
        clock, time = self.instrument.clock, self.board.time
        if key != keys.MARK or clock.locked or clock.fault:
            return True
        if self._power.dark:
            self._power.wake()
        return bool(time.ticks_diff(time.ticks_ms(), self.board.mark.marks[0][0]) > _LOCK_PATIENCE_MS)

    def _each_second(self) -> None:
        """Sounds new alerts, asks the dock's questions, gauges the cells, lists the files and darkens the display."""
        instrument = self.instrument
        if instrument.should_bring_forward():
            self.loader.load(_STARTING).bring_forward(instrument)
        dock, alert = instrument.dock, alerts.heading_alert(instrument)
        if instrument.guidance.alarm:
            self._sound_alert()
        if alert != self._alert:
            self._alert = alert
            if alert and dock is not None:
                self._sound_alert()
        if (dock is not None) != self._was_docked:
            self._was_docked = self._just_plugged = dock is not None
            if dock is not None:
                self._power.wake()
        symptom = None if dock is None else dock.watch.symptom
        if symptom is not None and not symptom.sounded:
            symptom.sounded = True
            self._sound_alert()
        if dock is not None and len(self.stack.screens) == 1 and not self.context.off:
            # These questions wait for the home screen, so that they take no key that was meant for another.
            if self._just_plugged:
                self._just_plugged = False
                self._ask(screens.PLUGGED_IN)
            elif symptom is not None and not symptom.asked:
                symptom.asked = True
                self._ask(screens.GEAR_SYMPTOM)
        if not self.board.keypad.pressed:
            self.board.gauge_cells()
            # Until the notice of a loss has been read the old list stays, so that a restart gives the notice again.
            is_due = instrument.flash.unlisted and self._lost not in self.context.notices
            if is_due and not 0 <= self._power.quiet_ms() < _BEFORE_LISTING_MS:
                instrument.flash.list_sizes()
        self._power.each_second()

    def _sound_alert(self) -> None:
        self.context.leave_worksheet()
        self.board.buzzer.beep(_ALERT_BEEP_MS)
        self._power.wake()

    def _ask(self, question: screens.ScreenName) -> None:
        self.stack.open(question)
        self.display.redraw = self._untidy = True

    def _draw(self) -> None:
        display = self.display
        display.redraw = display.owes_answer = False
        if self._untidy:
            self._power.note_use()  # a slow answer gets its full time on the display
        self._second = self.instrument.clock.second()
        display.canvas.clear()
        alarm = self.instrument.guidance.alarm
        (Page(self.context, "Alarm", alarm, None, ("Any key stops it",)) if alarm else self.stack.top()).draw(
            display.canvas
        )
        if self.stack.floor:
            display.invert_title()
        display.flush()
