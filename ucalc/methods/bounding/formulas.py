"""The formulas of error analysis before the GUM, after Kacker, Sommer and Kessel (2007), sections 2.12 and 3.2.

s is the standard error of the Type A rows and ν its dof, and δ is a Type B row's bound times its sensitivity. All
assume constant systematic errors within their bounds, and claim no probability. A linear sum grows too wide with many
rows, and a sum of squares can be exceeded when errors conspire. Every sum of squares here keeps the cross terms of
correlated rows.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from ucalc.diagnostics import error, listed, quoted, suggestion
from ucalc.methods.basis import BoundsBasis
from ucalc.methods.bounding.errors import BoundsWorkings, Errors, assumed_bound_notes, linear_sum
from ucalc.methods.linear_family import Combination, Interpretation, OneOutput, linear_method
from ucalc.methods.linearisation import Linearisation
from ucalc.methods.method import Method, centred
from ucalc.model.measurement import Measurement
from ucalc.schema import fields
from ucalc.schema.section import Section
from ucalc.text import Text

_CONVENTIONAL_K = 2.0


class PtbOptions(Section):
    apart: fields.Prose | None = Field(None, description="A dominant Type B row whose bound is added linearly.")


def _eisenhart(errors: Errors, options: None) -> Combination:
    """s, ν and Σ|δ| are stated apart, and never combined (section 2.12)."""
    return errors.combination(errors.standard_error, linear_sum(errors.systematic), overall=None)


def _plain_sum(errors: Errors, options: None) -> Combination:
    """s + Σ|δ| (equation 7)."""
    return errors.added(errors.standard_error, linear_sum(errors.systematic))


def _nbs_linear(errors: Errors, options: None) -> Combination:
    """t(ν)·s + Σ|δ| (equation 8)."""
    return errors.added(errors.standard_error.times(errors.student_factor(errors.dof)), linear_sum(errors.systematic))


def _nbs_mixed(errors: Errors, options: None) -> Combination:
    """s + √Σδ² (the NBS postscript, in the appendix)."""
    return errors.added(errors.standard_error, errors.in_quadrature(errors.systematic))


def _nbs_quadrature(errors: Errors, options: None) -> Combination:
    """√(s² + Σδ²) (equation 9)."""
    overall = errors.in_quadrature(errors.random + errors.systematic)
    return errors.combination(errors.standard_error, errors.in_quadrature(errors.systematic), overall)


def _kept_apart(measurement: Measurement, name: Text | None) -> NDArray[np.bool_]:
    is_apart = np.array([row.name == name and row.type == "B" for row in measurement.rows], dtype=bool)
    if name is not None and not is_apart.any():
        names = [row.name for row in measurement.rows if row.type == "B"]
        advice = suggestion(name, names, f"name a Type B row: {listed(names, 'or') or 'there is none'}")
        raise error("unknown-name", f"{quoted(name)} is not a Type B row", advice, name)
    return is_apart


def _ptb(errors: Errors, options: PtbOptions) -> Combination:
    """k·√(s² + Σδ²/3) (equation 10), plus the |δ| of a dominant row that is kept apart (the NBS postscript)."""
    k = errors.measurement.coverage.k or _CONVENTIONAL_K
    is_apart = _kept_apart(errors.measurement, options.apart)
    rectangles = errors.systematic * ~is_apart / np.sqrt(3)
    apart = linear_sum(errors.systematic * is_apart)
    root = errors.in_quadrature(errors.random + rectangles)
    combination = errors.combination(errors.standard_error, errors.in_quadrature(rectangles), root.times(k).plus(apart))
    return combination._replace(
        standard_uncertainty=root.total,
        coverage_factor=np.full(root.total.shape, k),
        workings=combination.workings._replace(apart=apart.total if is_apart.any() else None),
    )


def _student_rss(errors: Errors, options: None) -> Combination:
    """√Σ(t(ν_i)·u_i)² + Σ|δ|. Müller (1979) rejects it, since intervals do not add in quadrature."""
    intervals = errors.random * errors.student_factor(errors.measurement.dofs)
    return errors.added(errors.in_quadrature(intervals), linear_sum(errors.systematic))


def _interpret(one: OneOutput, workings: BoundsWorkings) -> Interpretation:
    basis = BoundsBasis(
        random=float(workings.random[one.position]),
        systematic=float(workings.systematic[one.position]),
        probability=one.measurement.coverage.probability,
        apart=None if workings.apart is None else float(workings.apart[one.position]),
    )
    return Interpretation(basis, diagnostics=assumed_bound_notes(one))


def _method(
    name: str, summary: str, formula: Callable[[Errors, Any], Combination], options: type[Section] | None = None
) -> Method:
    def combine(linear: Linearisation, chosen: Any) -> Combination:
        return formula(Errors(linear), chosen)

    return linear_method(name, summary, combine, _interpret, prepare=centred, options=options)


FORMULAS = (
    _method("eisenhart", "Eisenhart: the imprecision and the bound on bias, stated separately.", _eisenhart),
    _method("plain-sum", "The standard error plus the sum of the bounds.", _plain_sum),
    _method("nbs-linear", "NBS: a Student interval plus the sum of the bounds.", _nbs_linear),
    _method("nbs-mixed", "NBS: the standard error plus the bounds in quadrature.", _nbs_mixed),
    _method("nbs-quadrature", "NBS: the standard error and the bounds, all in quadrature.", _nbs_quadrature),
    _method("ptb", "PTB before the GUM: bounds as rectangles, in quadrature, times k.", _ptb, PtbOptions),
    _method(
        "student-rss", "Student intervals in quadrature plus the bounds: the formula that Müller rejects.", _student_rss
    ),
)
