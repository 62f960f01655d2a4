"""Chained budgets: the files that join one program through `from`."""

import os
from pathlib import Path
from typing import NamedTuple

from ucalc.diagnostics import BudgetError, Faults, error, listed, quoted, suggestion
from ucalc.model.budget_file import BudgetFile, read_budget
from ucalc.model.compile.budget import CompiledBudget, compile_budget
from ucalc.model.compile.compiler import Compiler, Term
from ucalc.model.compile.implicit import ImplicitSystem
from ucalc.model.compile.scope import BudgetScope
from ucalc.model.measurement import System
from ucalc.schema.budget import BudgetSpec
from ucalc.schema.inputs import InputSpec
from ucalc.sources.files import Files, beside
from ucalc.sources.root import real_path
from ucalc.text import Located, Text

DEEPEST = 50
MOST_ROWS = 100_000
_MOST_FILES = 10_000
_MOST_SLOTS = 2_000_000


class Chain(NamedTuple):
    """A budget and all that it leans on, the top one first. `row_count` is that of their inputs' statements."""

    compiler: Compiler
    budgets: list[CompiledBudget]
    row_count: int

    @property
    def top(self) -> CompiledBudget:
        return self.budgets[0]

    @property
    def systems(self) -> list[System]:
        """In the order of their slots, since one may feed another."""
        return sorted((each for budget in self.budgets for each in budget.systems), key=lambda each: each.weight_slots)

    @property
    def implicit_systems(self) -> list[ImplicitSystem]:
        """In the same order."""
        found = (budget.implicit for budget in self.budgets if budget.implicit)
        return sorted(found, key=lambda each: each.residuals[0].slot)


class _Family(NamedTuple):
    """The files in which one reached by two routes is one quantity. An independent copy starts a family of its own."""

    prefix: str
    joined: dict[str, CompiledBudget]


def too_many_rows(at: Located | None) -> BudgetError:
    advice = "combine the inputs of one kind into a few rows"
    return error("limit", f"the budget has more than {MOST_ROWS} rows", advice, at)


def _identity(path: Path) -> str:
    return os.path.normcase(real_path(path))


def _row_count(budget: BudgetSpec) -> int:
    return sum(len(spec.components) or 1 for spec in budget.inputs.values() if spec.budget is None or spec.components)


def _chosen_result(budget: CompiledBudget, spec: InputSpec) -> Term:
    Faults(budget.faults).check()
    names = list(budget.outputs)
    if spec.output is None and len(names) > 1:
        advice = f"choose one with `output`: {listed(names, 'or')}"
        raise error("invalid-value", f"{quoted(spec.budget)} has {len(names)} results", advice, spec.budget)
    if spec.output is not None and spec.output not in names:
        advice = suggestion(spec.output, names, f"its results are {listed(names)}")
        raise error("unknown-name", f"{quoted(spec.budget)} has no result {quoted(spec.output)}", advice, spec.output)
    return budget.outputs[spec.output or names[0]].term


class _Linker:
    """Compiles each file when an input first asks for it."""

    def __init__(self, top: BudgetFile, files: Files) -> None:
        self.folder = top.path.parent
        self.replaced = top.replaced
        self.files = files
        self.compiler = Compiler()
        # In the order in which the files were opened. One that is still being compiled has no budget yet.
        self.prefixes: list[str] = []
        self.budgets: dict[int, CompiledBudget] = {}
        self.row_count = 0
        self._parsed: dict[str, BudgetFile] = {}

    def add(self, file: BudgetFile, prefix: str, family: _Family, users: tuple[str, ...]) -> CompiledBudget:
        """`users` are the files that wait for this one."""
        number = len(self.prefixes)
        self.prefixes.append(prefix)
        self.row_count += _row_count(file.budget)
        if self.row_count > MOST_ROWS or len(self.compiler.leaves) > _MOST_SLOTS or number >= _MOST_FILES:
            raise too_many_rows(file.budget.at("inputs"))
        scope = BudgetScope(file, prefix, self.compiler)
        waiting = (*users, _identity(file.path))

        def chained(name: Text, spec: InputSpec) -> Term:
            assert spec.budget is not None
            path = beside(file.path, spec.budget)
            other = self.parsed(path, spec.budget, waiting)
            if spec.independent:
                return _chosen_result(self.copy(other, scope.qualified(name), waiting), spec)
            return _chosen_result(self.shared(other, path, family, waiting), spec)

        self.budgets[number] = compile_budget(file, scope, self.files, chained)
        return self.budgets[number]

    def parsed(self, path: Path, at: Text, waiting: tuple[str, ...]) -> BudgetFile:
        identity = _identity(path)
        if identity in waiting:
            advice = "move what both need into a third budget"
            raise error("cycle", f"{quoted(at)} leads back to a budget that is still being read", advice, at)
        if len(waiting) >= DEEPEST:
            raise error("limit", f"budgets are chained more than {DEEPEST} deep", "join some of them", at)
        if identity not in self._parsed:
            self._parsed[identity] = read_budget(path, self.files, at)._replace(replaced=self.replaced)
        if self._parsed[identity].budget.points:
            message = f"{quoted(at)} has points, and so no single result"
            raise error("invalid-value", message, "use a budget file that has no `points`", at)
        return self._parsed[identity]

    def shared(self, file: BudgetFile, path: Path, family: _Family, waiting: tuple[str, ...]) -> CompiledBudget:
        identity = _identity(path)
        if identity not in family.joined:
            family.joined[identity] = self.add(file, self.prefix_of(path, family), family, waiting)
        return family.joined[identity]

    def copy(self, file: BudgetFile, name: str, waiting: tuple[str, ...]) -> CompiledBudget:
        """An independent copy is named after its input, and so are the files that it leans on."""
        prefix = f"{name}'" if name in self.prefixes else name
        return self.add(file, prefix, _Family(f"{prefix}:", joined={}), waiting)

    def prefix_of(self, path: Path, family: _Family) -> str:
        """The path from the top budget, without its ending unless another file has taken that name."""
        try:
            relative = Path(os.path.relpath(path, self.folder))
        except ValueError:  # Another drive.
            relative = path
        short = family.prefix + relative.with_suffix("").as_posix()
        return family.prefix + relative.as_posix() if short in self.prefixes else short


def compile_chain(top: BudgetFile, files: Files) -> Chain:
    linker = _Linker(top, files)
    linker.add(top, "", _Family("", joined={}), users=())
    return Chain(linker.compiler, [linker.budgets[number] for number in sorted(linker.budgets)], linker.row_count)
