"""Each pass does the work that it is there for. `test_meaning.py` checks that none does harm."""

import ast
from pathlib import Path

import pytest

from tensoku.ui import screens
from tensoku_host.image.board_files import compiled, firmware_sources, rewritten
from tensoku_host.image.program import identifiers
from tensoku_host.image.renaming import renamed
from tensoku_host.image.rewriting import Pass, rewrite

TOP, LOW = "tensoku.nav.top", "tensoku.nav.low"


def small(top, low, without=Pass.RENAMING, main=""):
    return rewrite({"tensoku": "", "tensoku.nav": "", "main": main, TOP: top, LOW: low}, without)


def test_a_constant_is_worked_out_from_the_source_and_its_import_goes():
    low = "def degrees(count):\n    return count << 4\nONE = degrees(1)"
    top = "from tensoku.nav.low import ONE, degrees\nLIMIT = degrees(2) + ONE\ndef limit():\n    return LIMIT"
    assert small(top, low).sources[TOP] == "\n\ndef limit():\n    return 48\n__needs__ = (2,)\n"


def test_modules_that_load_together_are_joined_and_a_stub_is_left():
    firmware = small("from tensoku.nav.low import twice\nfour = twice(2)", "def twice(x):\n    return 2 * x")
    assert firmware.groups == [[LOW, TOP]]
    assert firmware.sources[LOW] == "from na_top import twice\n__needs__ = (1, 2)\n"


def test_flattening_points_imports_and_loaders_at_the_flat_name():
    top = "from tensoku.nav import low as under\n\nfound = (under.load(_NAME), 'a.b, and more')"
    source = small(top.replace("\n\n", f"\n_NAME = {LOW!r}\n"), "def load(name): pass").sources[TOP]
    assert source.split("\n")[:3] == ["import na_low as under", "", "found = (under.load('na_low'), 'a.b, and more')"]


@pytest.mark.parametrize("left_out", Pass)
def test_a_constant_may_name_a_module_whichever_pass_is_left_out(left_out):
    firmware = small(f"_NAME = {LOW!r}\ndef opened(load):\n    return load(_NAME)", "", left_out)
    assert repr(firmware.module_names[LOW]) in firmware.sources[TOP]


def test_short_texts_are_gathered_only_in_a_module_that_can_be_dropped():
    top = "def title():\n    return 'Departure'"
    assert small(top, "").sources[TOP].startswith("_texts = ('Departure',)")
    assert small(top, "", main=f"from {TOP} import title").sources[TOP] == top + "\n"


def test_code_for_the_console_is_renamed_but_for_its_texts_and_its_own_variables():
    source = "from tensoku.sky import b\nc = b(c=1).c, 'b'"
    assert renamed(source, {"b": "X", "c": "X"}) == "from tensoku.sky import X as b\nc = (b(X=1).X, 'b')\n"


def test_no_module_has_two_names_that_became_one_and_no_two_attributes_did():
    names, attributes = rewritten().names, set()
    for module, source in rewritten().slim_sources.items():
        tree = ast.parse(source)
        used = set(identifiers(tree)) & names.keys()
        assert len({names[name] for name in used}) == len(used), module
        attributes |= {node.attr for node in ast.walk(tree) if isinstance(node, ast.Attribute)} & names.keys()
    assert len({names[name] for name in attributes}) == len(attributes)
    assert len(set(names.values())) < len(names)


def test_the_table_of_screens_is_put_inline():
    entry = next(value for name, value in vars(screens).items() if name.isupper() and isinstance(value, str))
    assert any(f":{entry.partition(':')[2]}'" in source for source in rewritten().sources.values())
    assert ":" not in rewritten().sources[screens.__name__]


def test_each_statement_of_a_module_that_is_not_joined_stays_on_its_line():
    def lines(source):
        return sorted(node.lineno for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Return | ast.Raise))

    joined = {module for members in rewritten().groups for module in members}
    for module, source in firmware_sources().items():
        assert module in joined or lines(rewritten().sources[module]) == lines(source), module


def test_a_test_of_which_runtime_this_is_is_left_for_the_board():
    assert "sys.platform == 'rp2'" in rewritten().sources["tensoku.compat"]


@pytest.mark.parametrize("path", ["fixed/cordic.py", "fixed/givens.py", "sky/chebyshev.py", "ui/raster.py", "board.py"])
def test_the_kernels_and_only_they_are_machine_code(path):
    """The third byte of a .mpy file names the architecture of any machine code in it, and ARMv6-M is 4."""
    assert compiled(rewritten(), Path(path))[2] >> 2 == (0 if path == "board.py" else 4)
