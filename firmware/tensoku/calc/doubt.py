"""How far an answer may be out, found by nudging each input as far as it is usually wrong.

Every figure here, given or found, is one that holds 19 times in 20: two standard errors.
"""

from tensoku.calc import quantities as q
from tensoku.calc.common import joined
from tensoku.calc.method import DOUBT, NOTE, Field, Method, Table, is_given
from tensoku.calc.quantities import AS_MINUTES, Arc, Number, Quantity
from tensoku.fixed.trig import components, cos, isqrt, over
from tensoku.fixed.units import DEGREE, HALF_TURN, MILE, MINUTE, ONE, Angle, Distance, divide
from tensoku.sky.instant import MINUTE_MS, SECOND_MS, span_text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Mapping, Sequence
    from typing import Any

    # The size of a doubt: a number, or a function of the value and of all the inputs and results by name. Those
    # differ from one calculator to another, so each function declares the type of the ones that it reads.
    Size = int | Callable[[int, Any], int]

# The usual doubts of what several calculators rely on
DR = 10 * MILE  # each way, after ten hours of 0.5 kn of unknown current
UNEQUAL = 2 * MINUTE  # between two altitudes taken with one setting of the sextant
HORIZON = 10 * MINUTE  # in the refraction of a body as it rises or sets

_LOW_ALTITUDE = 10 * DEGREE
_UNITS = ("deg", "arcmin", "nm", "kn", "m", "s")  # with which a result's name may end
_WORTHLESS = 5  # a doubt of this many times what will serve makes an answer worthless


def altitude(ho: Angle, given: object) -> Angle:
    """Returns the usual doubt of an altitude.

    The eye, the horizon and the dip make 3'. Refraction adds up to 4' more between 10° and the horizon.
    """
    return 3 * MINUTE + max(0, _LOW_ALTITUDE - ho) // 150


def east_west(miles: Distance, lat_name: str = "lat") -> "Size":
    """Returns a Size of that many miles as a difference of longitude, in the latitude that `lat_name` names."""
    return lambda value, given: over(miles, max(ONE >> 8, cos(given[lat_name] or 0)))


def percent(count: int, least: int = 0) -> "Size":
    """Returns a Size of `count` percent of the value, but at least `least`."""
    return lambda value, given: max(least, abs(value) * count // 100)


class _Span(Number):
    """A doubt in time, written more coarsely as it grows."""

    def text(self, value: int) -> str:
        if value < 10 * SECOND_MS:
            return super().text(value)
        return f"{divide(value, SECOND_MS)} s" if value < 10 * MINUTE_MS else span_text(value + MINUTE_MS // 2)


class _DoubtField(Field):
    """A result that is the doubt of the result before it."""

    optional = True
    is_doubt = True


_MILES = Number(" nm", 1, 0, 21600, AS_MINUTES)
_SPAN = _Span(" s", 1, 0, 86400)


def _measure(quantity: Quantity) -> Number:
    """Returns the quantity in which the doubt of such a value is written."""
    if isinstance(quantity, Table):
        return _measure(quantity.columns[-1].quantity)
    if quantity is q.LATITUDE or quantity is q.LONGITUDE:
        return _MILES
    if isinstance(quantity, Arc):
        return q.ARCMINUTES
    if not isinstance(quantity, Number) or quantity.unit == " s":
        return _SPAN
    return Number(quantity.unit, quantity.places, 0, quantity.high, quantity.held)


def _doubt_field(result: Field) -> Field:
    """Returns the field for a result's doubt: `lon_deg` has `lon_doubt_nm`, and `rise` has `rise_doubt_s`."""
    measure, parts = _measure(result.quantity), result.name.split("_")
    unit = {"°": "deg", "'": "arcmin"}.get(measure.unit, measure.unit.strip())
    stem = parts[:-1] if parts[-1] in _UNITS else parts
    return _DoubtField("_".join(stem + ["doubt"] + [unit] * bool(unit)), DOUBT, measure)


def size_of(size: "Size", value: "Any", given: "Mapping[str, object]") -> int:
    """Returns the number that a Size comes to for that value."""
    return size if isinstance(size, int) else size(value, given)


def caution(doubt: int, serves: int, measure: Quantity, advice: str) -> str | None:
    """Returns a note that the answer is rough or worthless, or None if its doubt is no more than `serves`."""
    if doubt <= serves:
        return None
    verdict = "Worthless" if doubt > _WORTHLESS * serves else "Rough"
    return joined(f"{verdict}: it may be {measure.text(doubt)} out", advice)


class Doubts:
    """Finds the doubts of a calculator's results, and adds a note when one is too large.

    `known` gives the usual doubt of each input, by name. `serves` names the results that get a doubt, and gives the
    most that each can bear. Beyond that the note says so, and ends with `advice`.

    `unasked` are the doubts of things that no field holds, such as the difference between two altitudes that are meant
    to be equal. They are the function's last arguments, and are zero unless nudged.

    `quick` stands in for a slow function while inputs are nudged. It takes the unnudged results and then the same
    arguments, and steps straight from those results, so each input is nudged one way only.
    """

    def __init__(
        self,
        known: "dict[str, Size]",
        serves: "dict[str, Size]",
        advice: str = "",
        unasked: "Sequence[Size]" = (),
        quick: "Callable[..., Sequence[object]] | None" = None,
    ) -> None:
        self._known = known
        self._serves = serves
        self._advice = advice
        self._unasked = unasked
        self._quick = quick

    def declare(self, results: "Sequence[Field]") -> list[Field]:
        """Returns the results' fields with each doubt's field after its result, and a note at the end."""
        fields = []
        for result in results:
            fields += [result, _doubt_field(result)] if result.name in self._serves else [result]
        return fields if fields[-1] is NOTE else fields + [NOTE]

    def with_doubts(self, method: Method, arguments: list[object]) -> list[object]:
        """Works the method, and returns a value for each of the fields that `declare` gave."""
        arguments = arguments + [0] * len(self._unasked)
        plain = [field for field in method.results if not field.is_doubt]
        # The None is for the note, if the function has none of its own.
        answer: tuple[Any, ...] = (tuple(method.function(*arguments)) + (None,))[: len(plain)]
        given = {field.name: value for field, value in zip(method.fields, arguments[method.aware :])}
        doubted = [
            (at, field.quantity)
            for at, field in enumerate(plain)
            if field.name in self._serves and answer[at] is not None and not is_given(method, given, field)
        ]
        given.update({field.name: value for field, value in zip(plain, answer) if field.name not in given})
        squares = self._squares(method, arguments, answer, doubted, given) if doubted else {}

        values, note = [], None
        for at, field in enumerate(plain[:-1]):
            values.append(answer[at])
            if field.name not in self._serves:
                continue
            square = squares.get(at)
            doubt = square and isqrt(square)
            if doubt and field.quantity.unit == "°":
                doubt = min(HALF_TURN, doubt)
            if doubt and field.quantity is q.LONGITUDE:
                lat = given.get("lat_deg") or given.get("lat")
                doubt, _ = components(doubt, lat if isinstance(lat, int) else 0)  # in miles
            values.append(doubt)
            if doubt:
                serves = size_of(self._serves[field.name], answer[at], given)
                note = note or caution(doubt, serves, _measure(field.quantity), self._advice)
            elif doubt is None and at in squares:
                note = note or joined("Rough: the least error either way would leave no answer", self._advice)
        return values + [joined(answer[-1], note)]

    def _squares(
        self,
        method: Method,
        arguments: list[object],
        answer: "Sequence[object]",
        doubted: list[tuple[int, Quantity]],
        given: "Mapping[str, object]",
    ) -> dict[int, int | None]:
        """Sizes each input's nudge, and returns the square of each doubted result's doubt, by its index."""
        from tensoku.calc.nudging import squares_of_moves  # on the heap only while it runs

        sizes = [self._known.get(field.name, 0) for field in method.fields] + list(self._unasked)
        nudges = [
            0 if value is None else size_of(size, value, given) for size, value in zip(sizes, arguments[method.aware :])
        ]
        return squares_of_moves(method, self._quick, arguments, nudges, answer, doubted)
