"""The points of a budget, from its list or from a table."""

from ucalc.datafiles.addresses import PointsAddress, Settable
from ucalc.diagnostics import Diagnostic, error, quoted, warning
from ucalc.model.budget_file import BudgetFile
from ucalc.model.overrides import Point
from ucalc.schema import fields
from ucalc.schema.budget import BudgetSpec
from ucalc.schema.inputs import PointsFileSpec, StatementSpec
from ucalc.sources.files import Files
from ucalc.sources.tree import YamlMapping
from ucalc.text import ColumnSource, Text
from ucalc.units.unit import Unit


def _settable(budget: BudgetSpec) -> Settable:
    gathers = dict.fromkeys(map(str, budget.constants), False)
    units: dict[str, Unit] = {}
    for name, spec in budget.inputs.items():
        statements = {str(name): spec} | {f"{name}.{key}": each for key, each in spec.components.items()}
        for row, statement in statements.items():
            gathers[row] = statement.readings is not None
            gathers |= {f"{row}.{key}": key == "readings" for key in StatementSpec.key_names()}
        unit = spec.unit or (spec.value and spec.value.unit)
        if unit:
            units |= dict.fromkeys(statements, unit)
    units |= {str(name): constant.unit for name, constant in budget.constants.items() if constant.unit}
    return Settable(gathers, units, simultaneous={str(name) for group in budget.simultaneous for name in group})


def _listed_points(entries: tuple[YamlMapping, ...]) -> list[Point]:
    points: dict[str, Point] = {}
    for number, entry in enumerate(entries, 1):
        label = fields.scalar(entry[entry.key("label")]) if "label" in entry else str(number)
        if label in points:
            raise error("duplicate-key", f"two points are labelled {quoted(label)}", "label each its own way", entry)
        points[label] = Point(str(label), tuple((key, value) for key, value in entry.items() if key != "label"))
    return list(points.values())


def _target(budget: BudgetSpec, key: Text) -> str:
    """What a key of a point sets. `V`, `V.value` and `V.readings` all set the value of V."""
    owner, _, last = key.rpartition(".")
    if not owner or last not in ("value", "readings"):
        return str(key)
    is_component = any(name == owner and last in spec.components for name, spec in budget.inputs.items())
    return str(key) if is_component else owner


def _set_twice(budget: BudgetSpec, point: Point) -> list[Diagnostic]:
    found = []
    earlier: dict[str, Text] = {}
    for key, _ in point.overrides:
        target = _target(budget, key)
        if target in earlier:
            message = f"{quoted(earlier[target])} and {quoted(key)} set the same value, and only the second counts"
            found.append(warning("duplicate-key", message, "keep the one that is meant", key))
        earlier[target] = key
    return found


def read_points(file: BudgetFile, files: Files) -> tuple[list[Point], dict[str, ColumnSource], list[Diagnostic]]:
    """The points of a budget, the columns that they were read from, and warnings about them."""
    spec = file.budget.points
    if not isinstance(spec, PointsFileSpec):
        points = _listed_points(spec)
        return points, {}, [each for point in points for each in _set_twice(file.budget, point)]
    from ucalc.datafiles.points import read_point_table  # Loaded only for a budget that has such a table.

    address = PointsAddress(file.table_address(spec), spec.label, spec.columns)
    by_label, sources, warnings = read_point_table(address, _settable(file.budget), files, file.own_units)
    points = [Point(label, overrides) for label, overrides in by_label.items()]
    return points, sources, warnings + _set_twice(file.budget, points[0])  # All its points have the same keys.
