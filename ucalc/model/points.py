"""The points of a budget, from its list or from a table."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

from ucalc.diagnostics import BudgetError, Diagnostic, error, quoted, refusal
from ucalc.model.budget_file import BudgetFile, ReplacedTable, address_of
from ucalc.model.inputs.constants import Constant
from ucalc.model.overrides import Override, Point
from ucalc.schema import fields
from ucalc.schema.budget import BudgetSpec
from ucalc.schema.data_files import PointsFileSpec
from ucalc.schema.inputs import LATER_KEYS, StatementSpec
from ucalc.sources.files import Files
from ucalc.sources.tree import Tree, YamlMapping
from ucalc.tables.addresses import PointsAddress, Settable, has_sheets
from ucalc.text import ColumnSource, Text
from ucalc.units.unit import ONE


class OtherPoints(NamedTuple):
    """Points that replace those of a budget. The name of their table is relative to the file `beside`."""

    beside: Path
    entry: tuple[YamlMapping, ...] | PointsFileSpec


def table_in_working_folder(name: Text) -> OtherPoints:
    return OtherPoints(Path(), PointsFileSpec.model_construct(file=name))


def _settable(budget: BudgetSpec, constants: Mapping[str, Constant]) -> Settable:
    gathers = {name: each.slot is None for name, each in constants.items()}
    units = {name: each.unit for name, each in constants.items() if each.unit is not ONE}
    for name, spec in budget.inputs.items():
        prefix = "" if budget.rows else f"{name}."
        statements = {str(name): spec} | {f"{prefix}{key}": each for key, each in spec.components.items()}
        for row, statement in statements.items():
            gathers[row] = statement.readings is not None and (statement is not spec or statement.n is None)
            # A heading that is nearly a name is refused, so the later keys count only where the file has them.
            keys = (key for key in StatementSpec.key_names() if key not in LATER_KEYS or getattr(statement, key))
            gathers |= {f"{row}.{key}": key == "readings" for key in keys if key != "unit"}
            own_unit = None if statement is spec else statement.unit
            if unit := own_unit or spec.unit or (spec.value and spec.value.unit):
                units[row] = unit
    return Settable(gathers, units, simultaneous={str(name) for group in budget.simultaneous for name in group})


def _listed_points(entries: tuple[YamlMapping, ...]) -> list[Point]:
    points: dict[str, Point] = {}
    for number, entry in enumerate(entries, 1):
        label = fields.prose(entry[entry.key("label")]) if "label" in entry else str(number)
        if label in points:
            raise error(
                "duplicate-key", f"two points are labelled {quoted(label)}", "give each point a different label", entry
            )
        points[label] = Point(str(label), tuple((key, value) for key, value in entry.items() if key != "label"))
    return list(points.values())


def _target(budget: BudgetSpec, key: Text) -> str:
    """What a key of a point sets. `V`, `V.value` and `V.readings` all set the value of V."""
    owner, _, last = key.rpartition(".")
    if not owner or last not in ("value", "readings"):
        return str(key)
    is_component = any(name == owner and last in spec.components for name, spec in budget.inputs.items())
    return str(key) if is_component else owner


def targets_of(budget: BudgetSpec, overrides: Iterable[Override]) -> set[str]:
    return {_target(budget, key) for key, _ in overrides}


def _always_set(budget: BudgetSpec, points: list[Point]) -> set[str]:
    return set.intersection(*(targets_of(budget, each.overrides) for each in points)) if points else set()


def _set_twice(budget: BudgetSpec, point: Point) -> list[Diagnostic]:
    found = []
    earlier: dict[str, Text] = {}
    values: dict[str, Tree] = {}
    for key, value in point.overrides:
        target = _target(budget, key)
        if target in earlier:
            message = f"{quoted(earlier[target])} and {quoted(key)} set the same value"
            if isinstance(value, Text) and isinstance(values[target], Text):
                message += f", to {quoted(values[target])} and to {quoted(value)}"
            found.append(refusal("duplicate-key", message, "keep the one that is meant", key))
        earlier[target], values[target] = key, value
    return found


def names_left_out(file: BudgetFile, constants: Mapping[str, Constant], points: list[Point], files: Files) -> list[str]:
    """What all the budget's own points set and these do not. Its value in the file may be a mere placeholder."""
    try:
        own = read_points(file, constants, files.copied(), None)[0]
    except BudgetError:  # The budget's own table is not needed, and need not exist.
        return []
    return sorted(_always_set(file.budget, own) - _always_set(file.budget, points))


def _address(file: BudgetFile, spec: PointsFileSpec, beside: Path) -> PointsAddress:
    """A table that replaces the budget's own is laid out like it, but for what is said of it."""
    own = file.budget.points if isinstance(file.budget.points, PointsFileSpec) else spec
    if spec is file.budget.points:
        return PointsAddress(file.table_address(own), own.label, own.columns)
    spec = spec.model_copy(update={key: value for key, value in own if key != "written" and not getattr(spec, key)})
    table = address_of(spec, beside)
    if spec.sheet is own.sheet and not has_sheets(spec.file):
        table = table._replace(sheet=None)
    return PointsAddress(table, spec.label, spec.columns)


def with_other_points(file: BudgetFile, other: OtherPoints | None) -> BudgetFile:
    """The budget with its own file of points replaced wherever it names that file: in a fit, a series or readings."""
    own = file.budget.points
    if other is None or not isinstance(own, PointsFileSpec):
        return file
    new = _address(file, other.entry, other.beside).table if isinstance(other.entry, PointsFileSpec) else None
    return file._replace(replaced=(ReplacedTable(address_of(own, file.path), new), *file.replaced))


def read_points(
    file: BudgetFile, constants: Mapping[str, Constant], files: Files, other: OtherPoints | None
) -> tuple[list[Point], dict[str, ColumnSource], list[Diagnostic]]:
    """The points of a budget, the columns that they were read from, and warnings about them."""
    beside, entry = other or (file.path, file.budget.points)
    if not isinstance(entry, PointsFileSpec):
        points = _listed_points(entry)
        return points, {}, [each for point in points for each in _set_twice(file.budget, point)]
    address = _address(file, entry, beside)
    from ucalc.model.point_table import read_point_table  # Loaded only for a budget that has such a table.

    by_label, sources, warnings = read_point_table(address, _settable(file.budget, constants), files, file.own_units)
    points = [Point(label, overrides) for label, overrides in by_label.items()]
    return points, sources, warnings + _set_twice(file.budget, points[0])  # All its points have the same keys.
