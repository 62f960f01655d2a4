"""A claim about a result, such as `U(W) <= 0.1 % of W`: how it is read, and how a budget stands against it."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from ucalc.diagnostics import BudgetError, Diagnostic, error, listed, quoted, suggestion
from ucalc.evaluation.assessment import Assessment, assess, tur_noise
from ucalc.evaluation.conformity import WITH_DISTRIBUTION
from ucalc.evaluation.detection import detect
from ucalc.evaluation.item_uncertainty import sizes_by_value
from ucalc.evaluation.job import Job
from ucalc.evaluation.precision import noise_of
from ucalc.evaluation.weights import settle
from ucalc.expression.amounts import Amount, parse_amount
from ucalc.expression.tokens import name_key
from ucalc.methods.figures import Figures, require_finite
from ucalc.model.measurement import Measurement, Output
from ucalc.model.overrides import Point
from ucalc.model.resolver import resolver_for
from ucalc.schema import fields
from ucalc.schema.outputs import SignedAmount, parse_limit, risk
from ucalc.sources.encodings import tidy
from ucalc.statistics.arrays import TINY
from ucalc.text import Span, Text, loose_text
from ucalc.units.numbers import Quantity

RISKS = ("false_accept", "false_reject")
_FIGURES = ("u", "U", "TUR", *RISKS, "detection_limit")
_LEFT_SIDE = re.compile(rf"(?:(\w+) ?\( ?)?({fields.OUTPUT_NAME.pattern})(?(1) ?\)) ?")
_SIGN = re.compile(r"[<>]=|=[<>]|[<>≤≥]|[=!]?=")
_SIGNS = {"<=": "≤", "≤": "≤", "<": "<", ">=": "≥", "≥": "≥", ">": ">"}
_FORM = "write a figure, `<=` or `>=`, and an amount, in quotes: `--until 'U(y) <= 0.1 % of y'`"
ONE_AT_A_TIME = "solve for each by itself, and take the values that all of them allow"
_FORGIVEN_STEPS = 4  # Of the bound, which may have been converted.


class Claim(NamedTuple):
    """`figure` is empty for the estimate itself. `position` is that of the output."""

    figure: str
    output: Output
    position: int
    sign: str
    bound: float | Amount | Quantity | SignedAmount
    text: Text


class Standing(NamedTuple):
    """The two sides of a claim. It holds where `margin` is at least 0.

    `factor` is the coverage factor, where that goes by the dof and so makes the figure jump.
    """

    figure: float
    bound: float
    margin: float
    point: str | None
    factor: float | None
    warnings: Sequence[Diagnostic]


def _bound(figure: str, text: Text, job: Job) -> float | Amount | Quantity | SignedAmount:
    own = job.model.file.own_units
    if figure == "TUR":
        return fields.not_negative(Span(text, 0, len(text.removesuffix(":1"))).cut())
    if figure in RISKS:
        return risk(text)
    return parse_amount(text, own) if figure else parse_limit(text, own)


def read_claim(written: str, job: Job) -> Claim:
    """claim = (output | figure, "(", output, ")"), ("<=" | "<" | ">=" | ">"), amount"""
    text = loose_text(tidy(" ".join(written.split())), "--until")
    sign = _SIGN.search(text)
    left = sign and _LEFT_SIDE.fullmatch(text, 0, sign.start())
    if not sign or not left or not text[sign.end() :]:
        raise error("syntax", f"{quoted(text)} is not a claim", _FORM, text)
    if second := re.search(r" (and|or) |&&", text):
        raise error("syntax", "only one claim can be solved for", ONE_AT_A_TIME, Span(text, *second.span()))
    if sign[0] not in _SIGNS:
        advice = "write `<=` or `>=`; the answer is the value at which the two sides are equal"
        raise error("syntax", f"a claim cannot have `{sign[0]}`", advice, Span(text, *sign.span()))
    figure = "TUR" if left[1] == "tur" else left[1] or ""
    if figure and figure not in _FIGURES:
        advice = suggestion(figure, _FIGURES, f"write an output by itself, or in {listed(_FIGURES, 'or')}")
        raise error("unknown-name", f"{quoted(figure)} is not a figure of a result", advice, Span(text, *left.span(1)))
    outputs = job.model.outputs
    position = next((i for i, each in enumerate(outputs) if name_key(each.name) == name_key(left[2])), None)
    if position is None:
        names = [each.name for each in outputs]
        advice = f"write `{left[2]}({names[0]})`" if left[2] in _FIGURES else f"write {listed(names, 'or')}"
        raise error("unknown-name", f"{quoted(left[2])} is not an output", advice, Span(text, *left.span(2)))
    right = Span(text, len(text) - len(text[sign.end() :].lstrip()), len(text)).cut()
    bound = _bound(figure, right, job)
    return Claim(
        figure=figure, output=outputs[position], position=position, sign=_SIGNS[sign[0]], bound=bound, text=right
    )


def _lacking(claim: Claim, figures: Figures, what: str, advice: str) -> BudgetError:
    return error("invalid-value", f"`{figures.method}` gives {quoted(figures.output)} no {what}", advice, claim.text)


def _needs(claim: Claim, what: str) -> BudgetError:
    message = f"`{claim.figure}({claim.output.name})` needs {what}"
    return error("invalid-value", message, f"add it to {quoted(claim.output.name)}, under `outputs`", claim.output.at)


def _of_tolerance(claim: Claim, figures: Figures, found: Assessment) -> tuple[float, float]:
    conformity = found.conformity
    if claim.figure in RISKS:
        if conformity is None or conformity.tolerance.population is None:
            raise _needs(claim, "a `tolerance` with a `population`")
        if conformity.risks is None:
            raise _lacking(claim, figures, "distribution, and so no risks", WITH_DISTRIBUTION)
        return getattr(conformity.risks, claim.figure), 0.0
    if conformity is None or any(map(math.isinf, conformity.tolerance.limits)):
        raise _needs(claim, "a `tolerance` with both limits")
    if found.stated_uncertainty is None:
        raise _lacking(claim, figures, "U", "choose another method")
    return (math.inf, 0.0) if conformity.tur is None else (conformity.tur, tur_noise(found))


def _detection_limit(claim: Claim, job: Job, point: Point, measurement: Measurement, figures: Figures) -> float:
    """Infinite where there is none."""
    if measurement.demands_on(claim.output).detection is None:
        raise _needs(claim, "`detection`")
    detection, _ = detect(job, job.run(job.method), point, measurement, measurement.outputs[claim.position], figures)
    if detection is None:
        raise _lacking(claim, figures, "u", "choose another method")
    return math.inf if detection.limit is None else detection.limit


def _figure(claim: Claim, job: Job, point: Point, measurement: Measurement, figures: Figures) -> tuple[float, float]:
    """The left side, and the noise that binary arithmetic may have given it. U is never below the CMC."""
    if claim.figure == "detection_limit":
        return _detection_limit(claim, job, point, measurement, figures), 0.0
    output = measurement.outputs[claim.position]
    demands = measurement.demands_on(output)
    sizes = sizes_by_value(job, job.run(job.method), point, measurement, output)[0] if claim.figure in RISKS else None
    found = assess(figures, output, demands, None, noise_of(figures, output, measurement, demands.cmc), sizes)
    if not claim.figure and not output.has_value:
        raise error("invalid-value", f"{quoted(output.name)} has no value", "give it its `value`", claim.text)
    if not claim.figure:
        return figures.estimate, found.noise.estimate
    if claim.figure not in ("u", "U"):
        return _of_tolerance(claim, figures, found)
    size = figures.standard_uncertainty if claim.figure == "u" else found.stated_uncertainty
    if size is None:
        raise _lacking(claim, figures, claim.figure, "choose another method")
    return size, found.noise.uncertainty


def standing_at(claim: Claim, job: Job, point: Point) -> Standing:
    """Sides that are equal on paper are equal here."""
    run = job.run(job.method)
    measurement, _ = settle(job.measurement(point), job.method, run)
    figures = job.method.evaluate(measurement, run).figures[claim.position]
    require_finite(claim.output, figures.estimate, figures.standard_uncertainty, *(figures.interval or ()))
    figure, noise = _figure(claim, job, point, measurement, figures)
    assert measurement.names is not None
    spec, bound = job.model.chain.top.outputs[claim.output.name].spec, claim.bound
    resolver = resolver_for(claim.output, spec, figures.estimate, measurement.names)
    if isinstance(bound, Amount):
        bound = resolver.size(bound, figures.estimate)
    elif not isinstance(bound, float):
        bound = resolver.limit(bound, 0.0)
    margin = bound - figure if claim.sign in "≤<" else figure - bound
    if abs(margin) <= noise + _FORGIVEN_STEPS * math.ulp(bound):
        margin = -TINY if claim.sign in "<>" else 0.0
    has_jumps = claim.figure in ("U", "TUR", *RISKS) and figures.dof is not None
    return Standing(
        figure=figure,
        bound=bound,
        margin=margin,
        point=point.label,
        factor=figures.coverage_factor if has_jumps else None,
        warnings=resolver.converter.warnings,
    )
