"""Rewrites the firmware's source, just before mpy-cross, so that it takes less of the board's heap and loads sooner.

Each pass is a module beside this one. It keeps the meaning of the source, or refuses it with the file and line.
docs/flashing.md says what each buys, as `measuring.rewriting_bench` measures it.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum

from tensoku import bundles
from tensoku_host.image import checks, constants, flattening, linking, pruning, renaming, shortening, slimming
from tensoku_host.image.program import MAIN, UNFLATTENED, Program, source_text
from tensoku_host.image.text_tuples import gather_texts


class Pass(Enum):
    """What can be left out, so as to measure it."""

    CONSTANTS = "constants inline"
    PRUNING = "unused imports pruned"
    TEXT_TUPLES = "short texts in tuples"
    SHORTENING = "private names shortened"
    LINKING = "modules linked"
    SHORT_MODULE_NAMES = "short flat names for modules"
    RENAMING = "the other names renamed"


@dataclass
class Rewritten:
    """The firmware as the board gets it. Modules go by their dotted names in the source, and main.py by "main"."""

    sources: dict[str, str]  # as they are compiled. Unless it was joined, a statement is on its line of the source
    slim_sources: dict[str, str]  # as they were before linking, flattening and renaming, each on its own lines
    module_names: dict[str, str]  # on the board
    names: dict[str, str]  # what the identifiers that were renamed are called on the board
    groups: list[list[str]]  # of the modules that were joined, each into its last
    native: set[str]  # the modules to be compiled to machine code


def rewrite(sources: Mapping[str, str], without: Pass | None = None) -> Rewritten:
    """Takes the source of every module by its dotted name, and that of main.py as "main". It may raise Refusal."""
    flat_name = _long_flat_name if without is Pass.SHORT_MODULE_NAMES else bundles.flat_name
    program = Program(sources)
    checks.check(program)
    slimming.slim(program)
    flattening.fix_file_names(program)
    flattening.flatten_table(program, flat_name)
    constants.inline_constants(program, numbers_and_texts=without is not Pass.CONSTANTS)
    acting = pruning.acting_modules(program)
    flattening.check_packages(program)
    # The board has no packages, and native code cannot hold an integer in a global, so those are always pruned.
    unpruned = program.trees.keys() - program.packages - program.native if without is Pass.PRUNING else acting
    pruning.prune(program, unpruned)
    if without is not Pass.PRUNING:  # which leaves the constants that named modules, though they are now unused
        flattening.check_texts(program)
    if without is not Pass.SHORTENING:
        shortening.shorten(program)
    slim_sources = {module: source_text(tree, keep_lines=True) for module, tree in program.trees.items()}
    groups = [] if without is Pass.LINKING else linking.link(program, acting)
    if without is not Pass.TEXT_TUPLES:
        gather_texts(program)
    linking.note_needs(program)
    flattening.flatten(program, flat_name)
    names = {} if without is Pass.RENAMING else renaming.rename_all(program)
    joined = {members[-1] for members in groups}
    return Rewritten(
        sources={module: source_text(tree, keep_lines=module not in joined) for module, tree in program.trees.items()},
        slim_sources=slim_sources,
        module_names={module: module if module in (MAIN, *UNFLATTENED) else flat_name(module) for module in sources},
        names=names,
        groups=groups,
        native=program.native,
    )


def _long_flat_name(module: str) -> str:
    return module.replace(".", "_")
