"""Data files that take the place of a budget's own, by `--data` or a job's `data`."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ucalc.diagnostics import BudgetError, error, listed, quoted
from ucalc.model.budget_file import BudgetFile, ReplacedTable, address_of, read_budget
from ucalc.schema.data_files import DataFileSpec
from ucalc.schema.section import Section
from ucalc.sources.files import Files, beside
from ucalc.sources.root import real_path
from ucalc.tables.addresses import TableAddress, has_sheets
from ucalc.text import Text


class OtherData(NamedTuple):
    """Each pair has an old file, or None for the budget's only one, and a new one. They are relative to `beside`."""

    beside: Path
    pairs: tuple[tuple[Text | None, Text], ...]


NO_OTHER_DATA = OtherData(Path(), ())


def _specs_within(node: object) -> Iterator[DataFileSpec]:
    if isinstance(node, DataFileSpec):
        yield node
    elif isinstance(node, Section):
        yield from (spec for key, value in node if key != "written" for spec in _specs_within(value))
    elif isinstance(node, dict):
        yield from (spec for value in node.values() for spec in _specs_within(value))


def data_files_of(file: BudgetFile) -> set[str]:
    """Those that one budget reads, under the names that messages give them."""
    return {str(file.table_address(spec).path) for spec in _specs_within(file.budget)}


def _tables(file: BudgetFile, files: Files, seen: set[Path]) -> list[TableAddress]:
    """Those that a budget and the budgets chained to it name. The faults of those are raised when they are compiled."""
    seen.add(real_path(file.path))
    tables = [address_of(spec, file.path) for spec in _specs_within(file.budget)]
    for name in filter(None, (spec.budget for spec in file.budget.inputs.values())):
        with suppress(BudgetError):
            if real_path(path := beside(file.path, name)) not in seen:
                tables += _tables(read_budget(path, files, name), files, seen)
    return tables


def _replaced(old: Text | None, new: Text, folder: Path, tables: list[TableAddress]) -> ReplacedTable:
    """The old file is named by its path, or as the budget names it."""
    meant = tables
    if old is not None:
        meant = [table for table in tables if table.real_path == real_path(beside(folder, old))]
        meant = meant or [table for table in tables if table.file == old]
    names = list(dict.fromkeys(table.file for table in tables))
    if not names:
        advice = "name a file in the budget, as in `readings: {file: run.csv}`; `--points` gives it a table of points"
        raise error("data-file", f"the budget reads no data file for {quoted(new)} to replace", advice, new)
    if len({table.real_path for table in meant}) != 1:
        message = f"the budget does not read {quoted(old)}" if old and not meant else "the budget reads several files"
        advice = f"say which of {listed(names, 'or')} is replaced, as in `{names[0]}={new}`"
        raise error("data-file", message, advice, old or new)
    sheet = meant[0].sheet if len({table.sheet for table in meant}) == 1 else None
    return ReplacedTable(meant[0]._replace(sheet=sheet), TableAddress(folder, new, sheet if has_sheets(new) else None))


def with_other_data(file: BudgetFile, other: OtherData, files: Files) -> BudgetFile:
    """The budget with some of its data files replaced, wherever it or a chained budget names them."""
    tables = _tables(file, files, set()) if other.pairs else []
    replaced: dict[Path, ReplacedTable] = {}
    for old, new in other.pairs:
        found = _replaced(old, new, other.beside, tables)
        if replaced.setdefault(found.old.real_path, found) is not found:
            raise error("duplicate-key", f"{quoted(found.old.file)} is replaced twice", "keep one", new)
    return file._replace(replaced=tuple(replaced.values()))
