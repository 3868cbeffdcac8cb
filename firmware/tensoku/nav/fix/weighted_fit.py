"""Generalised least squares for straight lines of position, with the errors that they share as extra unknowns.

Each line is divided by its own error and turned into a triangular matrix by Givens rotations, which is what CORDIC
does best. Nothing is squared on the way, so 30 bits are enough. A shared error of known size enters as one more
equation, which says that it is zero to within that size.
"""

from array import array

from tensoku.fixed.cordic import SECOND, direction, multiply, quotient, square_root
from tensoku.fixed.givens import CLOCK, COMMON, DRIFT, SITTING, UNIT_BITS, substitute, turn_in, weigh
from tensoku.fixed.trig import over
from tensoku.fixed.units import ONE, QUARTER_TURN, Distance
from tensoku.nav.sailing.covariance import Covariance

SLOPE_BITS = 12

_RATIO_TO_UNIT = 29 - UNIT_BITS
_NEGLIGIBLE = 8  # a shared error this many times smaller than the best line's is left out
_RESIDUAL_BITS = 28  # residuals are scaled to this size: fine enough for the lightest line, and no sum overflows
_FINEST = 12
_STEEPEST = 16 << SLOPE_BITS  # only a run over a pole has such slopes
_LEAST_FREEDOM = ONE >> 17  # below this the rounding decides


class Row:
    """A line of position, as seen from the position at which the fit is made."""

    sense = 1  # -1 for a back sight, which an error of the reading moves the other way

    def __init__(self, slope: tuple[int, int], residual: Distance, error: Distance) -> None:
        self.slope = slope  # how its residual falls as the fix moves north and east
        self.residual = residual
        self.error = error  # the part that no other row shares
        self.drift: Distance = 0  # the standard error of the run since it was taken
        self.sitting = -1  # rows with the same number share a sitting's error; a landmark's has none
        self.sitting_error: Distance = 0


class WeightedFit:
    """The weighted least-squares fit of some rows.

    `common`, `clock` and `drift` are the standard sizes of the errors that all the sittings share.

    The results are the move (`north`, `east`), the `misfit` as a cost, and the shared errors that fit best. `start` is
    a fit of all the rows but the last, with the same errors. Where it can, this one goes on from there.
    """

    def __init__(
        self,
        rows: list[Row],
        common: Distance = 0,
        clock: Distance = 0,
        drift: Distance = 0,
        start: "WeightedFit | None" = None,
    ) -> None:
        self.rows = rows
        # The unknowns are a sitting's error, those of the errors above that count, and the move north and east.
        # Each sitting has a top row of its own, which stands above the same lower ones.
        self._matrix: list[array[int]]
        self._tops: dict[int, array[int]]
        if start is not None and start._can_take(rows[-1], drift):
            self._go_on_from(start, rows[-1])
            rows = rows[-1:]
        else:
            self._begin(common, clock, drift)
        matrix, least, count = self._matrix, self._least, len(self._matrix)
        for row in rows:
            if row.sitting not in self._tops:
                top = self._tops[row.sitting] = self._zeros[:]
                top[0] = quotient(least, max(least, row.sitting_error)) >> _RATIO_TO_UNIT
            matrix[0] = self._tops[row.sitting]
            direction(self._left, turn_in(matrix, self._equation(row), count))
            self._left: int = SECOND[0]  # the root of the sum of their squares
        self.misfit = self._cost(self._left, ONE)
        self._solve()

    def _begin(self, common: Distance, clock: Distance, drift: Distance) -> None:
        """Chooses the scale and the unknowns, and starts the matrix with the equation of each shared error."""
        rows = self.rows
        least = self._least = min([row.error for row in rows]) // _NEGLIGIBLE
        self._bits = _bits_for(max([abs(row.residual) for row in rows]))
        self._drift = drift
        self._longest = max([row.drift for row in rows]) if drift > least else 0
        self._shared = COMMON * (common > least) + CLOCK * (clock > least) + DRIFT * (self._longest > 0)
        sizes = [common] * (common > least) + [clock] * (clock > least) + [drift] * (2 if self._longest else 0)
        count = len(sizes) + 3
        zeros = self._zeros = array("i", bytes(4 * count + 4))
        self._entries = zeros[:]
        self._matrix, self._tops, self._left = [zeros[:] for _ in range(count)], {}, 0
        for at in range(1, count):
            self._matrix[at][at] = max(1, quotient(least, sizes[at - 1]) >> _RATIO_TO_UNIT if at <= len(sizes) else 0)

    def _can_take(self, row: Row, drift: Distance) -> bool:
        """Whether this fit's scale and unknowns would serve with that row added."""
        return drift == self._drift and row.error >= self._least

    def _go_on_from(self, start: "WeightedFit", row: Row) -> None:
        """Copies another fit's matrix, scaled down if the new row's residual needs it."""
        self._least, self._drift, self._longest = start._least, start._drift, start._longest
        self._shared, self._zeros, self._entries = start._shared, start._zeros, start._entries
        self._bits = min(start._bits, _bits_for(abs(row.residual)))
        coarser = start._bits - self._bits
        self._matrix = [_coarser(entries, coarser) for entries in start._matrix]
        # The top rows that do not change are shared, as there may be one for every sight.
        self._tops = {
            sitting: _coarser(top, coarser) if coarser or sitting == row.sitting else top
            for sitting, top in start._tops.items()
        }
        self._left = start._left >> coarser

    def _solve(self) -> None:
        """Finds the unknowns by back substitution, and the errors of the position."""
        matrix = self._matrix
        count = len(matrix)
        solved = [0] * count
        for at in range(count - 1, 0, -1):
            entries = matrix[at]
            rest = entries[count] << (UNIT_BITS - self._bits)
            for after in range(at + 1, count):
                rest -= entries[after] * solved[after]
            solved[at] = rest // max(1, entries[at])
        self.north, self.east = solved[-2:]
        self.common = solved[1] if self._shared & COMMON else 0
        self.drifted = (solved[-4], solved[-3]) if self._longest else (0, 0)  # since the earliest row

        # The last two rows of the matrix, inverted, are two independent errors of the position.
        unit, north_weight = self._least << UNIT_BITS, max(1, matrix[-2][-3])
        self._north_error = min(QUARTER_TURN, unit // north_weight)
        east = min(QUARTER_TURN, unit // max(1, matrix[-1][-2]))
        self._east_error = max(-QUARTER_TURN, min(QUARTER_TURN, -east * matrix[-2][-2] // north_weight)), east

    def _cost(self, residual: int, root_of_freedom: int) -> int:
        """Returns the cost of a scaled residual, whose error is reduced by the root of its freedom."""
        error = self._least * root_of_freedom >> (29 - self._bits)
        return 10 * residual * residual // max(1, error * error)

    def _equation(self, row: Row) -> "array[int]":
        """Returns the row's weighted equation, in an array that the next call overwrites."""
        north, east = row.slope
        if abs(north) + abs(east) > _STEEPEST:
            north, east = _clamped(north), _clamped(east)
        weigh(
            self._entries,
            self._shared + (SITTING if row.sitting_error else 0),
            quotient(self._least, row.error),
            row.sense if row.sitting >= 0 else 0,
            north << (UNIT_BITS - SLOPE_BITS),
            east << (UNIT_BITS - SLOPE_BITS),
            quotient(row.drift, self._longest),
            row.residual << self._bits if self._bits > 0 else row.residual >> -self._bits,
        )
        return self._entries

    def covariance(self) -> Covariance:
        return Covariance().plus(self._north_error, 0).plus(self._east_error[0], self._east_error[1])

    def misfit_drop(self, row: Row) -> int:
        """Returns what the misfit would fall by without a row: the square of its miss in standard errors, as a cost."""
        root = self._substitute(row)
        return self._cost(self._entries[-1], root) if root else 0

    def shows_errors_of(self, row: Row) -> bool:
        """Whether a quarter or more of an error in the row would show in its residual."""
        return self._substitute(row) >= ONE >> 1

    def move_without(self, row: Row) -> tuple[Distance, Distance] | None:
        """Returns the standard error, north and east, of the move that leaving a row out makes.

        It is None for a row that the others do not check.
        """
        root, entries = self._substitute(row), self._entries
        if not root:
            return None
        north = multiply(self._north_error, entries[-3]) + multiply(self._east_error[0], entries[-2])
        return over(north, root), over(multiply(self._east_error[1], entries[-2]), root)

    def _substitute(self, row: Row) -> int:
        """Leaves in `_entries` the row in terms of the triangle's. Returns the root of its freedom, or 0.

        Its freedom is the share of an error in it that shows in its residual.
        """
        matrix = self._matrix
        matrix[0] = self._tops[row.sitting]
        freedom = substitute(matrix, self._equation(row), len(matrix))
        return square_root(freedom) if freedom > _LEAST_FREEDOM else 0


def _bits_for(largest: Distance) -> int:
    """Returns by how many bits residuals up to that size may be scaled up. It is negative for very large ones."""
    bits = _FINEST
    while largest >> (_RESIDUAL_BITS - bits):
        bits -= 1
    return bits


def _clamped(slope: int) -> int:
    return max(-_STEEPEST, min(_STEEPEST, slope))


def _coarser(entries: "array[int]", bits: int) -> "array[int]":
    """Returns a copy of a row of the matrix, with its residual scaled down."""
    entries = entries[:]
    entries[-1] >>= bits
    return entries
