"""The page that shows a fix. It is loaded only once the fix is worked, so that the work has its room on the heap."""

from tensoku.drivers import keys
from tensoku.fixed.notation import correction_text, latitude_text, longitude_text, miles_text
from tensoku.fixed.units import MILE, Position
from tensoku.nav.fix.learning import ON_LAND
from tensoku.nav.fix.result import GOOD_CUT, Fix
from tensoku.nav.sailing.place import FIXED
from tensoku.nav.sailing.track import HELD, KNOWN_NAMES, NEVER_GIVEN
from tensoku.sky.instant import HOUR_MS, MINUTE_MS, date_text, ms_between, span_text, time_text
from tensoku.store.records import Shot
from tensoku.ui import screens
from tensoku.ui.canvas import labelled, spread
from tensoku.ui.screens.sights.offers import offer_mends, offer_unmending
from tensoku.ui.widgets import BIG, WARNING

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Protocol

    from tensoku.nav.diagnosis.slips import Mend
    from tensoku.ui.context import Context
    from tensoku.ui.widgets import Action

    class WorkedFix(Protocol):
        """The screen that has worked the fix, and is filled here."""

        context: Context
        fix: Fix | None
        shots: list[Shot]
        mends: list[Mend]

        def fill(self, title: str, lines: Sequence[str], actions: dict[str, Action], foot: Sequence[str]) -> None: ...


_VAGUE = 30 * MILE
_OLD_MS = 15 * MINUTE_MS
_LINES_KEEP_MS = 12 * HOUR_MS  # after that, a running fix is no better than the run
_FOOT = "1 Plot 2 List 3 More"


def _common_actions(screen: "WorkedFix") -> "dict[str, Action]":
    stack = screen.context.stack
    return {
        "1": lambda: stack.open_part(screens.PLOT_FIX),
        "2": stack.opener(screens.ROUND),
        "3": lambda: stack.open(screens.FIX_MENU, screen.fix),
        "5": stack.opener(screens.SEA_CHANGED),
    }


def show_no_fix(screen: "WorkedFix", cause: str) -> None:
    actions, foot = _common_actions(screen), [_FOOT]
    if screen.shots and screen.context.instrument.ship.place is not None:
        actions["4"] = screen.context.stack.opener(screens.ESTIMATE)
        foot.append("4 Estimated position")
    lines = [cause + ".", "", f"Sights in use: {len(screen.shots)}", ""] + _offer_last_lines(screen, actions)
    screen.fill("NO FIX", lines, actions, foot)


def show_fix(screen: "WorkedFix", fix: Fix) -> None:
    stack, shots, actions = screen.context.stack, screen.shots, _common_actions(screen)
    actions["4"] = lambda: stack.open_part(screens.FIX_DETAILS)
    actions[keys.ENTER] = stack.opener(screens.ACCEPT, fix, any(mend.blames_clock() for mend in screen.mends))
    title, lines = _heading(screen, fix)
    # Only a position that can be trusted is written large.
    if fix.alternative is not None:
        lines += _small("Either", fix.position) + _small("or", fix.alternative)
        lines += ["", "Both fit the sights.", "No DR tells which.", "Take another body."]
    elif fix.suspects:
        lines += _small("Perhaps", fix.position) + [""] + _suspect_rows(screen, fix, shots)
    else:
        large = [BIG + latitude_text(fix.position[0]), BIG + longitude_text(fix.position[1])]
        lines += _small("Roughly", fix.position) if fix.ellipse.major > _VAGUE else large
        lines += _bounds_rows(screen, fix) + _warning_rows(screen, fix, shots, actions)
        lines += _offer_last_lines(screen, actions) if fix.cut < GOOD_CUT else []
    screen.fill(title, lines, actions, [_FOOT, "4 Why  ENTER accept"])


def _small(label: str, position: Position) -> list[str]:
    return [spread(label, latitude_text(position[0])), spread(" ", longitude_text(position[1]))]


def _offer_last_lines(screen: "WorkedFix", actions: "dict[str, Action]") -> list[str]:
    """Gives a key to joining the lines of a recent accepted fix to the round, and returns the row that says so."""
    place, shots = screen.context.instrument.ship.place, screen.shots
    if not shots or place is None or place.kind != FIXED:
        return []
    if not 0 < ms_between(place.fixed_at, shots[0].sight.time) < _LINES_KEEP_MS:
        return []
    actions["6"] = screen.context.stack.opener(screens.CROSS_WITH_LAST)
    return [f"Key 6 crosses with the lines of the {time_text(place.fixed_at)[:5]} fix."]


def _heading(screen: "WorkedFix", fix: Fix) -> tuple[str, list[str]]:
    """Returns the title, and a row with the fix's date and time if that is not recent."""
    if screen.context.stack.floor:
        return spread(fix.verdict(), time_text(fix.time)), [spread("Worksheet", date_text(fix.time))]
    now = screen.context.instrument.clock.now()
    ms = 0 if now is None else ms_between(fix.time, now)
    if abs(ms) < _OLD_MS:
        return spread(fix.verdict(), time_text(fix.time)), []
    age = f"{span_text(ms)} {'old' if ms > 0 else 'ahead'}"
    return spread(fix.verdict(), age if len(age) < 10 else "old"), [
        f"For {date_text(fix.time)} {time_text(fix.time)[:5]}"
    ]


def _bounds_rows(screen: "WorkedFix", fix: Fix) -> list[str]:
    """Returns the rows for the fix's bounds, any constant error, and the run."""
    rows = labelled("95% within", miles_text(fix.ellipse.major) + " nm")
    rows += labelled("Worst case", "unchecked" if fix.worst_case is None else miles_text(fix.worst_case) + " nm")
    if fix.bias is not None:
        rows += labelled("All read high", correction_text(fix.bias))
    if screen.mends:
        return rows  # so that the first mend is whole on this page. The details have the run
    (course, distance), known = fix.run, fix.run_known
    run = f"{miles_text(distance)} nm {screen.context.formats.azimuth(course, 0)}"
    if known == NEVER_GIVEN and not distance:
        return rows + labelled("Run", KNOWN_NAMES[known])
    return rows + labelled("Run" + ("?" if known >= HELD else ""), run if distance else "none")


def _warning_rows(screen: "WorkedFix", fix: Fix, shots: list[Shot], actions: "dict[str, Action]") -> list[str]:
    """Returns the rows for warnings, mends and notes, and adds the mends' keys to `actions`."""
    warnings = [WARNING + warning for warning in fix.warnings]
    warnings[1:1] = offer_mends(screen.context, screen.mends, shots, actions)
    notes = [note + "." for note in fix.notes]
    is_afloat = fix.learned and fix.learned.kind != ON_LAND and not screen.context.stack.floor
    worth = [f"Sights {fix.worth()}." + " Key 5 if the sea has changed." * bool(is_afloat)] * fix.has_altitudes()
    return warnings + offer_unmending(screen.context, shots, actions) + notes + worth


def _suspect_rows(screen: "WorkedFix", fix: Fix, shots: list[Shot]) -> list[str]:
    """Returns three rows: how far the lines miss, which are suspects, and what to do."""
    suspects = fix.suspect_series
    numbers = [str(screen.context.instrument.round.number_of(shots[series[0]])) for series in sorted(suspects)]
    which = "Cannot tell which." if len(suspects) > 2 else f"Suspect no. {' or '.join(numbers)}."
    count = len(screen.mends)
    advice = f"Key 4 for {count} cause{'s' * (count > 1)}." if count else "Take another body."
    return [f"Lines miss by {miles_text(fix.largest_miss)}'."[:21], which, advice]
