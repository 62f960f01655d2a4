"""The range that `--vary` gives to something that `--set` could set."""

import re
from dataclasses import replace
from typing import NamedTuple

from ucalc.diagnostics import error, quoted
from ucalc.evaluation.job import Job
from ucalc.expression.tokens import name_key
from ucalc.model.overrides import Override
from ucalc.schema import fields
from ucalc.text import Span, Text, text_at
from ucalc.units.numbers import mismatch, parse_quantity
from ucalc.units.unit import ONE, Unit, convert, with_unit

_BASE = re.compile(r"\s+of\s.*")


class Range(NamedTuple):
    """`base` follows each value where the ends are parts of something, as in `1 % of value..5 % of value`."""

    key: Text
    text: Text
    start: float
    end: float
    unit: Unit
    base: str

    def override(self, value: float) -> Override:
        written = with_unit(repr(value).removesuffix(".0"), self.unit) + self.base
        return self.key, text_at(written, self.text.source, self.text.line, self.text.column)


def _without_base(end: Span) -> tuple[Span, str]:
    found = _BASE.search(end.text, end.start, end.end)
    return (end._replace(end=found.start()), f" {found[0].strip()}") if found else (end, "")


def read_range(job: Job, varied: Override, in_upper_unit: bool = False, may_stand: bool = False) -> Range:
    """It is in the unit of its start, or else in that of its upper end. An end with no unit has the other's."""
    key, text = varied[0], fields.scalar(varied[1])
    middle, own = text.find(".."), job.model.file.own_units
    if middle < 0:
        raise error("syntax", f"{quoted(text)} is not a range", "write `--vary 'L=1 mm..100 mm'`", text)
    if text.startswith("...", middle):
        raise error("syntax", f"{quoted(text)} is not a clear range", "separate its ends with two dots: `1..0.5`", text)
    (first, first_base), (last, base) = map(_without_base, (Span(text, 0, middle), Span(text, middle + 2, len(text))))
    if first_base not in ("", base):
        advice = "write what they are parts of once, at the end: `1 %..5 % of value`"
        raise error("invalid-value", "the ends of the range are parts of different things", advice, text)
    start, end = parse_quantity(first, own), parse_quantity(last, own)
    unit = start.unit or end.unit or job.model.chain.top.scope.units.get(name_key(key), ONE)
    if end.unit and (end.unit.dimension, end.unit.scale) != (unit.dimension, unit.scale):
        raise mismatch(end.at, end.unit, str(start.at), unit)
    units = unit, end.unit or unit
    if in_upper_unit and convert(end.number, units[1], unit) > start.number:
        unit = units[1]
    ends = convert(start.number, units[0], unit), convert(end.number, units[1], unit)
    if ends[0] == ends[1] and not may_stand:
        raise error("invalid-value", "both ends of the range are the same", "give two different values", text)
    return Range(key=key, text=text, start=ends[0], end=ends[1], unit=unit, base=base)


def with_overrides(job: Job, key: Text, *overrides: Override) -> Job:
    """The job without what `--set` gives to this key, and with these instead."""
    others = tuple((name, value) for name, value in job.settings.overrides if name != key)
    return replace(job, settings=replace(job.settings, overrides=others + overrides))
