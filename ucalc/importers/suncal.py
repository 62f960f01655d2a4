"""Suncal projects."""

import math
import re
from itertools import combinations

import numpy as np

from ucalc.diagnostics import BudgetError, Faults, error, quoted
from ucalc.evaluation.evaluate import evaluate_job
from ucalc.evaluation.job import make_job
from ucalc.evaluation.results import BudgetEvaluation
from ucalc.evaluation.settings import Settings
from ucalc.importers.draft import Draft, Value, free_name, number, refusal
from ucalc.importers.formulas import arithmetic, translate
from ucalc.importers.suncal_inputs import InputReader
from ucalc.importers.suncal_records import SuncalRecord, tagged_quantity
from ucalc.importers.suncal_units import unit_symbol
from ucalc.methods.figures import Figures
from ucalc.sources.tree import YamlMapping, YamlSequence
from ucalc.sources.yaml_reader import parse_yaml
from ucalc.statistics.readings import empirical_correlation
from ucalc.text import Place, Source, Span, Text, whole

_STUDY_MODES = ("sweep", "reverse", "reversesweep")
_BUDGET_MODES = ("uncertainty", "wizard", "system", *_STUDY_MODES)
_CONSTANTS = {"E": "exp(1)", "e": "exp(1)", "pi": "pi"}
_SCALES = {"°C": "celsius", "°F": "fahrenheit"}
_SAME_RESULT = 1e-9  # Two ways to write one model differ by less than this part: the rounding of adding 273.15.
_ZEROS = {"°C": 273.15, "°F": 459.67}


class _SuncalImporter:
    def __init__(self, record: SuncalRecord, draft: Draft, is_system: bool) -> None:
        self.record, self.draft, self.is_system = record, draft, is_system
        self.inputs: dict[Text, InputReader] = {}
        self.unused: set[str] = set()
        self.names: dict[str, str] = {}
        self.units: dict[str, str] = {}
        self.taken: set[str] = set()
        self.functions: dict[str, Text] = {}

    def declare(self, name: str, at: Text | YamlMapping) -> str:
        if name in self.names:
            raise error("duplicate-key", f"{quoted(name)} is defined twice", "rename one in Suncal", at)
        self.names[name] = free_name(name, self.taken)
        return self.names[name]

    def unit_definitions(self) -> None:
        text = self.record.text("unitdefs")
        for line in filter(str.strip, (text or "").splitlines()):
            if own := re.fullmatch(r"\s*([^\W\d]\w*)\s*=\s*\[\w+\]\s*", line):
                self.draft.units.append(own[1])
            else:
                self.draft.leave_out(f"the unit definition {quoted(line)}", text)

    def function(self, record: SuncalRecord, position: int) -> None:
        name = self.declare(record.text("symbol" if self.is_system else "name") or f"f_{position}", record.node)
        expression = record.needed("equation" if self.is_system else "expr")
        if "=" in expression:
            raise refusal(f"the implicit equation of {quoted(name)}", expression, "solve it for its result in Suncal")
        self.functions[name], self.units[name] = expression, record.unit(self.draft)
        description = record.text("desc", "description", "name") or ""
        keys: dict[str, Value] = {"unit": self.units[name], "description": description}
        self.draft.outputs[name] = {key: value for key, value in keys.items() if value}
        record.name_the_rest(self.draft, name)

    def input(self, record: SuncalRecord) -> None:
        name = record.needed("symbol" if self.is_system else "name")
        reader = InputReader(record, self.declare(name, name), self.draft, self.is_system)
        self.units[reader.name] = reader.unit
        reader.read()
        self.inputs[name] = reader

    def quantities(self) -> tuple[list[SuncalRecord], list[SuncalRecord]]:
        """The inputs and the functions. A system lists both together, and fitted curves among them."""
        if not self.is_system:
            return self.record.records("inputs"), self.record.records("functions")
        found: dict[str, list[SuncalRecord]] = {"direct": [], "indirect": []}
        for each in self.record.records("quantities"):
            kind = each.needed("type")
            if kind not in found:
                raise refusal(f"a quantity of the type {quoted(kind)}", kind, "write a curve by hand, under `fits`")
            found[kind].append(each)
        return found["direct"], found["indirect"]

    def direct_results(self) -> None:
        """In a system, a direct quantity that enters no equation is a result of its own."""
        used = {word for text in self.functions.values() for word in re.findall(r"\w+", text)}
        for symbol, reader in self.inputs.items():
            if symbol not in used:
                name = free_name(f"{reader.name}_result", self.taken)
                self.functions[name], self.units[name] = symbol, reader.unit
                self.draft.outputs[name] = {"unit": reader.unit} if reader.unit else {}
                self.unused.add(symbol)

    def stated_correlations(self) -> dict[tuple[Text, Text], float]:
        """A system also correlates inputs with equally many readings, unless it is told not to."""
        found = {}
        series = {name: each.series for name, each in self.inputs.items() if each.series and name not in self.unused}
        for first, second in combinations(series if self.is_system and self.record.is_true("correlate") else (), 2):
            if len(series[first]) == len(series[second]):
                found[first, second] = float(empirical_correlation(np.array([series[first], series[second]]))[0, 1])
                self.draft.comments.append(f"Suncal correlates {first} and {second} as their readings are correlated.")
        for record in self.record.records("correlations"):
            pair, text = (record.needed("var1"), record.needed("var2")), record.needed("cor")
            found.pop((pair[1], pair[0]), None)
            found[pair] = arithmetic(text, text)
        return found

    def equations(self, absolute: bool) -> list[str]:
        """With `absolute`, temperatures are turned into kelvin first, as Suncal does."""

        def scaled(text: str, unit: str) -> str:
            return f"kelvin({text})" if absolute and unit in _SCALES else text

        def name(at: Span) -> str:
            if str(at) not in self.names and str(at) not in _CONSTANTS:
                raise error("unknown-name", f"{quoted(at)} is not an input or a function", "define it in Suncal", at)
            ours = self.names.get(str(at))
            return scaled(ours, self.units[ours]) if ours else _CONSTANTS[str(at)]

        def quantity(at: Span) -> str:
            value, written = re.split(
                r"(?<=[0-9.])\s*\*?\s*(?=[^\W\d]\w*|[°%])(?![eE][-+0-9])|$", str(at)[1:-1], maxsplit=1
            )
            unit = unit_symbol(written, self.draft, at)
            return scaled(f"[{number(arithmetic(value, at))} {unit}".rstrip() + "]", unit)

        found = {output: translate(whole(text), name, quantity) for output, text in self.functions.items()}
        wrappers = {output: _SCALES.get(self.units[output]) if absolute else None for output in found}
        return [
            f"{output} = {wrappers[output]}({ours})" if wrappers[output] else f"{output} = {ours}"
            for output, ours in found.items()
        ]

    def evaluated(self, equations: list[str]) -> BudgetEvaluation | None:
        self.draft.equations = equations
        try:
            return evaluate_job(make_job(self.draft.model(), Settings(method="gum", is_draft=True)))
        except BudgetError:
            return None

    def choose_equations(self) -> None:
        """Keep the equations as they are written, unless Suncal's conversion to kelvin changes the result."""
        plain, absolute = self.equations(False), self.equations(True)
        theirs = self.evaluated(absolute) if plain != absolute else None
        ours = theirs and self.evaluated(plain)
        self.draft.equations = plain
        if theirs and not (ours and any("kelvin(" in each for each in absolute) and _agree(ours, theirs)):
            self.draft.equations = absolute
            self.draft.comments.append(
                "Suncal turns °C and °F into kelvin automatically; here kelvin() does it explicitly."
            )

    def correlations(self, stated: dict[tuple[Text, Text], float]) -> None:
        """Suncal correlates whole inputs. Spreading r over their rows by u keeps the covariance."""
        rows: dict[str, dict[str, float]] = {}
        for row in self.draft.model().measurement().rows if stated else ():
            rows.setdefault(row.input.name, {})[row.name] = row.standard_uncertainty
        for pair, r in stated.items():
            if unknown := next((name for name in pair if name not in self.names), None):
                raise error(
                    "unknown-name", f"{quoted(unknown)} is not an input", "correct the correlation in Suncal", unknown
                )
            first, second = (rows.get(self.names[name], {}) for name in pair)
            total = math.hypot(*first.values()) * math.hypot(*second.values())
            if r and not total:
                self.draft.leave_out(f"the correlation of {pair[0]} and {pair[1]}, of which one is exact", pair[0])
            elif r:
                self.draft.correlations += [
                    (a, b, r * (u * v / total)) for a, u in first.items() for b, v in second.items()
                ]
                if len(first) * len(second) > 1:
                    self.draft.comments.append(
                        f"r = {r:g} between {pair[0]} and {pair[1]} is spread over their rows, with the same "
                        "covariance."
                    )

    def read(self) -> None:
        record, draft, faults = self.record, self.draft, Faults()
        heading = {"title": record.text("name"), "description": record.text("description", "desc")}
        draft.heading = {key: value for key, value in heading.items() if value}
        options = {"trials": record.number("samples"), "seed": record.number("seed")}
        draft.options = {key: value for key, value in options.items() if value is not None}
        self.unit_definitions()
        if self.is_system and (confidence := record.number("confidence")):
            draft.coverage = {"probability": confidence}
        inputs, functions = self.quantities()
        for each in inputs:
            with faults:
                self.input(each)
        for position, each in enumerate(functions):
            with faults:
                self.function(each, position)
        faults.check()
        if self.is_system:
            self.direct_results()
        if not self.functions:
            raise error("invalid-value", "this calculation has no function", "enter the model in Suncal", record.node)
        self.choose_equations()
        self.correlations(self.stated_correlations())
        record.name_the_rest(draft, "the calculation")


def _same_figures(plain: Figures, absolute: Figures) -> bool:
    """The same, but for a temperature in K, or a difference that is labelled °C."""
    zero, factor = _ZEROS.get(plain.unit.scale, 0.0), float(plain.unit.factor / absolute.unit.factor)
    estimates = [(plain.estimate + zero) * factor]
    if absolute.unit.scale in _ZEROS:
        estimates = [plain.estimate, plain.estimate - zero]
    u = absolute.standard_uncertainty or 0
    if not math.isclose((plain.standard_uncertainty or 0) * factor, u, rel_tol=_SAME_RESULT):
        return False
    return any(
        math.isclose(each, absolute.estimate, rel_tol=_SAME_RESULT, abs_tol=_SAME_RESULT * u) for each in estimates
    )


def _agree(ours: BudgetEvaluation, theirs: BudgetEvaluation) -> bool:
    if any(each.code == "temperature-scale" for each in ours.diagnostics):
        return False
    pairs = zip(ours.results, theirs.results, strict=True)
    return all(_same_figures(plain.figures, absolute.figures) for plain, absolute in pairs)


def import_suncal(source: Source, chosen: int | None) -> Draft:
    """`chosen` counts the project's calculations from 1. The default is its first budget."""
    root = parse_yaml(source, {"!quantity": tagged_quantity})
    nodes = [node for node in (root if isinstance(root, YamlSequence) else [root]) if isinstance(node, YamlMapping)]
    records = [SuncalRecord(node) for node in nodes]
    modes = [str(record.text("mode") or ("uncertainty" if "functions" in record.rest else "")) for record in records]
    if not any(modes):
        message = f"{quoted(source.name)} is neither a Suncal project nor a file of the NIST Uncertainty Machine"
        advice = "a spreadsheet ends in .xlsx, .ods or .csv; a budget of ucalc needs no import: use `ucalc eval`"
        raise error("syntax", message, advice, Place(source.name))
    budgets = [position for position, mode in enumerate(modes, 1) if mode in _BUDGET_MODES]
    position = chosen or next(iter(budgets), 0)
    if position not in budgets:
        held = ", ".join(f"{each} ({quoted(mode)})" for each, mode in enumerate(modes[:20], 1))
        raise error(
            "not-imported",
            f"there is no such uncertainty budget among the calculations: {held}",
            "only budgets are imported",
            Place(source.name),
        )
    draft = Draft(source.name, "Suncal")
    for other, (record, mode) in enumerate(zip(records, modes, strict=True), 1):
        if other != position and not chosen:
            advice = (
                f"import it with `--calculation {other}`" if other in budgets else "it is not an uncertainty budget"
            )
            draft.leave_out(
                f"calculation {other}, {quoted(record.rest.get('name', mode))} of the mode {quoted(mode)},",
                record.node,
                advice,
            )
    if modes[position - 1] in _STUDY_MODES:
        draft.leave_out(f"the {modes[position - 1]} around this budget", nodes[position - 1], "see `ucalc sweep`")
    _SuncalImporter(records[position - 1], draft, is_system=modes[position - 1] == "system").read()
    return draft
