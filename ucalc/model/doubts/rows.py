"""Rows that show their fault beside the other rows of their table or input."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from ucalc.diagnostics import Diagnostic, Meaning, quoted, refusal
from ucalc.edits import around, with_its_unit
from ucalc.expression.figures import Owner
from ucalc.model.measurement import BudgetRow
from ucalc.model.origins import amount_of
from ucalc.text import Span, Text
from ucalc.units.unit import ONE, convert

_UNLIKE = math.log10(20)  # In decades, between a row and the others.
_LARGEST_ERROR, _SURE_ERROR = 200, 20  # Times u, which is about 100 U and 10 U.
_NEGLIGIBLE = 0.2  # Of u, for an amount, which is about twice its row.


def bare_row_refusals(rows: Sequence[BudgetRow], owner: Owner, readings: Mapping[Text, float]) -> Iterator[Diagnostic]:
    """For a 0.3 in mm among rows in µm: it is unlike them as written, and more like them in their unit.

    `readings` has the u of each list of readings with no unit, by its key. They may well be the smallest row.
    """
    amounts = (amount_of(row.origin) for row in rows if row.unit is owner.unit and not row.stated_sensitivity)
    stated = [(each.size, last) for each in amounts if each and (last := each.formula.expression.nodes[-1].quantity)]
    others = [(size, quantity) for size, quantity in stated if quantity.unit and size > 0]
    bare: dict[Span | Text, float] = {quantity.at: size for size, quantity in stated if not quantity.unit}
    bare.update(readings.items())
    if not (others and bare and owner.unit.symbol):
        return
    usual = float(np.median([math.log10(size) for size, _ in others]))
    commonest = Counter(quantity.unit for _, quantity in others).most_common(1)[0][0]
    size, sample = next((size, quantity) for size, quantity in others if quantity.unit is commonest)
    factor, is_relative = size / sample.number, sample.unit and sample.unit.dimension != owner.unit.dimension
    for apart, at in ((math.log10(size) - usual, at) for at, size in bare.items() if size > 0):
        is_unlike = apart > _UNLIKE or (apart < -_UNLIKE and not is_relative and at not in readings)
        if is_unlike and abs(apart + math.log10(factor)) < min(abs(apart), _UNLIKE):
            message = f"{quoted(at)} has no unit, and so is in {owner.unit}, where other rows are in {sample.unit}"
            meanings = [Meaning(f"if it is in {unit}", with_its_unit(at, unit)) for unit in (sample.unit, owner.unit)]
            yield refusal("unit-convention", message, "write its unit", at, *meanings)


def reading_refusals(rows: Sequence[BudgetRow], owner: Owner, is_error: bool) -> Iterator[Diagnostic]:
    """For `0.05 % of reading` in the table of an error, where it is taken of that error and not of the load.

    A row with a large floor, as in `0.1 % of reading + 0.5 °C`, is a sign of an error only very near 0.
    """
    u = math.hypot(*(row.standard_uncertainty for row in rows if row.unit is owner.unit))
    if not abs(owner.value) < _LARGEST_ERROR * u:
        return
    is_near = is_error or abs(owner.value) < _SURE_ERROR * u
    for amount in filter(None, (amount_of(row.origin) for row in rows)):
        for part, at, word in amount.formula.parts_of_own(amount.parts):
            # `of value` and a percentage alone are taken at their word, but where a tolerance shows an error.
            own = convert(part.number, part.unit or ONE, ONE) * abs(owner.value) if is_near else amount.size
            if own < _NEGLIGIBLE * u and (is_error or word not in ("", "value")):
                name, size = owner.name.rpartition(":")[2], part.at
                message = f"{quoted(at)} is taken of {quoted(name)}, which looks like an error, and so is negligible"
                advice = f"name the load under `constants`, as `load`, and write `{size} of load`"
                meant = [Meaning("if it is a part of the result itself", around(at, f"{size} of {name}"))]
                yield refusal("ambiguous-percent", message, advice, at, *meant, needs_all_points=True)
