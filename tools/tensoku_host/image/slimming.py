"""Rewrites the firmware's source, just before mpy-cross, so that it takes less of the board's heap.

MicroPython keeps every name that it ever loads, and looks constants up afresh each time. So constants are put
inline, imports that served only annotations are dropped, and private and local names give way to short ones
that all modules share, or to MicroPython's own, which load fastest.
Every statement stays on its line, so a traceback still points into the real source.
"""

import ast
import builtins
import importlib
from collections.abc import Iterator, Mapping
from itertools import count
from types import ModuleType

from tensoku.ui import screens
from tensoku_host.image.text_tuples import LONGEST_SHARED_TEXT, gather_texts

MAIN_LOOP = "tensoku.ui.app"  # what it imports is never dropped

_SMALL_INT = range(-(1 << 30), 1 << 30)
_REGISTERS = ("r0", "r1", "r2", "r3")  # the arguments of assembly
_DRIVERS = "tensoku.drivers."  # a PIO program is assembled without its module's globals
SCREEN_NAMES = [value for name, value in vars(screens).items() if name.isupper()]  # inline, the table is never loaded
# A .mpy file gives these by number. Any other name is sought among all that are loaded, which takes 0.2 ms.
_NUMBERED_NAMES = (
    "abs all any builtins bytearray bytecode callable chr classmethod dir divmod endswith eval exec from_bytes "
    "getattr globals hasattr hash id isalpha isinstance islower isspace issubclass isupper iter little locals lstrip "
    "main map ord popitem pow print repr rindex rsplit sep setattr sorted staticmethod sum to_bytes tuple type zip"
)


def _is_private(name: str) -> bool:
    return name.startswith("_") and not name.endswith("_")


def _literal(owner: object, name: str) -> ast.expr | None:
    """The constant of that name, if it costs nothing inline."""
    value = getattr(owner, name, None) if isinstance(owner, ModuleType) and name.isupper() else None
    if isinstance(value, str):
        return ast.Constant(value) if len(value) <= LONGEST_SHARED_TEXT or value in SCREEN_NAMES else None
    if isinstance(value, bool) and name != "TYPE_CHECKING":
        return None  # it may say which runtime this is
    if not isinstance(value, int) or value not in _SMALL_INT:
        return None
    return ast.Constant(value) if value >= 0 else ast.UnaryOp(ast.USub(), ast.Constant(-value))


class _Simplifier(ast.NodeTransformer):
    def __init__(self, module: ModuleType, native: bool, imported_late: set[str]) -> None:
        self._imported_late = imported_late
        self._module = module
        self._native = native

    def visit_Name(self, node: ast.Name) -> ast.expr:
        return (isinstance(node.ctx, ast.Load) and _literal(self._module, node.id)) or node

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        owner = getattr(self._module, node.value.id, None) if isinstance(node.value, ast.Name) else None
        ours = getattr(owner, "__name__", "").startswith("tensoku")
        return (ours and _literal(owner, node.attr)) or self.generic_visit(node)

    def visit_Assign(self, node: ast.Assign) -> ast.AST | None:
        names = [
            name for target in node.targets for name in (target.elts if isinstance(target, ast.Tuple) else [target])
        ]
        inlined = all(
            isinstance(name, ast.Name) and name.id not in self._imported_late and _literal(self._module, name.id)
            for name in names
        )
        return None if inlined and node.col_offset == 0 else self.generic_visit(node)

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.AST | None:
        return node.value and self.visit(ast.copy_location(ast.Assign([node.target], node.value), node))

    def visit_If(self, node: ast.If) -> ast.AST | None:
        return None if ast.unparse(node.test) == "TYPE_CHECKING" and not node.orelse else self.generic_visit(node)

    def visit_Expr(self, node: ast.Expr) -> ast.AST:
        return ast.copy_location(ast.Pass(), node) if isinstance(node.value, ast.Constant) else self.generic_visit(node)

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        if not self._native:  # viper reads its types from the annotations
            node.returns = None
            for argument in ast.walk(node.args):
                if isinstance(argument, ast.arg):
                    argument.annotation = None
        return self.generic_visit(node)

    def visit_JoinedStr(self, node: ast.JoinedStr) -> ast.expr:
        """As MicroPython itself does. A later CPython might write it back with quotes that it cannot read."""
        template, values = "", []
        for part in node.values:
            if isinstance(part, ast.FormattedValue):
                assert part.conversion == -1, "use str() or repr()"
                spec = getattr(part.format_spec, "values", [])
                template += "{" + "".join(":" + each.value for each in spec) + "}"
                values.append(self.visit(part.value))
            elif isinstance(part, ast.Constant):
                template += str(part.value).replace("{", "{{").replace("}", "}}")
        return ast.Call(ast.Attribute(ast.Constant(template), "format", ast.Load()), values, [])


def _drop_unused_imports(tree: ast.Module) -> None:
    used = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}
    for node in tree.body:
        if isinstance(node, ast.ImportFrom):
            node.names = [alias for alias in node.names if (alias.asname or alias.name) in used]
    tree.body = [node for node in tree.body if not isinstance(node, ast.ImportFrom) or node.names]


def names_in(tree: ast.AST) -> Iterator[tuple[ast.AST, str]]:
    """Each node that holds a name, and the field that it is in."""
    fields = {ast.Name: "id", ast.Attribute: "attr", ast.arg: "arg", ast.FunctionDef: "name", ast.ClassDef: "name"}
    return ((node, fields[type(node)]) for node in ast.walk(tree) if type(node) in fields)


def _names_to_keep(modules: Mapping[ModuleType, ast.Module]) -> set[str]:
    """Arguments that are passed by name, and private names that a subclass in another module might share."""
    nodes = [node for tree in modules.values() for node in ast.walk(tree)]
    keep = {node.arg for node in nodes if isinstance(node, ast.keyword) and node.arg} | {
        "self",
        *_REGISTERS,
        *dir(builtins),
    }
    inherited = {
        (base.__module__, base.__name__)
        for module in modules
        for value in vars(module).values()
        if isinstance(value, type) and value.__module__ == module.__name__
        for base in value.__mro__
        if base.__module__ != module.__name__
    }
    for module, tree in modules.items():
        for node in tree.body:
            if isinstance(node, ast.ClassDef) and (module.__name__, node.name) in inherited:
                keep |= {name for part, field in names_in(node) if _is_private(name := getattr(part, field))}
    return keep


def _shorten(tree: ast.Module, keep: set[str], attributes: set[str]) -> None:
    """`attributes` are those of the whole firmware, which a class here might inherit."""
    scopes: list[ast.Module | ast.ClassDef] = [
        tree,
        *(node for node in ast.walk(tree) if isinstance(node, ast.ClassDef)),
    ]
    assigned = (
        node
        for scope in scopes
        for statement in scope.body
        if isinstance(statement, ast.Assign)
        for node in ast.walk(statement)
    )
    bound = {node.id for node in assigned if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)}
    functions = [node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)]
    nested = {node for function in functions for node in function.body if isinstance(node, ast.FunctionDef)}
    for node in set(ast.walk(tree)) - nested:
        if isinstance(node, ast.FunctionDef | ast.ClassDef | ast.alias | ast.ExceptHandler) and node.name:
            bound.add(getattr(node, "asname", None) or node.name)
        elif isinstance(node, ast.Global | ast.Nonlocal):
            keep = keep | set(node.names)
    arguments = {node.arg for node in ast.walk(tree) if isinstance(node, ast.arg)}
    local = (arguments | {node.name for node in nested}) - bound
    taken = attributes | bound | {getattr(node, field) for node, field in names_in(tree)}
    spare = [name for name in _NUMBERED_NAMES.split() if name not in taken]
    # A borrowed name would mislead in a traceback, and as a global could hide a builtin from a module linked to this.
    borrows_none = bound | {node.name for node in functions}
    short: dict[str, str] = {}
    numbers = count()
    for node, field in names_in(tree):
        name = getattr(node, field)
        if name not in keep and (_is_private(name) or (name in local and not isinstance(node, ast.Attribute))):
            if name not in short:
                short[name] = spare.pop() if spare and name not in borrows_none else f"_{next(numbers)}"
            setattr(node, field, short[name])


def imported_with(module: str, trees: Mapping[str, ast.Module]) -> set[str]:
    found, to_read = set(), [module]
    while to_read:
        found.add(module := to_read.pop())
        for node in trees[module].body:
            if isinstance(node, ast.ImportFrom):
                named = {str(node.module), *(f"{node.module}.{alias.name}" for alias in node.names)}
                to_read += (named & trees.keys()) - found
    return found


def _on_its_lines(tree: ast.Module) -> str:
    def statements(of: ast.AST) -> list[ast.stmt]:
        return [node for node in ast.walk(of) if isinstance(node, ast.stmt)]

    lines = [line for line in ast.unparse(tree).split("\n") if line]
    written = statements(ast.parse("\n".join(lines)))
    wanted = {new.lineno: old.lineno for new, old in zip(written, statements(tree), strict=True)}
    padded: list[str] = []
    for number, line in enumerate(lines, 1):
        padded += [""] * (wanted.get(number, 0) - 1 - len(padded)) + [line]
    return "\n".join(padded) + "\n"


def is_native(source: str) -> bool:
    """A module that imports the viper shim is compiled whole to native code."""
    return "\nfrom tensoku.viper import" in source


def slimmed(sources: Mapping[str, str]) -> dict[str, str]:
    """Takes and gives the source of every module, by its dotted name."""
    modules = {importlib.import_module(name): ast.parse(source) for name, source in sources.items()}
    keep = _names_to_keep(modules)
    attributes = {node.attr for tree in modules.values() for node in ast.walk(tree) if isinstance(node, ast.Attribute)}
    imports = (node for tree in modules.values() for node in ast.walk(tree) if isinstance(node, ast.ImportFrom))
    imported_late = {alias.name for node in imports if node.col_offset for alias in node.names}
    for module, tree in modules.items():
        _Simplifier(module, is_native(sources[module.__name__]), imported_late).visit(tree)
        _drop_unused_imports(tree)
        _shorten(tree, keep, attributes)
    trees = {module.__name__: tree for module, tree in modules.items()}
    for name in trees.keys() - imported_with(MAIN_LOOP, trees):
        if not (is_native(sources[name]) or name.startswith(_DRIVERS)):
            gather_texts(trees[name])
    return {name: _on_its_lines(tree) for name, tree in trees.items()}
