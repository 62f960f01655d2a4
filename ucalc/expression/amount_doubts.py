"""The refusals of an amount that was made for bare numbers, and is now given quantities."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ucalc.diagnostics import Diagnostic, Meaning, listed, quoted, refusal
from ucalc.edits import AS_WRITTEN, Edit, around, as_factor, meant_as_written
from ucalc.expression.amounts import OF
from ucalc.expression.bare_numbers import BareNumber, is_from_data_sheet, repeat_of, without_conversion
from ucalc.expression.figures import Calculation
from ucalc.expression.operations import DIVIDE, MULTIPLY, NEGATE, TO_SCALE
from ucalc.text import Span
from ucalc.units.scales import HOT
from ucalc.units.unit import ONE, Unit, convert


class PlacedTerm(NamedTuple):
    """A term of an amount, without the factors around it: its node, its own unit, and its size in the wanted one.

    `whole` is the node of the term with those factors, and `size` has them too.
    """

    node: int
    whole: int
    unit: Unit
    size: float
    numbers: tuple[BareNumber, ...]


def numbers_in(formula: Calculation, index: int, power: int = 1) -> tuple[BareNumber, ...]:
    """The bare numbers among the factors of a node. The first part of the `place` of each is its own node."""
    node = formula.nodes[index]
    if node.operation is MULTIPLY and str(formula.span(node.operands[0])) == AS_WRITTEN:
        return ()
    if node.operation in (MULTIPLY, DIVIDE, NEGATE):
        powers = (power, -power if node.operation is DIVIDE else power)
        return tuple(each for pair in zip(node.operands, powers, strict=False) for each in numbers_in(formula, *pair))
    if formula.is_constant(index):
        is_bare = formula.figure(index).unit is ONE
    else:
        is_bare = bool(node.quantity and not node.quantity.unit and not str(formula.span(index)).startswith("["))
    number = formula.figure(index).number if is_bare else 0
    return () if abs(number) in (0, 1) else (BareNumber(number, power, (index, 0)),)


def _in_brackets(formula: Calculation, numbers: Sequence[BareNumber]) -> list[Edit]:
    return [edit for number in numbers for edit in meant_as_written(formula.span(number.place[0]))]


def conversion_refusals(
    formula: Calculation, numbers: Sequence[BareNumber], given: Unit, unit: Unit, turns: int = 0
) -> list[Diagnostic]:
    """For the 100 of `100*sd(x)/mean(x)` in %. The `numbers` scale what is converted from `given` to `unit`."""
    conversion = math.log10(convert(1.0, given, unit) * math.tau**turns)
    held = repeat_of(numbers, conversion, "angle" in given.tags | unit.tags)
    if not held:
        return []
    placed = [(number, formula.span(number.place[0])) for number in held]
    message = f"this scales by {listed(at for _, at in placed)} where the units convert to {unit or 'a number'}"
    advice = "take that factor out; write a real ratio in square brackets, as `[1000]`"
    converts = Meaning("if that converts units", without_conversion(placed, conversion))
    real = Meaning("if it is a real ratio", _in_brackets(formula, held))
    return [refusal("unit-convention", f"{message} already", advice, placed[0][1], converts, real)]


def data_sheet_refusal(at: Span | None, own: str, wanted: str, as_written: Sequence[Edit]) -> Diagnostic:
    """For a term in the unit `own`, whose number may be meant as one of `wanted`."""
    form = f"{{}}*[1 {wanted}]/[1 {own}]"
    return refusal(
        "unit-convention",
        f"{quoted(at)} is a quantity in {own}, where a data sheet would mean its bare number, in {wanted}",
        f"for the data sheet's meaning, write `{form.format('...')}`; else put its numbers in square brackets",
        at,
        Meaning(f"if the formula gives a number of {wanted}", as_factor(at, form)),
        Meaning("if it is a part of the quantity", as_written),
    )


def _is_relabelled(formula: Calculation, term: PlacedTerm) -> bool:
    """`L/300*[1 µm]/[1 mm]` and `L/300 * 1 µm/mm` say what unit the number is in."""
    at = formula.span(term.whole)
    within = (node.quantity for node in formula.nodes if at.start <= node.start and node.end <= at.end)
    units = [each.unit for each in within if each and each.unit and each.number == 1 and not each.unit.is_percentage]
    return len(units) > 1 or any(not unit.dimension for unit in units)


def term_refusals(formula: Calculation, terms: Sequence[PlacedTerm], unit: Unit) -> Iterator[Diagnostic]:
    """For the terms that are worked out from names. A stated one is a quantity, or a constant by itself."""
    alone = (term for term in terms if term.size and not term.numbers and formula.is_constant(term.node))
    stated = [term for term in terms if formula.nodes[term.node].quantity and term.size] or list(alone)
    for term in (term for term in terms if not (formula.nodes[term.node].quantity or _is_relabelled(formula, term))):
        if found := conversion_refusals(formula, term.numbers, term.unit, unit):
            yield from found
        elif stated and term.unit.symbol:
            largest = max(stated, key=lambda each: abs(each.size))
            conversion = math.log10(convert(1.0, term.unit, largest.unit))
            if is_from_data_sheet(term.numbers, conversion, abs(term.size / largest.size), term.unit):
                at, as_written = formula.span(term.whole), _in_brackets(formula, term.numbers)
                yield data_sheet_refusal(at, term.unit.symbol, largest.unit.symbol, as_written)


def scale_refusals(formula: Calculation) -> list[Diagnostic]:
    """For a t in °F or in kelvins in `0.15 °C + 0.002*abs(t)`, which is made for the Celsius scale."""
    nodes = formula.nodes
    scales = {node.quantity.unit.scale for node in nodes if node.quantity and node.quantity.unit} & {"°C", "°F"}
    if len(scales) != 1 or any(node.operation and node.operation.scale for node in nodes):
        return []
    (scale,), bases = scales, {node.operands[1] for node in nodes if node.operation is OF}
    for index in (index for index, node in enumerate(nodes) if node.is_name and index not in bases):
        number, unit = formula.figure(index)[:2]
        if unit.scale not in ("", scale) and (unit.scale != "K" or number * float(unit.factor) > HOT):
            at, function = formula.span(index), TO_SCALE[scale].name
            message = f"{quoted(at)} is in {unit}, beside a term in {scale}, and is converted with no offset"
            meaning = Meaning(f"if the formula is made for {scale}", around(at, f"{function}({{}})"))
            advice = f"write `{function}({at})` for a temperature, or the other terms in K for a formula that is not"
            return [refusal("temperature-scale", message, f"{advice} made for {scale}", at, meaning)]
    return []
