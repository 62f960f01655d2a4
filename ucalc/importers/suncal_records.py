"""The mappings of a Suncal project, and the numbers in them that carry their own unit."""

import math
import re

from ucalc.diagnostics import error, quoted
from ucalc.importers.draft import Draft
from ucalc.importers.formulas import arithmetic
from ucalc.importers.suncal_units import unit_symbol
from ucalc.schema import fields
from ucalc.sources.tree import Tree, YamlMapping, YamlSequence
from ucalc.text import Text, text_at
from ucalc.units.parser import find_unit
from ucalc.units.unit import convert

_QUANTITY = re.compile(r"\s*(\[[^\]]*\]|\S+)\s*(.*)", re.DOTALL)
_NOTHING: tuple[object, ...] = ("", "null", "~", "None", [], {})
_VALUES = ("mean", "testpoint", "typea")  # For any other key, a temperature is a difference.


class TaggedQuantity(Text):
    """A number or a list of numbers with its unit, as in `!quantity '0.05 volt'`."""

    __slots__ = ()


def tagged_quantity(text: Text) -> Text:
    tagged = TaggedQuantity(text)
    tagged.source, tagged.line, tagged.column, tagged.style = text.source, text.line, text.column, ""
    return tagged


def _parts(quantity: TaggedQuantity) -> tuple[str, str]:
    match = _QUANTITY.fullmatch(quantity)
    return (match[1], match[2]) if match else ("", "")


def _in_unit(quantity: TaggedQuantity, symbol: str, draft: Draft, is_value: bool) -> Tree:
    numbers, written = _parts(quantity)
    given, unit = (find_unit(each, frozenset(draft.units)) for each in (unit_symbol(written, draft, quantity), symbol))
    if not given or not unit or given.dimension != unit.dimension or (is_value and given.scale != unit.scale):
        message = f"{quoted(quantity)} does not match the unit {quoted(symbol or 1)} beside it"
        raise error("dimension", message, "check its units in Suncal", quantity)
    values = [convert(arithmetic(each, quantity), given, unit) for each in re.findall(r"[^\s,\[\]]+", numbers) or [""]]
    items = YamlSequence(text_at(repr(each), quantity.source, quantity.line, quantity.column) for each in values)
    items.source, items.line, items.column = quantity.source, quantity.line, quantity.column
    return items if numbers.startswith("[") else items[0]


class SuncalRecord:
    """A mapping of the project that remembers which keys were used, so that the others can be named."""

    def __init__(self, node: Tree) -> None:
        self.node = fields.mapping(node)
        self.rest: dict[str, Tree] = {key: value for key, value in self.node.items() if value not in _NOTHING}

    def take(self, *keys: str) -> Tree | None:
        found = [self.rest.pop(key) for key in keys if key in self.rest]
        return found[0] if found else None

    def text(self, *keys: str) -> Text | None:
        found = self.take(*keys)
        return None if found is None else fields.scalar(found)

    def needed(self, key: str) -> Text:
        found = self.text(key)
        if found is None:
            raise error("invalid-value", f"`{key}` is missing here", "save the project again in Suncal", self.node)
        return found

    def number(self, *keys: str) -> float | None:
        found = self.text(*keys)
        if found is None or found.lower().lstrip("+.") == "inf":
            return None if found is None else math.inf
        return arithmetic(found, found)

    def is_true(self, key: str) -> bool:
        """A switch that is on unless the project says otherwise."""
        return (self.text(key) or "true").lower() not in ("false", "no", "off", "0")

    def unit(self, draft: Draft) -> str:
        """The symbol of `units`, or of the first tagged quantity. All such become plain numbers in that unit."""
        tagged = {key: value for key, value in self.rest.items() if isinstance(value, TaggedQuantity)}
        at = self.text("units") or next(iter(tagged.values()), None)
        symbol = unit_symbol(_parts(at)[1] if isinstance(at, TaggedQuantity) else at, draft, at)
        self.rest |= {key: _in_unit(value, symbol, draft, key in _VALUES) for key, value in tagged.items()}
        return symbol

    def records(self, key: str) -> list["SuncalRecord"]:
        found = self.take(key)
        return [] if found is None else [SuncalRecord(item) for item in fields.items(found) if item not in _NOTHING]

    def name_the_rest(self, draft: Draft, owner: str) -> None:
        for key, value in self.rest.items():
            shown = f"{key}: {value}" if isinstance(value, Text) else key
            if isinstance(value, YamlMapping) and all(isinstance(each, Text) for each in value.values()):
                shown += ": " + ", ".join(f"{name} {each}" for name, each in value.items())
            draft.leave_out(f"{quoted(shown, 120)} of {owner}", self.node.key(key))
