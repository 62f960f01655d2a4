"""Many files in a stable order, on several processes."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ucalc.diagnostics import error, quoted
from ucalc.evaluation.guard import attempt
from ucalc.evaluation.job import Job, make_job
from ucalc.evaluation.results import BudgetEvaluation
from ucalc.evaluation.settings import Settings
from ucalc.evaluation.workers import in_processes
from ucalc.model.budget_file import parse_budget
from ucalc.model.model import Model, compile_model
from ucalc.model.other_data import OtherData
from ucalc.model.points import table_in_working_folder
from ucalc.schema.budget import BudgetSpec
from ucalc.sources.files import LARGEST_BUDGET, Files, beside
from ucalc.sources.folders import find_budgets
from ucalc.text import Place

STANDARD_INPUT = "<stdin>"
_FEWEST_FOR_PROCESSES = 8  # Fewer files are done before a process has started.


class BudgetSource(NamedTuple):
    """A budget to read. `data` is its content where that came from standard input; `empty` marks a bare folder."""

    path: Path
    data: bytes | None = None
    empty: bool = False


def sources_at(path: Path, with_certificates: bool = False) -> list[BudgetSource]:
    try:
        is_folder = path.is_dir()
    except (OSError, ValueError):
        is_folder = False
    if not is_folder:
        return [BudgetSource(path)]
    found = find_budgets(path, set(BudgetSpec.key_names()), with_certificates)
    return [BudgetSource(each) for each in found] or [BudgetSource(path, empty=True)]


def open_model(source: BudgetSource, files: Files, settings: Settings | None = None) -> Model:
    """With the files that some `settings` put in place of its own."""
    points, data = (settings.points, settings.data) if settings else (None, ())
    if source.empty:
        advice = "budgets end in .yaml or .yml, and hidden folders are not searched"
        raise error("data-file", f"there is no budget in {quoted(source.path)}", advice, Place(str(source.path)))
    if source.data is not None:
        files.opened[source.path] = source.data
    for name in filter(None, (points, *(new for _, new in data))):
        files.admit(beside(Path(), name))
    file = parse_budget(files.read(source.path, LARGEST_BUDGET), source.path)
    return compile_model(
        file, files, None if points is None else table_in_working_folder(points), OtherData(Path(), data)
    )


def run_one(work: Callable[[Job], BudgetEvaluation], settings: Settings, source: BudgetSource) -> BudgetEvaluation:
    files = Files(source.path, settings.root)
    evaluation = attempt(str(source.path), lambda: work(make_job(open_model(source, files, settings), settings)))
    return evaluation.having_read([source.path, *files.asked])


def run_batch(
    sources: list[BudgetSource], work: Callable[[Job], BudgetEvaluation], settings: Settings
) -> Iterator[BudgetEvaluation]:
    """Every file is tried, whatever the others do."""
    if settings.threads < 2 or len(sources) < _FEWEST_FOR_PROCESSES:
        yield from (run_one(work, settings, source) for source in sources)
        return
    # The first file loads the libraries, which forked workers then share.
    yield run_one(work, replace(settings, threads=1), sources[0])
    task = partial(run_one, work, replace(settings, threads=1, progress=None))
    yield from in_processes(task, sources[1:], settings.threads)
