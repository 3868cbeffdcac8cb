"""How wrong each sight can be, and which errors it shares with others. docs/fix.md has the model as a table.

The sizes are standard errors. That of a sight is learned, unless it is given. The others are assumptions about an
ordinary day in a small vessel, not measurements.
"""

from tensoku.fixed.cordic import multiply
from tensoku.fixed.trig import cos, polar
from tensoku.fixed.units import MINUTE, QUARTER_TURN, Angle, Distance, Position, minutes
from tensoku.nav.fix.learning import Learned, kind_of_horizon
from tensoku.nav.sailing.ellipse import Ellipse, keyed_dr_doubt
from tensoku.nav.sights.rate import CLOCK_MS_PER_MINUTE
from tensoku.nav.sights.reduction import Circle
from tensoku.nav.sights.sight import CURRENT_ERROR, SIGHT_ERROR, SITTING_ERROR, needs_firm_ground
from tensoku.sky import bodies

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

_UNCHECKED_CLOCK_MS = 20_000  # four months of a DS3231's drift
_ROOT_HALF_THOUSANDTHS = 707  # √½
_REFRACTION_AT_10 = minutes(54, 10)
# Refraction's error is this fraction of its excess over that at 10°: 0.6' at 5° of altitude, 3.6' at the horizon.
_REFRACTION_ERROR_DIVISOR = 8
_LEAST_ERROR = minutes(1, 50)


class Assumptions:
    """What a fix is told besides its sights. The defaults are those of a log that says no more."""

    dr_is_independent = True  # False if the DR runs from a fix or an estimate that some of these sights made

    def __init__(self) -> None:
        self.learned: Learned | None = None  # from earlier rounds. None if the sight error is given
        # Dip, index error left over and personal error. If it is not given, it is learned with the sight error.
        self.sitting_error: Angle | None = None
        self.current_error = CURRENT_ERROR
        self.equal_weights = False
        self.clock_doubt_ms: int | None = 0  # None for a clock that was never checked
        self.dr_doubt: Ellipse = keyed_dr_doubt()
        self.held_up_ms: Sequence[int] = ()  # for each sight, the doubt of its own mark
        self.mended: list[int] = []  # the sights that are no longer as they were keyed
        self.marked: list[int] = []  # those that the clock timed, whose times were never read or keyed
        self.eye_given = False  # whether an eye of no height is meant

    def sight_error(self, given: Angle | None) -> Angle:
        """Returns the sight error that is given, or else the one learned, enlarged for how little is known of it."""
        return self.learned.for_bounds() if self.learned else given or SIGHT_ERROR


def sight_error_of(circle: Circle, sight_error: Angle, learned: Learned | None) -> Angle:
    """Returns the sight error of one sight. What is learned with one kind of horizon says nothing of another."""
    if learned is None:
        return sight_error
    kind = kind_of_horizon(circle.sight.conditions.horizon)
    return sight_error if kind == learned.kind else Learned(kind, learned.sea).for_bounds()


def half_of(sight_error: Angle) -> Angle:
    """Returns the error of the eye, or of the horizon under one body: the sight error over √2.

    The two are alike in size, and together make up the sight error.
    """
    return sight_error * _ROOT_HALF_THOUSANDTHS // 1000


def own_error(circle: Circle, position: Position, sight_error: Angle, held_up_ms: int = 0) -> Distance:
    """Returns the error that a line shares with no other: of the eye, low refraction and a held-up mark."""
    if bodies.is_landmark(circle.sight.body):
        return max(_LEAST_ERROR, circle.error(position))
    error = max(_LEAST_ERROR, half_of(sight_error))
    low = max(0, -circle.refraction - _REFRACTION_AT_10) // _REFRACTION_ERROR_DIVISOR
    return root_sum_square(error, low, held_up_ms * MINUTE // CLOCK_MS_PER_MINUTE) if low or held_up_ms else error


def sitting_error_of(circle: Circle, sight_error: Angle, assumptions: Assumptions) -> Angle:
    """Returns the error that this sight shares with its sitting. A line from the land has none.

    It is half as large with an artificial horizon or a theodolite, which have no dip.
    """
    if bodies.is_landmark(circle.sight.body):
        return 0
    sitting_error = assumptions.sitting_error
    if sitting_error is None:
        sitting_error = sight_error if assumptions.learned else SITTING_ERROR
    return sitting_error >> needs_firm_ground(circle.sight.conditions.horizon)


def clock_error(assumptions: Assumptions, position: Position) -> Distance:
    """Returns how far east or west the clock's doubt may put every sight."""
    doubt_ms = _UNCHECKED_CLOCK_MS if assumptions.clock_doubt_ms is None else assumptions.clock_doubt_ms
    return multiply(min(QUARTER_TURN, doubt_ms * MINUTE // CLOCK_MS_PER_MINUTE), cos(position[0]))


def root_sum_square(*errors: Distance) -> Distance:
    """Returns the sum of independent errors: the root of the sum of their squares."""
    total = 0
    for error in errors:
        total = polar(total, error)[0] if total and error else total or error
    return total
