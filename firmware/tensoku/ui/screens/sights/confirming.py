"""The questions that keep a sight from being worked with a limb or a horizon that was not the one used."""

from tensoku.fixed.notation import decimal, miles_text
from tensoku.nav.sights.sight import ARTIFICIAL, HORIZON_NAMES, LIMB_NAMES, SHORE, Sight, needs_firm_ground
from tensoku.sky import bodies
from tensoku.store.records import Shot
from tensoku.ui import screens
from tensoku.ui.context import Context
from tensoku.ui.question import Question

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tensoku.ui.screens.sights.altitude import Altitude
    from tensoku.ui.widgets import Action

_LIMBS = ("Lower limb", "Upper limb", "Centre")
_IMAGES = ("Touching: lower", "Touching: upper", "Superimposed")


def which_limb(context: Context, shot: Shot, sight: Sight, better: int | None) -> Question:
    """Returns the question that gives a sight its limb. `better` is one that fits far better than the sight's own."""

    def answer(limb: int) -> "Action":
        twin = sight.copy()
        twin.limb = limb
        return context.stack.opener(screens.COMMIT_SIGHT, shot, twin)

    names, text = _LIMBS, f"Which part of the {bodies.name(sight.body)} did you take?"
    if sight.conditions.horizon == ARTIFICIAL:
        names = _IMAGES
        text = "Were the images superimposed or touching? Lower has the one that you bring down on top."
    elif better is not None:
        text = f"The {LIMB_NAMES[better]} limb fits far better. {text}"
    question = Question(context, "Which limb?", text, [(name, answer(limb)) for limb, name in enumerate(names)])
    question.entering_sight = True
    return question


def same_horizon(altitude: "Altitude") -> Question:
    """Returns the question whether an unusual horizon, which was set for earlier sights, holds for this one too."""
    context = altitude.context
    settings, speed = context.instrument.settings, context.instrument.ship.leg.ground[1]

    def go_on() -> None:
        context.horizon_used_at = context.instrument.clock.now()
        altitude.enter()

    def stop() -> None:
        context.stack.open(screens.STAND_STILL)
        altitude.refresh()  # its survey of the sky was made from the running DR
        go_on()

    text = f"The horizon is set to {HORIZON_NAMES[settings.horizon]}"
    answers: list[tuple[str, Action | None]] = [("It is right", go_on)]
    answers.append(("Change it", context.stack.opener(screens.SEXTANT)))
    if settings.horizon == SHORE:
        text += f", {miles_text(settings.shore)} nm off"
    elif needs_firm_ground(settings.horizon):
        text += f", which needs firm ground, but the DR is making {miles_text(speed)} kn"
        answers.append(("Stop the DR", stop))
    elif not settings.horizon and settings.sea_dc is not None:
        text += f", with the air at {decimal(settings.air_dc, 1)}°C and the sea at {decimal(settings.sea_dc, 1)}°C"
    question = Question(context, "This horizon?", text + ".", answers)
    question.entering_sight = True
    return question
