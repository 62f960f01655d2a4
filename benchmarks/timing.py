"""Timing whole processes against each other."""

import os
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

BUDGETS = Path(__file__).parents[1] / "budgets"
Command = list[str]


class Cost(NamedTuple):
    seconds: float
    mebibytes: float


def ucalc(*arguments: object) -> Command:
    return [sys.executable, "-m", "ucalc", *map(str, arguments)]


def python(script: str, *arguments: object) -> Command:
    return [sys.executable, str(Path(__file__).with_name(script)), *map(str, arguments)]


def _once(command: Command) -> Cost:
    """The wall time of a process, and the peak memory of the largest process within it."""
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONDONTWRITEBYTECODE"}
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, env=environment)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"failed: {' '.join(command)}")
    return Cost(time.perf_counter() - start, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 1024))


def costs(*commands: Command, rounds: int = 5) -> list[Cost]:
    """The median cost of each command. They take turns, so that a busy moment hits all alike."""
    _once(commands[0])
    found = [[_once(command) for command in commands] for _ in range(rounds)]
    return [
        Cost(*(statistics.median(values) for values in zip(*column, strict=True)))
        for column in zip(*found, strict=True)
    ]


def minus(cost: Cost, start_up: Cost) -> Cost:
    return cost._replace(seconds=cost.seconds - start_up.seconds)


def show(what: str, value: float, target: float | None = None, detail: str = "") -> None:
    verdict = ""
    if target is not None:
        verdict = f"target {target:g}: {'met' if value <= target else 'MISSED'}"
    print(f"{what:62}{value:8.2f}  {verdict:22}{detail}", flush=True)


def ratio(what: str, first: Cost, second: Cost, target: float | None = None) -> None:
    show(what, first.seconds / second.seconds, target, f"{first.seconds:.2f} s over {second.seconds:.2f} s")


def growth(what: str, plain: Cost, usual: Cost, tenfold: Cost) -> None:
    """What ten times the job costs over the usual job, with the cost of a plain run taken off both."""
    extra = (tenfold.seconds - plain.seconds) / (usual.seconds - plain.seconds)
    memory = f"{usual.mebibytes:.0f} to {tenfold.mebibytes:.0f} MiB"
    show(f"{what}, ten times the size", extra, None, f"{usual.seconds:.2f} to {tenfold.seconds:.2f} s, {memory}")
