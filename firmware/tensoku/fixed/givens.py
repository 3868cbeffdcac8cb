"""Native kernels for least squares: an equation is weighted, and turned into a triangular matrix, or solved against it.

A row of the matrix and an equation are both arrays of words: the coefficients, and then the residual.
"""

from tensoku.compat import const
from tensoku.fixed.cordic import SECOND, direction, multiply, quotient, rotate
from tensoku.viper import ptr32

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

UNIT_BITS = const(25)  # of a slope in the matrix, were it as good as an error that only just counts
# The errors that a line of position may share with others, as bits
SITTING = const(1)
COMMON = const(2)
CLOCK = const(4)
DRIFT = const(8)

_ONE = const(1 << 29)


def weigh(
    equation: object, shared: int, weight: int, sense: int, north: int, east: int, run: int, residual: int
) -> int:
    """Writes a line's equation, times its weight, and returns the place of its residual.

    The unknowns are its sitting's error, the other `shared` errors in the order of their bits, and the move north and
    east. `sense` is how an error of the reading moves it, and 0 for a bearing. `run` is its share of the drift.
    """
    entries = ptr32(equation)
    north = int(multiply(north, weight))
    east = int(multiply(east, weight))
    one = sense * (weight >> (29 - UNIT_BITS))
    entries[0] = one if shared & SITTING else 0
    at = 1
    if shared & COMMON:
        entries[at] = one
        at += 1
    if shared & CLOCK:
        entries[at] = east if sense else 0
        at += 1
    if shared & DRIFT:
        entries[at] = int(multiply(north, 0 - run))
        entries[at + 1] = int(multiply(east, 0 - run))
        at += 2
    entries[at] = north
    entries[at + 1] = east
    entries[at + 2] = int(multiply(residual, weight))
    return at + 2


def turn_in(matrix: object, equation: object, last: int) -> int:
    """Clears the equation's coefficients by a Givens rotation with each row. Returns the residual that is left."""
    rows: Any = matrix
    entries = ptr32(equation)
    second = ptr32(SECOND)
    pivot = 0
    while pivot < last:
        if entries[pivot] != 0:
            above = ptr32(rows[pivot])
            angle = 0 - int(direction(above[pivot], entries[pivot]))
            above[pivot] = second[0]
            at = pivot
            while at < last:
                at += 1
                above[at] = int(rotate(above[at], entries[at], angle))
                entries[at] = second[0]
        pivot += 1
    return int(entries[last])


def substitute(matrix: object, equation: object, last: int) -> int:
    """Takes from the equation the multiple of each row that clears a coefficient, and leaves the multiple there.

    Returns one less the sum of their squares, or zero if that is negative.
    """
    rows: Any = matrix
    entries = ptr32(equation)
    rest = _ONE
    pivot = 0
    while pivot < last:
        if entries[pivot] != 0:
            above = ptr32(rows[pivot])
            share = int(quotient(entries[pivot], above[pivot]))
            entries[pivot] = share
            at = pivot
            while at < last:
                at += 1
                entries[at] = entries[at] - int(multiply(above[at], share))
            rest -= int(multiply(share, share))
            rest = rest if rest > 0 else 0
        pivot += 1
    return rest
