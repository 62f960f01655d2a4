import re
import runpy

import pytest
from support import ROOT, budget, run_json

PAGES = [*ROOT.glob("*.md"), *(ROOT / "docs").glob("*.md")]


def test_the_manual_shows_what_the_program_does():
    """This runs the manual's examples, and holds every published example against its published figures."""
    for path, text in runpy.run_path(str(ROOT / "docs" / "generate.py"))["pages"]().items():
        assert path.read_text(encoding="utf-8") == text, f"{path.name} is stale: run `python docs/generate.py`"


def test_links_and_named_files_exist():
    for page in PAGES:
        text = page.read_text(encoding="utf-8")
        targets = [page.parent / link for link in re.findall(r"\]\(([\w./-]+)[#)]", text)]
        targets += [ROOT / name for name in re.findall(r"`(budgets/[\w-]+\.yaml)`", text)]
        assert [target for target in targets if not target.exists()] == []


def test_links_lead_to_headings():
    for page in PAGES:
        for file, anchor in re.findall(r"\]\(([\w./-]*)#([\w-]+)\)", page.read_text(encoding="utf-8")):
            headings = re.findall(r"(?m)^#+ (.+)", (page.parent / (file or page.name)).read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings], page


def test_every_published_example_is_on_the_validation_page():
    page = (ROOT / "docs" / "validation.md").read_text(encoding="utf-8")
    for path in (ROOT / "budgets").glob("*.yaml"):
        assert path.name in page or re.search("of this project|made-up", path.read_text(encoding="utf-8"))


def test_a_remark_excuses_only_the_difference_that_it_states():
    remark = runpy.run_path(str(ROOT / "docs" / "generate.py"))["remark"]
    assert remark(29.24, "29.2") == "agrees"
    assert remark(29.26, "29.2", 0.07, "Rounded parts.") == "Within 0.07. Rounded parts."
    for ours, excuse in ((29.26, ()), (29.28, (0.07, "Rounded parts.")), (29.12, (0.07, "Rounded parts."))):
        with pytest.raises(ValueError, match=r"29\.2 is published"):
            remark(ours, "29.2", *excuse)


def table_lines(page):
    lines = (ROOT / "docs" / page).read_text(encoding="utf-8").splitlines()
    return [line[2:-2].split(" | ") for line in lines if line.startswith("| ") and "`" in line]


TEMPERATURES = {line[0].strip("`"): line[1] for line in table_lines("temperature.md") if line[1][0] != "`"}


def temperature_example(write, cell):
    expression, unit, setting = re.fullmatch(r"`(.+?)`(?: in (\S+))?(?: with `(.+)`)?", cell).groups()
    used = {name: TEMPERATURES[name] for name in re.findall(r"\w+", expression) if name in TEMPERATURES}
    inputs = {name: f"value: {value}, standard: 1e-9" for name, value in used.items()}
    write("b.yaml", budget(f"y = {expression}", *([f"outputs: {{y: {{unit: {unit}}}}}"] if unit else []), **inputs))
    return run_json("eval", "b.yaml", *(["--set", setting] if setting else []))["budgets"][0]


@pytest.mark.parametrize("line", [line for line in table_lines("temperature.md") if line[1][0] == "`"], ids=str)
def test_the_examples_of_temperature(write, line):
    _, written, gives, *instead = line
    found = temperature_example(write, written)
    if instead:
        assert [(each["level"], each["code"]) for each in found["diagnostics"]] == [(gives, "temperature-scale")]
        assert temperature_example(write, instead[0])["diagnostics"] == []
    else:
        number, _, unit = gives.partition(" ")
        (result,) = found["results"]
        assert (f"{result['estimate']:.{len(number.partition('.')[2])}f}", result["unit"]) == (number, unit)
        assert found["diagnostics"] == []
