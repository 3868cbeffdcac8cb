"""Joining modules, flattening their names and renaming their identifiers changes nothing that they compute."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tensoku.ui import screens
from tensoku_host.image.board_files import board_files, board_sources, compiled, module_names, name_on_board
from tensoku_host.image.flattening import UNFLATTENED, flattened
from tensoku_host.image.linking import groups, linked
from tensoku_host.image.renaming import renamed

EVERY_MODULE_THEN_THE_SELF_TEST = """
import builtins, io, os, sys
builtins.open = lambda path, mode: io.open(os.path.join(sys.argv[1], os.path.basename(path)), mode)
for module in sys.argv[2:]:
    __import__(module)
sys.modules["te_selftest"].report()
"""


def firmware(**modules):
    sources = {f"tensoku.nav.{name}": source for name, source in modules.items()}
    return sources | {"tensoku.nav": "", "tensoku.ui.app": "from tensoku.nav.top import run"}


def test_the_linked_flattened_and_renamed_source_computes_the_same(tensoku, tmp_path):
    names = {path: name_on_board(name) for path, name in module_names().items() if name not in UNFLATTENED}
    for path, name in names.items():
        (tmp_path / f"{name}.py").write_text(board_sources()[path], encoding="utf-8")
    (tmp_path / "almanac.bin").write_bytes(board_files()["tensoku/almanac.bin"])
    modules = [name for name in names.values() if name != "fi_steps_thumb"]
    command = [sys.executable, "-S", "-c", EVERY_MODULE_THEN_THE_SELF_TEST, tmp_path, *modules]
    printed = subprocess.run(command, env=os.environ | {"PYTHONPATH": str(tmp_path)}, capture_output=True, check=True)
    assert json.loads(printed.stdout) == tensoku("selftest")


def test_renaming_leaves_texts_comments_and_numbers_alone():
    source = "e5 = b + 1e5, 'b \\' b', b'e5', \"b\"  # b"
    assert renamed(source, {"b": "X", "e5": "Y"}) == "Y = X + 1e5, 'b \\' b', b'e5', \"b\"  # b"


def test_private_names_stay_apart_and_a_stub_is_left():
    slim = firmware(
        low="_0 = 2\ndef twice(x):\n    return _0 * x",
        top="from tensoku.nav.low import twice as double\n_0 = 5\ndef run():\n    return double(_0)",
    )
    sources = linked(slim, groups(slim))
    joined = {}
    exec(sources["tensoku.nav.top"], joined)
    assert joined["run"]() == 10
    assert sources["tensoku.nav.low"].startswith("from tensoku.nav.top import twice\n")


def test_modules_in_which_a_name_means_two_things_are_not_joined():
    top = "from tensoku.nav.low import twice\ndef run():\n    return round(twice(1))"
    assert groups(firmware(low="def twice(x):\n    return x", top=top)) == [["tensoku.nav.low", "tensoku.nav.top"]]
    for other in ("run", "round"):
        assert groups(firmware(low=f"def twice(x):\n    return x\n{other} = 1", top=top)) == []


def test_flattening_keeps_each_line_and_finds_modules_named_in_texts():
    modules = {"tensoku.nav", "tensoku.nav.fix", "tensoku.nav.plan"}
    source = (
        "from tensoku.nav import fix, plan as p; from tensoku.nav.fix import A, B as C\n\nuse('tensoku.nav.fix', 'a.b')"
    )
    assert flattened(source, modules).split("\n") == [
        "import na_fix as fix; import na_plan as p; from na_fix import A, B as C",
        "",
        "use('na_fix', 'a.b')",
    ]
    assert flattened(repr(screens.PLAN), modules) == "'si_plan:Plan'"


@pytest.mark.parametrize("path", ["fixed/cordic.py", "fixed/givens.py", "sky/chebyshev.py", "ui/raster.py", "board.py"])
def test_the_kernels_and_only_they_are_machine_code(path):
    """The third byte of a .mpy file names the architecture of any machine code in it, and ARMv6-M is 4."""
    assert compiled(Path(path), board_sources()[Path(path)])[2] >> 2 == (0 if path == "board.py" else 4)
