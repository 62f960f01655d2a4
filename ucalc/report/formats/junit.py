"""JUnit XML: a suite for each budget and a case for each result, which CI systems show as tests."""

from xml.etree import ElementTree as xml

from ucalc.diagnostics import Diagnostic
from ucalc.evaluation.results import BudgetEvaluation
from ucalc.report.content.document import Report
from ucalc.report.content.frame import title_of
from ucalc.report.formats.plain_text import clean
from ucalc.report.wording.names import at_point
from ucalc.report.wording.statement import statement


def xml_text(root: xml.Element) -> str:
    xml.indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{xml.tostring(root, encoding="unicode")}\n'


def _case(
    suite: xml.Element, evaluation: BudgetEvaluation, name: str, fault: str | None, messages: list[Diagnostic]
) -> xml.Element:
    case = xml.SubElement(
        suite, "testcase", name=clean(name), classname=clean(evaluation.file), file=clean(evaluation.file)
    )
    if fault and messages:
        element = xml.SubElement(case, fault, type=messages[0].code, message=clean(messages[0].message))
        element.text = "\n".join(clean(str(each)) for each in messages)
    return case


def _suite(evaluation: BudgetEvaluation, further: list[Diagnostic]) -> xml.Element:
    suite = xml.Element("testsuite", name=clean(title_of(evaluation)))
    for result in evaluation.results:
        name = f"{at_point(result.figures.output, result.point)} by {result.figures.method}"
        case = _case(suite, evaluation, name, "failure", list(result.assessment.unmet))
        xml.SubElement(case, "system-out").text = clean(statement(result, evaluation.rounding))
    has_failed_case = any(result.assessment.unmet for result in evaluation.results)
    others = [
        each
        for each in (*evaluation.diagnostics, *further)
        if each.level != "note" and not (each.code == "requirement" and has_failed_case)
    ]
    fault = {"invalid": "error", "failed": "failure"}.get(evaluation.status)
    if not evaluation.results or (fault and not has_failed_case):
        _case(suite, evaluation, "budget", fault, others)
    elif others:
        xml.SubElement(suite, "system-err").text = "\n".join(clean(str(each)) for each in others)
    return suite


def render(report: Report) -> str:
    root = xml.Element("testsuites", name="ucalc")
    own = {each for evaluation in report.evaluations for each in evaluation.diagnostics}
    further = [each for each in report.diagnostics if each not in own]
    files = {each.file for each in report.evaluations}
    for evaluation in report.evaluations:
        concerning = [each for each in further if each.file == evaluation.file or each.file not in files]
        root.append(_suite(evaluation, concerning if evaluation.status == "failed" else []))
    for element in (root, *root):
        for key, tag in (("tests", "testcase"), ("failures", "failure"), ("errors", "error")):
            element.set(key, str(sum(1 for _ in element.iter(tag))))
    return xml_text(root)
