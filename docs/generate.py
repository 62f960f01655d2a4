"""Refreshes what the manual takes from the program: console output, tables of keys, messages and the validation.

usage: python docs/generate.py

A fenced block whose first line is `# NAME.ext` is written to that file, a `console` block is run, and what stands
between `<!-- generated: ... -->` and `<!-- end -->` is made anew.
"""

import io
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import tomllib
from contextlib import chdir, redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from typing import Any
from unittest import mock

import yaml

import ucalc
from ucalc.cli.main import app
from ucalc.methods.registry import METHODS
from ucalc.references.catalogue import reference_functions
from ucalc.report.wording.explanations import EXPLANATIONS
from ucalc.report.wording.models import range_text
from ucalc.schema import certificate
from ucalc.schema.json_schema import budget_schema
from ucalc.units.catalogue import PREFIXED, trade_symbols, unprefixed_symbols

ROOT = Path(__file__).parents[1]
_BLOCK = re.compile(r"```(\w+)\n(.*?)```|(<!-- generated: (\w+) ?(.*?) -->\n).*?(?=<!-- end -->)", re.DOTALL)


def _ucalc(arguments: list[str], folder: Path, with_messages: bool) -> str:
    """What a command prints. It runs in this process, since start-up would take most of the time of each."""
    printed, aside = (io.TextIOWrapper(io.BytesIO(), "utf-8", newline="\n", write_through=True) for _ in range(2))
    with (
        mock.patch.dict(os.environ, COLUMNS="80", GITHUB_ACTIONS=""),
        chdir(folder),
        redirect_stdout(printed),
        redirect_stderr(printed if with_messages else aside),
        suppress(SystemExit),
    ):
        app(arguments, prog_name="ucalc")
    printed.seek(0)
    return printed.read()


def _table(headings: str, rows: list[list[str]]) -> str:
    lines = [headings.split(", "), *rows]
    text = [f"| {' | '.join(cell.replace('|', chr(92) + '|') for cell in line)} |\n" for line in lines]
    return "".join([text[0], "|---" * len(lines[0]) + "|\n", *text[1:]])


def keys(names: str) -> str:
    schema = budget_schema({name: method.options for name, method in METHODS.items()}, {})
    sections = [schema["$defs"].get(name, schema)["properties"] for name in names.split()]
    return _table(
        "key, meaning", [[f"`{key}`", each["description"]] for section in sections for key, each in section.items()]
    )


def certificate_keys(name: str) -> str:
    fields = getattr(certificate, f"{name}Spec").model_fields
    rows = [
        [f"`{key}`", "yes" if field.is_required() else "", field.description]
        for key, field in fields.items()
        if field.description
    ]
    return _table("key, needed, meaning", rows)


def units(_: str) -> str:
    kinds = {
        "with SI prefixes (`µ`, `μ` or `u` for micro)": PREFIXED.values(),
        "without": unprefixed_symbols(),
        "of single trades": trade_symbols(),
    }
    return _table("units, symbols", [[kind, f"`{' '.join(symbols)}`"] for kind, symbols in kinds.items()])


def functions(_: str) -> str:
    rows = [
        [f"`{each.signature}`", each.gives, each.unit, range_text(each), each.source]
        for each in reference_functions().values()
    ]
    return _table("function, gives, in, range, source", rows)


def messages(_: str) -> str:
    return _table(
        "code, level, meaning", [[f"`{code}`", each.levels, each.text] for code, each in EXPLANATIONS.items()]
    )


def _look_up(document: Any, path: str) -> float:
    route, _, factor = path.partition(" * ")
    node = document if route.split("/")[0] in document else document["budgets"][0]["results"]
    for step in route.split("/"):
        if isinstance(node, dict):
            node = node[step]
        else:
            node = (
                node[int(step)]
                if step.isdigit()
                else next(each for each in node if step in (each.get("name"), each.get("output")))
            )
    return node * float(factor or 1)


def remark(ours: float, published: str, allowed: float = 0.0, reason: str = "") -> str:
    """How our figure stands to a published one. It must round to it, or lie within the difference that is allowed."""
    if f"{ours:z.{len(published.partition('.')[2])}f}" == published:
        return "agrees"
    if abs(ours - float(published)) > allowed:
        raise ValueError(f"ucalc gives {ours}, and {published} is published")
    return f"Within {allowed:g}. {reason}"


def _beside(ours: float, published: str) -> str:
    """Our figure with one decimal more than the published one."""
    return f"{ours:z.{len(published.partition('.')[2]) + 1}f}"


def _example_rows(example: dict[str, Any]) -> list[list[str]]:
    arguments = shlex.split(example["command"])
    document = json.loads(_ucalc([*arguments, "--format", "json"], ROOT / "budgets", with_messages=False))
    source = yaml.safe_load((ROOT / "budgets" / arguments[1]).read_text(encoding="utf-8"))["metadata"]["source"]
    rows: list[list[str]] = []
    for what, path, published, *excuse in example["figures"]:
        ours = _look_up(document, path)
        first = ["", ""] if rows else [source, f"`{example['command']}`"]
        rows.append([*first, what, published, _beside(ours, published), remark(ours, published, *excuse)])
    return rows


def _published() -> dict[str, Any]:
    return tomllib.loads((ROOT / "docs" / "published.toml").read_text(encoding="utf-8"))


def validation(_: str) -> str:
    rows = [row for example in _published()["example"] for row in _example_rows(example)]
    return _table("source, command in `budgets/`, figure, published, ucalc, remark", rows)


def _value_of(expression: str, unit: str) -> float:
    budget = {
        "model": f"y = x*{expression}",
        "outputs": {"y": {"unit": unit}},
        "inputs": {"x": {"value": 1, "standard": 0.01}},
    }
    with tempfile.TemporaryDirectory() as name:
        Path(name, "value.yaml").write_text(yaml.safe_dump(budget), encoding="utf-8")
        return ucalc.evaluate(ucalc.load(Path(name, "value.yaml")))["y"].estimate


def reference_values(_: str) -> str:
    rows = []
    for source, expression, unit, published in _published()["values"]:
        ours = _value_of(expression, unit)
        rows.append([source, f"`{expression}`", unit, published, _beside(ours, published), remark(ours, published)])
    return _table("source, expression, unit, published, ucalc, remark", rows)


def refreshed(page: Path) -> str:
    """The text that a page should have."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        shutil.copytree(ROOT / "budgets", folder / "budgets")

        def replace(match: re.Match[str]) -> str:
            language, body, marker, generator, argument = match.groups()
            if marker:
                generators = {
                    each.__name__: each
                    for each in (keys, certificate_keys, units, functions, messages, validation, reference_values)
                }
                return marker + generators[generator](argument)
            first, _, rest = body.partition("\n")
            if language == "console":
                return f"```console\n{first}\n{_ucalc(shlex.split(first)[2:], folder, with_messages=True)}```"
            if language == "python":
                subprocess.run([sys.executable, "-c", body], cwd=folder, check=True)
            elif re.fullmatch(r"# [\w-]+\.\w+", first):
                (folder / first[2:]).write_text(rest if language == "text" else body, encoding="utf-8")
            return match[0]

        return _BLOCK.sub(replace, page.read_text(encoding="utf-8"))


def pages() -> dict[Path, str]:
    paths = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
    return {path: refreshed(path) for path in paths}


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8", newline="\n")
