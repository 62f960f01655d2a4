"""Strict JSON with full precision: the same input gives the same bytes."""

import json
import re
from itertools import groupby
from typing import Any

from ucalc.report.content.document import Report
from ucalc.statistics.arrays import finite
from ucalc.studies.saved import JSON_FORMAT
from ucalc.version import VERSION

_ENCODE = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode
_UNSAFE = re.compile("[\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
# The items of these lists stand one a line, and so does every other value that holds no such list.
_LISTS = {
    "budgets", "sides", "results", "rows", "diagnostics", "correlations", "input_correlations", "participants", "pairs",
    "differences", "coverage", "cmc", "polygon", "outline", "ellipse",
}  # fmt: skip


def _finite_only(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite_only(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite_only(item) for item in value]
    return finite(value) if isinstance(value, float) else value


def _encoded(value: Any) -> str:
    try:
        return _ENCODE(value)
    except ValueError:
        return _ENCODE(_finite_only(value))


def _layout(value: Any, indent: str) -> str:
    """Indented where that helps a reader and a diff. Whole lines go through the C encoder, which `indent` cannot."""
    if not isinstance(value, dict) or _LISTS.isdisjoint(value):
        return _encoded(value)
    inner = indent + " "
    lines = []
    for stands_alone, entries in groupby(value.items(), lambda entry: _stands_alone(*entry)):
        if stands_alone:
            lines += [f'"{key}": {_own_lines(item, inner)}' for key, item in entries]
        else:
            lines.append(_encoded(dict(entries))[1:-1])
    return f"{{\n{inner}" + f",\n{inner}".join(lines) + f"\n{indent}}}"


def _stands_alone(key: str, item: Any) -> bool:
    """Whether an entry gets lines of its own. The entries between such ones share a line."""
    if isinstance(item, list):
        return key in _LISTS and bool(item)
    return key == "statement" or (isinstance(item, dict) and bool(item))


def _own_lines(item: Any, indent: str) -> str:
    if not isinstance(item, list):
        return _layout(item, indent)
    body = f",\n{indent} ".join(_layout(each, indent + " ") for each in item)
    return f"[\n{indent} {body}\n{indent}]"


def text_of(data: dict[str, Any]) -> str:
    text = _layout({"format": JSON_FORMAT, "ucalc": VERSION, **data}, "")
    return _UNSAFE.sub(lambda match: f"\\u{ord(match[0]):04x}", text) + "\n"


def render(report: Report) -> str:
    return text_of(report.data())
