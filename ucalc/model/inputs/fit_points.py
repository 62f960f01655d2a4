"""The points of a fit, in their units and with their uncertainties."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ucalc.diagnostics import Diagnostic, error, quoted
from ucalc.expression.amount_size import amount_size
from ucalc.expression.amounts import Amount
from ucalc.expression.figures import Names, Owner
from ucalc.model.doubts.amounts import amount_messages
from ucalc.model.inputs.converter import Converter, ReadColumn, series_unit
from ucalc.schema.data_files import ColumnSpec
from ucalc.schema.inputs import FitSpec, Quantities
from ucalc.statistics.arrays import Array, Indices, positions_by_code
from ucalc.statistics.curve_fitting import Observations
from ucalc.statistics.readings import mean
from ucalc.text import ColumnSource, Span, Text
from ucalc.units.unit import ONE, Unit, convert

_MOST_PARAMETERS = 20
_SAME_X = 0.02  # Of the range of x. A reference that varies so little within a group stands at one set point.


class FitPoints(NamedTuple):
    """`written` gives the place of each y."""

    observations: Observations
    x_unit: Unit
    y_unit: Unit
    x0: float
    written: Callable[[int], Span]
    sources: dict[str, ColumnSource]
    warnings: list[Diagnostic]


class _FitData(NamedTuple):
    """`gaps` are the empty cells of its column, and None for what has no cells: one amount for all points."""

    values: Array
    converter: Converter
    gaps: tuple[int, ...] | None
    written: Callable[[int], Span]
    source: ColumnSource | None = None
    groups: Indices | None = None


def _series(name: str, spec: Quantities | ColumnSpec, unit: Unit | None, read: ReadColumn) -> _FitData:
    if isinstance(spec, ColumnSpec):
        data = read(spec)
        converter = Converter(name, unit or data.unit or ONE)
        values, source = converter.column(data, spec)
        return _FitData(values, converter, data.gaps, data.written, source)._replace(groups=data.groups)
    converter = Converter(name, unit or series_unit(spec) or ONE)
    return _FitData(converter.series(spec), converter, (), lambda i: spec[i].at)


def _uncertainties(
    stated: Quantities | ColumnSpec | Amount | None, otherwise: float, of: _FitData, read: ReadColumn, names: Names
) -> _FitData:
    """The standard uncertainties of x or y, in its unit."""
    name, unit = of.converter.name, of.converter.unit
    if stated is None:
        return of._replace(values=np.full(len(of.values), otherwise), gaps=None)
    if isinstance(stated, Amount):
        largest = Owner(name, max(of.values.tolist(), key=abs, default=0.0), unit)
        of.converter.warnings += amount_messages(amount_size(stated, largest, names), stated, largest)
        sizes = [amount_size(stated, Owner(name, value, unit), names).number for value in of.values.tolist()]
        return of._replace(values=np.array(sizes), gaps=None)
    # An uncertainty is a difference, so K suits a value in °C.
    given = read(stated).unit if isinstance(stated, ColumnSpec) else series_unit(stated)
    found = _series(name, stated, given if given and given.scale and unit.scale else unit, read)
    return found._replace(values=convert(found.values, found.converter.unit, unit))


def _means_of_groups(name: Text, spec: FitSpec, x: _FitData, y: _FitData) -> tuple[_FitData, _FitData]:
    """Lines of one `group` share their errors, so the fit has one point for each: their mean."""
    labels = x.groups if y.groups is None else y.groups
    if labels is None or x.gaps != y.gaps or len(x.values) != len(y.values):
        return x, y
    members, at = positions_by_code(labels), spec.at("x" if y.groups is None else "y")
    if spec.y_uncertainty is not None or (x.groups is not None and not np.array_equal(x.groups, labels)):
        advice = "name the same `group` for x and y, with no `y_uncertainty`; or list the groups' means as the points"
        raise error("invalid-value", f"it is not clear how the points of {quoted(name)} are grouped", advice, at)
    if max(np.ptp(x.values[lines]) for lines in members) > _SAME_X * np.ptp(x.values):
        message = f"a `group` of {quoted(name)} has several values of x, so its mean is no point of the curve"
        advice = "group by the column that names the set point; remove `group` only if all lines are independent"
        raise error("invalid-value", message, advice, at)
    means_x, means_y = (np.array([mean(each.values[lines]) for lines in members]) for each in (x, y))
    return x._replace(values=means_x), y._replace(values=means_y, written=lambda i: y.written(members[i][0]))


def _check_keys(spec: FitSpec) -> None:
    if spec.x_uncertainty is not None and spec.y_uncertainty is None:
        advice = "add `y_uncertainty`; where y is the exact one, swap x and y"
        raise error("invalid-value", "`x_uncertainty` needs `y_uncertainty` too", advice, spec.at("x_uncertainty"))
    if spec.function and spec.x0:
        advice = "remove it, and subtract that value from x in the function, with its unit: `(x - [20 °C])`"
        raise error("invalid-value", "`x0` belongs to a polynomial, and not to a `function`", advice, spec.at("x0"))
    if not spec.function and any(spec.parameters.values()):
        advice = f"add the `function`, or list the polynomial's terms: `[{', '.join(spec.parameters)}]`"
        raise error("invalid-value", "starting values go with a `function`", advice, spec.at("parameters"))


def _check_points(name: Text, spec: FitSpec, x: _FitData, y: _FitData, u_x: _FitData, u_y: _FitData) -> None:
    is_weighted, count = spec.y_uncertainty is not None, len(spec.parameters)
    if x.gaps != y.gaps or any(each.gaps not in (None, y.gaps) for each in (u_x, u_y)):
        advice = "fill in the empty cells, or delete their whole lines"
        raise error("data-file", f"the columns of {quoted(name)} have gaps on different lines", advice, spec.at("y"))
    if not len(x.values) == len(y.values) == len(u_y.values):
        lengths = f"{len(x.values)} values of x, {len(y.values)} of y"
        if is_weighted:
            lengths += f" and {len(u_y.values)} uncertainties"
        raise error("invalid-value", f"{quoted(name)} has {lengths}", "give as many of each", spec.at("y"))
    if len(u_x.values) != len(x.values) or not np.all(u_x.values >= 0):
        advice = f"give {len(x.values)} figures from 0 up, or one amount for all"
        raise error("invalid-value", "these uncertainties do not suit x", advice, spec.at("x_uncertainty"))
    if not np.all(u_y.values > 0):
        advice = "correct it; a part of the reading is 0 at y = 0, so add an absolute term to it"
        raise error("invalid-value", "a weight needs an uncertainty above 0", advice, spec.at("y_uncertainty"))
    if not 0 < count <= _MOST_PARAMETERS:
        advice = f"name 1 to {_MOST_PARAMETERS} parameters: two make a line"
        raise error("invalid-value", f"{quoted(name)} has {count} parameters", advice, spec.at("parameters"))
    fewest = count if is_weighted else count + 1
    if len(np.unique(x.values)) < count or len(x.values) < fewest:
        message = f"the points of {quoted(name)} do not determine {count} parameters and their uncertainty"
        raise error("singular", message, f"give at least {fewest} points, at {count} or more values of x", name)


def fit_points(name: Text, spec: FitSpec, read: ReadColumn, names: Names) -> FitPoints:
    """With no uncertainties stated, x is exact and all points weigh alike."""
    _check_keys(spec)
    x = _series("x", spec.x, spec.x_unit, read)
    y = _series("y", spec.y, spec.y_unit, read)
    x, y = _means_of_groups(name, spec, x, y)
    u_x = _uncertainties(spec.x_uncertainty, 0.0, x, read, names)
    u_y = _uncertainties(spec.y_uncertainty, 1.0, y, read, names)
    if any(isinstance(stated, ColumnSpec) and stated.group for stated in (spec.x_uncertainty, spec.y_uncertainty)):
        raise error("invalid-value", "uncertainties take no `group`", "remove it", spec.at("y_uncertainty"))
    _check_points(name, spec, x, y, u_x, u_y)
    x0 = x.converter.quantity(spec.x0) if spec.x0 else 0.0
    series = {"x": x, "y": y}
    series |= {key: u for key, u, of in (("u(x)", u_x, x), ("u(y)", u_y, y)) if u.converter is not of.converter}
    return FitPoints(
        observations=Observations(x.values, y.values, u_x.values, u_y.values),
        x_unit=x.converter.unit,
        y_unit=y.converter.unit,
        x0=x0,
        written=y.written,
        sources={key: each.source for key, each in series.items() if each.source},
        warnings=[warning for each in series.values() for warning in each.converter.warnings],
    )
