"""The limits that the manual promises are those of the code. Tests of the refusals lower them, to stay quick."""

import pkgutil

import pytest
from support import ROOT


@pytest.mark.parametrize(
    ("name", "page", "sentence"),
    [
        ("sources.yaml_reader.MOST_NODES", "budget-file", "and {} YAML nodes"),
        ("sources.yaml_reader.DEEPEST", "budget-file", "YAML {},"),
        ("expression.parser.DEEPEST", "budget-file", "brackets {},"),
        ("model.compile.chains.DEEPEST", "budget-file", "chained budgets {} |"),
        ("schema.fields.MOST_OPERATIONS", "budget-file", "in the equations | {} |"),
        ("model.compile.chains.MOST_ROWS", "budget-file", "rows; points | {} each"),
        ("model.point_table.MOST_POINTS", "budget-file", "rows; points | {} each"),
        ("model.model.MOST_OUTPUTS", "budget-file", "outputs | {},"),
        ("model.model.MOST_CELLS", "budget-file", "and {} for outputs times rows"),
        ("model.inputs.correlations.LARGEST_GROUP", "budget-file", "observations | {} each"),
        ("model.compile.adjustments.MOST_OBSERVATIONS", "budget-file", "observations | {} each"),
        ("model.compile.comparisons.MOST_PARTICIPANTS", "budget-file", "of a comparison | {} |"),
        ("schema.fields.MOST_TRIALS", "budget-file", "trials | {},"),
        ("methods.sampled.trials.MOST_ADAPTIVE", "methods", "stops at {} trials"),
    ],
)
def test_the_manual_states_the_limit(name, page, sentence):
    limit = pkgutil.resolve_name(f"ucalc.{name}")
    written = {10**8: "10⁸", 10**9: "10⁹"}.get(limit, f"{limit:,}".replace(",", " "))
    assert sentence.format(written) in (ROOT / "docs" / f"{page}.md").read_text(encoding="utf-8")
