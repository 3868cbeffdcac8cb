"""Each ship's noon and the voyage's totals, as the log book shows them."""

from tensoku.fixed.units import Distance, Instant, divide
from tensoku.instrument import deck
from tensoku.instrument.core import Instrument
from tensoku.long_work import breathe
from tensoku.nav.sailing import noon
from tensoku.nav.sailing.deck_log import legs, next_leg
from tensoku.sky.instant import DAY_MS, HOUR_MS, MINUTE_MS, later, ms_between
from tensoku.store.records import NEVER


def days(instrument: Instrument, since: Instant, until: Instant) -> list[noon.Day]:
    """Returns each ship's noon from `since` on, and last the part of a day that ends at `until`.

    It reads back to a place before them all, so that a noon has the same position whatever span it is asked for in.
    """
    start = first = later(since, -2 * DAY_MS)  # the first day's run starts at the noon before
    span_ms = DAY_MS
    while True:
        start = later(start, -span_ms)
        recall = deck.read_with_places(instrument, start, until)
        if recall.depth >= instrument.book.count or [p for p in recall.places if start <= p.time <= first]:
            break
        start, span_ms = min(start, recall.complete_from), 2 * span_ms  # a lay-up is crossed in one step
    found = []
    for day in noon.days(legs(recall.entries), recall.places, until):  # a comprehension would read a call deeper
        found += [day] * (day.time >= since)
    return found


def noon_of(instrument: Instrument, time: Instant) -> noon.Day | None:
    """Returns the noon of the ship's day that holds that time, or None if the deck log does not reach it."""
    start = later(time, -instrument.ship_time(time)[1])
    found = [day for day in days(instrument, start, later(start, DAY_MS - 1)) if day.is_noon]
    return found[-1] if found else None


class Voyage:
    """The voyage's totals up to a time. It begins when she is first under way, from any time that was keyed for it."""

    zone_ms = 0  # when it began
    logged: Distance = 0
    steaming_ms = 0

    def __init__(self, instrument: Instrument, until: Instant) -> None:
        minute = instrument.settings.voyage_minute
        start = NEVER if minute is None else later((0, 0), minute * MINUTE_MS)
        found = legs(deck.read(instrument, start).entries)
        self.began, leg = until, next_leg(found)
        while leg is not None and leg.time < until:
            breathe()
            following = next_leg(found)
            time = max(start, leg.time)
            ms = ms_between(time, min(following.time, until) if following else until)
            if leg.speed and ms > 0:
                if time < self.began:
                    self.began, self.zone_ms = time, leg.entry.zone_ms
                self.steaming_ms += ms
                self.logged += divide(abs(leg.speed) * ms, HOUR_MS)
            leg = following
