"""Rules for the firmware's source, and for what is generated from it."""

import ast
from graphlib import TopologicalSorter

import pytest

from tensoku.ui import screens
from tensoku.ui.loader import module_of
from tensoku_host.builders import font, wmm
from tensoku_host.image.board_files import PACKAGE, board_files, module_names
from tensoku_host.sim.files import BLOCK_SIZE, Files

SOURCES = {path: ast.parse(path.read_text(encoding="utf-8")) for path in PACKAGE.parent.rglob("*.py")}
MODULES = module_names()
SCREENS = {constant: name for constant, name in vars(screens).items() if constant.isupper() and isinstance(name, str)}
MAY_IMPORT = {
    "fixed": set(),
    "sky": {"fixed"},
    "nav": {"sky", "fixed"},
    "calc": {"nav", "sky", "fixed"},
    "store": {"nav", "sky", "fixed"},
    "drivers": set(),
    "board": {"drivers"},
    "instrument": {"board", "drivers", "store", "nav", "sky", "fixed"},
    "ui": {"instrument", "calc", "board", "drivers", "store", "nav", "sky", "fixed"},
}
FOR_ALL = {"compat", "viper", "errors", "long_work"}
HARDWARE = {"machine", "rp2", "time", "micropython", "framebuf", "math", "cmath", "tensoku_host"}


def imports(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.Import | ast.ImportFrom):
            yield from (
                f"{getattr(node, 'module', None) or ''}.{alias.name}".strip(".").split(".") for alias in node.names
            )


def test_the_firmware_has_no_float_and_no_true_division():
    for path, tree in SOURCES.items():
        for node in ast.walk(tree):
            assert not isinstance(node, ast.Div), path
            assert not isinstance(getattr(node, "value", None), float | complex), path
            assert getattr(node, "id", None) != "float", path


def test_the_firmware_makes_no_call_that_micropython_1_24_lacks():
    for path, tree in SOURCES.items():
        for call in [node for node in ast.walk(tree) if isinstance(node, ast.Call)]:
            assert getattr(call.func, "id", None) != "next" or len(call.args) == 1, path
            if getattr(call.func, "attr", None) in ("startswith", "endswith"):
                assert not isinstance(call.args[0], ast.Tuple), path


def test_imports_run_one_way_and_only_main_touches_the_hardwares_modules():
    for path, tree in SOURCES.items():
        if path.name != "main.py":
            layer = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
            for top, *rest in imports(tree):
                assert top not in HARDWARE, path
                assert (
                    top != "tensoku" or layer not in MAY_IMPORT or rest[0] in MAY_IMPORT[layer] | FOR_ALL | {layer}
                ), path


def test_each_package_of_nav_imports_only_those_before_it():
    order = ["sailing", "sights", "methods", "fix", "diagnosis"]
    assert {path.name for path in (PACKAGE / "nav").glob("[a-z]*")} == set(order)
    for at, package in enumerate(order):
        for path in (PACKAGE / "nav" / package).glob("*.py"):
            used = {parts[2] for parts in imports(SOURCES[path]) if parts[:2] == ["tensoku", "nav"]}
            assert used <= set(order[: at + 1]), path


def imported_modules(path):
    """Those of the firmware, including what is imported inside a function or only for annotations."""
    names = (".".join(parts[:end]) for parts in imports(SOURCES[PACKAGE / path]) for end in (len(parts), -1))
    return set(names) & set(MODULES.values())


def test_no_modules_import_one_another_in_a_circle():
    graph = {
        name: imported_modules(path)
        for path, name in MODULES.items()
        if name != "tensoku"  # it mounts the bundles, which are its own module
    }
    assert "tensoku.ui.context" in graph["tensoku.ui.widgets"]
    TopologicalSorter(graph).prepare()  # raises CycleError, which names the circle


def test_no_screen_sees_the_loader_or_the_main_loop():
    core = {"tensoku.ui.loader", "tensoku.ui.routing", "tensoku.ui.app"}
    assert [name for path, name in MODULES.items() if name not in core and imported_modules(path) & core] == []


def test_every_entry_in_the_table_of_screens_resolves_and_is_used(handset):
    used = {node.attr for tree in SOURCES.values() for node in ast.walk(tree) if isinstance(node, ast.Attribute)}
    assert len(SCREENS) > 50
    for constant, name in SCREENS.items():
        assert callable(getattr(handset.app.loader.load(module_of(name)), name.partition(":")[2])), constant
        assert constant in used, f"nothing opens {constant}"


@pytest.mark.parametrize("builder", [font, wmm])
def test_generated_modules_are_up_to_date(builder):
    assert builder.DESTINATION.read_text(encoding="utf-8") == builder.source()


def test_code_and_almanac_fit_their_share_of_flash():
    files = Files()
    files.put(board_files())
    assert files.littlefs.used_block_count * BLOCK_SIZE < 1_000_000
