"""Loads screens and calculators when they are needed, and drops them afterwards. All would not fit the heap."""

import gc
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

_ON_THE_BOARD = sys.implementation.name == "micropython"
_PLENTY = 1 << 20
_GAPS = 128
_KEPT_WHOLE = 24_000
_LEAST_BETWEEN_COLLECTIONS = 16_000


class Loader:
    """A module that is dropped while something still uses it lives on, unlisted. On the host none is dropped."""

    def __init__(self) -> None:
        self._resident = set(sys.modules)
        self._brought: dict[str, list[str]] = {}

    def keep(self, names: "Iterable[str]") -> None:
        self._resident.update(names)

    def load(self, module: str) -> list[str]:
        """Returns the module's name, and those of the others that came with it."""
        if module not in sys.modules:
            before = list(sys.modules)
            __import__(module)
            self._brought[module] = [name for name in sys.modules if name not in before]
        return self._brought.get(module, [module])

    def drop_all_but(self, needed: list[str]) -> None:
        for name in list(sys.modules) if _ON_THE_BOARD else ():
            if name not in self._resident and name not in needed and "." in name:
                del sys.modules[name]
                self._brought.pop(name, None)
                package, module = name.rsplit(".", 1)
                if package in sys.modules:
                    delattr(sys.modules[package], module)


def collected() -> int:
    """The bytes that are free after collecting. It also has the next collection come before they are all used.

    Otherwise what long work keeps is left strewn over the whole heap, with no piece large enough to open a file.
    """
    if not _ON_THE_BOARD:
        return _PLENTY
    gc.collect()
    free = int(gc.mem_free())  # type: ignore[attr-defined]
    gc.threshold(max(free - _KEPT_WHOLE, _LEAST_BETWEEN_COLLECTIONS))  # type: ignore[attr-defined]
    return free


def fill_gaps() -> None:
    """MicroPython searches the heap from its first gap, however small. Garbage in those makes the next key quicker."""
    for _ in range(_GAPS):
        object()
