"""Explains a large intercept as soon as its sight is taken, when there is only the DR to test it against."""

from tensoku.fixed.units import Position, minutes
from tensoku.nav.diagnosis.slips import Mend, SlipSearch, likeliest, slip_text
from tensoku.nav.sailing.covariance import Covariance, miss_cost, squared
from tensoku.nav.sailing.ellipse import Ellipse
from tensoku.nav.sailing.track import Track
from tensoku.nav.sights.reduction import Circle
from tensoku.sky.almanac import TimeScales

_LINE_ERROR = minutes(2)  # all of one sight's errors together, generously
_FITS_THE_DR = 60  # within 2.4σ


def _line_cost(circle: Circle, dr: Position, doubt: Ellipse) -> int:
    """Returns the cost of a line's miss of the DR, given the DR's doubt and the line's own error."""
    miss, zn = circle.intercept(dr)
    return miss_cost(miss, Covariance().plus_ellipse(doubt).toward(zn)[0] + squared(_LINE_ERROR))


def diagnose_line(
    circle: Circle, dr: Position, doubt: Ellipse, track: Track, scales: TimeScales, marked: bool = False
) -> list[Mend]:
    """Returns the likeliest mends of one sight with a large intercept, tested only against the DR at its time."""
    found, search, sight = [], SlipSearch(track, scales), circle.sight
    for slip in search.slips(circle, dr, 2 * doubt.major, marked):
        cause, slip_cost, _ = slip
        changed = search.mended(circle, slip)
        if changed is not None:
            cost = _line_cost(changed, track.carry(dr, sight.time, changed.sight.time), doubt)
            if cost <= _FITS_THE_DR:
                text = f"{sight.label()} fits if {slip_text(slip, sight, changed.sight)}"
                found.append(Mend(cause, text, {0: changed.sight}, slip_cost + cost))
    return likeliest(found)
