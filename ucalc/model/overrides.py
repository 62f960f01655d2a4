"""Values that override those of a budget, from a point or from `--set`."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from ucalc.diagnostics import Faults, error, quoted, suggestion
from ucalc.model.budget_file import BudgetFile
from ucalc.schema import fields
from ucalc.schema.budget import BudgetSpec
from ucalc.schema.inputs import InputSpec, StatementSpec, TableSpec
from ucalc.schema.section import validate
from ucalc.sources.encodings import tidy
from ucalc.sources.tree import Tree, YamlMapping
from ucalc.sources.yaml_reader import parse_yaml
from ucalc.text import Source, Text, loose_text, text_at

Override = tuple[Text, Tree]
_MAIN_KEYS = ("readings", "limits", "amount", "standard", "expanded", "half_width", "resolution")


class Moved(NamedTuple):
    """An input of any file, or a constant, with another value in its own unit. Readings or limits go along."""

    name: str
    value: float


class Point(NamedTuple):
    label: str | None
    overrides: tuple[Override, ...] = ()
    moved: tuple[Moved, ...] = ()


def parse_assignment(text: str, flag: str) -> Override:
    """`V_S=10 V` or `V_i=[1.0, 1.1]`, as given to a flag."""
    text = tidy(" ".join(text.split()))
    key, sign, value = text.partition("=")
    source = Source(flag, text)
    if not sign or not key.strip() or not value.strip():
        advice = f"write `{flag} 'name=value'`"
        raise error("syntax", f"{quoted(text)} is not an assignment", advice, loose_text(text, flag))
    node: Tree | None = text_at(value.strip(), source, 0, len(text) - len(value.lstrip()))
    if value.lstrip().startswith(("[", "{")):
        node = parse_yaml(Source(flag, value.strip()))
    return text_at(key.strip(), source), node if node is not None else loose_text("", flag)


def _split(text: str, names: Iterable[str]) -> tuple[str | None, list[str]]:
    """The longest of the names that opens a dotted path, and the steps after it. A name may hold dots itself."""
    opening = [name for name in names if text == name or text.startswith(f"{name}.")]
    name = max(opening, key=len, default=None)
    rest = text if name is None else text[len(name) + 1 :]
    return name, rest.split(".") if rest or text.endswith(".") else []


def _entry(spec: StatementSpec, key: Text, path: list[str], value: Tree) -> str:
    """The key of a statement that a path sets."""
    is_input = isinstance(spec, InputSpec)
    known = [*(each for each in StatementSpec.key_names() if each != "unit"), *(["value"] if is_input else [])]
    if len(path) > 1 or (path and path[0] not in known):
        names = [*known, *(spec.components if isinstance(spec, InputSpec) else ())]
        advice = suggestion(path[0], names, "a point can change a value or a key of a statement")
        raise error("unknown-key", f"{quoted(key)} names nothing that can be set", advice, key)
    unnamed_entry = "value" if isinstance(value, Text) else "readings"
    entry = path[0] if path else unnamed_entry
    is_computed = (spec.readings is not None and not _is_study(spec)) or spec.limits is not None
    if entry == "value" and (is_computed or not is_input):
        written = spec.written or ()
        stated = next((each for each in (*_MAIN_KEYS, *written) if each in written), "standard")
        advice = f"set {quoted(f'{key}.{stated}')}" + (", as a list" if stated in ("readings", "limits") else "")
        raise error("invalid-value", f"{quoted(key)} is stated by `{stated}` and takes no single value", advice, value)
    if entry == "sensitivity" and spec.sensitivity is None:
        advice = "write `sensitivity: 1` there, and it can be set"
        raise error("invalid-value", f"{quoted(key)} is not in the file", advice, key)
    return entry


def _is_study(spec: StatementSpec) -> bool:
    """Whether its readings are an earlier study of the scatter, which stays while the value changes."""
    return spec.readings is not None and spec.n is not None


def _set(written: YamlMapping, spec: StatementSpec, key: Text, path: list[str], value: Tree) -> YamlMapping:
    """A copy of an input or a component with one entry changed."""
    changed = written.copy()
    components: Mapping[Any, StatementSpec] = spec.components if isinstance(spec, InputSpec) else {}
    component, rest = _split(".".join(path), components) if path else (None, [])
    if component is not None:
        inner = written[written.key("components")]
        assert isinstance(inner, YamlMapping)
        changed[written.key("components")] = inner = inner.copy()
        name = inner.key(component)
        inner[name] = _set(fields.mapping(inner[name]), components[name], key, rest, value)
        return changed
    entry = _entry(spec, key, path, value)
    if entry == "readings" and not _is_study(spec):
        changed = _without(changed, ("value", "n", "sd"))
    changed[text_at(entry, key.source, key.line, key.column)] = value
    return changed


def _without(mapping: YamlMapping, keys: Iterable[str]) -> YamlMapping:
    for key in [key for key in mapping if key in keys]:
        del mapping[key]
    return mapping


def _target(budget: BudgetSpec, key: Text) -> tuple[str, InputSpec, list[str]]:
    """The input that a key sets, and the path within it. The rows of a table go by their own names."""
    inputs: dict[Any, InputSpec] = budget.inputs
    name, *path = key.split(".")
    if budget.rows and _split(key, budget.rows)[0]:
        name, path = next(iter(inputs)), key.split(".")
    if name not in inputs:
        names = [*budget.inputs, *budget.rows, *budget.constants]
        advice = suggestion(name, names, "only a name of one of these kinds can be given a new value")
        what = "the output, a row" if budget.rows else "an input"
        raise error("unknown-name", f"{quoted(key)} is not {what} or a constant", advice, key)
    return name, inputs[name], path


def apply_overrides(file: BudgetFile, overrides: Iterable[Override]) -> tuple[dict[str, InputSpec], dict[str, Tree]]:
    """The inputs that the overrides change, as they are afterwards, and what they give to constants."""
    budget, faults = file.budget, Faults()
    inputs: dict[str, InputSpec] = {}
    constants: dict[str, Tree] = {}
    written: dict[str, YamlMapping] = {}
    for key, value in overrides:
        if key in budget.constants:
            constants[str(key)] = value
            continue
        with faults:
            name, spec, path = _target(budget, key)
            if spec.budget is not None and not _split(".".join(path), spec.components)[0]:
                message = f"{quoted(name)} is the result of {quoted(spec.budget)}"
                raise error("invalid-value", message, "change the value in that file", key)
            written[name] = _set(written.get(name) or spec.written, spec, key, path, value)
    for name, node in written.items():
        with faults:
            inputs[name] = validate(TableSpec if budget.rows else InputSpec, node, file.own_units)
    faults.check()
    return inputs, constants
