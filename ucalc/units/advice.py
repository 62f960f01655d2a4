"""The help for a unit that is not known. A unit that looks alike is mostly of another size, and is never offered."""

from collections.abc import Iterable

from ucalc.diagnostics import quoted
from ucalc.slips import slips_for
from ucalc.units.catalogue import named_unit, other_cases, spelt_out, unit_names

_SHORTEST_NAME = 6  # Of a unit that is spelt out, where a slip in it cannot make another.
_PLURALS = ("ohm", "volt", "watt", "gram", "bar", "inch", "min", "sec", "hr", "hour", "day", "year", "mil", "deg")
_USUAL = {
    ("gm", "gms"): "write `g` for a gram",
    ("lbs", "pounds", "LB", "Lb", "LBS"): "write `lbf` for a force, or `lb` for a mass",
    ("ounces", "ozs"): "write `ozf` for a force, `oz` for a mass, or `ozt` for a troy ounce",
    ("ftlb", "ftlbs", "lbft", "ftlbf", "lbfft"): "write `lbf ft` for a torque",
    ("inlb", "inlbs", "lbin", "inlbf", "lbfin"): "write `lbf in` for a torque",
    ("Gal",): "write `gal` for a US gallon, or `UKgal`; for an acceleration write `cm/s^2`",
    ("ton", "tons"): "write `t` for 1000 kg; a short ton is 2000 lb, and a long one 2240 lb",
    ("Nl", "NL", "Nml", "NmL", "Sm3"): (
        "write `L`, `mL` or `m3`, with `/min` for a flow, and say in `description` which conditions it refers to"
    ),
    ("HV", "HK", "HR", "HS"): "declare a scale of hardness as a unit of your own, as in `units: [HV]`",
    ("re",): "write plain `dB`, and say in `description` what it refers to",
    ("mb",): "write `mbar` for a millibar",
    ("mPas", "Pas"): "write the product with a space: `mPa s`, `Pa s`",
    ("kph", "kmh"): "write `km/h`",
    ("rev", "turn"): "write `rpm` for revolutions per minute, or give an angle in `deg`",
}
_ADVICE = {spelling: advice for spellings, advice in _USUAL.items() for spelling in spellings}


def _meant(word: str) -> list[str]:
    """The units that differ in letter case or by a plural, or whose whole name is misspelt."""
    stems = [stem for stem in (word.removesuffix("s"), word.removesuffix("es")) if named_unit(stem)]
    singulars = [stem for stem in stems if stem.lower().endswith(_PLURALS) or len(stem) >= _SHORTEST_NAME - 1]
    names = [name for name in unit_names() if len(name) >= _SHORTEST_NAME]
    return other_cases(word) or singulars[:1] or slips_for(word, names)


def unknown_unit_advice(word: str, own: Iterable[str]) -> str:
    """A suggestion is spelt out, so that `MV` is not taken for `mV` unseen."""
    if word in _ADVICE:
        return _ADVICE[word]
    named = [quoted(each) for each in slips_for(word, own)]
    named += [quoted(each) + ("" if spelt_out(each) == each else f" ({spelt_out(each)})") for each in _meant(word)]
    if named:
        return f"did you mean {' or '.join(named)}?"
    return f"write a product with `*` or a space; declare a unit of your own with `units: [{word}]`"
