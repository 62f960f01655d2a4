import pytest
from support import BUDGETS, budget, result

from ucalc.evaluation.settings import Settings
from ucalc.methods.registry import METHODS
from ucalc.model.model import load_model
from ucalc.studies.sides import under_methods


@pytest.mark.parametrize("path", sorted(BUDGETS.glob("*.yaml")), ids=lambda path: path.stem)
def test_every_method_runs_on_every_example(path):
    for side in under_methods(load_model(path), list(METHODS), Settings(trials=2000)):
        faults = [each.message for each in side.diagnostics if each.level == "error"]
        lacks_band = side.method == "eisenhart" or "no distribution" in "".join(faults)
        assert faults == [] or (lacks_band and "no guard band" in faults[0])


def test_a_budget_with_no_uncertainty_runs_under_every_method():
    for text in ("model: y = 2", budget("y = x", x="value: 2, standard: 0")):
        for method in METHODS:
            found = result(text, method, trials=1000)
            assert (found.estimate, found.expanded_uncertainty or 0) == (2, 0)
