"""The files of each release still open. NAME.json is what `ucalc eval NAME.yaml` gave, or else NAME.command."""

import json
import shlex
from pathlib import Path

import pytest
import yaml
from support import run, run_json

from ucalc.schema import certificate

RELEASED = Path(__file__).with_name("released")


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
    then, command = json.loads(saved.read_text(encoding="utf-8")), saved.with_suffix(".command")
    if command.exists():
        assert holds(run_json(*shlex.split(command.read_text(encoding="utf-8"))), then)
        return
    budget = saved.with_suffix(".yaml").name
    assert holds(run_json("eval", budget), then)
    assert run("diff", saved.name, budget, "--fail-over", "0.0001 %").exit_code == 0


def keys_in(node):
    if isinstance(node, dict):
        return set(node).union(*map(keys_in, node.values()))
    return set().union(*map(keys_in, node)) if isinstance(node, list) else set()


def test_every_key_that_came_with_the_second_release_is_in_its_files():
    files = (RELEASED / "0.2.0").glob("*.yaml")
    used = keys_in([yaml.load(path.read_text(encoding="utf-8"), yaml.BaseLoader) for path in files])
    sections = json.loads(run("schema").stdout)["$defs"]
    names = ("Constant", "Detection", "Guard", "Implicit", "Population", "SeriesFile")
    wanted = {key for name in names for key in sections[name]["properties"]}
    wanted |= {"rows", "columns", "function", "x_uncertainty", "amount", "divisor", "sensitivity", "category"}
    wanted |= {"uncertainty_unit", "relative", "step", "max_false_accept"}
    for name in ("Certificate", "Laboratory", "Item", "Results"):
        wanted |= set(getattr(certificate, f"{name}Spec").key_names())
    assert wanted - used == {"input", "data", "where", "lines", "encoding", "file_unit"}  # No release has these yet.
