"""From a file to a validated Budget."""

import re
from pathlib import Path
from typing import Any, NamedTuple

from ucalc.diagnostics import BudgetError, Diagnostic, error, quoted
from ucalc.model.tables import with_rows_as_input
from ucalc.schema.budget import FORMAT, BudgetSpec
from ucalc.schema.data_files import DataFileSpec
from ucalc.schema.fields import OUTPUT_NAME
from ucalc.schema.section import InvalidSection, validate
from ucalc.sources.encodings import decode
from ucalc.sources.files import LARGEST_BUDGET, Files
from ucalc.sources.folders import is_certificate_job
from ucalc.sources.tree import YamlMapping, YamlSequence
from ucalc.sources.yaml_reader import parse_yaml
from ucalc.tables.addresses import TableAddress
from ucalc.text import Located, Place, Source, Text, text_at
from ucalc.units.parser import OwnUnits

# What can be left out of a faulty file without making sound parts of it look faulty.
_ENTRIES = ("inputs", "constants", "outputs")
_SETTINGS = (
    "title", "description", "metadata", "correlations", "simultaneous", "method", "options", "coverage", "rounding",
    "allow", "points", "columns",
)  # fmt: skip


class ReplacedTable(NamedTuple):
    """A table that a budget names, and the one that takes its place. That is None for points in a job's list."""

    old: TableAddress
    new: TableAddress | None

    def in_place_of(self, table: TableAddress) -> TableAddress:
        """Another sheet of the old workbook is looked for in the new one."""
        new = self.new
        if new is None:
            message = f"{quoted(table.file)} holds the budget's own points, and is still read here, with other points"
            raise error("data-file", message, "give the new points as a file with the same columns", table.file)
        return table._replace(
            budget=new.budget,
            file=new.file,
            sheet=new.sheet if table.sheet in (None, self.old.sheet) else table.sheet,
            decimal=new.decimal or table.decimal,
            encoding=new.encoding or table.encoding,
        )


def address_of(spec: DataFileSpec, named_in: Path) -> TableAddress:
    return TableAddress(
        budget=named_in,
        file=spec.file,
        sheet=spec.sheet,
        decimal=spec.decimal,
        encoding=spec.encoding,
        lines=spec.lines,
        where=spec.where,
        file_unit=spec.file_unit,
        key=spec.written and spec.written.key("file"),
    )


class BudgetFile(NamedTuple):
    """Where `faults` is not empty, `budget` is the sound part of the file, and `broken` names what it lacks."""

    path: Path
    budget: BudgetSpec
    own_units: OwnUnits
    faults: tuple[Diagnostic, ...] = ()
    broken: frozenset[str] = frozenset()
    replaced: tuple[ReplacedTable, ...] = ()

    def table_address(self, spec: DataFileSpec) -> TableAddress:
        table = address_of(spec, self.path)
        return next((each.in_place_of(table) for each in self.replaced if each.old.real_path == table.real_path), table)


def _root(source: Source) -> YamlMapping:
    root = parse_yaml(source)
    if not isinstance(root, YamlMapping):
        what = "is empty" if root is None else "is not a budget"
        advice = "a budget has the key `rows`, or `model` and `inputs`; `ucalc init` writes one to start from"
        raise error("syntax", f"{quoted(source.name)} {what}", advice, root or Place(source.name))
    if "inputs" not in root and is_certificate_job(source.content):
        message = f"{quoted(source.name)} is the job of a certificate, and not a budget"
        raise error("syntax", message, "give it to `ucalc certificate` or `ucalc check`", Place(source.name))
    for key, version in root.items():
        if key == "format" and isinstance(version, Text) and re.fullmatch(r"0*([2-9]|[1-9][0-9]+)(\..*)?", version):
            message = f"this file is in format {version}, and this ucalc reads format {FORMAT}"
            raise error("invalid-value", message, "upgrade ucalc", version)
    return root


def _sound_part(root: YamlMapping, fault: InvalidSection) -> tuple[YamlMapping, frozenset[str]]:
    sound: Any = root.copy()
    sound.update({key: value.copy() for key, value in root.items() if isinstance(value, YamlMapping)})
    broken = set()
    for section, *rest in fault.paths:
        if section in _SETTINGS:
            sound.pop(section, None)
        elif section not in _ENTRIES or not rest or not isinstance(sound[section], YamlMapping):
            raise fault
        elif section == "outputs" and OUTPUT_NAME.fullmatch(str(rest[0])):
            sound[section][rest[0]] = text_at("", root.source)
        else:
            sound[section].pop(rest[0], None)
            broken.add(str(rest[0]))
    return sound, frozenset(broken)


def parse_budget(data: bytes, path: Path) -> BudgetFile:
    source = decode(data, str(path))
    root = _root(source)
    declared = next((value for key, value in root.items() if key == "units"), YamlSequence())
    own = frozenset(str(unit) for unit in (declared if isinstance(declared, YamlSequence) else [declared]) if unit)
    try:
        budget = validate(BudgetSpec, root, own)
    except InvalidSection as fault:
        sound, broken = _sound_part(root, fault)
        try:
            budget = validate(BudgetSpec, sound, own)
        except BudgetError:
            raise fault from None
        if budget.rows:  # Its rows depend on its output, so no part of it is sound by itself.
            raise
        return BudgetFile(path, budget, own, fault.diagnostics, broken)
    return BudgetFile(path, with_rows_as_input(budget, own), own)


def read_budget(path: Path, files: Files, at: Located | None = None) -> BudgetFile:
    return parse_budget(files.read(path, LARGEST_BUDGET, at), path)
