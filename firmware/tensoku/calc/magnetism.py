"""The calculators of variation and of the deviation card."""

from tensoku.calc import quantities as q
from tensoku.calc.common import DATE, LAT, LON
from tensoku.calc.doubt import Doubts, caution
from tensoku.calc.method import NOTE, Field, Method, Table
from tensoku.calc.quantities import AS_MINUTES, Number
from tensoku.errors import Refusal
from tensoku.fixed.trig import isqrt
from tensoku.fixed.units import DEGREE, MINUTE, Angle, degrees, signed
from tensoku.nav.sailing import compass, wmm
from tensoku.sky.instant import day_number

_YEAR_DAYS = 365
_READING = DEGREE  # how well one deviation is usually found
_HEADING = q.Direction(False, 0)
_WEAK_NT = 6000  # a horizontal field below this is in the model's caution zone
_CHANGE = Number("'", 1, -600, 600, AS_MINUTES, ("E", "W"))
_VARIATION = Field("variation_deg", "Variation", q.EAST_WEST)
_SWING = Table((Field("compass_deg", "Compass", q.COMPASS), Field("deviation_deg", "Deviation", q.EAST_WEST)), 5, 36)


def _card(readings: list[tuple[Angle, Angle]]) -> tuple[object, ...]:
    """Returns the coefficients A to E, the worst miss, the card's doubt, its table and any note.

    The fit is linear, so its doubt comes from one inverse and not from a fit for each nudge.
    """
    swing, headings = compass.Swing(readings), [degrees(at) for at in range(0, 360, 15)]
    misses = [(abs(found - compass.deviation(swing.card, heading)), heading) for heading, found in readings]
    scatter = 2 * isqrt(sum([miss * miss for miss, _ in misses]) // max(1, len(misses) - len(swing.card)))
    # To hold on every heading at once, and not on just one, the doubt must be a quarter more.
    doubt, weakest = max([(swing.doubt(heading, max(_READING, scatter) * 5 // 4), heading) for heading in headings])
    worst, stray = max(misses)
    advice = f"Swing all round: the card is weakest on {_HEADING.text(weakest)}"
    if scatter > 2 * _READING:
        advice = f"The readings disagree, most on {_HEADING.text(stray)}"
    card = [(heading, compass.deviation(swing.card, heading)) for heading in headings]
    return tuple(swing.card) + (worst, doubt, card, caution(doubt, 2 * _READING, q.DEGREES, advice))


def _by_model(lat: Angle, lon: Angle, date: int) -> tuple[Angle, Angle, str | None]:
    """Returns the magnetic model's variation, its change over the next year, and any note."""
    if not wmm.is_a_guide(date):
        raise Refusal("The magnetic model is for 2025 to 2030, and is no guide 25 years from then")
    (now, strength_nt), (next_year, _) = wmm.variation((lat, lon), (date, date + _YEAR_DAYS))
    notes = [] if wmm.EPOCH_DAY <= date < wmm.LAST_DAY else ["The model is for 2025 to 2030: prefer a recent chart"]
    notes += ["The field is weak here: a compass is unreliable"] if strength_nt < _WEAK_NT else []
    return now, signed(next_year - now), ". ".join(notes) or None


def _by_chart(variation: Angle, year: int, change: Angle, date: int) -> tuple[Angle]:
    """Returns the chart's variation, brought from the start of its year to the date."""
    return (signed(variation + change * 4 * (date - day_number(year, 1, 1)) // 1461),)


METHODS = (
    Method(
        "deviation-card",
        "Deviation card",
        _card,
        (Field("swing", "Swing", _SWING),),
        tuple([Field(letter + "_deg", letter.upper(), q.DEGREES) for letter in "abcde"])
        + (
            Field("worst_miss_deg", "Worst miss", q.DEGREES),
            Field("card_doubt_deg", "Card good to", q.DEGREES),
            Field("card", "Card", _SWING),
            NOTE,
        ),
        large="card_doubt_deg",
    ),
    Method(
        "variation",
        "Variation, model",
        _by_model,
        (LAT, LON, DATE),
        (_VARIATION, Field("change_arcmin", "Each year", _CHANGE), NOTE),
    ),
    Method(
        "chart-variation",
        "Variation, chart",
        _by_chart,
        (
            Field("variation", "Chart gives", q.EAST_WEST),
            Field("year", "For year", Number("", 0, 1800, 2200, (1, 1))),
            Field("change", "Each year", _CHANGE),
            DATE,
        ),
        (_VARIATION,),
        doubts=Doubts({"change": 3 * MINUTE}, {"variation_deg": DEGREE}, "The yearly change does not hold for so long"),
    ),
)
