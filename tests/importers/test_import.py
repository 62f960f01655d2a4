import math

import pytest
from support import allowing, evaluation, result, results, run


def imported(write, text, *more):
    done = run("import", write("theirs.txt", text), *more)
    assert done.exit_code == 0, done.stderr
    return done.stdout


def nist(*variables, expression="x", more=""):
    lines = ["version=1.5", "seed=5", f"nbVar={len(variables)}", "nbReal=1000000"]
    lines += [*(f"variable{i}={each}" for i, each in enumerate(variables)), f"expression={expression}", more]
    return "\r\n".join(lines)


@pytest.mark.parametrize(
    ("variable", "mean", "size", "shape"),
    [
        ("7;2;0.5", 2, 0.5, "normal"), ("4;2", 2, 2, "exponential"), ("5;2;0.5", 2, 0.5, "gamma"),
        ("6;4;3", 12, 6, "gamma"),
        ("9;2;0.5", 2, 0.5, "rectangular"), ("17;1;3", 2, 3**-0.5, "rectangular"), ("13;2;0.5", 2, 0.5, "triangular"),
        ("14;1;3", 2, 6**-0.5, "triangular"), ("23;2;0.5", 2, 0.5, "lognormal"),
        ("22;0.5;0.5;1;3", 2, 0.5**0.5, "u-shaped"),
        ("11;2;0.5;4", 2, 0.5 * 0.5**0.5, "normal"), ("12;2;0.5;4", 2, 0.5, "normal"),
    ],
)  # fmt: skip
def test_the_distributions_of_the_uncertainty_machine(write, variable, mean, size, shape):
    found = result(imported(write, nist(f"x;{variable}")))
    assert (found.estimate, found.standard_uncertainty, found.rows[0].distribution) == (
        pytest.approx(mean),
        pytest.approx(size),
        shape,
    )


def test_r_code_with_assignments_and_correlations(write):
    more = "correlation=true\r\ncopula=0\r\ncorrelationValue;0.5;0;0"
    text = nist("a.1;7;8;1", "b;7;2;1", "c;20;2", expression="t <- log(a.1,c); t = t**2; t*-b^2/c", more=more)
    found = evaluation(imported(write, text))
    assert (found.results[0].figures.estimate, found.input_correlations[0]) == (
        pytest.approx(-18),
        (("a_1", "b"), None, 0.5),
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (nist("x;18;1;2"), "Weibull"), (nist("x;2;2;5"), "beta"),
        (nist("x;7;1;1", expression='system("touch made")'), '`"`'),
        (nist("x;7;1;1", expression="besselJ(x, 1)"), "besselJ"), (nist("x;7;1"), "2 parameters"), ("a: 1", "neither"),
        ("- mode: risk", "risk"), ("functions: [{expr: x}]\ninputs: [{name: x, mean: 1, uncerts: [{dist: expon}]}]",
        "expon"),
        ("functions: !!python/object/apply:os.system [touch made]", "tag"),
    ],
)  # fmt: skip
def test_what_has_no_equivalent_is_refused_by_name(write, tmp_path, text, words):
    done = run("import", write("theirs.txt", text))
    assert (done.exit_code, done.stdout, words in done.stderr, (tmp_path / "made").exists()) == (2, "", True, False)


def suncal(expression, *inputs, units="null", more=""):
    return (
        f"- mode: uncertainty\n  functions: [{{name: f, expr: '{expression}', units: {units}}}]\n  inputs: "
        f"[{', '.join(inputs)}]\n  {more}"
    )


@pytest.mark.parametrize(
    ("keys", "size"),
    [
        ("uncerts: [{unc: 4, k: 2}]", 2), ("uncerts: [{unc: 1.959964, conf: 0.95, k: 3, degf: 5}]", 1),
        ("uncerts: [{std: 2, units: millivolt, degf: .inf}]", 0.002),
        ("uncerts: [{dist: t, std: 2, df: 4}]", 2 * 0.5**0.5),
        ("uncerts: [{dist: uniform, a: 1% + 50ppmrange(100) + 0.1}]", 0.205 / 3**0.5),
        ("uncerts: [{std: 2*(1%)/sqrt(4)}]", 0.1),
        ("uncerts: [{dist: resolution, a: 1}]", 12**-0.5), ("uncerts: [{dist: curvtrap, a: 3, d: 1.5}]", 3.25**0.5),
        ("uncerts: [{name: standard, std: 3}, {name: u(x), dist: arcsine, a: 2}]", 11**0.5), ("uncerts: []", 0),
        ("typea: [9, 10, 11]", 3**-0.5), ("typea: [9, 10, 11], numnewmeas: 1", 1), ("typea: [[8, 10], [10, 12]]", 1),
    ],
)  # fmt: skip
def test_suncals_uncertainties(write, keys, size):
    found = result(imported(write, suncal("x", f"{{name: x, mean: 10, units: volt, {keys}}}")))
    assert (found.estimate, found.standard_uncertainty, found.unit.symbol) == (10, pytest.approx(size), "V")


@pytest.mark.parametrize(
    ("expression", "units", "value", "plain"),
    [
        ("t + d", "degC", 26, True), ("(t - [20 degC])/d", "null", 5, True), ("t/d", "null", 298.15, False),
        ("t + d", "kelvin", 299.15, False), ("2*t", "degC", 323.15, False), ("log(E**2)*d", "millikelvin", 2000, True),
    ],
)  # fmt: skip
def test_suncals_temperatures(write, expression, units, value, plain):
    inputs = (
        "{name: t, mean: 25, units: degC, uncerts: [{std: 1, units: delta_degC}]}",
        "{name: d, mean: 1, units: delta_degC}",
    )
    text = imported(write, suncal(expression, *inputs, units=units))
    assert (result(allowing(text, "unused-input")).estimate, "kelvin(" not in text) == (pytest.approx(value), plain)


def test_suncal_correlates_whole_inputs(write):
    inputs = "{name: a, mean: 1, uncerts: [{std: 3}, {std: 4}]}", "{name: b, mean: 1, uncerts: [{std: 2}]}"
    text = imported(write, suncal("a + b", *inputs, more="correlations: [{var1: a, var2: b, cor: '0.5'}]"))
    assert result(text).standard_uncertainty == pytest.approx(math.sqrt(25 + 4 + 10))


def test_nothing_is_dropped_in_silence(write):
    first = suncal("x", "{name: x, mean: 1, colour: red}", more="unitdefs: banana = 3*cm\n")
    done = run("import", write("p.yaml", first + suncal("2*x", "{name: x, mean: 1}")))
    assert all(word in done.stdout and word in done.stderr for word in ("colour", "banana", "calculation 2"))
    assert results(run("import", "p.yaml", "--calculation", 2).stdout)[0].estimate == 2
