"""NIST's Statistical Reference Datasets for nonlinear regression, fitted from both of their starts.

usage: python benchmarks/strd.py FOLDER     (with NIST's files Misra1a.dat and so on)

It prints the fewest digits in which the parameters, and their standard uncertainties, agree with the certified ones.
"""

import math
import re
import sys
from pathlib import Path

from ucalc.diagnostics import BudgetError
from ucalc.model.budget_file import parse_budget
from ucalc.model.model import compile_model
from ucalc.sources.files import Files

CERTIFIED_DIGITS = 11
SPELLINGS = {"[": "(", "]": ")", "arctan": "atan"}


def digits(ours: list[float], certified: list[float]) -> float:
    worst = max(abs(one / other - 1) for one, other in zip(ours, certified, strict=True))
    return min(-math.log10(worst), CERTIFIED_DIGITS) if worst else CERTIFIED_DIGITS


def outcome(text: str, start: int) -> str:
    model = re.search(r"^ +y *= (.*?)\+ *e *$", text, re.MULTILINE | re.DOTALL)
    if model is None:
        return "has two x"
    function = " ".join(model[1].split())
    for theirs, ours in SPELLINGS.items():
        function = function.replace(theirs, ours)
    table = [line.split() for line in re.findall(r"^ +b[0-9] = (.*)", text, re.MULTILINE)]
    y, x = zip(*(line.split() for line in text.splitlines()[60:] if line.strip()), strict=True)
    starts = ", ".join(f"b{number}: {line[start]}" for number, line in enumerate(table, 1))
    fit = f"{{x: [{', '.join(x)}], y: [{', '.join(y)}], function: '{function}', parameters: {{{starts}}}}}"
    budget = f"outputs: b1\nfits:\n  f: {fit}\n".encode()
    try:
        rows = compile_model(parse_budget(budget, Path("strd.yaml")), Files()).measurement().rows
    except BudgetError as fault:
        return f"refused, {fault.diagnostics[0].code}"
    estimates = digits([row.estimate for row in rows], [float(line[2]) for line in table])
    uncertainties = digits([row.standard_uncertainty for row in rows], [float(line[3]) for line in table])
    return f"{estimates:4.1f} {uncertainties:4.1f}"


if __name__ == "__main__":
    texts = {path.stem: path.read_text(encoding="utf-8") for path in sorted(Path(sys.argv[1]).glob("*.dat"))}
    for level in ("Lower", "Average", "Higher"):
        for name, text in texts.items():
            if f"{level} Level of Difficulty" in text:
                print(f"{level:9}{name:10}{outcome(text, 0):24}{outcome(text, 1)}", flush=True)
