"""Outputs, their tolerances and requirements, and how results are stated."""

import re
from typing import Annotated, NamedTuple

from pydantic import Field, ValidationInfo, WithJsonSchema

from ucalc.diagnostics import BudgetError, error, listed, quoted, suggestion
from ucalc.expression.amounts import Amount, parse_amount, parse_formula
from ucalc.schema import fields as f
from ucalc.schema.inputs import DISTRIBUTION_ALIASES
from ucalc.schema.reading import ReadBy
from ucalc.schema.section import Section, validate
from ucalc.sources.tree import Tree, YamlMapping
from ucalc.text import Span, Text, whole
from ucalc.units.numbers import Quantity, parse_fraction, parse_quantity
from ucalc.units.parser import OwnUnits


class SignedAmount(NamedTuple):
    sign: int
    amount: Amount


def parse_limit(text: Text, own: OwnUnits) -> Quantity | SignedAmount:
    if not re.search(r"\bof\b|\(.*\+", text):
        try:
            return parse_quantity(whole(text), own)
        except BudgetError:
            if "±" in text or "+/-" in text or "+-" in text:
                raise
            return SignedAmount(1, parse_formula(text, own))
    negative = text[0] in "-−"
    size = Span(text, negative, len(text)).cut()
    return SignedAmount(-1 if negative else 1, parse_amount(size, own))


def _limit(node: Tree, info: ValidationInfo) -> Quantity | SignedAmount:
    return parse_limit(f.scalar(node), f.own_units(info))


Limit = Annotated[Quantity | SignedAmount, ReadBy(_limit), WithJsonSchema(f.SCALAR)]


GUARD_RULES = ("rss", "dobbert")
_POPULATIONS = ("normal", "rectangular", "triangular", "u-shaped", "lognormal", "gamma", "exponential")
_LEAST_RISK = 1e-9  # No distribution of errors is known farther out in its tails.
_LARGEST_BARE_RISK = 0.1  # From here on, a risk with no % has more likely lost it.
_in_tolerance = f.number(
    lambda share: _LEAST_RISK <= share <= 1 - _LEAST_RISK,
    "a share between 0 and 100 %, such as `95 %`; a normal population always has some items outside",
    parse_fraction,
)
_share = f.number(lambda share: 0 <= share < 1, "a percentage below 100 %, such as `2 %`", parse_fraction)


def risk(node: Tree) -> float:
    if re.search(r"(?i)pp[mb]|‰|per", f.scalar(node)):
        raise error("invalid-value", f"{quoted(node)} is not read as a risk", "write it in %, such as `0.01 %`", node)
    value = _share(node)
    if value >= _LARGEST_BARE_RISK and "%" not in node:
        advice = f"write `{node} %`, or `{100 * value:g} %` if it is a fraction"
        raise error("ambiguous-percent", f"{quoted(node)} may be a fraction or a percentage", advice, node)
    return value


def _target_risk(node: Tree) -> float:
    if (value := risk(node)) < _LEAST_RISK:
        message = f"no guard band can be shown to bring false accepts down to {quoted(node)}"
        raise error("invalid-value", message, "write the risk that you can bear, from `1e-7 %` up", node)
    return value


class PopulationSpec(Section):
    in_tolerance: Annotated[float, ReadBy(_in_tolerance), WithJsonSchema(f.SCALAR)] | None = Field(
        None, description="The share of the items within both limits. They are then normal, and centred."
    )
    value: Limit | None = Field(None, description="Or else their mean, as a value of the output.")
    standard: f.Size | None = Field(None, description="With `value`: the standard deviation of their true values.")
    distribution: Annotated[str, f.choice(*_POPULATIONS, aliases=DISTRIBUTION_ALIASES)] = Field(
        "normal", description=f"With `value`: {listed(_POPULATIONS, 'or')}."
    )
    input: f.Name | None = Field(
        None,
        description="The input that differs from item to item. Needed only where several could, and u depends on it.",
    )


class GuardSpec(Section):
    false_accept: Annotated[float, ReadBy(_target_risk), WithJsonSchema(f.SCALAR)] = Field(
        description="The risk of a false accept that the guard band is solved for."
    )


def _guard(node: Tree) -> float | str | GuardSpec:
    if isinstance(node, YamlMapping):
        return validate(GuardSpec, node)
    text = f.scalar(node)
    if text.strip().lower() in GUARD_RULES:
        return text.strip().lower()
    if text[:1].isalpha() or "%" in text:
        advice = "write a multiple of U such as `1`, or `rss`, `dobbert` or `{false_accept: 2 %}`"
        raise error("invalid-value", f"{quoted(text)} is not a guard band", suggestion(text, GUARD_RULES, advice), text)
    return f.not_negative(text)


Guard = Annotated[float | str | GuardSpec, ReadBy(_guard, json_schema_input_type=f.Scalar | GuardSpec)]


class ToleranceSpec(Section):
    lower: Limit | None = Field(None, description="The lower limit: a value, or a signed amount.")
    upper: Limit | None = Field(None, description="The upper limit.")
    half_width: f.Size | None = Field(None, description="Both limits at once, on either side of `nominal`.")
    nominal: Limit | None = Field(None, description="The centre for `half_width`. The default is 0.")
    rule: Annotated[str, f.choice("simple", "guarded", "non-binary")] = Field(
        "simple", description="The decision rule: `simple`, `guarded` or `non-binary`."
    )
    guard: Guard | None = Field(
        None,
        description="The guard band: a multiple of U, by default 1, or `rss`, `dobbert` or `{false_accept: 2 %}`.",
    )
    population: PopulationSpec | None = Field(
        None,
        description="The items that you receive, for the risks of a false accept and a false reject among them.",
    )


class RequireSpec(Section):
    max_expanded: f.Size | None = Field(None, description="The largest stated U that is acceptable.")
    min_tur: f.NotNegative | None = Field(None, description="The smallest acceptable test uncertainty ratio (TUR).")
    max_false_accept: Annotated[float, ReadBy(risk), WithJsonSchema(f.SCALAR)] | None = Field(
        None, description="The largest risk of a false accept over the `population`."
    )
    conforms: f.Flag = Field(False, description="The decision must be `pass`.")
    validated: f.Flag = Field(False, description="Monte Carlo must confirm the method's interval.")


_chance = f.number(lambda share: _LEAST_RISK <= share < 0.5, "a probability below 50 %, such as `5 %`", parse_fraction)
_Chance = Annotated[float, ReadBy(_chance), WithJsonSchema(f.SCALAR)]


class DetectionSpec(Section):
    gross: f.Prose = Field(
        description="The input that carries the signal. Its amounts are recalculated as its value is varied."
    )
    alpha: _Chance = Field(0.05, description="The chance of finding something in a blank. The default is 5 %.")
    beta: _Chance = Field(
        0.05, description="The chance of not detecting a true value at the detection limit. The default is 5 %."
    )
    gamma: _Chance = Field(
        0.05, description="The probability outside the interval of the best estimate. The default is 5 %."
    )

    @classmethod
    def not_a_mapping(cls, node: Tree) -> BudgetError:
        return error("invalid-value", "`key: value` pairs are needed here", cls.missing_advice("gross"), node)

    @classmethod
    def missing_advice(cls, key: str) -> str:
        return "write `detection: {gross: ...}`, with the name of the input that carries the signal"


class RelativeSpec(NamedTuple):
    """`of` is what U is a part of, where that is not the result itself."""

    symbol: str
    of: Amount | None


_RELATIVE = re.compile(r"(?is)\s*(per ?cent|%|permille|‰|ppm|ppb)\s*(?:of\s+(\S.*))?")
_SYMBOLS = {"percent": "%", "per cent": "%", "permille": "‰"}


def _relative(node: Tree, info: ValidationInfo) -> RelativeSpec:
    text = f.scalar(node)
    if not (match := _RELATIVE.fullmatch(text)):
        advice = "write `percent` or `ppm`, or `percent of F` for a part of another name"
        raise error("invalid-value", f"{quoted(text)} is not a way to state U", advice, text)
    of = parse_formula(Span(text, *match.span(2)).cut(), f.own_units(info)) if match[2] else None
    return RelativeSpec(_SYMBOLS.get(match[1].lower(), match[1].lower()), of)


class OutputSpec(Section):
    value: f.Value | None = Field(None, description="The result, in a budget of `rows`.")
    unit: f.Prose | None = Field(None, description="The unit of the result.")
    uncertainty_unit: f.Prose | None = Field(None, description="Another unit for U: `nm` beside a result in `mm`.")
    description: f.Prose | None = Field(None, description="What the result is.")
    relative: Annotated[RelativeSpec, ReadBy(_relative), WithJsonSchema(f.STRING)] | None = Field(
        None, description="Also state U in `percent`, in `ppm`, or in `percent of F`."
    )
    tolerance: ToleranceSpec | None = Field(None, description="Limits for a decision on conformity.")
    detection: DetectionSpec | None = Field(None, description="Asks for the decision threshold and detection limit.")
    cmc: f.Size | None = Field(
        None,
        description="The laboratory's CMC (calibration and measurement capability): the stated U is never below it.",
    )
    require: RequireSpec | None = Field(None, description="Requirements. If one is not met, the exit status is 1.")


class CoverageSpec(Section):
    probability: f.Probability | None = Field(None, description="The coverage probability. The default is 95.45 %.")
    k: f.Factor | None = Field(None, description="A fixed coverage factor.")
    distribution: Annotated[
        str, f.choice("t", "normal", "rectangular", "trapezoidal", aliases={"uniform": "rectangular", "student": "t"})
    ] = Field("t", description="What k is taken from: `t`, `normal`, `rectangular` or `trapezoidal`.")


class RoundingSpec(Section):
    digits: f.Digits = Field(2, description="Significant digits of U: 1 or 2.")
    mode: Annotated[str, f.choice("nearest", "up")] = Field("nearest", description="`nearest` or `up`.")
    step: f.Size | None = Field(
        None, description="A display's step. The estimate is rounded to it, and U is rounded up to a multiple of it."
    )
