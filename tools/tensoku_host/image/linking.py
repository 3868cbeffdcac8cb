"""Joins slimmed modules that are always loaded together, so that they take less heap and load sooner.

Each module costs the board a path, a dictionary and a table of names, and each name in that table is sought among all
the others. The last module of a group takes in the rest, and imports are pointed at it. A stub is left for each of the
rest, so that the console can still import it.
"""

import ast
import builtins
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from graphlib import TopologicalSorter

from tensoku.ui.loader import NEEDS
from tensoku_host.image.slimming import MAIN_LOOP, imported_with, is_native, names_in

Trees = Mapping[str, ast.Module]

_ALONE = (
    "tensoku.ui.",  # its tracebacks have line numbers
    "tensoku.drivers.edge_program",  # assembling it swaps its module's globals
    "tensoku.fixed.steps",  # one of two is chosen as the board starts
)
_SHORTENED = re.compile(r"_(\d+|T)")  # private to its module, and so free to be renamed


def _globals_of(module: str, tree: ast.Module) -> Iterator[tuple[str, tuple[str | None, str]]]:
    """Each name that the module binds or takes from the builtins, with the module and name that it stands for."""
    bound = {}
    for statement in tree.body:
        if isinstance(statement, ast.FunctionDef | ast.ClassDef):
            bound[statement.name] = module, statement.name
            continue
        for node in ast.walk(statement):
            if isinstance(node, ast.Import | ast.ImportFrom):
                bound |= {each.asname or each.name: (getattr(node, "module", ""), each.name) for each in node.names}
            elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
                bound[node.id] = module, node.id
    yield from bound.items()
    for node in ast.walk(tree):
        if isinstance(node, ast.Name) and node.id not in bound and hasattr(builtins, node.id):
            yield node.id, (None, node.id)


def _entries(trees: Trees, imports: Mapping[str, set[str]]) -> set[str]:
    """The modules that may be loaded by themselves: those that nothing imports, or that a text or a function names."""
    named = set()
    for node in (node for tree in trees.values() for node in ast.walk(tree)):
        if isinstance(node, ast.Constant) and isinstance(node.value, str):
            named |= {node.value, "tensoku.calc." + node.value}
        elif isinstance(node, ast.ImportFrom) and node.col_offset:
            named |= {str(node.module), *(f"{node.module}.{each.name}" for each in node.names)}
    imported = set().union(*imports.values())
    return {module for module in trees if module in named or module not in imported}


def groups(slim: Mapping[str, str]) -> list[list[str]]:
    """Each is of one package, in an order in which it can be loaded, and has no name with two meanings."""
    trees = {module: ast.parse(source) for module, source in slim.items()}
    imports = {module: imported_with(module, trees) - {module} for module in sorted(trees)}
    packages = {module.rpartition(".")[0] for module in trees}
    entries = _entries(trees, imports)
    found: list[list[str]] = []
    growing: dict[object, tuple[list[str], dict[str, object]]] = {}
    for module in TopologicalSorter({module: sorted(needs) for module, needs in imports.items()}).static_order():
        loaded_by = {entry for entry in entries if entry == module or module in imports[entry]}
        kind = module.rpartition(".")[0], MAIN_LOOP in loaded_by or frozenset(loaded_by)
        meanings = {name: meant for name, meant in _globals_of(module, trees[module]) if not _SHORTENED.fullmatch(name)}
        members, known = growing.get(kind, ([], {}))
        if module in packages or module.count(".") < 2 or module.startswith(_ALONE) or is_native(slim[module]):
            if imports[module] & set(members):
                del growing[kind]
            continue
        if not members or any(known.get(name, meant) != meant for name, meant in meanings.items()):
            members, known = growing[kind] = [], {}
            found.append(members)
        members.append(module)
        known |= meanings
    return [members for members in found if len(members) > 1]


def _pointed_at_groups(node: ast.ImportFrom, joined_to: Mapping[str, str]) -> list[tuple[str, str]]:
    """For each name that it imports, the module to import it from and the rest of the statement."""
    found = []
    for each in node.names:
        if f"{node.module}.{each.name}" in joined_to:
            package, _, group = joined_to[f"{node.module}.{each.name}"].rpartition(".")
            found.append((package, f"{group} as {each.asname or each.name}"))
        else:
            found.append((joined_to.get(str(node.module), str(node.module)), ast.unparse(each)))
    return found


def _import_line(imports: list[tuple[str, str]]) -> str:
    by_module = defaultdict(list)
    for module, name in imports:
        by_module[module].append(name)
    return "; ".join(f"from {module} import {', '.join(names)}" for module, names in by_module.items())


def _repointed(source: str, joined_to: Mapping[str, str]) -> str:
    lines = source.split("\n")
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.ImportFrom):
            lines[node.lineno - 1] = " " * node.col_offset + _import_line(_pointed_at_groups(node, joined_to))
    return "\n".join(lines)


def _joined(members: list[str], sources: Mapping[str, str]) -> str:
    imports: dict[tuple[str, str], None] = {}
    body: list[ast.stmt] = []
    numbers = iter(range(1000))
    for module in members:
        tree = ast.parse(sources[module])
        # Numbers from a hundred up, as a member's other private names are numbered from zero.
        fresh = {name: f"_{100 + next(numbers)}" for name, _ in _globals_of(module, tree) if _SHORTENED.fullmatch(name)}
        for node, field in names_in(tree):
            setattr(node, field, fresh.get(getattr(node, field), getattr(node, field)))
        for node in tree.body:
            if not isinstance(node, ast.ImportFrom):
                body.append(node)
            elif node.module != members[-1]:
                imports |= dict.fromkeys(_pointed_at_groups(node, {}))
            else:
                body += ast.parse("\n".join(f"{each.asname} = {each.name}" for each in node.names if each.asname)).body
    return _import_line(list(imports)) + "\n" + ast.unparse(ast.Module(body, [])) + "\n"


def _stub(module: str, source: str, group: str) -> str:
    own = [name for name, (home, _) in _globals_of(module, ast.parse(source)) if home == module and name[0] != "_"]
    return f"from {group} import {', '.join(own)}\n" if own else ""


def linked(slim: Mapping[str, str], found: list[list[str]]) -> dict[str, str]:
    """Takes and gives the source of every module, by its dotted name. Each that may be dropped is told its needs."""
    joined_to = {module: members[-1] for members in found for module in members}
    sources = {module: _repointed(source, joined_to) for module, source in slim.items()}
    for members in found:
        sources[members[-1]] = _joined(members, sources)
        sources |= {module: _stub(module, slim[module], members[-1]) for module in members[:-1]}
    trees = {module: ast.parse(source) for module, source in sources.items()}
    droppable = sorted(trees.keys() - imported_with(MAIN_LOOP, trees))
    for module in droppable:
        others = sorted(imported_with(module, trees).intersection(droppable) - {module})
        sources[module] += f"{NEEDS} = {tuple(map(droppable.index, [module, *others]))}\n"
    return sources
