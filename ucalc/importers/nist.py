"""Configuration files of the NIST Uncertainty Machine."""

import math
import re
from itertools import combinations

from ucalc.diagnostics import Faults, error, quoted
from ucalc.importers.draft import Draft, DraftEntry, Value, free_name, number, refusal
from ucalc.importers.formulas import arithmetic, student_scale, translate
from ucalc.statistics.arrays import TINY
from ucalc.text import Source, Span, Text, text_at

_ASSIGNMENT = re.compile(r"\s*((?:[^\W\d]|\.)[\w.]*)\s*(?:<-|=(?!=))")
_BY_DEVIATION = {5: "gamma", 7: "normal", 9: "rectangular", 16: "rectangular", 13: "triangular", 23: "lognormal"}
_BY_LIMITS = {10: "rectangular", 17: "rectangular", 14: "triangular"}
_PARAMETERS = dict.fromkeys([*_BY_DEVIATION, *_BY_LIMITS, 1, 2, 6], 2) | {4: 1, 20: 1, 11: 3, 12: 3, 21: 4, 22: 4}
_OTHERS = {
    0: "Bernoulli", 3: "chi-squared", 8: "truncated normal", 15: "skew triangular", 18: "Weibull", 19: "Weibull",
    24: "sample",
}  # fmt: skip
_SHAPE_NOISE = 1e-6  # The shapes of a beta distribution may come from a deviation that was typed to seven digits.
_IGNORED = ("version", "outputFile", "nbVar", "correlation", "correlationValue")


def _fields(text: Text) -> list[Text]:
    return [Span(text, *match.span()).cut() for match in re.finditer(r"[^;\s](?:[^;]*[^;\s])?", text)]


def _shaped(keys: dict[str, Value], name: str, default: str) -> DraftEntry:
    return DraftEntry(keys if name == default else {**keys, "distribution": name})


def _beta(code: int, first: float, second: float, ends: list[float], at: Text) -> DraftEntry:
    low, high = ends or (0.0, 1.0)
    if code in (1, 21) and high > low and second > 0:
        mean, variance = (first - low) / (high - low), (second / (high - low)) ** 2
        total = mean * (1 - mean) / max(variance, TINY) - 1
        first, second = mean * total, (1 - mean) * total
    for shape, name in ((0.5, "u-shaped"), (1.0, "rectangular")):
        if abs(first - shape) < _SHAPE_NOISE and abs(second - shape) < _SHAPE_NOISE:
            return _shaped({"limits": [low, high]}, name, "rectangular")
    raise refusal(f"a beta distribution with the shapes {first:.4g} and {second:.4g}", at)


def _entry(code: int, values: list[float], at: Text) -> DraftEntry:
    first, second = values[0], values[-1] if len(values) < 3 else values[1]
    if code in _BY_DEVIATION:
        return _shaped({"value": first, "standard": second}, _BY_DEVIATION[code], "normal")
    if code in _BY_LIMITS:
        return _shaped({"limits": values}, _BY_LIMITS[code], "rectangular")
    if code == 4:
        return DraftEntry({"value": first, "standard": first, "distribution": "exponential"})
    if code == 6:
        return DraftEntry(
            {"value": first * second, "standard": math.sqrt(abs(first)) * second, "distribution": "gamma"}
        )
    if code in (11, 12):
        scale = student_scale(second, values[2], at) if code == 11 else second
        return DraftEntry({"value": first, "standard": scale, "dof": values[2]})
    return _beta(code, first, second, values[2:], at)


class _NistImporter:
    def __init__(self, source: Source) -> None:
        self.draft, self.faults = Draft(source.name, "the NIST Uncertainty Machine"), Faults()
        self.taken: set[str] = set()
        self.names: dict[str, str] = {}
        self.settings: dict[str, Text] = {}
        self.expressions: list[Text] = []
        for line, content in enumerate(source.lines):
            match = re.match(r"\s*(\w+)\s*(?:=|(?<=correlationValue);)\s*(.*?)\s*$", content)
            if not match:
                if content.strip() and not content.lstrip().startswith("#"):
                    self.faults.add(
                        error("syntax", "this line is not `key=value`", "save the file again", source.at(line, 0, 99))
                    )
                continue
            value = text_at(match[2], source, line, match.start(2))
            if match[1] == "expression":
                self.expressions.append(value)
            elif self.settings.setdefault(match[1], value) is not value:
                self.faults.add(error("duplicate-key", f"`{match[1]}` appears twice", "keep one", value))

    def variable(self, text: Text) -> None:
        name, *fields = _fields(text) or [text]
        if name in self.names:
            raise error("duplicate-key", f"two variables are named {quoted(name)}", "rename one", name)
        self.names[name] = ours = free_name(name, self.taken)
        if not fields:
            raise error("syntax", "a variable needs a name, a code and parameters", "save the file again", text)
        code = int(arithmetic(fields[0], fields[0]))
        if code not in _PARAMETERS:
            raise refusal(f"the {_OTHERS.get(code, 'unknown')} distribution (code {code}) of {quoted(name)}", fields[0])
        if len(fields) - 1 != _PARAMETERS[code]:
            message = f"the distribution {code} takes {_PARAMETERS[code]} parameters, not {len(fields) - 1}"
            raise error("invalid-value", message, "save the file again", text)
        values = [arithmetic(field, field) for field in fields[1:]]
        if code == 20:
            self.draft.constants[ours] = (number(values[0]), "")
        else:
            self.draft.inputs[ours] = entry = _entry(code, values, text)
            if code in (11, 12):
                self.draft.student_differs(ours, float(str(entry.keys["standard"])), values[2], "", text)

    def add_equation(self, wanted: str, expression: str) -> str:
        name = free_name(wanted, self.taken)
        self.draft.equations.append(f"{name} = {expression}")
        return name

    def expression(self, text: Text, output: str) -> None:
        """R assigns in sequence, so a name that is assigned again gets a new one here."""
        names, result = dict(self.names), ""

        def known(at: Span) -> str:
            if str(at) not in names and str(at) != "pi":
                raise error("unknown-name", f"{quoted(at)} is not a variable", "only arithmetic can be imported", at)
            return names.get(str(at), "pi")

        body = Span(text, 0, len(text.partition("#")[0])).cut()
        if body.startswith("{") and body.rstrip().endswith("}"):
            body = Span(body, 1, body.rindex("}")).cut()
        statements = _fields(body)
        for statement in statements:
            assigned = _ASSIGNMENT.match(statement)
            ours = translate(Span(statement, assigned.end() if assigned else 0, len(statement)), known)
            if assigned:
                result = names[assigned[1]] = self.add_equation(assigned[1], ours)
            elif statement is statements[-1]:
                is_defined = ours in {each.partition(" ")[0] for each in self.draft.equations}
                result = ours if is_defined else self.add_equation(output, ours)
        if not result:
            raise error("syntax", "the expression is empty", "enter it in the other tool", text)
        self.draft.outputs[result] = {}

    def correlations(self) -> None:
        stated, draft = self.settings.get("correlationValue"), self.draft
        pairs = list(combinations(self.names.values(), 2))
        values = [arithmetic(field, field) for field in _fields(stated)] if stated else []
        if len(values) != len(pairs):
            message = f"{len(self.names)} variables have {len(pairs)} correlations, and there are {len(values)}"
            raise error("invalid-value", message, "save the file again", stated or self.settings["correlation"])
        for pair, r in zip(pairs, values, strict=True):
            if r and all(name in draft.inputs for name in pair):
                draft.correlations.append((*pair, r))
            elif r:
                draft.leave_out(f"the correlation {r:g} of {pair[0]} and {pair[1]}, of which one is a constant", stated)
        if any(
            set(draft.inputs[name].keys) - {"value", "standard"}
            for *pair, _ in draft.correlations
            for name in map(str, pair)
        ):
            draft.comments.append("There, r is the copula's parameter; ucalc's Monte Carlo achieves r itself.")

    def setting(self, key: str, value: Text) -> None:
        if key in ("seed", "nbReal"):
            self.draft.options["seed" if key == "seed" else "trials"] = arithmetic(value, value)
        elif key == "symmetrical" and value.lower() == "true":
            self.draft.leave_out(
                "`symmetrical`, an interval that is centred on the estimate", value, "ucalc's has equal tails"
            )
        elif key == "copula" and value != "0" and self.settings.get("correlation", "").lower() == "true":
            self.draft.leave_out("the Student copula", value, "Monte Carlo uses a Gaussian one; `gum` is not affected")
        elif key not in (*_IGNORED, "symmetrical", "copula"):
            self.draft.leave_out(f"the setting {quoted(f'{key}={value}')}", value)


def is_nist(source: Source) -> bool:
    return re.search(r"^\s*(variable[0-9]+|nbVar)\s*=", source.content, re.MULTILINE) is not None


def import_nist(source: Source) -> Draft:
    importer = _NistImporter(source)
    faults, settings = importer.faults, importer.settings
    variables = sorted(
        (key for key in settings if re.fullmatch(r"variable[0-9]{1,6}", key)), key=lambda key: int(key[8:])
    )
    for key in variables:
        with faults:
            importer.variable(settings[key])
    if not importer.expressions or settings.get("nbVar", str(len(variables))) != str(len(variables)):
        message = (
            f"the file is incomplete: it has {len(variables)} variables and {len(importer.expressions)} expressions"
        )
        faults.add(error("invalid-value", message, "save the file again", settings.get("nbVar") or source.at(0, 0)))
    for index, text in enumerate(importer.expressions, 1):
        with faults:
            importer.expression(text, f"y{index}" if len(importer.expressions) > 1 else "y")
    for key, value in settings.items():
        if key not in variables:
            with faults:
                importer.setting(key, value)
    faults.check()
    if settings.get("correlation", "").lower() == "true":
        importer.correlations()
    return importer.draft
