"""Every pin and bus, named once, and the devices on them. Numbers are the Pico's GP numbers."""

from array import array

from tensoku.drivers import keys, sh1107
from tensoku.drivers.buzzer import Buzzer
from tensoku.drivers.ds3231 import DS3231
from tensoku.drivers.keypad import Keypad
from tensoku.drivers.mark_button import MarkButton
from tensoku.drivers.stall import Stall
from tensoku.drivers.watchdog import Watchdog

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from tensoku.compat import Adc, I2cBus, Machine, Pin, Rp2, Time, Uart
    from tensoku.drivers.edge_capture import EdgeCapture
    from tensoku.drivers.nmea_line import NmeaLine

NMEA_UART = 0
NMEA_TX = 0
NMEA_RX = 1
# One PIO program samples these four, so they must be consecutive. Low is a live phase or a closed contact.
GYRO_S1 = 2
GYRO_S2 = 3
GYRO_S3 = 4
LOG_CONTACT = 5
KEY_ROWS = (6, 7, 8, 9, 10)
KEY_COLUMNS = (11, 12, 13, 14)
LATCH_SENSE = KEY_COLUMNS[3]  # a board with the power latch pulls it up
MARK = 15
DISPLAY_SPI = 0
DISPLAY_DC = 16
DISPLAY_CS = 17
DISPLAY_SCK = 18
DISPLAY_MOSI = 19
DISPLAY_RESET = 22  # on the circuit board it switches the display's supply, and holds the latch closed
I2C_BUS = 0  # the DS3231, and the display if it is of the I2C kind
I2C_SDA = 20
I2C_SCL = 21
RTC_1HZ = 26
BUZZER = 27  # on the circuit board it also reads a third of the cells' voltage
DOCK_SENSE = 28  # the docking lead grounds it
# These two are on the Pico itself.
USB_SENSE = 24
BATTERY_SENSE = 29  # a third of VSYS

I2C_HZ = 400_000
SPI_HZ, SLOW_SPI_HZ = 4_000_000, 1_000_000  # the second is for a module with BSS138 level shifters
TICK_MS = 10
_DRAIN_EVERY_MS = 35  # at every tick it would take a twelfth of the processor
_TIMER_STOPPED_MS = 100  # four of the slowest ticks
DMA_ABORT = 0x50000444  # the RP2040's CHAN_ABORT register
DIODE_DROP_MV = 250  # from the cells to VSYS
# From a press that closes the latch to the first tick: 131 ms is reported (micropython/micropython#8420), most of it
# on the ring oscillator. That runs at about 6.5 MHz, and by the data sheet at no less than 1.8.
LONGEST_LEAD_IN_MS = 480
_JUST_STARTED_MS = 1500  # the latch remembers a press of MARK for this long. A soft reset comes later
_LEAST_PLUGGED_MV = 4300  # at VSYS, from the 5 V of USB or the lead
_NO_LEAD_MV = 3900  # and so far below that, a lead that was feeding it has gone
_USB_PATIENCE_S = 3  # for a computer to begin sending
_USB_FRAME = 0x50110048  # SOF_RD, which counts the frames that a computer sends every millisecond
_NO_CELLS_MV = 2000  # a lower reading means that there are no cells
_GAUGE_SETTLES_MS = 8
_GAUGE_EVERY_MS = 60_000
# A display hears commands this long after it is given power: a plain module, and one with a reset chip.
_DISPLAY_STARTS_MS, _SLOW_DISPLAY_STARTS_MS = 30, 300
_BITS_IN_A_TRANSFER = 9  # on I2C: a byte and its acknowledgement
_LONGEST_SLEEP_MS = 600_000
_SHORTEST_SLEEP_MS = 10
# The stack is 8 kB, and past it lies the heap. The main loop goes this deep only for moments, so a tick can wait.
_TOO_DEEP_TO_TICK = 5200
_BUZZER_DUTY = 0x40050070  # CH5_CC of the PWM
# The USB's PLL, from section 2.18 of the RP2040's data sheet
_PLL_STATUS = 0x4002C000  # its top bit says that it is locked
_PLL_POWER = 0x4002C004
_PLL_RUNNING = 0x04
_PLL_STARTING = 0x0C  # all but its output
_PLL_STOPPED = 0x2D


class Board:
    """The devices. It is handed MicroPython's modules, so that the simulator can hand it models.

    Make it first, and call `finish` once the firmware has loaded, which takes longer than any display to start.
    """

    display: sh1107.SH1107
    _spi_hz = SPI_HZ
    _doze: "Callable[[int], object] | None" = None

    def __init__(
        self,
        machine: "Machine",
        rp2: "Rp2",
        time: "Any",  # a Time, but mypy takes main.py's module for CPython's
        address_of: "Callable[[array[int]], int]",
        stack_use: "Callable[[], int]",
    ) -> None:
        self.stack_use = stack_use
        self._machine = machine
        self._rp2 = rp2
        self._address_of = address_of
        machine.mem32[DMA_ABORT] = 0xFFF  # a soft reset leaves the lead's channels busy, which would hang SPI
        self.time: Time = time
        self.stall = Stall(time)
        self.watchdog = Watchdog(machine)
        pin = machine.Pin
        self.buzzer = Buzzer(machine.PWM(pin(BUZZER)), time)
        mark, latch = self._input(MARK), pin(LATCH_SENSE, pin.IN, pin.PULL_DOWN)
        time.sleep_ms(1)  # for the two to settle
        self.has_latch = bool(latch())
        self.mark = MarkButton(mark, time, self.stall, self.buzzer)
        if self.has_latch and machine.reset_cause() == machine.PWRON_RESET and time.ticks_ms() < _JUST_STARTED_MS:
            self.mark.count_starting_press(time.ticks_add(0, -LONGEST_LEAD_IN_MS))
        self._hold_power()  # only now, since it wipes the latch's memory of MARK
        rows = [pin(number, pin.OPEN_DRAIN) for number in KEY_ROWS]
        self._columns = [self._input(number) for number in KEY_COLUMNS]
        self.keypad = Keypad(rows, self._columns, time)
        self.keypad.scan()
        self.held_at_start, self.keypad.pressed = self.keypad.pressed, []  # such a key does not reach the screens
        self._dock = self._input(DOCK_SENSE)
        self._is_sprayed = False
        self.ship_pins = [self._input(number) for number in (GYRO_S1, GYRO_S2, GYRO_S3, LOG_CONTACT)]
        self.on_usb = pin(USB_SENSE, pin.IN)
        self._battery = machine.ADC(pin(BATTERY_SENSE))
        self._cells_mv = self._usb_frame = self._usb_doubted_s = 0
        self._gauged_at: int | None = None
        self._data_line = pin(I2C_SDA)
        self._i2c = self._open_i2c()
        self.rtc = DS3231(self._i2c, self._input(RTC_1HZ), time, self.stall, self._free_i2c)
        self._free_i2c()
        self._display_powered = True
        self._display_due: int | None = None
        self.asleep = self._woken = False
        self._sleep_until = 0
        self.drain: Callable[[], None] | None = None  # empties the rings of the lead, while that is plugged in
        self._ticks = self._ticked_at = self._drained_at = 0
        self._tick_ms = TICK_MS
        self._timer = machine.Timer()
        while self.buzzer.until is not None:  # the timer that would end a beep is not yet running
            time.sleep_ms(1)
            self.buzzer.poll()

    def _hold_power(self) -> None:
        """Holds the latch closed, and switches on the display's supply."""
        self._machine.Pin(DISPLAY_RESET, self._machine.Pin.OUT, value=1)

    def _input(self, number: int) -> "Pin":
        pin = self._machine.Pin
        return pin(number, pin.IN, pin.PULL_UP)

    def _open_i2c(self) -> "I2cBus":
        pin = self._machine.Pin
        return self._machine.I2C(I2C_BUS, sda=pin(I2C_SDA), scl=pin(I2C_SCL), freq=I2C_HZ)

    def _free_i2c(self) -> None:
        """Frees the I2C bus if a chip is holding SDA low.

        A chip cut off in mid-byte does that until it is clocked to the end, as the DS3231's data sheet says.
        """
        if not self._data_line():
            pin = self._machine.Pin
            clock = pin(I2C_SCL, pin.OPEN_DRAIN, pin.PULL_UP, value=1)
            for _ in range(_BITS_IN_A_TRANSFER):
                if not self._data_line():
                    clock(0)
                    clock(1)
            self._open_i2c()  # it is the same object, and takes its pins back

    def finish(self) -> None:
        self._rings = array("I", range(1024))  # for the lead's DMA. It is taken early, while the heap is in one piece
        # With no answer on I2C the display is taken to be on SPI, where it cannot answer.
        for address in sh1107.I2C_ADDRESSES:
            try:
                self.display = sh1107.OnI2C(self._i2c, address)
                return
            except OSError:
                pass
        self.display = self._spi_display()

    def _spi_display(self) -> sh1107.SH1107:
        pin = self._machine.Pin
        clock, data = pin(DISPLAY_SCK), pin(DISPLAY_MOSI)
        bus = self._machine.SPI(DISPLAY_SPI, self._spi_hz, sck=clock, mosi=data, miso=pin(DISPLAY_DC))
        # MicroPython insists on a MISO pin. Making it an output afterwards takes it back.
        return sh1107.OnSPI(bus, pin(DISPLAY_DC, pin.OUT), pin(DISPLAY_CS, pin.OUT, value=1))

    def wake_display(self, slow_spi: bool) -> None:
        """Gives back the power that sleep took. Sleep also changes the clock that SPI divides, so it is set afresh."""
        was_off, hz = not self._display_powered, SLOW_SPI_HZ if slow_spi else SPI_HZ
        if was_off:
            self._display_powered = True
            self._hold_power()
            self._display_due = self.time.ticks_add(self.time.ticks_ms(), _SLOW_DISPLAY_STARTS_MS)
            self.time.sleep_ms(_DISPLAY_STARTS_MS)
        if (was_off or hz != self._spi_hz) and isinstance(self.display, sh1107.OnSPI):
            self._spi_hz = hz
            self.display = self._spi_display()

    def slow_display_started(self) -> bool:
        """True once after `wake_display`, when a display that missed its set-up can be given it again."""
        if self._display_due is None or self.time.ticks_diff(self.time.ticks_ms(), self._display_due) <= 0:
            return False
        self._display_due = None
        return True

    def start(self) -> None:
        """Starts the watchdog, and the timer that scans the keys."""
        self.watchdog.start()
        self.tick_every(TICK_MS)
        if self._doze is None:
            from tensoku.drivers.doze import doze  # the first screen need not wait for it, nor its module stay loaded

            self._doze = doze

    def tick_every(self, ms: int) -> None:
        self._tick_ms = ms
        self._timer.init(period=ms, callback=self._tick)

    def _tick(self, _: object) -> None:
        """Does the timer's work. It runs between the main loop's bytecodes, so it may use no CORDIC kernel."""
        if self.stack_use() > _TOO_DEEP_TO_TICK:
            return
        self._ticks = (self._ticks + 1) & 0xFF
        self._ticked_at = self.time.ticks_ms()
        self.keypad.scan()
        if self.mark.waiting():
            self.mark.collect()
            self.keypad.add(keys.MARK)
        self.watchdog.poll(self._tick_ms, bool(self.keypad.pressed))
        if self.buzzer.until is not None:  # spares a call at nearly every tick
            self.buzzer.poll()
        if self.drain is not None and not 0 <= self._ticked_at - self._drained_at < _DRAIN_EVERY_MS:
            self._drained_at = self._ticked_at  # if the ticks wrap between the two, it is only done early
            self.drain()

    def idle(self, ticks: int, following: bool) -> None:
        """Rests the processor for that many ticks, or until a key comes.

        It dozes on a slow clock, unless PIO and the UART are `following` the ship's gear or USB may be in use.
        """
        rest, pressed, time = self._machine.idle, self.keypad.pressed, self.time
        doze = None if following or self.on_usb() else self._doze
        self._ticks = seen = 0
        while True:
            count = self._ticks  # read first, so that a key that comes with the next tick is not slept on
            # A mark that waits for the clock rests a tick at a time.
            if count >= ticks or (pressed and ticks > 1):
                return
            if count == seen and time.ticks_diff(time.ticks_ms(), self._ticked_at) > _TIMER_STOPPED_MS:
                # Some releases now and then set the timer's alarm in the past, and it would next ring in 71 minutes.
                self._ticked_at = time.ticks_ms()
                self.tick_every(self._tick_ms)
            if doze is not None:
                seen = count
                doze(_BUZZER_DUTY)
            elif count == seen:
                rest()
            else:
                # idle() wakes twice a millisecond, and nothing comes before the next tick.
                seen = count
                time.sleep_ms(max(0, TICK_MS - 1 - time.ticks_diff(time.ticks_ms(), self._ticked_at)))

    def plugged_in(self) -> bool:
        """Whether the lead or USB is plugged in. If so the instrument must not sleep, which stops PIO, UART and USB."""
        return bool(self.docked() or (self.on_usb() and self._usb_doubted_s < _USB_PATIENCE_S))

    def check_usb(self) -> None:
        """Doubts USB's sense line while no computer sends and nothing but the cells feeds VSYS. Call it every second.

        In the heat the Pico's diode can leak enough to raise the line, on a unit with no load on VBUS.
        """
        is_doubted = False
        if self.on_usb():
            last, self._usb_frame = self._usb_frame, self._machine.mem32[_USB_FRAME]
            is_doubted = self._usb_frame == last and _millivolts(self._battery) < max(_LEAST_PLUGGED_MV, self._cells_mv)
        self._usb_doubted_s = self._usb_doubted_s + 1 if is_doubted else 0

    def fall_asleep(self, hold_power: bool) -> None:
        """Stops the timer. Then call nothing but `sleep`, until `asleep` is false.

        Unless told to `hold_power`, it cuts the display's. A latch then opens within ten seconds, and cuts all power.
        """
        self._timer.deinit()
        self.watchdog.stop()
        self.buzzer.hush()
        self.rtc.listen(on=False)
        pin = self._machine.Pin
        # Driven high these would feed a display that has no power, and driven low they would drain its pull-ups.
        for number in () if hold_power else (DISPLAY_DC, DISPLAY_CS, DISPLAY_SCK, DISPLAY_MOSI, DISPLAY_RESET):
            pin(number, pin.IN, pin.PULL_DOWN)
        self._display_powered = False
        self._display_due = None
        self._sleep_until = self.time.ticks_add(self.time.ticks_ms(), _LONGEST_SLEEP_MS)
        self.asleep = True
        self._woken = False
        self._wake_on_pins(self._wake)

    def sleep(self) -> None:
        """Stops all but the crystal, and may return at any time. A key, a plug or ten minutes end `asleep`."""
        machine = self._machine
        # An interrupt that comes between looking and sleeping is kept pending, and so ends the sleep.
        interrupts = machine.disable_irq()
        try:
            left_ms = self.time.ticks_diff(self._sleep_until, self.time.ticks_ms())
            keypad = self.keypad
            wanted = self._woken or self.mark.waiting() or keypad.pressed or keypad.touched() or self.plugged_in()
            self.asleep = not wanted and left_ms >= _SHORTEST_SLEEP_MS
            if self.asleep:
                _light_sleep(machine, left_ms)
        finally:
            machine.enable_irq(interrupts)
        if not self.asleep:
            if self.has_latch:
                self._hold_power()
            self._wake_on_pins(None)
            self.rtc.listen(on=True)
            self._tick(None)
            self.start()

    def _wake(self, _: object) -> None:
        self._woken, self._usb_doubted_s = True, 0

    def _wake_on_pins(self, handler: "Callable[[object], None] | None") -> None:
        for pin in self._columns + [self._dock]:
            pin.irq(handler, pin.IRQ_FALLING, hard=True)
        self.on_usb.irq(handler, self.on_usb.IRQ_RISING, hard=True)

    def docked(self) -> bool:
        """Whether the lead is plugged in.

        Spray on the plug can ground its sense line too, unless the board has the latch. So VSYS must be the lead's.
        """
        if self._dock():
            self._is_sprayed = False
            return False
        if not self.has_latch:
            self._is_sprayed = _millivolts(self._battery) < (_LEAST_PLUGGED_MV if self._is_sprayed else _NO_LEAD_MV)
        return not self._is_sprayed

    def battery_mv(self) -> int:
        """Returns what the cells give at VSYS, or would if nothing else fed it. Zero if that is not known."""
        return max(0, self._cells_mv - DIODE_DROP_MV) if self.plugged_in() else _millivolts(self._battery)

    def gauge_cells(self, afresh: bool = False) -> None:
        """Measures the cells while a plug feeds VSYS, once a minute or `afresh`.

        They are read by the buzzer's pin, so it does nothing while the buzzer sounds.
        """
        time, pin = self.time, self._machine.Pin
        if not self.plugged_in():
            self._gauged_at = None
        elif self.buzzer.until is None and (
            afresh or self._gauged_at is None or time.ticks_diff(time.ticks_ms(), self._gauged_at) > _GAUGE_EVERY_MS
        ):
            gauge = self._machine.ADC(pin(BUZZER))
            time.sleep_ms(_GAUGE_SETTLES_MS)
            mv = _millivolts(gauge)
            pin(BUZZER, pin.ALT, alt=pin.ALT_PWM)
            self._cells_mv = mv if mv >= _NO_CELLS_MV else 0
            self._gauged_at = time.ticks_ms()

    def capture_edges(self) -> "EdgeCapture":
        """Starts recording the gyro's and the log's lines."""
        from tensoku.drivers.edge_capture import EdgeCapture

        return EdgeCapture(self._rp2, self.ship_pins[0], self._rings, self._address_of(self._rings))

    def open_nmea_line(self) -> "NmeaLine":
        from tensoku.drivers.nmea_line import NmeaLine

        return NmeaLine(self._rp2, self._machine.mem32, self.open_uart, self._rings, self._address_of(self._rings))

    def open_uart(self, baud: int) -> "Uart":
        """Opens the NMEA line for sending. Its buffer holds a second's sentences."""
        pin = self._machine.Pin
        return self._machine.UART(NMEA_UART, baud, tx=pin(NMEA_TX), rx=pin(NMEA_RX), rxbuf=32, txbuf=320)


def _light_sleep(machine: "Machine", ms: int) -> None:
    """Sleeps for that long, or until any interrupt. Call it with interrupts disabled, and with USB unplugged.

    It stops the USB's PLL first: MicroPython does not notice USB being unplugged, and would keep it running at 2 mA.
    """
    memory = machine.mem32
    memory[_PLL_POWER] = _PLL_STOPPED
    machine.lightsleep(ms)
    if memory[_PLL_POWER] == _PLL_STOPPED:
        memory[_PLL_POWER] = _PLL_STARTING
        while not memory[_PLL_STATUS] >> 31:
            pass
        memory[_PLL_POWER] = _PLL_RUNNING


def _millivolts(divided_by_three: "Adc") -> int:
    return int(divided_by_three.read_u16() * 9900 >> 16)
