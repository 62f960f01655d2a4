import re

import pytest
from support import ROOT, allowing, evaluation, run

from ucalc.report.wording.explanations import EXPLANATIONS


@pytest.mark.parametrize("code", [code for code, each in EXPLANATIONS.items() if each.example])
def test_the_example_of_a_code_raises_it(code):
    found = [each for each in evaluation(EXPLANATIONS[code].example, trials=None).diagnostics if each.code == code]
    assert found[0].level in EXPLANATIONS[code].levels.replace("refusal", "error")
    if EXPLANATIONS[code].levels == "refusal":
        assert evaluation(allowing(EXPLANATIONS[code].example, code)).status == "ok"
    assert EXPLANATIONS[code].text.split()[0] in run("explain", code).stdout


def test_every_code_in_the_source_is_explained():
    source = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "ucalc").rglob("*.py"))
    assert set(re.findall(r'\b(?:error|refusal|warning|note)\)?\(\s*"([a-z-]+)"', source)) == set(EXPLANATIONS)
