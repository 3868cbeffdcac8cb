"""The firmware as syntax trees, and the questions about it that more than one pass asks."""

import ast
from collections.abc import Callable, Iterator, Mapping

from tensoku.errors import Refusal

ROOT = "tensoku"
MAIN = "main"  # main.py, which the board compiles for itself and whose names are typed at the console
SCREEN_TABLE = "tensoku.ui.screens"
UNFLATTENED = (ROOT, "tensoku.bundles")  # they are imported by their full names, since they find the rest
# The names in these are instructions and labels.
ASSEMBLY = ("tensoku.drivers.doze", "tensoku.drivers.edge_program", "tensoku.fixed.steps_thumb")
LOADERS = ("load", "keep", "release")  # the functions that take a module's full name
BY_NAME = ("getattr", "setattr", "hasattr", "delattr")

_VIPER = "tensoku.viper"
# The field in which each kind of node holds an identifier. An import's alias has two, and is dealt with apart.
_NAME_FIELDS = {
    ast.Name: "id",
    ast.Attribute: "attr",
    ast.arg: "arg",
    ast.keyword: "arg",
    ast.FunctionDef: "name",
    ast.ClassDef: "name",
    ast.ExceptHandler: "name",
}


def children(node: ast.AST) -> list[ast.AST]:
    """Returns the nodes directly within this one, but for its `ctx`."""
    found = []
    for field in node._fields:
        value = getattr(node, field, None)
        if type(value) is list:
            found += [each for each in value if isinstance(each, ast.AST)]
        elif field != "ctx" and isinstance(value, ast.AST):
            found.append(value)
    return found


def walk(tree: ast.AST) -> list[ast.AST]:
    """Returns the node and all within it. It is quicker than `ast.walk`, and walking is most of the work here."""
    nodes = [tree]
    for node in nodes:
        if type(node) not in (ast.Name, ast.Constant):
            nodes += children(node)
    return nodes


class Program:
    """Every module's tree, by its dotted name. The passes change the trees in place."""

    def __init__(self, sources: Mapping[str, str]) -> None:
        self.packages = {module.rpartition(".")[0] for module in sources} & sources.keys()
        self.trees = {module: ast.parse(source, self.file_of(module)) for module, source in sources.items()}
        # A module that imports the viper shim is compiled whole to machine code.
        self.native = {module for module in self.trees if _VIPER in self.imports(module)}

    def file_of(self, module: str) -> str:
        return module.replace(".", "/") + ("/__init__.py" if module in self.packages else ".py")

    def refusal(self, module: str, node: ast.AST, reason: str) -> Refusal:
        """Returns the error to raise for source whose meaning would not survive rewriting."""
        return Refusal(f"{self.file_of(module)}:{getattr(node, 'lineno', 1)}: cannot be flashed: {reason}")

    def nodes(self) -> list[ast.AST]:
        return [node for tree in self.trees.values() for node in walk(tree)]

    def source_of(self, statement: ast.ImportFrom, alias: ast.alias) -> str:
        """Returns the module that importing this name loads: `a.b` for `from a import b` if that is one, else `a`."""
        inner = f"{statement.module}.{alias.name}"
        return inner if inner in self.trees else str(statement.module)

    def loaded_by(self, statement: ast.AST) -> set[str]:
        """Returns the firmware's modules that a statement names, if it is an import."""
        if isinstance(statement, ast.ImportFrom):
            return {self.source_of(statement, alias) for alias in statement.names} & self.trees.keys()
        if isinstance(statement, ast.Import):
            return {alias.name for alias in statement.names} & self.trees.keys()
        return set()

    def imports(self, module: str) -> set[str]:
        """Returns the modules that this one always imports as it loads: not those under an `if` or in a function."""
        return {name for statement in self.trees[module].body for name in self.loaded_by(statement)}

    def imported_with(self, module: str) -> set[str]:
        """Returns the module and all that loading it always loads."""
        found, to_read = {module}, [module]
        while to_read:
            fresh = self.imports(to_read.pop()) - found
            found |= fresh
            to_read += fresh
        return found

    def droppable(self) -> set[str]:
        """Returns the modules that are not loaded at start-up, and so may come and go."""
        return self.trees.keys() - self.imported_with(MAIN) - set(UNFLATTENED)


def text_of(node: ast.AST) -> str | None:
    """Returns the value of a string literal, and None for any other node."""
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else None


def last_name(node: ast.AST) -> str:
    """Returns "b" for `b` and for `a.b`, and "" for any other expression."""
    return node.id if isinstance(node, ast.Name) else node.attr if isinstance(node, ast.Attribute) else ""


def is_self(node: ast.AST) -> bool:
    return isinstance(node, ast.Name) and node.id == "self"


def attribute_asked_for(node: ast.AST) -> str | None:
    """Returns "b" for `getattr(a, "b")` and the like, and None for any other node."""
    if isinstance(node, ast.Call) and last_name(node.func) in BY_NAME and len(node.args) > 1:
        return text_of(node.args[1])
    return None


def identifiers(tree: ast.AST) -> Iterator[str]:
    """Yields every identifier that `rename` can change, each time that it occurs."""
    for node in walk(tree):
        if isinstance(node, ast.alias):
            yield from filter(None, (node.name, node.asname))
        elif isinstance(node, ast.Global | ast.Nonlocal):
            yield from node.names
        elif type(node) in _NAME_FIELDS and (name := getattr(node, _NAME_FIELDS[type(node)])):
            yield name


def rename(tree: ast.AST, names: Mapping[str, str], attributes: Mapping[str, str] | None = None) -> None:
    """Changes identifiers wherever they stand. Attributes go by a map of their own if one is given."""
    for node in walk(tree):
        if isinstance(node, ast.alias):
            node.name = names.get(node.name, node.name)
            node.asname = node.asname and names.get(node.asname, node.asname)
        elif isinstance(node, ast.Global | ast.Nonlocal):
            node.names = [names.get(name, name) for name in node.names]
        elif isinstance(node, ast.Attribute) and attributes is not None:
            node.attr = attributes.get(node.attr, node.attr)
        elif field := _NAME_FIELDS.get(type(node)):
            name = getattr(node, field)
            setattr(node, field, names.get(name, name))


def replace(tree: ast.AST, substitute: Callable[[ast.AST], ast.AST | None]) -> None:
    """Replaces each node for which `substitute` returns another, and looks inside those for which it returns None."""

    def replaced(node: object) -> object:
        if not isinstance(node, ast.AST):
            return node
        new = substitute(node)
        if new is None:
            replace(node, substitute)
            return node
        return ast.copy_location(new, node)

    for field, value in ast.iter_fields(tree):
        setattr(tree, field, list(map(replaced, value)) if isinstance(value, list) else replaced(value))


def split_imports(tree: ast.AST, split: Callable[[ast.ImportFrom, ast.alias], ast.Import | ast.ImportFrom]) -> None:
    """Replaces each name of each `from` import by the statement that `split` gives, and merges those that it can."""
    for node in walk(tree):
        for field in ("body", "orelse", "finalbody"):
            block = getattr(node, field, None)
            if isinstance(block, list):
                block[:] = [new for statement in block for new in _split(statement, split)]


def _split(
    statement: ast.stmt, split: Callable[[ast.ImportFrom, ast.alias], ast.Import | ast.ImportFrom]
) -> list[ast.stmt]:
    if not isinstance(statement, ast.ImportFrom):
        return [statement]
    return merged([ast.copy_location(split(statement, alias), statement) for alias in statement.names])


def merged(imports: list[ast.Import | ast.ImportFrom]) -> list[ast.stmt]:
    """Returns the same imports with one statement for each module that names are taken from, and no name twice."""
    statements: dict[str, ast.Import | ast.ImportFrom] = {}
    for statement in imports:
        first = statements.setdefault(getattr(statement, "module", None) or ast.unparse(statement), statement)
        first.names = list({(alias.name, alias.asname): alias for alias in first.names + statement.names}.values())
    return list(statements.values())


def source_text(tree: ast.Module, keep_lines: bool) -> str:
    """Writes the tree out. With `keep_lines` each statement is put on the line that it had in the source."""
    if not keep_lines:
        return ast.unparse(tree) + "\n"
    lines = [line for line in ast.unparse(tree).split("\n") if line]
    pairs = zip(_statements(ast.parse("\n".join(lines))), _statements(tree), strict=True)
    starting = {written.lineno: statement for written, statement in pairs}
    padded: list[str] = []
    for number, line in enumerate(lines, 1):
        statement, before = starting.get(number), starting.get(number - 1)
        if statement and before and statement.lineno == before.lineno and not hasattr(before, "body"):
            padded[-1] += "; " + line.lstrip()
        else:
            padded += [""] * ((statement.lineno if statement else 0) - 1 - len(padded)) + [line]
    return "\n".join(padded) + "\n"


def _statements(tree: ast.AST) -> list[ast.stmt]:
    return [node for node in walk(tree) if isinstance(node, ast.stmt)]
