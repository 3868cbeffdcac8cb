"""Lets the board import its modules from a few large files.

On littlefs each file takes a whole 4 kB block, and a large folder is slow to search: a file to a module would
break the budget for flash. Flashing joins the .mpy files end to end into a few bundles, and indexes them.
This module mounts the bundles as a filesystem of their own, in which `import` finds a file for each module.
The modules import each other by their `flat_name`, which takes less heap. A full name leads to the same contents.
"""

import io
import os
import sys
from array import array
from binascii import crc32

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import BinaryIO, TextIO

# The index is a line of the bundles' names, and then pairs of 32-bit numbers: the key of a path, and its place.
# They are in the order of their keys. The place of a package is -1.
INDEX = "index.bin"
MOST_BUNDLES = 32  # a place is this times the offset, plus the bundle's number
MOUNT_POINT = "/t"
PACKAGES = "/p/"  # within it: where full names are looked for

_FOLDER = 0x4000  # the modes that `stat` gives
_FILE = 0x8000
_NO_SUCH_FILE = 2  # ENOENT


def flat_name(module: str) -> str:
    """Returns a module's name on the board: "fi_solve" for "tensoku.nav.fix.solve"."""
    parts = module.split(".")
    return parts[-2][:2] + "_" + parts[-1]


def _meant_by(path: str) -> str | None:
    """Returns the module's flat name if `import` is seeking it by its full name at this path, and otherwise None."""
    if path.startswith(PACKAGES) and path.endswith(".py"):
        return flat_name("tensoku." + path[len(PACKAGES) : -3].replace("/", "."))
    return None


def key_of(path: str) -> int:
    """Returns the number by which the index lists a path. Numbers take a fifth of the heap that the paths would."""
    return crc32(path.encode()) >> 2


class _Bundles:
    """As much of a filesystem as `import` needs. Other files are looked for in the package's real folder."""

    def __init__(self, folder: str) -> None:
        self._folder = folder
        self._last: object = None
        with open(folder + INDEX, "rb") as index:
            self._bundles = [folder + name for name in index.readline().decode().split()]
            self._pairs = array("i", index.read())

    def _place_of(self, path: str) -> int | None:
        """Finds a path in the index, by bisection."""
        pairs, key = self._pairs, key_of(path)
        low, high = 0, len(pairs) >> 1
        while high - low > 1:
            middle = (low + high) >> 1
            if pairs[2 * middle] <= key:
                low = middle
            else:
                high = middle
        return pairs[2 * low + 1] if pairs[2 * low] == key else None

    def mount(self, *_: object) -> None:
        pass

    def umount(self) -> None:
        pass

    def stat(self, path: str) -> tuple[int, ...]:
        meant, place = _meant_by(path), None
        if path.endswith(".mpy") or path.startswith(PACKAGES):  # `import` first tries two that are never there
            place = self._place_of(path if meant is None else f"/{meant}.mpy")
        if place is None:
            raise OSError(_NO_SUCH_FILE)
        return _FOLDER if place < 0 else _FILE, 0, 0, 0, 0, 0, 0, 0, 0, 0

    def open(self, path: str, mode: str) -> "BinaryIO | TextIO":
        """Opens a module or a data file for reading.

        For a module it returns the whole bundle, set at the module's start: MicroPython stops at its end by itself.
        """
        place = self._place_of(path)
        if place is None:
            if _meant_by(path):
                return io.StringIO(f"from {_meant_by(path)} import *")
            return open(self._folder + path.split("/")[-1], "rb")
        # An open file takes a kilobyte in one piece. The last is kept until now, so that there is always such a piece.
        self._last = None
        file = self._last = open(self._bundles[place % MOST_BUNDLES], "rb")  # noqa: SIM115
        file.seek(place // MOST_BUNDLES)
        return file


def mount(package_folder: str) -> str:
    """Mounts the bundles in that folder, and returns the path at which the package's modules are then found."""
    try:
        bundles = _Bundles(package_folder + "/")
    except OSError:
        return package_folder  # there is no index: the source was copied file by file
    try:
        os.mount(bundles, MOUNT_POINT)  # type: ignore[attr-defined]
        sys.path.insert(0, MOUNT_POINT)
    except OSError:
        pass  # the package has been imported before
    return MOUNT_POINT + PACKAGES[:-1]
