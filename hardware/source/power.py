"""The power budget of the handheld's board. No figure in it was measured on this instrument."""

from typing import NamedTuple

import handheld

# What the firmware must keep to. Each can be checked on the emulated board.
AWAKE_SHARE = 0.14  # of the time lit, spent computing at FULL_MHZ
FULL_MHZ = 125
IDLE_MHZ = 12  # undocked: straight from the crystal, with both PLLs stopped
LIT_SHARE = 0.13  # of the pixels, on average over the screens of the manual
WORKSHEET_LIT_SHARE = 0.19  # its screens have their titles on a lit band, and are left out of that average
CONTRASTS = {"night": 0x00, "dim": 0x20, "normal": 0x60}  # by the setting Light
DEFAULT_LIGHT = "dim"
OFF_AFTER_DARK_S = 60
WORK_KEPT_S = 600  # asleep, from the last key, if a screen is left open in the middle of a round
START_S = 1.5  # of computing, from the power coming on
LOOK_S, LOOK_EVERY_S = 3, 600  # likewise, when the clock's alarm has it look out for a danger

USE_HOURS, USES_A_DAY = 1, 4
CELLS_MWH = {"Alkaline (2.6 Ah at 1.2 V)": 3 * 2600 * 1.2, "Lithium L91 (3.3 Ah at 1.47 V)": 3 * 3300 * 1.47}
AIM_DAYS = (100, 180)  # on each of those

# Other people's measurements of a Pico, in mA at 5 V; hardware/sources.md says whose.
_FULL_SPEED_IDLE_MA, _ASLEEP_MA, _LEAST_REPORTED_IDLE_MA, _SLOWEST_FREQ_MA = 21, 1.3, 4.5, 7.7
IDLE_MA = _ASLEEP_MA + (_FULL_SPEED_IDLE_MA - _ASLEEP_MA) * IDLE_MHZ / FULL_MHZ

DROP_V, OFF_UA = 0.45, 5  # from the cells to VSYS, and through the open latch: the simulation must show no more
_CELLS_V = 3.6
_REGULATOR, _BOOST = 0.85, 0.8  # assumed shares of the power that the Pico's and the display's converters pass on
_SEGMENTS, _SEGMENT_MA = 128, 0.5  # the SH1107's, at full contrast
_PANEL_V, _PANEL_IDLE_MA = 13, 0.5
_JUNCTION_V = 0.7
_HOUR_S = 3600
_PARTS = handheld.circuit().parts


class Load(NamedTuple):
    what: str
    mw: float
    source: str


class Use(NamedTuple):
    """A day with USE_HOURS of use. The defaults are the latch board's, at the default settings."""

    what: str
    light: str = DEFAULT_LIGHT
    lit_share: float = LIT_SHARE
    idle_ma: float = IDLE_MA
    watching: bool = False
    work_left: bool = False
    latch: bool = True


def _from_3v3(ma: float) -> float:
    return 3.3 * ma / _REGULATOR


def _ma_through(resistor: str, volts: float) -> float:
    return 1000 * volts / _PARTS[resistor].component.amount


def display_mw(light: str, lit_share: float = LIT_SHARE) -> float:
    panel_ma = _SEGMENTS * _SEGMENT_MA * lit_share * (CONTRASTS[light] + 1) / 256 + _PANEL_IDLE_MA
    return panel_ma * _PANEL_V / _BOOST / _REGULATOR


RUNNING = Load("Pico, computing", 5 * 26, "Assumed: a quarter more than the 21 mA at 5 V reported for one idling")
IDLING = Load(
    f"Pico, idling at {IDLE_MHZ} MHz",
    5 * IDLE_MA,
    f"Estimated: {IDLE_MA:.1f} mA at 5 V, on the line from the reported {_ASLEEP_MA} mA asleep to "
    f"{_FULL_SPEED_IDLE_MA} mA at {FULL_MHZ} MHz",
)
DISPLAY = Load(
    f"Display, {DEFAULT_LIGHT}",
    display_mw(DEFAULT_LIGHT),
    "The SH1107's greatest segment current, scaled by the contrast and the lit pixels, and 0.5 mA assumed, at 13 V",
)
DISPLAY_SWITCH = Load(
    "Display's switch",
    _from_3v3(
        sum(_ma_through(r, 3.3 - _JUNCTION_V) for r in ("R42", "R43"))
        + sum(_ma_through(r, 3.3) for r in ("R41", "R45"))
    ),
    "R41, R42, R43 and R45, by Ohm's law",
)
CLOCK = Load("Clock", _from_3v3(0.11 + 0.03), "The DS3231's 0.11 mA, and its 1 Hz line's pull-up")
LATCH = Load(
    "Latch and gauge, on",
    _CELLS_V * (sum(_ma_through(r, _CELLS_V) for r in ("R7", "R51", "R52")) + 0.1),
    "R7, R51 and R52, by Ohm's law, and 0.1 mA assumed to leak back through D2 and the Pico's diode",
)
OFF = Load("Off", _CELLS_V * OFF_UA / 1000, f"{OFF_UA} µA allowed for leakage; see [the latch](latch.md)")
SLEEPING = Load(
    "Off, on a board with no latch",
    5 * _ASLEEP_MA + CLOCK.mw,
    "The clock, and a Pico in lightsleep: reports run from 1.0 to 1.6 mA at 5 V",
)
UNLATCHED_DISPLAY_SWITCH = Load(
    "Display's switch, on a board with no latch", _from_3v3(2), "Its R42, R43 and R45 pass 2 mA"
)
LOADS = (RUNNING, IDLING, DISPLAY, DISPLAY_SWITCH, CLOCK, LATCH, OFF, SLEEPING, UNLATCHED_DISPLAY_SWITCH)

USES = (
    Use("**Default settings**"),
    Use("Light at night", light="night"),
    Use("Light at normal", light="normal"),
    Use(f"Looking out for a danger every {LOOK_EVERY_S // 60} minutes, day and night", watching=True),
    Use(f"Left in the middle of a round each time, so that it sleeps for {WORK_KEPT_S // 60} minutes", work_left=True),
    Use("If 22% of the pixels are lit", lit_share=0.22),
    Use("The whole hour on the worksheet, whose titles are on a lit band", lit_share=WORKSHEET_LIT_SHARE),
    Use(
        f"If idling takes {_LEAST_REPORTED_IDLE_MA} mA, the least reported with a PLL running",
        idle_ma=_LEAST_REPORTED_IDLE_MA,
    ),
    Use(f"If idling takes {_SLOWEST_FREQ_MA} mA, as reported at 18 MHz by `machine.freq`", idle_ma=_SLOWEST_FREQ_MA),
    Use("A board with no latch, its slide switch left on", latch=False),
)


def dark_mw(use: Use) -> float:
    """On, with the display blank."""
    switch = DISPLAY_SWITCH if use.latch else UNLATCHED_DISPLAY_SWITCH
    return AWAKE_SHARE * RUNNING.mw + (1 - AWAKE_SHARE) * 5 * use.idle_ma + switch.mw + CLOCK.mw + LATCH.mw


def lit_mw(use: Use) -> float:
    return dark_mw(use) + display_mw(use.light, use.lit_share)


def cells_ma(mw: float, cells_v: float) -> float:
    return mw / (cells_v - DROP_V)


def daily_mwh(use: Use) -> float:
    """From the cells. After each spell of use it goes dark, and then off, by itself."""
    dark_hours = USES_A_DAY * OFF_AFTER_DARK_S / _HOUR_S
    off_hours = 24 - USE_HOURS - dark_hours
    computing_hours = USES_A_DAY * START_S / _HOUR_S + use.watching * off_hours * LOOK_S / LOOK_EVERY_S
    at_vsys = USE_HOURS * lit_mw(use) + dark_hours * dark_mw(use) + computing_hours * RUNNING.mw
    at_vsys += off_hours * (OFF if use.latch else SLEEPING).mw
    at_vsys += use.work_left * USES_A_DAY * WORK_KEPT_S / _HOUR_S * (SLEEPING.mw + DISPLAY_SWITCH.mw + LATCH.mw)
    return _CELLS_V * cells_ma(at_vsys, _CELLS_V)


def days(use: Use) -> list[int]:
    return [int(mwh / daily_mwh(use)) for mwh in CELLS_MWH.values()]
