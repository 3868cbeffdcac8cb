"""Takes the board's modules out of their packages, and gives each a short name: `tensoku.nav.fix` is `na_fix`.

MicroPython keeps for good the full name, the last name and the path of every module that it has ever loaded, and every
package as well. `bundles.py` still answers to the full names, for the console.
"""

import re
from collections.abc import Collection

from tensoku.bundles import MOUNT_POINT, flat_name
from tensoku.calc.catalogue import PACKAGE as CALCULATORS
from tensoku.ui.loader import SCREENS
from tensoku_host.image.slimming import SCREEN_NAMES

UNFLATTENED = ("tensoku", "tensoku.bundles")  # they are needed to find the rest

_FROM = re.compile(r"\bfrom (tensoku[\w.]*) import ([^;\n]+)")
_TEXT = re.compile(r"'([\w.:]+)'")


def with_own_path(module: str, source: str) -> str:
    """A module finds its data file by `__file__`, which linking or flattening would change."""
    return source.replace("__file__", repr(f"{MOUNT_POINT}/{module.partition('.')[2].replace('.', '/')}.mpy"))


def _statements(origin: str, names: str, modules: Collection[str]) -> str:
    """What is imported from a package may be a module, which is then imported by itself."""
    statements, parts = [], []
    for each in names.split(", "):
        name = each.split()[0]
        if f"{origin}.{name}" in modules:
            statements.append(f"import {flat_name(f'{origin}.{name}')} as {each.split()[-1]}")
        else:
            parts.append(each)
    if parts:
        statements.append(f"from {flat_name(origin)} import {', '.join(parts)}")
    return "; ".join(statements)


def _text(text: str, modules: Collection[str]) -> str:
    """A module's name, or a part from which the loader makes one."""
    if text in SCREEN_NAMES:
        module, _, screen = text.partition(":")
        return f"{flat_name(SCREENS + module)}:{screen}"
    if text == SCREENS:
        return ""
    return flat_name(text) if text == CALCULATORS or (text in modules and text not in UNFLATTENED) else text


def flattened(source: str, modules: Collection[str]) -> str:
    """Every line keeps its number."""
    source = _FROM.sub(lambda found: _statements(found[1], found[2], modules), source)
    return _TEXT.sub(lambda found: repr(_text(found[1], modules)), source)


def flattened_main(source: str, modules: Collection[str]) -> str:
    """Importing the package is what makes the short names known."""
    source = re.sub(r"(?m)^import (tensoku[\w.]+)", lambda found: "import " + flat_name(found[1]), source)
    return flattened(source.replace("\nfrom tensoku", "\nimport tensoku; from tensoku", 1), modules)
