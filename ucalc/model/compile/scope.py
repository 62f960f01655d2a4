"""The names of one budget file, and the terms that they stand for."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from ucalc.diagnostics import BudgetError, Diagnostic, error, listed, quoted, suggestion
from ucalc.expression.derivatives import Real
from ucalc.expression.operations import Operation
from ucalc.expression.parser import Call
from ucalc.expression.program import Program, taken_steps
from ucalc.expression.series import INTERPOLATE, ValueSeries, statistic, statistic_unit, table_of
from ucalc.expression.tokens import PI, name_key
from ucalc.model.budget_file import BudgetFile
from ucalc.model.compile.compiler import Compiler, Term, natural_unit
from ucalc.model.compile.complex_terms import ComplexTerm, Value, real
from ucalc.model.compile.functions import OwnFunctions
from ucalc.references.catalogue import ReferenceFunction
from ucalc.schema.section import Section
from ucalc.text import Span, Text, whole
from ucalc.units.levels import reference_of
from ucalc.units.numbers import Quantity
from ucalc.units.unit import ONE, Unit


class StatisticLeaf(NamedTuple):
    slot: int
    function: str
    series: str
    at: Span


class RangeCheck(NamedTuple):
    """`doubts` takes the values of the `slots`. The first is a step, which may lie in a branch that is not taken."""

    slots: tuple[int, ...]
    doubts: Callable[..., list[Diagnostic]]


def range_doubts(
    checks: Sequence[RangeCheck], program: Program, values: Sequence[Real], targets: Sequence[int]
) -> list[Diagnostic]:
    """Those of all checks but the ones in a branch that the targets do not take."""
    steps = program.cone(*targets).steps
    untaken = {step.slot for step in steps} - {step.slot for step in taken_steps(steps, values, targets)}
    made = (each for each in checks if each.slots[0] not in untaken)
    return [doubt for each in made for doubt in each.doubts(*(float(values[slot]) for slot in each.slots))]


class Curve(NamedTuple):
    """A fit, as its calls need it. Its `operation` takes the numbers of x and the parameters, and gives that of y.

    Without one, it is the polynomial in x − x0.
    """

    name: Text
    parameters: tuple[Text, ...]
    x_unit: Unit
    y_unit: Unit
    x_range: tuple[float, float]
    x0: float
    operation: Operation | None = None
    # What stands for an exact x = 0, at which the function has no slopes.
    blank: float = 0.0
    loses_digits: bool = False


class _BrokenName(BudgetError):
    """A name whose own definition failed. That fault is reported already, so this adds none."""


class BudgetScope:
    """A name is first declared, then defined. `prefix` names a chained file, and is empty for the top one.

    All tables are keyed by `name_key`. `units` has the unit as written, even where the budget checks none, and
    `stated_slots` the leaf of each name whose value is given. `tables` are the series that an equation interpolates in,
    and `magnitudes` has the complex quantity of each slot that is its `abs`.
    """

    def __init__(self, file: BudgetFile, prefix: str, compiler: Compiler) -> None:
        self.file = file
        self.prefix = prefix
        self.compiler = compiler
        self.checked = file.budget.check_units or bool(file.budget.rows)
        self.declared: dict[str, Text] = {}
        self.terms: dict[str, Term] = {}
        self.complexes: dict[str, ComplexTerm] = {}
        self.magnitudes: dict[int, ComplexTerm] = {}
        self.units: dict[str, Unit] = {}
        self.stated_slots: dict[str, int] = {}
        self.series: dict[str, ValueSeries] = {}
        self.statistics: list[StatisticLeaf] = []
        self.tables: set[str] = set()
        self.ranges: list[RangeCheck] = []
        self.functions: OwnFunctions = {}
        self.fit_names = set(map(name_key, file.budget.fits))
        self.curves: dict[str, Curve] = {}
        self.called_fits: set[str] = set()
        self.references: dict[str, ReferenceFunction] = {}
        self.used: set[str] = set()
        self._pi: Term | None = None

    def qualified(self, name: str) -> str:
        return f"{self.prefix}:{name}" if self.prefix else str(name)

    def declare(self, name: Text) -> None:
        earlier = self.declared.setdefault(name_key(name), name)
        if earlier is not name:
            first, second = sorted((earlier, name), key=lambda text: (text.line, text.column))
            message = f"{quoted(name)} is defined twice, on lines {first.place().line} and {second.place().line}"
            raise error("duplicate-key", message, "give each input, constant and equation its own name", second)

    def define(self, name: str, value: Value, unit: Unit) -> None:
        key = name_key(name)
        self.units[key] = unit
        if isinstance(value, Term):
            self.terms[key] = value
        else:
            self.complexes[key] = value

    def as_written(self, slot: int, unit: Unit) -> Term:
        """A slot whose number is in a written unit. A budget that checks none sees the bare number."""
        if self.checked:
            return Term(slot, unit, shown=unit, scale=unit.scale, levels=reference_of(unit))
        return Term(slot, ONE, shown=ONE, scale=unit.scale, bare_of=unit)

    def step(self, operation: Operation, operands: tuple[int, ...], unit: Unit, at: Span) -> Term:
        """A step whose number is in a written unit."""
        return self.as_written(self.compiler.step(operation, operands, unit if self.checked else ONE, at), unit)

    def define_leaf(self, name: Text, value: float, unit: Unit, exact: bool = False) -> int:
        slot = self.compiler.leaf(value, unit if self.checked else ONE, whole(name), exact).slot
        self.define(name, self.as_written(slot, unit), unit)
        self.stated_slots[name_key(name)] = slot
        return slot

    def note_typed(self, slot: int, spec: Section) -> None:
        """Keep the place of a `value` that stands with its own unit or with none, for a refusal to change that unit."""
        value = getattr(spec, "value", None)
        if isinstance(value, Quantity) and not getattr(spec, "unit", None):
            self.compiler.writing.typed[slot] = value.at

    def resolve(self, at: Span) -> Term:
        """For a place that takes no complex quantity."""
        value = self.value_of(at)
        return value if isinstance(value, Term) else real(value, quoted(at), at)

    def curve(self, at: Span) -> Curve:
        if name_key(str(at)) not in self.curves:
            raise _BrokenName(())
        return self.curves[name_key(str(at))]

    def value_of(self, at: Span) -> Value:
        name = str(at)
        key = name_key(name)
        self.used.add(key)
        if key in self.terms:
            return self.terms[key]
        if key in self.complexes:
            return self.complexes[key]
        if key in self.series:
            advice = f"take one number from it, as `mean({name})`, `sd({name})` or `range({name})`"
            raise error("invalid-value", f"{quoted(name)} is a series, and one number is needed here", advice, at)
        if key in self.declared or name in self.file.broken:
            raise _BrokenName(())
        if name in PI:
            self._pi = self._pi or self.compiler.leaf(math.pi, ONE, exact=True)
            return self._pi._replace(shown=None)
        advice = "declare it under `inputs` or `constants`"
        if key in self.functions or key in self.fit_names:
            advice = f"it is a function: call it in an equation, as in `y = {name}(x)`"
        elif name in ("i", "j"):
            advice += "; for a complex number write `complex(a, b)`"
        elif name == "e":
            advice += "; for a power of e write `exp(x)`"
        elif self.declared:
            advice += f"; the names so far are {listed(self.declared.values())}"
        advice = suggestion(name, self.declared.values(), advice)
        raise error("unknown-name", f"{quoted(name)} is not an input, a constant or an equation", advice, at)

    def is_stated(self, at: Span) -> bool:
        """Whether a name has a value before any equation is worked out."""
        key = name_key(str(at))
        is_leaf = key in self.terms and self.compiler.program.is_leaf(self.terms[key].slot)
        return is_leaf or key in self.stated_slots

    def series_named(self, at: Span) -> ValueSeries:
        key = name_key(str(at))
        if key in self.series:
            return self.series[key]
        if key not in self.terms:
            self.resolve(at)
        advice = (
            f"list its values under `constants`, as `{at}: [1, 2, 3]`, or write `{{value: [], unit: mm}}` for the "
            "points to fill; an amount also takes an input's `readings`"
        )
        raise error("invalid-value", f"{quoted(at)} is not a series", advice, at)

    def of_series(self, call: Call, operands: list[Term], at: Span) -> Term:
        """A statistic is an exact leaf, which a point sets anew with its series."""
        compiler = self.compiler
        series = [self.series_named(name) for name in call.series]
        if not self.checked:
            series = [ValueSeries(each.values, ONE) for each in series]
        keys = [name_key(str(name)) for name in call.series]
        if call.function != INTERPOLATE:
            value = statistic(call.function, series[0], at) if len(series[0].values) else math.nan
            term = compiler.leaf(value, statistic_unit(call.function, series[0].unit), at, exact=True)
            self.statistics.append(StatisticLeaf(term.slot, call.function, keys[0], at))
            return term
        table = table_of(series[0], series[1], at)
        table.check_argument(natural_unit(operands[0]), at)
        x = compiler.relabel(compiler.convert(operands[0], table.x.unit, at), ONE, at)
        self.tables.update(keys)
        self.ranges.append(RangeCheck((x.slot,), partial(table.range_messages, at=at)))
        y = compiler.relabel(Term(compiler.step(table.operation(), (x.slot,), ONE, at), ONE), table.y.unit, at)
        return y._replace(levels=reference_of(y.unit))
