"""The results that a certificate gathers. It can be issued only where every one of its budgets is in order."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ucalc.certificates.doubts import repeated_results
from ucalc.certificates.job_file import CertificateFile, read_certificate, state_of, states_in
from ucalc.diagnostics import BudgetError, error, listed, quoted, suggestion
from ucalc.evaluation.batch import BudgetSource
from ucalc.evaluation.guard import attempt, guarded
from ucalc.evaluation.job import Job, make_job
from ucalc.evaluation.provenance import Provenance, digest_of
from ucalc.evaluation.results import BudgetEvaluation, invalid_evaluation, worst_status
from ucalc.evaluation.settings import Settings
from ucalc.methods.nonlinearity import MissedUncertainty
from ucalc.model.budget_file import read_budget
from ucalc.model.model import Model, compile_model
from ucalc.model.other_data import OtherData
from ucalc.model.points import OtherPoints, targets_of
from ucalc.schema.certificate import ResultsSpec
from ucalc.sources.files import Files, beside
from ucalc.text import Text

Work = Callable[[Job], BudgetEvaluation]


class CertifiedResults(NamedTuple):
    """`outputs` are those that the certificate states. `state` is AS_FOUND, AS_LEFT or None."""

    title: str
    state: str | None
    evaluation: BudgetEvaluation
    outputs: tuple[str, ...]
    remarks: tuple[str, ...]


class Certificate(NamedTuple):
    """`outcome` stands for the whole job: its status, all messages, all files, and the hash of those."""

    outcome: BudgetEvaluation
    file: CertificateFile | None = None
    parts: tuple[CertifiedResults, ...] = ()


def _check_outputs(spec: ResultsSpec, model: Model) -> None:
    names = [each.name for each in model.outputs]
    for name in spec.outputs:
        if name not in names:
            advice = suggestion(name, names, f"its outputs are {listed(names)}")
            raise error("unknown-name", f"{quoted(name)} is not an output of {quoted(spec.budget)}", advice, name)


def _check_job(spec: ResultsSpec, job: Job) -> None:
    if names := job.left_out():
        message = f"the budget's own points set {listed(names)}, and these do not"
        advice = "add the column or the key; if one value applies at all points, give it under `set`"
        raise error("data-file", message, advice, spec.at("points"))
    for point in job.points if job.model.spec.rows else ():
        output = job.measurement(point).outputs[0]
        if not output.has_value:
            message = f"{quoted(output.name)} of {quoted(spec.budget)} has no value to certify"
            advice = f"add `set: {{{output.name}: ...}}` here, with the result"
            raise error("invalid-value", message, advice, spec.budget)


def _check_order(spec: ResultsSpec, job: Job, evaluation: BudgetEvaluation) -> None:
    """A method that misses u is not certified, but for the first order that ISO 11929 prescribes."""
    if any(output.detection for output in job.model.spec.outputs.values()):
        return
    for each in evaluation.diagnostics:
        if isinstance(each, MissedUncertainty) and each.output in (spec.outputs or [each.output]):
            message = f"`{evaluation.method}` misses u by over 20 %, which cannot be certified: {each.message}"
            advice = (
                "write `method: monte-carlo` in the budget; if a standard prescribes this order, `allow: [nonlinear]`"
            )
            raise error(each.code, message, advice, each.place)


def _check_results(spec: ResultsSpec, evaluation: BudgetEvaluation) -> None:
    for result in evaluation.results:
        name, where = result.figures.output, f" at the point {result.point}" if result.point else ""
        if result.assessment.stated_uncertainty == 0 and name in (spec.outputs or [name]):
            advice = "add what its budget lacks, such as the `resolution`, or name the other `outputs` here"
            raise error(
                "invalid-value", f"U of {quoted(name)} is 0{where}, which cannot be certified", advice, spec.budget
            )


def _telling_names(spec: ResultsSpec, model: Model) -> tuple[Text, ...]:
    """What says where a result holds, if no `columns` do: the values of unlabelled points, and the job's constants."""
    top = model.chain.top
    constants = [each.name for each in top.constants.values() if each.slot is not None]
    names = [name for name in constants if name in spec.set]
    if all(point.label == str(number) for number, point in enumerate(model.points, 1)):
        varied = {name for point in model.points for name in targets_of(model.spec, point.overrides)}
        inputs = [] if model.spec.rows else model.spec.inputs
        names += [name for name in (*constants, *inputs) if name in varied and name not in names]
    return tuple(names)


def _model(spec: ResultsSpec, job_file: Path, files: Files, content: bytes) -> Model:
    """Points that stand in the job file make it one of the budget's inputs, and so a part of its hash."""
    file = read_budget(beside(job_file, spec.budget), files, spec.budget)
    if isinstance(spec.points, tuple):
        files.opened[job_file] = content
    points = OtherPoints(job_file, spec.points) if spec.points else None
    data = OtherData(job_file, spec.data)
    model = compile_model(file, files, points, data)
    _check_outputs(spec, model)
    if not file.budget.columns and (names := _telling_names(spec, model)):
        return compile_model(
            file._replace(budget=file.budget.model_copy(update={"columns": names})), files, points, data
        )
    return model


def _evaluation(spec: ResultsSpec, job_file: Path, work: Work, settings: Settings, content: bytes) -> BudgetEvaluation:
    path, files = beside(job_file, spec.budget), Files(job_file, settings.root)

    def evaluated() -> BudgetEvaluation:
        job = make_job(_model(spec, job_file, files, content), replace(settings, overrides=tuple(spec.set.items())))
        _check_job(spec, job)
        evaluation = work(job)
        _check_order(spec, job, evaluation)
        _check_results(spec, evaluation)
        return evaluation

    return attempt(str(path), evaluated).having_read([path, *files.opened])


def _part(spec: ResultsSpec, evaluation: BudgetEvaluation) -> CertifiedResults:
    title = (spec.title or evaluation.provenance.title or "Results").strip()
    state = state_of(spec, title)
    if state and not states_in(title):
        title += f", {state.replace('-', ' ')}"
    outputs = tuple(map(str, spec.outputs)) or tuple(dict.fromkeys(each.figures.output for each in evaluation.results))
    return CertifiedResults(title, state, evaluation, outputs, spec.remarks)


def _gathered(path: Path, files: Files, work: Work, settings: Settings, read: list[Path]) -> Certificate:
    file = read_certificate(path, files)
    evaluations = [_evaluation(each, path, work, settings, files.opened[path]) for each in file.spec.results]
    read += [each for evaluation in evaluations for each in evaluation.provenance.read]
    digests = [each.provenance.digest for each in evaluations]
    provenance = Provenance(
        file=str(path),
        title=f"Calibration certificate {file.spec.certificate.strip()}",
        digest=digest_of(files, digests),
    )
    own = file.notes + repeated_results(file.spec, digests)
    messages = dict.fromkeys([*own, *(each for evaluation in evaluations for each in evaluation.diagnostics)])
    fails = settings.strict and any(each.level == "warning" for each in own)
    outcome = BudgetEvaluation(provenance, "failed" if fails else "ok", None, tuple(messages))
    outcome = outcome._replace(status=worst_status([outcome, *evaluations]))
    return Certificate(outcome, file, tuple(map(_part, file.spec.results, evaluations)))


def gather(source: BudgetSource, work: Work, settings: Settings) -> Certificate:
    """Whatever goes wrong is among the messages of the outcome."""
    path, files = source.path, Files(source.path, settings.root)
    read: list[Path] = []
    if source.data is not None:
        files.opened[path] = source.data
    try:
        found = guarded(str(path), lambda: _gathered(path, files, work, settings, read))
    except BudgetError as fault:
        found = Certificate(invalid_evaluation(str(path), fault))
    return found._replace(outcome=found.outcome.having_read([path, *files.opened, *read]))
