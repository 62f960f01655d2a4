"""The kinds of value in a budget. Each is read from text, and takes its meaning from its place."""

import math
import re
from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import Annotated, Any

from pydantic import BeforeValidator, PlainValidator, ValidationInfo, WithJsonSchema

from ucalc.diagnostics import error, listed, quoted, suggestion, try_each
from ucalc.expression.amounts import Amount, parse_amount, parse_formula
from ucalc.expression.parser import Equation, Expression, is_equation, parse_equation, parse_expression, split_equations
from ucalc.expression.tokens import NAME
from ucalc.schema.reading import ReadBy
from ucalc.sources.tree import Tree, YamlMapping, YamlSequence
from ucalc.text import Span, Text, text_at, whole
from ucalc.units.numbers import Quantity, parse_fraction, parse_number, parse_quantity
from ucalc.units.parser import OwnUnits, parse_unit
from ucalc.units.unit import Unit

SCALAR: dict[str, Any] = {"type": ["number", "string"]}
# To ucalc every scalar is text, while an editor takes `true` for a switch and an empty value for null.
STRING: dict[str, Any] = {"type": ["string", "boolean"]}
ANY_TEXT: dict[str, Any] = {"type": ["number", "string", "boolean", "null"]}
NAMES: dict[str, Any] = {"anyOf": [STRING, {"type": "array", "items": ANY_TEXT}]}
OUTPUT_NAME = re.compile(rf"{NAME.pattern}(\.re|\.im)?")
_NUMBER_SIGN = re.compile(r" *(#\S*[0-9].*|# [0-9]+\s*$)")  # `#1`, `#A-12` or `# 1`.
MOST_TRIALS = 10**9
MOST_OPERATIONS = 500_000
# Beyond these a coverage interval means nothing, and its factor cannot be computed to full precision.
_LEAST_PROBABILITY, _MOST_PROBABILITY = 1e-3, 1 - 1e-12
# The smallest k in use is the 0.674 of a probable error. Less is a U, typed for k.
_LEAST_FACTOR, _MOST_FACTOR = 0.5, 1e6


def array(items: dict[str, Any]) -> dict[str, Any]:
    return {"type": "array", "items": items}


def scalar(node: Tree) -> Text:
    if isinstance(node, Text):
        return node
    found = "a list" if isinstance(node, YamlSequence) else "a mapping"
    advice = "write one value; put it in quotes if it contains brackets or `: `"
    raise error("invalid-value", f"a single value is needed here, not {found}", advice, node)


def prose(node: Tree) -> Text:
    """Free text. YAML takes the `#1` of `Probe #1` for a comment, which would cut the text short."""
    text = scalar(node)
    lines = text.source.lines
    if text.style or text.line >= len(lines) or "#" not in lines[text.line]:
        return text
    line = lines[text.line]
    if line.startswith(text, text.column) and (cut := _NUMBER_SIGN.match(line, text.column + len(text))):
        full = f"{text}{cut[0]}".strip()
        advice = f'write `"{full}"` in quotes; if the rest is a comment, move it to a line of its own'
        at = text.source.at(text.line, cut.start(1), len(cut[1]))
        raise error("syntax", f"the `#` in {quoted(full)} starts a comment, which cuts the text short", advice, at)
    return text


def check_prose(node: Tree) -> Tree:
    """The same for every text within a node."""
    if isinstance(node, Text):
        return prose(node)
    for inner in node.values() if isinstance(node, YamlMapping) else node:
        check_prose(inner)
    return node


def items(node: Tree) -> list[Tree]:
    if isinstance(node, YamlSequence):
        return node
    if node == "":
        return []
    raise error("invalid-value", "a list is needed here", "write the items as `[a, b, c]`", node)


def mapping(node: Tree) -> YamlMapping:
    if isinstance(node, YamlMapping):
        return node
    raise error("invalid-value", "`key: value` pairs are needed here", "write `{name: value, name: value}`", node)


def own_units(info: ValidationInfo) -> OwnUnits:
    return info.context or frozenset()


def name(node: Tree) -> Text:
    text = scalar(node)
    if not NAME.fullmatch(text):
        advice = "a name starts with a letter and contains letters, digits and `_`; put other text in `description`"
        raise error("invalid-value", f"{quoted(text)} cannot be a name", advice, text)
    return text


def output_name(node: Tree) -> Text:
    """A name, or a part of a complex one."""
    text = scalar(node)
    return text if OUTPUT_NAME.fullmatch(text) else name(text)


def label(node: Tree) -> Text:
    """The name of a row or a category, which no equation has to hold."""
    text = prose(node)
    if not text.strip():
        raise error("invalid-value", "a name is missing here", "write any text, such as `Resolution`", text)
    return text


def keyword(node: Tree, choices: Iterable[str], aliases: dict[str, str] | None = None) -> str:
    text = scalar(node)
    word = re.sub(r"[\s_]+", "-", text.strip().lower())
    word = (aliases or {}).get(word, word)
    for choice in choices:
        if choice.lower() == word:
            return choice
    advice = suggestion(word, choices, f"write {listed(choices, 'or', 20)}")
    raise error("invalid-value", f"{quoted(text)} is not one of the choices", advice, text)


def keyword_pattern(words: Iterable[str]) -> str:
    """What `keyword` takes for these words. JSON Schema's patterns have no flag for ignoring the letter case."""

    def either(character: str) -> str:
        return "(-|[ _]+)" if character == "-" else f"[{character.lower()}{character.upper()}]"

    return f"^ *({'|'.join(''.join(map(either, word)) for word in words)}) *$"


def keyword_schema(choices: Iterable[str], aliases: Iterable[str] = ()) -> dict[str, Any]:
    """An editor offers the `enum`, and the pattern lets every other spelling pass."""
    choices = list(choices)
    return {"anyOf": [{"enum": choices}, {"type": "string", "pattern": keyword_pattern([*choices, *aliases])}]}


def choice(*choices: str, aliases: dict[str, str] | None = None) -> PlainValidator:
    schema = Annotated[str, WithJsonSchema(keyword_schema(choices, aliases or ()))]
    return ReadBy(lambda node: keyword(node, choices, aliases), json_schema_input_type=schema)


def number(
    holds: Callable[[float], bool], wanted: str, read: Callable[..., float] = parse_number
) -> Callable[[Tree], float]:
    """A reader of numbers that meet a condition, which `wanted` puts into words."""

    def checked(node: Tree) -> float:
        text = scalar(node)
        value = read(whole(text))
        if not holds(value):
            raise error("invalid-value", f"{quoted(text)} is out of range", f"write {wanted}", text)
        return value

    return checked


def whole_number(least: int, most: int) -> Callable[[Tree], int]:
    read = number(lambda value: least <= value <= most and value == int(value), f"a whole number, {least} to {most}")
    return lambda node: int(read(node))


def _dof(node: Tree) -> float:
    if scalar(node).strip().lower() in ("inf", ".inf", "∞", "infinite", "infinity"):
        return math.inf
    return number(lambda value: value >= 0.1, "a number from 0.1 up, or `inf`")(node)


def trials(node: Tree) -> int | None:
    """A number of trials, or None for `auto`."""
    if scalar(node).strip().lower() == "auto":
        return None
    if parse_number(whole(scalar(node))) > MOST_TRIALS:
        raise error("limit", f"{quoted(node)} is more than 1e9 trials", "ask for fewer, or for `auto`", node)
    return whole_number(100, MOST_TRIALS)(node)


def quantity(node: Tree, own: OwnUnits) -> Quantity:
    return parse_quantity(whole(scalar(node)), own)


_WHOLE_END = re.compile(r"[-+−]?[0-9][0-9 ]*|[-+−]?[0-9]{1,3}(\.[0-9]{3})+")
_WHOLE_START = re.compile(r"[0-9]+(?![0-9.])")
_GROUPED = re.compile(r"[-+−]?[0-9]+ [0-9]{3}")


def _check_commas(texts: list[Text]) -> None:
    """Refuse a list in which a comma may be a decimal mark, or a space a forgotten comma."""
    pairs = [(a, b) for a, b in pairwise(texts) if a.line == b.line and not a.style and not b.style]
    tight = [(a, b) for a, b in pairs if b.column == a.column + len(a) + 1 and a[-1:].isdigit() and b[:1].isdigit()]
    for first, second in tight:
        whole_first = _WHOLE_END.fullmatch(first)
        thousands = whole_first and "." not in first and re.match(r"[0-9]{3}\.", second)
        if (whole_first and _WHOLE_START.match(second)) or (thousands and (len(tight) < len(pairs) or len(pairs) == 1)):
            advice = "write decimals with a point and no thousands separator, and put a space after each comma"
            raise error("ambiguous-number", f"{quoted(f'{first},{second}')} may be one number or two", advice, first)
    grouped = [text for text in texts if _GROUPED.match(text)]
    # 999 beside 1 001 needs no group, but 100 beside 101 102 shows a comma that was left out.
    near_thousand = all(re.match(r"[-+−]?(1 0[0-9]{2}|9[0-9]{2})(?![0-9 ]*[0-9])", text) for text in texts)
    if 0 < len(grouped) < len(texts) and not near_thousand:
        advice = "add the missing comma, or write every item without spaces"
        raise error("ambiguous-number", f"{quoted(grouped[0])} may be one number or two", advice, grouped[0])


def quantities(node: Tree, own: OwnUnits) -> tuple[Quantity, ...]:
    texts = [scalar(item) for item in items(node)]
    _check_commas(texts)
    return tuple(try_each(texts, lambda text: parse_quantity(whole(text), own)))


def _check_length(texts: list[Text], node: Tree) -> None:
    if sum(text.count(sign) for text in texts for sign in "+-*/^(,=") > MOST_OPERATIONS:
        raise error("limit", f"the equations hold more than {MOST_OPERATIONS} operations", "simplify the model", node)


def _equations(node: Tree, info: ValidationInfo) -> tuple[Equation, ...]:
    if isinstance(node, YamlMapping):
        raise error("syntax", "equations are text, not a mapping", "write `name = expression`, with `=`", node)
    texts = [scalar(item) for item in node] if isinstance(node, YamlSequence) else [node]
    _check_length(texts, node)
    for first, second in pairwise(texts):
        if not is_equation(second) and first.line == second.line:
            advice = "put the equation in quotes, or write one equation on each line"
            raise error("syntax", "inside `[]` this comma ends the equation", advice, second)
    spans = [span for text in texts for span in split_equations(text)]
    return tuple(try_each(spans, lambda span: parse_equation(span, own_units(info))))


_FLAGS = {"yes": "true", "no": "false", "on": "true", "off": "false"}


def _flag(node: Tree) -> bool:
    return keyword(node, ("true", "false"), _FLAGS) == "true"


def names(node: Tree) -> tuple[Text, ...]:
    texts = [scalar(item) for item in ([node] if node and isinstance(node, Text) else items(node))]
    seen: set[Text] = set()
    for text in texts:
        if text in seen:
            raise error("invalid-value", f"{quoted(text)} is listed twice", "list each name once", text)
        seen.add(text)
    return tuple(texts)


def starts(node: Tree, info: ValidationInfo) -> dict[Text, Quantity]:
    if not isinstance(node, YamlMapping) or not all(node.values()):
        advice = "write `{t: 20 °C, n: 1}`, with a rough value for each name; it gives the unit too"
        raise error("invalid-value", "each name needs a starting value here", advice, node)
    return dict(try_each(node.items(), lambda item: (name(item[0]), quantity(item[1], own_units(info)))))


def _function_of_x(node: Tree, info: ValidationInfo) -> Expression:
    """It may be written as an equation for y."""
    text = scalar(node)
    _check_length([text], node)
    left = re.match(rf"\s*(y|{NAME.pattern}\(x\))\s*=", text)
    return parse_expression(Span(text, left.end() if left else 0, len(text)), own_units(info))


probability = number(
    lambda value: _LEAST_PROBABILITY <= value < _MOST_PROBABILITY,
    "a probability between 0 and 1: `0.95` or `95 %`",
    parse_fraction,
)
# 95, 0.95 and their like are a probability under the wrong key.
factor = number(
    lambda k: _LEAST_FACTOR <= k <= _MOST_FACTOR and k not in (68, 90, 95, 95.45, 99, 0.95, 0.9545, 0.99),
    "a coverage factor from 0.5 up, such as `2`, or use `probability`",
)
not_negative = number(lambda value: value >= 0, "a number from 0 up")
seed = whole_number(0, 2**53)
_NUMBER = WithJsonSchema(SCALAR)

Scalar = Annotated[str, _NUMBER]
"""Stands for one value in the JSON Schema of a key that takes several forms."""


Prose = Annotated[Text, ReadBy(prose), WithJsonSchema(ANY_TEXT)]
Name = Annotated[Text, ReadBy(name), WithJsonSchema(STRING)]
OutputName = Annotated[Text, ReadBy(output_name), WithJsonSchema(STRING)]
Label = Annotated[Text, ReadBy(label), WithJsonSchema(ANY_TEXT)]
Names = Annotated[tuple[Text, ...], ReadBy(names), WithJsonSchema(NAMES)]
Flag = Annotated[
    bool,
    ReadBy(_flag),
    WithJsonSchema({"type": ["boolean", "string"], "pattern": keyword_pattern(["true", "false", *_FLAGS])}),
]
Factor = Annotated[float, ReadBy(factor), _NUMBER]
Probability = Annotated[float, ReadBy(probability), _NUMBER]
Dof = Annotated[float, ReadBy(_dof), _NUMBER]
Count = Annotated[int, ReadBy(whole_number(1, 10**12)), _NUMBER]
Digits = Annotated[int, ReadBy(whole_number(1, 2)), _NUMBER]
NotNegative = Annotated[float, ReadBy(not_negative), _NUMBER]
Value = Annotated[Quantity, ReadBy(lambda node, info: quantity(node, own_units(info))), _NUMBER]
Values = Annotated[
    tuple[Quantity, ...],
    ReadBy(lambda node, info: quantities(node, own_units(info))),
    WithJsonSchema(array(SCALAR)),
]


def _formula(node: Tree, info: ValidationInfo) -> Amount:
    """To YAML, the pure number `[1000]` is a list."""
    if isinstance(node, YamlSequence) and len(node) == 1 and isinstance(node[0], Text):
        node = text_at(f"[{node[0]}]", node.source, node.line, node.column)
    return parse_formula(scalar(node), own_units(info))


Size = Annotated[Amount, ReadBy(lambda node, info: parse_amount(scalar(node), own_units(info))), _NUMBER]
Formula = Annotated[Amount, ReadBy(_formula), _NUMBER]
UnitName = Annotated[
    Unit, ReadBy(lambda node, info: parse_unit(whole(scalar(node)), own_units(info))), WithJsonSchema(ANY_TEXT)
]
Equations = Annotated[tuple[Equation, ...], ReadBy(_equations), WithJsonSchema({"anyOf": [STRING, array(STRING)]})]
FunctionOfX = Annotated[Expression, ReadBy(_function_of_x), WithJsonSchema(SCALAR)]
STARTS: dict[str, Any] = {"type": "object", "additionalProperties": SCALAR}
Starts = Annotated[dict[Text, Quantity], ReadBy(starts), WithJsonSchema(STARTS)]
FreeMapping = Annotated[dict[Any, Any], BeforeValidator(lambda node: mapping(check_prose(node)) if node else {})]

# A heading with nothing under it is an empty section.
SECTION = BeforeValidator(lambda node: {} if node == "" else node)
LIST = BeforeValidator(items)
