"""Whether the divisor of a row suits its distribution."""

import math

from ucalc.diagnostics import Diagnostic, quoted, warning
from ucalc.importers.sheets.cells import SheetCell
from ucalc.importers.sheets.digits import agrees, doubt_of
from ucalc.importers.sheets.sources import SheetSource, stated_k
from ucalc.model.inputs.divisors import SQUARES, mismatch_of
from ucalc.model.inputs.type_b import K_TOLERANCE

_SAME_FACTOR = 0.06  # ISO 14253-2 rounds 1/√3 to 0.6.


def _at(cell: SheetCell, message: str, advice: str) -> list[Diagnostic]:
    return [warning("divisor", f"cell {cell.address}: {message}", advice, cell)]


def _unsuited(cell: SheetCell, what: str, stated: str) -> list[Diagnostic]:
    advice = f"a {stated} half-width is divided by √{SQUARES[stated][0]}"
    return _at(cell, f"{what} does not match a {stated} distribution; the cell is used", advice)


def _written(source: SheetSource, cell: SheetCell, stated: str) -> list[Diagnostic]:
    divisor, beside = source.divisor, source.line.text("distribution")
    assert divisor is not None
    is_from_scatter = source.type == "A" or source.dof < math.inf
    if stated == "normal" and (k := stated_k(beside)) and abs(divisor.number / k.number - 1) > K_TOLERANCE:
        # Student's factor for a probability is larger than the normal one, and the s of a mean is divided by √n.
        if is_from_scatter and divisor.number > k.number and ("%" in beside or k.number == 1):
            return []
        message = f"the divisor {divisor.text} is not that of {quoted(beside)}; the divisor is used"
        return _at(cell, message, f"correct one of them: such a value is divided by {k.text}")
    words = mismatch_of(stated, divisor.number, divisor.text, is_from_scatter)
    return _at(cell, f"{words[0]}; the budget is refused until one is corrected", words[1]) if words else []


def _implied(source: SheetSource, stated: str) -> list[Diagnostic]:
    value, size = source.value, source.size
    if not (value and size.number and value.unit in ("", size.unit)):
        return []
    slack = abs(size.number) * doubt_of(value)
    if any(agrees(size.number, value.number / math.sqrt(each), size.step, slack) for each in SQUARES[stated]):
        return []
    return _unsuited(size.cell, f"the value divided by {abs(value.number / size.number):.3g}", stated)


def divisor_audit(source: SheetSource) -> list[Diagnostic]:
    """With no divisor of its own, a row has that which its factor or its standard uncertainty implies."""
    line, divisor, stated = source.line, source.divisor, source.distribution or ""
    if source.role == "value" and (cell := line.cell("divisor")):
        return _written(source, cell, stated) if stated in (*SQUARES, "normal") else []
    if stated not in SQUARES:
        return []
    if divisor and divisor.factor and (cell := line.cell("factor")):
        suits = any(abs(divisor.number / math.sqrt(each) - 1) < _SAME_FACTOR for each in SQUARES[stated])
        return [] if suits else _unsuited(cell, f"the factor {divisor.factor}", stated)
    return _implied(source, stated)
