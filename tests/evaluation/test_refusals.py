"""A refusal names the figure of each meaning and the line that gives it. `allow` keeps the figure as written."""

import math

import pytest
from support import allowing, budget, codes, evaluated, evaluation, offers, refused, reported, result, run, run_json


def model(equation, unit=None, more="", **values):
    """Each input is given by its value, with a small u, or by all its keys."""
    inputs = {name: keys if ":" in keys else f"value: {keys}, standard: 1e-4" for name, keys in values.items()}
    return budget(equation, more + ("" if unit is None else f'\noutputs: {{y: {{unit: "{unit}"}}}}'), **inputs)


def table(output, *rows, more=""):
    lines = "".join(f"  Row {number}: {{{keys}}}\n" for number, keys in enumerate(rows))
    return f"outputs: {{y: {{{output}}}}}\nrows:\n{lines}{more}\n"


def figure(text, role):
    found = reported(text)
    if role == "threshold":
        return found["detection"]["threshold"]
    if role == "upper":
        return evaluated(text).results[0].assessment.conformity.tolerance.limits[1]
    return found[{"y": "estimate", "u": "standard_uncertainty", "U": "expanded_uncertainty"}[role]]


AIR = "y = p/([287.05 J/(kg K)]*kelvin(t))"
DENSITY = 1e5 / (287.05 * 293.15)
NOISE = [78, 85, 92, 80, 88]
BY_ENERGY = 10 * math.log10(sum(10 ** (level / 10) for level in NOISE) / 5)
ROOT_3 = math.sqrt(3)
# The budget, the code, the figure that differs, its value as written, and its value under each line that is offered.
REFUSALS = {
    "percent twice": (
        model("y = 100*(Q - S)/S", "%", Q="100.3 L", S="100 L"), "unit-convention", "y", 30, [0.3, 30]),
    "mixing ratio": (
        model("y = 622*e/(p - e)", "g/kg", e="12 hPa", p="1013 hPa"), "unit-convention", "y", 622e3 * 12 / 1001,
        [622 * 12 / 1001, 622e3 * 12 / 1001]),
    "Vickers": (
        model("y = 0.1891*F/d^2", "kgf/mm^2", F="98.07 N", d="0.2 mm"), "unit-convention", "y",
        0.1891 * 98.07 / 0.04 / 9.80665, [0.1891 * 98.07 / 0.04, 0.1891 * 98.07 / 0.04 / 9.80665]),
    "bare angle": (
        model("y = L*sin(a)", "mm", L="100 mm", a="30"), "unit-convention", "y", 100 * math.sin(30),
        [50, 100 * math.sin(30)]),
    "oxygen": (
        model("y = c*(21 - 11)/(21 - O2)", "mg/m3", c="100 mg/m3", O2="15 %"), "unit-convention", "y", 1000 / 20.85,
        [1000 / 6, 1000 / 20.85]),
    "carbon dioxide": (
        model("y = c*12/CO2", "mg/m3", c="100 mg/m3", CO2="8 %"), "unit-convention", "y", 15000, [150, 15000]),
    "data sheet": (
        budget("y = a - L", "outputs: {y: {unit: µm, tolerance: {half_width: 2.5 µm + L/300}}}",
               L="value: 600 mm, standard: 3e-4", a="value: 600.05 mm, standard: 3e-4"),
        "unit-convention", "upper", 2002.5, [4.5, 2002.5]),
    "data sheet in a row": (
        table("value: 1 µm", "standard: 2.5 µm + L/300", more="constants: {L: 600 mm}"), "unit-convention", "u", 2002.5,
        [4.5, 2002.5]),
    "data sheet with constants": (
        table("value: 1 µm", "standard: A + L/K", more="constants: {L: 600 mm, A: 2.5 µm, K: 300}"), "unit-convention",
        "u", 2002.5, [4.5, 2002.5]),
    "data sheet for a result in mm": (
        table("value: 1 mm", "standard: 2.5 µm + L/600", more="constants: {L: 600 mm}"), "unit-convention", "u", 1.0025,
        [0.0035, 1.0025]),
    "data sheet in a model": (
        model("y = [2.5 µm] + L/600", "mm", L="600 mm"), "unit-convention", "y", 1.0025, [0.0035, 1.0025]),
    "a named ratio": (
        model("y = N*v", "mV", "constants: {N: 1000}", v="0.005 V"), "unit-convention", "y", 5000, [5, 5000]),
    "a tolerance in percent": (
        model("y = 100*(Q - S)/S", more="outputs: {y: {tolerance: {half_width: 0.5 %}}}", Q="100.3 L", S="100 L"),
        "unit-convention", "y", 0.3, [0.003, 0.3]),
    "oxygen twice": (
        model("y = c*(21 - r)/(21 - O2)", "mg/m3", c="100 mg/m3", r="3 %", O2="15 %"), "unit-convention", "y",
        2097 / 20.85, [300, 2097 / 20.85]),
    "a small reference": (
        model("y = c*3/O2", "mg/m3", c="100 mg/m3", O2="4 %"), "unit-convention", "y", 7500, [75, 7500]),
    "bare Type A row": (
        table("value: 10 V", "standard: 3 µV", "sd: 8, n: 4"), "unit-convention", "u", 4, [5e-6, 4]),
    "bare readings": (
        table("value: 25 mm", "standard: 0.4 µm", "readings: [0.2, 0.8]"), "unit-convention", "u",
        math.hypot(0.3, 4e-4), [5e-4, math.hypot(0.3, 4e-4)]),
    "two temperatures": (
        model("y = p*b/a", "bar", p="10 bar", a="20 °C", b="40 °C"), "temperature-scale", "y", 20,
        [10 * 313.15 / 293.15, 20, 20]),
    "sensitivity": (
        table("value: 0.8 µm", "standard: 0.0001 mm, sensitivity: 1000", "standard: 0.1 µm"), "unit-convention", "u",
        math.hypot(100, 0.1), [math.hypot(0.1, 0.1), math.hypot(100, 0.1)]),
    "bare row": (
        table("value: 25 mm", "standard: 0.4 µm", "standard: 0.3"), "unit-convention", "u", math.hypot(0.3, 4e-4),
        [5e-4, math.hypot(0.3, 4e-4)]),
    "shaft power": (
        model("y = n*M", "W", n="1500 rpm", M="10 N m"), "unit-convention", "y", 250, [500 * math.pi, 250]),
    "gauge as absolute": (
        model("y = p", "bara", p="2 barg"), "unit-convention", "y", 2, [3.01325, 2]),
    "gauge in a gas law": (
        model(AIR, "kg/m3", p="2 barg", t="20 °C"), "unit-convention", "y", 2 * DENSITY,
        [3.01325 * DENSITY, 2 * DENSITY]),
    "grain": (model("y = m", "g", m="500 gr"), "unit-convention", "y", 32.399455, [32.399455, 500]),
    "gallon": (model("y = V", "L", V="5 gal"), "unit-convention", "y", 18.92706, [18.92706, 22.73045]),
    "levels added": (
        model("y = a + b", a="10 dBm", b="10 dBm"), "unit-convention", "y", 20, [10 * math.log10(20)]),
    "no checks": (
        model("y = a + b", more="check_units: false", a="10 V", b="5 mV"), "unit-convention", "y", 15, [10.005, 15]),
    "noise": (
        model("y = L", L=f"readings: {NOISE}, unit: dB(A)"), "unit-convention", "y", 84.6, [BY_ENERGY, 84.6]),
    "percent of ppm": (
        model("y = x", x="value: 50 ppm, standard: 1 %"), "ambiguous-percent", "u", 1e4, [0.5, 1e4]),
    "percent of a level": (
        model("y = x", x="value: -30 dBm, standard: 1 % of value"), "ambiguous-percent", "u", 0.3,
        [10 * math.log10(1.01), 20 * math.log10(1.01)]),
    "Celsius in a gas law": (
        model("y = p/([287.05 J/(kg K)]*t)", "kg/m3", p="1 bar", t="20 °C"), "temperature-scale", "y",
        1e5 / (287.05 * 20), [DENSITY, 1e5 / (287.05 * 20), 1e5 / (287.05 * 20)]),
    "Celsius times a heat capacity": (
        model("y = C*t", "J", C="10 J/K", t="20 °C"), "temperature-scale", "y", 200, [2931.5, 200, 200]),
    "kelvins per °C": (
        model("y = R*(1 + A*T)", more="constants: {A: 0.0039083 1/°C}", R="100 Ω", T="293.15 K"), "temperature-scale",
        "y", 100 + 0.39083 * 293.15, [107.8166, 100 + 0.39083 * 293.15]),
    "two scales": (
        model("y = t - T", t="23.1 °C", T="296.15 K"), "temperature-scale", "y", -273.05, [0.1, -273.05]),
    "two scales in an amount": (
        model("y = t", t="value: 373.15 K, standard: 0.15 °C + 0.002*abs(t)"), "temperature-scale", "u",
        0.15 + 0.002 * 373.15, [0.35]),
    "offset twice": (model("y = kelvin(t) + [273.15 K]", t="20 °C"), "temperature-scale", "y", 566.3, [293.15]),
    "Fahrenheit twice": (model("y = fahrenheit(t)*9/5 + [32 °F]", t="20 °C"), "temperature-scale", "y", 154.4, [68]),
    "a cold temperature in a sum": (
        model("y = kelvin(d + T)", d="0.01 °C", T="4.2 K"), "temperature-scale", "y", 277.36, [4.21, 277.36]),
    "divisor": (
        table("value: 1 V", "amount: 0.015 V, divisor: 3, distribution: rectangular"), "divisor", "u", 0.005,
        [0.015 / ROOT_3, 0.005]),
    "input left out": (
        model("y = a", a="value: 1 V, standard: 1 mV", d="value: 0 V, half_width: 10 mV"), "unused-input", "u", 0.001,
        [math.hypot(0.001, 0.01 / ROOT_3)]),
    "coverage rule": (
        model("y = a + b", more="coverage: {distribution: rectangular}", a="value: 0, half_width: 1",
              b="value: 0, standard: 2"),
        "coverage-rule", "U", 0.9545 * ROOT_3 * math.sqrt(13 / 3), [2 * math.sqrt(13 / 3)]),
    "blank": (
        budget("y = g - b", "outputs: {y: {detection: {gross: g}}}", g="value: 10000, standard: 100",
               b="value: 100, standard: 10"),
        "detection", "threshold", 1.644854 * math.hypot(100, 10), [1.644854 * math.sqrt(200)]),
}  # fmt: skip
EACH = pytest.mark.parametrize(("text", "code", "role", "as_written", "offered"), REFUSALS.values(), ids=REFUSALS)


@EACH
def test_each_line_that_is_offered_gives_the_figure_beside_it(text, code, role, as_written, offered):
    refusal = evaluation(text).diagnostics[0]
    lines = offers(text, refusal)
    assert (refusal.code, [named for _, named in lines]) == (code, pytest.approx(offered, rel=1e-4))
    assert [figure(pasted, role) for pasted, _ in lines] == pytest.approx(offered, rel=1e-4)
    assert [codes(pasted) for pasted, _ in lines] == [[]] * len(lines)


@EACH
def test_allow_keeps_the_figure_as_written_and_lists_the_place(text, code, role, as_written, offered):
    refusal, allowed = evaluation(text).diagnostics[0], allowing(text, code)
    note = next(each for each in evaluated(allowed).diagnostics if each.code == code)
    assert refusal.level == "error"
    assert figure(allowed, role) == pytest.approx(as_written, rel=5e-3 if role == "U" else 1e-6)
    assert (note.level, note.line, note.message) == ("note", refusal.line, f"under `allow`, {refusal.message}")


@pytest.mark.parametrize("name", ["report.html", "report.md", "report.tex", "report.json", "report.txt"])
def test_a_report_lists_what_is_allowed_with_both_figures(write, tmp_path, name):
    path = write("b.yaml", allowing(REFUSALS["percent twice"][0], "unit-convention"))
    assert run("eval", path, "--strict", "-o", name).exit_code == 0
    assert "as written, and 0.3" in " ".join((tmp_path / name).read_text(encoding="utf-8").split())


@pytest.mark.parametrize(
    "command", [["eval"], ["check"], ["diff", "-m", "gum", "-m", "inc-1"], ["simulate"], ["sweep", "--vary", "e=1..20"]]
)
def test_no_command_gives_a_refused_figure(write, command):
    outcome = run(command[0], write("b.yaml", REFUSALS["mixing ratio"][0]), *command[1:])
    assert (outcome.exit_code, "error[unit-convention]" in outcome.stderr, "±" in outcome.stdout) == (2, True, False)


def test_a_batch_goes_on_after_a_refusal(write):
    paths = write("a.yaml", REFUSALS["grain"][0]), write("b.yaml", model("y = x", x="1"))
    assert [each["status"] for each in run_json("eval", *paths)["budgets"]] == ["invalid", "ok"]


def test_two_weighings_from_one_file_say_whether_they_are_one(write):
    write("weighing.yaml", model("y = r", r="value: 10 g, standard: 1 mg"))
    text = model("y = gross - tare + d", gross="from: weighing.yaml", tare="from: weighing.yaml", d="5 g")
    refusal = refused(text)
    found = [result(pasted).standard_uncertainty for pasted, _ in offers(text, refusal)]
    assert (refusal.code, found) == ("same-quantity", pytest.approx([math.hypot(1e-3, 1e-3, 1e-4), 1e-4]))


@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        (model("y = type_k_temperature(E)", E="-6.6 mV"), "out-of-range", "below absolute zero"),
        (model("y = type_t_emf(t)", t="800 °C"), "out-of-range", "here it is 800 °C"),
        (model("y = interpolate(p, a, b)", more="constants: {a: [0, 10], b: [0, 2]}", p="25"), "out-of-range", "25"),
        (model("y = (f + d)/f - 1", more="constants: {f: 1e16}", d="value: 3, standard: 0.1"), "precision", "steps"),
        (model("y = x", more="points: [{label: a, x: 2 V, x.value: 3 V}]", x="1 V"), "duplicate-key", "`3 V`"),
        (model("y = v*t", v="10 ms^-1", t="2 s"), "unit-convention", "20000 as written, and 20 m"),
        (model("y = abs(polar(φ, r))", r="0.5", φ="30 deg"), "unit-convention", "is an angle"),
        (model("y = (p - d)/k", "kg/m3", p="2 barg", d="5 mbar", k="84 kJ/kg"), "unit-convention", "and 3.581"),
        (model("y = (d + p)/k", "kg/m3", p="2 barg", d="5 mbar", k="84 kJ/kg"), "unit-convention", "and 3.5932 kg/m3"),
        (model("y = p - d", "bara", p="2 barg", d="5 mbar"), "unit-convention", "and 3.008"),
        (model("y = p - d", "barg", p="3 bara", d="5 mbar"), "unit-convention", "with no atmosphere"),
        (model("y = x", more="coverage: {k: 0.95}", x="5 mm"), "invalid-value", "`0.95`"),
        (model("y = x", more="outputs: {y: {tolerance: {half_width: 2 %}}}", x="5 ppm"), "ambiguous-percent", "`2 %`"),
        (model("y = x + mean(s)", more="constants: {s: [359.8 deg, 0.2 deg]}", x="0 deg"), "unit-convention", "a turn"),
        (model("y = x + mean(s)", more="constants: {s: [80 dB(A), 90 dB(A)]}", x="0 dB"), "unit-convention", "87.40"),
        (
            model("y = a - b", more="outputs: {y: {cmc: 0.05 % of reading}}", a="10.02 bar", b="10 bar"),
            "ambiguous-percent", "looks like an error",
        ),
        (model("y = x", more="coverage: {k: 0.026}", x="5 mm"), "invalid-value", "`0.026`"),
        (model("y = b*(2027-01-02 - t)", b="1", t="5"), "ambiguous-number", "looks like a date"),
        (model("y = x", more="points:\n  - label: Probe #1\n    x: 2", x="1"), "syntax", "`Probe #1`"),
        (
            budget("", "constants: {p: 1, q: 2}\nadjustment: {unknowns: [a, b], observations: [a = p, a = q, b = d]}",
                   d="value: 1, standard: 0.01"),
            "inconsistent", "contradict each other",
        ),
        (
            model("y = a - b", more="method: monte-carlo\ncorrelations: [{between: [a, b], r: 0.95}]",
                  a="value: 1, standard: 1, dof: 3", b="value: 0, half_width: 1.7"),
            "correlation", "cannot have r = 0.95",
        ),
    ],
)  # fmt: skip
def test_a_figure_that_is_known_to_be_wrong_is_refused(text, code, words):
    refusal = refused(text)
    assert (refusal.code, words in refusal.message) == (code, True)


def test_a_label_that_would_make_its_line_a_comment_is_refused(write):
    write("run.csv", "label,x\n#1,2\nProbe #2,3\n")
    assert "may be a label" in refused(model("y = x", more="points: {file: run.csv}", x="1")).message


def test_two_dates_are_told_the_days_between_them(write):
    text = model('["t = 2024-03-01", "s = 2023-03-01", "y = b*(t - s)"]', b="1")
    assert "`[366 d]`" in run("eval", write("b.yaml", text)).stderr


@pytest.mark.parametrize(("written", "label"), [('"Probe #1"', "Probe #1"), ("Probe # the first", "Probe")])
def test_a_hash_in_quotes_is_text_and_one_before_a_space_a_comment(written, label):
    assert reported(model("y = x", more=f"points:\n  - label: {written}\n    x: 2", x="1"))["point"] == label


ERROR = "value: 0.02 bar, tolerance: {half_width: 0.025 bar, rule: guarded}"


def test_a_part_of_the_reading_in_the_table_of_an_error_needs_the_load():
    assert refused(table(ERROR, "half_width: 0.05 % of reading", "resolution: 0.001 bar")).code == "ambiguous-percent"
    named = table(ERROR, "half_width: 0.05 % of load", "resolution: 0.001 bar", more="constants: {load: 10 bar}")
    assert result(named).standard_uncertainty == pytest.approx(math.hypot(0.005, 0.0005) / ROOT_3)
    assert reported(named)["conformity"]["decision"] == "fail"


def test_a_table_with_no_value_is_a_correction_and_no_factor(write):
    write("part.yaml", "rows: {Certificate: {standard: 0.01}}")
    assert "states no value" in refused(model("y = K*x + z", K="from: part.yaml", x="10", z="1")).message
    assert result(model("y = x - K", K="from: part.yaml", x="10")).estimate == 10


SOUND = [
    (model("y = [1000]*v", "mV", v="0.005 V"), "y", 5000),
    (model("y = [1000 V/V]*v", "mV", v="0.005 V"), "y", 5000),
    (model("y = 1000*v", "kV", v="5 V"), "y", 5),
    (model("y = 50*a*V/m", "mg/kg", a="2 mg/L", V="0.1 L", m="5 g"), "y", 2000),
    (model("y = 2*pi*r", "mm", r="5 cm"), "y", 100 * math.pi),
    (model("y = (a + b + c + d + e + f)/6", "cm", **dict.fromkeys("abcdef", "3 mm")), "y", 0.3),
    (model("y = 0.622*e/(p - e)", "g/kg", e="12 hPa", p="1013 hPa"), "y", 622 * 12 / 1001),
    (model("y = c*([21 %] - [11 %])/([21 %] - O2)", "mg/m3", c="100 mg/m3", O2="15 %"), "y", 1000 / 6),
    (model("y = cos(a)", a="30 rad"), "y", math.cos(30)),
    (model("y = L*α*dt", "µm", L="100 mm", α="value: 11.5e-6 1/K, standard: 1e-7", dt="0.5 °C"), "y", 0.575),
    (model("y = [6.1078 hPa]*exp(17.27*t/(t + [237.3 K]))", "hPa", t="20 °C"), "y", 6.1078 * math.exp(345.4 / 257.3)),
    (model("y = R*(1 + A*t)", more="constants: {A: 0.0039083 1/°C}", R="100 Ω", t="20 °C"), "y", 107.8166),
    (model("y = kelvin(t) - T", t="23.1 °C", T="296.15 K"), "y", 0.1),
    (model("y = kelvin(t + d)", t="20 °C", d="0.4 K"), "y", 293.55),
    (model("y = x", x="value: 2 ppm, standard: 20 ppb"), "u", 0.02),
    (model("y = p", "kPa", p="30 psig"), "y", 30 * 6.894757293),
    (model("y = p - q", "kPa", p="30 psig", q="200 kPa"), "y", 30 * 6.894757293 - 200),
    (model("y = p + b", "bara", p="2 barg", b="1013 hPa"), "y", 3.013),
    (model("y = V - S", V="5 gal", S="5.001 gal"), "y", -0.001),
    (model("y = a + b", a="10 dBm", b="10 dB"), "y", 20),
    (model("y = a", more="columns: [t]", a="1 V", t="23 °C"), "y", 1),
    (model("y = d/f", more="constants: {f: 10 MHz}", d="value: 3 nHz, standard: 0.1"), "y", 3e-16),
    (model("y = w", w="value: 157 rad/s, standard: 1 rpm"), "u", math.pi / 30),
    (model("y = 2*pi*n*M", "W", n="1500 rpm", M="10 N m"), "y", 500 * math.pi),
    (table("value: 10 V", "standard: 0.01 % of reading", "standard: 0.75 mV"), "u", 0.00125),
    (table("value: 1 V", "amount: 0.015 V, divisor: 3"), "u", 0.005),
    (table("value: 23 °C", "standard: 0.1 % of reading + 0.5 °C"), "u", 0.523),
    (model("y = p", p="value: 700 bar, standard: 0.2 mbar + 1e-4*p"), "u", 0.0702),
    (model("y = (p - q)/q", "%", p="100.1 psig", q="100 psig"), "y", 0.1),
    (model("y = V", V="value: 100 V, standard: 0.5/100*V + 2 mV"), "u", 0.502),
    (model("y = I*p/q", "mA", I="16 mA", p="5 barg", q="10 barg"), "y", 8),
    (model("y = (p - q)/q", "%", p="2.002 barg", q="200 kPa"), "y", 0.1),
    (model("y = p - b", "barg", p="6 bara", b="1013 hPa"), "y", 4.987),
    (model("y = d + p + b", "bara", d="5 mbar", p="2 barg", b="1013 hPa"), "y", 3.018),
    (model("y = V/p", "mV/bar", V="20 mV", p="10 barg"), "y", 2),
    (model("y = p - b", "psig", p="44.7 psia", b="14.7 psia"), "y", 30),
    (model("y = 0.3164/(v*D/n)^0.25", v="1 m/s", D="10 mm", n="1 mm2/s"), "y", 0.03164),
    (model('"y = (2.5 + L/[1 mm]/600)*[1 µm]"', "mm", L="600 mm"), "y", 0.0035),
    (model("y = a", more="outputs: {y: {cmc: 0.05 % of reading}}", a="value: 10 bar, standard: 0.2"), "y", 10),
    (table("value: 1 µm", "standard: 0.05 µm + 1e-6*L", more="constants: {L: 100 mm}"), "u", 0.15),
    (table("value: 1 µm", "standard: 2.5 µm + L/300 * 1 µm/mm", more="constants: {L: 600 mm}"), "u", 4.5),
    (table("value: 25 mm", "standard: 0.4 µm", "standard: 0.0003"), "u", 5e-4),
    (table("value: 25 mm", "standard: 0.4 µm", "readings: [25.2, 25.8]"), "u", math.hypot(0.3, 4e-4)),
]  # fmt: skip


@pytest.mark.parametrize(("text", "role", "expected"), SOUND)
def test_a_sound_budget_is_quiet(text, role, expected):
    assert (codes(text), figure(text, role)) == ([], pytest.approx(expected, rel=1e-8))


def test_a_value_just_outside_a_range_only_warns():
    assert codes(model("y = air_density(t, p, h)", t="28 °C", p="1013 hPa", h="50 %RH")) == ["warning out-of-range"]
