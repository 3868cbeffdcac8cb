"""The instrument's state, which is whatever its log book says, and the one way in which that book is written."""

from tensoku.board import Board
from tensoku.errors import Refusal
from tensoku.fixed.units import Angle, Instant, Position
from tensoku.instrument.chronometer import Chronometer
from tensoku.instrument.guidance import Guidance
from tensoku.instrument.round import MOST_MARKS, Round
from tensoku.instrument.ship import Ship
from tensoku.nav.sights.reduction import Circle
from tensoku.nav.sights.sight import Conditions, Sight
from tensoku.sky import bodies
from tensoku.sky.instant import later
from tensoku.store.flash import Flash
from tensoku.store.log_book import LogBook
from tensoku.store.rate_book import RateBook
from tensoku.store.records import USED, WAITING, Shot
from tensoku.store.settings import Settings

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable

    from tensoku.instrument.dock import Dock

_SEXTANT_CARD = "sextant"  # its file
_UPDATE_MS = 1000
_REST_MS = 2000  # after a key, for so long a write would keep the next key waiting
_MOST_TO_READ = 200  # records. When starting up would read more, the DR is brought forward


class Instrument:
    """Holds the clock, the round and the ship. `changes`, `deck`, `clock_changes` and `undo` make the changes to them.

    A change is written first. The state in memory is then `stale` until it has followed, and if that is cut short it
    is read again from the log book. So a power cut or a want of heap leaves the old state or the new.
    """

    def __init__(self, board: Board, flash: Flash, read_state: "Callable[[Instrument], None]") -> None:
        self.read_state = read_state
        self.board = board
        self.flash = flash
        self.settings = Settings(flash)
        self.book = LogBook(flash)
        self.clock = Chronometer(board.rtc, board.time, RateBook(flash))
        self.round = Round()
        self.ship = Ship(self.settings)
        self.dock: Dock | None = None
        self.card_trouble: str | None = None  # why the sextant's certificate was last not applied
        self.guidance = Guidance()
        self.learned: tuple[int, ...] = ()  # of the sight error: a `Memory` of `nav.fix.learning`
        self.stale = True
        self.read_from = 0  # the count of records before those that starting up would read
        self._updated = board.time.ticks_ms()

    def refresh(self) -> None:
        """Reads the state from the log book if it is stale. The main loop calls this before anything is shown."""
        if self.stale:
            self.read_state(self)

    def poll(self) -> bool:
        """Keeps the clock and the DR up. Returns True about once a second, and when the lead goes in or comes out."""
        self.clock.poll()
        self.refresh()
        time, dock = self.board.time, self.dock
        if dock is not None and dock.nmea is not None:
            dock.nmea.listen(self.board.keypad.pressed)
        due_ms = 2 * _UPDATE_MS if self.board.keypad.pressed else _UPDATE_MS  # a waiting key is answered first
        if self.board.docked() != (dock is not None):
            self._plug(dock is None)
        elif 0 <= time.ticks_diff(time.ticks_ms(), self._updated) < due_ms:
            return False
        self._updated = time.ticks_ms()
        if self.dock is not None:
            now = self.clock.now()
            self.dock.update(now)
            if self.settings.nmea_out:
                self.dock.send(now, now and self.ship.dr(now))
        if len(self.ship.unsaved) > (1 if self._is_keying() and self.dock is not None else 0) and self.book.has_room():
            self.write([])
            self.stale = False
        return True

    def _is_keying(self) -> bool:
        time = self.board.time
        return bool(0 <= time.ticks_diff(time.ticks_ms(), self.board.keypad.pressed_at) < _REST_MS)

    def should_bring_forward(self) -> bool:
        """Returns whether starting up would have much to read, and this is a good moment to spare it that."""
        return self.book.count - self.read_from > _MOST_TO_READ and not (self._is_keying() or self.round.sights())

    def _plug(self, plugged: bool) -> None:
        if self.dock is not None:
            self.end_leg()
            self.dock.close()
        self.dock = None
        if plugged:
            from tensoku.instrument.dock import Dock  # only a docked instrument pays for it

            self.dock = Dock(self.board, self.settings, self.ship, self.stop_leg)

    def now(self) -> Instant:
        """Returns UTC, or refuses if the clock has none."""
        now = self.clock.now()
        if now is None:
            raise Refusal(f"{self.clock.fault}. Set it under MENU, Time")
        return now

    def dr(self, time: Instant) -> Position:
        """Returns the DR at that time, or refuses if there is none."""
        position = self.ship.dr(time)
        if position is None:
            raise Refusal("This needs a DR. Key one under MENU, Ship")
        return position

    def ship_time(self, time: Instant) -> Instant:
        return later(time, self.settings.zone_ms)

    def circle(self, shot: Shot) -> Circle:
        """Returns the shot's circle of position, which is kept for next time."""
        shot.sight.sail(self.ship.track)
        return self.round.circle(shot, self.settings.scales())

    def conditions_for(self, hs: Angle) -> Conditions:
        """Returns the conditions as they are set, with the sextant's error at that reading in the index correction."""
        conditions = self.settings.conditions()
        if _SEXTANT_CARD in self.flash.sizes:
            from tensoku.store.sextant_card import DAMAGED, SextantCard  # only a certified sextant pays for it

            card = SextantCard(self.flash)
            conditions.ic += card.correction(hs, conditions.horizon)
            self.card_trouble = DAMAGED if card.damaged else None
        return conditions

    def end_leg(self) -> None:
        """Ends the leg that the ship's gear is measuring at this moment, as a sight or a change of course needs."""
        if self.dock is not None and not self.stale:
            self.dock.update(self.clock.now())
            self.stop_leg()

    def stop_leg(self) -> None:
        """Ends that leg where it was last measured, unless the log book can take no more of them."""
        if self.book.has_room() or not self.ship.unsaved:
            self.ship.stop_leg(self.times_that_matter())

    def times_that_matter(self) -> list[Instant]:
        """Returns the times between which the track must give exact runs."""
        times = [shot.sight.time for shot in self.round.shots()]
        return times + ([self.ship.place.time] if self.ship.place else [])

    def new_shot(self, sight: Sight) -> Shot:
        """Returns a waiting shot, which joins the round when it is written."""
        self.end_leg()
        return Shot(self.round.new_slot(), sight, WAITING)

    def mark(self, time: Instant, doubt_ms: int = 0, by_key: bool = False) -> Shot:
        """Puts a waiting mark in the round. `by_key` is whether MARK timed it."""
        if len(self.round.waiting()) >= MOST_MARKS:
            raise Refusal(f"Not marked: {MOST_MARKS} marks are waiting. Key their altitudes or drop them")
        shot = self.new_shot(Sight(time, bodies.UNLISTED, 0, self.settings.conditions()))
        shot.doubt_ms, shot.marked = doubt_ms, by_key
        self.write(self.packed([shot]))
        self.take([shot])
        return shot

    def add_sight(self, shot: Shot, circle: Circle) -> None:
        """Makes a waiting mark into a sight of the round: the one whose circle of position this is."""
        used = shot.but(circle.sight, USED)
        self.write(self.packed([used]))
        if not self.round.holds(shot):
            self.round.put(shot)
        self.take([used])
        shot.circle = circle

    def packed(self, shots: "Iterable[Shot]", with_firsts: bool = False) -> list[bytes]:
        """Returns the records of shots, for the open round.

        `with_firsts` is for mended shots whose first keying is not the last unmended record of their slot.
        """
        records, number = [], self.round.number
        for shot in shots:
            shot.dr = self.ship.dr(shot.sight.time)
            if shot.sight.time < self.ship.exact_from:
                self.end_leg()  # the track is about to be read again
            if with_firsts and shot.first:
                records.append(Shot(shot.slot, shot.first, shot.state, 0, shot.dr).packed(number))
            records.append(shot.packed(number))
        return records

    def write(self, records: list[bytes], must_save: bool = False) -> None:
        """Writes records to the log book, after any followed legs, and leaves the state stale.

        If the flash will not take them they wait in memory, unless they `must_save`. A refusal changes nothing.
        """
        if self.stale:
            raise Refusal("The log book is still being read. Try again")
        legs = []
        if self.ship.unsaved:
            self.flash.before_writing()  # the key is answered before the loading too
            from tensoku.store.deck_records import packed_entry

            legs = [packed_entry(entry, self.round.number) for entry in self.ship.unsaved]
        count, self.stale = self.book.count, True
        try:
            self.book.write(legs + records, must_save)
        finally:
            if self.book.count == count:
                self.stale = False
            else:
                self.ship.unsaved.clear()

    def take(self, shots: "Iterable[Shot]") -> None:
        """Puts shots that have just been written in the round. That is quicker than reading the state again."""
        is_exact = True
        for shot in shots:
            self.round.put(shot)
            is_exact = is_exact and shot.sight.time >= self.ship.exact_from
        self.stale = not is_exact or bool(self.unsaved() and not self.book.trouble)  # reading the state saves the rest

    def save_again(self) -> None:
        """Tries to save all that is only in memory. The settings wait for the log book, since they follow it."""
        if self.book.save():
            self.settings.save()
        self.clock.rate_book.save()

    def unsaved(self) -> str | None:
        """Returns why something is only in memory, if anything is."""
        waiting = self.settings.unsaved or self.clock.rate_book.unsaved
        return self.book.trouble or ("the flash is full or faulty" if waiting else None)
