"""What went into an evaluation, so that an assessor can trace it."""

import hashlib
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from ucalc.evaluation.job import Job
from ucalc.expression.amounts import Amount
from ucalc.expression.parser import Equation, parse_equation
from ucalc.expression.series import ValueSeries
from ucalc.expression.tokens import NAME, name_key
from ucalc.model.compile.budget import CompiledBudget
from ucalc.references.catalogue import ReferenceFunction
from ucalc.schema.data_files import SeriesFileSpec
from ucalc.schema.inputs import ConstantSpec, FitSpec
from ucalc.schema.outputs import PopulationSpec, SignedAmount
from ucalc.sources.files import Files
from ucalc.sources.tree import Tree, YamlMapping, YamlSequence
from ucalc.text import loose_text, whole
from ucalc.units.numbers import Quantity
from ucalc.units.unit import Unit, with_unit


class ChainedInput(NamedTuple):
    name: str
    description: str | None
    file: str
    output: str | None
    is_independent: bool


class ExactValue(NamedTuple):
    """A constant that is the same at every point. `series` has the values of one that was read from a file."""

    name: str
    text: str
    description: str | None = None
    series: ValueSeries | None = None


class FileModel(NamedTuple):
    """The equations of one file. `prefix` is empty for the top one. `starts` are its unknowns, with theirs."""

    prefix: str
    equations: tuple[Equation, ...]
    implicit: tuple[Equation, ...] = ()
    starts: tuple[tuple[str, str], ...] = ()


class WrittenDemands(NamedTuple):
    """An output's tolerance, by its keys, and its `cmc`. A bare number is in `unit`."""

    output: str
    unit: Unit
    tolerance: tuple[tuple[str, Amount | SignedAmount | Quantity], ...]
    cmc: Amount | None
    population: PopulationSpec | None


class Provenance(NamedTuple):
    """`metadata` and `changes` are names with their values as written. `read` lists every file."""

    file: str
    title: str | None = None
    description: str | None = None
    metadata: tuple[tuple[str, str], ...] = ()
    models: tuple[FileModel, ...] = ()
    constants: tuple[ExactValue, ...] = ()
    chained: tuple[ChainedInput, ...] = ()
    demands: tuple[WrittenDemands, ...] = ()
    # By its name, each fit that is not among the equations.
    curves: Mapping[str, Equation] = {}
    references: tuple[ReferenceFunction, ...] = ()
    changes: tuple[tuple[str, str], ...] = ()
    digest: str = ""
    read: tuple[Path, ...] = ()


def _flat(node: Tree) -> str:
    if isinstance(node, YamlMapping):
        return ", ".join(f"{key}: {_flat(value)}" for key, value in node.items())
    return ", ".join(map(_flat, node)) if isinstance(node, YamlSequence) else str(node)


def _constant_text(spec: ConstantSpec | SeriesFileSpec) -> str:
    """Empty for a value that is left to the points."""
    if isinstance(spec, SeriesFileSpec):
        return f"the column {spec.column} of {spec.file}" if spec.column else f"the series in {spec.file}"
    values = spec.value if isinstance(spec.value, list) else [spec.value]
    text = ", ".join(str(each.at) for each in values if each)
    is_bare = any(each and each.unit is None for each in values)
    text = f"[{text}]" if text and isinstance(spec.value, list) else text
    return with_unit(text, spec.unit) if is_bare and spec.unit else text


def _curve_text(spec: FitSpec) -> str:
    if spec.function:
        return spec.function.text[spec.function.text.rfind("=", 0, spec.function.nodes[0].start) + 1 :]
    x = f"(x - [{spec.x0.at}])" if spec.x0 else "x"
    powers = ["", f"*{x}", *(f"*{x}^{degree}" for degree in range(2, len(spec.parameters)))]
    return " + ".join(name + power for name, power in zip(spec.parameters, powers, strict=False))


def _curves(budget: CompiledBudget, in_model: bool) -> dict[str, Equation]:
    """A fit's curve is among the equations where it has a function, or is called."""
    return {
        budget.scope.qualified(name): parse_equation(
            whole(loose_text(f"{name}(x) = {_curve_text(fit)}", "")), budget.file.own_units
        )
        for name, fit in budget.spec.fits.items()
        if all(map(NAME.fullmatch, fit.parameters))
        and bool(fit.function or name in budget.scope.called_fits) == in_model
    }


def _written_demands(budget: CompiledBudget) -> Iterator[WrittenDemands]:
    for name, each in budget.outputs.items():
        if each.spec and (each.spec.tolerance or each.spec.cmc):
            stated = (
                (key, getattr(each.spec.tolerance, key, None)) for key in ("lower", "upper", "nominal", "half_width")
            )
            limits = tuple((key, limit) for key, limit in stated if limit is not None)
            population = each.spec.tolerance.population if each.spec.tolerance else None
            yield WrittenDemands(name, each.output.unit, limits, each.spec.cmc, population)


def _file_model(budget: CompiledBudget) -> FileModel:
    spec, implicit = budget.spec, budget.spec.implicit
    curves = tuple(_curves(budget, in_model=True).values())
    return FileModel(
        prefix=budget.scope.prefix,
        equations=spec.model + curves + (spec.adjustment.observations if spec.adjustment else ()),
        implicit=implicit.equations if implicit else (),
        starts=tuple((str(name), str(start.at)) for name, start in implicit.unknowns.items()) if implicit else (),
    )


def digest_of(files: Files, further: Iterable[str]) -> str:
    """SHA-256 of a file that is alone, or else of the digests of all files and the further lines, one a line."""
    lines = [*(hashlib.sha256(data).hexdigest() for data in files.opened.values()), *further]
    return lines[0] if len(lines) == 1 else hashlib.sha256("\n".join(lines).encode(errors="replace")).hexdigest()


def _exact_values(budget: CompiledBudget, changes: dict[str, str]) -> Iterator[ExactValue]:
    for name, spec in budget.spec.constants.items():
        qualified, unit = budget.scope.qualified(name), budget.constants[name].unit
        description = getattr(spec, "description", None)
        if qualified in changes:
            text = f"[{changes[qualified]}]" if budget.constants[name].slot is None else changes[qualified]
            is_bare = not re.search(r"[^-+−0-9.,eE\[\] ]", text)
            yield ExactValue(qualified, with_unit(text, unit) if is_bare else text, description)
        elif text := _constant_text(spec):
            series = budget.scope.series[name_key(name)] if isinstance(spec, SeriesFileSpec) else None
            yield ExactValue(qualified, text, description, series)


def provenance_of(job: Job) -> Provenance:
    """An amount can call a function, so ask after the last point."""
    model, changes = job.model, tuple((str(name), _flat(value)) for name, value in job.settings.overrides)
    models, chained = [], []
    constants: list[ExactValue] = []
    references: dict[str, ReferenceFunction] = {}
    for budget in model.chain.budgets:
        spec, qualified = budget.spec, budget.scope.qualified
        models.append(_file_model(budget))
        references |= budget.scope.references
        constants += [each for each in _exact_values(budget, dict(changes)) if each.name not in job.varied_constants]
        chained += [
            ChainedInput(qualified(name), each.description, each.budget, each.output, each.independent)
            for name, each in spec.inputs.items()
            if each.budget is not None
        ]
    top = model.spec
    return Provenance(
        file=str(model.file.path),
        title=None if top.title is None else str(top.title),
        description=None if top.description is None else str(top.description),
        metadata=tuple((str(key), _flat(value)) for key, value in top.metadata.items()),
        models=tuple(models),
        constants=tuple(constants),
        chained=tuple(chained),
        demands=tuple(_written_demands(model.chain.top)),
        curves={name: curve for each in model.chain.budgets for name, curve in _curves(each, in_model=False).items()},
        references=tuple(references.values()),
        changes=changes,
        digest=digest_of(model.files, (f"{name} = {value}" for name, value in changes)),
        read=tuple(model.files.opened),
    )
