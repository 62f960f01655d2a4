"""The figures said to be Suncal's were computed by Suncal 1.7.1 from these projects."""

import math

import pytest
from pytest import approx
from support import evaluation, run


def imported(write, text):
    """The first result of the imported budget, and what the import said."""
    done = run("import", write("theirs.yaml", text))
    assert done.exit_code == 0, done.stderr
    return evaluation(done.stdout).results[0].figures, " ".join(done.stderr.split())


def one_input(keys, unit="null"):
    return f"- mode: uncertainty\n  functions: [{{name: y, expr: x, units: {unit}}}]\n  inputs: [{{name: x, {keys}}}]\n"


def system(*quantities, more=""):
    return "- mode: system\n  quantities:\n" + "".join(f"  - {{{each}}}\n" for each in quantities) + f"  {more}\n"


PAIR = (
    "symbol: y, type: indirect, equation: a+b, name: Sum",
    "symbol: a, type: direct, testpoint: 1, typea: [1, 2, 4], typeb: [null]",
    "symbol: b, type: direct, testpoint: 1, typea: [2, 3, 3.5], tolerance: null",
)


@pytest.mark.parametrize(
    ("more", "variance"),
    [
        ("", (7 / 3 + 7 / 12 + 2 * 13 / 12) / 3),
        ("correlate: false", (7 / 3 + 7 / 12) / 3),
        ("correlations: [{var1: b, var2: a, cor: -0.5}]", (7 / 3 + 7 / 12 - 7 / 6) / 3),
    ],
)
def test_a_system_correlates_series_of_one_length(write, more, variance):
    found, said = imported(write, system(*PAIR, more=more))
    assert (found.estimate, found.standard_uncertainty**2) == approx((31 / 6, variance))
    assert "not-imported" not in said


def test_a_direct_quantity_alone_is_a_result(write):
    torque = "symbol: M, type: direct, testpoint: 5, units: foot_pound, typeb: [{std: 1%}]"
    found, said = imported(write, system(torque, more="confidence: 0.99"))
    assert (found.standard_uncertainty, str(found.unit), found.coverage_probability, said) == (0.05, "ft*lbf", 0.99, "")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (system("type: curve, fitmodel: line"), "`curve`"),
        (system("symbol: y, type: indirect, equation: y - 1 = 0"), "implicit equation"),
        (one_input("mean: 1, units: mil"), "`mil`"),
        (one_input("mean: !quantity '1 second', units: volt"), "does not match"),
    ],
)
def test_what_is_refused_by_name(write, text, words):
    done = run("import", write("theirs.yaml", text))
    assert (done.exit_code, words in done.stderr) == (2, True)


@pytest.mark.parametrize(
    ("written", "si", "size"),
    [
        ("cm³", "meter ** 3", 1e-6), ("kiloohms", "ohm", 1e3), ("inch_H2O", "pascal", 249.08891),
        ("H2O * inch", "pascal", 249.08891), ("foot_pound", "joule", 1.3558179483), ("meter / second", "m/s", 1),
        ("pound / foot_pound", "kg/J", 0.45359237 / 1.3558179483), ("mph", "m/s", 0.44704), ("1/Δ°F", "1/K", 1.8),
        ("count / second", "hertz", 1), ("kg·m⁻³", "g/L", 1),
    ],
)  # fmt: skip
def test_pints_spellings(write, written, si, size):
    found, _ = imported(write, one_input(f"mean: 1, units: {written}, uncerts: [{{std: 0.1}}]", si))
    assert (found.estimate, found.standard_uncertainty) == approx((size, size / 10))


@pytest.mark.parametrize(
    "keys",
    [
        "mean: 2, units: volt, typea_uncert: !quantity '500 millivolt'",
        "mean: !quantity '2 volt', uncerts: [{std: !quantity '500 millivolt'}]",
        "units: volt, typea: !quantity '[1500 2500] millivolt'",
        "units: volt, typea: [1.5, 2.5], typea_uncert: 9, autocorrelate: true",
        "mean: 2, units: volt, uncerts: [{std: 50%range(1000), units: millivolt}]",
        "mean: 2, units: volt, uncerts: [{dist: uniform, a: sqrt(0.75), k: 2, unc: 1}]",
    ],
)
def test_what_is_taken_over_without_a_word(write, keys):
    found, said = imported(write, one_input(keys))
    assert (found.estimate, found.standard_uncertainty, str(found.unit), said) == (2, approx(0.5), "V", "")


@pytest.mark.parametrize(("mean", "shape"), [(9700, "gamma"), (0, "normal")])
def test_poisson(write, mean, shape):
    found, _ = imported(write, one_input(f"mean: {mean}, uncerts: [{{dist: poisson, v: '9700', degf: 29}}]"))
    assert (found.estimate, found.standard_uncertainty, found.rows[0].distribution) == (mean, approx(9700**0.5), shape)


@pytest.mark.parametrize(
    ("keys", "theirs"),
    [
        ("mean: 10, units: volt, uncerts: [{std: 1% + 2, units: millivolt}]", "0.0021 V"),
        ("mean: -10, uncerts: [{std: 1% + 2}]", "1.9"),
        ("mean: 1, uncerts: [{dist: t, std: 2, degf: 4}]", "2"),
        ("mean: 1, uncerts: [{dist: t, scale: 2, degf: 4}]", "2.82843"),
        ("typea: [[8, 10, 9, .nan], [10, 12, 9.5, .nan]]", "0.543906"),
        (f"typea: {[n // 15 for n in range(60)]}", "0.438885"),
        (f"typea: {[n // 20 + 6 * (n % 15 == 0) for n in range(120)]}", "0.749631"),
    ],
)
def test_a_warning_gives_both_figures(write, keys, theirs):
    found, said = imported(write, one_input(keys))
    assert f"is {found.standard_uncertainty:.6g}" in said
    assert f"here, and {theirs} in Suncal" in said


def test_autocorrelation_can_be_switched_off(write):
    found, said = imported(write, one_input(f"typea: {[n // 15 for n in range(60)]}, autocorrelate: false"))
    assert (found.standard_uncertainty, "not-imported" in said) == (approx(math.sqrt(1.25 / 59)), False)
