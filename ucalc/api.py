"""The public interface. Its result types mirror the JSON, and keep the internal ones free to change."""

import os
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from ucalc.diagnostics import BudgetError, Diagnostic
from ucalc.evaluation.evaluate import evaluate_job, read_job
from ucalc.evaluation.guard import guarded
from ucalc.evaluation.job import make_job
from ucalc.evaluation.settings import Settings, read_settings
from ucalc.model.model import Model, load_model
from ucalc.report.content.data import budget_data
from ucalc.sources.files import Files

__all__ = ["Budget", "BudgetError", "Diagnostic", "Evaluation", "Result", "Row", "evaluate", "load"]


@dataclass(frozen=True)
class Budget:
    """A budget file that has been read and checked. Only `load` makes one."""

    file: str
    title: str | None
    _model: Model = field(repr=False, compare=False)


@dataclass(frozen=True, kw_only=True)
class Row:
    """One line of a budget. None stands for infinite dof, and for whatever the method does not define."""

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


@dataclass(frozen=True, kw_only=True)
class Result:
    """One output at one point. The fields are those of the JSON."""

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
    rounded: dict[str, str | None]
    statement: str
    rows: tuple[Row, ...]
    details: dict[str, Any]
    validation: dict[str, Any] | None
    conformity: dict[str, Any] | None
    relative_expanded_uncertainty: float | None = None
    subtotals: list[dict[str, Any]] = field(default_factory=list)
    columns: list[dict[str, Any]] = field(default_factory=list)
    detection: dict[str, Any] | None = None


@dataclass(frozen=True, kw_only=True)
class Evaluation:
    """All results of a budget. `evaluation["y"]` is the result for an output, `evaluation["y", "10 V"]` at a point."""

    file: str
    title: str | None
    status: str
    diagnostics: tuple[Diagnostic, ...]
    results: tuple[Result, ...]
    correlations: list[dict[str, Any]]
    input_correlations: list[dict[str, Any]]
    adjustment: dict[str, Any] | None
    comparison: dict[str, Any] | None

    def __getitem__(self, key: str | tuple[str, str]) -> Result:
        wanted = key if isinstance(key, tuple) else (key, None)
        for result in self.results:
            if (result.output, result.point) == wanted:
                return result
        raise KeyError(key)


def _made(kind: Any, data: dict[str, Any], **own: Any) -> Any:
    return kind(**{each.name: data[each.name] for each in fields(kind)} | own)


def load(path: str | os.PathLike[str], *, root: str | os.PathLike[str] | None = None) -> Budget:
    """Read and check a budget file. Raises BudgetError, whose `diagnostics` list all that is wrong.

    `root` is the folder under which the budget may read files, like `--root`.
    """
    file = str(Path(path))
    model = guarded(file, lambda: load_model(Path(path), Files(Path(path), Path(root) if root else None)))
    checked = guarded(file, lambda: read_job(make_job(model, Settings())))
    return Budget(file, checked.provenance.title, model)


def evaluate(
    budget: Budget,
    method: str | None = None,
    *,
    k: float | None = None,
    probability: float | None = None,
    trials: int | None = None,
    seed: int | None = None,
    validate: bool = False,
) -> Evaluation:
    """Evaluate a budget. The arguments override the file, like the flags of `ucalc eval`. Raises BudgetError."""
    if not isinstance(budget, Budget):
        raise TypeError("evaluate() takes a Budget: call ucalc.load(path) first")
    settings = read_settings(method, k=k, probability=probability, trials=trials, seed=seed, validate=validate)
    found = guarded(budget.file, lambda: evaluate_job(make_job(budget._model, settings)))
    data = budget_data(found)
    results = tuple(
        _made(Result, each, rows=tuple(_made(Row, row) for row in each["rows"]), interval=own.figures.interval)
        for each, own in zip(data["results"], found.results, strict=True)
    )
    return _made(Evaluation, data, results=results, diagnostics=found.diagnostics)
