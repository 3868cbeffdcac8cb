"""Stands in for a calculator's screens, so that their code can leave the heap while it is worked."""

from tensoku.errors import Refusal
from tensoku.ui import screens
from tensoku.ui.canvas import ROWS, Canvas
from tensoku.ui.context import Context
from tensoku.ui.widgets import Screen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class StandIn(Screen):
    """It gives `arguments` to the `answer` of `module`, and then has the calculator at `place` opened again."""

    def __init__(self, context: Context, title: str, module: str, arguments: "list[Any]", place: object) -> None:
        super().__init__(context)
        self._title = title
        self._module = module
        self._arguments = arguments
        self._place = place
        self._begun = False
        self._outcome: object = None  # the results or a refusal's words, unless the work was left

    def draw(self, canvas: Canvas) -> None:
        canvas.bar(0, self._title)
        canvas.bar(ROWS - 1, "Working...")

    def press(self, key: str) -> None:
        """Keys pressed ahead were meant for the answer, which has not been seen."""

    def work(self) -> bool:
        """It takes two steps, as code that a step has used stays until that step ends."""
        stack = self.context.stack
        if self._begun:
            stack.close(self)
            stack.open(screens.CALCULATOR_AGAIN, self._place, self._outcome)
            self.context.display.redraw = True
        else:
            self._begun = True
            stack.to_do.append(self._calculate)
        return True

    def _calculate(self) -> None:
        try:
            self._outcome = self.context.use(self._module).answer(*self._arguments)
        except Refusal as cause:
            self._outcome = str(cause)
