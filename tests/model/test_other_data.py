"""`--data` and a job's `data`."""

import pytest
from sheets import as_xlsx
from support import budget, run, run_json

A, B = "readings: {file: a.csv, column: U}", "readings: {file: b.csv, column: U}"


@pytest.fixture(autouse=True)
def files(write):
    for name, values in {"a": (1, 3), "b": (10, 30), "new": (100, 300), "other": (1000, 3000)}.items():
        write(f"{name}.csv", "U\n{}\n{}\n".format(*values))


def estimates(*arguments):
    found = run_json("eval", *arguments)["budgets"][0]
    return [each["estimate"] for each in found["results"]] or found["diagnostics"][0]["message"]


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        (["a.csv=new.csv"], [220]),
        (["./b.csv=new.csv", "a.csv=other.csv"], [2200]),
        (["a.csv=b.csv", "b.csv=new.csv"], [220]),
        (["new.csv"], "the budget reads several files"),
        (["c.csv=new.csv"], "the budget does not read `c.csv`"),
        (["a.csv=new.csv", "a.csv=other.csv"], "`a.csv` is replaced twice"),
        (["a.csv=gone.csv"], "`gone.csv` does not exist"),
    ],
)
def test_a_file_is_replaced_in_chained_budgets_too(write, flags, expected):
    write("part.yaml", budget("y = b", b=B))
    path = write("b.yaml", budget("y = a + b", a=A, b="from: part.yaml"))
    assert estimates(path, *(word for flag in flags for word in ("--data", flag))) == expected


def test_the_only_file_wherever_it_is_named(write):
    more = "constants: {s: {file: a.csv}}\npoints: {file: a.csv, columns: {p: U}}"
    path = write("b.yaml", budget("y = a + p*max(s)", more, a=A, p="value: 1, standard: 1"))
    assert estimates(path, "--data", "new.csv") == [30_200, 90_200]


def test_the_old_file_need_not_exist_and_is_named_as_the_budget_names_it(write, tmp_path):
    (tmp_path / "lab").mkdir()
    path = write("lab/b.yaml", budget("y = a", a="readings: {file: run.xlsx, sheet: Sheet2, column: U}"))
    write("new.xlsx", as_xlsx([["U"], [1], [2]], [["U"], [5], [7]]))
    assert estimates(path, "--data", "run.xlsx=new.csv") == [200]
    assert estimates(path, "--data", "lab/run.xlsx=new.xlsx") == [6]


def test_a_budget_with_no_file_and_a_flag_with_no_name(write):
    path = write("b.yaml", budget("y = a", a="value: 1, standard: 1"))
    assert "reads no data file" in estimates(path, "--data", "new.csv")
    assert "lacks the name of a file" in run("eval", path, "--data", "a.csv=").stderr


@pytest.mark.parametrize("data", ["new.csv", "a.csv=new.csv", "{a.csv: new.csv}"])
def test_a_job_names_its_data(write, data):
    run("init", "--certificate", "job.yaml")
    write("b.yaml", budget("y = a", a=A))
    with open("job.yaml", encoding="utf-8") as job:  # noqa: PTH123
        text = job.read().partition("\nresults:")[0]
    write("job.yaml", f"{text}\nresults:\n  - {{budget: b.yaml, data: {data}}}\n")
    assert run_json("certificate", "job.yaml")["budgets"][0]["results"][0]["estimate"] == 200


def test_points_that_lack_a_column_are_refused(write):
    inputs = {"U": "unit: V, standard: 1", "S": "value: 1 V, standard: 1"}
    path = write("b.yaml", budget("y = U - S", "points: [{U: 1, S: 1}, {U: 2, S: 2}]", **inputs))
    assert "the budget's own points set `S`" in estimates(path, "--points", "new.csv")
    assert estimates(path, "--points", "new.csv", "--set", "S=100") == [0, 200]
