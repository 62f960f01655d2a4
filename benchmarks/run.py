"""Speed and memory, each as a ratio to a peer in the same run.

usage: python benchmarks/run.py [NAME...]     (needs GTC and metrolopy, and a POSIX system)
"""

import sys
import tempfile
from pathlib import Path

import inputs
from timing import BUDGETS, Command, costs, growth, minus, python, ratio, show, ucalc

H1 = BUDGETS / "gum-h1-end-gauge.yaml"
PLAIN = ucalc("eval", BUDGETS / "ea-s3-resistor.yaml")


def start_up(folder: Path) -> None:
    ours, theirs = costs(ucalc("eval", H1), python("peer_gtc.py", "h1"), rounds=15)
    ratio("GUM H.1, over a GTC script", ours, theirs, 0.75)


def large_model(folder: Path) -> None:
    runs = [ucalc("eval", inputs.products(folder, count)) for count in (2, 10_000, 100_000)]
    two, usual = costs(*runs[:2], rounds=21)
    ratio("10 000 inputs, over two", usual, two, 4)
    growth("10 000 inputs", *costs(*runs, rounds=3))
    ratio("the same in GTC", *costs(python("peer_gtc.py", 10_000), python("peer_gtc.py", 2), rounds=1))


def mass(trials: float) -> Command:
    return ucalc("eval", BUDGETS / "jcgm101-mass.yaml", "--trials", trials)


def monte_carlo(folder: Path) -> None:
    peers = (python("peer_metrolopy.py", trials) for trials in (1e3, 1e7, 3e7))
    found = costs(*map(mass, (1e3, 1e7, 3e7, 1e8)), *peers, rounds=3)
    ours, theirs = found[:4], found[4:]
    for index, label in ((1, "1e7"), (2, "3e7")):
        net = (minus(each[index], each[0]) for each in (ours, theirs))
        ratio(f"{label} trials minus start-up, over MetroloPy", *net, 0.5)
    show("MiB for 1e8 trials", ours[3].mebibytes, 450, f"MetroloPy takes {theirs[1].mebibytes:.0f} MiB for 1e7")
    growth("1e7 trials", ours[0], ours[1], ours[3])


def random_numbers(folder: Path) -> None:
    """The differences are a few tenths of a second, so they need many rounds."""
    runs = (run for trials in (1e3, 1e7, 3e7) for run in (mass(trials), python("peer_random.py", trials)))
    our_start, their_start, *found = costs(*runs, rounds=15)
    for label, ours, bare in (("1e7", *found[:2]), ("3e7", *found[2:])):
        what = f"{label} trials minus start-up, over the random numbers alone"
        ratio(what, minus(ours, our_start), minus(bare, their_start), 1.5)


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


def all_methods(folder: Path) -> None:
    ratio(
        "simulate -m all on GUM H.1, over its eval", *costs(ucalc("simulate", H1, "-m", "all"), ucalc("eval", H1)), 12
    )


def pdf(folder: Path) -> None:
    """These budgets have six charts, which need matplotlib. GUM H.3 has two of them, and H.1 has none."""
    patterns = (
        "ea-*",
        "eurachem-*",
        "gum-h[13]-*",
        "gum-h2-impedance.*",
        "jcgm101-*",
        "jcgm102-*",
        "jcgm106-viscosity.*",
    )
    published = [path for pattern in patterns for path in sorted(BUDGETS.glob(pattern))]
    jobs = (published, [H1], [BUDGETS / "gum-h3-thermometer.yaml"])
    together, plain, charted = costs(*(ucalc("eval", *paths, "-o", folder / "report.pdf") for paths in jobs))
    ratio(f"one PDF of {len(published)} budgets, over one of GUM H.1", together, plain, 2)
    ratio("the same, over one of GUM H.3, which has charts", together, charted, 2)


def batch(folder: Path) -> None:
    one, usual, tenfold = costs(*(ucalc("eval", inputs.batch(folder, count)) for count in (1, 1000, 10_000)), rounds=3)
    ratio("1 000 budgets, over one", usual, one, 2.5)
    show("time a budget at 10 000, over that at 1 000", tenfold.seconds / usual.seconds / 10, 1)
    show("memory a budget at 10 000, over that at 1 000", tenfold.mebibytes / usual.mebibytes / 10, 1)


def data(folder: Path) -> None:
    for what, make, count in (("1e6 readings from a CSV", inputs.logger, 10**6), ("1 000 points", inputs.points, 1000)):
        plain, usual, tenfold = costs(
            PLAIN, *(ucalc("eval", make(folder, each)) for each in (count, 10 * count)), rounds=3
        )
        ratio(f"{what}, over a plain eval", usual, plain, 3)
        growth(what, plain, usual, tenfold)


def tables(folder: Path) -> None:
    kinds = list(inputs.LOGS)[1:]
    paths = [inputs.workbook(folder, 2000, 90), *(inputs.logger(folder, 10**6, kind) for kind in kinds)]
    plain, wide, *logs = costs(PLAIN, *(ucalc("eval", path) for path in paths), rounds=3)
    ratio("a workbook of 2 000 lines and 90 inputs, over a plain eval", wide, plain, 10)
    for kind, cost in zip(kinds, logs, strict=True):
        ratio(f"1e6 readings, {kind}, over a plain eval", cost, plain, 8)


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
    for each in (
        start_up, large_model, monte_carlo, random_numbers, implicit, convolution, simulate, all_methods, pdf, batch,
        data, tables, risks, systems,
    )
}  # fmt: skip

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        for chosen in sys.argv[1:] or ALL:
            ALL[chosen](Path(name))
