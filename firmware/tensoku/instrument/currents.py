"""The current that the log book shows between two fixes."""

from tensoku.fixed.units import MILE, Angle, Distance, Instant, Position, Speed
from tensoku.instrument.core import Instrument
from tensoku.long_work import breathe
from tensoku.nav.sailing.deck_log import legs, next_leg
from tensoku.nav.sailing.reckoning import vector_sum
from tensoku.nav.sailing.rhumb import course_and_distance
from tensoku.nav.sailing.track import Track
from tensoku.sky.instant import DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS, later, ms_between
from tensoku.store import records
from tensoku.store.journal import kind_of
from tensoku.store.logged_fix import LoggedFix, fix_from
from tensoku.store.records import NEVER
from tensoku.store.steps import Standing

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

_LEAST_FOR_DRIFT_MS = 30 * MINUTE_MS
_LONGEST_FOR_DRIFT_MS = 30 * DAY_MS  # a longer run is taken for a DR that was left to itself
# Speeds that the DR did not allow for. Open-ocean currents seldom reach the first, and only the great streams pass the
# second.
_BRISK, _STRONG = MILE, 2 * MILE
_STANDARD_ERRORS = 3  # a two-dimensional normal error passes this once in a hundred


class Current:
    """The set and drift that a fix shows."""

    def __init__(self, allowed: tuple[Angle, Speed], missed: tuple[Angle, Speed], is_large: bool = False) -> None:
        """`allowed` is what the DR allowed for on the way, and `missed` what the fix shows beyond that."""
        self.whole = vector_sum(allowed, missed)
        self.is_large = missed[1] >= _STRONG or (is_large and missed[1] >= _BRISK)  # a missed course is likelier
        self.dr: Position | None = None  # at the fix, as the deck log now gives it


def current_by_dr(instrument: Instrument, fix: LoggedFix) -> Current | None:
    """Returns the mean current since the place that the DR ran from, by the deck log as it now stands.

    Returns None if there was no DR, or the run was too short to tell or was itself not known.
    """
    ms = ms_between(fix.dr_since, fix.time)
    if fix.dr is None or not _LEAST_FOR_DRIFT_MS <= ms < _LONGEST_FOR_DRIFT_MS:
        return None
    from tensoku.instrument import deck  # a fix with no run behind it is accepted sooner without it

    recall = deck.read_with_places(instrument, later(fix.dr_since, -DAY_MS), fix.time)
    starts = [place for place in recall.places if place.fixed_at == fix.dr_since and place.time < fix.time]
    if not starts:
        return None
    dr, time, error, strayed = starts[-1].position, starts[-1].time, 0, 0
    allowed: tuple[Angle, Distance] = (0, 0)
    found, track, drift = legs(recall.entries), Track(), None
    while time < fix.time:
        breathe()
        leg = next_leg(found)
        end = min(leg.time, fix.time) if leg else fix.time
        if end > time:
            errors = track.errors(time, end, fix.current_error)
            error, strayed = error + errors[0], strayed + errors[1]
            if drift:
                allowed = vector_sum(allowed, (drift.set, drift.drift * ms_between(time, end) // ms))
            dr, time = track.carry(dr, time, end), end
        if leg:
            track, drift = Track(), leg.entry.drift
            track.steer(leg.time, leg.ground[0], leg.ground[1], leg.known | leg.left)
    if strayed > error:
        return None
    set_, distance = course_and_distance(dr, fix.position)
    current = Current(allowed, (set_, distance * HOUR_MS // ms), distance > _STANDARD_ERRORS * error + fix.axes[0])
    current.dr = dr
    return current


def fix_of_the_current(instrument: Instrument, since: Instant) -> LoggedFix | None:
    """Returns the fix from which the current in use has been allowed, if there is one from that time on."""
    from tensoku.instrument import deck

    began, held = NEVER, (0, 0)
    for entry in deck.read(instrument, since).entries():
        if (entry.drift.set, entry.drift.drift) != held:
            began, held = entry.time, (entry.drift.set, entry.drift.drift)
    for fix in fixes(instrument) if held[1] and began >= since else ():
        if 0 <= ms_between(fix.time, began) < SECOND_MS:
            return fix
        if fix.time < since:
            break
    return None


def fixes(instrument: Instrument) -> "Iterator[LoggedFix]":
    """Yields the accepted fixes and estimates that have not been undone, newest first."""
    standing = Standing()
    for after, record in instrument.book.backward():
        breathe()
        if standing.admits(after, record) and kind_of(record) == records.FIX:
            fix = fix_from(record)
            for _, working in instrument.book.backward(max(0, after - 1)):
                if kind_of(working) == records.WORKING:
                    fix.add_working(working)
                break
            yield fix
