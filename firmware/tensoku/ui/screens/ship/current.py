"""What an accepted fix shows, allowing for its current, and asking again when the run that showed it is corrected."""

from tensoku.drivers import keys
from tensoku.fixed.notation import latitude_text, longitude_text, miles_text
from tensoku.fixed.units import HALF_TURN, MILE, Angle, Instant, Speed
from tensoku.instrument import currents
from tensoku.instrument.assumptions import instrument_warnings
from tensoku.nav.sailing.reckoning import Drift, vector_sum
from tensoku.nav.sailing.rhumb import course_and_distance
from tensoku.nav.sailing.track import NEVER_GIVEN
from tensoku.sky.instant import minute_text, ms_between, span_text, time_text
from tensoku.store.logged_fix import LoggedFix
from tensoku.ui import screens
from tensoku.ui.canvas import labelled, spread
from tensoku.ui.context import Context
from tensoku.ui.question import Question
from tensoku.ui.widgets import WARNING, Page, tell

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tensoku.ui.widgets import Action

_STRONGEST = 5 * MILE  # no open-sea current runs faster, so more is never offered
_LEAST_CHANGE = MILE // 10  # of a drift or of the DR: less does not show


def _in_use(context: Context) -> tuple[Angle, Speed]:
    drift = context.instrument.ship.leg.entry.drift
    return drift.set, drift.drift


def _text(context: Context, current: tuple[Angle, Speed]) -> str:
    return f"{miles_text(current[1])} kn setting {context.formats.azimuth(current[0], 0)} T"


def accepted(context: Context, fix: LoggedFix, by_lines: tuple[Angle, Speed] | None) -> Page:
    """Returns the page shown once a fix is accepted, with the current.

    `by_lines` is the current that the round's own lines showed. It is fresher than the one since the last fix.
    """
    instrument, azimuth = context.instrument, context.formats.azimuth
    context.display.busy()
    lines = [WARNING + warning for warning in instrument_warnings(instrument)]
    lines += [spread("DR from", latitude_text(fix.position[0])), spread(" ", longitude_text(fix.position[1]))]
    if fix.dr is not None:
        bearing, distance = course_and_distance(fix.dr, fix.position)
        lines += labelled("Off DR", f"{miles_text(distance)} nm {azimuth(bearing, 0)}")
    actions, foot = {keys.DELETE: context.stack.opener(screens.UNDO)}, ["ENTER ok  DEL undo"]
    current = currents.Current(_in_use(context), by_lines) if by_lines else currents.current_by_dr(instrument, fix)
    if current is not None:
        whole, span = current.whole, span_text(ms_between(fix.dr_since, fix.time))
        lines += ["Current, by the lines"] if by_lines else labelled("In", span)
        lines += labelled("Set", azimuth(whole[0], 0) + " T") + labelled("Drift", miles_text(whole[1]) + " kn")
        lines += labelled("Allowed now", miles_text(_in_use(context)[1]) + " kn") * bool(_in_use(context)[1])
        if current.is_large or whole[1] >= _STRONGEST:
            lines.append(WARNING + "Much for a current: was a course missed?")
            actions["1"] = context.stack.opener(_missed_question, fix.time, whole)
            foot.insert(0, "1 Course or current?")
        else:
            actions["1"] = lambda: context.stack.to_do.append(_allowing(context, fix.time, whole, leaves=True))
            foot.insert(0, "1 Allow this current")
    if instrument.ship.track.known_at(fix.time) != NEVER_GIVEN:
        actions["2"] = context.stack.opener(screens.NOON_OF_THE_DAY, fix.time)
        foot.insert(-1, "2 Noon position")
    return Page(context, spread("ACCEPTED", time_text(fix.time)), lines, actions, foot)


def _missed_question(context: Context, since: Instant, current: tuple[Angle, Speed]) -> Question:
    text = f"{_text(context, current)} is much for a current. Was a course or a log reading missed or miskeyed?"
    answers: list[tuple[str, Action | None]] = [("See the deck log", lambda: _see_deck_log(context))]
    if current[1] < _STRONGEST:
        answers.append(("No: allow it", _allowing(context, since, current, leaves=True)))
    return Question(context, "A missed course?", text, answers + [("Leave it", None)])


def _see_deck_log(context: Context) -> None:
    context.stack.home()
    context.stack.open(screens.DECK_LOG)


def _allowing(context: Context, since: Instant, current: tuple[Angle, Speed], leaves: bool = False) -> "Action":
    """Returns the action that has the DR allow for a current from that time. It `leaves` the page that offered it."""

    def allow() -> None:
        from tensoku.instrument import deck_spans  # ACCEPTED shows sooner without it

        old = context.instrument.ship.leg.entry.drift
        context.display.busy()
        deck_spans.set_drift(context.instrument, Drift(old.leeway, old.wind, current[0], current[1]), since)
        if leaves:
            context.stack.home()
        what = _text(context, current) if current[1] else "no current"
        tell(context, "Current", f"From the fix on, the DR allows for {what}.")

    return allow


def review(context: Context, time: Instant) -> None:
    """Asks again about the current in use, if it came from a fix after that time, whose entry has been changed."""
    context.display.busy()
    fix = currents.fix_of_the_current(context.instrument, time)
    if fix is None:
        return
    current, (set_, drift) = currents.current_by_dr(context.instrument, fix), _in_use(context)
    if current is not None and current.dr and fix.dr:
        is_untouched = time < fix.dr_since and course_and_distance(fix.dr, current.dr)[1] < _LEAST_CHANGE
        if is_untouched or vector_sum(current.whole, (set_ - HALF_TURN, drift))[1] < _LEAST_CHANGE:
            return
    context.stack.open(_review_question, fix.time, current.whole if current else None)


def _review_question(context: Context, since: Instant, current: tuple[Angle, Speed] | None) -> Question:
    text = f"The {minute_text(since)} UTC fix gave {_text(context, _in_use(context))}. The corrected run gives "
    answers: list[tuple[str, Action | None]] = [("Allow none", _allowing(context, since, (0, 0))), ("Keep it", None)]
    if current is not None and current[1] < _STRONGEST:
        answers.insert(0, (f"Allow {miles_text(current[1])} kn", _allowing(context, since, current)))
    return Question(context, "And the current?", text + (_text(context, current) if current else "none") + ".", answers)
