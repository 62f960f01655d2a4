"""A row as a spreadsheet has it: u = amount/divisor, where the divisor also tells the distribution (UKAS M3003)."""

import math
import re

from ucalc.diagnostics import Diagnostic, quoted, warning
from ucalc.expression.amount_size import formula_figure
from ucalc.model.inputs.statements import Statement
from ucalc.model.inputs.type_b import distribution_with, from_half_width
from ucalc.model.measurement import BudgetRow
from ucalc.model.origins import FromDivisor
from ucalc.schema.inputs import BOUNDED
from ucalc.statistics.distributions import NORMAL, PLAIN_BOUNDED, Bounded
from ucalc.text import Located

# The squares of the divisors for a half-width and for a full one.
SQUARES = {"rectangular": (3, 12), "triangular": (6, 24), "u-shaped": (2, 8)}
_ROOT_NOISE = 1e-9
_FEWEST_DECIMALS = 2


def _is_written_for(exact: float, divisor: float, text: str, fewest_decimals: int) -> bool:
    """Whether a divisor is this number, as it is, or rounded or cut off at its last digit."""
    decimals = re.fullmatch(r"\s*[0-9]+[.,]([0-9]+)\s*", text)
    if decimals and len(decimals[1]) >= fewest_decimals:
        step = 10.0 ** -len(decimals[1].rstrip("0").ljust(fewest_decimals))
        return -step < divisor - exact <= step / 2 + _ROOT_NOISE
    return abs(divisor - exact) < _ROOT_NOISE


def shape_of(divisor: float, text: str, fewest_decimals: int = _FEWEST_DECIMALS) -> str:
    """The distribution that a divisor belongs to."""
    for name, squares in SQUARES.items():
        if any(_is_written_for(math.sqrt(square), divisor, text, fewest_decimals) for square in squares):
            return name
    return "normal"


def divisor_warnings(
    stated: str, divisor: float, text: str, is_from_scatter: bool, at: Located | None
) -> list[Diagnostic]:
    """A normal row from scatter may have any divisor, such as the √3 of three readings or Student's 2.45."""
    shape = shape_of(divisor, text, 1 if stated in SQUARES else _FEWEST_DECIMALS)
    if shape == stated or (stated == "normal" and is_from_scatter):
        return []
    if stated == "normal":
        message, advice = (
            f"the divisor {text} is that of a {shape} distribution, not of a normal one",
            "a normal distribution is divided by its k",
        )
    else:
        message, advice = (
            f"the divisor {text} does not match a {stated} distribution",
            f"a {stated} half-width is divided by √{SQUARES[stated][0]}",
        )
    return [warning("divisor", f"{message}; the divisor is used", f"correct one of them: {advice}", at)]


def _divisor(statement: Statement) -> float:
    formula, context = statement.spec.divisor, statement.context
    assert formula is not None
    figure, warnings = formula_figure(formula, context.owner, context.names)
    statement.warnings.extend(warnings)
    if not figure.has_no_units or figure.number <= 0:
        message = f"the divisor {quoted(formula.at)} is not a number above 0"
        raise statement.invalid(message, "write `2` for k = 2, `√3` for a rectangle, or `1`", "divisor")
    return figure.number


def from_amount(statement: Statement) -> BudgetRow:
    spec = statement.spec
    assert spec.amount is not None
    if spec.divisor is None:
        if spec.distribution in BOUNDED:
            return from_half_width(statement._replace(spec=spec.model_copy(update={"half_width": spec.amount})))
        advice = "add `divisor: 1` for a standard uncertainty, `divisor: 2` for k = 2, or `divisor: √3` for limits"
        raise statement.invalid("`amount` needs its divisor", advice, "amount")
    amount, divisor, text = statement.written(spec.amount), _divisor(statement), str(spec.divisor.at)
    u, dof = amount.size / divisor, statement.stated_dof()
    if spec.distribution or spec.beta is not None or spec.limit_half_width:
        distribution = distribution_with(statement, u)
    else:
        distribution = PLAIN_BOUNDED.get(shape_of(divisor, text), NORMAL) if spec.type != "A" else NORMAL
    at = spec.at("divisor")
    if spec.distribution in (*SQUARES, "normal"):
        is_from_scatter = spec.type == "A" or dof < math.inf
        statement.warnings.extend(divisor_warnings(str(spec.distribution), divisor, text, is_from_scatter, at))
    elif isinstance(distribution, Bounded):
        usual = distribution.divisor
        if not any(_is_written_for(each, divisor, text, 1) for each in (usual, 2 * usual)):
            message = f"the divisor {text} does not match a {spec.distribution} distribution; the divisor is used"
            statement.warnings.append(warning("divisor", message, f"its half-width is divided by {usual:.4g}", at))
    origin = FromDivisor(amount, text, divisor)
    row = statement.row(type="B", standard_uncertainty=u, dof=dof, origin=origin, distribution=distribution)
    return row._replace(expanded_uncertainty=amount.size) if distribution is NORMAL and divisor > 1 else row
