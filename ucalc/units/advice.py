"""The help for a unit that is not known. A unit that looks alike is mostly of another size, and is never offered."""

from collections.abc import Iterable

from ucalc.diagnostics import quoted
from ucalc.slips import slips_for
from ucalc.units.catalogue import named_unit, other_cases, spelt_out, unit_names

_SHORTEST_NAME = 6  # Of a unit that is spelt out, where a slip in it cannot make another.
_PLURALS = ("ohm", "volt", "watt", "gram", "bar", "inch", "min", "sec", "hr", "hour", "day", "year", "mil", "deg")
_USUAL = {
    ("mcg",): "write `µg` or `ug` for a microgram",
    ("mcL", "mcl"): "write `µL` or `uL` for a microlitre",
    ("gm", "gms"): "write `g` for a gram",
    ("gr",): "write `g` for a gram; a grain is 64.79891 mg",
    ("lbs", "pounds", "LB", "Lb", "LBS"): "write `lbf` for a force, or `lb` for a mass",
    ("ftlb", "ftlbs", "lbft", "ftlbf", "lbfft"): "write `lbf ft` for a torque",
    ("inlb", "inlbs", "lbin", "inlbf", "lbfin"): "write `lbf in` for a torque",
    ("ppt",): "write `‰` for parts per thousand, or `ng/kg` or `pmol/mol` for parts per trillion",
    ("ppmv", "ppmw", "ppbv"): "write the ratio, as `µmol/mol`, `mg/kg` or `nmol/mol`",
    ("M", "mM", "µM", "μM", "uM", "nM", "pM"): "for a molarity write `mol/L` with its prefix; a metre is `m`",
    ("G", "mG", "kG", "Gs"): "write `gauss` for the flux density, which is 0.1 mT; a gram is `g`",
    ("gal", "Gal", "gallon", "gpm"): "give it in `L`: a US gallon is 3.785411784 L, and an imperial one 4.54609 L",
    ("ton", "tons"): "write `t` for 1000 kg; a short ton is 2000 lb, and a long one 2240 lb",
    ("psig", "psia", "psid"): "write `psi`, and say in `description` what the pressure is measured against",
    ("barg", "bara"): "write `bar`, and say in `description` what the pressure is measured against",
    ("Nl", "NL", "Nml", "NmL", "sccm", "slm", "slpm", "Sm3"): (
        "write `L`, `mL` or `m3`, with `/min` for a flow, and say in `description` which conditions it refers to"
    ),
    ("mb",): "write `mbar` for a millibar",
    ("mPas", "Pas"): "write the product with a space: `mPa s`, `Pa s`",
    ("ksi",): "give it in `psi`: 1 ksi is 1000 psi",
    ("kph", "kmh"): "write `km/h`",
    ("mph",): "write `mi/h`",
    ("rev", "turn"): "write `rpm` for turns a minute, or give an angle in `deg`",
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
