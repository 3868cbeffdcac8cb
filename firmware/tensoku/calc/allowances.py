"""Supplies variation and deviation that were not keyed, with a note that says what was assumed."""

from tensoku.calc import quantities as q
from tensoku.calc.common import joined
from tensoku.calc.method import NOTE, Field, Method, Surroundings
from tensoku.fixed.units import Angle, Instant, Position

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping
    from typing import Any

NO_DEVIATION = "No deviation was given or kept, so none is allowed for"


def _by_model(position: Position | None, time: Instant | None) -> Angle | None:
    """Returns the magnetic model's variation, or None if the place or the time is not known."""
    if position is None or time is None:
        return None
    from tensoku.nav.sailing.wmm import variation_on  # large, and not needed when the chart's is known

    return variation_on(position, time[0])


def _known_variation(around: Surroundings) -> Angle | None:
    """Returns the chart's variation if it has been keyed, or else the model's at the DR."""
    return _by_model(around.dr, around.now) if around.variation is None else around.variation


VARIATION = Field("variation", "Variation", q.EAST_WEST, _known_variation, optional=True)
DEVIATION = Field("deviation", "Deviation", q.EAST_WEST, optional=True)


def assumed_variation(around: Surroundings, position: Position | None, time: Instant | None) -> tuple[Angle, str]:
    """Returns the variation to use when none was keyed, and a note that says where it came from."""
    found = around.variation
    if found is None:
        found = _by_model(position or around.dr, time or around.now)
    if found is None:
        return 0, "No variation was given, so none is allowed for"
    source = "by the model" if around.variation is None else "as set"
    return found, f"Variation is taken as {q.EAST_WEST.text(found)}, {source}"


class CompassMethod(Method):
    """A Method that assumes a variation if none is keyed, and says so in its note.

    It must have VARIATION among its fields, and NOTE as its last result.
    """

    def run(self, values: "Mapping[str, Any]", around: Surroundings) -> "list[tuple[Field, Any]]":
        values, note = dict(values), None
        if values.get("variation") is None:
            values["variation"] = 0
            if values.get("compass") is not None or values.get("true") is not None:
                lat, lon = values.get("lat"), values.get("lon")
                position = None if lat is None or lon is None else (lat, lon)
                values["variation"], note = assumed_variation(around, position, values.get("time"))
        results = super().run(values, around)
        _, own_note = results.pop()
        return results + [(NOTE, joined(own_note, note))]
