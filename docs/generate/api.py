"""The public names, as their source declares them: unlike the objects, it keeps aliases and comments."""

import ast
import inspect
import textwrap
from collections.abc import Iterator
from importlib import import_module
from typing import Unpack, get_args, get_origin

from docs.generate.markdown import code, series

WIDTH = 88
# The other methods of orsched's own classes serve its insides, and may change.
PUBLIC_METHODS = {
    "Instance": ("date", "day_name", "patient"),
    "Patient": ("stays",),
    "Schedule": ("found", "plan_version", "warning_kinds", "diagnosis_kinds"),
    "SweepRun": ("settings", "status", "objective", "bound", "late_lists"),
}


def python_page() -> Iterator[str]:
    yield "# Python API"
    yield (
        "These names of `orsched` are public, as is the [plugin API](plugin-api.md). Other modules are not.\n"
        "[Embed orsched](../embedding.md) is the tutorial. [Options](options.md) and\n"
        "[Fields of the JSON files](fields.md) say what keywords and fields mean."
    )
    names = import_module("orsched").__all__
    for heading, is_call in ("Functions", True), ("Classes", False):
        yield f"## {heading}"
        for name in names:
            if name.islower() == is_call:
                yield from _entry("orsched", name)


def plugin_page() -> Iterator[str]:
    yield "# Plugin API"
    yield (
        "`orsched.plugin_api` and `orsched.testing` are public. The modules below them are not.\n"
        "[Plugin contracts](hooks.md) says what each hook must do."
    )
    for module in "orsched.plugin_api", "orsched.testing":
        yield f"## {module}"
        for name in import_module(module).__all__:
            if name in import_module("orsched").__all__:
                yield f"### {name}"
                yield f"This is [`orsched.{name}`](python.md#{name.lower()})."
            else:
                yield from _entry(module, name)


def _entry(module: str, name: str) -> Iterator[str]:
    node, lines = _declaration(module, name)
    yield f"### {name}"
    if isinstance(node, ast.ClassDef) and module == "orsched":
        shown = PUBLIC_METHODS.get(name, ())
        node.body = [one for one in node.body if not isinstance(one, ast.FunctionDef) or one.name in shown]
    if isinstance(node, ast.FunctionDef | ast.ClassDef) and (text := ast.get_docstring(node)):
        yield text
    yield "\n".join(["```python", *_stub(node, lines), "```"])
    if isinstance(node, ast.FunctionDef):
        keywords = getattr(import_module(module), name).__annotations__.get("options")
        if get_origin(keywords) is Unpack:
            listed = series(map(code, sorted(get_args(keywords)[0].__annotations__)))
            yield f"Its [options](options.md) are {listed}."


def _declaration(module: str, name: str) -> tuple[ast.stmt, list[str]]:
    """Follows imports to where the name is defined."""
    source = inspect.getsource(import_module(module))
    tree = ast.parse(source)
    guarded = [node for guard in tree.body if isinstance(guard, ast.If) for node in guard.body]
    for node in [*tree.body, *guarded]:
        if _name(node) == name:
            return node, source.split("\n")
    for found in ast.walk(tree):
        if isinstance(found, ast.ImportFrom) and found.module and name in (a.name for a in found.names):
            return _declaration(found.module, name)
    raise LookupError(f"{module} neither defines nor imports {name}")


def _name(node: ast.stmt) -> str | None:
    match node:
        case ast.FunctionDef(name=name) | ast.ClassDef(name=name):
            return name
        case ast.Assign(targets=[ast.Name(id=name)]) | ast.AnnAssign(target=ast.Name(id=name)):
            return name
    return None


def _stub(node: ast.stmt, lines: list[str]) -> list[str]:
    if isinstance(node, ast.FunctionDef):
        return _signature(node)
    if not isinstance(node, ast.ClassDef):
        return _assignment(node, lines)
    bases = f"({', '.join(map(ast.unparse, node.bases))})" if node.bases else ""
    body: list[str] = []
    for member in node.body:
        name = _name(member)
        if name is None or (name.startswith("_") and name != "__init__"):
            continue
        body += ["", *_method(member)] if isinstance(member, ast.FunctionDef) else _assignment(member, lines)
    return [f"class {node.name}{bases}", *textwrap.indent("\n".join(body).strip(), "    ").splitlines()]


def _method(node: ast.FunctionDef) -> list[str]:
    marks = [ast.unparse(mark).removeprefix("cached_") for mark in node.decorator_list]
    shown = [f"@{mark}" for mark in marks if mark in ("property", "classmethod", "staticmethod")]
    text = ast.get_docstring(node)
    docstring = textwrap.indent(f'"""{text}"""', "    ").split("\n") if text else []
    return [*shown, *_signature(node), *docstring]


def _signature(node: ast.FunctionDef) -> list[str]:
    returns = f" -> {ast.unparse(node.returns)}" if node.returns else ""
    parameters = list(_parameters(node.args))
    if len(line := f"def {node.name}({', '.join(parameters)}){returns}") <= WIDTH:
        return [line]
    return [f"def {node.name}(", *(f"    {one}," for one in parameters), f"){returns}"]


def _parameters(args: ast.arguments) -> Iterator[str]:
    def shown(arg: ast.arg, default: ast.expr | None) -> str:
        return ast.unparse(arg) + (f" = {ast.unparse(default)}" if default else "")

    positional = [*args.posonlyargs, *args.args]
    yield from map(shown, positional, [*[None] * (len(positional) - len(args.defaults)), *args.defaults])
    if args.vararg or args.kwonlyargs:
        yield "*" + (ast.unparse(args.vararg) if args.vararg else "")
    yield from map(shown, args.kwonlyargs, args.kw_defaults)
    if args.kwarg:
        yield f"**{ast.unparse(args.kwarg)}"


def _assignment(node: ast.stmt, lines: list[str]) -> list[str]:
    """A field or constant, under its comments."""
    above = node.lineno - 1
    while lines[above - 1].lstrip().startswith("#"):
        above -= 1
    comments = [line.strip() for line in lines[above : node.lineno - 1]]
    beside = lines[(node.end_lineno or node.lineno) - 1].partition("  # ")[2]
    if isinstance(node, ast.AnnAssign):
        node.value = _default(node.value)
    line = ast.unparse(node) if node.col_offset else "\n".join(lines[node.lineno - 1 : node.end_lineno])
    line = line.partition("  # ")[0]
    if beside and len(line + beside) <= WIDTH:
        return [*comments, f"{line}  # {beside}"]
    return [*comments, *([f"# {beside}"] if beside else []), line]


def _default(value: ast.expr | None) -> ast.expr | None:
    """How attrs compares or converts a field is no concern of a caller's."""
    match value:
        case ast.Call(func=ast.Name(id="field"), keywords=keywords):
            given = {keyword.arg: keyword.value for keyword in keywords}
            return ast.Constant(...) if "factory" in given else _default(given.get("default"))
        case ast.Call(func=ast.Name(id="Factory")):
            return ast.Constant(...)
    return value
