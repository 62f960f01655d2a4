import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from random_models import expressions
from support import budget, codes, evaluation, result

STANDARD = budget("s = x", x="value: 10, standard: 0.1")


def test_a_budget_split_over_files_gives_the_result_of_one_file(write):
    @settings(max_examples=15)
    @given(expressions, expressions, st.floats(0.001, 0.01))
    def check(left, right, size):
        a = "readings: [1.01, 0.98, 1.02, 1.00]"
        own = {
            "b": f"value: 1.5, half_width: {size}",
            "c": "readings: [0.71, 0.72, 0.69, 0.73]",
            "d": f"value: 1, standard: {size}",
        }
        write("refs/base.yaml", budget("[base = a]", a=a))
        write("refs/shared.yaml", budget("", "outputs: [b, c, d]", **own))
        taken = {name: f"from: shared.yaml, output: {name}" for name in own}
        write("refs/left.yaml", budget(f"p = a + {left}", "allow: [unused-input]", a="from: base.yaml", **taken))
        write(
            "refs/right.yaml", budget(f"q = a*{right}", "allow: [unused-input]", a="from: ../refs/base.yaml", **taken)
        )
        split = budget("y = p - q", p="from: refs/left.yaml", q="from: ./refs/right.yaml")
        whole = budget(f"y = a + {left} - a*{right}", "allow: [unused-input]", a=a, **own)
        for method in ("gum", "grabe", "convolution"):
            one, other = result(whole, method), result(split, method)
            assert other.estimate == pytest.approx(one.estimate, abs=1e-12)
            assert other.expanded_uncertainty == pytest.approx(one.expanded_uncertainty, rel=1e-6, abs=1e-12)

    check()


def test_rows_are_named_by_their_path_and_have_a_subtotal(write):
    write("refs/bath.yaml", STANDARD)
    (found,) = evaluation(budget("y = 2*t + u", t="from: refs/bath.yaml", u="value: 0, standard: 1")).results
    assert ([line.name for line in found.figures.rows], found.subtotals["refs/bath"].size) == (
        ["u", "refs/bath:x"],
        0.2,
    )


def test_one_result_twice_is_one_quantity_unless_it_is_independent(write):
    write("balance.yaml", STANDARD)
    same = budget("y = gross - tare", gross="from: balance.yaml", tare="from: balance.yaml")
    assert codes(same) == ["error same-quantity"]
    meant = same.replace("gross: {", "gross: {independent: false, ")
    assert (result(meant).standard_uncertainty, codes(meant)) == (0, [])
    apart = result(same.replace("tare: {", "tare: {independent: true, "))
    assert apart.standard_uncertainty == pytest.approx(0.02**0.5)
    assert [line.name for line in apart.rows] == ["balance:x", "tare:x"]


def test_a_celsius_temperature_is_followed_through_the_chain(write):
    write("bath.yaml", budget("t = x", x="value: 25 °C, standard: 0.1"))
    assert codes(budget("y = t", "outputs: {y: {unit: K}}", t="from: bath.yaml")) == ["error temperature-scale"]


def test_faults_of_a_chain_are_placed_in_their_own_file(write):
    write("a.yaml", budget("y = x", x="from: b.yaml"))
    write("b.yaml", budget("y = x", x="from: a.yaml"))
    write("c.yaml", budget("y = z", x="value: 1, standard: 1"))
    for name, expected in (
        ("a", ("cycle", "b.yaml")),
        ("c", ("unknown-name", "c.yaml")),
        ("d", ("data-file", "budget.yaml")),
    ):
        (fault,) = evaluation(budget("y = x", x=f"from: {name}.yaml")).diagnostics
        assert (fault.code, fault.file) == expected
