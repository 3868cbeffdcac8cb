"""Reading the log book, newest first, turning to a date, and making room in it."""

import struct

from tensoku.drivers import keys
from tensoku.errors import Refusal
from tensoku.fixed.notation import altitude_text, azimuth_text, decimal, miles_text, position_text
from tensoku.fixed.units import to_degrees
from tensoku.long_work import breathe
from tensoku.nav.sailing.deck_log import KIND_LETTERS
from tensoku.nav.sailing.place import KEYED_DR, KNOWN
from tensoku.nav.sights.circles import circle_of
from tensoku.nav.sights.reduction import Line
from tensoku.sky import bodies
from tensoku.sky.instant import HOUR_MS, MINUTE_MS, date_text, span_text, time_text
from tensoku.store import journal, records
from tensoku.store.deck_records import (
    BROUGHT_FORWARD,
    DELETED,
    LATE,
    entry_from,
    entry_of_run,
    flags_of,
    place_from,
    place_of_run,
)
from tensoku.store.log_book import CAPACITY, LogBook
from tensoku.store.logged_fix import fix_from
from tensoku.store.records import NEVER
from tensoku.store.steps import Standing, label_undone, setting_from
from tensoku.ui import screens
from tensoku.ui.canvas import COLUMNS, ROWS, Canvas, spread
from tensoku.ui.context import Context
from tensoku.ui.question import Question
from tensoku.ui.widgets import Screen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from tensoku.ui.stack import State

_PER_PAGE = 3
_STATES = {records.USED: "", records.LEFT_OUT: "omitted", records.DROPPED: "dropped"}
# The settings that are shown: those that bear on the DR. A sight's own record holds its conditions.
_SETTINGS = {"gyro_error": "Gyro error", "log_factor": "Log factor", "variation": "Variation", "zone_ms": "Zone"}
PROBE = 16  # records; one read of the flash


def _intercept(context: Context, shot: records.Shot) -> str:
    """Returns a shot's intercept and Zn from the DR as it stood then, with T for toward and A for away."""
    shot.sight.sail(context.instrument.ship.track)
    try:
        line = shot.dr and Line(circle_of(shot.sight, context.instrument.settings.scales()), shot.dr)
    except Refusal:
        return ""
    if line is None:
        return "no DR"
    return f"{miles_text(line.intercept)}{'A' if line.intercept < 0 else 'T'} {azimuth_text(line.zn, places=0)}"


def is_entry(record: bytes) -> bool:
    """Returns whether a record is one to show. The others are only bookkeeping."""
    if journal.kind_of(record) == records.SHOT:
        shot = records.shot_from(record)
        return shot.state != records.WAITING and bool(shot.sight.hs or shot.sight.body != bodies.UNLISTED)
    if journal.kind_of(record) == records.ENTRY:
        return not flags_of(record) & BROUGHT_FORWARD
    if journal.kind_of(record) == records.SETTING:
        return setting_from(record)[0] in _SETTINGS
    if journal.kind_of(record) == records.PLACE:
        place = place_from(record)
        return not flags_of(record) and place is not None and place.kind in (KEYED_DR, KNOWN)
    return (
        journal.kind_of(record) in (records.FIX, records.RUN, records.REOPENED, records.UNDONE, records.CLOCK_STEP)
        and records.time_of(record) != NEVER
    )


def _shown(book: LogBook, top: int) -> "Iterator[tuple[int, bytes]]":
    """Yields the records to show, as `LogBook.backward` does. Of a sight's records, only the one in force is shown.

    That may be newer than `top`, so reading starts in a later round.
    """
    start, span, number = top, PROBE, _round_at(book, top)
    while start and _round_at(book, start) == number:
        start, span = max(0, top - span), 2 * span
    standing, met = Standing(), set()
    for after, record in book.backward(start):
        breathe()
        stands = standing.admits(after, record)
        if journal.kind_of(record) == records.SHOT:
            sight = standing.round, records.shot_from(record).slot
            if not stands or sight in met:
                continue
            met.add(sight)
        if after >= top and is_entry(record):
            yield after, record


def _round_at(book: LogBook, after: int) -> int | None:
    for _, record in book.backward(after):
        return journal.round_of(record)
    return None


def _entry_rows(record: bytes) -> list[str]:
    """Returns the rows for an entry of the deck log. One with no course, speed or reading shows what was in force."""
    entry = entry_from(record)
    drift = entry.drift
    if entry.course is None and entry.speed is None and entry.log is None:
        current = f"{azimuth_text(drift.set, places=0)} {miles_text(drift.drift)} kn" if drift.drift else "none"
        return [spread("Current", current), spread("Zone", _setting_text("zone_ms", entry.zone_ms))]
    what = "Late entry" if flags_of(record) & LATE else "Entry"
    if entry.made_good is not None or entry.by_hand:
        what = "Followed"
    steered = "" if entry.course is None else f"{azimuth_text(entry.course, places=0)} {KIND_LETTERS[entry.kind]}"
    knots = "" if entry.speed is None else miles_text(entry.speed) + " kn" if entry.speed else "Stopped"
    log = "" if entry.log is None else "Log " + decimal(entry.log // 100, 1)
    return [spread(what, "held " * (entry.since and entry.course is not None) + steered)[:COLUMNS], spread(log, knots)]


def _clock_rows(record: bytes) -> list[str]:
    from tensoku.instrument.clock_changes import clock_step_from  # few pages have one

    step = clock_step_from(record)
    if step.is_withdrawn():
        return ["Clock as it was", ""]
    ms = step.step_ms
    size = span_text(ms) if abs(ms) >= MINUTE_MS else decimal(abs(ms) // 100, 1) + " s"
    found = (
        f"It was {size} {'fast' if ms < 0 else 'slow'}"
        if ms or step.comparison.fast_ms is not None
        else "It had no time"
    )
    return ["Clock set" if step.comparison.was_set else "Clock checked", found]


def _setting_text(name: str, value: int | None) -> str:
    if value is None:
        return "model"
    if name == "log_factor":
        return decimal(value, 4)
    size = (
        decimal(abs(value) // (HOUR_MS // 10), 1) + "h"
        if name == "zone_ms"
        else decimal(to_degrees(abs(value), 10), 1) + "°"
    )
    return size + "EW"[value < 0] * bool(value)


def _rows(context: Context, record: bytes) -> list[str]:
    """Returns two rows for a record: what it is, and its figures."""
    if journal.kind_of(record) == records.FIX:
        fix = fix_from(record)
        return [spread(fix.title(), f"±{miles_text(fix.axes[0])} nm")[:COLUMNS], position_text(fix.position)]
    if journal.kind_of(record) == records.REOPENED:
        withdrawn = struct.unpack_from(records.REOPENING, record, journal.BODY_AT)[3]
        return ["Round reopened", "Its fix is withdrawn" * withdrawn]
    if journal.kind_of(record) == records.UNDONE:
        return ["Undone:", label_undone(record)]
    if journal.kind_of(record) == records.RUN:
        (course, speed), place = entry_of_run(record).ground or (0, 0), place_of_run(record)
        return [
            spread("DR", f"{azimuth_text(course)} {miles_text(speed)} kn"),
            position_text(place.position) if place else "",
        ]
    if journal.kind_of(record) == records.PLACE and (place := place_from(record)):
        return ["Known position" if place.kind == KNOWN else "DR keyed", position_text(place.position)]
    if journal.kind_of(record) == records.ENTRY:
        return ["Entry deleted", ""] if flags_of(record) & DELETED else _entry_rows(record)
    if journal.kind_of(record) == records.CLOCK_STEP:
        return _clock_rows(record)
    if journal.kind_of(record) == records.SETTING:
        name, old, new = setting_from(record)
        return [_SETTINGS[name] + " set", f"{_setting_text(name, new)}, was {_setting_text(name, old)}"]
    shot = records.shot_from(record)
    if bodies.is_landmark(shot.sight.body):
        from tensoku.nav.sights.landmarks import reading_text

        figures = reading_text(shot.sight)
    else:
        figures = spread(altitude_text(shot.sight.hs).rstrip("'"), _intercept(context, shot))
    return [spread(shot.sight.label(), _STATES[shot.state]), figures]


class Book(Screen):
    """Shows the log book a page at a time, newest first."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._top = 0  # how many records come after the top of the page
        self._count = -1

    def state(self) -> "State":
        return self._top, self._count

    def restore(self, state: "State") -> None:
        self._top, self._count = state

    def refresh(self) -> None:
        """Reads the page again. It goes back to the newest page if the book has been written in."""
        if self._count != self.context.instrument.book.count:
            self._count, self._top = self.context.instrument.book.count, 0
        self._read()

    def _read(self) -> None:
        self.context.display.busy()
        self._entries: list[list[str]] = []
        self._rounds: list[tuple[int, int]] = []  # each entry's round, and its place
        self._older: int | None = None
        for after, record in _shown(self.context.instrument.book, self._top):
            if len(self._entries) == _PER_PAGE:
                self._older = after
                break
            time = records.time_of(record)
            when = f"{len(self._entries) + 1} {date_text(time)} {time_text(time)}"
            self._entries.append([when] + _rows(self.context, record))
            self._rounds.append((journal.round_of(record), after))

    def _newer(self) -> int:
        """Returns the top of the page before. The book reads only backward, so ever longer spans are searched."""
        span = PROBE
        while True:
            start, places = max(0, self._top - span), []
            for after, _ in _shown(self.context.instrument.book, start):
                if after >= self._top:
                    break
                places.append(after)
            if len(places) >= _PER_PAGE or not start:
                return places[-_PER_PAGE] if len(places) > _PER_PAGE or (places and start) else 0
            span *= 4

    def draw(self, canvas: Canvas) -> None:
        canvas.bar(0, spread("Log book", f"{self.context.instrument.book.count}/{CAPACITY}"))
        for at, rows in enumerate(self._entries):
            for row, text in enumerate(rows, 1 + 4 * at):
                canvas.text(row, text)
        if not self._entries:
            canvas.text(1, "Nothing yet.")
        canvas.bar(ROWS - 3, "1-3 reopen its round")
        canvas.bar(ROWS - 2, "ENTER go to a date")
        canvas.bar(ROWS - 1, "DOWN older  DEL room")

    def press(self, key: str) -> None:
        if key in (keys.DOWN, keys.UP):
            self._top = self._newer() if key == keys.UP else self._older or self._top
            self._read()
        elif key == keys.ENTER:
            self.context.stack.open_part(screens.BOOK_DATE)
        elif key == keys.DELETE:
            self.context.stack.open_part(self._room_question)
        elif key.isdigit() and 0 < int(key) <= len(self._rounds):
            self.context.stack.open(screens.REOPEN_ROUND, *self._rounds[int(key) - 1])
        else:
            super().press(key)

    def turn_to(self, after: int) -> None:
        """Starts the page at the record that has `after` records after it."""
        self._count, self._top = self.context.instrument.book.count, after

    def _room_question(self) -> Question:
        book = self.context.instrument.book
        oldest = book.oldest_volume()
        until = ""
        for _, record in oldest.backward():
            until = ", up to " + date_text(records.time_of(record))
            break

        def drop() -> None:
            book.drop_oldest_volume()
            self.context.instrument.save_again()
            self.context.instrument.read_from = 0
            self.refresh()

        text = f"Drop the oldest {len(oldest)} records{until}? 'tensoku pull' copies them to a computer first."
        return Question(self.context, "Make room", text, (("Keep them", None), ("Drop them", drop)))
