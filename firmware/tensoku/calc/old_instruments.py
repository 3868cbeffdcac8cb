"""The vernier, the log line and the sounding wire, as the 1931 textbook has them."""

from tensoku.calc import quantities as q
from tensoku.calc.common import SPEED
from tensoku.calc.method import NOTE, Field, Method
from tensoku.calc.quantities import AS_MINUTES, Arc, Number
from tensoku.errors import Refusal
from tensoku.fixed.units import MILE, MINUTE, Angle, Speed, divide, minutes, to_minutes
from tensoku.sky.instant import HOUR_MS, SECOND_MS

_WHOLE = Number("", 0, 0, 600, (1, 1))
_LENGTH = Number(" m", 2, 0, 9000)
_ARC = Arc(0, 360)
_SEA_MILE_MM = 1_853_184  # 6,080 feet, by which log lines are marked
_MILE_MM = 1_852_000


def _vernier(division: Angle, parts: int, scale: Angle | None, line: int | None) -> tuple[Angle | None, int]:
    """Returns the reading, if one was given, and the vernier's least count in thousandths of a second of arc."""
    if not (division and parts) or (line or 0) > parts:
        raise Refusal("The vernier must have some parts, and the line be one of them")
    if (scale is None) != (line is None):
        raise Refusal("Give both the main scale's reading and the vernier's line, or neither")
    reading = None if scale is None else scale + divide(division * (line or 0), parts)
    return reading, divide(60 * to_minutes(division, 1000), parts)


def _log_line(glass_ms: int, spacing_mm: int | None, knots: int | None) -> tuple[int, Speed | None]:
    """Returns the right spacing of the knots for that glass, and the speed if the knots run out are given.

    `knots` is in thousandths. Without `spacing_mm`, the line is taken to be rightly marked.
    """
    right_mm = divide(_SEA_MILE_MM * glass_ms, HOUR_MS)
    run_mm = (right_mm if spacing_mm is None else spacing_mm) * (knots or 0)
    return right_mm, None if knots is None else minutes(run_mm * HOUR_MS, 1000 * _MILE_MM * glass_ms)


def _sounding_wire(depth_mm: int, speed: Speed) -> tuple[int, str | None]:
    """Returns the length of wire that reaches the bottom at that speed, and a note.

    It is the depth at rest, twice the depth at 11 kn and 2.5 times at 15 kn. Straight lines join these.
    """
    beyond = speed - 11 * MILE
    extra_mm = depth_mm * beyond // (8 * MILE if beyond > 0 else 11 * MILE)
    return 2 * depth_mm + extra_mm, "The rule is not given for over 15 kn" if to_minutes(speed, 10) > 150 else None


METHODS = (
    Method(
        "vernier",
        "Vernier",
        _vernier,
        (
            Field("division", "Scale division", Number("'", 1, 0, 60, AS_MINUTES), 10 * MINUTE),
            Field("parts", "Vernier parts", _WHOLE),
            Field("scale", "Scale reads", _ARC, optional=True),
            Field("line", "Line that meets", _WHOLE, optional=True),
        ),
        (
            Field("reading_deg", "Reading", _ARC, optional=True),
            Field("least_count_arcsec", "Each part", Number(" arcsec", 1, 0, 3600)),
        ),
        large="reading_deg least_count_arcsec",
    ),
    Method(
        "log-line",
        "Log line",
        _log_line,
        (
            Field("glass", "Glass runs", Number(" s", 1, 1, 120), 28 * SECOND_MS),
            Field("spacing", "Knots are apart", _LENGTH, optional=True),
            Field("knots", "Knots run out", Number("", 1, 0, 30), optional=True),
        ),
        (Field("spacing_m", "Mark it every", _LENGTH), Field("speed_kn", "Speed", q.SPEED, optional=True)),
        large="spacing_m speed_kn",
    ),
    Method(
        "sounding-wire",
        "Sounding wire",
        _sounding_wire,
        (Field("depth", "Depth", q.HEIGHT), SPEED),
        (Field("wire_m", "Wire needed", q.HEIGHT), NOTE),
    ),
)
