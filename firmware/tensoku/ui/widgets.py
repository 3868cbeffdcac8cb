"""The screen, and the two simplest kinds of it: a page to read and a menu to choose from."""

from tensoku.drivers import keys
from tensoku.sky.instant import MINUTE_MS, ms_between, span_text
from tensoku.ui.canvas import BIG_COLUMNS, COLUMNS, ROWS, Canvas, wrapped
from tensoku.ui.context import Context
from tensoku.ui.stack import View

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Mapping, Sequence
    from typing import Any

    from tensoku.fixed.units import Instant
    from tensoku.ui.stack import State

    Action = Callable[[], object]

BIG = "\t"  # starts a line of a page that is to be read at arm's length
WARNING = "! "
REFUSAL_BEEP_MS = 200

_OLD_MS = 10 * MINUTE_MS


class Screen(View):
    """A view that has the context. BACK leaves it."""

    def __init__(self, context: Context) -> None:
        self.context = context

    def press(self, key: str) -> None:
        if key == keys.BACK:
            self.context.stack.back()


class Page(Screen):
    """Lines that scroll, over a fixed foot that names the keys in `actions`."""

    def __init__(
        self,
        context: Context,
        title: str = "",
        lines: "Sequence[str]" = (),
        actions: "Mapping[str, Action] | None" = None,
        foot: "Sequence[str]" = ("ENTER ok",),
    ) -> None:
        super().__init__(context)
        self._first = 0
        self.fill(title, lines, actions, foot)

    def fill(
        self,
        title: str,
        lines: "Sequence[str]",
        actions: "Mapping[str, Action] | None" = None,
        foot: "Sequence[str]" = ("ENTER ok",),
    ) -> None:
        """Replaces all that the page shows, wrapping long lines. The scroll position is kept."""
        self.title = title
        self.actions = actions or {}
        self.foot = foot
        self._rows: list[str] = []
        self._filled_at = self.context.instrument.clock.now()
        for line in lines:
            self._rows += [line, ""] if line[:1] == BIG else [line] if len(line) <= COLUMNS else wrapped(line)

    def state(self) -> "State":
        return (self._first,)

    def restore(self, state: "State") -> None:
        (self._first,) = state

    def _refresh_if_old(self) -> None:
        """Asks for a refresh if the page was filled long ago, so that an old fix or plan does not pass for new."""
        now = self.context.instrument.clock.now()
        if now and self._filled_at and abs(ms_between(self._filled_at, now)) > _OLD_MS:
            self._filled_at = now
            self.context.stack.uncovered = self.context.display.redraw = True

    def _height(self) -> int:
        return ROWS - 1 - len(self.foot)

    def draw(self, canvas: Canvas) -> None:
        self._refresh_if_old()
        height = self._height()
        first = self._first = max(0, min(self._first, len(self._rows) - height))
        canvas.bar(0, self.title)
        top = 2 if len(self._rows) < height and self._rows and self._rows[0][:1] not in BIG else 1
        for row, line in enumerate(self._rows[first : first + height], top):
            if line[:1] != BIG:
                canvas.text(row, line)
            elif row < height:
                canvas.big(row, line[1:])
        canvas.scroll_bar(1, height, first, len(self._rows))
        for row, line in enumerate(self.foot, height + 1):
            canvas.bar(row, line)

    def press(self, key: str) -> None:
        if key in self.actions:
            self.actions[key]()
        elif key in (keys.UP, keys.DOWN):
            self._first += (self._height() >> 1) * (1 if key == keys.DOWN else -1)
        elif key in (keys.ENTER, keys.BACK):
            self.context.stack.back()


def age_rows(context: Context, time: "Instant") -> list[str]:
    """Returns a row that says how long ago that time was, or no rows if it is recent."""
    now = context.instrument.clock.now()
    ms = 0 if now is None else ms_between(time, now)
    return [f"Taken {span_text(ms)} ago"] if ms > _OLD_MS else []


def large_lines(text: str, number: str = "") -> list[str]:
    """Returns the text as large lines, indented after any `number`, or none if one of its words is too long.

    What follows two spaces is a second column, and stays small.
    """
    text, _, column = text.partition("  ")
    width, lines = BIG_COLUMNS - len(number), []
    if max([len(word) for word in text.split(" ")]) > width:
        return []
    for line in wrapped(text, width):
        lines.append(BIG + number + line + " " * (width - len(line)))
        number = " " * len(number)
    return lines + ["     " + column.strip()] * bool(column)


def rows_for(lines: "Sequence[str]") -> int:
    """Returns how many rows of the display those lines take."""
    return sum([2 if line[:1] == BIG else len(wrapped(line)) for line in lines])


def enlarged(lines: "Sequence[str]", room: int = ROWS - 2) -> list[str]:
    """Returns a page's lines with the first written large, if it is no row of a table and all then fit so many rows."""
    first = large_lines(lines[0]) if lines and lines[0][:1] not in BIG and "  " not in lines[0] else []
    first += lines[1:] if first else ()
    return first if 0 < rows_for(first) <= room else list(lines)


def tell(context: Context, title: str, *lines: str) -> None:
    """Opens a page of text, which starts large if there is room."""
    context.stack.open(Page, title, enlarged(lines))


class Menu(Screen):
    """A list to choose from. Items are (label, action), unless a subclass reads them otherwise.

    The first ten can also be chosen by their numbers.
    """

    numbered = True

    def __init__(
        self,
        context: Context,
        title: str = "",
        items: "Sequence[Any]" = (),
        text: str = "",
        foot: "Sequence[str]" = (),
    ) -> None:
        super().__init__(context)
        self.title = title
        self.items = items
        self.lines = (wrapped(text) if text else []) + [""]
        self.foot = foot
        self.chosen = self._first = 0

    def state(self) -> "State":
        return self.chosen, self._first

    def restore(self, state: "State") -> None:
        self.chosen, self._first = state

    def label(self, index: int) -> str:
        return str(self.items[index][0])

    def choose(self, index: int) -> None:
        self.items[index][1]()

    def draw(self, canvas: Canvas) -> None:
        canvas.bar(0, self.title)
        for row, line in enumerate(self.lines, 1):
            canvas.text(row, line)
        top = 1 + len(self.lines)
        height = max(1, ROWS - top - len(self.foot))
        self.chosen = max(0, min(self.chosen, len(self.items) - 1))
        first = self._first = max(min(self._first, self.chosen), self.chosen - height + 1)
        for index in range(first, min(len(self.items), first + height)):
            number = (f"{(index + 1) % 10} " if index < 10 else "  ") if self.numbered else ""
            canvas.row(top + index - first, number + self.label(index), index == self.chosen)
        canvas.scroll_bar(top, height, first, len(self.items))
        for row, line in enumerate(self.foot, ROWS - len(self.foot)):
            canvas.bar(row, line)

    def press(self, key: str) -> None:
        count = len(self.items)
        if key in (keys.UP, keys.DOWN) and count:
            self.chosen = (self.chosen + (1 if key == keys.DOWN else -1)) % count
        elif key == keys.ENTER and count:
            self.choose(self.chosen)
        elif self.numbered and key.isdigit() and (int(key) - 1) % 10 < count:
            self.chosen = (int(key) - 1) % 10
            self.choose(self.chosen)
        else:
            super().press(key)


class Signpost(Menu):
    """A menu that only opens screens. Items are (label, builder, arguments...), as `Stack.open` takes them."""

    def choose(self, index: int) -> None:
        self.context.stack.open(*self.items[index][1:])
