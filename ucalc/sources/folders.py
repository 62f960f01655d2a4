"""Finding the budgets in a folder. Other YAML is passed over, but a file that may be a broken budget never is."""

import os
import re
from collections.abc import Callable, Iterator
from pathlib import Path

from ucalc.diagnostics import BudgetError
from ucalc.sources.encodings import decode
from ucalc.sources.files import LARGEST_BUDGET, Files
from ucalc.sources.tree import YamlMapping
from ucalc.sources.yaml_reader import parse_yaml

_CORE = {"model", "inputs", "constants", "outputs", "fits", "adjustment", "comparison"}
_FOREIGN = {
    "jobs",
    "stages",
    "runs",
    "steps",
    "apiVersion",
    "services",
    "repos",
    "site_name",
    "dependencies",
    "openapi",
}
_OF_CERTIFICATE = {
    "certificate", "issued", "performed", "laboratory", "customer", "item", "procedure", "conditions", "traceability",
    "authorised_by", "results",
}  # fmt: skip
_FEWEST_OF_CERTIFICATE = 4
_ANY_KEY = re.compile(r"([\w-]+)[\"']?\s*:")
_TOP_KEY = re.compile(r"^[\"']?([\w-]+)[\"']?\s*:", re.MULTILINE)
_STATEMENT = re.compile(
    r"\b(half_width|pooled_sd|readings|expanded|standard|resolution|divisor|participants|unknowns)[\"']?\s*:"
)
_EQUATION = re.compile(r"^[\"']?model[\"']?\s*:[^=:]*=|^\w+: *\w+ *= [\s\S]*\bvalue:", re.MULTILINE)


def is_certificate_job(content: str) -> bool:
    """Other tools' YAML has a key `certificate` too, so one key is not enough."""
    if not any(key in content for key in ("certificate", "authori", "traceability")):
        return False
    is_flow = content.lstrip().startswith("{")
    keys = set((_ANY_KEY if is_flow else _TOP_KEY).findall(content))
    own = {"inputs", "rows", "fits", "constants"} if is_flow else _CORE | {"rows"}
    return len(keys & _OF_CERTIFICATE) >= _FEWEST_OF_CERTIFICATE and not keys & own


def may_be_budget(path: Path, budget_keys: set[str], files: Files, or_certificate: bool = False) -> bool:
    try:
        source = decode(files.read(path, LARGEST_BUDGET), str(path))
    except BudgetError:
        return True
    if is_certificate_job(source.content):
        return or_certificate
    if _EQUATION.search(source.content):
        return True
    keys = set(_TOP_KEY.findall(source.content))
    states = _STATEMENT.search(source.content) is not None
    if keys & _FOREIGN and not (states and keys & (_CORE | {"rows"})):
        return False
    try:
        root = parse_yaml(source)
    except BudgetError as fault:
        # Tags and further documents belong to other tools' YAML.
        foreign = all("YAML tag" in each.message or "second YAML" in each.message for each in fault.diagnostics)
        return bool(keys & _CORE) or not foreign
    keys = {key.lower() for key in root} if isinstance(root, YamlMapping) else set()
    known = keys & budget_keys
    if states:
        return bool(known & (_CORE | {"rows"})) or bool(re.search(r"\w\s*=\s*\S", source.content))
    return root is None or (bool(known & _CORE) and 2 * len(known) > len(keys))


def _is_ucalc(folder: Path) -> bool:
    """Whether a folder is a clone of ucalc, whose examples and tests are not the laboratory's budgets."""
    return all(os.path.isfile(folder / each) for each in ("pyproject.toml", "ucalc/version.py"))  # noqa: PTH113


def _is_searched(folder: Path) -> bool:
    is_environment = os.path.isfile(folder / "pyvenv.cfg")  # noqa: PTH113 (never raises, whatever the rights)
    return not (folder.name.startswith(".") or folder.name == "node_modules" or is_environment or _is_ucalc(folder))


def _is_yaml(name: str) -> bool:
    return name.lower().endswith((".yaml", ".yml")) and not name.startswith(".")


def would_be_found(path: Path, folder: Path) -> bool:
    """Whether a search of a folder would look at a file of that path."""
    return _is_yaml(path.name) and all(_is_searched(folder / each) for each in path.relative_to(folder).parents[:-1])


def yaml_files(folder: Path, unlisted: Callable[[OSError], None] | None = None) -> Iterator[Path]:
    """The files that a search of a folder looks at. `unlisted` is told of each folder that cannot be listed."""
    for parent, folders, names in os.walk(folder, onerror=unlisted):
        folders[:] = [name for name in folders if _is_searched(Path(parent, name))]
        yield from (Path(parent, name) for name in names if _is_yaml(name))


def find_budgets(folder: Path, budget_keys: set[str], with_certificates: bool = False) -> list[Path]:
    """The budgets beneath a folder, sorted. A folder that cannot be listed is given too, so that it is reported."""
    unlisted: list[OSError] = []
    paths = yaml_files(folder, unlisted.append)
    found = [path for path in paths if may_be_budget(path, budget_keys, Files(), with_certificates)]
    return sorted([*found, *(Path(fault.filename) for fault in unlisted)], key=lambda path: path.parts)
