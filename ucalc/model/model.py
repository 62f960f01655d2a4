"""A budget, read and compiled once, that gives a Measurement for each of its points."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ucalc.diagnostics import Diagnostic, Faults, Refusal, error
from ucalc.model.assembly import PointSetting, RowCache, assembled_rows, written_links
from ucalc.model.binding import (
    Overridden,
    PointValues,
    Temperatures,
    bound_demands,
    bound_displays,
    check_given,
    checked_temperatures,
    constant_at,
    fractions_of,
    names_at,
    output_without_value,
    overridden,
    range_warnings,
    series_warnings,
    solved,
    traced_conversions,
    written_value,
)
from ucalc.model.budget_file import BudgetFile, read_budget
from ucalc.model.compile.chains import Chain, compile_chain
from ucalc.model.compile.valueless import check_valueless_tables
from ucalc.model.doubts.conversions.check import Conversions, conversion_refusals
from ucalc.model.doubts.unused import unused_input_refusals
from ucalc.model.inputs.correlations import checked_groups, impossible_correlations
from ucalc.model.measurement import AsFraction, Measurement, Output, coverage_of
from ucalc.model.other_data import NO_OTHER_DATA, OtherData, data_files_of, with_other_data
from ucalc.model.overrides import Moved, Override, Point
from ucalc.model.points import OtherPoints, names_left_out, read_points, with_other_points
from ucalc.schema.budget import BudgetSpec
from ucalc.sources.files import Files
from ucalc.text import ColumnSource
from ucalc.units.unit import ONE

MOST_OUTPUTS = 1000
MOST_CELLS = 2_000_000


def _has_temperatures(chain: Chain) -> bool:
    in_program = any(unit.degrees or unit.scale for unit in set(chain.compiler.units))
    return in_program or any(each.output.unit.scale for each in chain.top.outputs.values())


def _raise_faults(chain: Chain, has_points: bool) -> None:
    """Raise the faults of a broken file, together with those of its sound inputs' statements."""
    faults = Faults(chain.top.faults)
    if not chain.systems and not any(budget.spec.implicit for budget in chain.budgets):
        values = PointValues(chain.compiler.program, chain.compiler.leaves)
        open_values = Faults()
        check_given(chain, values.leaves, {}, open_values)
        faults.found += [] if has_points else open_values.found
        with faults:
            if not open_values.found:
                assembled_rows(
                    chain, PointSetting(values, Overridden(values.leaves, {}, {}, []), has_points), {}, faults
                )
    faults.found.sort(key=lambda fault: (fault.file != str(chain.top.file.path), fault.line or 0))
    faults.check()


@dataclass(frozen=True, kw_only=True)
class Model:
    chain: Chain
    files: Files
    other_points: OtherPoints | None
    other_data: OtherData
    outputs: tuple[Output, ...]
    points: list[Point]
    point_sources: dict[str, ColumnSource]
    point_warnings: list[Diagnostic]
    # What the budget's own points set, and those that replace them do not.
    left_out: list[str]
    has_temperatures: bool
    _cache: RowCache = field(default_factory=dict)
    # By the values of the constants that have no unit.
    _conversions: dict[tuple[float, ...], Conversions] = field(default_factory=dict)

    @property
    def file(self) -> BudgetFile:
        return self.chain.top.file

    @property
    def spec(self) -> BudgetSpec:
        return self.chain.top.spec

    def _conversion_doubts(self, values: PointValues) -> tuple[list[Diagnostic], tuple[AsFraction, ...]]:
        numbers = tuple(
            values.leaves[slot]
            for _, slot, unit in self.chain.top.constants.values()
            if unit is ONE and slot is not None
        )
        if numbers not in self._conversions:
            self._conversions[numbers] = traced_conversions(self.chain, values)
        found = self._conversions[numbers]
        if not any(found):
            return [], ()
        compiled = self.chain.compiler.compiled(values.all)
        return conversion_refusals(found, compiled), fractions_of(found, compiled)

    def _outputs_at(self, point: Overridden) -> tuple[Output, ...]:
        if output_without_value(self.chain.top, point):
            return (self.outputs[0]._replace(has_value=False),)
        return self.outputs

    def measurement(
        self,
        overrides: tuple[Override, ...] = (),
        constants: Sequence[str] = (),
        moved: Sequence[Moved] = (),
        is_probe: bool = False,
    ) -> Measurement:
        """`constants` are those whose values are to be reported. Of a probe, nothing is demanded."""
        chain = self.chain
        point = overridden(chain, overrides, moved)
        values = solved(chain, point.leaves)
        beyond_range = range_warnings(chain, values)

        faults = Faults()
        temperatures = Temperatures(set(), [])
        if self.has_temperatures:
            with faults:
                temperatures = checked_temperatures(chain, values)
        assembly = assembled_rows(chain, PointSetting(values, point, bool(overrides or moved)), self._cache, faults)
        faults.check()

        links = assembly.links + written_links(chain, assembly.rows, faults)
        demands = {} if is_probe else bound_demands(chain.top, values, point, temperatures.outputs, faults)
        faults.check()

        doubts, fractions = self._conversion_doubts(values)
        doubts += [doubt for each in demands.values() for doubt in each.warnings]
        doubts += beyond_range + series_warnings(chain, values, point)
        groups = checked_groups(links, assembly.rows)
        doubts += impossible_correlations(groups, assembly.rows)
        stated = self.spec.coverage
        return Measurement(
            program=chain.compiler.program,
            spans=chain.compiler.spans,
            leaves=values.leaves,
            rows=tuple(assembly.rows),
            groups=groups,
            links=tuple(links),
            outputs=self._outputs_at(point),
            coverage=coverage_of(stated.k, stated.probability, stated.distribution, stated.at("distribution")),
            systems=tuple(chain.systems),
            demands=demands,
            diagnostics=(*point.warnings, *temperatures.warnings, *doubts, *assembly.warnings),
            fractions=fractions,
            displays={} if is_probe else bound_displays(chain.top, values, point),
            columns=tuple((each, written_value(chain.top, each.name, point)) for each in chain.top.columns),
            constants=tuple(constant_at(chain.top, name, point) for name in constants),
            names=names_at(chain.top, values, point),
        )

    def warnings(self) -> list[Diagnostic]:
        """The warnings that hold for every point. An amount of a point can use a name, so ask after the last point."""
        found = [*self.point_warnings, *self.chain.compiler.warnings]
        for budget in self.chain.budgets:
            found += budget.warnings + unused_input_refusals(budget.spec, budget.scope.used)
        return found

    def rewritten(self, file: str, content: str) -> "Model | None":
        """The model with other content for one of its budget files. None where it has no file of that name."""
        path = Path(file)
        if all(budget.file.path != path for budget in self.chain.budgets):
            return None
        files = self.files.copied({path: content.encode()})
        return compile_model(
            read_budget(path, files) if path == self.file.path else self.file, files, self.other_points, self.other_data
        )

    def allows(self, diagnostic: Diagnostic) -> bool:
        """Whether the top budget, or the chained one that it arose in, silences a message or lifts a refusal."""
        if diagnostic.level == "error" and not isinstance(diagnostic, Refusal):
            return False
        own = [budget for budget in self.chain.budgets if str(budget.file.path) == diagnostic.file]
        if diagnostic.code == "data-file":  # Its place is in a data file.
            own += [budget for budget in self.chain.budgets[1:] if diagnostic.file in data_files_of(budget.file)]
        return any(diagnostic.code in budget.spec.allow for budget in (self.chain.top, *own))


def compile_model(
    file: BudgetFile, files: Files, other_points: OtherPoints | None = None, other_data: OtherData = NO_OTHER_DATA
) -> Model:
    file = with_other_data(file, other_data, files)
    chain = compile_chain(with_other_points(file, other_points), files)
    if chain.top.faults:
        _raise_faults(chain, has_points=bool(other_points or file.budget.points))
    check_valueless_tables(chain)
    points, point_sources, point_warnings = read_points(file, chain.top.constants, files, other_points)
    outputs = tuple(each.output for each in chain.top.outputs.values())
    if len(outputs) > MOST_OUTPUTS or len(outputs) * chain.row_count > MOST_CELLS:
        message = f"{len(outputs)} outputs of {chain.row_count} rows are too many to report"
        raise error("limit", message, "list those that are wanted under `outputs`", file.budget.at("model"))
    return Model(
        chain=chain,
        files=files,
        other_points=other_points,
        other_data=other_data,
        outputs=outputs,
        points=points,
        point_sources=point_sources,
        point_warnings=point_warnings,
        left_out=names_left_out(file, chain.top.constants, points, files) if other_points else [],
        has_temperatures=_has_temperatures(chain),
    )


def load_model(path: Path, files: Files | None = None) -> Model:
    files = files or Files(path)
    return compile_model(read_budget(path, files), files)
