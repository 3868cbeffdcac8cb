"""What every screen is handed: the instrument, the stack of screens and the display."""

from tensoku.fixed.notation import azimuth_text
from tensoku.fixed.units import Angle
from tensoku.instrument.core import Instrument
from tensoku.store.settings import Settings
from tensoku.ui.display import Display
from tensoku.ui.stack import Stack

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from tensoku.calc.quantities import Quantity
    from tensoku.fixed.units import Instant
    from tensoku.sky.bodies import Body
    from tensoku.store.records import Shot

    Keyed = dict[str, Any]  # a form's values by their fields' names. Each has the type of its field's quantity

_FOOT_MM = (3048, 10)  # a foot is 304.8 mm


class Formats:
    """Writes values in the notation and units that the settings ask for.

    It tests a quantity's attributes, since importing the classes would keep them on the heap under every fix.
    """

    def __init__(self, settings: Settings) -> None:
        self._settings = settings

    def azimuth(self, angle: Angle, places: int = 1) -> str:
        return azimuth_text(angle, self._settings.quadrantal, places)

    def as_set(self, quantity: "Quantity") -> "Quantity":
        """Returns the quantity in the units of the settings: a height is in feet if feet are chosen."""
        if self._settings.feet and quantity.unit == " m":
            height: Any = quantity
            low, high = height.low * 10000 // 3048, -(-height.high * 10000 // 3048)
            quantity = type(height)(" ft", 1, low, high, _FOOT_MM)
        return quantity

    def result_text(self, quantity: "Quantity", value: "Any") -> str:
        if quantity.true:
            return self.azimuth(value, quantity.places)
        return self.as_set(quantity).text(value)


class Context:
    """What the screens share.

    `load` takes the full name of a module that is too large to import with a screen, and returns it. Keep no such
    module in a global, so that it can be dropped afterwards. `release` drops all such code between two stages of
    long work, except the module that it is given and what that imports.
    """

    def __init__(
        self,
        instrument: Instrument,
        stack: Stack,
        display: Display,
        load: "Callable[..., Any]",
        release: "Callable[[str], None]",
    ) -> None:
        self.instrument = instrument  # the one that is showing: the ship's, or the worksheet
        self.aboard = instrument  # always the ship's
        self.stack = stack
        self.display = display
        self.formats = Formats(instrument.settings)
        self.load = load
        self.release = release
        self.notices: list[str] = []  # shown at home until they have been read
        self.keyed_at = 0  # the ticks of the last key but MARK
        self.off = False
        # What screens offer again, until the power goes
        self.planned: list[Body] = []
        self.last_body: Body | None = None
        self.last_watch_time: tuple[Instant, Instant | None] | None = None  # and when it was keyed
        self.horizon_used_at: Instant | None = None  # when the horizon was last set, or a reading keyed with it
        self.begun_readings: dict[Shot, tuple[list[str], bool]] = {}  # the keys, and whether it is a back sight
        self.recent_calculations: list[tuple[str, Keyed]] = []  # each calculator's name and values

    def show(self, instrument: Instrument) -> None:
        """Has the screens work on that instrument from now on: the worksheet, or the ship's own again."""
        self.instrument, self.formats = instrument, Formats(instrument.settings)
        if not self.stack.floor:
            self._ships_own = self.planned, self.begun_readings, self.horizon_used_at  # kept until she is back
            self.begun_readings = {}
            self.planned = []
        if instrument is self.aboard:
            self.planned, self.begun_readings, self.horizon_used_at = self._ships_own
        self.stack.floor = int(instrument is not self.aboard)

    def leave_worksheet(self) -> None:
        """Closes the worksheet's screens, if it is showing, and brings the ship back."""
        if self.stack.floor:
            self.stack.back_to(0)
            self.show(self.aboard)
            self.display.redraw = True
