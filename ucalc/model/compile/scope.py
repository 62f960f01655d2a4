"""The names of one budget file, and the terms that they stand for."""

import math
from collections.abc import Callable

from ucalc.diagnostics import BudgetError, error, listed, quoted, suggestion
from ucalc.expression.derivatives import Real
from ucalc.expression.parser import Expression
from ucalc.expression.tokens import name_key
from ucalc.model.budget_file import BudgetFile
from ucalc.model.compile.compiler import Compiler, Term
from ucalc.text import Span, Text, whole
from ucalc.units.unit import ONE, Unit

_PI = ("pi", "π")
_WORDS_FOR_RANGE = ("range", "full scale", "fs", "span")


class _BrokenName(BudgetError):
    """A name whose own definition failed. That fault is reported already, so this adds none."""


class BudgetScope:
    """A name is first declared, then defined. `prefix` names a chained file, and is empty for the top one.

    All four tables are keyed by `name_key`. `units` has the unit as written, even where the budget checks none.
    """

    def __init__(self, file: BudgetFile, prefix: str, compiler: Compiler) -> None:
        self.prefix = prefix
        self.compiler = compiler
        self.checked = file.budget.check_units
        self.declared: dict[str, Text] = {}
        self.terms: dict[str, Term] = {}
        self.units: dict[str, Unit] = {}
        self.used: set[str] = set()
        self._broken = file.broken
        self._pi: Term | None = None

    def qualified(self, name: str) -> str:
        return f"{self.prefix}:{name}" if self.prefix else str(name)

    def declare(self, name: Text) -> None:
        earlier = self.declared.setdefault(name_key(name), name)
        if earlier is not name:
            first, second = sorted((earlier, name), key=lambda text: (text.line, text.column))
            message = f"{quoted(name)} is defined twice, on lines {first.place().line} and {second.place().line}"
            raise error("duplicate-key", message, "give each input, constant and equation its own name", second)

    def define(self, name: str, term: Term, unit: Unit) -> None:
        key = name_key(name)
        self.units[key] = unit
        self.terms[key] = term

    def define_leaf(self, name: Text, value: float, unit: Unit, exact: bool = False) -> int:
        if self.checked:
            term = self.compiler.leaf(value, unit, whole(name), exact)
        else:
            term = self.compiler.leaf(value, ONE, whole(name), exact)._replace(scale=unit.scale, bare_of=unit)
        self.define(name, term, unit)
        return term.slot

    def resolve(self, at: Span) -> Term:
        name = str(at)
        key = name_key(name)
        self.used.add(key)
        if key in self.terms:
            return self.terms[key]
        if key in self.declared or name in self._broken:
            raise _BrokenName(())
        if name in _PI:
            self._pi = self._pi or self.compiler.leaf(math.pi, ONE, exact=True)
            return self._pi._replace(shown=None)
        advice = "declare it under `inputs` or `constants`"
        if name == "e":
            advice += "; for a power of e write `exp(x)`"
        elif self.declared:
            advice += f"; the names so far are {listed(self.declared.values())}"
        advice = suggestion(name, self.declared.values(), advice)
        raise error("unknown-name", f"{quoted(name)} is not an input, a constant or an equation", advice, at)

    def compile(self, expression: Expression) -> Term:
        return self.compiler.expression(expression, self.resolve, self.checked)

    def lookup(self, value_of: Callable[[int], Real], at: Span) -> tuple[float, Unit]:
        """The value and the unit of the name that an amount is a part `of`. `value_of` gives that of a slot."""
        key = name_key(str(at))
        if str(at).lower() in _WORDS_FOR_RANGE and key not in self.declared:
            raise error("unknown-name", "the range is not known", "write its size: `0.005 % of 10 V`", at)
        term = self.resolve(at)
        return float(value_of(term.slot)), self.units.get(key, term.unit)

    def lookup_stated(self, at: Span) -> tuple[float, Unit]:
        """As `lookup`, before any equation has a value."""
        term = self.terms.get(name_key(str(at)))
        if term is None or not self.compiler.program.is_leaf(term.slot):
            advice = "name a constant or an input with a value; `of reading` is a part of this quantity's own value"
            raise error("unknown-name", f"{quoted(at)} has no stated value", advice, at)
        return self.lookup(self.compiler.leaves.__getitem__, at)
