"""The deck log as a list, from which an entry is edited, inserted or deleted."""

from tensoku.drivers import keys
from tensoku.errors import Refusal
from tensoku.fixed.notation import miles_text
from tensoku.fixed.units import Instant
from tensoku.instrument import deck, deck_spans
from tensoku.instrument.neighbours import Neighbours, log_text
from tensoku.instrument.plausibility import zone_text
from tensoku.nav.sailing.deck_log import Entry
from tensoku.sky.instant import DAY_MS, date_text, later, time_text
from tensoku.store.recall import Recall
from tensoku.store.records import FOREVER, NEVER
from tensoku.ui import screens
from tensoku.ui.canvas import ROWS, Canvas, spread
from tensoku.ui.context import Context
from tensoku.ui.question import Question
from tensoku.ui.screens.ship.entries import after_change, course_text
from tensoku.ui.widgets import Screen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from tensoku.ui.stack import State

_PAGE = 9  # entries. No more are ever on the heap


def _clock_text(entry: Entry) -> str:
    return time_text(later(entry.time, entry.zone_ms))[:5]


def _speed_text(entry: Entry) -> str:
    return "" if entry.speed is None else miles_text(entry.speed) + " kn" if entry.speed else "hove to"


def _is_observed(entry: Entry) -> bool:
    """Whether it has a reading, a course or a speed. Any other entry changes the zone, or the leeway and current."""
    return not (entry.course is entry.log is entry.speed is None)


def _row(entry: Entry, changes_zone: bool = False) -> str:
    """Returns the ship's time, the reading or else the speed, and the course. ^ marks one that was steered since."""
    if not _is_observed(entry):
        return _clock_text(entry) + (" zone " + zone_text(entry.zone_ms) if changes_zone else " leeway, current")
    run = _speed_text(entry) if entry.log is None or entry.ground else log_text(entry.log)
    course = "" if entry.course is None else course_text(entry) + "^" * entry.since
    return (spread(_clock_text(entry), run, 13) + " " * 9)[:14] + course


class DeckList(Screen):
    """Shows a page of entries, the newest last. Each page is read from flash as it is turned to."""

    _last = FOREVER  # the page ends with the last entry up to this time
    _chosen_at = FOREVER

    def state(self) -> "State":
        return self._last, self._chosen_at

    def restore(self, state: "State") -> None:
        self._last, self._chosen_at = state

    def refresh(self) -> None:
        self._zone_changes: set[Instant] = set()
        self._entries = self._up_to(self._last) or self._up_to(FOREVER)

    def _listed(self, recall: Recall) -> "Iterator[Entry]":
        """Yields the entries, and notes the time of each whose zone is not that of the one before."""
        zone_ms = None
        for entry in recall.entries():
            if zone_ms not in (None, entry.zone_ms):
                self._zone_changes.add(entry.time)
            zone_ms = entry.zone_ms
            yield entry

    def _up_to(self, last: Instant) -> list[Entry]:
        """Returns the page that ends at that time. It reads ever farther back until that is full."""
        instrument = self.context.instrument
        self.context.display.busy()
        since = min(last, instrument.ship.leg.time)
        while True:
            recall = deck.read(instrument, max(since, NEVER))
            found: list[Entry] = []
            for entry in self._listed(recall):
                if entry.time > last:
                    break
                found = found[1 - _PAGE :] + [entry]
            if len(found) == _PAGE or recall.depth >= instrument.book.count or since <= NEVER:
                return found
            since = later(min(since, recall.complete_from), -DAY_MS)  # a lay-up is crossed in one step

    def _index(self) -> int:
        return max(0, len([entry for entry in self._entries if entry.time <= self._chosen_at]) - 1)

    def draw(self, canvas: Canvas) -> None:
        entries, index = self._entries, self._index()
        canvas.bar(
            0, spread("Deck log", date_text(later(entries[index].time, entries[index].zone_ms)) if entries else "")
        )
        canvas.text(1, "Ship      Log Course" if entries else "No entries yet")
        for row, entry in enumerate(entries):
            canvas.row(2 + row, _row(entry, entry.time in self._zone_changes), row == index)
        if entries:
            entry = entries[index]
            canvas.text(ROWS - 4, spread("UTC " + time_text(entry.time)[:5], _speed_text(entry)))
            notes = (
                (entry.time < self.context.instrument.ship.fixed_at(), "Before the last fix"),
                (entry.made_good, "By the ship's gear"),
                (entry.since, "^ Steered up to here"),
                (entry.streamed, "Runs count from here"),
            )
            canvas.text(ROWS - 3, ([text for holds, text in notes if holds] + [""])[0])
            canvas.bar(ROWS - 2, "ENTER edit DEL delete")
        canvas.bar(ROWS - 1, "1 New entry  2 Insert")

    def press(self, key: str) -> None:
        stack, entry = self.context.stack, self._entries[self._index()] if self._entries else None
        if key == "1" or (key == "2" and entry is None):
            self._last = self._chosen_at = FOREVER
            stack.open(screens.LOG_ENTRY)
        elif entry is None or key == keys.BACK:
            super().press(key)
        elif key == "2":
            stack.open(screens.LOG_ENTRY, None, None, entry)
        elif key in (keys.UP, keys.DOWN):
            stack.to_do.append(self._up if key == keys.UP else self._down)
        elif key in (keys.ENTER, keys.DELETE):
            if entry.made_good is not None:
                raise Refusal("The ship's gear measured that leg, so it stays. Key a DR to move the ship")
            if entry.time in self._zone_changes and not _is_observed(entry):
                raise Refusal("That is a change of zone. Undo it, or key the zone again under MENU, Time")
            form = screens.LOG_ENTRY if _is_observed(entry) else screens.DRIFT
            stack.open(form if key == keys.ENTER else ask_to_delete, entry)

    def _up(self) -> None:
        index = self._index()
        if index:
            self._chosen_at = self._entries[index - 1].time
        elif older := self._up_to(later(self._entries[0].time, -1)):
            self._entries, self._last, self._chosen_at = older, older[-1].time, older[-1].time

    def _down(self) -> None:
        index, last = self._index(), self._entries[-1].time
        if index + 1 < len(self._entries):
            self._chosen_at = self._entries[index + 1].time
            return
        newer: list[Entry] = []
        for entry in self._listed(deck.read(self.context.instrument, last)):
            newer += [entry] * (entry.time > last)
            if len(newer) == _PAGE:
                break
        if newer:
            self._chosen_at, self._last = newer[0].time, newer[-1].time if len(newer) == _PAGE else FOREVER
            self._entries = (self._entries + newer)[-_PAGE:]


def ask_to_delete(context: Context, entry: Entry) -> Question:
    def delete() -> None:
        instrument, since = context.instrument, entry.time
        if _is_observed(entry):
            if since >= instrument.ship.fixed_at() and instrument.ship.leg.entry.drift.drift:
                since = Neighbours(instrument, since, since).moves_dr_from(entry)  # it may reach back past the fix
            deck.write_entries(instrument, "Entry deleted", [], entry.time)
        else:
            deck_spans.correct_drift(instrument, entry.time, None)
        context.stack.uncovered = True
        after_change(context, since)

    stands = " It is before the last fix, which stands." * (entry.time < context.instrument.ship.fixed_at())
    text = " ".join(_row(entry).split()) + "." + stands
    return Question(context, "Delete the entry?", text, (("Delete it", delete), ("Keep it", None)))
