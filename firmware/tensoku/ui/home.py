"""The home screen's place at the bottom of the stack. What it shows is in `screens/home_view.py`."""

from tensoku.instrument.guidance import ROUTE_FILE
from tensoku.ui import screens
from tensoku.ui.canvas import Canvas
from tensoku.ui.widgets import Screen

_VIEW = "tensoku.ui.screens.home_view"


class Home(Screen):
    """It is never put away, but while it is covered its view's code may be dropped like any other."""

    live = True
    modules = (_VIEW, "tensoku.store.deck_records")  # with the ship's gear, each MARK writes the leg that it ends

    def refresh(self) -> None:
        """Forgets the route's guidance so that it is worked again, and chooses the code to load ahead."""
        instrument = self.context.instrument
        instrument.guidance.forget()
        has_route, can_fix = ROUTE_FILE in instrument.flash.sizes, len(instrument.round.in_use()) > 1
        self.runs_often = (screens.ROUTE_WATCH,) if has_route else ()
        # There may not be room for all, so the one with the least work to do once it is loaded comes last.
        self.leads_to = (
            self.runs_often
            + (
                (screens.FIX, "tensoku.nav.fix.solve", "tensoku.nav.fix.evidence", "tensoku.nav.fix.wording")
                if can_fix
                else (screens.PLAN,)
            )
            + (screens.MARKED,)
        )
        self.context.load(_VIEW)

    def draw(self, canvas: Canvas) -> None:
        self.context.load(_VIEW).HomeView(self.context).draw(canvas)

    def press(self, key: str) -> None:
        self.context.load(_VIEW).HomeView(self.context).press(key)
