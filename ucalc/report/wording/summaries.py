"""The sentences about many results at once, and about an evaluation as a whole."""

from collections import Counter
from collections.abc import Iterable, Sequence

from ucalc.diagnostics import counted
from ucalc.evaluation.conformity import Conformity
from ucalc.evaluation.provenance import ExactValue, Provenance
from ucalc.evaluation.results import BudgetEvaluation, OutputResult, Rounding
from ucalc.methods.basis import GumBasis
from ucalc.report.wording.basis import method_sentence, stated_parts
from ucalc.report.wording.decisions import rule_sentence
from ucalc.report.wording.detection import limits_meaning, no_limit_text
from ucalc.report.wording.names import at_point
from ucalc.report.wording.phrases import figure, joined, phrase, symbol
from ucalc.report.wording.probability import about_percent
from ucalc.report.wording.stated import cmc_governs
from ucalc.report.wording.statement import NOT_FROM_CMC, has_probability_beside_cmc, step_text


def _claim(results: Sequence[OutputResult]) -> str:
    chances = [each for result in results if (each := result.figures.coverage_probability)]
    if not chances:
        return "which claims no probability"
    least, most = about_percent(min(chances)), about_percent(max(chances))
    span = least if least == most else f"{least} to {most.removeprefix('about ')}"
    return phrase("for a coverage probability of {}", figure(span))


def _shared_meaning(results: Sequence[OutputResult], rounding: Rounding, line_is: str) -> str:
    first = results[0].figures
    sentences = {method_sentence(result.figures, rounding) for result in results}
    if len(sentences) == 1 and not stated_parts(first):
        return sentences.pop()
    if isinstance(first.basis, GumBasis):
        meaning = (
            "The expanded uncertainty $U$ is the standard uncertainty times the coverage factor $k$ of each {}, {}."
        )
        return phrase(meaning, line_is, _claim(results))
    return phrase("Each {} is evaluated by the method {}, {}.", line_is, first.method, _claim(results))


def _detection_sentences(results: Sequence[OutputResult]) -> list[str]:
    """What the two columns mean, and why the first line that has no limit has none."""
    found = [(each, each.detection) for each in results if each.detection]
    sentences = _once_or_by_output({each.figures.output: limits_meaning(detection) for each, detection in found})
    for each, detection in found:
        if reason := no_limit_text(detection, each.figures.unit):
            return [*sentences, phrase("{}: {}", at_point(symbol(each.figures.output), each.point), reason)]
    return sentences


def _once_or_by_output(sentences: dict[str, str]) -> list[str]:
    if len(set(sentences.values())) > 1:
        return [phrase("{}: {}", symbol(output), sentence) for output, sentence in sentences.items()]
    return list(sentences.values())[:1]


def table_meaning_text(results: Sequence[OutputResult], rounding: Rounding, line_is: str) -> str:
    """What stands under a table with a line for each "point" or "output": their own sentence, where they share it."""
    sentences = [_shared_meaning(results, rounding, line_is), step_text(results)]
    if any(map(cmc_governs, results)):
        larger = (
            "On a line marked CMC, $U$ is the laboratory's calibration and measurement capability, which is larger "
            "than the computed uncertainty."
        )
        sentences.append(phrase(larger))
    if any(map(has_probability_beside_cmc, results)):
        sentences.append(NOT_FROM_CMC)
    sentences += _detection_sentences(results)
    decided = [(each.figures.output, each.assessment.conformity) for each in results]
    tolerances = {output: conformity.tolerance for output, conformity in decided if conformity}
    sentences += _once_or_by_output({output: rule_sentence(tolerance) for output, tolerance in tolerances.items()})
    if any(conformity and conformity.tolerance.nominal for _, conformity in decided):
        sentences.append("Where the limits do not lie around 0, the error is counted from their centre.")
    return joined(" ", sentences)


def status_text(evaluation: BudgetEvaluation, conformity: Conformity | None = None) -> str:
    text: str = evaluation.status
    if warnings := sum(each.level == "warning" for each in evaluation.diagnostics):
        text += f", {counted(warnings, 'warning')}"
    return f"{text}; decision: {conformity.decision}" if conformity else text


def tally_text(evaluations: Sequence[BudgetEvaluation]) -> str:
    counts = Counter(each.status for each in evaluations)
    parts = ", ".join(f"{counts[status]} {status}" for status in ("ok", "failed", "invalid") if counts[status])
    return f"{counted(len(evaluations), 'budget')}: {parts}."


def constants_text(constants: Iterable[ExactValue]) -> str:
    return "Exact: " + ", ".join(f"{each.name} = {each.text}" for each in constants)


def changes_text(provenance: Provenance) -> str:
    return "Set for this run: " + "; ".join(f"{name} = {value}" for name, value in provenance.changes)
