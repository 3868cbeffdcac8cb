"""Takes keys and MARK to the screens, and builds the screens that they ask for or uncover."""

from tensoku.drivers import keys
from tensoku.fixed.units import Instant
from tensoku.sky.instant import MINUTE_MS, ms_between
from tensoku.ui import screens
from tensoku.ui.context import Context
from tensoku.ui.heap import ROOM
from tensoku.ui.home import Home
from tensoku.ui.loader import Loader, module_of
from tensoku.ui.stack import PutAway, Recipe, View

_SHORTCUTS = {keys.MENU: screens.MAIN_MENU, keys.FIX: screens.FIX, keys.PLAN: screens.PLAN}
_MARK_LAPSES_MS = 5 * MINUTE_MS  # with no key for so long, MARK means a sight whatever is on the screen
_UNLOCKED_DOUBT_MS = 1000  # until the clock has seen its second turn, it knows only the whole second


class Router:
    """Decides which screen gets a key or a mark, and carries out the stack's requests."""

    def __init__(self, context: Context, loader: Loader) -> None:
        self._context = context
        self._loader = loader
        self._touched: Instant | None = None  # when a key or MARK was last pressed
        context.stack.push(Home(context))
        context.stack.uncovered = True

    def start(self) -> None:
        """Opens what should stand over the home screen at power-up."""
        if not self._context.instrument.settings.set_up:
            self._context.stack.open(screens.WELCOME)

    def press(self, key: str, was_dark: bool) -> None:
        """Gives a key to the top screen, unless it is a shortcut that the screen lets through.

        A key pressed while the display was dark only lights it, unless it is part of a figure that the screen takes.
        """
        screen = self._context.stack.top()
        if was_dark and not (screen.takes_figures and (key.isdigit() or key in (keys.POINT, keys.SIGN))):
            return
        self._context.keyed_at = self._context.instrument.board.time.ticks_ms()
        self._touched = self._context.aboard.clock.now()
        if key in _SHORTCUTS and screen.lets_keys_through:
            self._shortcut(key)
        else:
            screen.press(key)

    def mark(self, ticks: int, doubt_ms: int) -> None:
        """Gives a press of MARK to the top screen if that is waiting for one, and otherwise starts a sight."""
        self._context.leave_worksheet()
        stack, clock = self._context.stack, self._context.instrument.clock
        if not (clock.locked or clock.fault):
            doubt_ms += _UNLOCKED_DOUBT_MS
        now, touched = clock.now(), self._touched
        self._touched = now
        # A screen that stays lit counts down for itself.
        lapsed = now and touched and abs(ms_between(touched, now)) > _MARK_LAPSES_MS and not stack.top().stays_lit
        if stack.top().takes_mark and not lapsed:
            stack.top().marked(ticks, doubt_ms)
        else:
            stack.open(screens.MARKED, ticks, doubt_ms)

    def _shortcut(self, key: str) -> None:
        """Opens the screen of MENU, FIX or PLAN, or goes back to it if it is open. MENU, on the main menu, goes home.

        A form that holds something unused is shown first, and asks what is to become of it.
        """
        stack = self._context.stack
        for depth in range(len(stack.screens) - 1, 0, -1):
            if stack.screens[depth].unused():
                stack.back_to(depth)
                if isinstance(stack.top(), PutAway):
                    stack.owed_key = key
                else:
                    stack.top().ask_to_leave(key)
                return
        opened = [at for at, screen in enumerate(stack.screens) if screen.shortcut == key]
        if not opened:
            stack.open(_SHORTCUTS[key])
        else:
            stack.back_to(0 if key == keys.MENU and opened[0] == len(stack.screens) - 1 else opened[0])

    def settle(self) -> None:
        """Does all that the screens have asked for, and leaves the top screen built and up to date.

        A screen is built and refreshed in this one function, since each call deeper costs the board's stack.
        """
        context, stack, loader = self._context, self._context.stack, self._loader
        while True:
            loader.in_use = []  # the code that made a change may give way to that which reads it back
            if len(stack.screens) == 1:
                context.leave_worksheet()
            context.instrument.refresh()
            loader.in_use = []  # and that to a screen's
            if stack.to_do:
                stack.to_do.pop(0)()
                continue
            if stack.lost:
                context.notices.append(stack.lost.pop() + ": what you keyed was not used")
                continue
            depth, recipe = self._next_to_build()
            if recipe is None:
                if stack.owed_key:
                    key, stack.owed_key = stack.owed_key, ""
                    self._shortcut(key)
                elif stack.uncovered:
                    stack.uncovered = False
                    stack.top().refresh()
                    loader.look_ahead()
                else:
                    return
                continue
            # `shown` is closed again if the building fails, so that the stack never holds a half-made screen.
            shown = stack.screens[depth] if depth else None
            waiting, stack.to_open = stack.to_open, []  # what an action opens comes before what was asked for after it
            stack.covering = not (depth or recipe.is_part)
            try:
                if recipe.module is None:
                    screen = getattr(stack.screens[depth - 1], recipe.name)(*recipe.arguments)
                else:
                    screen = getattr(loader.load(module_of(recipe.module), ROOM), recipe.name)(
                        stack.screens[depth - 1] if recipe.is_part else context, *recipe.arguments
                    )
                stack.covering = False
                if screen is not None:
                    shown = self._show(screen, recipe, depth)
                    screen.refresh()
                    loader.look_ahead()
                shown = screen = None
            finally:
                stack.covering = False
                stack.to_open += waiting
                if shown is not None:
                    stack.close(shown)

    def _next_to_build(self) -> tuple[int, Recipe | None]:
        """Returns a depth and the next recipe to follow, if any. The depth is the put-away screen's, or 0 if new."""
        stack = self._context.stack
        if stack.to_open and not (stack.to_open[0].is_part and isinstance(stack.top(), PutAway)):
            return 0, stack.to_open.pop(0)
        depth = len(stack.screens) - 1
        if not isinstance(stack.screens[depth], PutAway):
            return 0, None
        while stack.screens[depth].recipe.is_part and isinstance(stack.screens[depth - 1], PutAway):
            depth -= 1
        return depth, stack.screens[depth].recipe

    def _show(self, screen: View, recipe: Recipe, depth: int) -> View:
        """Puts a screen that has just been built on top, or in the place of the one put away at that depth."""
        stack = self._context.stack
        screen.recipe, screen.modules = recipe, self._loader.in_use[:]
        old = stack.screens[depth]
        if isinstance(old, PutAway):
            screen.restore(old.saved)
            stack.screens[depth] = screen
        else:
            stack.push(screen)
        stack.uncovered, self._context.display.redraw = False, True
        return screen
