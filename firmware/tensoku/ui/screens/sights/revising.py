"""Applying a changed index error or height of eye to the sights already in the round."""

from tensoku.instrument import sight_changes
from tensoku.nav.sights.sight import SEA, SHORE, TRUE, Sight
from tensoku.sky import bodies
from tensoku.store.records import Shot
from tensoku.ui import fields
from tensoku.ui.context import Context
from tensoku.ui.question import Question
from tensoku.ui.widgets import tell


def _revised(context: Context, sight: Sight, is_index: bool) -> Sight:
    """Returns a copy of the sight with the present index correction, or else the present height of eye."""
    twin = sight.copy()
    if is_index:
        twin.conditions.ic = context.instrument.conditions_for(sight.hs).ic
    else:
        twin.conditions.eye_mm = context.instrument.settings.eye_mm
    return twin


def offer_conditions(context: Context, name: str) -> None:
    """Asks about the sights that the change affects, if any. `name` is the setting: "ic" or "eye_mm"."""
    is_index = name == "ic"

    def is_affected(sight: Sight) -> bool:
        horizon = sight.conditions.horizon
        matters = (horizon != TRUE and sight.body != bodies.DIPPING) if is_index else horizon in (SEA, SHORE)
        return matters and _revised(context, sight, is_index).conditions.figures() != sight.conditions.figures()

    shots = [shot for shot in context.instrument.round.sights() if is_affected(shot.sight)]
    if shots:
        context.stack.open(_question, shots, is_index)


def _question(context: Context, shots: list[Shot], is_index: bool) -> Question:
    instrument = context.instrument

    def apply() -> None:
        label = "Index to all" if is_index else "Eye to all"
        sight_changes.revise(instrument, label, shots, lambda sight: _revised(context, sight, is_index))
        if instrument.unsaved():
            tell(context, "In use", f"NOT SAVED: {instrument.unsaved()}")

    field = fields.IC if is_index else fields.EYE
    value = context.formats.as_set(field.quantity).text(instrument.settings.by_name(field.name))
    count = f"{len(shots)} sight" + "s" * (len(shots) > 1)
    text = f"{field.label} is now {value}. The round has {count} worked with another."
    return Question(context, "And the round?", text, (("Correct them", apply), ("New sights only", None)))
