"""Reads each row of a sight log by itself, into the firmware's units."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from tensoku.errors import Refusal
from tensoku.fixed.units import Instant, signed, wrap
from tensoku.nav import sight
from tensoku.nav.track import MOST_SPEED_KN
from tensoku.sky.almanac import MOST_DELTA_T_S, MOST_DUT1_S
from tensoku_host.logs import cells, names, times
from tensoku_host.logs.columns import find_columns
from tensoku_host.logs.table import Row
from tensoku_host.units import from_datetime, from_degrees, from_minutes

_FOOT_M = 0.3048
_INCH_OF_MERCURY_HPA = 33.8639
_MILES = {"nm": 1.0, "nmi": 1.0}
_HORIZONS = {name: kind for kind, name in enumerate(sight.HORIZON_NAMES)} | {"natural": sight.SEA}
_YES_NO = {
    "yes": True,
    "y": True,
    "true": True,
    "1": True,
    "no": False,
    "n": False,
    "false": False,
    "0": False,
}
_NOTHING = ("", "-", "n/a", "na")


@dataclass(frozen=True)
class Choices:
    """What the file cannot say for itself."""

    encoding: str | None = None
    date_order: str | None = None  # "dmy" or "mdy"
    decimal: str | None = None  # "point" or "comma"
    index_error: str | None = None  # "on" or "off": where a positive index error lies
    eye_unit: str | None = None  # "m" or "ft"


@dataclass
class Entry:
    """One row. `values` holds its filled cells, under the format's own column names."""

    row: int
    time: Instant
    values: dict[str, Any] = field(default_factory=dict)


@contextmanager
def blaming(row: int, column: str) -> Iterator[None]:
    try:
        yield
    except Refusal as cause:
        raise Refusal(f"row {row}, column {column}: {cause}") from None


def _one_of(cell: str, meanings: dict[str, Any], listed: str) -> Any:
    if names.key(cell) not in meanings:
        raise Refusal(f"{cells.quoted(cell)} is not {listed}")
    return meanings[names.key(cell)]


def _temperature(cell: str, fahrenheit: bool, limits: tuple[int, int]) -> int:
    fahrenheit = cell.lower().endswith("f") or (fahrenheit and not cell.lower().endswith("c"))
    value = cells.number(cell, dict.fromkeys(("°c", "°f", "° c", "° f", "c", "f", "°"), 1.0))
    return round(cells.within((value - 32) / 1.8 if fahrenheit else value, *limits, " °C") * 10)


def _arc_side(cell: str) -> tuple[float, str | None]:
    side = re.search(r" ?\b(on|off)( the arc)?$|(?<=[\d'])(on|off)$", cell.lower())
    value = cells.number(cell[: side.start()] if side else cell, {"'": 1.0, "min": 1.0})
    if side and value < 0:
        raise Refusal(f"{cells.quoted(cell)} has both a sign and a side of the arc")
    return cells.within(value, -sight.MOST_IC_MINUTES, sight.MOST_IC_MINUTES, "'"), side and (side[1] or side[3])


class RowReader:
    def __init__(self, table: list[Row], choices: Choices) -> None:
        self._header, *self._rows = table
        self._places, ignored = find_columns(*self._header)
        self.notes = [f"column {cells.quoted(heading)} is not used" for heading in ignored[:20]]
        self._order = choices.date_order or times.evident_order(self._all("date") or self._all("utc"))
        self._decimal_mark = {"point": ".", "comma": ","}.get(choices.decimal or "") or self._evident_mark()
        self._above: datetime | None = None
        self._saw_seconds = False
        self._readers: dict[str, tuple[str, Callable[[str], Any]]] = {
            "body": ("body", str),
            "limb": ("limb", lambda cell: _one_of(cell, names.LIMBS, "lower, upper or centre")),
            "hs": ("hs", lambda cell: from_degrees(cells.within(cells.angle(cell), -5, 360, "°"))),
            "ic": ("ic", lambda cell: self._index(cell, "off")),
            "index error": ("ic", lambda cell: self._index(cell, choices.index_error)),
            "eye_m": ("eye_m", lambda cell: self._eye(cell, "m")),
            "eye_ft": ("eye_m", lambda cell: self._eye(cell, "ft")),
            "eye": ("eye_m", lambda cell: self._eye(cell, choices.eye_unit)),
            "horizon": (
                "horizon",
                lambda cell: _one_of(cell, _HORIZONS, "sea, shore, artificial, bubble or true"),
            ),
            "shore_nm": ("shore_nm", lambda cell: _miles(cell, sight.MOST_SHORE_NM)),
            "temp_c": ("temp_c", lambda cell: _temperature(cell, False, sight.AIR_RANGE_C)),
            "temp_f": ("temp_c", lambda cell: _temperature(cell, True, sight.AIR_RANGE_C)),
            "sea_temp_c": ("sea_temp_c", lambda cell: _sea_temperature(cell, False)),
            "sea_temp_f": ("sea_temp_c", lambda cell: _sea_temperature(cell, True)),
            "pressure_hpa": ("pressure_hpa", lambda cell: _pressure(cell, 1)),
            "pressure_inhg": ("pressure_hpa", lambda cell: _pressure(cell, _INCH_OF_MERCURY_HPA)),
            "dr_lat": ("dr_lat", lambda cell: from_degrees(cells.latitude(cell))),
            "dr_lon": ("dr_lon", lambda cell: signed(from_degrees(cells.longitude(cell)))),
            "course": ("course", lambda cell: _direction(re.sub(r"(?i) ?t(rue)?$", "", cell))),
            "speed_kn": ("speed_kn", _speed),
            "log_nm": ("log_nm", lambda cell: _miles(cells.ungrouped(cell, self._decimal_mark), 10**7)),
            "gha": ("gha", _direction),
            "dec": ("dec", lambda cell: from_degrees(cells.latitude(cell))),
            "mark_lat": ("mark_lat", lambda cell: from_degrees(cells.latitude(cell))),
            "mark_lon": ("mark_lon", lambda cell: signed(from_degrees(cells.longitude(cell)))),
            "round": ("round", str),
            "use": ("use", lambda cell: _one_of(cell, _YES_NO, "yes or no")),
            "dut1_s": ("dut1_s", dut1_ms),
            "delta_t_s": ("delta_t_s", lambda cell: None if cell.lower() == "table" else delta_t_ms(cell)),
            "sight_error": ("sight_error", sight_error),
            "solve_constant": ("solve_constant", lambda cell: _one_of(cell, _YES_NO, "yes or no")),
        }

    def entries(self) -> Iterator[Entry]:
        """In the file's order."""
        headings = self._header[1]
        for number, row in self._rows:
            if row[0].lstrip().startswith("#") and not row[0].strip()[1:].isdigit():
                self.notes.append(f"row {number} is a comment")
            elif [names.key(cell) for cell in row[:3]] != [names.key(cell) for cell in headings[:3]]:
                if any(cell.strip() for cell in row[len(headings) :]):
                    raise Refusal(
                        f"row {number}, column {len(headings) + 1}: there are more cells than headings; "
                        "put quotes round any cell that holds a comma"
                    )
                yield self._entry(number, row)
        if self._rows and not self._saw_seconds:
            self.notes.append("no time has seconds: if a spreadsheet dropped them, lines are up to 15 nm out")

    def heading(self, column: str) -> str:
        """As the file spells it."""
        return cells.tidy(self._header[1][self._places[column]]) if column in self._places else column

    def _cell(self, row: list[str], column: str) -> str:
        at = self._places.get(column, len(row))
        text = cells.tidy(row[at]) if at < len(row) else ""
        return "" if text.lower() in _NOTHING else text

    def _all(self, column: str) -> list[str]:
        return [self._cell(row, column) for _, row in self._rows] if column in self._places else []

    def _evident_mark(self) -> str | None:
        marks = {mark for cell in self._all("hs") for mark in ".," if mark in cell}
        return marks.pop() if len(marks) == 1 else None

    def _entry(self, number: int, row: list[str]) -> Entry:
        self._above = self._time(number, row)
        entry = Entry(number, from_datetime(self._above))
        for column in self._places:
            if column in self._readers and (cell := self._cell(row, column)):
                name, read = self._readers[column]
                with blaming(number, self.heading(column)):
                    entry.values[name] = read(cell)
        return entry

    def _time(self, number: int, row: list[str]) -> datetime:
        date_cell, cell = self._cell(row, "date"), self._cell(row, "utc")
        day = None
        if date_cell:
            with blaming(number, self.heading("date")):
                day = times.split(date_cell, self._order)[0]
                if day is None:
                    raise times.no_date(date_cell)
        with blaming(number, self.heading("utc")):
            if not cell:
                raise Refusal("the time is missing")
            own_day, rest = times.split(cell, self._order)
            self._saw_seconds |= times.has_seconds(rest)
            if own_day and day and own_day != day:
                raise Refusal(f"{cells.quoted(cell)} is not on the date beside it, {day}")
            if day := own_day or day:
                return times.at_time(day, rest, cell)
            if self._above is None or not times.is_time_of_day(rest):
                raise times.no_date(cell)
            # Log books give the date once a day.
            time = times.at_time(self._above.date(), rest, cell)
            if time < self._above:
                raise Refusal(f"{cells.quoted(cell)} is earlier than the row above and has no date: give it one")
            return time

    @staticmethod
    def _index(cell: str, positive_side: str | None) -> int:
        value, side = _arc_side(cell)
        if value and not (side or positive_side):
            raise Refusal(
                "an index error may be added or subtracted: give --index-error on if a positive one is on "
                "the arc (subtracted) or --index-error off, or rename the column ic if it is to be added"
            )
        return from_minutes(-value if (side or positive_side) == "on" else value)

    @staticmethod
    def _eye(cell: str, unit: str | None) -> int:
        if cell[-1].isdigit() or cell[-1] in ".,":
            if unit is None and cells.number(cell):
                raise Refusal("the height of eye may be in metres or feet: give --eye-unit m or ft")
            metres = cells.number(cell) * (_FOOT_M if unit == "ft" else 1)
        else:
            metres = cells.number(cell, {"m": 1.0, "ft": _FOOT_M, "feet": _FOOT_M, "'": _FOOT_M})
        return round(cells.within(metres, 0, sight.MOST_EYE_M, " m") * 1000)


def _sea_temperature(cell: str, fahrenheit: bool) -> int | None:
    return None if cell.lower() == "air" else _temperature(cell, fahrenheit, sight.SEA_RANGE_C)


def _pressure(cell: str, column_factor: float) -> int:
    # No pressure is near 1 hPa, so in 1,013 or 1.013 the mark can only be for thousands.
    text = re.sub(r"^1[,.' ](?=\d{3}(\D|$))", "1", cell)
    units = {"hpa": 1.0, "mbar": 1.0, "mb": 1.0, "inhg": _INCH_OF_MERCURY_HPA}
    hpa = cells.number(text, units) * (column_factor if text[-1].isdigit() else 1)
    return round(cells.within(hpa, *sight.PRESSURE_RANGE_HPA, " hPa") * 100)


def _miles(cell: str, most: int) -> int:
    return from_minutes(cells.within(cells.number(cell, _MILES), 0, most, " nm"))


def _speed(cell: str) -> int:
    knots = cells.number(cell, dict.fromkeys(("kn", "kt", "kts", "knots"), 1.0))
    return from_minutes(cells.within(knots, 0, MOST_SPEED_KN, " kn"))


def _direction(cell: str) -> int:
    return wrap(from_degrees(cells.within(cells.angle(cell), 0, 360, "°")))


def dut1_ms(cell: str) -> int:
    return round(cells.within(cells.number(cell), -MOST_DUT1_S, MOST_DUT1_S, " s") * 1000)


def delta_t_ms(cell: str) -> int:
    return round(cells.within(cells.number(cell), -MOST_DELTA_T_S, MOST_DELTA_T_S, " s") * 1000)


def sight_error(cell: str) -> int:
    return from_minutes(cells.within(cells.number(cell), 0.1, sight.MOST_SIGHT_ERROR_MINUTES, "'"))
