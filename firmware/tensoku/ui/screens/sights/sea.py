"""Telling the fix that the sea has changed."""

from tensoku.instrument.learning import change_sea
from tensoku.nav.fix.learning import SEA_NAMES
from tensoku.ui.context import Context
from tensoku.ui.question import Question

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tensoku.ui.widgets import Action


def sea_changed(context: Context) -> Question:
    """Returns the question of what the sea is now. Each answer has the sight error learned afresh."""

    def changer(sea: int) -> "Action":
        return lambda: change_sea(context.instrument, sea)

    keyed = "" if context.instrument.settings.sight_error is None else ", in place of the one keyed"
    answers = [(name[0].upper() + name[1:], changer(sea)) for sea, name in enumerate(SEA_NAMES)]
    return Question(context, "Sea changed", f"The sight error will be learned afresh{keyed}. The sea is now:", answers)
