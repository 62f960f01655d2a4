"""The sentences of a certificate."""

from collections import Counter
from collections.abc import Iterable, Sequence

from ucalc.evaluation.results import OutputResult
from ucalc.schema.certificate import CertificateSpec, CustomerSpec, ItemSpec

ONLY_THIS_ITEM = "The results relate only to the item that was calibrated, at the time of its calibration."
END = "End of the certificate."
_DECISIONS = ("pass", "conditional pass", "conditional fail", "fail")


def lines_of(texts: Iterable[str | None]) -> list[str]:
    return [line.strip() for text in texts for line in (text or "").splitlines() if line.strip()]


def address_lines(party: CustomerSpec) -> list[str]:
    """A country's code is for the XML, and its name for the letter."""
    country = [party.country] if party.country and len(party.country.strip()) > 2 else []
    contact = ", ".join(filter(None, (party.phone, party.email)))
    return lines_of([*party.address, *country, contact])


def period_text(spec: CertificateSpec) -> str:
    first, last = spec.performed
    return str(first) if first == last else f"{first} to {last}"


def place_kind(spec: CertificateSpec) -> str:
    """One of "laboratory", "customer" and "other"."""
    word = " ".join(spec.place).lower() or "laboratory"
    return word if word in ("laboratory", "customer") else "other"


def place_text(spec: CertificateSpec) -> str:
    kind = place_kind(spec)
    return "\n".join(spec.place) if kind == "other" else f"At the {kind}'s address above"


def replacement_text(spec: CertificateSpec) -> str:
    return f"This certificate replaces the certificate {spec.replaces.strip()}." if spec.replaces else ""


def decisions_text(results: Sequence[OutputResult]) -> str:
    counts = Counter(each.assessment.conformity.decision for each in results if each.assessment.conformity)
    total = sum(counts.values())
    if len(counts) == 1:
        return next(iter(counts)) + (f" for all {total} results" if total > 1 else "")
    return ", ".join(f"{counts[each]} {each}" for each in _DECISIONS if counts[each])


def item_text(item: ItemSpec) -> str:
    return f"serial number {item.serial}" if item.serial else f"item {item.id}"
