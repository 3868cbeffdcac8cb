"""The sextant's index error by the Sun, its certificate of arc errors, and the personal correction."""

from tensoku.calc.method import Field, Surroundings
from tensoku.calc.quantities import AS_MINUTES, Choice, Number
from tensoku.calc.sextant import METHODS
from tensoku.drivers import keys
from tensoku.errors import Refusal
from tensoku.fixed.units import Angle
from tensoku.instrument import changes
from tensoku.nav.sights.sextant import MOST_ARC_MINUTES
from tensoku.nav.sights.sight import HORIZON_NAMES, SEA, TRUE
from tensoku.store.settings import Values
from tensoku.store.sextant_card import DAMAGED, SextantCard
from tensoku.ui import screens
from tensoku.ui.canvas import Canvas, labelled, spread, wrapped
from tensoku.ui.context import Context
from tensoku.ui.form import Form
from tensoku.ui.question import Question
from tensoku.ui.widgets import WARNING, Menu, Page, tell

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tensoku.ui.context import Keyed
    from tensoku.ui.stack import State

_DEGREES = Number("°", 0, 0, 180, (1, 1))
_IN_MINUTES = Number("'", 2, -MOST_ARC_MINUTES, MOST_ARC_MINUTES, AS_MINUTES)
_IN_SECONDS = Number('"', 0, -60 * MOST_ARC_MINUTES, 60 * MOST_ARC_MINUTES, (AS_MINUTES[0], 60 * AS_MINUTES[1]))
_USUAL_STEP_DEG = 10


def by_sun(context: Context) -> Form:
    """Returns the form that finds the index error from the two contacts of the Sun's images."""
    instrument, method = context.instrument, METHODS[0]
    time = instrument.now()

    def done(values: "Keyed") -> None:
        results = method.run(dict(values, time=time), Surroundings())
        index, ic = results[0]
        warning = results[-1][1]
        lines = [line for field, value in results[:-1] for line in labelled(field.label, field.quantity.text(value))]
        lines += ["", WARNING + warning if warning else "The Sun's size agrees.", ""]
        lines += labelled("In use", index.quantity.text(instrument.settings.ic))
        actions = {"1": context.stack.opener(screens.USE_INDEX_ERROR, ic, index.quantity.text(ic))}
        context.stack.open(Page, method.title, lines, actions, ("1 Use this", "ENTER key them again"))

    return Form(context, "Sun's two contacts", method.fields[:2], {}, done)


def use_index_error(context: Context, ic: Angle, written: str) -> None:
    """Sets the index correction that the Sun's contacts gave, and closes their page and their form."""
    changes.change_settings(context.instrument, "Index error", Values(ic=ic))
    context.stack.back()
    context.stack.back()
    tell(context, "Index error", f"Sights from now on allow for {written}.")
    context.stack.open(screens.REVISE_ROUND, "ic")


def personal(context: Context) -> Form:
    """Returns the form for the personal correction, and the horizon that it goes with."""
    card, horizon = SextantCard(context.instrument.flash), context.instrument.settings.horizon

    def done(values: "Keyed") -> None:
        card.set_personal(values["personal"], values["personal_with"])
        context.stack.back()

    asked = (
        Field("personal", "Add", _IN_MINUTES),
        Field("personal_with", "Horizon", Choice(HORIZON_NAMES[:TRUE], range(TRUE))),
    )
    values = {
        "personal": card.personal,
        "personal_with": card.personal_horizon if card.personal else horizon if horizon < TRUE else SEA,
    }
    return Form(context, "Personal correction", asked, values, done)


class Certificate(Menu):
    """Edits the sextant's certificate of arc errors: a row for each angle, and a last row to add another."""

    numbered = False

    def __init__(self, context: Context) -> None:
        super().__init__(context, "Arc certificate")
        self._card = SextantCard(context.instrument.flash)
        self._unit = _IN_MINUTES

    def state(self) -> "State":
        return super().state(), self._unit is _IN_SECONDS

    def restore(self, state: "State") -> None:
        menu, in_seconds = state
        super().restore(menu)
        self._unit = _IN_SECONDS if in_seconds else _IN_MINUTES

    def refresh(self) -> None:
        self.items = self._card.certificate + [None]
        self.lines = wrapped(WARNING + DAMAGED) if self._card.damaged else [spread("At", "add to Hs")]

    def draw(self, canvas: Canvas) -> None:
        unit = "± in seconds" if self._unit is _IN_MINUTES else "± in minutes"
        self.foot = ("ENTER add" if self.items[self.chosen] is None else "ENTER edit DEL drop", unit)
        super().draw(canvas)

    def label(self, index: int) -> str:
        if self.items[index] is None:
            return "Add an angle"
        at, correction = self.items[index]
        return spread(_DEGREES.text(at), "+" * (correction > 0) + self._unit.text(correction))

    def _others(self, index: int) -> list[tuple[int, Angle]]:
        return self._card.certificate[:index] + self._card.certificate[index + 1 :]

    def choose(self, index: int) -> None:
        self.context.stack.open_part(self._angle_form, index)

    def _angle_form(self, index: int) -> Form:
        points = self._card.certificate

        def done(values: "Keyed") -> None:
            if not values["arc_at"]:
                raise Refusal("An error at 0° is the index error")
            self._card.set_certificate(self._others(index) + [(values["arc_at"], values["arc_add"])])
            self.chosen = index if index < len(points) else index + 1
            self.context.stack.back()

        # Certificates go by even steps, so the next angle is offered.
        last, before = ([at for at, _ in reversed(points)] + [0, 0])[:2]
        at, correction = self.items[index] or (min(180, last + (last - before or _USUAL_STEP_DEG)), None)
        asked = (Field("arc_at", "At", _DEGREES), Field("arc_add", "Add", self._unit))
        return Form(self.context, self.title, asked, {"arc_at": at, "arc_add": correction}, done)

    def _drop(self) -> None:
        self._card.set_certificate(self._others(self.chosen))
        self.refresh()

    def _dropping_question(self) -> Question:
        text = f"Drop the correction at {self.items[self.chosen][0]}°?"
        return Question(self.context, self.title, text, (("Keep it", None), ("Drop it", self._drop)))

    def press(self, key: str) -> None:
        if key == keys.SIGN:
            self._unit = _IN_SECONDS if self._unit is _IN_MINUTES else _IN_MINUTES
        elif key == keys.DELETE and self.items[self.chosen] is not None:
            self.context.stack.open_part(self._dropping_question)
        else:
            super().press(key)
