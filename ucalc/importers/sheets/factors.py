"""The unit of the result, and what one unit of each row comes to in it.

A sheet multiplies bare numbers, so its coefficient holds whatever conversion the row needs.
"""

import math
from typing import NamedTuple

from ucalc.diagnostics import BudgetError, error, listed, quoted
from ucalc.importers.sheets.cells import Divisor, Printed, root_divisor
from ucalc.importers.sheets.digits import agrees, finest_step, last_digit
from ucalc.importers.sheets.sources import SheetSource
from ucalc.importers.sheets.table import SheetTable
from ucalc.importers.sheets.unit_names import SheetUnits, unit_in_heading
from ucalc.model.inputs.divisors import SQUARES
from ucalc.tables import headings
from ucalc.units.instruments import instrument_unit
from ucalc.units.unit import ONE, Unit, convert, product
from ucalc.units.written import written_product

_NORMAL_DIVISORS = [Divisor(float(each), each) for each in ("1", "2", "3", "1.96")]
_BOUNDED_DIVISORS = [root_divisor(squares[0]) for squares in SQUARES.values()]
_POWER_NOISE = 1e-9


class PlacedSource(NamedTuple):
    """A source with the unit of its size, and the factor from that to the result's unit.

    `doubt` says where the factor rests on a choice between two readings.
    """

    source: SheetSource
    unit: Unit
    factor: float
    doubt: str = ""


def in_unit(figure: Printed, unit: Unit, units: SheetUnits) -> Printed | None:
    """None where the figure has a unit of another kind."""
    own = units.unit(figure.unit) if figure.unit else unit
    if own.dimension != unit.dimension:
        return None
    return figure._replace(number=convert(figure.number, own, unit), step=convert(figure.step, own, unit))


def _stated_unit(table: SheetTable, sources: list[SheetSource]) -> str:
    layout = table.layout
    stated = [
        table.own.unit if table.own else "",
        unit_in_heading(layout.heading("contribution")),
        *(each.figure.unit for each in table.totals_of("standard")),
        *(each.contribution.unit for each in sources if each.contribution),
        *(each.size.unit for each in sources if each.role == "contribution"),
    ]
    return next(filter(None, stated), "")


def _agreements(sources: list[SheetSource], result: Unit, units: SheetUnits) -> int:
    """How many of the printed contributions are right, if they are in this unit."""
    count = 0
    for each in sources:
        unit = units.unit(each.size.unit) if each.size.unit else result
        if each.contribution and unit.dimension == result.dimension:
            ours = convert(each.uncertainty * each.coefficient, unit, result)
            count += agrees(each.contribution.number, ours, 0.0, abs(ours) / 2)
    return count


def _check_no_hint(table: SheetTable) -> None:
    """For a sheet whose figures have no unit. A title may give it, or a heading that is not understood."""
    layout = table.layout
    column = layout.columns[layout.size_role]
    hints = [
        (text, layout.heading_cell(column))
        for text in headings.bracketed(layout.headings[column])
        if headings.is_factor(text) or (len(text) > 1 and headings.is_unit_in_some_case(text))
    ]
    for line in range(layout.heading_lines.start if layout.is_first else 0):
        cells = (layout.cell(line, each) for each, text in enumerate(layout.grid[line]) if text)
        texts = ((text, cell) for cell in cells for text in headings.in_sentence(cell.text))
        hints += [(text, cell) for text, cell in texts if len(text) > 1 and instrument_unit(text)]
    for text, cell in hints[:1]:
        advice = "give their unit with `--unit`, or `--unit 1` if they are pure numbers"
        raise error("data-file", f"{quoted(text)} in cell {cell.address} may be the unit of the figures", advice, cell)


def result_unit(table: SheetTable, sources: list[SheetSource], units: SheetUnits) -> Unit:
    """As the sheet states it, or else that of the rows that enter with a coefficient of 1."""
    if stated := _stated_unit(table, sources):
        return units.unit(stated)
    with_units = [each for each in sources if each.size.unit]
    found = [
        written_product(units.unit(each.sensitivity.unit), units.unit(each.size.unit))
        for each in with_units
        if each.sensitivity and each.sensitivity.unit
    ]
    found += [units.unit(each.size.unit) for each in with_units if abs(each.coefficient) == 1]
    found += [units.unit(each.figure.unit) for each in table.totals_of("expanded") if each.figure.unit]
    written = list(dict.fromkeys(units.unit(each.size.unit) for each in with_units))
    if not found and not any(each.dimension for each in written) and len(written) < 2:
        if not written:
            _check_no_hint(table)
        return next(iter(written), ONE)
    if not found:
        message = f"the sheet does not say what unit its result has; its rows are in {listed(written)}"
        raise error("dimension", message, "give the unit of the contributions with `--unit`", with_units[0].size.cell)
    found += [ONE] if not found[0].dimension else []
    return max(found, key=lambda each: _agreements(sources, each, units))


def _is_power_of_ten(number: float) -> bool:
    return bool(number) and abs(math.log10(abs(number)) - round(math.log10(abs(number)))) < _POWER_NOISE


class Placer:
    def __init__(self, table: SheetTable, sources: list[SheetSource], result: Unit, units: SheetUnits) -> None:
        self.table, self.result, self.units = table, result, units
        self.finest = finest_step(each.contribution for each in sources)

    def printed(self, source: SheetSource) -> Printed | None:
        """The sheet's contribution, in the result's unit."""
        figure = source.contribution
        return (
            in_unit(figure._replace(step=last_digit(figure, self.finest)), self.result, self.units) if figure else None
        )

    def no_sensitivity(self, source: SheetSource, unit: Unit) -> BudgetError:
        message = f"{quoted(source.line.name)} is {unit.phrase} and the result {self.result.phrase}"
        advice = "enter its sensitivity, name that column with `--column sensitivity=LETTER`, or correct `--unit`"
        return error(
            "dimension", f"{message}, and no sensitivity converts the one to the other", advice, source.size.cell
        )

    def nearer(self, source: SheetSource, *factors: float) -> float | None:
        """The factor that comes nearest to the printed contribution."""
        printed = self.printed(source)
        ratios = {
            each: abs(each * source.uncertainty / printed.number) for each in factors if printed and printed.number
        }
        return min(
            (each for each in ratios if ratios[each]), key=lambda each: abs(math.log(ratios[each])), default=None
        )

    def factor(self, source: SheetSource, unit: Unit) -> tuple[float, str]:
        c, result = source.coefficient, self.result
        if source.sensitivity and source.sensitivity.unit:
            found = product(self.units.unit(source.sensitivity.unit), unit)
            if found.dimension == result.dimension:
                return convert(c, found, result), ""
        if self.table.own or unit.dimension != result.dimension:
            if source.sensitivity is None:
                raise self.no_sensitivity(source, unit)
            # Beside a percentage, the sensitivity may be per cent or the whole reading.
            is_ratio = not unit.dimension and not self.table.own
            return (self.nearer(source, c, convert(c, unit, ONE)) if is_ratio else None) or c, ""
        converted = convert(c, unit, result)
        if converted == c or abs(c) == 1 or not c:
            return converted, ""
        if factor := self.nearer(source, c, converted):
            return factor, ""
        is_plain = _is_power_of_ten(c) and math.isclose(abs(c), converted / c)
        return c, "" if is_plain else f"the sensitivity is assumed to include the conversion from {unit} to {result}"

    def by_contribution(self, source: SheetSource) -> SheetSource:
        """A row whose conversion is hidden in a formula has nothing else to be made from."""
        printed = source.contribution
        assert printed is not None
        return source._replace(
            role="contribution",
            size=printed,
            amount=f"{abs(printed.number):.15g}",
            divisor=_NORMAL_DIVISORS[0],
            standard=None,
            contribution=None,
        )

    def divisor(self, source: SheetSource, factor: float) -> Divisor:
        """Where the sheet gives none, it is the only usual one that leads to the printed contribution."""
        printed, reach = self.printed(source), source.size.number * factor
        usual = _NORMAL_DIVISORS if source.distribution else [*_NORMAL_DIVISORS, *_BOUNDED_DIVISORS]
        fitting = [each for each in usual if printed and agrees(printed.number, reach / each.number, printed.step)]
        if not reach or [each.text for each in fitting] == ["2", "1.96"]:
            return fitting[0] if fitting else usual[0]
        if len(fitting) == 1:
            return fitting[0]
        message = f"the sheet gives no divisor for {quoted(source.line.name)}, in cell {source.size.cell.address}"
        advice = (
            "enter it in a column `Divisor`, or as `Normal, k = 2`; name a column of another heading with `--column`"
        )
        raise error("invalid-value", message, advice, source.size.cell)

    def placed(self, source: SheetSource) -> PlacedSource:
        unit = self.units.unit(source.size.unit) if source.size.unit else self.result
        if not source.size.unit and (self.table.own or (abs(source.coefficient) != 1 and self.table.layout.units)):
            return self.with_divisor(PlacedSource(source, ONE, source.coefficient))
        if unit.dimension != self.result.dimension and not source.sensitivity and self.printed(source):
            doubt = f"it is {unit.phrase} and has no sensitivity, so it is made from its contribution"
            return self.placed(self.by_contribution(source))._replace(doubt=doubt)
        return self.with_divisor(PlacedSource(source, unit, *self.factor(source, unit)))

    def with_divisor(self, placed: PlacedSource) -> PlacedSource:
        source = placed.source
        return placed._replace(source=source._replace(divisor=source.divisor or self.divisor(source, placed.factor)))
