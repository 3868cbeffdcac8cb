"""What a fix comes to. It needs none of the code that works one, which is the largest on the board."""

from tensoku.fixed.units import Angle, Distance, Instant, Position, Speed
from tensoku.nav.ellipse import Ellipse
from tensoku.nav.error_model import Premises
from tensoku.nav.reduction import Circle
from tensoku.nav.track import Track


class FixResult:
    """Attributes that are lists of sights hold indexes into `circles`."""

    circles: list[Circle]
    track: Track
    dr: Position | None
    premises: Premises

    time: Instant
    position: Position
    alternative: Position | None
    ellipse: Ellipse
    worst_case: Distance | None
    residuals: list[Distance]
    azimuths: list[Angle]
    rejected: list[int]
    suspects: list[int]
    current: tuple[Angle, Speed] | None
    run: tuple[Angle, Distance]
    run_known: int
    run_error: Distance  # its standard error, each way
    challenged: bool  # by the DR
    warnings: list[str]  # reasons to distrust it, gravest first
    notes: list[str]  # what a sound fix may have to say too

    def trusted(self) -> bool:
        """Whether there is one position, on which the sights in use agree."""
        return not self.suspects and self.alternative is None

    def verdict(self) -> str:
        if self.alternative is not None:
            return "TWO FIXES"
        if self.suspects:
            return "DOUBTFUL"
        if self.warnings:
            return "FIX: MENDED" if self.premises.mended and len(self.warnings) == 1 else "FIX: CHECK"
        return "UNCHECKED" if self.worst_case is None else "FIX"

    def take(self, fix: "FixResult") -> None:
        """Copies what that fix holds, so that it and its code can go."""
        for name, value in fix.__dict__.items():
            setattr(self, name, value)
