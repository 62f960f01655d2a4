"""The job file of a certificate, with the entries that ISO/IEC 17025 asks for."""

import re
from datetime import date
from functools import partial
from typing import Annotated

from pydantic import Field, WithJsonSchema

from ucalc.diagnostics import BudgetError, error, quoted, try_each
from ucalc.schema import fields as f
from ucalc.schema.budget import read_points_entry
from ucalc.schema.data_files import PointsFileSpec, parse_replacement
from ucalc.schema.reading import ReadBy
from ucalc.schema.section import Section, validate
from ucalc.sources.tree import Tree, YamlMapping, YamlSequence
from ucalc.text import Text

AS_FOUND, AS_LEFT = "as-found", "as-left"
_LONGEST_NUMBER = 50  # It has to fit beside the title, and into the head of each page.


def _filled(node: Tree) -> Text:
    text = f.prose(node)
    if not text.strip() or (text in ("null", "~") and not text.style):
        raise error("invalid-value", "this entry is empty", "fill it in", text)
    return text


def _texts(node: Tree) -> tuple[str, ...]:
    """One text, or a list of them."""
    if not node and isinstance(node, YamlSequence):
        raise error("invalid-value", "this entry is empty", "fill it in", node)
    texts = try_each(node, _filled) if isinstance(node, YamlSequence) else [_filled(node)]
    return tuple(text.strip() for text in texts)


def _number(node: Tree) -> Text:
    text = _filled(node)
    if len(text) > _LONGEST_NUMBER:
        advice = "give the number alone, and put further words under `metadata`"
        raise error("invalid-value", f"the number has more than {_LONGEST_NUMBER} characters", advice, text)
    return text


def _date(node: Tree) -> date:
    text = _filled(node)
    advice = "write year, month and day, as in `2026-04-12`"
    if not re.fullmatch(r"(19|20|21)[0-9]{2}-[0-9]{2}-[0-9]{2}", text):
        raise error("invalid-value", f"{quoted(text)} is not clearly a date", advice, text)
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise error("invalid-value", f"there is no day {quoted(text)}", advice, text) from None


def _period(node: Tree) -> tuple[date, date]:
    days = try_each(node, _date) if isinstance(node, YamlSequence) else [_date(node)]
    if len(days) not in (1, 2) or days[0] > days[-1]:
        advice = "write one day, or the first and the last: `[2026-04-10, 2026-04-12]`"
        raise error("invalid-value", "these are not the first and the last day of the work", advice, node)
    return days[0], days[-1]


def _named_texts(node: Tree) -> dict[str, str]:
    if isinstance(node, YamlMapping) and node:
        return dict(try_each(node.items(), lambda item: (_filled(item[0]).strip(), "\n".join(_texts(item[1])))))
    if isinstance(node, YamlMapping):
        raise error("invalid-value", "this entry is empty", "write each as `name: text`", node)
    return {"": "\n".join(_texts(node))}


Filled = Annotated[Text, ReadBy(_filled)]
Texts = Annotated[tuple[str, ...], ReadBy(_texts)]
NamedTexts = Annotated[dict[str, str], ReadBy(_named_texts)]
Date = Annotated[date, ReadBy(_date)]


class _Entries(Section):
    @classmethod
    def missing_advice(cls, key: str) -> str:
        what = str(cls.model_fields[key].description).partition(". ")[0].rstrip(".")
        return f"add `{key}:` with {what[0].lower()}{what[1:]}"


class CustomerSpec(_Entries):
    name: Filled = Field(description="The name.")
    address: Texts = Field(description="The address: a text, or a list of lines.")
    country: Filled | None = Field(None, description="The two-letter ISO 3166 country code, such as `DE`, for the XML.")
    email: Filled | None = Field(None, description="An e-mail address.")
    phone: Filled | None = Field(None, description="A telephone number.")


class LaboratorySpec(CustomerSpec):
    logo: Filled | None = Field(None, description="A PNG, JPEG or SVG file, relative to the file that names it.")
    accreditation: Texts = Field((), description="Printed as it is under the address. Without it, none is claimed.")


class ItemSpec(_Entries):
    name: Filled = Field(description="What was calibrated.")
    manufacturer: Filled | None = Field(None, description="Who made it.")
    model: Filled | None = Field(None, description="Its model or type.")
    serial: Filled | None = Field(None, description="Its serial number. This or `id` is needed.")
    id: Filled | None = Field(None, description="The customer's own number for it.")
    condition: Texts = Field((), description="Its condition on receipt.")


def _points(node: Tree) -> tuple[YamlMapping, ...] | PointsFileSpec:
    if isinstance(node, Text):
        return PointsFileSpec.model_construct(file=_filled(node))
    if not node:
        raise error(
            "invalid-value", "there is no point here", "list them, or remove `points` for the budget's own", node
        )
    return read_points_entry(node)


def _data(node: Tree) -> tuple[tuple[Text | None, Text], ...]:
    if isinstance(node, YamlMapping):
        return tuple((_filled(old), _filled(new)) for old, new in node.items())
    return tuple(parse_replacement(_filled(each)) for each in ([node] if isinstance(node, Text) else node))


_Data = Annotated[
    tuple[tuple[Text | None, Text], ...],
    ReadBy(_data),
    WithJsonSchema({"anyOf": [f.STRING, f.array(f.STRING), {"type": "object", "additionalProperties": f.STRING}]}),
]


class ResultsSpec(_Entries):
    budget: Filled = Field(description="The budget's file, relative to the job.")
    title: Filled | None = Field(None, description="The heading. The default is the budget's title.")
    points: Annotated[tuple[YamlMapping, ...] | PointsFileSpec, ReadBy(_points)] | None = Field(
        None, description="In place of the budget's own: a file relative to the job, `{file: ...}`, or a list."
    )
    data: _Data = Field(
        (), description="In place of the budget's only data file, a file relative to the job; or `{old.csv: new.csv}`."
    )
    set: f.FreeMapping = Field(default_factory=dict, description="Values and statements to override, as by `--set`.")
    outputs: f.Names = Field(
        (), description="The outputs to state, if not all. The requirements of the others still hold."
    )
    state: Annotated[str, f.choice(AS_FOUND, AS_LEFT)] | None = Field(
        None, description="`as found` or `as left`. The default is what the title begins or ends with."
    )
    remarks: Texts = Field((), description="Sentences to print under these results.")


def _party(kind: type[CustomerSpec], node: Tree) -> Text | CustomerSpec:
    return validate(kind, node) if isinstance(node, YamlMapping) else _filled(node)


def _results(node: Tree) -> tuple[ResultsSpec, ...]:
    if not isinstance(node, YamlSequence) or not node:
        advice = "list them, each on a line such as `- {title: DC voltage, budget: voltage.yaml}`"
        raise error("invalid-value", "`results` needs a list of budgets", advice, node)
    return tuple(try_each(node, _one_of_results))


def _one_of_results(node: Tree) -> ResultsSpec:
    return ResultsSpec.model_construct(budget=_filled(node)) if isinstance(node, Text) else validate(ResultsSpec, node)


class CertificateSpec(_Entries):
    certificate: Annotated[Text, ReadBy(_number)] = Field(
        description="The certificate's number. It stands on every page."
    )
    issued: Date = Field(description="The date of issue, as `2026-04-14`.")
    performed: Annotated[tuple[date, date], ReadBy(_period)] = Field(
        description="The day of the calibration, or `[first, last]`."
    )
    received: Date | None = Field(None, description="The day on which the item came in.")
    replaces: Filled | None = Field(None, description="The number of the certificate that this one replaces.")
    laboratory: Annotated[Text | LaboratorySpec, ReadBy(partial(_party, LaboratorySpec))] = Field(
        description="The laboratory's `name` and `address`, or the name of a file that has them."
    )
    place: Texts = Field(
        (), description="Where the work was done: `customer`, or an address. The default is the laboratory."
    )
    customer: Annotated[Text | CustomerSpec, ReadBy(partial(_party, CustomerSpec))] = Field(
        description="The customer's `name` and `address`, or the name of a file that has them."
    )
    item: ItemSpec = Field(description="The `name` and the `serial` of what was calibrated.")
    procedure: Texts = Field(description="The method of the calibration.")
    conditions: NamedTexts = Field(description="The conditions of the work, as `{Temperature: 23 °C ± 1 K}`.")
    traceability: Texts = Field(description="How the results are traceable to the SI.")
    metadata: NamedTexts = Field(
        default_factory=dict, description="Further entries: `{Order: 4711, Calibrated by: ...}`."
    )
    authorised_by: Texts = Field(description="Who authorises the certificate. A list gives each a line to sign on.")
    remarks: Texts = Field((), description="Further sentences for the first page.")
    results: Annotated[tuple[ResultsSpec, ...], ReadBy(_results)] = Field(
        description="A list of budgets, each as `{title: ..., budget: ...}`."
    )

    @classmethod
    def not_a_mapping(cls, node: Tree) -> BudgetError:
        return error("syntax", "this is not the job of a certificate", "`ucalc init --certificate` writes one", node)
