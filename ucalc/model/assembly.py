"""The rows of all the files of a model at one point, and the links between them."""

from functools import partial
from typing import NamedTuple

import numpy as np

from ucalc.diagnostics import Diagnostic, Faults, error, quoted, suggestion
from ucalc.expression.figures import Names
from ucalc.expression.tokens import name_key
from ucalc.model.binding import Overridden, PointValues, names_at
from ucalc.model.compile.budget import CompiledBudget
from ucalc.model.compile.chains import MOST_ROWS, Chain, too_many_rows
from ucalc.model.compile.scope import BudgetScope
from ucalc.model.inputs.correlations import fit_link, simultaneous_link, stated_link
from ucalc.model.inputs.fits import FitResult
from ucalc.model.inputs.rows import InputRows, input_rows, refers_to_names
from ucalc.model.inputs.statements import InputContext
from ucalc.model.links import Link
from ucalc.model.measurement import BudgetRow, InputQuantity, System
from ucalc.model.origins import FromDisagreement, FromFit, FromSdOfFit
from ucalc.schema.inputs import FitSpec
from ucalc.text import Text

RowCache = dict[tuple[str, str], InputRows]
"""The rows that no point can change, by the prefix of their file and the name of their input."""


class Assembly(NamedTuple):
    """`links` are those of the fits."""

    rows: list[BudgetRow]
    links: list[Link]
    warnings: list[Diagnostic]


class PointSetting(NamedTuple):
    """`is_point` is False for the file as it is."""

    values: PointValues
    changed: Overridden
    is_point: bool


def _rows_of_input(
    budget: CompiledBudget, name: str, names: Names, setting: PointSetting, cache: RowCache
) -> InputRows:
    scope = budget.scope
    changed = setting.changed.inputs.get(scope.qualified(name))
    is_changed = changed is not None
    if not is_changed and (scope.prefix, name) in cache:
        return cache[scope.prefix, name]
    compiled = changed or budget.inputs[name]
    spec, estimate = compiled.spec, compiled.estimate
    if compiled.total is not None and spec.components:
        estimate = estimate._replace(value=float(setting.values.of(compiled.total)))
    varies = is_changed or refers_to_names(spec) or compiled.total is not None
    is_computed = spec.value is None and compiled.total is None and not budget.spec.rows
    tolerance = budget.spec.outputs[compiled.name].tolerance if budget.spec.rows else None
    context = InputContext(
        input=InputQuantity(
            name=scope.qualified(compiled.name),
            file=scope.prefix,
            estimate=estimate.value,
            description=spec.description,
            unit=estimate.unit,
            written=spec.value.at if spec.value else None,
        ),
        spec=spec,
        slot=compiled.slot,
        estimate=estimate,
        names=names,
        scaled=compiled.scaled,
        fits=budget.fits,
        is_error=bool(tolerance and tolerance.half_width and tolerance.nominal is None),
        # A mean that happens to be 0 was not written as 0, and a point may pass through 0.
        allow_zero=is_computed or (setting.is_point and varies),
    )
    made = input_rows(context, compiled.name)
    if not varies:
        cache[scope.prefix, name] = made
    return made


def _rows_of_fit(scope: BudgetScope, spec: FitSpec, fit: FitResult) -> list[BudgetRow]:
    origin = FromFit(fit.name, len(fit.x), fit.is_weighted)
    uncertainties = np.linalg.norm(fit.factor, axis=1).tolist()
    rows = []
    for name, estimate, unit, u in zip(spec.parameters, fit.parameters.tolist(), fit.units, uncertainties, strict=True):
        parameter = InputQuantity(scope.qualified(name), scope.prefix, estimate, spec.description, unit)
        rows.append(
            BudgetRow(
                name=parameter.name,
                slot=scope.terms[name_key(name)].slot,
                input=parameter,
                estimate=estimate,
                unit=unit,
                standard_uncertainty=u,
                type="A",
                origin=origin,
                dof=fit.dof,
                description=spec.description,
                at=name,
            )
        )
    return rows


def _rows_between_laboratories(scope: BudgetScope, system: System) -> list[BudgetRow]:
    """A row for each participant, whose u is 0 until the comparison is evaluated and τ is known."""
    if system.kind != "comparison" or not system.widening:
        return []
    rows = []
    for observation, slot in zip(system.observations, system.offset_slots, strict=True):
        name = scope.qualified(f"{observation.name}.τ")
        rows.append(
            BudgetRow(
                name=name,
                slot=slot,
                input=InputQuantity(name, scope.prefix, estimate=0.0, description=None, unit=observation.unit),
                estimate=0.0,
                unit=observation.unit,
                standard_uncertainty=0.0,
                type="A",
                origin=FromDisagreement(system.widening),
                at=observation.at,
            )
        )
    return rows


def _borrows_from(row: BudgetRow, scope: BudgetScope, fit: str) -> bool:
    return isinstance(row.origin, FromSdOfFit) and row.origin.fit == fit and row.input.file == scope.prefix


def assembled_rows(chain: Chain, setting: PointSetting, cache: RowCache, faults: Faults) -> Assembly:
    """The leaves get the factors of the rows in a unit of their own. These multiply 0, so no value changes."""
    rows: list[BudgetRow] = []
    links, warnings = [], []
    for budget in chain.budgets:
        names = names_at(budget, setting.values, setting.changed)
        for name in budget.inputs:
            with faults:
                made = _rows_of_input(budget, name, names, setting, cache)
                rows += made.rows
                warnings += made.warnings
                for slot, factor in made.factors.items():
                    setting.values.leaves[slot] = np.float64(factor)
        for name, spec in budget.spec.fits.items():
            if fit := budget.fits.get(name):
                borrowers = [index for index, row in enumerate(rows) if _borrows_from(row, budget.scope, name)]
                first = len(rows)
                rows += _rows_of_fit(budget.scope, spec, fit)
                links.append(fit_link(fit, list(range(first, len(rows))), borrowers, name))
        for system in budget.systems:
            rows += _rows_between_laboratories(budget.scope, system)
    if len(rows) > MOST_ROWS:
        raise too_many_rows(rows[MOST_ROWS].at)
    return Assembly(rows, links, warnings)


def _rows_by_name(rows: list[BudgetRow]) -> dict[str, list[int]]:
    """A name stands for its row, or else for all the rows of that input."""
    of_input: dict[str, list[int]] = {}
    for index, row in enumerate(rows):
        of_input.setdefault(name_key(row.input.name), []).append(index)
    return of_input | {name_key(row.name): [index] for index, row in enumerate(rows)}


def _find_rows(by_name: dict[str, list[int]], budget: CompiledBudget, name: Text) -> list[int]:
    if found := by_name.get(name_key(budget.scope.qualified(name))):
        return found
    advice = suggestion(name, by_name, "name an input, or a component as `V.meter`")
    if name in budget.inputs:
        advice = "it comes from another budget: name one of that budget's rows, as in `furnace:t_S`"
    raise error("unknown-name", f"{quoted(name)} is not a row of the budget", advice, name)


def written_links(chain: Chain, rows: list[BudgetRow], faults: Faults) -> list[Link]:
    """The links that the budgets ask for under `simultaneous` and `correlations`."""
    budgets = [each for each in chain.budgets if each.spec.simultaneous or each.spec.correlations]
    by_name = _rows_by_name(rows) if budgets else {}
    links = []
    for budget in budgets:
        find = partial(_find_rows, by_name, budget)
        for names in budget.spec.simultaneous:
            with faults:
                links.append(simultaneous_link(names, rows, find, budget.spec.at("simultaneous")))
        for spec in budget.spec.correlations:
            with faults:
                links.append(stated_link(spec, rows, find))
    return links
