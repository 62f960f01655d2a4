"""Short ways to evaluate a budget that is given as text."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

from ucalc.cli.main import app
from ucalc.evaluation.evaluate import evaluate_job
from ucalc.evaluation.guard import attempt
from ucalc.evaluation.job import make_job
from ucalc.evaluation.settings import read_settings
from ucalc.model.budget_file import parse_budget
from ucalc.model.model import compile_model
from ucalc.report.content.data import budget_data
from ucalc.sources.files import Files

ROOT = Path(__file__).parents[1]
BUDGETS = ROOT / "budgets"
# Its parameters cancel to nine digits. A test adds the input z.
CUBIC_IN_YEARS = """
model: y = z + B0 + B1*x + B2*x^2 + B3*x^3
constants: {x: 2020}
fits:
  f:
    x: [2015, 2016, 2017, 2018, 2019, 2020, 2021, 2022, 2023, 2024]
    y: [1.02, 1.11, 1.19, 1.33, 1.38, 1.52, 1.58, 1.73, 1.79, 1.92]
    parameters: [B0, B1, B2, B3]
inputs:
"""


def budget(equations, more="", **inputs):
    lines = "".join(f"  {name}: {{{keys}}}\n" for name, keys in inputs.items())
    return f"{'model: ' + equations if equations else ''}\ninputs:\n{lines}{more}\n"


def model(text):
    return compile_model(parse_budget(text if isinstance(text, bytes) else text.encode(), Path("budget.yaml")), Files())


def job(text, method=None, set=(), jobs=1, **settings):
    return make_job(model(text), read_settings(method, list(set), jobs=jobs, **settings))


def evaluation(text, *arguments, **settings):
    return attempt("budget.yaml", lambda: evaluate_job(job(text, *arguments, **settings)))


def evaluated(text, *arguments, **settings):
    """The evaluation of a budget that must have results."""
    found = evaluation(text, *arguments, **settings)
    assert found.results, "\n".join(map(str, found.diagnostics))
    return found


def results(text, *arguments, **settings):
    """The method's figures for each point and output."""
    return [each.figures for each in evaluated(text, *arguments, **settings).results]


def assessment(text, *arguments, **settings):
    return evaluated(text, *arguments, **settings).results[0].assessment


def result(text, *arguments, **settings):
    return results(text, *arguments, **settings)[0]


def reported(text, *arguments, **settings):
    """The first result, as the JSON gives it."""
    return budget_data(evaluated(text, *arguments, **settings))["results"][0]


def messages(text, *arguments, **settings):
    """The whole text of every error, warning and note."""
    return [each.message for each in evaluation(text, *arguments, **settings).diagnostics]


def codes(text, *arguments, **settings):
    """The errors and warnings, as "level code"."""
    found = evaluation(text, *arguments, **settings).diagnostics
    return [f"{each.level} {each.code}" for each in found if each.level != "note"]


def allowing(text, code):
    """The budget with a refusal lifted, which gives the figure as written."""
    return f"{text}\nallow: [{code}]\n"


def refused(text, *arguments, **settings):
    """The one error of a budget that must have no result."""
    found = evaluation(text, *arguments, **settings)
    assert found.status == "invalid" and len(found.diagnostics) == 1, "\n".join(map(str, found.diagnostics))
    return found.diagnostics[0]


def offers(text, refusal):
    """For each meaning in the help of a refusal: the budget with its lines pasted in, and the figure that it names."""
    found = []
    for lines, numbers, figure in re.findall(
        r"write (`.*?`)(?: on line ([0-9 and]+?))? for ([-+.0-9e]+)", refusal.help
    ):
        pasted = text.split("\n")
        numbers = [int(number) for number in numbers.split(" and ")] if numbers else [refusal.line]
        for number, line in zip(numbers, re.findall("`(.*?)`", lines), strict=True):
            pasted[number - 1] = re.match(" *", pasted[number - 1])[0] + line
        found.append(("\n".join(pasted), float(figure)))
    return found


def row(found, name):
    return next(line for line in found.rows if line.name == name)


def example(name):
    return (BUDGETS / f"{name}.yaml").read_text(encoding="utf-8")


def run(*arguments, **more):
    """The command line, within this process."""
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False, **more)


def run_json(*arguments):
    def refuse(name):
        raise AssertionError(f"{name} is not JSON")

    return json.loads(run(*arguments, "--format", "json").stdout, parse_constant=refuse)


def command(*arguments):
    return [sys.executable, "-m", "ucalc", *map(str, arguments)]


def run_process(*arguments, **more):
    return subprocess.run(command(*arguments), capture_output=True, **more)


def require_program(name):
    """Skip the test where a program is missing. In CI that is a failure, since a skipped check would pass unseen."""
    if shutil.which(name):
        return
    if os.environ.get("CI", "").lower() not in ("", "0", "false"):
        pytest.fail(f"{name} is not installed, and CI must run this test: see .ci/run")
    pytest.skip(f"{name} is not installed")
