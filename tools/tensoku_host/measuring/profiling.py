"""Where the emulated board's time goes, by Python function.

`python -m tensoku_host.measuring.profiling SCRIPT STATEMENT...` runs a script on the board with the firmware
installed but not started, then times and profiles each statement.
"""

import ast
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from tensoku_host.emulator.console import execute
from tensoku_host.emulator.emulated_board import EmulatedBoard, flash_with
from tensoku_host.image.board_files import (
    MAIN,
    PACKAGE,
    board_files,
    board_sources,
    linked_groups,
    module_names,
    name_on_board,
    slim_sources,
)
from tensoku_host.measuring.workloads import DUSK

_SAMPLE_US = 293  # out of step with the firmware's timer
_ROWS = 25
# MicroPython's object for name number n is the word 8n + 2.
_NAMES = "import struct\nprint([struct.unpack('O', struct.pack('I', 8 * n + 2))[0] for n in {}])"
_TIMED = """
gc.collect()
began = time.ticks_us()
{}
print(time.ticks_diff(time.ticks_us(), began), 'us')
"""


@contextmanager
def bare_board() -> Iterator[EmulatedBoard]:
    """With the firmware installed, but not started."""
    files = board_files()
    del files[MAIN]
    with EmulatedBoard(flash_with(files), DUSK) as board:
        board.start()
        yield board


@contextmanager
def sampled(board: EmulatedBoard) -> Iterator[None]:
    """Adds to what `profile` will report."""
    board.sample_every(_SAMPLE_US)
    yield
    board.sample_every(0)


def _functions(source: str) -> dict[int, str]:
    """By line, in order."""
    nodes = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.FunctionDef)]
    return dict(sorted((node.lineno, node.name) for node in nodes))


@cache
def _source_names() -> dict[tuple[str, str], set[str]]:
    """What each function is called in the source, by the file and the name that it has on the board."""
    slim, on_board = slim_sources(), board_sources()
    paths = {module: path for path, module in module_names().items()}
    members_of = {members[-1]: members for members in linked_groups()}
    found = defaultdict(set)
    for module, path in paths.items():
        full_names = []
        for member in (paths[each] for each in members_of.get(module, [module])):
            source = _functions((PACKAGE / member).read_text(encoding="utf-8"))
            full_names += [f"{member.stem}.{source.get(line, name)}" for line, name in _functions(slim[member]).items()]
        for short, full in zip(_functions(on_board[path]).values(), full_names, strict=False):
            found[name_on_board(module), short].add(full)
    return found


def profile(board: EmulatedBoard) -> list[tuple[str, int, int]]:
    """Each function sampled, with the microseconds in it and its callees, and in it alone. It pauses the instrument.

    Native code, built-in functions and the collector count as part of their caller.
    """
    samples, board.samples = board.samples, []
    numbers = sorted({int(number) for calls in samples for call in calls for number in call.split(".")})
    names = dict(zip(map(str, numbers), ast.literal_eval(execute(board, _NAMES.format(numbers))), strict=True))

    def label(call: str) -> str:
        file, name = (names[number] for number in call.split("."))
        return "|".join(sorted(_source_names().get((file, name), {f"{file}.{name}"})))

    whole = Counter(name for calls in samples for name in set(map(label, calls)))
    alone = Counter(label(calls[0]) for calls in samples if calls)
    return [(name, count * _SAMPLE_US, alone[name] * _SAMPLE_US) for name, count in whole.most_common()]


def print_profile(board: EmulatedBoard) -> None:
    rows = profile(board)
    most_alone = sorted(rows, key=lambda row: -row[2])[:_ROWS]
    print("  In all ms  Alone ms")
    for name, whole_us, alone_us in rows[:_ROWS] + [row for row in rows[_ROWS:] if row in most_alone]:
        print(f"{whole_us / 1000:11.1f}{alone_us / 1000:10.1f}  {name}")


def main(script: str, *statements: str) -> None:
    with bare_board() as board:
        print(execute(board, "import gc, micropython, time\n" + Path(script).read_text(encoding="utf-8")), end="")
        for statement in statements:
            with sampled(board):
                print(statement, execute(board, _TIMED.format(statement)), sep=": ", end="")
            print_profile(board)


if __name__ == "__main__":
    main(*sys.argv[1:])
