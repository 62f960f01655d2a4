import pytest
from support import BUDGETS, run_json

import ucalc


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
