"""Accepting a fix: the questions that come first, if there is any reason not to."""

from tensoku.errors import Refusal
from tensoku.fixed.notation import latitude_text, longitude_text
from tensoku.fixed.units import Position
from tensoku.instrument import accepting
from tensoku.nav.sailing.place import KNOWN
from tensoku.nav.sights.sight import needs_firm_ground
from tensoku.sky.instant import date_text, time_text
from tensoku.ui import screens
from tensoku.ui.context import Context
from tensoku.ui.question import Question

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tensoku.nav.fix.result import Fix
    from tensoku.store.logged_fix import LoggedFix


def accept(context: Context, fix: "Fix", clock_suspected: bool, may_move: bool = False) -> None:
    """Accepts a fix, asking first if there is any reason not to. With `may_move`, a known position is no reason."""
    ship, is_ashore = context.instrument.ship, needs_firm_ground(fix.circles[-1].sight.conditions.horizon)
    if is_ashore and not (may_move or ship.leg.ground[1]) and ship.place and ship.place.kind == KNOWN:
        context.stack.open(screens.KEEP_KNOWN_POSITION, fix, clock_suspected)
    elif fix.alternative is not None:
        context.stack.open(_which_question, fix, clock_suspected, fix.alternative)
    else:
        context.stack.open(_confirm, fix, clock_suspected, fix.position)


def _which_question(context: Context, fix: "Fix", clock_suspected: bool, other: Position) -> Question:
    answers = (
        (_brief(fix.position), context.stack.opener(_confirm, fix, clock_suspected, fix.position)),
        (_brief(other), context.stack.opener(_confirm, fix, clock_suspected, other)),
        ("Neither", None),
    )
    return Question(context, "Which fix?", "Two positions fit the sights.", answers)


def _confirm(context: Context, fix: "Fix", clock_suspected: bool, position: Position) -> None:
    """Accepts the fix at that position, asking first if the clock or the sights are in doubt."""
    if clock_suspected and context.instrument.clock.now() is not None:
        context.stack.open(_clock_question, fix, position)
    elif fix.suspects or fix.challenged or fix.rests_on_dr or len(fix.assumptions.mended) > 1:
        context.stack.open(_anyway_question, fix, position)
    else:
        _accept(context, fix, position)


def _clock_question(context: Context, fix: "Fix", position: Position) -> Question:
    """Returns the question whether the clock is right.

    Once the fix is accepted the DR shares the clock's error, and no later fix can show it.
    """
    now = context.instrument.now()
    text = f"The fix is far from the DR. Is it {date_text(now)} {time_text(now)} UTC now?"
    answers = (
        ("No: set the clock", context.stack.opener(screens.SET_ON_SIGNAL)),
        ("It is: accept", lambda: _accept(context, fix, position)),
    )
    return Question(context, "Check the clock", text, answers)


def _anyway_question(context: Context, fix: "Fix", position: Position) -> Question:
    mended = len(fix.assumptions.mended)
    text = f"It rests on {mended} mended sights." if mended > 1 else "The fix is far from the DR."
    if fix.suspects:
        text = "The sights disagree."
    elif fix.rests_on_dr:
        text = "Only the DR shows which line is wrong. If the DR is far out, so is this."
    answers = (("Do not accept", None), ("Accept anyway", lambda: _accept(context, fix, position)))
    return Question(context, "Accept?", text, answers)


def _brief(position: Position) -> str:
    return latitude_text(position[0]).replace("'", "") + " " + longitude_text(position[1]).replace("'", "")


def _accept(context: Context, fix: "Fix", position: Position) -> None:
    context.stack.open(screens.ACCEPTED, log_fix(context, fix, position), fix.current)


def log_fix(context: Context, fix: "Fix", position: Position, moves_dr: bool = True) -> "LoggedFix":
    """Has the instrument accept the fix, and goes home."""
    if [shot.sight for shot in context.instrument.round.in_use()] != [circle.sight for circle in fix.circles]:
        raise Refusal("The round has changed since that fix was worked. Press FIX")
    context.display.busy()
    logged = accepting.accept_fix(context.instrument, fix, position, moves_dr)
    context.stack.home()
    return logged
