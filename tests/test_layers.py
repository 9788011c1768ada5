"""Imports go one way, and no package reaches into another. Annotations' imports count too."""

import ast
import re
from graphlib import TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).parents[1]
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): ast.parse(
        path.read_text(encoding="utf-8")
    )
    for path in (ROOT / "pyjb").rglob("*.py")
}


def package(module):
    return [*module.split("."), "pyjb"][1]


def imports(module):
    """pyjb's modules, each with a name that is taken from it, wherever the import stands."""
    for node in ast.walk(MODULES[module]):
        if isinstance(node, ast.Import):
            yield from ((each.name, "") for each in node.names if each.name in MODULES)
        elif isinstance(node, ast.ImportFrom) and node.module in MODULES:
            for name in (each.name for each in node.names):
                whole = f"{node.module}.{name}"
                yield (whole, "") if whole in MODULES else (node.module, name)


def test_each_layer_imports_only_from_those_above_it():
    table = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8").split("| package |")[1]
    rows = re.findall(r"(?m)^\| (.*?) \|", table.split("##")[0])
    depth = {name: index for index, row in enumerate(rows) for name in re.findall(r"`(\w+)`", row)}
    assert {package(module) for module in MODULES} == set(depth)
    for module in MODULES:
        for other, _ in imports(module):
            assert depth[package(other)] <= depth[package(module)], f"{module} imports {other}"


def test_there_is_no_circle_of_imports():
    graph = {module: {other for other, _ in imports(module)} for module in MODULES}
    assert len([*TopologicalSorter(graph).static_order()]) == len(MODULES)


def underscore_names(module):
    """Each with whether the module defines it there, or only uses it."""
    for node in ast.walk(MODULES[module]):
        if isinstance(node, (ast.FunctionDef, ast.ClassDef)):
            yield node.name, True
        elif isinstance(node, (ast.Name, ast.Attribute)):
            name = node.id if isinstance(node, ast.Name) else node.attr
            yield name, isinstance(node.ctx, ast.Store)
        elif isinstance(node, ast.keyword):
            yield node.arg or "", False
    yield from ((name, False) for _, name in imports(module))


def test_no_package_uses_the_underscore_names_of_another():
    defined = {package(module): set() for module in MODULES}
    for module in MODULES:
        defined[package(module)] |= {name for name, is_own in underscore_names(module) if is_own}
    ours = {name for names in defined.values() for name in names if re.match("_[^_]", name)}
    for module in MODULES:
        foreign = {name for name, _ in underscore_names(module)} & ours - defined[package(module)]
        assert not foreign, module
