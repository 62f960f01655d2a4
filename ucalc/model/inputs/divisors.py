"""A row as a spreadsheet has it: u = amount/divisor, where the divisor also tells the distribution (UKAS M3003)."""

import math
import re

from ucalc.diagnostics import Diagnostic, Meaning, quoted, refusal
from ucalc.edits import around
from ucalc.expression.amount_size import formula_figure
from ucalc.model.inputs.statements import Statement
from ucalc.model.inputs.type_b import distribution_with, from_half_width
from ucalc.model.measurement import BudgetRow
from ucalc.model.origins import FromDivisor
from ucalc.schema.inputs import BOUNDED
from ucalc.statistics.distributions import NORMAL, PLAIN_BOUNDED, Bounded, Distribution
from ucalc.text import whole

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


def mismatch_of(stated: str, divisor: float, text: str, is_from_scatter: bool) -> tuple[str, str] | None:
    """The message and the help where a divisor is not that of a normal distribution or one of the `SQUARES`.

    A normal row from scatter may have any divisor, such as the √3 of three readings or Student's 2.45.
    """
    shape = shape_of(divisor, text, 1 if stated in SQUARES else _FEWEST_DECIMALS)
    if shape == stated or (stated == "normal" and is_from_scatter):
        return None
    if stated == "normal":
        message = f"the divisor {text} is that of a {shape} distribution, not of a normal one"
        return message, "correct one of them: a normal distribution is divided by its k"
    message = f"the divisor {text} does not match a {stated} distribution"
    return message, f"correct one of them: a {stated} half-width is divided by √{SQUARES[stated][0]}"


def _divisor_refusals(statement: Statement, divisor: float, distribution: Distribution) -> list[Diagnostic]:
    spec = statement.spec
    assert spec.divisor is not None
    stated, text, words, usual = str(spec.distribution), spec.divisor.at, None, ""
    if stated in (*SQUARES, "normal"):
        words = mismatch_of(stated, divisor, text, spec.type == "A" or statement.stated_dof() < math.inf)
        usual = f"√{SQUARES[stated][0]}" if stated in SQUARES else ""
    elif spec.distribution and isinstance(distribution, Bounded):
        usual = f"{distribution.divisor:.4g}"
        if not any(_is_written_for(times * distribution.divisor, divisor, text, 1) for times in (1, 2)):
            words = (
                f"the divisor {text} does not match a {stated} distribution",
                f"its half-width is divided by {usual}",
            )
    if words is None:
        return []
    by_distribution = Meaning("if the distribution is right", around(whole(text), usual) if usual else ())
    by_divisor = Meaning(
        "if the divisor is right", around(whole(spec.written["distribution"]), shape_of(divisor, text))
    )
    return [refusal("divisor", *words, text, by_distribution, by_divisor)]


def _divisor(statement: Statement) -> float:
    formula, context = statement.spec.divisor, statement.context
    assert formula is not None
    figure, calculation = formula_figure(formula, context.owner, context.names)
    statement.warnings.extend(calculation.warnings)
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
    statement.warnings.extend(_divisor_refusals(statement, divisor, distribution))
    origin = FromDivisor(amount, text, divisor)
    row = statement.row(type="B", standard_uncertainty=u, dof=dof, origin=origin, distribution=distribution)
    return row._replace(expanded_uncertainty=amount.size) if distribution is NORMAL and divisor > 1 else row
