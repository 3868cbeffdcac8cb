"""Joins modules that are always loaded together, so that they take less heap and load sooner.

Each module costs the board a path, a dictionary and a table of names, and each name in that table is sought among all
the others. The last module of a group takes in the rest, and imports are pointed at it. A stub is left for each of the
rest, so that it can still be imported by its name. A module is left alone if joining might change what it does.
"""

import ast
import re
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import count

from tensoku.calc.catalogue import PACKAGE as CALCULATORS
from tensoku.ui.loader import NEEDS
from tensoku_host.image.program import (
    ASSEMBLY,
    MAIN,
    Program,
    attribute_asked_for,
    identifiers,
    merged,
    rename,
    split_imports,
    text_of,
    walk,
)
from tensoku_host.image.scopes import Globals, Scopes

_ALONE = (
    "tensoku.ui.screens.",  # the table of screens loads each by itself
    "tensoku.nav.fix.result",  # a fix that is showing would keep the code that worked it on the heap
    "tensoku.nav.fix.solution",  # and so would one that is being diagnosed
    "tensoku.fixed.steps",  # one of two is chosen as the board starts
    *ASSEMBLY,
)
_SHORTENED = re.compile(r"_\d+")  # known only to its own module, and so free to be changed again

Meanings = dict[str, tuple[str, str]]  # for each global, the module that it comes from and its name there


def link(program: Program, acting: set[str]) -> list[list[str]]:
    """Joins what can be joined, and returns the groups. The `acting` modules may have an effect as they load."""
    groups = _groups(program, acting)
    joined_to = {module: members[-1] for members in groups for module in members}

    def repointed(statement: ast.ImportFrom, alias: ast.alias) -> ast.ImportFrom:
        source = program.source_of(statement, alias)
        if source == statement.module or source not in joined_to:
            return ast.ImportFrom(joined_to.get(source, statement.module), [alias], 0)
        package, _, group = joined_to[source].rpartition(".")
        return ast.ImportFrom(package, [ast.alias(group, alias.asname or alias.name)], 0)

    for tree in program.trees.values():
        split_imports(tree, repointed)
    for members in groups:
        stubs = {module: _stub(program.trees[module], members[-1]) for module in members[:-1]}
        program.trees[members[-1]] = _joined(program, members)
        program.trees |= stubs
    _loading_order(program)
    return groups


def _loading_order(program: Program) -> list[str]:
    """Returns the modules, each after those that it imports. It refuses imports that run in a circle."""
    imports = {module: sorted(program.imports(module) - {module}) for module in sorted(program.trees)}
    try:
        return list(TopologicalSorter(imports).static_order())
    except CycleError as error:
        imported, module = error.args[1][:2]
        statement = next(each for each in program.trees[module].body if imported in program.loaded_by(each))
        raise program.refusal(module, statement, "these import in a circle: " + ", ".join(error.args[1])) from None


def _groups(program: Program, acting: set[str]) -> list[list[str]]:
    """Returns lists of modules of one package that are only ever loaded together, each in its order of loading."""
    loads = {module: program.imported_with(module) for module in program.trees}
    entries = _entries(program)
    joinable = dict(_joinable(program, acting))
    groups: list[list[str]] = []
    growing: dict[object, tuple[list[str], Meanings]] = {}
    for module in filter(joinable.__contains__, _loading_order(program)):
        loaded_by = frozenset(entry for entry in entries if module in loads[entry])
        kind = module.rpartition(".")[0], MAIN in loaded_by or loaded_by
        members, known = growing.get(kind, ([], {}))
        clashes = any(known.get(name, meaning) != meaning for name, meaning in joinable[module].items())
        outsiders = loads[module] - {module, *members}
        if not members or clashes or any(loads[outsider].intersection(members) for outsider in outsiders):
            members, known = growing[kind] = [], {}
            groups.append(members)
        members.append(module)
        known |= joinable[module]
    return [members for members in groups if len(members) > 1]


def _entries(program: Program) -> set[str]:
    """Returns the modules that may be loaded by themselves: those that a text or a late import names, or nothing."""
    named = set()
    for tree in program.trees.values():
        for node in walk(tree):
            if text := text_of(node):
                named |= {text, CALCULATORS + text}
            elif isinstance(node, ast.ImportFrom) and node not in tree.body:
                named |= program.loaded_by(node)
    imported = {name for module in program.trees for name in program.imports(module)}
    return {module for module in program.trees if module in named or module not in imported}


def _joinable(program: Program, acting: set[str]) -> Iterator[tuple[str, Meanings]]:
    """Yields each module that could share its globals with others, and what those stand for."""
    alone = program.packages | program.native | acting
    found = Globals(program)
    asked_for = set(map(attribute_asked_for, program.nodes()))
    for module, tree in program.trees.items():
        if module in alone or module.count(".") < 2 or module.startswith(_ALONE):
            continue
        scopes = found.scopes[module]
        imported = {
            alias: (getattr(statement, "module", ""), alias.name)
            for statement in tree.body
            if isinstance(statement, ast.Import | ast.ImportFrom)
            for alias in statement.names
        }
        meanings: Meanings = {name: ("builtins", name) for name in scopes.read - scopes.bindings.keys()}
        for name, nodes in scopes.bindings.items():
            is_shared = not _SHORTENED.fullmatch(name)
            # An import takes a copy of a variable, but a module that was joined to it would see it change.
            varies = name in scopes.declared or found.is_set_from_outside(module, name) or any(map(_deletes, nodes))
            rebinds_an_import = len(nodes) > 1 and any(isinstance(node, ast.alias) for node in nodes)
            # `hasattr` on another member would find a name that is asked for.
            if rebinds_an_import or (is_shared and (varies or name in asked_for)):
                break
            if is_shared:
                meanings[name] = (
                    imported.get(nodes[0], (module, name)) if isinstance(nodes[0], ast.alias) else (module, name)
                )
        else:
            yield module, meanings


def _deletes(node: ast.AST) -> bool:
    return isinstance(node, ast.ExceptHandler) or isinstance(getattr(node, "ctx", None), ast.Del)


def _joined(program: Program, members: list[str]) -> ast.Module:
    """Returns one module that does what the members do. Their imports are already pointed at the last of them."""
    imports: list[ast.Import | ast.ImportFrom] = []
    body: list[ast.stmt] = []
    taken: set[str] = set()
    for module in members:
        tree = program.trees[module]
        private, own = sorted(filter(_SHORTENED.fullmatch, Scopes(tree).bindings)), set(identifiers(tree))
        unused = (name for name in map("_{}".format, count()) if name not in taken and name not in own)
        fresh = {name: next(unused) if name in taken else name for name in private}
        rename(tree, fresh)
        taken.update(fresh.values())
        for statement in tree.body:
            if not isinstance(statement, ast.ImportFrom):
                body.append(statement)
            elif statement.module != members[-1]:
                imports.append(statement)
            else:
                body += ast.parse(
                    "\n".join(f"{each.asname} = {each.name}" for each in statement.names if each.asname)
                ).body
    return ast.Module(merged(imports) + body, [])


def _stub(tree: ast.Module, group: str) -> ast.Module:
    names = [name for name in Scopes(tree).bindings if not _SHORTENED.fullmatch(name)]
    return ast.parse(f"from {group} import {', '.join(names)}" if names else "")


def note_needs(program: Program) -> None:
    """Gives each droppable module its `__needs__`: its own number, then those of the droppable ones that it loads."""
    droppable = sorted(program.droppable())
    for module in droppable:
        others = sorted(program.imported_with(module).intersection(droppable) - {module})
        tree = program.trees[module]
        statement = ast.parse(f"{NEEDS} = {tuple(map(droppable.index, [module, *others]))}").body[0]
        last_line = max((getattr(node, "lineno", 0) for node in walk(tree)), default=0)
        tree.body.append(ast.increment_lineno(statement, last_line))
