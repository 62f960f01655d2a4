"""What the files under `formulas` say of each reference function. docs/architecture.md describes their keys."""

from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple


class Argument(NamedTuple):
    name: str
    unit: str


class Domain(NamedTuple):
    """Where a formula holds: the range of an argument or, for an inverse, of the result.

    `extended` is how far it may be extrapolated, where that is not the usual tenth of the range.
    """

    name: str
    unit: str
    low: float
    high: float
    extended: Sequence[float] = ()

    def __str__(self) -> str:
        return f"{self.low:.8g} to {self.high:.8g} {self.unit}".rstrip()


class ReferenceFunction(NamedTuple):
    """`formula` holds equations on the numbers of the arguments, and the one of its name gives that of the result.

    It may call the `polynomials`, whose constant term comes first. An inverse has those of the function `inverse_of`.
    """

    name: str
    gives: str
    unit: str
    arguments: tuple[Argument, ...]
    domains: tuple[Domain, ...]
    source: str
    uncertainty: str
    formula: str
    polynomials: Mapping[str, list[float]]
    inverse_of: str | None = None

    @property
    def signature(self) -> str:
        return f"{self.name}({', '.join(each.name for each in self.arguments)})"


def _direct(name: str, entry: dict[str, Any]) -> ReferenceFunction:
    arguments = entry["arguments"].items()
    return ReferenceFunction(
        name=name,
        gives=entry["gives"],
        unit=entry["unit"],
        arguments=tuple(Argument(key, each["unit"]) for key, each in arguments),
        domains=tuple(
            Domain(key, each["unit"], *each["range"])._replace(extended=each.get("extended", ()))
            for key, each in arguments
        ),
        source=entry["source"],
        uncertainty=entry["uncertainty"],
        formula=entry["formula"].strip(),
        polynomials=entry.get("polynomials", {}),
    )


def _inverse(name: str, entry: dict[str, Any], direct: ReferenceFunction) -> ReferenceFunction:
    (domain,) = direct.domains
    low, high = entry.get("result_range", (domain.low, domain.high))
    return direct._replace(
        name=name,
        gives=entry["gives"],
        unit=domain.unit,
        arguments=(Argument(entry["argument"], direct.unit),),
        domains=(domain._replace(low=low, high=high),),
        inverse_of=direct.name,
    )


@cache
def reference_functions() -> dict[str, ReferenceFunction]:
    import tomllib  # Most budgets call none, and start sooner without it.

    found: dict[str, ReferenceFunction] = {}
    for path in sorted((Path(__file__).parent / "formulas").glob("*.toml")):
        for name, entry in tomllib.loads(path.read_text(encoding="utf-8")).items():
            direct = entry.get("inverse_of")
            found[name] = _inverse(name, entry, found[direct]) if direct else _direct(name, entry)
    return found
