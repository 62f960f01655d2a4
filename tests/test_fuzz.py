"""Whatever the input, the outcome is a result or a clear message.

UCALC_FUZZ=N runs N times as long, with fresh seeds.
"""

import math
import os
import random
import re
import shutil
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sheets import STYLES, as_csv, as_xlsx
from support import BUDGETS, budget, evaluation, results, run

from ucalc.diagnostics import BudgetError
from ucalc.expression.amounts import parse_amount
from ucalc.expression.parser import parse_equation
from ucalc.methods.registry import METHODS
from ucalc.report.content.budget import evaluation_report
from ucalc.report.formats import latex
from ucalc.text import loose_text, whole
from ucalc.units.numbers import parse_quantity
from ucalc.units.parser import parse_unit

LENGTH = int(os.environ.get("UCALC_FUZZ", "1"))
NUMBERS = [
    "0",
    "-1",
    "1",
    "2",
    "1e-300",
    "1e300",
    "-1e150",
    "1e-160",
    "0.5",
    "1e9",
    "1,5",
    "1e999",
    "0.999999999999",
    "3",
]
WORDS = [
    *NUMBERS, *"+-*/^()[],=;#%±°·²⁻'\"{}:&|.\\ ", "**", " of ", "value", "digits", "Q[", "x", "z", "pi", "sqrt(",
    "max(", "ln(",
    "kelvin(", "atan2(", "mm", "°C", "K", "°F", "ppm", "dB", "rpm", "kg", "e", "\n", "\t", "\x00", "é", "null", "~",
    "inf", "√", "|", "×", "mean(", "range(", "interpolate(", "u(", "U = ", "reading", "dBµV", "/100 mL", "10^9", "h",
    "if(", "<", ">=", "f(", "complex(", "abs(", "dew_point(",
]  # fmt: skip
LINES = [
    "dof: 1", "dof: 0.2", "type: A", "type: B", "bound: 1", "distribution: two-point", "distribution: gamma", "n: 1",
    "autocorrelation: true", "pooled_sd: line", "from: ea-s5-furnace.yaml", "independent: true", "unit: °F",
    "limits: [0, 1]",
    "check_units: false", "coverage: {k: 30}", "coverage: {probability: 0.001, distribution: trapezoidal}",
    "points: [{}]",
    "weights: minimize", "enlarge: birge", "reference: mandel-paule", "tolerance: {lower: 0, rule: guarded}",
    "cmc: 1 % of value",
    "rounding: {digits: 1, mode: up}", "require: {validated: true}", "outputs: []", "y_uncertainty: 1",
    "readings: [1, 1]", "amount: 1", "divisor: √3", "sensitivity: 2 mV/K", "category: a",
    "relative: percent", "rows: {}", "pooled_sd: [[1, 2], [3]]", "value: []", "x_uncertainty: 1",
    "function: a/x", "implicit: {unknowns: {z: 1}, equations: [z^2 = 2]}",
    "rounding: {step: 0.5}", "rounding: {step: 1 mV}", "uncertainty_unit: mK", "columns: [E, y]",
    "guard: rss", "guard: {false_accept: 1e-7 %}", "population: {in_tolerance: 1 %}", "require: {max_false_accept: 0}",
    "detection: {gross: n_0}", "detection: {gross: V_S, beta: 1e-9}",
]  # fmt: skip
soup = st.lists(st.sampled_from(WORDS) | st.characters(codec="utf-8"), max_size=12).map("".join)
fuzzing = settings(max_examples=150 * LENGTH, derandomize=LENGTH == 1)


def is_clear(diagnostics):
    return all(each.code != "internal" and each.message and each.help for each in diagnostics)


@pytest.mark.parametrize(
    "parse",
    [
        lambda text: parse_quantity(whole(text)),
        parse_amount,
        lambda text: parse_equation(whole(text)),
        lambda text: parse_unit(whole(text)),
    ],
)
@fuzzing
@given(st.sampled_from(["", "1 ", "y = "]), soup)
def test_the_parsers(parse, start, text):
    try:
        assert parse(loose_text(start + text, "test")) is not None
    except BudgetError as fault:
        assert is_clear(fault.diagnostics) and fault.diagnostics[0].line


TERMS = [
    "0", "2", "1e200", "3 mV", "2 K", "1 %", "1 % of value", "5 ppm of h", "h", "N", "t", "b", "x", "y", "[1 mm]",
    "mean(b)", "sd(r)", "range(x)", "interpolate(h, b, b)", "pi", "√3",
    "2 digits of 1 mV", "1 dB", "u(x)",
]  # fmt: skip
FORMS = ["{} + {}", "{} - {}", "{}*{}", "{}/{}", "{}^{}", "({}) of {}", "max({}, {})", "Q[{}, {}]", "sqrt({})*|{}|"]
formulas = st.recursive(
    st.sampled_from(TERMS), lambda parts: st.builds(str.format, st.sampled_from(FORMS), parts, parts), max_leaves=5
)
PLACES = [
    "model: y = x + r\ninputs:\n  r: {readings: [1 V, 2 V]}\n  x: {value: 2 V, standard: FORMULA}",
    "model: y = x\ninputs:\n  x: {value: 0, half_width: FORMULA}",
    "model: y = x\ninputs: {x: {value: 2 V, standard: 1}}\noutputs: {y: {cmc: FORMULA}}",
    "rows:\n  r: {readings: [1 V, 2 V]}\n  x: {standard: FORMULA}",
    "outputs: {y: {value: 2 V}}\nrows:\n  x: {amount: 1 K, divisor: 2, sensitivity: FORMULA}",
    "rows:\n  x: {amount: 1, divisor: FORMULA}",
]


@pytest.mark.filterwarnings("error")
@settings(max_examples=300 * LENGTH, derandomize=LENGTH == 1)
@given(st.sampled_from(PLACES), formulas)
def test_a_formula_in_any_place(place, formula):
    constants = "constants: {h: 0.4 mV, N: 4, t: -20 °C, b: [1 mV, 3 mV]}\n"
    found = evaluation(constants + place.replace("FORMULA", f"'{formula}'"))
    assert is_clear(found.diagnostics)
    assert found.status == "invalid" or 0 <= found.results[0].figures.standard_uncertainty < math.inf


PARTS = ["0", "2", "1e200", "a", "b", "z", "x", "t", "[1 mV]", "[20 °C]", "p"]
CALLS = [
    "({} + {})", "{}*{}", "{}/({})", "({})^({})", "sqrt({})", "exp({})", "abs({})", "if({} < {}, {}, {})", "f({})",
    "g({})", "complex({}, {})", "polar({}, {})", "re({})", "arg({})", "pt_ratio({})", "pt_temperature({})",
    "type_k_emf({})", "kelvin({})",
]  # fmt: skip
models = st.recursive(
    st.sampled_from(PARTS),
    lambda parts: st.builds(str.format, st.sampled_from(CALLS), parts, parts, parts, parts),
    max_leaves=10,
)
MODEL = """
model: ["y = {0}", "f(x) = {1}"]
implicit: {{unknowns: {{z: 1}}, equations: ["z = {2}"]}}
fits: {{g: {{x: [1, 2, 3], y: [2, 3, 5], function: "{3}", parameters: {{p: 1}}}}}}
constants: {{x: 3}}
inputs: {{a: {{value: 1, standard: "{4}"}}, b: {{value: 0, half_width: 1}}, t: {{value: 5 °C, standard: 1}}}}
"""


@pytest.mark.filterwarnings("error")
@settings(max_examples=120 * LENGTH, derandomize=LENGTH == 1)
@given(models, st.integers(0, 4), st.sampled_from(["gum", "second-order", "monte-carlo"]), st.booleans())
def test_a_formula_in_any_place_of_a_model(formula, place, method, is_checked):
    formulas = ["f(a)", "x", "a", "p*x", "0.1"]
    formulas[place] = formula
    found = evaluation(MODEL.format(*formulas) + f"check_units: {is_checked}", method, trials=200)
    assert is_clear(found.diagnostics)
    assert all(math.isfinite(each.figures.estimate) for each in found.results)
    assert found.results or found.first_error


def generator():
    return random.Random(1 if LENGTH == 1 else None)


def mutated(text, chance):
    for _ in range(chance.choice([1, 1, 2, 4])):
        lines, kind = text.split("\n"), chance.random()
        spot = chance.choice(
            [*re.finditer(r"-?\d[\d.]*(e-?\d+)?" if kind < 0.5 else r"\w+|\S", text), re.match("", text)]
        )
        if kind < 0.7:
            text = text[: spot.start()] + chance.choice(NUMBERS if kind < 0.5 else [*WORDS, ""]) + text[spot.end() :]
            continue
        at = chance.randrange(len(lines))
        indent = re.match(" *", lines[at])[0]
        lines[at : at + 1] = chance.choice(
            [
                [],
                [lines[at]] * 2,
                [indent + chance.choice(LINES), lines[at]],
                [indent + chance.choice(LINES), lines[at]],
            ]
        )
        text = "\n".join(lines)
    return text


def assert_outcome(arguments, text):
    try:
        done = run(*arguments)
    except Exception as fault:
        raise AssertionError(f"{arguments}\n{text}") from fault
    assert done.exit_code in (0, 1, 2) and (done.exit_code != 2 or "= help:" in done.stderr), f"{arguments}\n{text}"
    assert not re.search(r"\bnan\b", done.stdout, re.IGNORECASE), f"{arguments}\n{text}"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("path", sorted(BUDGETS.glob("*.yaml")), ids=lambda path: path.stem)
def test_mutated_examples_through_every_command(path, write, tmp_path):
    shutil.copytree(BUDGETS, tmp_path, dirs_exist_ok=True)
    original, chance = path.read_text(encoding="utf-8"), generator()
    found = results(original, "gum")
    outputs, name = [each.output for each in found] * 2, found[0].rows[0].row.input.name
    for _ in range(25 * LENGTH):
        text, method = mutated(original, chance), ["-m", chance.choice(list(METHODS)), "--trials", 500]
        arguments = chance.choice(
            [
                ["eval", "m.yaml", *method],
                ["eval", "m.yaml", *method, "--validate", "--detail"],
                ["check", "m.yaml"],
                ["diff", path.name, "m.yaml", *method, "--fail-over", "1%"],
                ["diff", "m.yaml", "-m", "gum", *method],
                ["simulate", "m.yaml", *method, "--runs", 2],
                ["sweep", "m.yaml", *method, "--vary", f"{name}=0..2", "--steps", 3],
                ["solve", "m.yaml", *method, "--vary", f"{name}=0..2", "--whole", "--until", f"u({outputs[0]}) < 0.1"],
                [
                    "region",
                    "m.yaml",
                    *outputs[:2],
                    "-m",
                    chance.choice(["gum", "grabe", "monte-carlo"]),
                    "--trials",
                    500,
                ],
            ]
        )
        formats = ["table", "table", "json", "csv", "markdown", "latex", "junit", "dsi", "xlsx"]
        if chance.random() < 0.01 * LENGTH:
            formats += ["html", "pdf"]
        write("m.yaml", text)
        format = chance.choice(formats)
        destination = ["-o", "out"] if format in ("pdf", "xlsx", "html") else []
        assert_outcome([*arguments, "-f", format, *destination], text)


@pytest.mark.filterwarnings("error")
def test_mutated_certificates(write, tmp_path):
    shutil.copytree(BUDGETS / "certificate", tmp_path, dirs_exist_ok=True)
    originals = {
        name: (tmp_path / name).read_text(encoding="utf-8")
        for name in ("job.yaml", "laboratory.yaml", "multimeter.yaml")
    }
    chance = generator()
    for _ in range(40 * LENGTH):
        name = chance.choice(list(originals))
        text = mutated(originals[name], chance)
        write(name, text)
        formats = ["table", "dcc", "json", *(["html", "pdf"] if chance.random() < 0.005 * LENGTH else [])]
        assert_outcome(["certificate", "job.yaml", "--detail", "-f", chance.choice(formats), "-o", "out"], text)
        write(name, originals[name])


@settings(fuzzing, max_examples=40 * LENGTH)
@given(*(st.sampled_from(NUMBERS) for _ in range(4)), st.sampled_from(["µV", "V", "kV"]))
def test_any_figures_in_a_table_of_results(value, size, step, limit, unit):
    more = f"columns: [x, z]\nrounding: {{step: {step} V}}\npoints: [{{}}, {{x: 1}}]\n"
    more += f"outputs: {{y: {{uncertainty_unit: {unit}, tolerance: {{nominal: {limit} V, half_width: 1 V}}}}}}"
    found = evaluation(budget("[y = x, z = x*x]", more, x=f"value: {value} V, standard: {size}"))
    assert is_clear(found.diagnostics) and r"\end{document}" in latex.render(evaluation_report([found]))


SAMPLES = {
    "readings": 'Title;;\nn;V [mV];day\n1;1000,1;a\n2;1000,3;a\n3;1000,2;b\n4;"1000,4";b\n',
    "points": "label,V (mV),V.dof\nlow,1.5,3\nhigh,2.5,4\n",
    "nist": "nbVar=2\nvariable0=a;11;1;0.1;4\nvariable1=b;21;2;0.7071068;1;3\nexpression=c <- log(a,2); "
    "c*b^2\ncorrelation=true\ncorrelationValue;0.5\n",
    "suncal": (
        "- mode: uncertainty\n  seed: 3\n  functions:\n  - {name: f, expr: 'a*(t - [20 degC])', units: "
        "volt*kelvin}\n  inputs:\n"
        "  - name: a\n    typea: [1, 2, 4]\n    numnewmeas: 2\n    units: volt\n    uncerts:\n    - {dist: t, "
        "unc: 1%, conf: 0.9, degf: 5}\n"
        "  - {name: t, mean: 25, units: degC, uncerts: [{dist: curvtrap, a: 2, d: 1}]}\n  correlations: [{var1: "
        "a, var2: t, cor: 0.2}]\n"
    ),
}


@pytest.mark.parametrize("kind", SAMPLES)
def test_mutated_data_files_and_imports(kind, write):
    write("readings.yaml", budget("y = V", V="readings: {file: data, column: V, group: day}"))
    write("points.yaml", budget("y = V", "points: {file: data}", V="value: 1 V, standard: 1"))
    chance = generator()
    for _ in range(100 * LENGTH):
        text = mutated(SAMPLES[kind], chance)
        data = bytearray(text.encode(chance.choice(["utf-8"] * 4 + ["utf-16", "cp1252"]), "replace"))
        with suppress(ValueError):
            if chance.random() < 0.2:
                data[chance.randrange(len(data))] = chance.randrange(256)
        write("data", bytes(data))
        assert_outcome(["import", "data"] if kind in ("nist", "suncal") else ["eval", f"{kind}.yaml"], bytes(data))


CELLS = [
    *NUMBERS, 0, -1, 1e300, 1e-300, 2.5, "", "", "", "-", "∞", "√0", "√3", "k=0", "k = 2", "#REF!", "=A1",
    "+1/-2", "1 %",
    "5 mm", "°F", "dBm", "% FS", "10^9/L", "div/s", "Normal", "Rectangular", "Value", "Divisor", "Unit", "Contribution",
    "Combined uncertainty", "Expanded uncertainty", "U", "k", "veff", "Result",
    "Coverage probability", "Correlation of", "y", "<<", "a: [b", "\x00", "\n", "1.234", "1,234", "0,00", ">500",
]  # fmt: skip


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", STYLES)
def test_mutated_sheets(name, write):
    chance = generator()
    for _ in range(60 * LENGTH):
        lines = [list(line) or [""] for line in STYLES[name].lines]
        for _ in range(chance.choice([1, 2, 4, 8])):
            line = chance.choice(lines)
            line[chance.randrange(len(line))] = chance.choice(CELLS)
        if chance.random() < 0.3:
            lines.insert(chance.randrange(len(lines)), lines.pop(chance.randrange(len(lines))))
        is_text = chance.random() < 0.8
        path = write("s.csv", as_csv(lines, STYLES[name].decimal)) if is_text else write("s.xlsx", as_xlsx(lines))
        assert_outcome(["import", path], lines)
