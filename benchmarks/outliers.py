"""How often `outlier` warns of sound normal readings, and how often it finds a slip.

    python benchmarks/outliers.py [SERIES]

Each line rounds the readings to a step, given in standard deviations, at a random place between two steps. No
resolution is stated, so the test must find the step itself. The slip is one reading moved by 10 standard deviations.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

from ucalc.statistics.outliers import display_step, outliers

COUNTS = (3, 5, 10, 30, 100)
STEPS = (0, 0.5, 1, 2, 5)
SLIP = 10


def warned(count: int, step: float, slip: float, series: int) -> float:
    """The percentage of the series with a warning."""
    generator = np.random.default_rng([count, round(10 * step), round(slip)])
    readings = generator.standard_normal((series, count)) + generator.uniform(1000, 2000, (series, 1))
    readings[:, 0] += slip
    if step:
        readings = np.rint(readings / step) * step
    one_occasion = np.zeros(count, np.intp)
    return 100 * sum(bool(outliers(each, one_occasion, partial(display_step, each, 0.0))) for each in readings) / series


def main(series: int) -> None:
    lines = {f"false alarms, step {step:g} σ": (step, 0, series) for step in STEPS}
    lines[f"a slip of {SLIP} σ found"] = (0, SLIP, series // 10)
    print(f"| % of {series} series of n = | {' | '.join(map(str, COUNTS))} |\n|---|{'---|' * len(COUNTS)}")
    with ProcessPoolExecutor() as pool:
        for label, settings in lines.items():
            rates = [pool.submit(warned, count, *settings) for count in COUNTS]
            print(f"| {label} | {' | '.join(f'{rate.result():.3f}' for rate in rates)} |", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 100_000)
