"""Reading the job file of a certificate, with its laboratory and its logo."""

import re
from pathlib import Path
from typing import NamedTuple, TypeVar

from ucalc.certificates.doubts import entry_warnings
from ucalc.diagnostics import Diagnostic, Faults, error, quoted
from ucalc.schema.certificate import AS_FOUND, AS_LEFT, CertificateSpec, CustomerSpec, LaboratorySpec, ResultsSpec
from ucalc.schema.section import validate
from ucalc.sources.encodings import decode
from ucalc.sources.files import LARGEST_BUDGET, Files, beside
from ucalc.sources.pictures import Picture, read_picture
from ucalc.sources.tree import Tree, YamlMapping
from ucalc.sources.yaml_reader import parse_yaml
from ucalc.text import Located, Place, Text

Party = TypeVar("Party", bound=CustomerSpec)
_STATES = {AS_FOUND: "as[- ]found|before adjustment", AS_LEFT: "as[- ]left|after adjustment"}


class CertificateFile(NamedTuple):
    spec: CertificateSpec
    laboratory: LaboratorySpec
    customer: CustomerSpec
    logo: Picture | None
    notes: list[Diagnostic]


def _tree(path: Path, files: Files, at: Located | None) -> Tree:
    source = decode(files.read(path, LARGEST_BUDGET, at), str(path))
    root = parse_yaml(source)
    if root is None:
        raise error(
            "syntax",
            f"{quoted(path)} is empty",
            "`ucalc init --certificate` shows what to write",
            at or Place(str(path)),
        )
    return root


def _check_entries(spec: CertificateSpec, faults: Faults) -> None:
    first, last = spec.performed
    if spec.issued < last:
        message = f"the certificate is issued on {spec.issued}, before the work was done on {last}"
        faults.add(error("invalid-value", message, "correct `issued` or `performed`", spec.at("issued")))
    if spec.received and spec.received > first:
        message = f"the item was received on {spec.received}, after the work began on {first}"
        faults.add(error("invalid-value", message, "correct `received` or `performed`", spec.at("received")))
    if spec.replaces and spec.replaces.strip() == spec.certificate.strip():
        advice = "give the new certificate a number of its own"
        faults.add(error("invalid-value", "the certificate replaces itself", advice, spec.replaces))
    if not (spec.item.serial or spec.item.id):
        advice = "add `serial:`, or `id:` with the customer's own number for it"
        faults.add(
            error("invalid-value", "`serial` is missing here, so nothing identifies the item", advice, spec.at("item"))
        )


def _party(entry: Text | Party, kind: type[Party], path: Path, files: Files) -> tuple[Party, Path]:
    """The laboratory or the customer, and the file that describes it."""
    if not isinstance(entry, Text):
        return entry, path
    if not re.search(r"(?i)\.ya?ml$", entry):
        advice = "write `{name: ..., address: ...}`, or name a YAML file that has these keys"
        raise error(
            "invalid-value", f"{quoted(entry)} is not a file; if it is a name, it needs an address", advice, entry
        )
    own = beside(path, entry)
    return validate(kind, _tree(own, files, entry)), own


def read_certificate(path: Path, files: Files) -> CertificateFile:
    root = _tree(path, files, None)
    if isinstance(root, YamlMapping) and root.keys() & {"inputs", "rows", "fits"}:
        advice = "name it under `results` in a job file; `ucalc init --certificate` writes one"
        raise error("syntax", f"{quoted(path)} is a budget, and not the job of a certificate", advice, Place(str(path)))
    spec, faults = validate(CertificateSpec, root), Faults()
    _check_entries(spec, faults)
    with faults:
        laboratory, home = _party(spec.laboratory, LaboratorySpec, path, files)
        logo = read_picture(beside(home, laboratory.logo), files, laboratory.logo) if laboratory.logo else None
    with faults:
        customer, _ = _party(spec.customer, CustomerSpec, path, files)
    faults.check()
    return CertificateFile(spec, laboratory, customer, logo, entry_warnings(spec, laboratory))


def states_in(title: str) -> list[str]:
    """Only its first and last words count, since those between may deny it."""
    return [state for state, words in _STATES.items() if re.search(rf"(?i)^({words})\b|\b({words})\W*$", title)]


def state_of(spec: ResultsSpec, title: str) -> str | None:
    """Whether results are from before or after an adjustment."""
    in_title = states_in(title)
    if spec.state and in_title and spec.state not in in_title:
        message = f"the title says {in_title[0].replace('-', ' ')}, and `state` says otherwise"
        raise error("invalid-value", message, "correct one of them", spec.at("state"))
    is_both = all(re.search(f"(?i){words}", title) for words in _STATES.values())
    return spec.state or (in_title[0] if in_title and not is_both else None)
