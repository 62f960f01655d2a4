"""The evaluations that a comparison sets side by side."""

from dataclasses import replace
from functools import partial

from ucalc.diagnostics import BudgetError
from ucalc.evaluation.batch import BudgetSource, open_model, run_one
from ucalc.evaluation.evaluate import evaluate_job
from ucalc.evaluation.guard import attempt, guarded
from ucalc.evaluation.job import make_job
from ucalc.evaluation.results import BudgetEvaluation, invalid_evaluation
from ucalc.evaluation.settings import Settings
from ucalc.model.model import Model
from ucalc.sources.files import Files
from ucalc.studies.saved import read_saved, saved_side


def under_methods(model: Model, methods: list[str], settings: Settings) -> list[BudgetEvaluation]:
    """A method that cannot run gives an invalid evaluation, and the rest go on."""

    def under(name: str) -> BudgetEvaluation:
        return evaluate_job(make_job(model, replace(settings, method=name)))

    sides = [attempt(str(model.file.path), partial(under, name), name) for name in methods]
    return [side.having_read(model.files.opened) for side in sides]


def method_sides(source: BudgetSource, methods: list[str], settings: Settings) -> list[BudgetEvaluation]:
    file, files = str(source.path), Files(source.path, settings.root)
    try:
        job = guarded(file, lambda: make_job(open_model(source, files), settings))
    except BudgetError as fault:
        return [invalid_evaluation(file, fault, name).having_read([source.path, *files.opened]) for name in methods]
    return under_methods(job.model, methods, settings)


def _file_side(source: BudgetSource, other: BudgetSource, settings: Settings) -> BudgetEvaluation:
    def saved_or_evaluated() -> BudgetEvaluation:
        may_be_json = source.data is None and source.path.suffix.lower() not in (".yaml", ".yml")
        saved = read_saved(source.path, Files(source.path, settings.root)) if may_be_json else None
        return run_one(evaluate_job, settings, source) if saved is None else saved_side(source.path, saved, other.path)

    side = attempt(str(source.path), saved_or_evaluated)
    return side.having_read([*side.provenance.read, source.path])


def file_sides(old: BudgetSource, new: BudgetSource, settings: Settings) -> list[BudgetEvaluation]:
    return [_file_side(old, new, settings), _file_side(new, old, settings)]
