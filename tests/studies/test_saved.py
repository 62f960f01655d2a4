import pytest
from support import budget, run, run_json

X = "value: 1 V, standard: 1"


def test_a_saved_result_differs_in_nothing_from_its_budget(write):
    more = "units: [tick]\noutputs: {y: {unit: tick}}"
    inputs = {
        "a": "value: 0 mV, standard: 1000",
        "b": "value: 0 1/V, standard: 1, dof: 4",
        "c": "value: 1 tick, standard: 1",
    }
    run("eval", write("b.yaml", budget("y = c*(1 + a*b)", f"{more}\nmethod: second-order", **inputs)), "-o", "s.json")
    (found,) = run_json("diff", "s.json", "b.yaml")["differences"]
    assert {each["change"] for each in found["rows"]} == {"unchanged"}
    assert "a × b" in [each["name"] for each in found["rows"]]


@pytest.mark.parametrize(
    ("name", "change"), [("one/a.yaml", 0), ("two/a.yaml", 0), ("new/b.yaml", -2), ("new/a.yaml", None)]
)
def test_a_budget_is_found_in_a_saved_batch_by_its_path_or_else_its_name(write, name, change):
    for value, path in enumerate(("one/a.yaml", "two/a.yaml", "two/b.yaml"), 1):
        write(path, budget("y = x", x=f"value: {value}, standard: 1"))
    run("eval", "one", "two", "-o", "s.json")
    for path in ("new/a.yaml", "new/b.yaml"):
        write(path, budget("y = x", x="value: 1, standard: 1"))
    found = run_json("diff", "s.json", name)["differences"]
    assert [each["estimate_change"] for each in found] == ([] if change is None else [change])


def test_a_saved_budget_that_was_invalid_has_nothing_to_compare(write):
    run("eval", write("b.yaml", budget("y = x", x="value: 1")), "-o", "s.json")
    assert "contains no single result" in run("diff", "s.json", write("b.yaml", budget("y = x", x=X))).stderr


def test_broken_json_is_reported_at_its_place(write):
    found = run_json("diff", write("s.json", '{\n"ucalc": 1,\n  ?}'), write("b.yaml", budget("y = x", x=X)))
    (fault,) = found["sides"][0]["diagnostics"]
    assert (fault["code"], fault["line"], fault["column"]) == ("syntax", 3, 3)


@pytest.mark.parametrize(
    "content",
    ['{"model": "y = x", "inputs": {"x": {"value": "1 V", "standard": 1}}}', budget("y = x", 'title: "ucalc"', x=X)],
)
def test_a_budget_under_any_other_name_is_still_a_budget(write, content):
    found = run_json("diff", write("old.json", content), write("b.yaml", budget("y = x", x=X)))
    assert found["differences"][0]["expanded_ratio"] == 1
