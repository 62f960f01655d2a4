"""What an evaluation gives. Every part is frozen, and is made whole by one stage."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Literal, NamedTuple, get_args

from ucalc.diagnostics import BudgetError, Diagnostic
from ucalc.evaluation.assessment import Assessment
from ucalc.evaluation.consistency import Agreement
from ucalc.evaluation.detection import Detection
from ucalc.evaluation.equivalence import Equivalence
from ucalc.evaluation.provenance import Provenance
from ucalc.expression.noise import denoised
from ucalc.methods.figures import Figures
from ucalc.model.inputs.fits import FitResult
from ucalc.model.measurement import AsFraction, Display, NamedValue, Relative
from ucalc.statistics.arrays import Array, finite
from ucalc.text import ColumnSource
from ucalc.units.unit import Unit

Status = Literal["ok", "failed", "invalid"]


class RowFactor(NamedTuple):
    """`matrix` times its transpose is the correlation matrix of these rows, with all its digits."""

    names: list[str]
    matrix: Array


class Subtotal(NamedTuple):
    """What some rows come to: in quadrature where the method has a u, and else as their part of U."""

    size: float | None
    share: float | None


class OutputResult(NamedTuple):
    """One output at one point: the method's figures, and how they stand against what the budget demands."""

    point: str | None
    figures: Figures
    assessment: Assessment
    # By the name of each chained file.
    subtotals: Mapping[str, Subtotal]
    # For each correlated row, the number of its group.
    groups: Mapping[str, int]
    fractions: tuple[AsFraction, ...] = ()
    factors: tuple[RowFactor, ...] = ()
    categories: Mapping[str, Subtotal] = {}
    relative: Relative | None = None
    expected_unit: Unit | None = None
    has_value: bool = True
    display: Display = Display()
    columns: tuple[NamedValue, ...] = ()
    # The constants that differ from point to point.
    constants: tuple[NamedValue, ...] = ()
    detection: Detection | None = None

    @property
    def is_undetected(self) -> bool:
        return self.detection is not None and not self.detection.detected

    @property
    def relative_base(self) -> float:
        """The magnitude that a relative uncertainty is a part of."""
        if self.relative and self.relative.base is not None:
            return self.relative.base
        estimate = denoised(self.figures.estimate, self.assessment.noise.estimate)
        return abs(self.figures.estimate) if estimate and self.has_value else 0.0

    def part(self, size: float | None) -> float | None:
        """A size as a fraction of that."""
        return finite(size / base) if size is not None and (base := self.relative_base) else None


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
        """The same, with these as the files that are watched, and must not be written over."""
        return self._replace(provenance=self.provenance._replace(read=tuple(paths)))


def worst_status(evaluations: Iterable[BudgetEvaluation]) -> Status:
    return max((each.status for each in evaluations), key=get_args(Status).index)


def invalid_evaluation(file: str, fault: BudgetError, method: str | None = None) -> BudgetEvaluation:
    return BudgetEvaluation(Provenance(file), "invalid", method, fault.diagnostics)
