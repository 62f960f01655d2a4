"""A sheet's own arithmetic, held against ucalc's evaluation of the same rows."""

import math
from itertools import accumulate

from ucalc.diagnostics import Diagnostic, quoted, warning
from ucalc.importers.sheets.cells import Printed
from ucalc.importers.sheets.digits import agrees, doubt_of, finest_step, last_digit
from ucalc.importers.sheets.factors import PlacedSource, Placer, in_unit
from ucalc.importers.sheets.sources import SheetSource
from ucalc.importers.sheets.totals import Total
from ucalc.importers.sheets.words import holds_squares
from ucalc.methods.figures import Figures, ResultRow
from ucalc.units.unit import Unit, with_unit

_AS_GOOD_AS_INFINITE = 100  # From so many dof on, k is within about 1 % of the normal one.
_POWER_IN_WELCH = 4
_FEWEST_SHOWN, _MOST_SHOWN = 3, 6
_POWERS_OF_UNITS = (2, -2, 3, -3, 6, -6)


def _inconsistent(what: str, theirs: Printed, ours: float, unit: Unit | str, advice: str) -> Diagnostic:
    digits = min(max(theirs.digits + 1 if theirs.number < math.inf else 0, _FEWEST_SHOWN), _MOST_SHOWN)
    there, here = (with_unit(f"{abs(each):.{digits}g}".replace("inf", "∞"), unit) for each in (theirs.number, ours))
    message = f"cell {theirs.cell.address} has {there} for {what}, where the sheet's own figures give {here}"
    return warning("inconsistent", message, advice, theirs.cell)


def _doubt(source: SheetSource) -> float:
    """The part by which the figures of a row may have been rounded for show."""
    assert source.divisor is not None
    of_divisor = source.divisor.step / 2 / source.divisor.number
    return doubt_of(source.size, source.role != "value") + doubt_of(source.sensitivity) + of_divisor


def _row_advice(source: SheetSource, theirs: Printed, ours: float) -> str:
    """Which slip would give the sheet's figure."""
    assert source.divisor is not None
    divisor = source.divisor.number
    slips = {
        "leaves out the divisor": divisor,
        "leaves out the sensitivity": 1 / (abs(source.coefficient) or 1),
        **{f"divides by {name}": divisor / each for name, each in (("√3", 3**0.5), ("2", 2), ("2√3", 12**0.5))},
    }
    found = [
        *slips.items(),
        *((f"is wrong by a factor of {10 ** abs(power)}", 10.0**power) for power in _POWERS_OF_UNITS),
    ]
    for slip, factor in found:
        if theirs.digits > 1 and agrees(theirs.number, ours * factor, theirs.step):
            return f"it looks as if the cell {slip}; the budget follows the row's other cells"
    return (
        "look for a cell that is out of date, or a value with more digits than are shown; the budget follows the "
        "row's other cells"
    )


class Audit:
    """`slack` is what the rounding of the rows may add to a total."""

    def __init__(self, placer: Placer, placed: list[PlacedSource], figures: Figures) -> None:
        self.placer, self.figures = placer, figures
        self.rows = list(zip(placed, figures.rows, strict=True))
        self.u = figures.standard_uncertainty or 0.0
        self.finest_standard = finest_step(each.source.standard for each in placed)
        parts = (abs(row.contribution or 0.0) * self.rounding(each.source, row) for each, row in self.rows)
        self.slack = sum(parts) / self.u if self.u else 0.0

    def rounding(self, source: SheetSource, row: ResultRow) -> float:
        """How far a contribution that the sheet may have summed is from ours, where it is right."""
        ours, printed = abs(row.contribution or 0.0), self.placer.printed(source)
        if printed and agrees(printed.number, ours, printed.step, ours * _doubt(source)):
            return max(abs(abs(printed.number) - ours), ours * _doubt(source))
        return ours * _doubt(source)

    def of_row(self, placed: PlacedSource, row: ResultRow) -> list[Diagnostic]:
        source, ours, found = placed.source, abs(row.contribution or 0.0), []
        slack = ours * _doubt(source)
        standard = source.standard and source.standard._replace(step=last_digit(source.standard, self.finest_standard))
        if standard and (standard := in_unit(standard, placed.unit, self.placer.units)):
            u = source.uncertainty
            if agrees(standard.number, u, standard.step, u * _doubt(source)):
                slack += abs((abs(standard.number) - u) * placed.factor)
            else:
                what, advice = f"the standard uncertainty of {quoted(row.name)}", _row_advice(source, standard, u)
                found.append(_inconsistent(what, standard, u, placed.unit, advice))
        if (printed := self.placer.printed(source)) and not agrees(printed.number, ours, printed.step, slack):
            what, advice = f"the contribution of {quoted(row.name)}", _row_advice(source, printed, ours)
            found.append(_inconsistent(what, printed, ours, self.figures.unit, advice))
        return found

    def total_advice(self, theirs: Printed, k: float) -> str:
        """Which slip in summing would give the sheet's figure."""
        names, parts = [row.name for _, row in self.rows], [abs(row.contribution or 0.0) for _, row in self.rows]
        printed = [self.placer.printed(each.source) for each, _ in self.rows]
        squares = list(accumulate(each * each for each in parts))
        slips = {
            "follows the cells named above": math.hypot(
                *(a.number if a else b for a, b in zip(printed, parts, strict=True))
            ),
            "adds the contributions, and not their squares": sum(parts),
        }
        for name, part in zip(names, parts, strict=True):
            slips[f"leaves out {quoted(name)}"] = math.sqrt(max(squares[-1] - part * part, 0))
        slips |= {
            f"stops at {quoted(name)}": math.sqrt(each) for name, each in zip(names[1:], squares[1:], strict=True)
        }
        fitting = (slip for slip, u in slips.items() if agrees(theirs.number, k * u, theirs.step, k * self.slack))
        slip = next(fitting, None) if theirs.digits > 1 else None
        advice = f"it looks as if the cell {slip}" if slip else "check that its formula includes every row"
        return f"{advice}; the budget follows the rows"

    def _is_in_ignored_column(self, total: Total) -> bool:
        """Such as that of the shares, which add up to 100."""
        layout, cell = self.placer.table.layout, total.figure.cell
        return cell.line in layout.lines and cell.column not in (*layout.columns.values(), *layout.unplaced)

    def _is_sum_of_squares(self, total: Total) -> bool:
        """A total in the column of the squares is u or u², whichever it is nearer to."""
        figure, heading = abs(total.figure.number), self.placer.table.layout.headings[total.figure.cell.column]
        if not (total.kind == "standard" and figure and self.u and self._is_in_ignored_column(total)):
            return False
        return holds_squares(heading) and abs(math.log(figure / self.u**2)) < abs(math.log(figure / self.u))

    def comparable(self, total: Total) -> Printed | None:
        figure = total.figure._replace(step=last_digit(total.figure, self.placer.finest or total.figure.step))
        layout = self.placer.table.layout
        is_relative = "relativ" in total.label.lower() and self.figures.unit.dimension
        is_absolute = layout.is_relative and figure.cell.column != layout.columns["standard"]
        is_other = self._is_sum_of_squares(total) or (figure.number == 100 and self._is_in_ignored_column(total))
        return None if is_relative or is_absolute or is_other else in_unit(figure, self.figures.unit, self.placer.units)

    def of_standard(self, total: Total) -> list[Diagnostic]:
        figure, squares = total.figure, self.u**2
        if self._is_sum_of_squares(total) and not agrees(figure.number, squares, figure.step, 2 * self.u * self.slack):
            advice = "check that its formula includes every row; the budget follows the rows"
            return [_inconsistent("the sum of squares", figure, squares, "", advice)]
        theirs = self.comparable(total)
        if theirs is None or agrees(theirs.number, self.u, theirs.step, self.slack):
            return []
        advice = self.total_advice(theirs, 1)
        return [_inconsistent("the combined standard uncertainty", theirs, self.u, self.figures.unit, advice)]

    def of_expanded(self, total: Total, k: float, doubt_of_k: float, printed_u: Printed | None) -> list[Diagnostic]:
        """The sheet may have multiplied its rounded u."""
        theirs, ours = self.comparable(total), k * self.u
        is_u_right = printed_u and agrees(printed_u.number, self.u, printed_u.step, self.slack)
        slack = k * max(self.slack, abs(printed_u.number - self.u) if printed_u and is_u_right else 0.0)
        if theirs is None or agrees(theirs.number, ours, theirs.step, slack + ours * doubt_of_k):
            return []
        if is_u_right and self.u:
            advice = f"it is {theirs.number / self.u:.3g} times u; check it against the coverage factor"
        else:
            advice = self.total_advice(theirs, k)
        return [_inconsistent(f"the expanded uncertainty at k = {k:.3g}", theirs, ours, self.figures.unit, advice)]

    def of_dof(self, total: Total) -> list[Diagnostic]:
        theirs, ours = total.figure, self.figures.dof or math.inf
        shares = [
            (self.rounding(each.source, row) / abs(row.contribution))
            for each, row in self.rows
            if row.contribution and each.source.dof < math.inf
        ]
        slack = _POWER_IN_WELCH * ours * (max(shares, default=0.0) + (self.slack / self.u if self.u else 0.0))
        if min(theirs.number, ours) >= _AS_GOOD_AS_INFINITE:
            return []
        if ours < math.inf and agrees(theirs.number, ours, max(theirs.step, 1), slack):
            return []
        advice = (
            "check its Welch-Satterthwaite formula, and the degrees of freedom of the rows; the budget follows the rows"
        )
        return [_inconsistent("the effective dof", theirs, ours, "", advice)]
