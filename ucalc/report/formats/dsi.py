"""The D-SI `si:real` element of digital calibration certificates, version 2.2."""

import math
from decimal import Decimal, localcontext
from fractions import Fraction
from xml.etree import ElementTree as xml

from ucalc.diagnostics import error, quoted
from ucalc.evaluation.results import BudgetEvaluation, OutputResult
from ucalc.report.content.document import Report
from ucalc.report.formats.junit import xml_text
from ucalc.report.formats.plain_text import clean
from ucalc.report.wording.basis import distribution_name
from ucalc.report.wording.detection import NOT_DETECTED
from ucalc.report.wording.names import at_point
from ucalc.report.wording.rounding import plain, round_uncertainty
from ucalc.report.wording.stated import stated
from ucalc.text import Place
from ucalc.units.catalogue import PREFIXED, PREFIXES
from ucalc.units.levels import reference_of
from ucalc.units.parser import find_unit
from ucalc.units.unit import ONE, Unit, UnitFactor, coherent

NAMESPACE = "https://ptb.de/si"
_MOST_DIGITS = 1000  # Enough for the exact sum of any two floats.
_NAMES = {name: name for name in PREFIXED if "_" not in name and name not in ("var", "torr")} | {
    "degree_Celsius": "degreecelsius", "delta_degC": "kelvin", "degree": "degree", "arcminute": "arcminute",
    "arcsecond": "arcsecond", "minute": "minute", "hour": "hour", "day": "day", "tonne": "tonne", "percent": "percent",
    "percent_RH": "percent", "ppm": "ppm", "decibel": "decibel",
}  # fmt: skip
_PRODUCTS = {
    "newton_metre": (("newton", 1), ("metre", 1)), "volt_ampere": (("volt", 1), ("ampere", 1)),
    "watt_hour": (("watt", 1), ("hour", 1)), "ampere_hour": (("ampere", 1), ("hour", 1)), "rpm": (("minute", -1),),
}  # fmt: skip


def _factor_name(prefix: str, name: str, exponent: Fraction) -> str:
    word = f"\\{prefix}\\{name}" if prefix else f"\\{name}"
    word = word.replace("\\kilo\\gram", "\\kilogram")
    return word if exponent == 1 else f"{word}\\tothe{{{float(exponent):g}}}"


def _names(parts: tuple[UnitFactor, ...]) -> str | None:
    text = ""
    for power_of_ten, name, exponent in parts:
        prefix = PREFIXES[power_of_ten][1]
        for factor, own_exponent in _PRODUCTS.get(name, ((name, 1),)):
            if factor not in _NAMES:
                return None
            text += _factor_name(prefix, _NAMES[factor], exponent * own_exponent)
            prefix = ""  # It goes on the first factor alone.
    return text or "\\one"


def dsi_unit(unit: Unit) -> tuple[str, Fraction] | None:
    """The D-SI name of a unit and the factor to it: 1, unless the unit is outside the SI and has to be converted."""
    if name := _names(unit.parts or (find_unit(unit.symbol) or ONE).parts):
        return name, Fraction(1)
    si = find_unit(coherent(unit).symbol)
    if si is None or unit.scale == "°F" or reference_of(unit) or (name := _names(si.parts)) is None:
        return None
    return ("\\radian" if "angle" in unit.tags and not si.parts else name), unit.factor


def _add(parent: xml.Element, **children: str | None) -> None:
    for tag, text in children.items():
        if text is not None:
            xml.SubElement(parent, f"si:{tag}").text = text


def _probability(probability: float) -> str:
    """Four decimals, or more where that keeps three digits of the chance of lying outside."""
    decimals = 2 - math.floor(math.log10(1 - probability)) if probability < 1 else 0
    return plain(Decimal(f"{probability:.{min(max(decimals, 4), 16)}f}").normalize())


def _as_list(real: xml.Element) -> xml.Element:
    """A list of one `si:real`. The schema wants its uncertainty before it, as that of the whole list."""
    label, value, unit, uncertainty = real
    found = xml.Element("si:realList")
    found.append(label)
    xml.SubElement(found, "si:listMeasurementUncertaintyUnivariate").extend(uncertainty)
    xml.SubElement(found, "si:real").extend((value, unit))
    return found


def real_element(result: OutputResult, evaluation: BudgetEvaluation) -> xml.Element:
    figures, rounding = result.figures, evaluation.rounding
    found, name, place = dsi_unit(figures.unit), quoted(figures.output), Place(evaluation.file)
    if found is None:
        message = f"D-SI has no name for the unit {quoted(figures.unit)} of {name}"
        raise error("invalid-value", message, "report it in an SI unit, or leave it out of `outputs`", place)
    unit, to_si = found[0], float(found[1])
    if not result.has_value:
        raise error("invalid-value", f"D-SI needs a value, and {name} has none", "give it its `value`", place)
    value, uncertainty, off_centre = stated(result, rounding, to_si)[:3]
    k, probability = figures.coverage_factor, figures.coverage_probability
    if uncertainty is None or k is None or probability is None:
        message = f"D-SI needs a coverage factor and a probability, which `{figures.method}` does not give {name}"
        raise error("invalid-value", message, "choose a method that does, or another format", place)

    real = xml.Element("si:real")
    label = at_point(figures.output, result.point) + (f" ({NOT_DETECTED})" if result.is_undetected else "")
    _add(real, label=clean(label), value=plain(value), unit=unit)
    wrapper = xml.SubElement(real, "si:measurementUncertaintyUnivariate")
    if (off_centre or k < 1) and figures.interval:  # The schema has no coverage factor below 1.
        with localcontext(prec=_MOST_DIGITS):
            low, high = map(plain, off_centre or (value - uncertainty, value + uncertainty))
        u = plain(round_uncertainty((figures.standard_uncertainty or 0) * to_si))
        inner = xml.SubElement(wrapper, "si:coverageIntervalMU")
        _add(inner, valueStandardMU=u, intervalMin=low, intervalMax=high)
    else:
        inner = xml.SubElement(wrapper, "si:expandedMU")
        _add(inner, valueExpandedMU=plain(uncertainty), coverageFactor=plain(Decimal(f"{k:.2f}").normalize()))
    _add(inner, coverageProbability=_probability(probability), distribution=distribution_name(figures))
    return real


def render(report: Report) -> str:
    """One result is an `si:real`, and several are an `si:list`, which may only hold lists."""
    reals = [real_element(result, evaluation) for evaluation in report.evaluations for result in evaluation.results]
    if len(reals) == 1:
        root = reals[0]
    else:
        root = xml.Element("si:list")
        root.extend(map(_as_list, reals))
    root.set("xmlns:si", NAMESPACE)
    return xml_text(root)
