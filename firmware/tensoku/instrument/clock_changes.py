"""Setting and checking the clock, with the sights and entries that it timed, and taking that back.

The log book is written first, then the clock chip, then the rate book. The chip takes a stamp together with its time,
so start-up can tell how far the change got, and `finish` completes it or takes it back.
"""

import struct

from tensoku.drivers.ds3231 import NO_TIME
from tensoku.errors import Refusal
from tensoku.fixed.units import Instant
from tensoku.instrument import changes, deck, deck_spans, sight_changes
from tensoku.instrument.chronometer import JUMPED
from tensoku.instrument.core import Instrument
from tensoku.nav.sailing.deck_log import Entry
from tensoku.nav.sights.rate import Comparison
from tensoku.nav.sights.sight import Sight
from tensoku.sky.instant import DAY_MS, HOUR_MS, MINUTE_MS, later, ms_between
from tensoku.store.deck_records import MOVED, packed_entry, packed_place
from tensoku.store.journal import BODY_AT, sealed
from tensoku.store.recall import Recall
from tensoku.store.records import CLOCK_STEP, FOREVER, NEVER, Shot, read_back, stored
from tensoku.store.steps import CLOCK, MOTION, ONLY_THE_OFFER, POSITION, ROUND, SIGHTS, Step

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

EVERYTHING = CLOCK | POSITION | MOTION | SIGHTS | ROUND
LEAST_TO_MOVE_MS = MINUTE_MS  # a smaller step moves the DR by less than a log can read, so entries keep their times

_MOST_JUMPS = 3  # that are offered among the entries
_LAYOUT = "<iiiiBBHiiiiH"
_SETS, _WITHDRAWS, _MOVES, _HAD_NO_TIME = 1, 2, 4, 8
_ORIGIN = (0, 0)  # a step may pass 32 bits of milliseconds, so it is stored as a time after this


class ClockStep:
    """A comparison of the clock, how far it moved the time on, and which sights and entries went with it."""

    def __init__(self, comparison: Comparison, flags: int, step_ms: int, since: Instant, first_slot: int) -> None:
        self.comparison = comparison
        self.flags = flags
        self.step_ms = step_ms
        self.since = since  # the entries moved are those from this time on, by the corrected clock
        self.first_slot = first_slot  # the shots from this slot on are in the corrected clock's time
        self.stamp = self.rates_count = 0  # what the chip is stamped with, and the length of the rate book before

    def is_withdrawn(self) -> bool:
        return bool(self.flags & _WITHDRAWS)

    def packed(self, instrument: Instrument) -> bytes:
        clock, found = instrument.clock, self.comparison
        self.stamp, self.rates_count = clock.stamp() % 9 + 1, clock.rate_book.count()
        if self.flags & _WITHDRAWS and self.flags & _HAD_NO_TIME:
            self.stamp = NO_TIME
        state = stored(found.fast_ms), found.doubt_ms, self.flags, self.stamp, self.rates_count
        moved = later(_ORIGIN, self.step_ms) + self.since + (self.first_slot,)
        return sealed(CLOCK_STEP, instrument.round.number, _LAYOUT, found.time + state + moved)


def clock_step_from(record: bytes) -> ClockStep:
    values = struct.unpack_from(_LAYOUT, record, BODY_AT)
    fast_ms, doubt_ms, flags, stamp, rates_count = values[2:7]
    comparison = Comparison(values[:2], read_back(fast_ms), doubt_ms, bool(flags & _SETS))
    step = ClockStep(comparison, flags, ms_between(_ORIGIN, values[7:9]), values[9:11], values[11])
    step.stamp, step.rates_count = stamp, rates_count
    return step


def released_step(instrument: Instrument, step_ms: int, since: Instant, first_slot: int) -> ClockStep:
    """Returns the last step of the clock, from what an older undo file noted of it."""
    last = instrument.clock.rate.last
    if last is None:
        raise Refusal("The rate book has lost that step")
    moves = abs(step_ms) > LEAST_TO_MOVE_MS and instrument.ship.time() != NEVER
    return ClockStep(last, _SETS * last.was_set | _MOVES * moves, step_ms, since, first_slot)


def _last_sure(instrument: Instrument) -> Instant:
    """Returns the time of the last fix or check of the clock. No step of the clock moves an earlier entry."""
    place, last = instrument.ship.place, instrument.clock.rate.last
    return max(place.time if place else NEVER, last.time if last else NEVER)


def jumps(instrument: Instrument, step_ms: int) -> list[Instant]:
    """Returns where in the deck log the clock may have jumped, given the step that sets it right, latest first.

    Each is the time of the first entry that it would have mistimed, or FOREVER if there is none. A jump forward leaves
    a gap of at least its own length. There are none if the step is too small to move the DR.
    """
    if abs(step_ms) <= LEAST_TO_MOVE_MS or instrument.ship.leg.time == NEVER:
        return []
    before, least_ms = _last_sure(instrument), max(-step_ms, LEAST_TO_MOVE_MS)
    found: list[Instant] = []
    for entry in deck.read(instrument, before).entries():
        if before != NEVER and ms_between(before, entry.time) > least_ms:
            found = [entry.time] + found[: _MOST_JUMPS - 1]
        before = max(before, entry.time)
    return [FOREVER] * (before <= later(instrument.now(), step_ms)) + found


def correct(
    instrument: Instrument,
    true: Instant,
    ticks: int,
    doubt_ms: int,
    sets: bool,
    with_round: bool,
    wrong_from: Instant | None = None,
    mends: "Sequence[tuple[Shot, Sight]]" = (),
) -> None:
    """Sets the clock, or only records its error. `true` was the time at those ticks.

    `with_round` corrects the times of the round's sights too, and `mends` are made at the same stroke. The deck log is
    moved back to the last fix or check of the clock, and the DR stays where it is. But if the clock jumped, give one of
    `jumps` as `wrong_from`: only the entries from then on move, and the DR loses or gains the run of the jump.
    """
    clock, ship, held = instrument.clock, instrument.ship, instrument.round.shots()
    instrument.end_leg()
    step_ms, fast_ms = clock.step_ms(true, ticks), clock.fast_by(true, ticks)
    comparison = Comparison(true, None if fast_ms is None or abs(fast_ms) > DAY_MS else fast_ms, doubt_ms, sets)
    if comparison.fast_ms is None and not sets:
        raise Refusal("The clock is too far out to compare: set it")
    flags, step_ms = _SETS * sets | _HAD_NO_TIME * (step_ms is None), step_ms or 0
    shots = _retimed(held, step_ms) if with_round else sight_changes.mended(instrument, mends)
    since = min(clock.time_at(ticks), _last_sure(instrument))
    since = min([since] + [shot.sight.time for shot in held if with_round or mends])
    moved: list[bytes] = []
    if wrong_from is not None:
        if wrong_from <= ship.leg.time:
            since = later(wrong_from, -1)
            flags, moved = flags | _MOVES, _moved_after_a_jump(instrument, since, step_ms)
    elif abs(step_ms) > LEAST_TO_MOVE_MS and ship.time() != NEVER:
        since = ship.leg.time if since == NEVER else since
        flags, moved = flags | _MOVES, _moved(instrument, deck.read(instrument, since), since, step_ms, step_ms > 0)
    first_slot = 0 if with_round or mends else instrument.round.next_slot
    step = ClockStep(comparison, flags, step_ms, later(since, step_ms), first_slot)
    touches = EVERYTHING if shots or flags & (_MOVES | _HAD_NO_TIME) else CLOCK
    label = "Clock set" if sets else "Clock check"
    # The chip keeps its time through a power cut, so it is not changed unless the rest of the change will be kept too.
    must_save = bool(shots or flags & _MOVES) or (sets and not flags & _HAD_NO_TIME)
    records = moved + instrument.packed(shots, with_firsts=True) + [step.packed(instrument)]
    del shots  # a full round and a full track leave little room for the writing
    instrument.write(changes.as_step(instrument, label, touches, records, time=true), must_save)
    if sets:
        clock.start(true, ticks, step.stamp)
    clock.note(comparison)


def move_clock(instrument: Instrument, ms: int, mends: "Sequence[tuple[Shot, Sight]]") -> None:
    """Mends sights, and moves the clock on by the same whole minutes, which leaves its seconds as good as they were."""
    ticks = instrument.board.time.ticks_ms()
    now = instrument.clock.time_at(ticks)
    doubt_ms = instrument.clock.doubt_ms(now) or HOUR_MS
    correct(instrument, later(now, ms), ticks, doubt_ms, sets=True, with_round=False, mends=mends)


def take_back(instrument: Instrument, offer: Step, step: ClockStep, before: "Sequence[bytes]" = ()) -> None:
    """Undoes a step of the clock. Whatever the clock has timed since goes back with it.

    `before` are the records of legs that the step replaced, if the log book does not hold them.
    """
    clock, now, back_ms = instrument.clock, instrument.now(), -step.step_ms
    moves, recall = bool(step.flags & _MOVES), deck.read(instrument, step.since)
    shots = list(Recall(instrument.book, instrument.settings).shots.values())  # any that were dropped must stay so
    is_later_round = offer.round_number != instrument.round.number
    timed = [shot for shot in shots if is_later_round or shot.slot >= step.first_slot]
    for shot in timed:
        if shot.first and ms_between(shot.first.time, shot.sight.time) == step.step_ms:
            shot.first = None  # the step itself was its mend
    shots = [shot for shot in shots if shot not in timed] + _retimed(timed, back_ms)
    what = ONLY_THE_OFFER
    if moves and offer.count and not is_later_round:
        # All that was written since is taken back, which uncovers any entries that the step ran over.
        what = offer.after + offer.count + 1 + instrument.book.count - offer.book_count
        if what == offer.count + 1:  # nothing has been written since, so what is uncovered is exactly the old state
            moves, shots = False, []
    undone = offer.undone(now, instrument.round.number, what)
    moved = _moved(instrument, recall, step.since, back_ms, stops=False) if moves else []
    step.flags |= _WITHDRAWS
    records = [undone] + list(before) + moved + instrument.packed(shots, with_firsts=True) + [step.packed(instrument)]
    instrument.write(changes.as_step(instrument, "", 0, records), must_save=True)
    clock.withdraw(step.step_ms, step.stamp if step.flags & _SETS else None)


def finish(instrument: Instrument, record: bytes, recall: Recall) -> bool:
    """Completes the log book's last step of the clock if it was cut short. Returns False if it took it back instead."""
    clock, step, last = instrument.clock, clock_step_from(record), recall.last_step
    if clock.rate_book.count() != step.rates_count or last is None:
        clock.use_rate_book()
        return True
    if step.flags & _SETS and clock.stamp() != step.stamp and not clock.on_crystal:
        instrument.book.write([last.undone(last.time, last.round_number, last.after + last.count + 1)])
        return False
    clock.note(None if step.flags & _WITHDRAWS else step.comparison)
    if clock.fault == JUMPED:  # it was judged by the rate book as that stood before the step
        clock.fault = None
        clock.resume()
    return True


def _retimed(shots: list[Shot], ms: int) -> list[Shot]:
    def retimed(sight: Sight) -> Sight:
        return Sight(later(sight.time, ms), sight.body, sight.hs, sight.conditions, sight.limb, sight.paper)

    changed = [shot.but(retimed(shot.sight), shot.state) for shot in shots]
    for shot in changed:
        shot.first = shot.first and retimed(shot.first)
    return changed


def _moved(instrument: Instrument, recall: Recall, since: Instant, ms: int, stops: bool) -> list[bytes]:
    """Returns the records that move the deck log from that time on. With `stops` the ship lies still in the gap."""

    def move(entry: Entry) -> None:
        entry.time = later(entry.time, ms)

    ship, number, ends = instrument.ship, instrument.round.number, []
    stop = Entry(since)
    stop.speed, stop.measured, stop.zone_ms = 0, True, instrument.settings.zone_ms
    if ship.place is not None:
        place, error = ship.place, instrument.settings.current_error
        place = place.brought_forward(ship.track, max(since, place.time), error)
        place.time, place.fixed_at = later(place.time, ms), later(place.fixed_at, ms)
        ends = [packed_place(place, NEVER, number, MOVED)]
    first = [packed_entry(stop, number)] if stops and ship.leg.time != NEVER else []
    return first + deck_spans.rewritten(instrument, recall, since, move) + ends


def _moved_after_a_jump(instrument: Instrument, since: Instant, ms: int) -> list[bytes]:
    """Returns the records that move the entries after that time, and so shorten or lengthen the leg that it is on."""

    def move(entry: Entry) -> None:
        if entry.time > since or ms < 0:  # the first record must lie before both the old times and the new
            entry.time = later(entry.time, ms)

    return deck_spans.rewritten(instrument, deck.read(instrument, since), since, move, cuts=False)
