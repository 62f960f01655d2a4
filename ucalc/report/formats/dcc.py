"""A Digital Calibration Certificate, in version 3.3.0 of PTB's schema. The schema fixes the order of the elements."""

import base64
import math
import re
from collections.abc import Iterable
from decimal import Decimal
from xml.etree import ElementTree as xml

from ucalc.certificates.gather import Certificate, CertifiedResults
from ucalc.certificates.job_file import CertificateFile
from ucalc.diagnostics import error
from ucalc.evaluation.results import BudgetEvaluation, OutputResult
from ucalc.report.content.budget_table import budget_table
from ucalc.report.formats import dsi
from ucalc.report.formats.junit import xml_text
from ucalc.report.formats.plain_text import clean
from ucalc.report.wording.certificates import ONLY_THIS_ITEM, address_lines, lines_of, place_kind, place_text
from ucalc.report.wording.decisions import acceptance_sentence, has_stated_band, rule_meaning, rule_sentence
from ucalc.report.wording.detection import detection_text
from ucalc.report.wording.names import at_point
from ucalc.report.wording.risks import target_basis_text
from ucalc.report.wording.rounding import plain
from ucalc.report.wording.stated import stated
from ucalc.report.wording.statement import meaning_text, result_line
from ucalc.schema.certificate import AS_FOUND, CertificateSpec, CustomerSpec, ItemSpec, LaboratorySpec
from ucalc.units.unit import Unit, with_unit
from ucalc.version import VERSION

NAMESPACE = "https://ptb.de/dcc"
_DECISIONS = {"conditional pass": "conditionalPass", "conditional fail": "conditionalFail"}


def _child(parent: xml.Element, tag: str, text: object = None) -> xml.Element:
    element = xml.SubElement(parent, f"dcc:{tag}")
    element.text = None if text is None else clean(str(text)).strip()
    return element


def _children(parent: xml.Element, **texts: object) -> None:
    for tag, text in texts.items():
        if text:
            _child(parent, tag, text)


def _words(parent: xml.Element, tag: str, *texts: str | None) -> None:
    """An element of text, with a `content` for each line."""
    if lines := lines_of(texts):
        element = _child(parent, tag)
        for line in lines:
            _child(element, "content", line)


def _named(parent: xml.Element, tag: str, name: str, *description: str | None) -> xml.Element:
    element = _child(parent, tag)
    _words(element, "name", name)
    _words(element, "description", *description)
    return element


def _country(party: CustomerSpec) -> str | None:
    code = party.country.strip().upper() if party.country else ""
    return code if re.fullmatch("[A-Z]{2}", code) and code != "UK" else None


def _contact(parent: xml.Element, tag: str, party: CustomerSpec) -> xml.Element:
    contact = _named(parent, tag, party.name)
    _children(contact, eMail=party.email, phone=party.phone)
    location = _child(contact, "location")
    _children(location, countryCode=_country(party))
    _words(location, "further", *address_lines(party.model_copy(update={"email": None, "phone": None})))
    return contact


def _core_data(parent: xml.Element, spec: CertificateSpec, laboratory: LaboratorySpec) -> None:
    country = _country(laboratory)
    if country is None:
        what = "the laboratory's `country` as two letters" if laboratory.country else "`country`, which is missing here"
        advice = "write its ISO 3166 code, such as `country: DE`, or `GB` for the United Kingdom"
        raise error("invalid-value", f"a digital certificate needs {what}", advice, laboratory.at("country"))
    core = _child(parent, "coreData")
    _children(
        core,
        countryCodeISO3166_1=country,
        usedLangCodeISO639_1="en",
        mandatoryLangCodeISO639_1="en",
        uniqueIdentifier=spec.certificate,
        receiptDate=spec.received,
        beginPerformanceDate=spec.performed[0],
        endPerformanceDate=spec.performed[1],
        performanceLocation=place_kind(spec),
        issueDate=spec.issued,
    )
    if spec.replaces:
        _children(
            _child(core, "reportAmendedSubstituted"), typeOfChange="substituted", replacedUniqueIdentifier=spec.replaces
        )


def _item(parent: xml.Element, spec: ItemSpec) -> None:
    item = _named(_child(parent, "items"), "item", spec.name, *spec.condition)
    if spec.manufacturer:
        _named(item, "manufacturer", spec.manufacturer)
    _children(item, model=spec.model)
    identifications = _child(item, "identifications")
    for issuer, value, name in (
        ("manufacturer", spec.serial, "Serial number"),
        ("customer", spec.id, "Identification"),
    ):
        if value:
            identification = _child(identifications, "identification")
            _children(identification, issuer=issuer, value=value)
            _words(identification, "name", name)


def _statements(parent: xml.Element, file: CertificateFile, digest: str) -> None:
    spec = file.spec
    declarations = {
        "Accreditation": file.laboratory.accreditation,
        "Place of calibration": [place_text(spec)] if place_kind(spec) == "other" else [],
        "Traceability": spec.traceability,
        "Scope": [ONLY_THIS_ITEM],
        "Remarks": spec.remarks,
        "SHA-256 of the inputs": [digest],
    }
    statements = _child(parent, "statements")
    for name, texts in [*declarations.items(), *((name or "Entry", [text]) for name, text in spec.metadata.items())]:
        if texts:
            _words(_named(statements, "statement", name), "declaration", *texts)


def _administrative_data(root: xml.Element, file: CertificateFile, digest: str) -> None:
    data, spec = _child(root, "administrativeData"), file.spec
    _child(_named(_child(data, "dccSoftware"), "software", "ucalc"), "release", f"v{VERSION}")
    _core_data(data, spec, file.laboratory)
    _item(data, spec.item)
    contact = _contact(_child(data, "calibrationLaboratory"), "contact", file.laboratory)
    if logo := file.logo:
        encoded = base64.b64encode(logo.data).decode()
        _children(
            _child(contact, "descriptionData"),
            fileName=f"logo.{logo.ending}",
            mimeType=logo.media_type,
            dataBase64=encoded,
        )
    persons = _child(data, "respPersons")
    for name in spec.authorised_by:
        _named(_child(persons, "respPerson"), "person", name)
    _contact(data, "customer", file.customer)
    _statements(data, file, digest)


def _exact_quantity(parent: xml.Element, name: str, value: float, unit: Unit, description: str | None = None) -> None:
    """A value with no uncertainty. One whose unit D-SI cannot name is given as text."""
    quantity, found = _named(parent, "quantity", name, description), dsi.dsi_unit(unit)
    if found is None or not math.isfinite(value):
        _words(quantity, "noQuantity", with_unit(f"{value:.15g}", unit) if math.isfinite(value) else "not defined")
        return
    real = xml.SubElement(quantity, "si:real")
    xml.SubElement(real, "si:value").text = plain(Decimal(f"{value * float(found[1]) + 0.0:.15g}"))
    xml.SubElement(real, "si:unit").text = found[0]


def _conformity(quantity: xml.Element, result: OutputResult) -> None:
    conformity = result.assessment.conformity
    if conformity is None:
        return
    tolerance = conformity.tolerance
    entry = _named(_child(quantity, "measurementMetaData"), "metaData", "Conformity")
    rule = rule_sentence(tolerance), acceptance_sentence(conformity, result.figures.unit), rule_meaning(tolerance)
    _words(entry, "declaration", *rule, target_basis_text([result]))
    _child(entry, "conformity", _DECISIONS.get(conformity.decision, conformity.decision))
    data = _child(entry, "data")
    kinds = {"tolerance": tolerance.limits}
    if not has_stated_band(tolerance) and not conformity.band.accepts_nothing:
        kinds["acceptance"] = conformity.acceptance
    for kind, limits in kinds.items():
        for side, limit in zip(("Lower", "Upper"), limits, strict=True):
            if math.isfinite(limit):
                _exact_quantity(data, f"{side} {kind} limit", limit, result.figures.unit)


def _budget_lines(result: OutputResult, evaluation: BudgetEvaluation) -> Iterable[str]:
    table = budget_table(result, stated(result, evaluation.rounding), correlated=False, in_full=True)
    for line in table.lines:
        yield "; ".join(
            f"{column.heading}: {cell}" for column, cell in zip(table.columns, line.cells, strict=True) if cell.text
        )


def _result(parent: xml.Element, result: OutputResult, evaluation: BudgetEvaluation, detail: bool) -> None:
    """The result comes first in its data, and then the columns."""
    figures, rounding = result.figures, evaluation.rounding
    name = at_point(figures.output, result.point)
    data = _child(_named(parent, "result", name, figures.description), "data")
    detected = result.detection and detection_text(result.detection, figures.unit)
    quantity = _named(
        data, "quantity", figures.output, result_line(result, rounding), meaning_text(result, rounding), detected
    )
    quantity.append(dsi.real_element(result, evaluation))
    _conformity(quantity, result)
    for each in result.columns:
        _exact_quantity(data, each.name, float(each.value), each.unit, each.description)
    if detail:
        _words(data, "text", "Uncertainty budget", *_budget_lines(result, evaluation))


def _conditions(parent: xml.Element, spec: CertificateSpec, state: str | None) -> None:
    conditions = _child(parent, "influenceConditions")
    for name, text in spec.conditions.items():
        _words(_child(_named(conditions, "influenceCondition", name or "Conditions"), "data"), "text", text)
    if state:
        condition = _named(conditions, "influenceCondition", "Adjustment")
        _child(condition, "status", "beforeAdjustment" if state == AS_FOUND else "afterAdjustment")
        _words(_child(condition, "data"), "text", state.replace("-", " "))


def _measurement_result(parent: xml.Element, part: CertifiedResults, spec: CertificateSpec, detail: bool) -> None:
    element = _named(parent, "measurementResult", part.title, *part.remarks)
    _named(_child(element, "usedMethods"), "usedMethod", "Procedure", *spec.procedure)
    _conditions(element, spec, part.state)
    results = _child(element, "results")
    for result in part.evaluation.results:
        if result.figures.output in part.outputs:
            _result(results, result, part.evaluation, detail)


def render(certificate: Certificate, detail: bool) -> str:
    file = certificate.file
    assert file is not None
    attributes = {"xmlns:dcc": NAMESPACE, "xmlns:si": dsi.NAMESPACE, "schemaVersion": "3.3.0"}
    root = xml.Element("dcc:digitalCalibrationCertificate", attributes)
    _administrative_data(root, file, certificate.outcome.provenance.digest)
    results = _child(root, "measurementResults")
    for part in certificate.parts:
        _measurement_result(results, part, file.spec, detail)
    return xml_text(root)
