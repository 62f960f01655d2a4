import json

import jsonschema
import pytest
import yaml
from support import BUDGETS, budget, codes, evaluation, result, run

X = "value: 1, standard: 0.1"


@pytest.mark.parametrize(
    ("text", "code", "line", "help"),
    [
        (budget("y = x", x="value: 1, standrad: 0.1"), "unknown-key", 3, "did you mean `standard`?"),
        (budget("y = x", x="value: 1, standard: 0,05"), "ambiguous-number", 3, "`0.05`"),
        (budget("y = x", x="readings: [10,1, 10,2]"), "ambiguous-number", 3, "with a point"),
        (budget("y = x", x="readings: [1,000.5, 1,001.5]"), "ambiguous-number", 3, "thousands"),
        (budget("y = x", x="readings: [100, 101 102, 103]"), "ambiguous-number", 3, "missing comma"),
        (budget("y = x", x=f"{X}, unit: %"), "syntax", 3, '`"%"`'),
        (budget("y = x", x=f"{X}, description: a, b"), "syntax", 3, "quotes"),
        (budget("y = x", f"  x: {{{X}}}", x=X), "duplicate-key", 4, "keep one"),
        (budget("y = x", "constants: {x: 1}", x=X), "duplicate-key", 4, "own name"),
        (budget("[y = x*[2 m]]", x=X), "syntax", 1, "quotes"),
        (budget("[y = max(x, 2)]", x=X), "syntax", 1, "quotes"),
        (budget("y = x", "format: 2", x=X), "invalid-value", 4, "upgrade"),
        (budget("y = x", "method: gumm", x=X), "invalid-value", 4, "`gum`"),
        (budget("y = x", "options: {monte-carlo: {trails: 5}}", x=X), "unknown-key", 4, "`trials`"),
        (budget("y = x", "coverage: {probability: 95}", x=X), "invalid-value", 4, "95 %"),
        (budget("y = x", "title: !!python/object:os.system x", x=X), "syntax", 4, "quotes"),
        ("model: y = x\ninputs:\n\tx: 1", "syntax", 3, "tabs"),
        ("model: y = x\ninputs:\n  x: 5 V", "invalid-value", 3, "`constants`"),
        ("model: [y = x", "syntax", 1, "close"),
        ("model: y = 1\n---\nmodel: y = 2", "syntax", 3, "`---`"),
        ("", "syntax", None, "ucalc init"),
    ],
)
def test_a_fault_has_its_place_and_a_fix(text, code, line, help):
    (fault,) = evaluation(text).diagnostics
    assert (fault.code, fault.line) == (code, line)
    assert help in fault.help


def test_independent_faults_are_reported_together():
    text = budget("y = a + b + c + typo", a="value: 1 Kg, standard: 1", b="value: 1, expanded: 2", c="valu: 1")
    assert codes(text) == ["error unknown-name", "error unknown-unit", "error invalid-value", "error unknown-key"]


def test_lists_that_are_clear_are_read():
    for readings, mean in (("1.5,2.5", 2), ("999, 1 001", 1000), ("10 000, 10 002", 10001), ('"1,5", "2,5"', 2)):
        assert result(budget("y = x", x=f"readings: [{readings}]")).estimate == mean


@pytest.mark.parametrize(
    "text",
    [
        "a: " + "[" * 100_000,
        "model: y = " + "x+" * 600_000 + "x",
        "a0: &a0 [x, x, x, x, x]\n" + "".join(f"a{i + 1}: &a{i + 1} [{f'*a{i}, ' * 9}x]\n" for i in range(12)),
        budget("y = x", "options: {monte-carlo: {trials: 2e9}}", x=X),
        "model: y = 1\ninputs:\n  x0: &x\n    value: 1\n    components: "
        f"{{{', '.join(f'c{i}: {{standard: 1}}' for i in range(1001))}}}\n"
        + "".join(f"  x{i}: *x\n" for i in range(1, 100)),
    ],
    ids=["depth", "operations", "aliases", "trials", "rows"],
)
def test_limits(text):
    assert codes(text) == ["error limit"]


def test_every_example_validates_against_the_schema():
    schema = json.loads(run("schema").stdout)
    jsonschema.Draft202012Validator.check_schema(schema)
    validator = jsonschema.Draft202012Validator(schema)
    for text in [run("init").stdout, *(path.read_text(encoding="utf-8") for path in BUDGETS.glob("*.yaml"))]:
        validator.validate(yaml.safe_load(text))
    assert not validator.is_valid(yaml.safe_load(budget("y = x", x="value: 1, standrad: 1")))


@pytest.mark.parametrize(
    ("more", "is_valid"),
    [
        ("method: Monte-Carlo", True), ("method: monte carlo", True), ("method: MC", True), ("method: Křen", True),
        ("options: {Monte_Carlo: {interval: Shortest}, grabe: }", True), ("check_units: 'no'", True),
        ("outputs:\n  y:", True), ("outputs: {y: {unit: }}", True), ("allow: Dominant_Row", True),
        ("title: true", True),
        ("coverage:\nconstants:\ncorrelations:\npoints:\nmetadata:\nunits:\ndescription:", True),
        ("method: monte", False), ("check_units: never", False), ("options: {MC: {trails: 1}}", False),
        ("allow: [nothing]", False), ("adjustment:", False), ("method:", False),
    ],
)  # fmt: skip
def test_the_schema_takes_the_spellings_that_ucalc_takes(more, is_valid):
    text = budget("y = x", more, x=f"{X}, distribution: U_Shaped")
    validator = jsonschema.Draft202012Validator(json.loads(run("schema").stdout))
    assert validator.is_valid(yaml.safe_load(text)) == is_valid
    assert (evaluation(text).status != "invalid") == is_valid


@pytest.mark.parametrize("more", ["outputs:\n  y {unit: V}", "coverage: {probability: 1e-300}", "coverage: {k: 95}"])
def test_settings_that_are_out_of_the_question(more):
    assert set(codes(budget("y = x", more, x=X))) == {"error invalid-value"}
