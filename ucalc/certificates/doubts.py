"""What may be a slip in the job of a certificate."""

import re
from collections.abc import Iterator, Sequence
from datetime import timedelta
from itertools import combinations

from ucalc.diagnostics import Diagnostic, listed, quoted, warning
from ucalc.schema.certificate import CertificateSpec, LaboratorySpec, ResultsSpec
from ucalc.sources.tree import Tree, YamlMapping
from ucalc.text import Text

_UNFINISHED, _NO_COUNTRY = "TODO", "XX"  # As `ucalc init` writes them.
_LONGEST_DELAY = timedelta(days=366)  # From the work to its certificate. A slip in the year makes it longer.


def _unfinished(key: str, node: Tree) -> Iterator[tuple[str, Text]]:
    if isinstance(node, Text):
        yield from [(key, node)] if node.startswith(_UNFINISHED) or (key, node) == ("laboratory", _NO_COUNTRY) else []
        return
    for own, entry in node.items() if isinstance(node, YamlMapping) else ((key, each) for each in node):
        yield from _unfinished(key or own, entry)


def entry_warnings(spec: CertificateSpec, laboratory: LaboratorySpec) -> list[Diagnostic]:
    found = []
    if unfinished := [*_unfinished("", spec.written), *_unfinished("laboratory", laboratory.written)]:
        message = f"{listed(dict(unfinished), most=12)}: an entry is still {_UNFINISHED} or {_NO_COUNTRY}"
        found.append(
            warning("doubtful-entry", message, "fill it in before the certificate is signed", unfinished[0][1])
        )
    if spec.issued - spec.performed[1] > _LONGEST_DELAY and not spec.replaces:
        message = f"the certificate is issued on {spec.issued}, more than a year after the work"
        found.append(warning("doubtful-entry", message, "check `issued` and `performed`", spec.at("issued")))
    for name, text in spec.conditions.items():
        if re.fullmatch(r"[-+−]?[0-9.,]+", text) and not re.search(r"[%°(\[/]| in ", name):
            message = f"the condition {quoted(name or text)} has no unit"
            found.append(warning("doubtful-entry", message, "write it with its unit", spec.at("conditions")))
    return found


def _listed(spec: ResultsSpec) -> object:
    """Points in the job itself. The hash does not tell them apart."""
    return spec.points if isinstance(spec.points, tuple) else None


def repeated_results(spec: CertificateSpec, digests: Sequence[str]) -> list[Diagnostic]:
    """Results as left whose `points` were forgotten would be those as found."""
    advice = "give each its own `points` or `set`; if nothing was adjusted, keep one, titled `as found and as left`"
    return [
        warning(
            "doubtful-entry",
            f"these results have exactly the same inputs as those on line {first.budget.line + 1}",
            advice,
            second.budget,
        )
        for (first, one), (second, other) in combinations(zip(spec.results, digests, strict=True), 2)
        if one and one == other and first.outputs == second.outputs and _listed(first) == _listed(second)
    ]
