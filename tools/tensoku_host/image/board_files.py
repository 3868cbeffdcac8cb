"""The files that go on a board: the firmware compiled by mpy-cross and bundled by package, and its data."""

import re
import struct
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

import mpy_cross

import tensoku
from tensoku import bundles
from tensoku.errors import Refusal
from tensoku.ui.screens.setup.trials import DIGEST_FILE
from tensoku_host.image.flattening import UNFLATTENED, flattened, flattened_main, with_own_path
from tensoku_host.image.linking import groups, linked
from tensoku_host.image.renaming import new_names, renamed
from tensoku_host.image.slimming import is_native, slimmed
from tensoku_host.selftest import host_outcome

MAIN = "main.py"
FOLDER = "tensoku"
MPY_VERSION = (6, 3)
PACKAGE = Path(tensoku.__file__).parent

_NATIVE = ("-X", "emit=viper")
_KEEPS_LINE_NUMBERS = "ui"  # they cost heap, and a traceback through this layer shows what was being done


def main_source() -> bytes:
    installed = Path(__file__).parents[1] / "board_main.py"
    source = (installed if installed.exists() else PACKAGE.with_name(MAIN)).read_text(encoding="utf-8")
    return flattened_main(source, set(module_names().values())).encode()


@cache
def module_names() -> dict[Path, str]:
    """By path within the package."""
    paths = [path.relative_to(PACKAGE) for path in sorted(PACKAGE.rglob("*.py"))]
    return {path: ".".join((FOLDER, *path.with_suffix("").parts)).removesuffix(".__init__") for path in paths}


@cache
def slim_sources() -> dict[Path, str]:
    """By path within the package."""
    names = module_names()
    slim = slimmed({name: (PACKAGE / path).read_text(encoding="utf-8") for path, name in names.items()})
    return {path: slim[name] for path, name in names.items()}


def _slim_by_name() -> dict[str, str]:
    names = module_names()
    return {names[path]: with_own_path(names[path], source) for path, source in slim_sources().items()}


@cache
def linked_groups() -> list[list[str]]:
    return groups(_slim_by_name())


@cache
def _flat() -> dict[str, str]:
    sources = linked(_slim_by_name(), linked_groups())
    assert len(set(map(name_on_board, sources))) == len(sources), "two modules have the same flat name"
    return {name: source if name in UNFLATTENED else flattened(source, sources) for name, source in sources.items()}


def name_on_board(module: str) -> str:
    return module if module in UNFLATTENED else bundles.flat_name(module)


@cache
def board_names() -> dict[str, str]:
    """What the firmware's identifiers are called on the board."""
    return new_names(_flat(), main_source().decode())


@cache
def board_sources() -> dict[Path, str]:
    """As they are compiled, by path within the package."""
    return {path: renamed(_flat()[name], board_names()) for path, name in module_names().items()}


def in_source_terms(traceback: str) -> str:
    source_names = {new: old for old, new in board_names().items()}
    return re.sub(r"(?<=, in )\w+", lambda found: source_names.get(found[0], found[0]), traceback)


def compiled(path: Path, source: str) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        text, output = Path(folder, "module.py"), Path(folder, "module.mpy")
        text.write_text(source, encoding="utf-8")
        native = is_native(slim_sources()[path])
        options = ["-march=armv6m", *_NATIVE * native, *["-O3"] * (path.parts[0] != _KEEPS_LINE_NUMBERS)]
        name = name_on_board(module_names()[path])
        process = mpy_cross.run(*options, "-s", name, "-o", str(output), str(text), stderr=subprocess.PIPE, text=True)
        complaint = process.communicate()[1]
        if process.returncode:
            raise Refusal(f"mpy-cross cannot compile {path}: {complaint}")
        return output.read_bytes()


def _bundle_of(path: Path) -> str:
    """Packages below the second level, such as the groups of screens, share their parent's."""
    return ("top", *path.parts[:-1])[:3][-1] + ".lib"


@cache
def _built() -> dict[str, bytes]:
    sources = board_sources()
    with ThreadPoolExecutor() as pool:
        modules = list(pool.map(compiled, sources, sources.values()))
    files: dict[str, bytes] = {}
    places: dict[str, int] = {}
    libraries = sorted(set(map(_bundle_of, sources)))
    assert len(libraries) <= bundles.MOST_BUNDLES
    for path, module in zip(sources, modules, strict=True):
        name, bundle = module_names()[path], _bundle_of(path)
        if name in UNFLATTENED:
            files[path.with_suffix(".mpy").name] = module
        elif path.stem == "__init__":
            places[f"{bundles.PACKAGES}{path.parent.as_posix()}"] = -1
            assert not any(re.search(rf"\b{name_on_board(name)}\b", source) for source in sources.values()), name
        else:
            place = len(files.get(bundle, b"")) * bundles.MOST_BUNDLES + libraries.index(bundle)
            places[f"/{name_on_board(name)}.mpy"] = place
            files[bundle] = files.get(bundle, b"") + module
    pairs = [struct.pack("<ii", bundles.key_of(name), place) for name, place in places.items()]
    files[bundles.INDEX] = b"".join([" ".join(libraries).encode(), b"\n", *pairs])
    files |= {data.name: data.read_bytes() for kind in ("*.bin", "*.txt") for data in sorted(PACKAGE.rglob(kind))}
    files[DIGEST_FILE] = str(host_outcome()["digest"]).encode()
    return {f"{FOLDER}/{name}": data for name, data in files.items()} | {MAIN: main_source()}


def board_files() -> dict[str, bytes]:
    """By path on the board."""
    return dict(_built())
