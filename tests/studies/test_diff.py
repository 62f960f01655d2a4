import pytest
from support import budget, evaluation, run, run_json

from ucalc.diagnostics import BudgetError
from ucalc.studies.diff import compare, read_part
from ucalc.text import loose_text

OLD = budget(
    "y = a + b + c", a="value: 1 V, standard: 0.3", b="value: 2 V, standard: 0.4", c="value: 0 V, standard: 0.1, dof: 2"
)
NEW = budget(
    "y = a + b + d", a="value: 1100 mV, standard: 900", b="value: 2 V, standard: 0.4", d="value: 0 V, standard: 0.2"
)


@pytest.mark.parametrize("method", ["gum", "grabe"])
def test_the_effects_of_the_rows_add_up_to_the_change_of_u(write, method):
    found = run_json("diff", write("old.yaml", OLD), write("new.yaml", NEW), "-m", method)
    (difference,) = found["differences"]
    before, after = (side["results"][0]["expanded_uncertainty"] for side in found["sides"])
    rows = {each["name"]: each for each in difference["rows"]}
    assert {name: each["change"] for name, each in rows.items()} == {
        "a": "changed",
        "b": "unchanged",
        "c": "removed",
        "d": "added",
    }
    assert (rows["b"]["effect"], difference["estimate_change"]) == (0, pytest.approx(0.1))
    assert difference["expanded_ratio"] == pytest.approx(after / 1000 / before)
    assert sum(each["effect"] for each in rows.values()) + difference["other_effect"] == pytest.approx(
        after / 1000 - before
    )


@pytest.mark.parametrize(
    ("change", "status"), [("a=1.04", 0), ("a=1.06", 1), ("a.standard=0.33", 0), ("a.standard=0.36", 1)]
)
def test_fail_over_against_a_saved_result(write, change, status):
    run("eval", write("old.yaml", OLD), "-o", "saved.json")
    assert run("diff", "saved.json", "old.yaml", "--set", change, "--fail-over", "5 %").exit_code == status


def test_a_method_that_cannot_run_gets_its_reason(write):
    write("kink.yaml", budget("y = abs(x)", x="value: 0, standard: 1"))
    done = run("diff", "kink.yaml", "-m", "all", "--trials", 1000)
    assert (
        done.exit_code,
        "gum cannot run: `abs(x)` has no derivative" in done.stdout,
        "monte-carlo" in done.stdout,
    ) == (0, True, True)
    assert run("diff", "kink.yaml", "-m", "gum", "-m", "monte-carlo", "--trials", 1000).exit_code == 2


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("x.standard=0.96", None),
        ("x.standard=0.94", "`y` differs: U changes by 6 % of the first U"),
        ("x=9.91", None),
        ("x=9.89", "`y` differs: the estimate moves by 5.5 % of the first U"),
    ],
)
def test_fail_over_holds_for_a_decrease_too(write, change, message):
    run("eval", write("b.yaml", budget("y = x", x="value: 10, standard: 1")), "-o", "saved.json")
    arguments = ["diff", "saved.json", "b.yaml", "--set", change, "--fail-over", "5 %"]
    assert [each["message"] for each in run_json(*arguments)["diagnostics"]] == ([message] if message else [])
    assert run(*arguments).exit_code == (1 if message else 0)


def compared(old, new, method=None, fail_over=None):
    return compare([evaluation(old, method), evaluation(new, method)], by_method=False, fail_over=fail_over)


def one_input(keys, equation="y = x", more=""):
    return budget(equation, more, x=keys)


@pytest.mark.parametrize(("text", "part"), [("5 %", 0.05), ("0", 0), ("0.5", 0.5), ("100 %", 1), ("250 %", 2.5)])
def test_the_limit_of_fail_over(text, part):
    assert read_part(loose_text(text, "")) == part


@pytest.mark.parametrize("text", ["1", "1.5", "5", "-0.1", "-5 %"])
def test_a_limit_that_is_not_clearly_a_part(text):
    with pytest.raises(BudgetError, match="not clearly a percentage of U"):
        read_part(loose_text(text, ""))


@pytest.mark.parametrize(
    ("old", "new", "fails"),
    [
        ("value: 0, standard: 1e-9", "value: 0, standard: 1.1e-9", False),
        ("value: 0, standard: 1e-9", "value: 0, standard: 1.10001e-9", True),
        ("value: 0, standard: 1000", "value: 0, standard: 1100.0000000001", False),
        ("value: 1000000.1, standard: 0.5", "value: 1000000.2, standard: 0.5", False),
        ("value: 1000000.2, standard: 0.5", "value: 1000000.3, standard: 0.5", False),
        ("value: 1, standard: 0", "value: 1, standard: 0", False),
        ("value: 1, standard: 0", "value: 1.0000001, standard: 0", True),
    ],
)
def test_a_change_that_is_on_the_limit_on_paper_passes(old, new, fails):
    found = compared(one_input(old), one_input(new), fail_over=0.1)
    assert [side.status for side in found.sides] == ["ok", "failed" if fails else "ok"]


def test_outputs_are_matched_by_name_unless_there_is_only_one():
    keys = "value: 1, standard: 1"
    (renamed,) = compared(one_input(keys), one_input(keys, "z = 3*x")).differences
    assert (renamed.output, renamed.expanded_ratio) == ("y", 3)
    found = compared(one_input(keys, "[y = x, z = 2*x]"), one_input(keys, "[z = 2*x, w = x]"), fail_over=0)
    assert [(each.output, each.expanded_ratio) for each in found.differences] == [("y", None), ("z", 1), ("w", None)]
    assert [each.message for each in found.diagnostics] == ["`y` is gone"]


def test_a_side_without_a_u_cannot_be_held_to_a_limit():
    text = one_input("value: 1, half_width: 1")
    found = compare([evaluation(text), evaluation(text, "eisenhart")], by_method=True, fail_over=1)
    assert [each.message for each in found.diagnostics] == ["`y` by eisenhart has no U to compare"]
    assert (found.differences[0].expanded_ratio, found.differences[0].rows[0].effect) == (None, None)


def test_the_first_valid_side_is_the_one_compared_with():
    sound, invalid = evaluation(one_input("value: 1, standard: 1")), evaluation(one_input("value: 1"))
    assert [compare(sides, True, None).first for sides in ([invalid, sound, sound], [invalid, invalid])] == [1, 0]


@pytest.mark.parametrize(("old", "new", "ratio", "effect"), [(0, 0, 1, 0), (0, 3, None, 6), (3, 0, 0, -6)])
def test_a_u_of_0_on_either_side(old, new, ratio, effect):
    (found,) = compared(one_input(f"value: 1, standard: {old}"), one_input(f"value: 1, standard: {new}")).differences
    assert (found.expanded_ratio, found.rows[0].effect, found.other_effect) == (ratio, effect, 0)


def test_the_later_side_is_converted_to_the_unit_of_the_first():
    old, new = one_input("value: 1 V, standard: 0.1"), one_input("value: 3000 mV, standard: 200")
    after = compared(old, new).differences[0].after
    assert (*after.figures.interval, after.assessment.stated_uncertainty) == pytest.approx((2.6, 3.4, 0.4))
    with pytest.raises(BudgetError, match="is in A here"):
        compared(old, one_input("value: 1 A, standard: 0.1"))


@pytest.mark.parametrize("size", [1e-9, 1e9])
def test_the_effect_of_each_row_and_of_the_coverage_factor(size):
    """u goes from 5 to 13, and each variance counts at k over the sum of both."""

    def side(a, b, k):
        inputs = {"a": f"value: 0, standard: {a * size}", "b": f"value: 0, standard: {b * size}"}
        return budget("y = a + b", f"coverage: {{k: {k}}}", **inputs)

    (found,) = compared(side(4, 3, 2), side(5, 12, 2)).differences
    assert [each.effect / size for each in found.rows] == pytest.approx([2 * (25 - 16) / 18, 2 * (144 - 9) / 18])
    assert found.other_effect == 0
    (found,) = compared(side(4, 3, 2), side(4, 3, 2.000001)).differences
    assert ([each.effect for each in found.rows], found.other_effect / size) == ([0, 0], pytest.approx(5e-6))
    (found,) = compared(side(4, 3, 2), side(3.999999, 3, 2)).differences
    assert [each.effect / size for each in found.rows] == [pytest.approx(-1.6e-6), 0]


def test_beside_a_method_without_a_u_the_shares_are_parts_of_u():
    text = budget("y = a + b", a="value: 0, standard: 3", b="value: 0, standard: 4")
    (found,) = compare([evaluation(text), evaluation(text, "grabe")], by_method=True, fail_over=None).differences
    assert [each.effect for each in found.rows] == pytest.approx([6 - 10 * 9 / 25, 8 - 10 * 16 / 25])


@pytest.mark.parametrize(
    ("equation", "keys", "fields"),
    [
        ("y = x", "value: 1100 mV, standard: 300", []),
        ("y = x", "value: 1.2 V, standard: 0.3", ["estimate"]),
        ("y = x", "value: 1100 mV, standard: 0.3", ["standard_uncertainty"]),
        ("y = x", "value: 1.1 V, standard: 0.3, type: A, dof: 4", ["type", "dof"]),
        ("y = x", "value: 1.1 V, standard: 0.3, distribution: triangular", ["distribution"]),
        ("y = 2*x", "value: 1100 mV, standard: 300", ["sensitivity"]),
        ("y = x*[1 Ω]", "value: 1.1 A, standard: 0.3", ["unit"]),
    ],
)
def test_the_fields_of_a_row_that_have_changed(equation, keys, fields):
    (found,) = compared(one_input("value: 1.1 V, standard: 0.3"), one_input(keys, equation)).differences
    assert found.rows[0].fields == fields


def test_a_term_that_is_no_row_changes_by_its_contribution():
    old, new = (one_input(f"value: 0, standard: {u}", "y = x^2") for u in (1, 2))
    assert compared(old, new, "second-order").differences[0].rows[1].fields == ["contribution"]
