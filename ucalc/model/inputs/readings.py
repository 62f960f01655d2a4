"""The readings of a statement, in their unit and ready to be averaged."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ucalc.diagnostics import Diagnostic, Meaning, error, quoted, refusal
from ucalc.edits import entry_before
from ucalc.expression.series import ValueSeries
from ucalc.model.inputs.converter import Converter, ReadColumn
from ucalc.schema.data_files import ColumnSpec
from ucalc.schema.inputs import StatementSpec
from ucalc.statistics.arrays import Array, positions_by_code
from ucalc.statistics.readings import by_energy, mean, on_the_circle
from ucalc.text import ColumnSource, Located, Span
from ucalc.units.levels import ACOUSTIC, names_sound, reference_of
from ucalc.units.unit import LEVEL, ONE, Unit

_SAME_LEVEL = 0.05  # In dB. Means that differ by less are the same to the last digit of a sound level meter.


class Readings(NamedTuple):
    """Readings in the input's unit. Where they came by occasion, `values` are the occasions' means.

    `written` finds a reading in its file, by its position among those of all occasions. Under `average: energy`, the
    values are those of `by_energy`, and `levels` are the readings themselves.
    """

    values: Array
    written: Callable[[int], Span]
    occasions: list[Array] | None = None
    gaps: tuple[int, ...] = ()
    source: ColumnSource | None = None
    levels: list[Array] | None = None

    @property
    def taken(self) -> list[Array]:
        """The readings of each occasion. A plain series is one."""
        return self.levels or self.occasions or [self.values]

    def with_values(self, occasions: list[Array]) -> "Readings":
        if self.occasions is None:
            return self._replace(values=occasions[0])
        return self._replace(values=np.array([mean(each) for each in occasions]), occasions=occasions)


def _by_occasion(occasions: list[Array], written: Callable[[int], Span], at: Located | None) -> Readings:
    if not all(map(len, occasions)):
        raise error("invalid-value", "an occasion has no readings", "write the readings between the brackets", at)
    return Readings(np.array([mean(each) for each in occasions]), written, occasions)


def _as_written(statement: StatementSpec, key: str, converter: Converter, read: ReadColumn) -> Readings:
    spec, at = getattr(statement, key), statement.at(key)
    if isinstance(spec, list):
        items = [item for occasion in spec for item in occasion]
        return _by_occasion([converter.series(occasion) for occasion in spec], lambda i: items[i].at, at)
    if not isinstance(spec, ColumnSpec):
        series = spec or ()
        return Readings(converter.series(series), lambda i: series[i].at)

    data = read(spec)
    values, source = converter.column(data, spec)
    if data.groups is None:
        return Readings(values, data.written, gaps=data.gaps, source=source)
    members = positions_by_code(data.groups)
    order = np.concatenate(members)
    occasions = [values[indices] for indices in members]
    return _by_occasion(occasions, lambda i: data.written(order[i]), at)._replace(source=source)


def _turn(unit: Unit) -> float:
    return math.tau / float(unit.factor)


def _uncut(angles: Array, turn: float) -> Array | None:
    """The angles on one side of the cut, where they may lie across it. More than a turn has no cut."""
    return on_the_circle(angles, turn) if turn / 2 < np.ptp(angles) <= turn else None


def _both_means(angles: Array, together: Array, unit: Unit) -> str:
    return f"their mean is {mean(angles):.6g} {unit} as written, and {mean(together):.6g} {unit} on the circle"


def _together(angles: Array, converter: Converter, at: Located | None) -> Array:
    """Angles on both sides of the cut of their display, such as 179.8° and −179.9°, are brought to one side."""
    unit, turn = converter.unit, _turn(converter.unit)
    together = _uncut(angles, turn)
    if together is None or np.ptp(together) >= turn / 2:
        return angles
    if np.ptp(together) < turn / 4:
        return together
    message = f"the readings of {quoted(converter.name)} scatter widely, and may lie across a turn"
    advice = f"for a phase, add {turn:.6g} {unit} to the low readings; else add `allow: [unit-convention]`"
    converter.warnings.append(
        refusal("unit-convention", f"{message}: {_both_means(angles, together, unit)}", advice, at)
    )
    return angles


def pooled_groups(statement: StatementSpec, converter: Converter, read: ReadColumn) -> Readings:
    """Each group may have a value of its own."""
    groups = _as_written(statement, "pooled_sd", converter, read)
    if not converter.unit.is_angle:
        return groups
    return groups.with_values([_together(group, converter, statement.at("pooled_sd")) for group in groups.taken])


def _is_sound(unit: Unit, source: ColumnSource | None) -> bool:
    """The file may say so where the input is in plain dB, or has no unit."""
    heading = source.column if source else None
    is_open = unit is ONE or unit.dimension == LEVEL
    return reference_of(unit) in ACOUSTIC or (is_open and names_sound(heading or ""))


def _averaged(readings: Readings, statement: StatementSpec, converter: Converter, is_noise: bool) -> Readings:
    """For levels in dB. Those of noise must say how they are averaged."""
    if statement.average == "arithmetic" or not (statement.average or is_noise):
        return readings
    energetic = readings.with_values(by_energy(readings.taken))._replace(levels=readings.taken)
    if statement.average:
        return energetic
    if mean(energetic.values) - mean(readings.values) > _SAME_LEVEL:
        key = statement.written.key("readings")
        means = f"{mean(readings.values):.2f} dB, and that by energy {mean(energetic.values):.2f} dB"
        converter.warnings.append(
            refusal(
                "unit-convention",
                f"the arithmetic mean of the levels of {quoted(converter.name)} is {means}",
                "add `average: energy` for an equivalent level, or `average: arithmetic` for repeats of one level",
                statement.at("readings"),
                Meaning("for an equivalent level", entry_before(key, "average: energy")),
                Meaning("for repeats of one level", entry_before(key, "average: arithmetic")),
            )
        )
    return readings


def readings_of(statement: StatementSpec, converter: Converter, read: ReadColumn, gives_value: bool) -> Readings:
    """`gives_value` says that their mean counts, and not only their scatter."""
    readings = _as_written(statement, "readings", converter, read)
    is_sound = _is_sound(converter.unit, readings.source)
    is_level = is_sound or converter.unit.dimension == LEVEL
    if statement.average == "energy" and not is_level:
        message = f"only levels in dB are averaged by energy, and {quoted(converter.name)} is {converter.unit.phrase}"
        raise error("dimension", message, "give the readings their unit, or remove `average`", statement.at("average"))
    if len(readings.values) and is_level:
        return _averaged(readings, statement, converter, is_noise=is_sound and gives_value)
    if len(readings.values) and converter.unit.is_angle:
        together = _together(np.concatenate(readings.taken), converter, statement.at("readings"))
        return readings.with_values(np.split(together, np.cumsum([len(each) for each in readings.taken])[:-1]))
    return readings


def series_refusals(function: str, name: str, series: ValueSeries, at: Span) -> list[Diagnostic]:
    """The statistics of a series are those of its numbers, which angles across a turn and noise levels do not suit."""
    values, unit = series.values, series.unit
    turn, advice = _turn(unit), "write them as the `readings` of an input"
    together = _uncut(values, turn) if unit.is_angle else None
    if together is not None and np.ptp(together) < turn / 4:
        message = f"the angles of {quoted(name)} lie across a turn: {_both_means(values, together, unit)}"
        return [refusal("unit-convention", message, f"add {turn:.6g} {unit} to the low ones, or {advice}", at)]
    if function == "mean" and _is_sound(unit, series.source):
        arithmetic, energetic = mean(values), mean(by_energy([values])[0])
        if energetic - arithmetic > _SAME_LEVEL:
            message = f"`mean` of {quoted(name)} is {arithmetic:.2f} dB, and their mean by energy {energetic:.2f} dB"
            return [refusal("unit-convention", message, f"{advice}, with `average: energy` or `arithmetic`", at)]
    return []
