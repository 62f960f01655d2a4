"""What an evaluation gives. Every part is frozen, and is made whole by one stage."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Literal, NamedTuple

from ucalc.diagnostics import BudgetError, Diagnostic
from ucalc.evaluation.assessment import Assessment
from ucalc.evaluation.consistency import Agreement
from ucalc.evaluation.equivalence import Equivalence
from ucalc.evaluation.provenance import Provenance
from ucalc.methods.figures import Figures
from ucalc.model.inputs.fits import FitResult
from ucalc.model.measurement import AsFraction
from ucalc.statistics.arrays import Array
from ucalc.text import ColumnSource

Status = Literal["ok", "failed", "invalid"]


class RowFactor(NamedTuple):
    """`matrix` times its transpose is the correlation matrix of these rows, with all its digits."""

    names: list[str]
    matrix: Array


class OutputResult(NamedTuple):
    """One output at one point: the method's figures, and how they stand against what the budget demands."""

    point: str | None
    figures: Figures
    assessment: Assessment
    # What the rows of each chained file come to.
    subtotals: Mapping[str, float]
    # For each correlated row, the number of its group.
    groups: Mapping[str, int]
    fractions: tuple[AsFraction, ...] = ()
    factors: tuple[RowFactor, ...] = ()


class Correlation(NamedTuple):
    between: tuple[str, str]
    point: str | None
    r: float | None


class Rounding(NamedTuple):
    """`noise` is what binary arithmetic may have added to the uncertainties of one result."""

    digits: int = 2
    mode: str = "nearest"
    noise: float = 0.0


class BudgetEvaluation(NamedTuple):
    """One budget under one method. `saved` is the JSON that it was read from, where it was not evaluated now."""

    provenance: Provenance
    status: Status
    method: str | None
    diagnostics: tuple[Diagnostic, ...] = ()
    rounding: Rounding = Rounding()
    results: tuple[OutputResult, ...] = ()
    correlations: tuple[Correlation, ...] = ()
    input_correlations: tuple[Correlation, ...] = ()
    point_sources: tuple[tuple[str, ColumnSource], ...] = ()
    fits: tuple[FitResult, ...] = ()
    adjustments: tuple[Agreement, ...] = ()
    comparisons: tuple[Equivalence, ...] = ()
    saved: dict[str, Any] | None = None

    @property
    def file(self) -> str:
        return self.provenance.file

    @property
    def has_points(self) -> bool:
        return any(result.point is not None for result in self.results)

    @property
    def first_error(self) -> str | None:
        return next((each.message for each in self.diagnostics if each.level == "error"), None)

    def having_read(self, paths: Iterable[Path]) -> "BudgetEvaluation":
        """The same, with these as the files that must not be written over."""
        return self._replace(provenance=self.provenance._replace(read=tuple(paths)))


def invalid_evaluation(file: str, fault: BudgetError, method: str | None = None) -> BudgetEvaluation:
    return BudgetEvaluation(Provenance(file), "invalid", method, fault.diagnostics)
