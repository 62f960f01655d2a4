import json
from pathlib import Path

import pytest
from support import BUDGETS, run, run_json

import ucalc

RELEASED = Path(__file__).with_name("released")


def test_the_public_interface():
    assert ucalc.__all__ == ["Budget", "BudgetError", "Diagnostic", "Evaluation", "Result", "Row", "evaluate", "load"]
    budget = ucalc.load(BUDGETS / "multimeter-points.yaml")
    found = ucalc.evaluate(budget, method="GUM", k=3)
    result = found["E", "10 V"]
    assert (found.status, result.coverage_factor, result.rows[0].name, result.rounded["estimate"]) == (
        "ok",
        3,
        "V_i",
        "0.36",
    )
    assert result.statement == run_json("eval", budget.file, "--k", 3)["budgets"][0]["results"][-1]["statement"]
    assert ucalc.evaluate(budget, "GUM", k=3) == found


def test_faults_are_budget_errors(write):
    with pytest.raises(ucalc.BudgetError) as raised:
        ucalc.load(write("b.yaml", "model: y = x\ninputs:\n  x: {value: 1, expanded: 1}"))
    assert [(each.code, each.file, each.line) for each in raised.value.diagnostics] == [("invalid-value", "b.yaml", 3)]
    with pytest.raises(ucalc.BudgetError, match="monte-carlo"):
        ucalc.evaluate(ucalc.load(BUDGETS / "ea-s2-weight.yaml"), "monte-karlo")


def holds(now, then):
    """Whether all that was released is still there. Words may improve, and keys may be added."""
    if isinstance(then, dict):
        return all(
            holds(now[key], value)
            for key, value in then.items()
            if key not in ("statement", "message", "help", "ucalc")
        )
    if isinstance(then, list):
        return len(now) == len(then) and all(map(holds, now, then))
    return now == (pytest.approx(then, rel=1e-7, abs=1e-12) if isinstance(then, float) else then)


@pytest.mark.parametrize("saved", sorted(RELEASED.glob("*/*.json")), ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_released_budgets_and_results_still_open(saved, monkeypatch):
    monkeypatch.chdir(saved.parent)
    budget = saved.with_suffix(".yaml").name
    assert holds(run_json("eval", budget), json.loads(saved.read_text(encoding="utf-8")))
    assert run("diff", saved.name, budget, "--fail-over", "0.0001 %").exit_code == 0
