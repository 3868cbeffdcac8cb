"""The power budget of the handheld's board. No figure in it was measured on this instrument."""

from typing import NamedTuple

AIM_DAYS = 60
AWAKE_SHARE = 0.25  # emulated: about an eighth on the home screen, with a margin for sights and saving
USE_HOURS, USES_A_DAY, DARK_MINUTES = 1, 4, 5
CONTRASTS = {"normal": 0x60, "dim": 0x20, "night": 0x00}  # the firmware's, by the setting Light

_REGULATOR, _BOOST = 0.85, 0.8  # assumed shares of the power that the Pico's and the display's converters pass on
_DIODE = 0.89  # D1 drops some 0.4 V of 3.6
_SEGMENTS, _SEGMENT_MA = 128, 0.5  # the SH1107's, at full contrast
_LIT_SHARE, _PANEL_V, _PANEL_IDLE_MA = 0.2, 13, 0.5


class Load(NamedTuple):
    what: str
    mw: float
    source: str


def _from_3v3(ma: float) -> float:
    return 3.3 * ma / _REGULATOR


def display(light: str) -> Load:
    panel_ma = _SEGMENTS * _SEGMENT_MA * _LIT_SHARE * (CONTRASTS[light] + 1) / 256 + _PANEL_IDLE_MA
    source = "The SH1107's greatest segment current, with a fifth of the pixels lit, and 0.5 mA assumed, at 13 V"
    return Load(
        f"Display, {light}", panel_ma * _PANEL_V / _BOOST / _REGULATOR, source if light == "normal" else "Likewise"
    )


RUNNING = Load("Pico, computing", 5 * 26, "Assumed: a quarter more than idling")
IDLING = Load("Pico, idling at 125 MHz", 5 * 21, "21 mA at 5 V, reported in MicroPython's tracker")
SLEEPING = Load("Pico, in lightsleep", 5 * 1.3, "Reports run from 1.0 to 1.6 mA at 5 V")
DISPLAY_SWITCH = Load("Display's switch, while on", _from_3v3(2), "R42, R43 and R45 pass 2 mA")
ALWAYS = Load("Clock and gauge", _from_3v3(0.11 + 0.03 + 0.02), "The DS3231's 0.11 mA, its 1 Hz line's pull-up, and R7")
LOADS = (RUNNING, IDLING, SLEEPING, *map(display, CONTRASTS), DISPLAY_SWITCH, ALWAYS)
CELLS_MWH = {"Alkaline (2.6 Ah at 1.2 V)": 3 * 2600 * 1.2, "Lithium L91 (3.3 Ah at 1.47 V)": 3 * 3300 * 1.47}


def daily_mwh(light: str, switched_off: bool) -> float:
    """Between uses it either goes dark and then off by itself, or has its battery switched off."""
    processor = AWAKE_SHARE * RUNNING.mw + (1 - AWAKE_SHARE) * IDLING.mw
    used = USE_HOURS * (processor + display(light).mw + DISPLAY_SWITCH.mw + ALWAYS.mw)
    dark_hours = USES_A_DAY * DARK_MINUTES / 60
    dark = dark_hours * (IDLING.mw + DISPLAY_SWITCH.mw + ALWAYS.mw)
    off = (24 - USE_HOURS - dark_hours) * (SLEEPING.mw + ALWAYS.mw)
    return (used + (0 if switched_off else dark + off)) / _DIODE
