"""A result that `ucalc eval --format json` saved. Keys that a later release adds are passed over."""

import json
import math
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict, ValidationError

from ucalc.diagnostics import error, listed, quoted
from ucalc.evaluation.assessment import Assessment
from ucalc.evaluation.provenance import Provenance
from ucalc.evaluation.results import BudgetEvaluation, OutputResult
from ucalc.methods.figures import Figures, ResultRow
from ucalc.sources.encodings import decode
from ucalc.sources.files import LARGEST_DATA, Files
from ucalc.text import Place
from ucalc.units.parser import find_unit
from ucalc.units.unit import Unit, own_unit

JSON_FORMAT = 1


class _Saved(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True, allow_inf_nan=False)


class SavedRow(_Saved):
    name: str
    estimate: float | None
    unit: str | None
    standard_uncertainty: float | None
    type: str | None
    distribution: str | None
    dof: float | None
    sensitivity: float | None
    contribution: float | None
    correlation: float | None
    share: float | None


class SavedResult(_Saved):
    output: str
    point: str | None
    method: str
    unit: str
    estimate: float
    standard_uncertainty: float | None
    dof: float | None
    coverage_factor: float | None
    coverage_probability: float | None
    expanded_uncertainty: float | None
    stated_uncertainty: float | None
    interval: tuple[float, float] | None
    rows: list[SavedRow]


class SavedBudget(_Saved):
    file: str
    title: str | None
    results: list[SavedResult]


def read_saved(path: Path, files: Files) -> list[tuple[SavedBudget, dict[str, Any]]] | None:
    """The budgets of a saved result, each also as it was written. None where the file is something else."""
    source = decode(files.read(path, LARGEST_DATA), str(path))
    if not source.content.lstrip().startswith("{") or '"ucalc"' not in source.content:
        return None
    advice = "save it again with `ucalc eval FILE --output result.json`"
    try:
        document = json.loads(source.content, parse_constant=str)
        if document["format"] != JSON_FORMAT:
            message = f"{quoted(path)} is in format {quoted(document['format'])}, and this ucalc reads {JSON_FORMAT}"
            raise error("invalid-value", message, "upgrade ucalc", Place(str(path)))
        return [(SavedBudget.model_validate(budget), budget) for budget in document["budgets"]]
    except json.JSONDecodeError as fault:
        place = source.at(fault.lineno - 1, fault.colno - 1)
        raise error("syntax", f"the JSON cannot be read: {fault.msg}", advice, place) from None
    except (ValidationError, LookupError, TypeError, RecursionError):
        raise error("syntax", f"{quoted(path)} is not a result of `ucalc eval`", advice, Place(str(path))) from None


def _unit(symbol: str) -> Unit:
    return find_unit(symbol) or own_unit(symbol)


def _row(saved: SavedRow) -> ResultRow:
    """The JSON has null for the infinite dof of a row, and for those of a term that is no row."""
    row = ResultRow(**dict(saved))
    return row._replace(
        unit=None if saved.unit is None else _unit(saved.unit),
        dof=math.inf if saved.dof is None and saved.type else saved.dof,
    )


def _result(saved: SavedResult) -> OutputResult:
    figures = Figures(
        output=saved.output,
        description=None,
        unit=_unit(saved.unit),
        method=saved.method,
        estimate=saved.estimate,
        standard_uncertainty=saved.standard_uncertainty,
        dof=saved.dof,
        coverage_factor=saved.coverage_factor,
        coverage_probability=saved.coverage_probability,
        expanded_uncertainty=saved.expanded_uncertainty,
        interval=saved.interval,
        rows=tuple(map(_row, saved.rows)),
        basis=None,
    )
    return OutputResult(saved.point, figures, Assessment(saved.stated_uncertainty), subtotals={}, groups={})


def _position_for(budgets: list[SavedBudget], other: Path) -> int | None:
    """The saved budget that goes with another file: the only one, the one of that path, or the one of that name."""
    paths = dict(enumerate(Path(each.file.replace("\\", "/")) for each in budgets))
    same_path = [position for position, path in paths.items() if path == other]
    same_name = [position for position, path in paths.items() if path.name == other.name]
    return next((found[0] for found in (list(paths), same_path, same_name) if len(found) == 1), None)


def saved_side(path: Path, saved: list[tuple[SavedBudget, dict[str, Any]]], other: Path) -> BudgetEvaluation:
    budgets = [budget for budget, _ in saved]
    position = _position_for(budgets, other)
    if position is None or not budgets[position].results:
        message = f"{quoted(path)} contains no single result for {quoted(other.name)}"
        advice = f"it contains {listed(each.file for each in budgets) or 'none'}"
        raise error("invalid-value", message, advice, Place(str(path)))
    budget, as_written = saved[position]
    return BudgetEvaluation(
        provenance=Provenance(str(path), budget.title),
        status="ok",
        method=budget.results[0].method,
        results=tuple(map(_result, budget.results)),
        saved=as_written,
    )
