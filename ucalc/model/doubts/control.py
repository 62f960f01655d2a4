"""The `not-in-control` warning: readings whose s/√n is not the uncertainty of their mean."""

from ucalc.diagnostics import Diagnostic, quoted, warning
from ucalc.statistics.arrays import Array
from ucalc.statistics.control import FEWEST_READINGS, drift, exceeds_pooled, serial_correlation
from ucalc.statistics.readings import standard_deviation, standardised
from ucalc.text import Located

_ALTERNATING = (
    "look for a periodic disturbance; if it is a counter's phase noise, s/√n is too large, so state the Allan "
    "deviation as `standard`"
)


def control_warnings(name: str, values: Array, effective: float | None, at: Located | None) -> list[Diagnostic]:
    """`effective` is the effective number of readings, where serial correlation is already allowed for."""
    residuals = standardised(values) if len(values) >= FEWEST_READINGS else None
    if residuals is None:
        return []
    if direction := drift(residuals, effective):
        message = f"the readings of {quoted(name)} drift {direction}, so s/√n is not their u"
        return [warning("not-in-control", message, "let the set-up settle, or model the drift as an input", at)]
    if effective is None and (r := serial_correlation(residuals)):
        message = f"each reading of {quoted(name)} depends on the one before (r = {r:.2f})"
        advice = "read more slowly, or add `autocorrelation: true`" if r > 0 else _ALTERNATING
        return [warning("not-in-control", message, advice, at)]
    return []


def scatter_warnings(name: str, values: Array, pooled: float, dof: float, at: Located | None) -> list[Diagnostic]:
    """Whether readings scatter more than the pooled standard deviation that stands in for their own."""
    if len(values) < 2:
        return []
    sd = standard_deviation(values)
    if not exceeds_pooled(sd, len(values), pooled, dof):
        return []
    message = f"the readings of {quoted(name)} scatter by {sd:.3g}, far more than the pooled {pooled:.3g}"
    return [warning("not-in-control", message, "look for a fault; only if the scatter is real, remove `pooled_sd`", at)]
