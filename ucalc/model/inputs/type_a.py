"""Type A rows: the uncertainty of a mean, from the scatter of readings (GUM 4.2)."""

import math
from functools import partial

from ucalc.diagnostics import error, note, quoted, suggestion, warning
from ucalc.expression.amounts import Amount, parse_amount
from ucalc.model.doubts.control import control_warnings, scatter_warnings
from ucalc.model.doubts.outliers import slip_warnings
from ucalc.model.inputs.readings import Readings
from ucalc.model.inputs.statements import Statement
from ucalc.model.measurement import BudgetRow, Scatter
from ucalc.model.origins import FromPooledGroups, FromPooledSd, FromReadings, FromSd, FromSdOfFit, Occasions
from ucalc.statistics.arrays import Array
from ucalc.statistics.readings import effective_count, mean, single_reading, standard_deviation, variance_components
from ucalc.text import Text
from ucalc.units.unit import convert


def _stated_resolution(statement: Statement) -> float:
    """The coarsest among the input's components. Their own rows say what is doubtful about them."""
    owner, sizes = statement.context.owner, [0.0]
    for each in statement.context.spec.components.values():
        unit = each.unit or owner.unit
        if each.resolution and not each.sensitivity and unit.dimension == statement.unit.dimension:
            size = statement._replace(unit=unit, warnings=[]).size(each.resolution)
            sizes.append(convert(size, unit, statement.unit))
    return max(sizes)


def _gives_estimate(statement: Statement, values: Array) -> bool:
    context = statement.context
    if statement.key in context.scaled or context.is_table:
        return False
    is_own_mean = not statement.is_component and context.spec.value is None
    return is_own_mean or mean(values) == context.estimate.value


def _readings(statement: Statement, pooled_sd: float = 0.0) -> Readings:
    estimate = statement.context.estimate
    readings = estimate.readings[statement.key]
    if not len(readings.values):
        advice = "list them, here or in every point"
        raise statement.invalid(f"{quoted(statement.name)} has no readings", advice, "readings")
    is_meant = statement.context.is_table or statement.spec.n or statement.key in statement.context.scaled
    if statement.is_component and not is_meant and mean(readings.values) != estimate.value:
        message = f"the readings of {quoted(statement.name)} give its scatter, and their mean is not added"
        advice = "for the mean to count, make them the input's own `readings`"
        statement.warnings.append(note("scatter-only", message, advice, statement.spec.at("readings")))
    occasions, resolution = readings.taken, partial(_stated_resolution, statement)
    slips = slip_warnings(statement.name, occasions, readings.written, statement.unit, resolution, pooled_sd=pooled_sd)
    statement.warnings.extend(slips)
    return readings


def _own_deviation(statement: Statement, readings: Readings) -> float:
    name = quoted(statement.name)
    if len(readings.values) < 2:
        message = f"{name} has one {'occasion' if readings.occasions else 'reading'}, and so no standard deviation"
        raise statement.invalid(message, "add more, or give `pooled_sd` from earlier work", "readings")
    sd = standard_deviation(readings.values)
    if not sd and not any(each.resolution for each in statement.context.spec.components.values()):
        message = f"the {'means' if readings.occasions else 'readings'} of {name} are identical, so u = 0"
        advice = "add a component with the `resolution`"
        statement.warnings.append(warning("identical-readings", message, advice, statement.spec.at("readings")))
    return sd


def _of_single_reading(statement: Statement, origin: FromReadings, occasions: list[Array]) -> BudgetRow:
    """One reading on a new occasion scatters both within and between the occasions."""
    sd, dof = single_reading(occasions) or (origin.sd, len(occasions) - 1.0)
    assert origin.occasions is not None
    if (within := origin.occasions.within) is not None:
        origin = origin._replace(occasions=origin.occasions._replace(between=math.sqrt((sd - within) * (sd + within))))
    scatter = Scatter(1, sd, is_own=False)
    return statement.row(type="A", standard_uncertainty=sd, dof=dof, origin=origin._replace(sd=sd), scatter=scatter)


def from_readings(statement: Statement) -> BudgetRow:
    """u = s/√n with n − 1 dof, for independent readings (GUM 4.2.3).

    Readings by occasion count as the occasions' means. Under `autocorrelation`, n is their effective number.
    A stated `n` takes the place of their number under the root, while the dof stay those of s (GUM 4.2.4).
    """
    in_result = statement.spec.n
    if in_result and statement.spec.autocorrelation:
        raise statement.invalid("`n` and `autocorrelation` both set the number of readings", "keep one", "n")
    readings = _readings(statement)
    values, n = readings.values, len(readings.values)
    is_grouped = any(len(each) > 1 for each in readings.occasions or ())
    if is_grouped and in_result not in (None, 1):
        message = f"beside readings by occasion, `n: {in_result}` may count readings or occasions"
        advice = (
            f"write `n: 1` for a single reading, or no `n` for the mean of these; for a mean of {in_result} occasions "
            f"like these, list the occasions' means as the readings; for {in_result} readings on one occasion, "
            "give the groups as `pooled_sd`, with a component for the scatter between occasions"
        )
        raise statement.invalid(message, advice, "n")
    sd = _own_deviation(statement, readings) if not (is_grouped and in_result and n > 1) else standard_deviation(values)
    effective = effective_count(values) if statement.spec.autocorrelation else None
    statement.warnings.extend(control_warnings(statement.name, values, effective, statement.spec.at("readings")))

    origin = FromReadings(
        n=n,
        source=readings.source,
        sd=sd,
        occasions=None,
        effective=None,
        in_result=in_result,
        by_energy=readings.levels is not None,
    )
    if readings.occasions:
        occasions = Occasions(n, *(variance_components(readings.occasions, sd) or ()))
        origin = origin._replace(n=sum(map(len, readings.occasions)), occasions=occasions)
    if readings.occasions and in_result == 1:
        return _of_single_reading(statement, origin, readings.occasions)
    if effective is not None and effective != n:
        return statement.row(
            type="A",
            standard_uncertainty=sd / math.sqrt(effective),
            dof=effective - 1.0,
            origin=origin._replace(effective=effective),
            scatter=Scatter(n, sd, is_own=False),
        )
    if in_result and in_result != n:
        u, scatter = sd / math.sqrt(in_result), Scatter(in_result, sd, is_own=False)
        return statement.row(type="A", standard_uncertainty=u, dof=n - 1.0, origin=origin, scatter=scatter)
    gives_estimate = _gives_estimate(statement, values)
    scatter = Scatter(n, sd, is_own=True, readings=values, gaps=readings.gaps, gives_estimate=gives_estimate)
    return statement.row(type="A", standard_uncertainty=sd / math.sqrt(n), dof=n - 1.0, origin=origin, scatter=scatter)


def from_sd(statement: Statement) -> BudgetRow:
    """u = s/√n with n − 1 dof, where s is that of the n readings themselves."""
    amount, n = statement.spec.sd, statement.spec.n
    assert amount is not None
    if n is None or n < 2:
        advice = (
            "add `n`, 2 or more, if the value is the mean of those readings; if `sd` is from earlier work, write "
            "`pooled_sd` with the `n` of today's mean; for a mean's own u write `standard`"
        )
        raise statement.invalid("`sd` needs the number of readings", advice, "n" if n else "sd")
    sd = statement.written(amount)
    return statement.row(
        type="A",
        standard_uncertainty=sd.size / math.sqrt(n),
        dof=n - 1.0,
        origin=FromSd(n, sd),
        scatter=Scatter(n, sd.size, is_own=True),
    )


def _deviation_of_fit(statement: Statement, name: str) -> tuple[float, float]:
    """The standard deviation of a fit's residuals in the input's unit, and its dof."""
    fits, unit, at = statement.context.fits, statement.unit, statement.spec.at("pooled_sd")
    fit = fits.get(name)
    if fit is None:
        advice = suggestion(name, fits, "give an amount, or a name under `fits`")
        raise error("unknown-name", f"{quoted(name)} is not a fit", advice, at)
    if fit.is_weighted or statement.stated_dof() < math.inf:
        advice = "remove `y_uncertainty` from the fit and `dof` here, or give `pooled_sd` as an amount"
        raise statement.invalid(
            "only an unweighted fit can give `pooled_sd`, and it gives the degrees of freedom too", advice, "pooled_sd"
        )
    if fit.y_unit.dimension != unit.dimension:
        message = f"{quoted(statement.name)} is {unit.phrase}, but y of {quoted(name)} is {fit.y_unit.phrase}"
        raise error("dimension", message, "give both the same kind of unit", at)
    return convert(fit.residual_sd, fit.y_unit, unit), fit.dof


def _count_of_readings(statement: Statement, pooled: float, dof: float) -> int:
    """The number of readings beside a pooled standard deviation, after holding them against it."""
    readings = _readings(statement, pooled)
    if readings.occasions:
        raise statement.invalid("readings by occasion give their own scatter", "remove `pooled_sd`", "pooled_sd")
    name, values, at = statement.name, readings.values, statement.spec.at("readings")
    too_wide = scatter_warnings(name, values, pooled, dof, at)
    statement.warnings.extend(too_wide or control_warnings(name, values, None, at))
    return len(values)


def _from_groups(statement: Statement, groups: Readings) -> BudgetRow:
    """s_p² = Σ(n_i − 1)·s_i²/Σ(n_i − 1), with Σ(n_i − 1) dof (GUM H.3.6, note)."""
    members = groups.occasions or []
    found = variance_components(members, 0.0)
    if found is None:
        raise statement.invalid("no group has two readings, so there is no scatter", "add more", "pooled_sd")
    if statement.stated_dof() < math.inf:
        raise statement.invalid("the groups give their own degrees of freedom", "remove the stated one", "pooled_sd")
    sd, count = found[0], sum(map(len, members))
    dof = float(count - len(members))
    resolution = partial(_stated_resolution, statement)
    statement.warnings.extend(
        slip_warnings(statement.name, members, groups.written, statement.unit, resolution, "group")
    )
    n = statement.spec.n or _count_of_readings(statement, sd, dof)
    origin = FromPooledGroups(n=n, source=groups.source, sd=sd, groups=len(members), pooled=count)
    scatter = Scatter(n, sd, is_own=False)
    return statement.row(type="A", standard_uncertainty=sd / math.sqrt(n), dof=dof, origin=origin, scatter=scatter)


def from_pooled_sd(statement: Statement) -> BudgetRow:
    """u = s_p/√n with the dof of s_p, for a process whose scatter is known and under control (GUM 4.2.4)."""
    spec, pooled = statement.spec, statement.spec.pooled_sd
    if (spec.n is None) == (spec.readings is None):
        raise statement.invalid("`pooled_sd` needs either `readings` or `n`", "give exactly one of them", "pooled_sd")
    if groups := statement.context.estimate.pooled.get(statement.key):
        return _from_groups(statement, groups)
    if isinstance(pooled, Text) and pooled not in statement.context.fits and statement.context.names.declares(pooled):
        pooled = parse_amount(pooled)
    stated = statement.written(pooled) if isinstance(pooled, Amount) else None
    sd, dof = (stated.size, statement.stated_dof()) if stated else _deviation_of_fit(statement, str(pooled))
    n = spec.n or _count_of_readings(statement, sd, dof)
    source = None if spec.readings is None else statement.context.estimate.readings[statement.key].source
    origin = FromPooledSd(n, source, stated) if stated else FromSdOfFit(n, source, str(pooled))
    return statement.row(
        type="A", standard_uncertainty=sd / math.sqrt(n), dof=dof, origin=origin, scatter=Scatter(n, sd, is_own=False)
    )
