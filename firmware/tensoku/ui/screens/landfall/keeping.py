"""Keying a mark from the chart, and editing or dropping a kept one."""

from tensoku.calc import quantities
from tensoku.calc.method import Field
from tensoku.calc.quantities import AS_MINUTES, Number
from tensoku.errors import Refusal
from tensoku.instrument import plausibility
from tensoku.instrument.landfall import keep_landmark
from tensoku.store.landmarks import Landmark
from tensoku.ui import fields, screens
from tensoku.ui.context import Context
from tensoku.ui.form import Form
from tensoku.ui.question import Question
from tensoku.ui.typing_in import typing_for
from tensoku.ui.widgets import tell

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tensoku.ui.context import Keyed

_FIELDS = fields.MARK_POSITION + (
    Field("mark_height", "Height", quantities.HEIGHT, optional=True),
    Field("reach", "Light's range", Number(" nm", 0, 0, 99, AS_MINUTES), optional=True),
)


class _MarkForm(Form):
    """Starts an empty latitude or longitude in the DR's hemisphere, as the other forms for positions do."""

    def _is_south_or_west(self, field: Field) -> bool:
        dr = self.context.instrument.ship.latest_place()
        is_empty = field in fields.MARK_POSITION and self._values[field.name] is None
        return is_empty and dr is not None and dr.position[fields.MARK_POSITION.index(field)] < 0

    def _text(self, field: Field) -> str:
        text = super()._text(field)
        return text.replace("N", "S").replace("E", "W") if self._is_south_or_west(field) else text

    def _edit(self, field: Field, key: str) -> None:
        if self._typing is None and self._is_south_or_west(field):
            self._typing = typing_for(field.quantity, -1)
        super()._edit(field, key)


def mark_form(context: Context, old: Landmark | None = None) -> Form:
    """Asks for a mark and keeps it. A new one's position starts empty, as the DR's would pass for it unnoticed."""
    instrument, stack = context.instrument, context.stack

    def done(values: "Keyed") -> None:
        mark = Landmark((values["mark_lat"], values["mark_lon"]), values["mark_height"] or 0, values["reach"] or 0)
        trouble = ""
        if old:
            mark.label, mark.name = old.label, old.name
            keep_landmark(instrument, old, mark)
            stack.back()  # so that the old mark's page closes too
        else:
            try:
                keep_landmark(instrument, None, mark)
            except Refusal as cause:
                trouble = str(cause)
        stack.back()
        stack.open(screens.LANDMARK, mark)
        if trouble:
            tell(context, "Not kept", trouble + ". Its bearing and range can still be taken.")

    def query(values: "Keyed") -> list[str]:
        now = instrument.clock.now()
        return plausibility.hemisphere(now and instrument.ship.dr(now), (values["mark_lat"], values["mark_lon"]))

    values: Keyed = {}
    if old:
        lat, lon = old.position
        values = {"mark_lat": lat, "mark_lon": lon, "mark_height": old.height_mm or None, "reach": old.reach or None}
    return _MarkForm(context, old.label if old else "Another mark", _FIELDS, values, done, query=query)


def dropping_question(context: Context, mark: Landmark) -> Question:
    def drop() -> None:
        keep_landmark(context.instrument, mark, None)
        context.stack.back()

    return Question(context, mark.label, "Drop this mark? Its lines stay.", (("Keep it", None), ("Drop it", drop)))
