"""Speed and memory, each as a ratio to a peer in the same run.

usage: python benchmarks/run.py [NAME...]     (needs GTC and metrolopy, and a POSIX system)
"""

import sys
import tempfile
from pathlib import Path

import inputs
from timing import BUDGETS, costs, growth, python, ratio, show, ucalc

PLAIN = ucalc("eval", BUDGETS / "ea-s3-resistor.yaml")


def start_up(folder: Path) -> None:
    ours, theirs = costs(ucalc("eval", BUDGETS / "gum-h1-end-gauge.yaml"), python("peer_gtc.py", "h1"), rounds=9)
    ratio("GUM H.1, over a GTC script", ours, theirs, 1.25)


def large_model(folder: Path) -> None:
    runs = [ucalc("eval", inputs.products(folder, count)) for count in (2, 10_000, 100_000)]
    two, usual = costs(*runs[:2], rounds=21)
    ratio("10 000 inputs, over two", usual, two, 4)
    growth("10 000 inputs", *costs(*runs, rounds=3))
    ratio("the same in GTC", *costs(python("peer_gtc.py", 10_000), python("peer_gtc.py", 2), rounds=1))


def monte_carlo(folder: Path) -> None:
    def runs(trials: float) -> list[list[str]]:
        ours = ucalc("eval", BUDGETS / "jcgm101-mass.yaml", "--trials", trials)
        return [ours, python("peer_metrolopy.py", trials), python("peer_random.py", trials)]

    found = costs(*runs(1e3), *runs(1e7), *runs(3e7), runs(1e8)[0], rounds=3)
    for label, first in (("1e7", 3), ("3e7", 6)):
        ours, theirs, bare = (
            cost._replace(seconds=cost.seconds - found[i].seconds) for i, cost in enumerate(found[first : first + 3])
        )
        ratio(f"{label} trials less start-up, over MetroloPy", ours, theirs, 0.5)
        ratio(f"{label} trials less start-up, over the random numbers alone", ours, bare)
    show("MiB for 1e8 trials", found[9].mebibytes, 450, f"MetroloPy takes {found[4].mebibytes:.0f} MiB for 1e7")
    growth("1e7 trials", found[0], found[3], found[9])


def implicit(folder: Path) -> None:
    runs = (ucalc("eval", inputs.pt100(folder, form), "-m", "monte-carlo", "--trials", 2e7) for form in inputs.PT100)
    closed, *solved = costs(*runs)
    for form, cost in zip(list(inputs.PT100)[1:], solved, strict=True):
        ratio(f"2e7 trials of a Pt100, {form}, over its closed form", cost, closed, 4)
        detail = f"{cost.mebibytes:.0f} MiB over {closed.mebibytes:.0f} MiB"
        show("the same, memory", cost.mebibytes / closed.mebibytes, None, detail)


def convolution(folder: Path) -> None:
    path = inputs.ten_rows(folder)
    exact, plain = costs(ucalc("eval", path, "-m", "convolution"), ucalc("eval", path), rounds=11)
    show("seconds that convolution adds to ten rows", exact.seconds - plain.seconds, 0.1)


def simulate(folder: Path) -> None:
    path = BUDGETS / "grabe-rectangle.yaml"
    runs = (ucalc("simulate", path, "-m", "gum", "-m", "grabe", "--runs", count) for count in (10**5, 10**6, 10**7))
    plain, usual, large, tenfold = costs(ucalc("eval", path), *runs, rounds=3)
    ratio("100 000 simulated runs, over one eval", usual, plain, 3)
    # 100 000 runs add less to an eval than its noise, so growth is measured from a million.
    growth("1e6 runs", plain, large, tenfold)


def batch(folder: Path) -> None:
    one, usual, tenfold = costs(*(ucalc("eval", inputs.batch(folder, count)) for count in (1, 1000, 10_000)), rounds=3)
    ratio("1 000 budgets, over one", usual, one, 5)
    show("time a budget at 10 000, over that at 1 000", tenfold.seconds / usual.seconds / 10, 1)
    show("memory a budget at 10 000, over that at 1 000", tenfold.mebibytes / usual.mebibytes / 10, 1)


def data(folder: Path) -> None:
    for what, make, count in (("1e6 readings from a CSV", inputs.logger, 10**6), ("1 000 points", inputs.points, 1000)):
        plain, usual, tenfold = costs(
            PLAIN, *(ucalc("eval", make(folder, each)) for each in (count, 10 * count)), rounds=3
        )
        ratio(f"{what}, over a plain eval", usual, plain, 3)
        growth(what, plain, usual, tenfold)


def risks(folder: Path) -> None:
    for error in ("Student", "normal"):
        plain, solved = costs(
            *(ucalc("eval", inputs.inspected(folder, error, each)) for each in (False, True)), rounds=9
        )
        ratio(
            f"1 000 points with both risks and a solved guard band, {error} error, over those without", solved, plain, 2
        )


def systems(folder: Path) -> None:
    paths = inputs.adjustment(folder, 200, 50), inputs.comparison(folder, 100)
    plain, *found = costs(PLAIN, *(ucalc("eval", path, "--format", "json") for path in paths))
    for what, cost in zip(("200 observations of 50 unknowns", "100 participants with all pairs"), found, strict=True):
        ratio(f"{what}, over a plain eval", cost, plain, 3)


ALL = {
    each.__name__: each
    for each in (start_up, large_model, monte_carlo, implicit, convolution, simulate, batch, data, risks, systems)
}

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        for chosen in sys.argv[1:] or ALL:
            ALL[chosen](Path(name))
