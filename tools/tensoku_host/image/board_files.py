"""The files that go on a board: the firmware rewritten, compiled by mpy-cross and bundled, and its data."""

import re
import struct
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from pathlib import Path

import mpy_cross

import tensoku
from tensoku import bundles
from tensoku.errors import Refusal
from tensoku.ui.screens.setup.trials import DIGEST_FILE
from tensoku_host.image import program
from tensoku_host.image.program import UNFLATTENED
from tensoku_host.image.rewriting import Rewritten, rewrite
from tensoku_host.selftest import host_outcome

MAIN = "main.py"
FOLDER = "tensoku"
MPY_VERSION = (6, 3)
PACKAGE = Path(tensoku.__file__).parent

_BUNDLES = {"drivers": "drivers", "calc": "ui", "ui": "ui"}  # by layer


@cache
def module_names() -> dict[Path, str]:
    """Returns each module's dotted name, by its path within the package."""
    paths = [path.relative_to(PACKAGE) for path in sorted(PACKAGE.rglob("*.py"))]
    return {path: ".".join((FOLDER, *path.with_suffix("").parts)).removesuffix(".__init__") for path in paths}


def firmware_sources() -> dict[str, str]:
    """Returns the source of every module and of main.py, as `rewrite` takes them."""
    installed = Path(__file__).parents[1] / "board_main.py"
    paths = {name: PACKAGE / path for path, name in module_names().items()}
    paths[program.MAIN] = installed if installed.exists() else PACKAGE.with_name(MAIN)
    return {name: path.read_text(encoding="utf-8") for name, path in paths.items()}


@cache
def rewritten() -> Rewritten:
    return rewrite(firmware_sources())


def slim_sources() -> dict[Path, str]:
    """Returns each module as it is before it is linked, by its path within the package."""
    return {path: rewritten().slim_sources[name] for path, name in module_names().items()}


def board_sources() -> dict[Path, str]:
    """Returns each module as it is compiled, by its path within the package."""
    return {path: rewritten().sources[name] for path, name in module_names().items()}


def linked_groups() -> list[list[str]]:
    """Returns the lists of modules that are joined, each into its last."""
    return rewritten().groups


def name_on_board(module: str) -> str:
    return module if module in UNFLATTENED else bundles.flat_name(module)


def board_names() -> dict[str, str]:
    """Returns what the firmware's identifiers are called on the board."""
    return rewritten().names


def in_source_terms(traceback: str) -> str:
    """Returns a traceback from the board with its public functions called as they are in the source."""

    def in_source(call: re.Match[str]) -> str:
        modules = [module for module, file in rewritten().module_names.items() if file == call["file"]]
        modules += [module for members in linked_groups() if members[-1] in modules for module in members]
        text = "".join(rewritten().slim_sources[module] for module in modules)
        meant = [old for old, new in board_names().items() if new == call["name"] and f"def {old}(" in text]
        return call["place"] + (meant or [call["name"]])[0]

    return re.sub(r'(?P<place>"(?P<file>[\w.]+)", line \d+, in )(?P<name>\w+)', in_source, traceback)


def compiled(firmware: Rewritten, path: Path) -> bytes:
    """Returns the .mpy file of the module at this path within the package."""
    module = module_names()[path]
    options = ["-march=armv6m", "-O3", "-s", firmware.module_names[module]]  # -O3: line numbers would cost heap
    if module in firmware.native:
        options += ["-X", "emit=viper"]
    with tempfile.TemporaryDirectory() as folder:
        text, output = Path(folder, "module.py"), Path(folder, "module.mpy")
        text.write_text(firmware.sources[module], encoding="utf-8")
        process = mpy_cross.run(*options, "-o", str(output), str(text), stderr=subprocess.PIPE, text=True)
        complaint = process.communicate()[1]
        if process.returncode:
            raise Refusal(f"mpy-cross cannot compile {path}: {complaint}")
        return output.read_bytes()


def _bundle_of(path: Path) -> str:
    """Returns the name of a module's bundle. There are few, as each wastes half a block of flash on average."""
    return _BUNDLES.get(path.parts[0], "core") + ".lib"


def files_of(firmware: Rewritten) -> dict[str, bytes]:
    """Compiles and bundles the firmware, and returns it and its data by their paths on the board."""
    paths = list(module_names())
    with ThreadPoolExecutor() as pool:
        modules = list(pool.map(partial(compiled, firmware), paths))
    files: dict[str, bytes] = {}
    places: dict[str, int] = {}
    libraries = sorted(set(map(_bundle_of, paths)))
    assert len(libraries) <= bundles.MOST_BUNDLES
    for path, module in zip(paths, modules, strict=True):
        name, bundle = module_names()[path], _bundle_of(path)
        if name in UNFLATTENED:
            files[path.with_suffix(".mpy").name] = module
        elif path.stem == "__init__":
            places[f"{bundles.PACKAGES}{path.parent.as_posix()}"] = -1
        else:
            place = len(files.get(bundle, b"")) * bundles.MOST_BUNDLES + libraries.index(bundle)
            places[f"/{firmware.module_names[name]}.mpy"] = place
            files[bundle] = files.get(bundle, b"") + module
    keyed = {bundles.key_of(name): place for name, place in places.items()}
    assert len(keyed) == len(places), "two paths have one key"
    pairs = [struct.pack("<ii", key, keyed[key]) for key in sorted(keyed)]
    files[bundles.INDEX] = b"".join([" ".join(libraries).encode(), b"\n", *pairs])
    files |= {data.name: data.read_bytes() for kind in ("*.bin", "*.txt") for data in sorted(PACKAGE.rglob(kind))}
    files[DIGEST_FILE] = str(host_outcome()["digest"]).encode()
    return {f"{FOLDER}/{name}": data for name, data in files.items()} | {MAIN: firmware.sources[program.MAIN].encode()}


@cache
def _built() -> dict[str, bytes]:
    return files_of(rewritten())


def board_files() -> dict[str, bytes]:
    """Returns all that goes on a board, by its path there."""
    return dict(_built())
