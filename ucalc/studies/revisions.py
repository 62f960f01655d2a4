"""Budgets beside what they were at a git revision, under whichever name they had then."""

import os
from dataclasses import replace
from pathlib import Path

from ucalc.diagnostics import BudgetError
from ucalc.evaluation.batch import BudgetSource, open_model, run_batch, sources_at
from ucalc.evaluation.evaluate import evaluate_job
from ucalc.evaluation.guard import attempt, guarded
from ucalc.evaluation.job import make_job
from ucalc.evaluation.provenance import Provenance
from ucalc.evaluation.results import BudgetEvaluation, invalid_evaluation
from ucalc.evaluation.settings import Settings
from ucalc.schema.budget import BudgetSpec
from ucalc.sources.files import LARGEST_BUDGET, Files
from ucalc.sources.folders import may_be_budget, would_be_found
from ucalc.sources.revision import Revision, RevisionFiles
from ucalc.text import Text

_LEAST_LIKENESS = 0.5  # The part of their lines that a file and its renamed self have in common, as for git.


def _gone_budgets(revision: Revision, folder: Path, files: RevisionFiles) -> list[Path]:
    gone = (path for path in revision.files_under(folder) if would_be_found(path, folder) and not os.path.lexists(path))
    return [path for path in gone if may_be_budget(path, set(BudgetSpec.key_names()), files)]


def _lines(path: Path, files: Files) -> set[bytes]:
    try:
        return set(map(bytes.strip, files.read(path, LARGEST_BUDGET).splitlines()))
    except BudgetError:
        return set()


def _renamed(new: list[Path], gone: list[Path], then: Files) -> dict[Path, Path]:
    """The former path of each new file that has one. The most alike are paired first, and of those the namesakes."""
    before, after = {path: _lines(path, then) for path in gone}, {path: _lines(path, Files()) for path in new}
    pairs = [
        (len(before[old] & after[path]) / max(len(before[old]), len(after[path]), 1), old.name == path.name, path, old)
        for path in new
        for old in gone
    ]
    found: dict[Path, Path] = {}
    for likeness, _, path, old in sorted(pairs, reverse=True):
        if likeness >= _LEAST_LIKENESS and path not in found and old not in found.values():
            found[path] = old
    return found


def _former_paths(revision: Revision, path: Path, budgets: list[Path]) -> tuple[dict[Path, Path], list[Path]]:
    """Where each budget lay at the revision, if anywhere, and the budgets under `path` that are gone since."""
    former = {each: each for each in budgets if revision.has(each) or not os.path.isfile(each)}  # noqa: PTH113
    files = RevisionFiles(revision)
    if new := [each for each in budgets if each not in former]:
        top = Path(os.path.relpath(revision.repository.top)) if not path.is_absolute() else revision.repository.top
        former |= _renamed(new, _gone_budgets(revision, top, files), files)
    kept = {revision.resolved(each) for each in former.values()}
    gone = _gone_budgets(revision, path, files) if path not in budgets else []
    return former, [each for each in gone if revision.resolved(each) not in kept]


def _absent(name: str) -> BudgetEvaluation:
    """The side of a budget that is new or gone, which has no results."""
    return BudgetEvaluation(Provenance(name), "ok", method=None)


def _named_for(revision: str, side: BudgetEvaluation) -> BudgetEvaluation:
    return side._replace(
        provenance=side.provenance._replace(file=f"{revision}:{side.file}"),
        diagnostics=tuple(replace(each, message=f"at {revision}: {each.message}") for each in side.diagnostics),
    )


def _then(revision: Revision, source: BudgetSource, settings: Settings) -> BudgetEvaluation:
    def evaluated() -> BudgetEvaluation:
        return evaluate_job(make_job(open_model(source, RevisionFiles(revision, source.path, settings.root)), settings))

    return attempt(str(source.path), evaluated)


def revision_sides(source: BudgetSource, name: Text, settings: Settings) -> list[list[BudgetEvaluation]]:
    """The sides then and now, for a budget or for each budget that a folder has or had."""
    sources = [source] if source.data is not None else sources_at(source.path)
    paths = [each.path for each in sources if not each.empty]
    today = list(run_batch(sources, evaluate_job, settings))
    try:
        revision = guarded(str(source.path), lambda: Revision(source.path, name))
        former, gone = guarded(str(source.path), lambda: _former_paths(revision, source.path, paths))
    except BudgetError as fault:
        then = _named_for(name, invalid_evaluation(str(source.path), fault))
        return [[then, side] for side in today]
    earlier = {path: _then(revision, source._replace(path=old), settings) for path, old in former.items()}
    pairs = [
        [earlier.get(each.path) or _absent(str(each.path)), now]
        for each, now in zip(sources, today, strict=True)
        if not (each.empty and gone)
    ]
    pairs += [[_then(revision, BudgetSource(path), settings), _absent(str(path))] for path in gone]
    return [[_named_for(name, then), now] for then, now in pairs]
