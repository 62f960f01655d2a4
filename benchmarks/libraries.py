"""What is written by hand, against the library that could do the job. Each figure is the library's time over ours.

usage: python benchmarks/libraries.py     (needs sympy)
"""

import io
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import inputs
import numpy as np
import openpyxl
import pint
import rich.console
import rich.table
import scipy.optimize
import scipy.stats
import sympy
import yaml
from timing import BUDGETS, Command, costs, show, ucalc

from ucalc.expression.program import evaluate
from ucalc.methods.linearisation import linearise
from ucalc.model.budget_file import parse_budget
from ucalc.model.model import compile_model
from ucalc.report.content.document import Column, Line, Table
from ucalc.report.formats.terminal.screen import Screen
from ucalc.report.formats.terminal.table import table_lines
from ucalc.report.wording.numbers import Cell
from ucalc.sources.files import Files
from ucalc.sources.yaml_reader import parse_yaml
from ucalc.statistics.distributions import Trapezoidal
from ucalc.tables.workbook import Workbook
from ucalc.text import Source
from ucalc.units.parser import find_unit
from ucalc.units.unit import convert, product

Job = Callable[[], object]


def seconds(job: Job) -> float:
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def compare(what: str, theirs: Job, ours: Job) -> None:
    turns = [(seconds(theirs), seconds(ours)) for _ in range(3)]
    library, own = (statistics.median(column) for column in zip(*turns, strict=True))
    show(what, library / own, None, f"{library:.3f} s over {own:.3f} s")


def start_up() -> None:
    """A plain `eval` in a process that also loads the library, over one that does not."""
    arguments = ["eval", str(BUDGETS / "gum-h1-end-gauge.yaml")]
    loaded = {
        "chardet": "import chardet; chardet.detect('µ'.encode())",
        "scipy.special": "import scipy.special",
        "scipy.stats": "import scipy.stats",
        "scipy.optimize": "import scipy.optimize",
        "scipy.integrate": "import scipy.integrate",
        "scipy.cluster.hierarchy": "import scipy.cluster.hierarchy",
        "pint and our list": "import pint, ucalc.units as u; pint.UnitRegistry(u.__path__[0] + '/definitions.txt')",
        "pint's own registry": "import pint; pint.UnitRegistry()",
        "sympy": "import sympy",
    }

    def loading(statement: str) -> Command:
        """The library comes last, so that it too gains by what `main` sets for the collector and for BLAS."""
        program = f"import gc; from ucalc.cli.main import main\ntry: main()\nfinally: {statement}; gc.freeze()"
        return [sys.executable, "-c", program, *arguments]

    plain, *found = costs(ucalc(*arguments), *map(loading, loaded.values()), rounds=21)
    for name, cost in zip(loaded, found, strict=True):
        show(f"a plain eval with {name} loaded", cost.seconds / plain.seconds)


def table() -> None:
    headings = ["Quantity", "Estimate", "u", "Distribution", "dof", "Sensitivity", "Contribution", "Share"]
    rows = [[f"a{i}", f"{i / 7:.3f}", "0.010", "B normal", "∞", "2.0", "0.020", "0.1 %"] for i in range(2000)]

    def by_rich() -> None:
        grid = rich.table.Table(*headings)
        for row in rows:
            grid.add_row(*row)
        rich.console.Console(file=io.StringIO(), width=120).print(grid)

    def by_hand() -> None:
        lines = [Line([Cell(text) for text in row]) for row in rows]
        table_lines(Table([Column(heading) for heading in headings], lines), Screen(120))

    compare("a table of 2 000 rows, by rich", by_rich, by_hand)


def draws() -> None:
    generator, out = np.random.default_rng(1), np.empty(10**6)
    compare(
        "1e6 draws from a trapezoid, by scipy.stats",
        lambda: scipy.stats.trapezoid.rvs(0.3, 0.7, size=len(out), random_state=generator),
        lambda: Trapezoidal(0.4).draw(generator, out),
    )


def units() -> None:
    registry, symbols = pint.UnitRegistry(), ("mV", "mA", "W")
    their_volts, their_amperes, their_watts = map(registry.Unit, symbols)
    volts, amperes, watts = map(find_unit, symbols)
    compare(
        "10 000 products converted, by pint",
        lambda: [registry.Quantity(i, their_volts * their_amperes).m_as(their_watts) for i in range(10_000)],
        lambda: [convert(i, product(volts, amperes), watts) for i in range(10_000)],
    )


def derivatives(path: Path) -> None:
    """Ours reads the whole budget. Sympy is given the equation alone."""
    equation = path.read_text(encoding="utf-8").splitlines()[0].partition("=")[2]

    def by_sympy() -> None:
        sympy.core.cache.clear_cache()
        expression = sympy.sympify(equation)
        values = dict.fromkeys(expression.free_symbols, 1.0)
        for symbol in values:
            expression.diff(symbol).xreplace(values)

    def by_hand() -> None:
        linearise(compile_model(parse_budget(path.read_bytes(), path), Files()).measurement())

    compare("the sensitivities of 200 inputs, by sympy", by_sympy, by_hand)


def solver(path: Path) -> None:
    model = compile_model(parse_budget(path.read_bytes(), path), Files())
    measurement = model.measurement()
    leaves, slot = list(measurement.leaves), measurement.rows[0].slot
    generator = np.random.default_rng(1)

    def residual(t: np.ndarray, resistance: float) -> np.ndarray:
        return 100 * (1 + 3.9083e-3 * t - 5.775e-7 * t**2) - resistance

    def by_hand() -> None:
        leaves[slot] = generator.normal(60.2558, 1e-3, 2000)
        evaluate(measurement.cone.steps, leaves)

    compare(
        "2 000 trials of an implicit Pt100, by scipy.optimize.root",
        lambda: [scipy.optimize.root(residual, -100.0, each) for each in generator.normal(60.2558, 1e-3, 2000)],
        by_hand,
    )


def yaml_tree(path: Path) -> None:
    text = path.read_text(encoding="utf-8")
    compare(
        "the tree of 2 000 inputs, by PyYAML's composer in Python",
        lambda: yaml.compose(text, yaml.BaseLoader),
        lambda: parse_yaml(Source(path.name, text)),
    )


def workbook(path: Path) -> None:
    data = path.with_suffix(".xlsx").read_bytes()
    compare(
        "a workbook of 2 000 lines and 91 columns, by openpyxl",
        lambda: openpyxl.load_workbook(io.BytesIO(data), data_only=True),
        lambda: Workbook(data, path.name).grids(None),
    )


if __name__ == "__main__":
    start_up()
    table()
    draws()
    units()
    with tempfile.TemporaryDirectory() as folder:
        derivatives(inputs.products(Path(folder), 200))
        solver(inputs.pt100(Path(folder), "implicit"))
        yaml_tree(inputs.products(Path(folder), 2000))
        workbook(inputs.workbook(Path(folder), 2000, 90))
