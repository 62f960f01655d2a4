"""The habits of docs/architecture.md, which ruff has no rule for. Each finder gives the nodes that break one."""

import ast
from collections import Counter
from functools import cache

import pytest
from support import ROOT

SOURCE = sorted((ROOT / "ucalc").rglob("*.py"))
SCRIPTS = sorted(path for folder in ("tests", "docs", "benchmarks") for path in (ROOT / folder).rglob("*.py"))


def is_condition(node):
    if isinstance(node, ast.Call):
        return isinstance(node.func, ast.Name) and node.func.id in ("bool", "isinstance", "any", "all")
    if isinstance(node, ast.UnaryOp):
        return isinstance(node.op, ast.Not)
    return isinstance(node, ast.Compare | ast.BoolOp)


def repeated_by_a_condition(tree, lines):
    """`"s" * (n != 1)`, where an `if` is meant."""
    for node in ast.walk(tree):
        is_product = isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult)
        if is_product and is_condition(node.right):
            is_text = isinstance(node.left, ast.Constant) and isinstance(node.left.value, str)
            if is_text or isinstance(node.left, ast.List | ast.JoinedStr):
                yield node


def long_positional_records(tree, lines):
    for node in ast.walk(tree):
        is_record = isinstance(node, ast.Call) and ast.unparse(node.func).lstrip("_")[:1].isupper()
        if is_record and len(node.args) >= 6:
            yield node


def nested_conditionals(tree, lines):
    for node in ast.walk(tree):
        if isinstance(node, ast.IfExp) and sum(isinstance(inner, ast.IfExp) for inner in ast.walk(node)) > 1:
            yield node


def unformatted_code(tree, lines):
    """The formatter may be kept off a table of data at the top of a module, and off nothing within a function."""
    for function in ast.walk(tree):
        if isinstance(function, ast.FunctionDef):
            yield from (
                node
                for node in function.body
                if "# fmt" + ": skip" in "".join(lines[node.lineno - 1 : node.end_lineno])
            )


def unnamed_thresholds(tree, lines):
    """A very small or very large number within a function."""
    for function in ast.walk(tree):
        for node in ast.walk(function) if isinstance(function, ast.FunctionDef | ast.Lambda) else ():
            is_number = isinstance(node, ast.Constant) and isinstance(node.value, int | float)
            if is_number and node.value and not 0.01 <= node.value < 10_000:
                yield node


@cache
def parsed(path):
    text = path.read_text(encoding="utf-8")
    return ast.parse(text), text.splitlines()


def places(finder, paths):
    found = set()
    for path in paths:
        found |= {f"{path.relative_to(ROOT)}:{node.lineno}" for node in finder(*parsed(path))}
    return sorted(found)


@pytest.mark.parametrize(
    "finder", [repeated_by_a_condition, long_positional_records, nested_conditionals, unformatted_code]
)
def test_no_code_is_compressed(finder):
    assert places(finder, SOURCE + SCRIPTS) == []


def test_every_threshold_has_a_name():
    assert places(unnamed_thresholds, SOURCE) == []


@pytest.mark.parametrize(
    ("finder", "code"),
    [
        (repeated_by_a_condition, "'s' * (n != 1)"),
        (long_positional_records, "Row(a, b, c, None, None, None)"),
        (nested_conditionals, "a if b else c if d else e"),
        (unformatted_code, "def f():\n    g(a,b)  # fmt" + ": skip"),
        (unnamed_thresholds, "def f(x):\n    return x < 1e-9"),
    ],
)
def test_each_finder_finds_its_habit(finder, code):
    assert len(list(finder(ast.parse(code), code.splitlines()))) == 1


def test_a_class_name_means_one_thing():
    trees = (ast.parse(path.read_text(encoding="utf-8")) for path in SOURCE)
    names = Counter(
        node.name.lstrip("_") for tree in trees for node in ast.walk(tree) if isinstance(node, ast.ClassDef)
    )
    assert [name for name, count in names.items() if count > 1] == []
