"""Loads code when it is needed and drops it afterwards, since all of it would not fit the heap.

There is one rule. ROOM bytes are kept free: when there are fewer, covered screens give up their code, the lowest
first. One budget needs a second: the code that the top screen is likely to lead to is loaded between keys.
"""

from tensoku.ui.display import Display
from tensoku.ui.heap import ROOM, Heap
from tensoku.ui.stack import Stack

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from types import ModuleType

NEEDS = "__needs__"  # each module that may be dropped is given this tuple: itself, and then all that it imports
SCREENS = "tensoku.ui.screens."  # the table of screens names modules within this package

_ROOM_FOR_LARGE = 35_000  # for the code that a screen loads for long work, such as a fix, and then for that work
_WORTH_COLLECTING = 4  # dropped modules. Left as garbage, so many would have a load collect again and again
_ALL = 1 << 24  # more than any heap
_RESERVE = 1024  # enough to close screens and drop code with, when the heap has run out


def module_of(name: str) -> str:
    """Returns the module of an entry in the table of screens. A module's own name is returned as it is."""
    return SCREENS + name[: name.find(":")] if ":" in name else name


class Loader:
    """Imports and drops modules, and puts screens away to make room for them.

    A module that is dropped while something still refers to it stays on the heap until that has gone too.
    """

    def __init__(self, heap: Heap, stack: Stack, display: Display, forget_caches: "Callable[[], None]") -> None:
        self._heap = heap
        self._stack = stack
        self._display = display
        self._forget_caches = forget_caches
        self._resident = {name for name, module in heap.modules.items() if getattr(module, NEEDS, None) is None}
        self._free = 0  # bytes, when they were last counted, which takes 8 ms
        self._kept: list[str] = []
        self._ahead: list[str] = []  # modules loaded before they were asked for
        self._to_look_at: list[str] = []  # and those that are still to be
        self.in_use: list[str] = []  # modules asked for by the work in hand
        self.reserve: bytearray | None = bytearray(_RESERVE)

    def load(self, module: str, room: int = _ROOM_FOR_LARGE) -> "ModuleType":
        """Returns the module of that full name. If it must be loaded, `room` bytes are left free for its work."""
        heap = self._heap
        if module not in self.in_use:
            self.in_use.append(module)
        if module not in heap.modules:
            self._display.busy()
            self._ahead = []
            if self._drop_unneeded(sparing=False) >= _WORTH_COLLECTING or self._free < room:
                self._make_room(room)
            try:
                heap.importer(module)
            except MemoryError:
                heap.release_failed_imports()
                self._make_room(_ALL)  # there were bytes enough, but no piece large enough
                heap.importer(module)
            self._make_room(room)
        return heap.modules[module]

    def keep(self, module: str) -> None:
        """Loads a module that is never to be dropped."""
        self.load(module)
        self._kept.append(module)

    def look_ahead(self) -> None:
        """Notes what the top screen leads to, for `load_ahead`."""
        self._to_look_at = [module_of(name) for name in self._stack.top().leads_to]
        self._ahead = [module for module in self._to_look_at if module in self._heap.modules]

    def load_ahead(self) -> bool:
        """Loads one more module that is likely to be wanted, if there is room. Returns False if none is left."""
        if not self._to_look_at:
            return False
        heap, module = self._heap, self._to_look_at.pop(0)
        if module not in heap.modules and (heap.free() >= _ROOM_FOR_LARGE or self.tidy() >= _ROOM_FOR_LARGE):
            try:
                heap.importer(module)
            except MemoryError:
                heap.release_failed_imports()
                return True  # room will be made if it is asked for
            self._free = heap.free_for(ROOM)
            if self._free >= ROOM:
                self._ahead.append(module)
        return True

    def release(self, *but: str) -> None:
        """Drops the code that only the work just done was using, except those modules and what they import."""
        self.in_use = list(but)
        self._drop_unneeded()

    def tidy(self) -> int:
        """Drops and collects between keys, so that no key waits for it. Returns the bytes that that left free."""
        self.release()
        free = self._free = self._heap.collect()
        if free < ROOM:
            self._make_room(ROOM)
        self._heap.ready_for_key()
        return free

    def let_all_go(self) -> None:
        """Frees all that can be, after a fault that may have been the want of heap."""
        self.reserve = None
        self.in_use = []
        self._heap.release_failed_imports()
        self._make_room(_ALL)
        self.reserve = bytearray(_RESERVE)

    def _make_room(self, wanted: int) -> None:
        """Gives up more and more until that many bytes are free, or there is nothing left to give up."""
        heap = self._heap
        self._free = heap.free_for(wanted)
        while self._free < wanted:
            self._ahead = []
            if self._drop_unneeded(sparing=False):
                self._free = heap.collect()
            elif not self._stack.put_away_lowest():
                self._forget_caches()
                return

    def _drop_unneeded(self, sparing: bool = True) -> int:
        """Drops the code that no built screen needs, and returns how many modules that was.

        With `sparing`, code that is likely to be wanted soon stays too.
        """
        modules, names = self._heap.modules, self.in_use + self._kept + self._ahead
        stack = self._stack
        is_home = not (stack.covering or len(stack.screens) > 1)
        if sparing or is_home:
            names += stack.screens[0].modules
        if sparing and is_home:
            names += [module_of(name) for name in stack.screens[0].runs_often]
        if sparing:
            names += [module_of(recipe.module) for recipe in stack.to_open if recipe.module]
        for screen in stack.screens[1:]:
            names += screen.modules
            if sparing:
                names += [module_of(name) for name in screen.leads_to]
        needed: set[object] = set()
        for name in names:
            needed.update(getattr(modules.get(name), NEEDS, ()))
        dropped = 0
        for name in [name for name in modules if name not in self._resident]:
            needs = getattr(modules[name], NEEDS, None)
            if needs and needs[0] not in needed:
                del modules[name]
                dropped += 1
        return dropped
