"""The problem on the worksheet: reading it from its file, stating it, undoing that, and clearing it."""

import struct

from tensoku.errors import Refusal
from tensoku.fixed.units import Angle, Instant, Position, Speed
from tensoku.instrument.core import Instrument
from tensoku.nav.sailing.deck_log import Entry
from tensoku.nav.sailing.ellipse import keyed_dr_doubt
from tensoku.nav.sailing.place import Place
from tensoku.nav.sailing.track import KEYED
from tensoku.nav.sights.sight import Sight
from tensoku.sky.instant import DAY_MS, later
from tensoku.store import records
from tensoku.store.deck_records import packed_entry, packed_place
from tensoku.store.flash import WORKSHEET, Flash
from tensoku.store.journal import BODY_AT, RECORD_SIZE, Journal, kind_of, sealed
from tensoku.store.recall import Recall
from tensoku.store.settings import Values
from tensoku.store.steps import packed_setting, setting_from

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

_PROBLEM = 23  # its kind of record
_LAYOUT = "<8iB"
_RUN_BEFORE_MS = 30 * DAY_MS  # the ship has held her course for so long, since sights may come before the DR's time
_KEPT_FOR_THE_NEXT = ("feet", "quadrantal", "equal_weights")  # settings that go with the book, and not one problem
_COPIED_AT_ONCE = 2  # records
_NOT_CHANGED = "Not changed: the flash is full or faulty"


class Problem:
    """What a book states before its sights. `time` is that of the DR, in the zone."""

    course: Angle = 0
    speed: Speed = 0
    zone_ms = 0
    watch_fast_ms = 0
    watch_keeps_utc = False

    def __init__(self, time: Instant, dr: Position) -> None:
        self.time = time
        self.dr = dr

    def watch_ahead_ms(self) -> int:
        """Returns the watch's reading less UTC."""
        return self.watch_fast_ms + (0 if self.watch_keeps_utc else self.zone_ms)

    def packed(self) -> bytes:
        figures = self.course, self.speed, self.zone_ms, self.watch_fast_ms, self.watch_keeps_utc
        return sealed(_PROBLEM, 0, _LAYOUT, self.time + self.dr + figures)


def stated(sheet: Instrument) -> Problem | None:
    """Returns the problem that is on the worksheet, if any. Its record is the first."""
    for _, record in sheet.book.backward(max(0, sheet.book.count - 1)):
        if kind_of(record) == _PROBLEM:
            values = struct.unpack_from(_LAYOUT, record, BODY_AT)
            problem = Problem(values[:2], values[2:4])
            problem.course, problem.speed, problem.zone_ms, problem.watch_fast_ms, problem.watch_keeps_utc = values[4:]
            return problem
    return None


def _settings_in(sheet: Instrument) -> dict[str, int | None]:
    """Returns the last value of each setting that the worksheet's file gives."""
    found: dict[str, int | None] = {}
    for _, record in sheet.book.backward():
        if kind_of(record) == records.SETTING:
            name, _, value = setting_from(record)
            found.setdefault(name, value)
    return found


def _starts(flash: Flash) -> list[int]:
    """Returns where each problem starts in the file: the one in hand, and then any earlier one."""
    return [place for place, record in Journal(flash, WORKSHEET).backward() if kind_of(record) == _PROBLEM]


def opened(aboard: Instrument) -> Instrument:
    """Returns the worksheet as its file has it."""
    from tensoku.instrument.worksheet import Worksheet  # at the top, it would be loaded again while it is showing

    sheet, own = Worksheet(aboard, max(_starts(aboard.flash) or [0])), aboard.settings
    values = Values(feet=own.feet, quadrantal=own.quadrantal, equal_weights=True)
    values.given.update(_settings_in(sheet))
    sheet.settings.change(values)
    return sheet


def turn(time: Instant, course: Angle, speed: Speed) -> Entry:
    """Returns the entry that starts a leg. A book's speed holds, so it is not doubted as one keyed and left is."""
    entry = Entry(time)
    entry.course, entry.speed, entry.known = course, speed, KEYED
    return entry


def state(flash: Flash, sheet: Instrument, problem: Problem, ic: Angle, eye_mm: int, old: Problem | None) -> None:
    """Puts a problem on the worksheet, which must then be `opened` again. The one that it replaces is kept.

    If this corrects an `old` problem, that one's sights and turns stay, at the same readings of the watch.
    """
    utc, settings = later(problem.time, -problem.zone_ms), _settings_in(sheet)
    if old is None:
        settings = {name: value for name, value in settings.items() if name in _KEPT_FOR_THE_NEXT}
    settings.update(Values(zone_ms=problem.zone_ms, ic=ic, eye_mm=eye_mm).given)
    entries, shots = [turn(later(utc, -_RUN_BEFORE_MS), problem.course, problem.speed)], []
    if old is not None:
        shift_ms = (problem.time[0] - old.time[0]) * DAY_MS + old.watch_ahead_ms() - problem.watch_ahead_ms()

        def corrected(sight: Sight) -> Sight:
            twin = sight.copy()
            twin.time = later(sight.time, shift_ms)
            twin.conditions.ic = sight.conditions.ic if ic == sheet.settings.ic else ic
            twin.conditions.eye_mm = sight.conditions.eye_mm if eye_mm == sheet.settings.eye_mm else eye_mm
            return twin

        for entry in list(Recall(sheet.book, sheet.settings, records.NEVER).entries())[1:]:
            entry.time = later(entry.time, shift_ms)
            entries.append(entry)
        for shot in sheet.round.shots():
            shots.append(shot.but(corrected(shot.sight), shot.state))
            shots[-1].first = shot.first and corrected(shot.first)
    written = [problem.packed(), packed_place(Place(utc, problem.dr, keyed_dr_doubt()), utc, 0)]
    written += [packed_setting(utc, 0, name, None, value) for name, value in settings.items()]
    for entry in entries:
        entry.zone_ms = problem.zone_ms
        written.append(packed_entry(entry, 0))
    end = len(Journal(flash, WORKSHEET))
    kept = [(end - sheet.book.count, end)] if stated(sheet) else []
    _rewrite(flash, kept, written + sheet.packed(shots, with_firsts=True))


def has_earlier(flash: Flash) -> bool:
    """Whether the file still has the worksheet as it was before a problem was last keyed or changed."""
    return len(_starts(flash)) > 1


def exchange(flash: Flash) -> None:
    """Has the earlier problem and the one in hand change places. The worksheet must then be `opened` again."""
    start = max(_starts(flash) or [0])
    _rewrite(flash, [(start, len(Journal(flash, WORKSHEET))), (0, start)], ())


def _rewrite(flash: Flash, kept: list[tuple[int, int]], added: "Sequence[bytes]") -> None:
    """Replaces the file by those spans of its records, each a start and an end, and then the `added` records."""
    try:
        pieces = []  # all are read first, since each open file needs a buffer of the heap in one piece
        for start, end in kept:
            for at in range(start, end, _COPIED_AT_ONCE):
                size = min(_COPIED_AT_ONCE, end - at) * RECORD_SIZE
                piece = flash.read(WORKSHEET, at * RECORD_SIZE, size)
                pieces.append(piece + bytes(size - len(piece)))  # a file cut short must not put the rest out of step
        flash.replace_by_pieces(WORKSHEET, pieces + list(added))
    except OSError:
        raise Refusal(_NOT_CHANGED)


def clear(flash: Flash) -> None:
    """Removes the worksheet's file, after which it must be `opened` again."""
    try:
        if WORKSHEET in flash.sizes:
            flash.remove(WORKSHEET)
    except OSError:
        raise Refusal(_NOT_CHANGED)
