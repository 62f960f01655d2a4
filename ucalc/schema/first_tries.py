"""The help for keys that people try first. Where the meaning is clear, it is the very line to write."""

import re
from collections.abc import Mapping

from ucalc.diagnostics import listed, suggestion
from ucalc.sources.tree import Tree, YamlMapping, YamlSequence
from ucalc.text import Text

_MOST_KEYS = 12
_OTHER_WORDS = {
    "u": "standard", "std": "standard", "sigma": "standard", "U": "expanded",
    "mean": "value", "estimate": "value", "nominal": "value", "df": "dof", "degf": "dof", "dist": "distribution",
    "equation": "model", "equations": "model",
    "confidence": "probability", "p": "probability", "coverage_factor": "k", "data": "readings", "name": "title",
    "min": "lower", "max": "upper", "stdev": "sd", "values": "readings", "variables": "inputs", "u_c": "standard",
    "c": "sensitivity", "ci": "sensitivity", "c_i": "sensitivity", "coefficient": "sensitivity", "div": "divisor",
    "sensitivity_coefficient": "sensitivity", "group": "category", "vi": "dof", "sources": "rows", "table": "rows",
    "contributions": "rows", "components": "rows", "budget": "rows", "note": "description", "source": "description",
    "comment": "description", "units": "unit",
}  # fmt: skip
_WHOLE_WIDTH = "a display's full step is `resolution`; else write `limits: [low, high]`, or half of it as `half_width`"
_PLUS_OR_MINUS = "for limits of ±a write `half_width: a`; for a whole band write `limits: [low, high]`"
_UNCERTAINTY = "write `expanded` with its `k` for a certificate's figure, or `standard` for one standard deviation"
# In a statement of uncertainty, these words may stand for keys that differ by a factor.
_OPEN_WORDS = {
    **dict.fromkeys(("width", "full_width", "range", "span", "interval", "step"), _WHOLE_WIDTH),
    **dict.fromkeys(("tolerance", "accuracy", "mpe", "limit"), _PLUS_OR_MINUS),
    **dict.fromkeys(("uncertainty", "unc", "error"), _UNCERTAINTY),
    "variance": "write its square root as `standard`",
}
_RELATIVE = re.compile(r"(?i)%?(cv|rsd|rel|relative|percent|u_?rel|rel(ative)?_(u|uncertainty|standard|sd))%?")
_STATEMENTS = (
    "state the uncertainty by `standard`, `expanded` with `k`, `half_width`, `resolution`, `readings`, or `amount` "
    "with `divisor`; other text goes in `description`"
)
_TOP_LEVEL = "a budget has `rows`, or `model` and `inputs`; `ucalc init` shows the rest, and `metadata` takes any key"


def _flow(node: Tree) -> str:
    if isinstance(node, YamlSequence):
        return f"[{', '.join(map(_flow, node))}]"
    if isinstance(node, YamlMapping):
        return f"{{{', '.join(f'{key}: {_flow(value)}' for key, value in node.items())}}}"
    return f"'{node.replace(chr(39), 2 * chr(39))}'" if re.search(r"[,:#\[\]{}]|^[%'\"*&!|>@`]", node) else str(node)


def line_with(written: YamlMapping, renamed: Mapping[str, str], first: str = "") -> str:
    """A statement on one line, in backticks, with some keys renamed. `first` is a further entry."""
    entries = [f"{renamed.get(key, key)}: {_flow(value)}" for key, value in written.items()]
    return f"`{{{', '.join([first, *entries] if first else entries)}}}`"


def key_for_size(written: YamlMapping) -> str | None:
    """The key that takes the size of an uncertainty, as the keys beside it show."""
    if "divisor" in written:
        return "amount"
    if "k" in written or "probability" in written:
        return "expanded"
    shape = str(written[written.key("distribution")]).lower() if "distribution" in written else ""
    return "half_width" if shape and not shape.startswith(("norm", "gauss", "log", "gamma", "exp")) else None


def size_advice(written: YamlMapping, key: str, first: str = "") -> str:
    """For the size of an uncertainty that stands under the wrong key."""
    if meant := key_for_size(written):
        return f"write {line_with(written, {key: meant}, first)}"
    line = line_with(written, {key: "standard"}, first)
    return f"write {line} for one standard deviation, or use `expanded` with `k` for a certificate's figure"


def _relative_advice(written: YamlMapping, key: Text) -> str:
    size, meant = str(written[key]), key_for_size(written) or "standard"
    if not re.fullmatch(r"[0-9.]+", size):
        return f"write `{meant}: {size.removesuffix(' of value')} of value`"
    return f"write `{meant}: {size} % of value` if that is in per cent, or `{meant}: {size} of value` if a fraction"


def unknown_key_advice(written: YamlMapping, key: Text, known: list[str]) -> str:
    is_statement, is_text = "standard" in known, isinstance(written[key], Text)
    if is_statement and key.lower() in _OPEN_WORDS:
        return size_advice(written, key) if is_text and "divisor" in written else _OPEN_WORDS[key.lower()]
    if is_statement and is_text and _RELATIVE.fullmatch(key):
        return _relative_advice(written, key)
    if is_statement and is_text and key == "value":
        return f"a row or a component is a deviation, and has no value: {size_advice(written, key)}"
    if _OTHER_WORDS.get(key) in known and not ("components" in known and isinstance(written[key], YamlMapping)):
        return f"did you mean `{_OTHER_WORDS[key]}`?"
    if ":" in key:
        return "put a space after the colon"
    if key.endswith((")", "]")) and not written[key]:
        return "inside `{}` a comma ends the value: put the whole formula in quotes"
    otherwise = f"the keys here are {listed(known, most=_MOST_KEYS)}"
    if "components" in known and isinstance(written[key], YamlMapping):
        otherwise = "if it is a component, indent it under `components`"
    elif is_statement or "inputs" in known:
        otherwise = _STATEMENTS if is_statement else _TOP_LEVEL
    return suggestion(key, known, otherwise)
