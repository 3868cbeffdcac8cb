"""The screen that works the fix from the round's sights. `fix_page` lays it out."""

from tensoku.drivers import keys
from tensoku.errors import Refusal
from tensoku.instrument.assumptions import assumptions_for, instrument_warnings
from tensoku.nav.fix.result import Fix
from tensoku.ui import screens
from tensoku.ui.heap import ROOM
from tensoku.ui.widgets import Page

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tensoku.nav.diagnosis.slips import Mend
    from tensoku.nav.fix.solution import Solution

_KEYS_THAT_CHANGE_IT = "567890"


class FixScreen(Page):
    """Works the fix and shows its verdict. Its parts, the plot and the details, read `fix`, `shots` and `mends`."""

    shortcut = keys.FIX
    leads_to = (screens.ACCEPT, screens.ACCEPTED)
    fix: Fix | None = None
    _basis: tuple[int, int, str | None] | None = None  # how things stood when it was worked

    def _worked(self) -> Fix:
        """Returns the fix. It is worked again only if something has changed, which always adds to the log book."""
        context, instrument, shots = self.context, self.context.instrument, self.shots
        settings, basis = instrument.settings, (instrument.book.count, instrument.ship.changes, instrument.unsaved())
        if self.fix is not None and basis == self._basis:
            return self.fix
        self.fix = None  # the last fix must not crowd the heap while the next is worked
        self.mends: list[Mend] = []
        circles = [instrument.circle(shot) for shot in shots]
        assumptions = assumptions_for(instrument, shots)
        dr = instrument.ship.dr(shots[-1].sight.time) if shots else None
        if assumptions.learned:
            context.load("tensoku.nav.fix.evidence", ROOM)  # from within the fix, its import would go too deep
        solution: Solution = context.load("tensoku.nav.fix.solve").solve(
            circles, instrument.ship.track, dr, settings.sight_error, settings.solve_bias, assumptions
        )
        if solution.needs_explaining():
            context.release("tensoku.nav.fix.weights")  # the diagnosis needs no more of the fix's code, but its room
            self.mends = context.load("tensoku.nav.diagnosis.diagnose").diagnose_fix(solution, settings.scales())
        solution.fix.warnings += instrument_warnings(instrument)
        self.fix, self._basis = solution.fix, basis
        return solution.fix

    def refresh(self) -> None:
        self.context.display.busy()
        self.fill("FIX", ["Not worked out. Press BACK, then FIX."], {}, ())
        self.shots = self.context.instrument.round.in_use()
        fix, cause = None, ""
        try:
            fix = self._worked()
        except Refusal as refusal:
            cause = str(refusal)
        from tensoku.ui.screens.sights.fix_page import show_fix, show_no_fix  # the work has left room enough

        if fix is None:
            show_no_fix(self, cause)
        else:
            show_fix(self, fix)

    def press(self, key: str) -> None:
        if key in self.actions and key in _KEYS_THAT_CHANGE_IT:
            self._first = 0  # so that the new position is in view
        super().press(key)
