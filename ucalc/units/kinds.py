"""A written unit taken apart by kind of quantity, so that each of its conversions can be seen by itself.

mg/mL to mg/L converts the volume and leaves the mass. Sizes are in decades, and so add in a product.
"""

import math
from functools import lru_cache
from typing import Literal, NamedTuple

from ucalc.units.catalogue import defined_unit
from ucalc.units.parser import find_unit
from ucalc.units.unit import ONE, Dimension, Unit

DECADE_NOISE = 1e-9
"""What a sum of logarithms may be off by."""


class UnitKind(NamedTuple):
    """A "percentage" is %, ppm or the like, and a "ratio" is one such as mg/kg. Each size of these is a kind."""

    family: Literal["dimension", "cycles", "angle", "percentage", "ratio"]
    dimension: Dimension = ()
    decades: float = 0.0

    @property
    def is_named_number(self) -> bool:
        """Whether units of this kind are pure numbers under a name, which a formula is apt to convert by hand."""
        return self.family in ("angle", "percentage")


class KindFactor(NamedTuple):
    """The net `power` of one kind. `decades` lead to the coherent unit, and `prefix` to the unit without its prefix."""

    power: float
    decades: float
    prefix: float
    # The whole written unit that it comes from.
    symbol: str


Kinds = dict[UnitKind, KindFactor]
ANGLE, CYCLES = UnitKind("angle"), UnitKind("cycles")


def kinds_of_product(left: Kinds, right: Kinds, exponent: float = 1.0) -> Kinds:
    """Those of left·right^exponent. A kind that cancels without a trace is left out."""
    if not right:
        return left
    found = dict(left)
    for kind, factor in right.items():
        other = found.pop(kind, KindFactor(0.0, 0.0, 0.0, factor.symbol))
        power = other.power + exponent * factor.power
        decades = other.decades + exponent * factor.decades
        if power or abs(decades) > DECADE_NOISE:
            symbol = other.symbol if other.decades else factor.symbol
            found[kind] = KindFactor(power, decades, other.prefix + exponent * factor.prefix, symbol)
    return found


def has_percentage(kinds: Kinds) -> bool:
    return any(kind.family == "percentage" for kind in kinds)


def _kind_of(named: Unit) -> UnitKind:
    if named.tags & {"percentage", "humidity"}:
        return UnitKind("percentage", decades=math.log10(named.factor))
    if "angle" in named.tags:
        return ANGLE
    return CYCLES if "cycles" in named.tags else UnitKind("dimension", named.dimension)


@lru_cache(maxsize=1024)
def kinds_of(unit: Unit) -> Kinds:
    found: Kinds = {}
    for power_of_ten, name, exponent in unit.parts or (find_unit(unit.symbol) or ONE).parts:
        named = defined_unit(name, power_of_ten)
        factor = KindFactor(1.0, math.log10(named.factor), power_of_ten, unit.symbol)
        found = kinds_of_product(found, {_kind_of(named): factor}, float(exponent))
    for kind, factor in list(found.items()):
        if not factor.power:
            del found[kind]
            found[UnitKind("ratio", decades=round(factor.decades, 6))] = factor._replace(power=1.0)
    return found


def turns_between(source: Unit, target: Unit) -> int:
    """How many times 2π leads from one unit to another: 1 from rpm or Hz to rad/s, and −1 back. `convert` has none."""
    tags = [sorted(unit.tags & {"cycles", "angle"}) for unit in (source, target)]
    if source.dimension != target.dimension or sorted(tags) != [["angle"], ["cycles"]]:
        return 0
    factors = (
        factor for unit in (source, target) for kind, factor in kinds_of(unit).items() if kind in (ANGLE, CYCLES)
    )
    power = next((round(factor.power) for factor in factors), 1)
    return power if tags[0] == ["cycles"] else -power
