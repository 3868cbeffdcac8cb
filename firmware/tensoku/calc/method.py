"""How a calculator is declared and run."""

from tensoku.calc.quantities import LATITUDE, LONGITUDE, TEXT, Quantity
from tensoku.errors import Refusal
from tensoku.fixed.units import Angle, Instant, Position, Speed
from tensoku.sky.almanac import TimeScales

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Mapping, Sequence
    from typing import Any, Protocol

    from tensoku.nav.sights.reduction import Line
    from tensoku.nav.sights.sight import Conditions

    class DoubtFinder(Protocol):
        """What a Method needs of `doubt.Doubts`, which is loaded only with the calculators that have doubts."""

        def declare(self, results: "Sequence[Field]") -> "list[Field]": ...

        def with_doubts(self, method: "Method", arguments: list[object]) -> list[object]: ...


DOUBT = "±"  # the label of a doubt, and of no other result


class Surroundings:
    """What the instrument knows, from which fields take their defaults.

    The command line sets only the time scales.
    """

    def __init__(self) -> None:
        self.scales = TimeScales()
        self.now: Instant | None = None
        self.dr: Position | None = None
        self.destination: Position | None = None
        self.zone_ms: int | None = None
        self.course: Angle | None = None
        self.speed: Speed | None = None
        self.conditions: Conditions | None = None
        self.line: Line | None = None  # the last sight's line, worked from its DR
        self.variation: Angle | None = None  # from the chart, if it has been keyed
        self.deviation: Sequence[Angle] | None = None  # the deviation card's coefficients, A to E
        self.load: Callable[[str], object] = lambda _: None  # makes room for a large module, before its import


class Field:
    """An input or a result. `default` is a value, or a function of the Surroundings that may return None.

    An optional input may be left empty; an optional result is not shown when it is None.
    """

    default: object = None
    optional = False
    is_doubt = False  # whether this result is the doubt of the result before it

    def __init__(
        self, name: str, label: str, quantity: Quantity, default: object = None, optional: bool = False
    ) -> None:
        self.name = name
        self.label = label
        self.quantity = quantity
        # A hundred of these are on the heap at a time, so the usual values are left to the class.
        if default is not None:
            self.default = default
        if optional:
            self.optional = True

    def initial(self, around: Surroundings) -> "Any":
        """Returns the value that the field starts with, or None if it starts empty."""
        return self.default(around) if callable(self.default) else self.default

    def but(self, name: str, label: str, optional: bool = False) -> "Field":
        """Returns a copy with another name and label. An optional copy has no default."""
        return Field(name, label, self.quantity, None if optional else self.default, optional=optional)

    def check(self, value: object) -> None:
        """Raises Refusal if the value is outside its limits, or is needed and missing."""
        if value is not None:
            self.quantity.check(value)
        elif not self.optional:
            raise Refusal("It needs a value")


# These results are not in `common`, as a calculator that works a fix has no room to load that.
LAT_DEG = Field("lat_deg", "Lat", LATITUDE)
LON_DEG = Field("lon_deg", "Lon", LONGITUDE)
NOTE = Field("note", "", TEXT, optional=True)


class Table(Quantity):
    """A list of from `least` to `most` rows, such as legs. Each row is a tuple with a value for each column."""

    def __init__(self, columns: "Sequence[Field]", least: int = 1, most: int = 24) -> None:
        self.columns = columns
        self.least = least
        self.most = most

    def text(self, value: "Sequence[Sequence[object]]") -> str:
        return f"{len(value)} row" + "s" * (len(value) != 1)

    def check(self, value: "Sequence[Sequence[object]]") -> None:
        if not self.least <= len(value) <= self.most:
            raise Refusal(f"It takes from {self.least} to {self.most} rows")
        for row in value:
            for column, cell in zip(self.columns, row):
                column.check(cell)


class Method:
    """A calculator: its input fields, its results, and the function that finds the results.

    `function` takes the fields' values in order, after the Surroundings if `aware` is set. It returns a value for each
    result, in order. None is a result that does not apply or does not occur. It raises Refusal for input that has no
    answer.

    `large` names the results that are the main answer, with spaces between. By default that is the first.

    `echoes` names, in the same way, results that the user may give instead, as when any two of speed, time and distance
    give the third. Each has the name of its optional field and then a unit: `speed_kn` for `speed`. One that was given
    is not shown large, and has no doubt.
    """

    echoes = ""

    def __init__(
        self,
        name: str,
        title: str,
        function: "Callable[..., Sequence[object]]",
        fields: "Sequence[Field]",
        results: "Sequence[Field]",
        aware: bool = False,
        doubts: "DoubtFinder | None" = None,
        large: str = "",
        echoes: str = "",
    ) -> None:
        self.name = name
        self.title = title
        self.function = function
        self.fields = fields
        self.results = doubts.declare(results) if doubts else results
        self.aware = aware
        self.doubts = doubts
        self.large = large or results[0].name
        if echoes:
            self.echoes = echoes

    def run(self, values: "Mapping[str, object]", around: Surroundings) -> "list[tuple[Field, Any]]":
        """Checks the values, which are by field name, and returns each result's field with its value."""
        arguments: list[object] = [around] if self.aware else []
        for field in self.fields:
            arguments.append(values.get(field.name))
            try:
                field.check(arguments[-1])
            except Refusal as cause:
                raise Refusal(f"{field.label}: {cause}")
        return list(
            zip(self.results, self.doubts.with_doubts(self, arguments) if self.doubts else self.function(*arguments))
        )


def is_given(method: Method, values: "Mapping[str, object]", result: Field) -> bool:
    """Returns whether a result only repeats a value that the user gave. See `echoes` in Method."""
    return result.name in method.echoes.split() and values.get(result.name.rsplit("_", 1)[0]) is not None
