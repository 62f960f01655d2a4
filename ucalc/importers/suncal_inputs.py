"""The inputs of a Suncal project: their units, readings and uncertainty components."""

import math
import re
from itertools import chain

import numpy as np

from ucalc.diagnostics import error, quoted
from ucalc.importers.draft import Draft, DraftEntry, Value, free_name, number, refusal
from ucalc.importers.formulas import arithmetic, student_scale
from ucalc.importers.suncal_readings import autocorrelation_factor, grouped_scatter
from ucalc.importers.suncal_records import SuncalRecord
from ucalc.schema import fields
from ucalc.schema.inputs import StatementSpec
from ucalc.sources.tree import Tree, YamlSequence
from ucalc.statistics.readings import effective_count
from ucalc.statistics.student import normal_factor, student_factor
from ucalc.text import Located, Text, text_at
from ucalc.units.parser import find_unit
from ucalc.units.unit import Unit, convert

_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_RELATIVE = re.compile(rf"(?<![\w.])({_NUMBER})\s*(%|ppm|ppb)(?:\s*range\s*\(\s*({_NUMBER})\s*\))?")
_PARTS = {"%": 1e-2, "ppm": 1e-6, "ppb": 1e-9}
_NORMAL = ("normal", "norm", "gaussian", "t")
_BOUNDED = {
    "uniform": "rectangular",
    "triangular": "triangular",
    "arcsine": "u-shaped",
    "curvtrap": "curvilinear",
    "ctrap": "curvilinear",
}
_NORMAL_KEYS = ("unc", "k", "conf", "std")  # Suncal keeps them when another distribution is chosen, and ignores them.
_DIFFERENCES = {"°C": "K", "°F": "delta_degF"}


def _groups(node: Tree) -> list[list[float]]:
    """The readings of each group. Suncal pads the shorter groups with NaN."""
    items = fields.items(node)
    groups = []
    for group in items if isinstance(items[0], YamlSequence) else [node]:
        texts = [fields.scalar(each) for each in fields.items(group)]
        groups.append([arithmetic(text, text) for text in texts if text.lower().lstrip(".") != "nan"])
    if not all(groups):
        raise error("invalid-value", "a group of readings is empty", "remove it in Suncal", node)
    return groups


class InputReader:
    """`nominal` is what Suncal takes a percentage of, where that is not the estimate. `series` are plain readings."""

    def __init__(self, record: SuncalRecord, name: str, draft: Draft, is_system: bool) -> None:
        self.record, self.name, self.draft = record, name, draft
        self.unit = record.unit(draft)
        self.mean = record.number("mean", "testpoint")
        self.nominal = self.mean if is_system else None
        self.series: list[float] = []
        self.entry = DraftEntry()

    def with_unit(self, value: float) -> str:
        return f"{number(value)} {self.unit}".strip()

    def differs(self, what: str, theirs: float, ours: float, why: str, at: Located) -> None:
        self.draft.differs(f"{what} of {quoted(self.name)}", theirs, ours, self.unit, why, at)

    def readings(self, node: Tree) -> None:
        """Suncal divides by the root of `numnewmeas` where that is given, and not by that of the number of readings."""
        groups = _groups(node)
        series = np.array([np.mean(group) for group in groups] if len(groups) > 1 else groups[0])
        self.mean, n, keys = float(np.mean(series)), len(series), self.entry.keys
        if n < 2:
            return
        total, sd = sum(map(len, groups)), float(np.std(series, ddof=1))
        count = abs(self.record.number("numnewmeas") or total)
        if len(groups) > 1:
            their_sd, their_count = grouped_scatter(groups)
            why = "Suncal pools all readings unless an F test finds that the groups differ"
        else:
            self.series = groups[0]
            factor = autocorrelation_factor(series) if self.record.is_true("autocorrelate") else 1.0
            their_sd, their_count = sd * math.sqrt(factor), n
            why = "the two programs sum the autocorrelations up to different lags"
        if count != total:
            keys |= {"value": self.with_unit(self.mean), "pooled_sd": their_sd, "n": count, "dof": their_count - 1}
            self.entry.comments.append(f"From the readings {', '.join(map(number, chain.from_iterable(groups)))}.")
            return
        keys |= {"readings": groups if len(groups) > 1 else groups[0]} | ({"unit": self.unit} if self.unit else {})
        is_correlated = len(groups) == 1 and their_sd > sd
        keys |= {"autocorrelation": "true"} if is_correlated else {}
        ours = sd / math.sqrt(effective_count(series) if is_correlated else n)
        self.differs("the Type A uncertainty", their_sd / math.sqrt(their_count), ours, why, node)

    def size(self, text: Text, unit: str) -> float:
        """A parameter as a number in the input's unit."""
        own, given = find_unit(self.unit, frozenset(self.draft.units)), find_unit(unit, frozenset(self.draft.units))
        if own is None or given is None or own.dimension != given.dimension:
            raise error(
                "dimension",
                f"the uncertainty of {quoted(self.name)} is in {unit or 'no unit'}",
                "check its units",
                text,
            )

        def size_with(value: float, base_unit: Unit) -> float:
            def part(match: re.Match[str]) -> str:
                base = float(match[3]) if match[3] else convert(value, base_unit, given)
                return f"({float(match[1]) * _PARTS[match[2]] * base!r})"

            return float(convert(arithmetic(_RELATIVE.sub(part, text), text), given, own))

        ours, nominal = size_with(abs(self.mean or 0), own), self.mean if self.nominal is None else self.nominal
        why = "Suncal takes a percentage of the signed number of the test point, and gives it the component's unit"
        self.differs(quoted(text), abs(size_with(nominal or 0, given)), ours, why, text)
        return ours

    def amount(self, text: Text, unit: str) -> Value:
        """A parameter as an amount. A sum of relative terms stays one, so that it follows the value."""
        size, terms = self.size(text, unit), []
        for term in re.split(r"(?<![eE])\+", text):
            if match := _RELATIVE.fullmatch(term.strip()):
                base = f"{number(float(match[3]))} {_DIFFERENCES.get(unit, unit)}".strip() if match[3] else "value"
                terms.append(f"{match[1]} {match[2]} of {base}")
            elif re.fullmatch(_NUMBER, term.strip()):
                shown = unit if unit != self.unit or unit not in _PARTS else ""
                terms.append(f"{number(float(term))} {_DIFFERENCES.get(shown, shown)}".strip())
            else:
                return size
        return " + ".join(terms) if size and not (unit in _PARTS and unit != self.unit) else size

    def normal(self, record: SuncalRecord, unit: str, dof: float, student: bool) -> DraftEntry:
        confidence, k, expanded = record.number("conf"), record.number("k"), record.text("unc")
        deviation, scale = record.text("std"), record.text("scale")
        text = expanded or deviation or scale or record.needed("std")
        if confidence is not None and not 0 < confidence < 1:
            raise error("invalid-value", "`conf` is not a probability", "correct it in Suncal", record.node)
        if expanded and confidence:
            k = float(student_factor(confidence, dof)) if student else normal_factor(confidence)
        k = (k or 1.0) if expanded else 1.0
        if student and dof < math.inf and text is not scale:
            size = student_scale(self.size(text, unit) / k, dof, text)
            self.draft.student_differs(self.name, size, dof, self.unit, text)
            return DraftEntry({"standard": size})
        comments = []
        if dof < math.inf and student:
            self.draft.student_differs(self.name, self.size(text, unit), dof, self.unit, text)
        elif dof < math.inf:
            comments.append(
                "Suncal samples this as a normal distribution; with its degrees of freedom, ucalc's Monte Carlo uses "
                "a t-distribution."
            )
        if k == 1:
            return DraftEntry({"standard": self.amount(text, unit)}, comments=comments)
        factor: dict[str, Value] = {"probability": confidence} if confidence and dof == math.inf else {"k": k}
        return DraftEntry({"expanded": self.amount(text, unit), **factor}, comments=comments)

    def poisson(self, record: SuncalRecord, unit: str) -> DraftEntry:
        """A gamma distribution has the same mean and variance, and is skewed the same way."""
        text = record.needed("v")
        deviation = self.size(text_at(f"sqrt({text})", text.source, text.line, text.column), unit)
        shape = "gamma" if (self.mean or 0) > deviation else "normal"
        words = f"A Poisson distribution in Suncal; here a {shape} one with the same mean and variance."
        return DraftEntry({"standard": deviation, "distribution": shape}, comments=[words])

    def component(self, record: SuncalRecord) -> DraftEntry:
        shape, dof = record.text("dist"), record.number("degf", "df") or math.inf
        name, unit = (shape or "normal").lower(), record.unit(self.draft) or self.unit
        if dof < 0.1:
            raise error(
                "invalid-value", "the degrees of freedom are out of range", "correct them in Suncal", record.node
            )
        if name in _NORMAL:
            entry = self.normal(record, unit, dof, name == "t")
        elif name == "poisson":
            entry = self.poisson(record, unit)
        elif name == "resolution":
            step = record.needed("a")
            entry = DraftEntry(
                {"resolution": self.amount(step, unit)}
                if dof == math.inf
                else {"half_width": self.size(step, unit) / 2}
            )
        elif name in _BOUNDED:
            entry = DraftEntry({"half_width": self.amount(record.needed("a"), unit)})
            if name != "uniform":
                entry.keys["distribution"] = _BOUNDED[name]
            if _BOUNDED[name] == "curvilinear":
                entry.keys["limit_half_width"] = self.amount(record.needed("d"), unit)
        else:
            advice = "it is not centred on the estimate; state it as a normal or a bounded distribution in Suncal"
            raise refusal(f"the distribution {quoted(shape)} of {quoted(self.name)}", shape, advice)
        record.take(*_NORMAL_KEYS)
        if dof < math.inf:
            entry.keys["dof"] = dof
        if words := record.text("desc", "description"):
            entry.keys["description"] = words
        return entry

    def read(self) -> None:
        record, entry, description = self.record, self.entry, self.record.text("desc", "description", "name")
        if (readings := record.take("typea")) is not None:
            self.readings(readings)
        if self.mean is None or self.mean == math.inf:
            raise error("invalid-value", f"{quoted(self.name)} has no `mean`", "give it one in Suncal", record.node)
        if not entry.keys and (stated := record.number("typea_uncert")):
            entry.keys |= {"value": self.with_unit(self.mean), "standard": stated, "type": "A"}
        record.take("numnewmeas", "typea_uncert", "autocorrelate")  # Suncal ignores each where it is left over here.
        taken = set(StatementSpec.key_names())
        for each in record.records("uncerts") + record.records("typeb"):
            name = free_name(each.text("name") or "u", taken)
            entry.components[name] = self.component(each)
            each.name_the_rest(self.draft, f"{self.name}.{name}")
        record.name_the_rest(self.draft, self.name)
        if not entry.keys and not entry.components:
            self.draft.constants[self.name] = (self.with_unit(self.mean), description or "")
            return
        if not entry.keys:
            entry.keys["value"] = self.with_unit(self.mean)
            if len(entry.components) == 1:
                _, only = entry.components.popitem()
                description = "; ".join(filter(None, (description, str(only.keys.pop("description", ""))))) or None  # type: ignore[assignment]
                entry.keys, entry.comments = entry.keys | only.keys, only.comments
        if description:
            entry.keys["description"] = description
        self.draft.inputs[self.name] = entry
