"""The open screens, home at the bottom, and what the main loop may ask of each."""

from tensoku.ui.canvas import Canvas
from tensoku.ui.screens import ScreenName

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

_DEEPEST = 8


class View:
    """A screen as the main loop sees it. Screens subclass `widgets.Screen`, which adds the context."""

    live = False  # whether it is drawn again every second
    stays_lit = False
    shortcut = ""  # the key that opens it, if that is MENU, FIX or PLAN
    entering_sight = False  # whether a new mark should wait its turn
    gives_way = False  # whether a new mark closes it
    takes_mark = False  # whether MARK comes to `marked`, and makes no sight
    lets_keys_through = True  # whether MENU, FIX and PLAN work as they do everywhere else
    leads_to: ScreenName | None = None  # the likely next screen, which is made ready between keys
    is_part = False  # whether it is of no use without the screen below
    line_of: object = None  # the sight, if this screen shows its line of position
    needs_code = True  # whether it has any beyond the widgets'
    modules: "Sequence[str]" = ()  # the loader's note of the code that must stay loaded for it

    def refresh(self) -> None:
        """Called whenever the screen comes to the top."""

    def put_away(self) -> bool:
        """The heap is low, and the screen is under others. False if closing it would lose something."""
        return True

    def unused(self) -> str:
        """Its title, if it holds something keyed that closing it would lose."""
        return ""

    def ask_to_leave(self, then: "Callable[[], None]") -> None:
        """Asks what is to become of what is `unused`. `then` follows once the screen has closed."""
        raise NotImplementedError

    def draw(self, canvas: Canvas) -> None:
        raise NotImplementedError

    def press(self, key: str) -> None:
        raise NotImplementedError

    def marked(self, ticks: int, doubt_ms: int) -> None:
        raise NotImplementedError

    def work(self) -> bool:
        """Does a little of what can be done between keys. False if there was nothing."""
        return False


class Stack:
    """Opening and refreshing wait for `Router.settle`: under a key's handlers, too little call stack is left."""

    def __init__(self) -> None:
        self.screens: list[View] = []
        self.to_open: list[tuple[ScreenName, tuple[Any, ...]]] = []
        self.to_do: list[Callable[[], object]] = []  # deep work, which is done before anything is opened
        self.uncovered = False  # whether the top screen is still to be refreshed
        self.lost: list[str] = []  # the titles of screens that were closed with something `unused`
        self.before_showing: Callable[[View], None] | None = None

    def top(self) -> View:
        return self.screens[-1]

    def open(self, name: ScreenName, *arguments: "Any") -> None:
        """Asks for an entry in the table of screens. It opens once the key's handlers have returned."""
        self.to_open.append((name, arguments))

    def opener(self, name: ScreenName, *arguments: "Any") -> "Callable[[], None]":
        return lambda: self.open(name, *arguments)

    def show(self, screen: View) -> None:
        screen.refresh()
        if self.before_showing is not None:
            self.before_showing(screen)
        self.screens.append(screen)
        self.uncovered = False
        self._cut(1, -_DEEPEST)

    def close(self, screen: View) -> None:
        """Takes a screen off the stack, without refreshing the one below."""
        if screen in self.screens[1:]:
            at = self.screens.index(screen)
            self._cut(at, at + 1)

    def replace(self, screen: View) -> None:
        old = self.top()
        self.show(screen)
        self.close(old)

    def back(self) -> None:
        if len(self.screens) > 1:
            self.screens.pop()
        self.uncovered = True

    def back_to(self, depth: int) -> None:
        self._cut(depth + 1, len(self.screens))
        self.uncovered = True

    def _cut(self, start: int, end: int) -> None:
        self.lost += [screen.unused() for screen in self.screens[start:end] if screen.unused()]
        del self.screens[start:end]

    def home(self) -> None:
        self.back_to(0)
