"""A question with numbered answers, written as large as there is room for."""

from tensoku.drivers import keys
from tensoku.ui.canvas import ROWS, Canvas
from tensoku.ui.context import Context
from tensoku.ui.widgets import BIG, Menu, large_lines, rows_for

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from tensoku.ui.stack import State
    from tensoku.ui.widgets import Action


class Question(Menu):
    """A menu that closes before it acts. Nothing is chosen at first, so a habitual ENTER does no harm."""

    is_table = False  # whether the answers are rows to compare, which stay small

    def __init__(self, context: Context, title: str, text: str, answers: "Sequence[tuple[str, Action | None]]") -> None:
        super().__init__(context, title, [(label, self._closing(action)) for label, action in answers], text)
        self._moved = False

    def state(self) -> "State":
        return super().state(), self._moved, len(self.items)

    def restore(self, state: "State") -> None:
        menu, moved, count = state
        if count == len(self.items):  # otherwise the same place is another answer
            self._moved = moved
            super().restore(menu)

    def _closing(self, action: "Action | None") -> "Action":
        """Returns an action that closes the question, and leaves `action` for the main loop to do."""

        def answer() -> None:
            self.context.stack.close(self)
            if action is not None:
                self.context.stack.to_do.append(action)

        return answer

    def _layout(self) -> list[list[str]]:
        """Returns the lines of the text and of each answer: all large, or the answers large, if there is room."""
        text, labels = self.lines[:-1], [label for label, _ in self.items]
        answers = [large_lines(label, f"{number} ") for number, label in enumerate(labels, 1)]
        for parts in () if self.is_table else ([large_lines(" ".join(text))] + answers, [text] + answers):
            # Large text needs a blank row to part it from the answers.
            if all(parts) and sum([rows_for(part) for part in parts]) + (parts[0] is not text) <= ROWS - 2:
                return parts
        return [text] + [[f"{number} {label}"] for number, label in enumerate(labels, 1)]

    def draw(self, canvas: Canvas) -> None:
        canvas.bar(0, self.title)
        parts = self._layout()
        spare = ROWS - 2 - sum([1 + (line[:1] == BIG) for part in parts for line in part])
        if spare < 0:
            canvas.clipped += parts[0][spare:]
            del parts[0][spare:]
        row = 1 + (spare > len(parts) - 1)
        for index, part in enumerate(parts):
            top, is_chosen = row, self._moved and index == self.chosen + 1
            for line in part:
                if line[:1] == BIG:
                    canvas.big(row, line[1:])
                    row += 1
                else:
                    canvas.row(row, line, is_chosen)
                row += 1
            for x in range(3 if is_chosen and part[0][:1] == BIG else 0):
                canvas.line((x, 8 * top), (x, 8 * row - 2))
            row += spare >= (len(parts) - 1 if index else 1)
        canvas.bar(ROWS - 1, "Press a number")

    def press(self, key: str) -> None:
        if not self._moved and key in (keys.UP, keys.DOWN):
            self._moved = True
        elif self._moved or key != keys.ENTER:
            super().press(key)
