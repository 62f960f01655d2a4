"""What a certificate holds: the entries of its job, then results and decisions. The budgets follow only on request."""

from collections.abc import Sequence

from ucalc.certificates.gather import Certificate, CertifiedResults
from ucalc.certificates.job_file import CertificateFile
from ucalc.evaluation.results import OutputResult, Rounding
from ucalc.report.content.budget import budget_blocks
from ucalc.report.content.columns import columns_text
from ucalc.report.content.data import Data, budget_data, diagnostic_data
from ucalc.report.content.document import (
    Block,
    Depth,
    Facts,
    Heading,
    Letterhead,
    Paragraph,
    Report,
    Signature,
    decision_style,
)
from ucalc.report.content.errors import error_chart
from ucalc.report.content.records import result_records
from ucalc.report.content.summaries import legend_text, results_table
from ucalc.report.wording.certificates import (
    END,
    ONLY_THIS_ITEM,
    address_lines,
    decisions_text,
    item_text,
    lines_of,
    period_text,
    place_text,
    replacement_text,
)
from ucalc.report.wording.decisions import conformity_sentences, rule_meaning
from ucalc.report.wording.detection import detection_text
from ucalc.report.wording.phrases import joined, phrase, symbol
from ucalc.report.wording.risks import target_basis_text
from ucalc.report.wording.stated import by_output, for_people
from ucalc.report.wording.statement import error_text, meaning_text, result_line
from ucalc.report.wording.summaries import table_meaning_text
from ucalc.version import VERSION


def _facts(*items: tuple[str, object]) -> Facts:
    """Those that have an entry. Several texts take a line each."""
    return Facts(
        [(name, "\n".join(entry) if isinstance(entry, tuple | list) else str(entry)) for name, entry in items if entry]
    )


def _stated_results(part: CertifiedResults) -> list[OutputResult]:
    return [each for each in part.evaluation.results if each.figures.output in part.outputs]


def _first_page(file: CertificateFile, parts: Sequence[CertifiedResults], number: str) -> list[Block]:
    spec, laboratory, item = file.spec, file.laboratory, file.spec.item
    conditions = [f"{name}: {text}" if name else text for name, text in spec.conditions.items()]
    decided = ((part.title, decisions_text(_stated_results(part))) for part in parts)
    decisions = [f"{title}: {text}" if len(parts) > 1 else text for title, text in decided if text]
    sentences = [replacement_text(spec), *lines_of(spec.remarks), ONLY_THIS_ITEM]
    return [
        Letterhead(laboratory.name, [*address_lines(laboratory), *lines_of(laboratory.accreditation)], file.logo),
        Heading("Calibration certificate", 1, number, number),
        _facts(
            ("Customer", [file.customer.name, *address_lines(file.customer)]),
            ("Item", item.name),
            ("Manufacturer", item.manufacturer),
            ("Model", item.model),
            ("Serial number", item.serial),
            ("Identification", item.id),
            ("Condition on receipt", item.condition),
            ("Date of receipt", spec.received),
            ("Date of calibration", period_text(spec)),
            ("Place of calibration", place_text(spec)),
            ("Procedure", spec.procedure),
            ("Conditions", conditions),
            ("Traceability", spec.traceability),
            *spec.metadata.items(),
            ("Conformity", decisions),
            ("Date of issue", spec.issued),
        ),
        *map(Paragraph, filter(None, sentences)),
        *(Signature(f"Authorised by: {', '.join(lines_of([each]))}") for each in spec.authorised_by),
    ]


def _single_blocks(result: OutputResult, rounding: Rounding) -> list[Block]:
    figures, conformity = result.figures, result.assessment.conformity
    blocks: list[Block] = []
    if figures.description:
        blocks.append(Paragraph(phrase("{}: {}", symbol(figures.output), figures.description)))
    blocks += [Paragraph(result_line(result, rounding), "statement"), Paragraph(meaning_text(result, rounding))]
    if result.columns:
        blocks.append(Paragraph(columns_text(result, rounding)))
    if result.detection:
        blocks.append(Paragraph(detection_text(result.detection, figures.unit)))
    if conformity:
        decision, rule = conformity_sentences(conformity, figures.unit)
        blocks.append(
            Paragraph(joined(" ", [decision, error_text(result, rounding)]), decision_style(conformity.decision))
        )
        blocks.append(Paragraph(joined(" ", [rule, rule_meaning(conformity.tolerance), target_basis_text([result])])))
    return blocks


def _table_blocks(results: Sequence[OutputResult], rounding: Rounding) -> list[Block]:
    conformity = results[0].assessment.conformity
    meaning = [table_meaning_text(results, rounding, "point"), conformity and rule_meaning(conformity.tolerance)]
    meaning.append(target_basis_text(results))
    legend = [Paragraph(text, "remark") for text in [legend_text(results, with_output=True)] if text]
    return [results_table("point", results, rounding, for_customer=True), Paragraph(joined(" ", meaning)), *legend]


def _result_blocks(part: CertifiedResults) -> list[Block]:
    evaluation = for_people(part.evaluation)
    results, rounding = by_output(evaluation.results), evaluation.rounding
    remarks = [Paragraph(text) for text in lines_of(part.remarks)]
    blocks: list[Block] = []
    for name in part.outputs:
        own, title = results[name], part.title if len(part.outputs) == 1 else phrase("{}: {}", part.title, symbol(name))
        blocks.append(Heading(title, 2))
        blocks += _table_blocks(own, rounding) if evaluation.has_points else _single_blocks(own[0], rounding)
        blocks += [*(remarks if name == part.outputs[-1] else ()), *error_chart(own, title)]
    return blocks


def _annex(part: CertifiedResults, depth: Depth) -> list[Block]:
    heading, *others = budget_blocks(for_people(part.evaluation), depth, detail=True)
    assert isinstance(heading, Heading)
    return [heading._replace(text=f"Uncertainty budget: {part.title}"), *others]


def certificate_data(certificate: Certificate) -> Data:
    outcome = certificate.outcome
    own = {
        "file": outcome.file,
        "number": certificate.file and certificate.file.spec.certificate.strip(),
        "sha256": outcome.provenance.digest,
        "status": outcome.status,
        "diagnostics": [diagnostic_data(each) for each in outcome.diagnostics],
        "parts": [{"title": each.title, "state": each.state, "outputs": each.outputs} for each in certificate.parts],
    }
    return {"certificate": own, "budgets": [budget_data(each.evaluation) for each in certificate.parts]}


def certificate_report(certificate: Certificate, detail: bool) -> Report:
    file, outcome = certificate.file, certificate.outcome
    assert file is not None
    number = f"No. {file.spec.certificate.strip()}"

    def blocks(depth: Depth) -> list[Block]:
        found = _first_page(file, certificate.parts, number)
        found += [block for part in certificate.parts for block in _result_blocks(part)]
        if detail:
            found += [block for part in certificate.parts for block in _annex(part, depth)]
        source = f"Evaluated by ucalc {VERSION}. SHA-256 of the inputs: {outcome.provenance.digest}"
        return [*found, Paragraph(END, "total"), Paragraph(source, "remark")]

    return Report(
        title=str(outcome.provenance.title),
        evaluations=[outcome],
        blocks=blocks,
        records=lambda: result_records([each.evaluation for each in certificate.parts]),
        data=lambda: certificate_data(certificate),
        diagnostics=outcome.diagnostics,
        footer=f"{outcome.provenance.title}, {file.laboratory.name}; {item_text(file.spec.item)}",
    )
