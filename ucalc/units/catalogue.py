"""Single unit names: those of the two lists, and prefixes only where a laboratory would put them.

The common units are those of every laboratory. The trades' units, such as `M`, `G` and `ct`, look
like much else, so a text is read by them only where it has no meaning without them.
"""

from dataclasses import replace
from fractions import Fraction
from functools import cache, lru_cache

from ucalc.units.definitions import UnitDefinition, read_definitions
from ucalc.units.unit import Scale, Unit, UnitFactor, own_unit

PREFIXES = {
    -30: ("q", "quecto"), -27: ("r", "ronto"), -24: ("y", "yocto"), -21: ("z", "zepto"), -18: ("a", "atto"),
    -15: ("f", "femto"), -12: ("p", "pico"), -9: ("n", "nano"), -6: ("µ", "micro"), -3: ("m", "milli"),
    -2: ("c", "centi"), -1: ("d", "deci"), 0: ("", ""), 1: ("da", "deca"), 2: ("h", "hecto"), 3: ("k", "kilo"),
    6: ("M", "mega"), 9: ("G", "giga"), 12: ("T", "tera"), 15: ("P", "peta"), 18: ("E", "exa"), 21: ("Z", "zetta"),
    24: ("Y", "yotta"), 27: ("R", "ronna"), 30: ("Q", "quetta"),
}  # fmt: skip
_POWERS = {spelling: power for power, spellings in PREFIXES.items() for spelling in spellings if spelling}
_POWERS |= {"μ": -6, "u": -6}
_USUAL_PREFIX = 12

# The units that take prefixes, with the symbol that follows one.
PREFIXED = {
    "metre": "m", "second": "s", "gram": "g", "ampere": "A", "kelvin": "K", "mole": "mol", "candela": "cd",
    "radian": "rad", "steradian": "sr", "hertz": "Hz", "newton": "N", "pascal": "Pa", "joule": "J", "watt": "W",
    "coulomb": "C", "volt": "V", "farad": "F", "ohm": "Ω", "siemens": "S", "weber": "Wb", "tesla": "T", "henry": "H",
    "lumen": "lm", "lux": "lx", "becquerel": "Bq", "gray": "Gy", "sievert": "Sv", "katal": "kat",
    "newton_metre": "Nm", "volt_ampere": "VA", "var": "var", "watt_hour": "Wh", "ampere_hour": "Ah",
    "electronvolt": "eV", "litre": "L", "bar": "bar", "torr": "Torr",
}  # fmt: skip
_FEW_PREFIXES = {"poise": (-2, -3), "stokes": (-2,), "calorie": (3,), "degree": (-3,), "gon": (-3,), "decibel": (-3,)}

# Signs that the syntax of the lists cannot hold.
_SIGNS = {
    "%": "percent", "‰": "permille", "%RH": "percent_RH", "°": "degree", "°C": "degC", "°F": "degF",
    "'": "arcmin", "′": "arcmin", '"': "arcsec", "″": "arcsec", "µin": "uin", "kg": "kilogram",
}  # fmt: skip
_BASES = {
    "[length]": "m", "[time]": "s", "[mass]": "kg", "[current]": "A", "[temperature]": "K", "[substance]": "mol",
    "[luminosity]": "cd", "[level]": "dB", "[acidity]": "pH",
}  # fmt: skip
_TAGS = {
    "angle": ("radian", "degree", "arcminute", "arcsecond", "gon"),
    "cycles": ("hertz", "rpm"),
    "rpm": ("rpm",),
    "percentage": ("percent", "permille", "ppm", "ppb", "ppmv", "ppbv"),
    "humidity": ("percent_RH",),
    "force": (
        "newton", "newton_metre", "Ncm", "Nmm", "force_kilogram", "force_gram", "force_pound", "force_ounce", "kip",
        "dyne",
    ),
}  # fmt: skip
_CONVENTIONS = {
    "gallon": "gallon", "gpm": "gallon", "gr": "grain", "psig": "gauge", "barg": "gauge", "psia": "absolute",
    "bara": "absolute",
}  # fmt: skip
_SMALL, _SMALL_AND_LARGE = (-3, -6, -9, -12, -15), (6, 3, -3, -6, -9, -12)
_TRADE_PREFIXES = {
    "molar": _SMALL, "dalton": (-3, 3, 6), "curie": _SMALL_AND_LARGE, "rem": (-3, -6), "roentgen": (-3, -6),
    "gauss_symbol": (-3, -6, 3), "gauss": (-3, -6, 3), "oersted": (-3, 3), "bara": (-3,), "barg": (-3,),
    "international_unit": (3, -3, -6), "equivalent": (-3, -6), "cps": (3,), "british_thermal_unit": (3,),
    "enzyme_unit": (3, -3, -6),
}  # fmt: skip
_TRADE_SYMBOLS = {
    "dBV_per_m": "dBV/m",
    "dBµV_per_m": "dBµV/m",
    "dBµA_per_m": "dBµA/m",
    "dBA": "dB(A)",
    "dBC": "dB(C)",
    "dBZ": "dB(Z)",
}
_SCALES: dict[str, Scale] = {
    "degree_Celsius": "°C", "degree_Fahrenheit": "°F", "kelvin": "K", "delta_degC": "K", "delta_degF": "K",
}  # fmt: skip


@cache
def _common_units() -> dict[str, UnitDefinition]:
    return read_definitions("definitions.txt", {})


@cache
def _trade_units() -> dict[str, UnitDefinition]:
    return read_definitions("trade_units.txt", _common_units())


def _definition(name: str) -> UnitDefinition:
    return _common_units().get(name) or _trade_units()[name]


@cache
def _trade_names() -> dict[str, str]:
    return {spelling: each.name for spelling, each in sorted(_trade_units().items())}


@cache
def _names() -> dict[str, str]:
    names = {spelling: each.name for spelling, each in sorted(_common_units().items())}
    return names | {sign: names[spelling] for sign, spelling in _SIGNS.items()}


def _defined(name: str, symbol: str, power_of_ten: int) -> Unit:
    definition = _definition(name)
    dimension = sorted((_BASES.get(base, base), Fraction(power)) for base, power in definition.powers.items())
    scale = _SCALES.get(name, "")
    tags = frozenset(tag for tag, members in _TAGS.items() if name in members)
    return Unit(
        symbol=symbol,
        factor=definition.factor * Fraction(10) ** power_of_ten,
        dimension=tuple(dimension),
        degrees=Fraction(1 if scale.startswith("°") else 0),
        tags=tags,
        parts=(UnitFactor(power_of_ten, name, Fraction(1)),),
        scale=scale,
        conventions=((_CONVENTIONS[name], Fraction(1)),) if name in _CONVENTIONS else (),
    )


def number_unit(digits: str) -> Unit:
    """A number within a unit: the 100 of `g/100 mL`."""
    return Unit(digits, Fraction(digits), parts=(UnitFactor(0, digits, Fraction(1)),))


def defined_unit(name: str, power_of_ten: int) -> Unit:
    """The unit of one factor of a written unit. A name in square brackets is a laboratory's own."""
    if name[0].isdigit():
        return number_unit(name)
    return own_unit(name.strip("[]")) if name.startswith("[") else _defined(name, name, power_of_ten)


@lru_cache(maxsize=1024)
def named_unit(word: str) -> Unit | None:
    """The unit of one word such as `kPa`, or None. A whole name wins over a prefix: `min` is no milli-inch."""
    names = _names()
    if word in names:
        unit = _defined(names[word], word, 0)
        return replace(unit, parts=(UnitFactor(3, "gram", Fraction(1)),)) if names[word] == "kilogram" else unit
    for prefix, power in _POWERS.items():
        name = names.get(word[len(prefix) :]) if word.startswith(prefix) else None
        if name in PREFIXED or power in _FEW_PREFIXES.get(name or "", ()):
            return _defined(str(name), word, power)
    return None


@lru_cache(maxsize=1024)
def trade_unit(word: str) -> Unit | None:
    """The unit of one word among those of the trades, or None."""
    names = _trade_names()
    if word in names:
        return _defined(names[word], word, 0)
    for prefix, power in _POWERS.items():
        stem = word[len(prefix) :] if word.startswith(prefix) else ""
        name = names.get(stem, stem)
        if power in _TRADE_PREFIXES.get(name, ()):
            return _defined(name, word, power)
    return None


def trade_symbols() -> list[str]:
    """A spelling of each of the trades' units, for the manual."""
    names = dict.fromkeys(_trade_names().values())
    return sorted((_TRADE_SYMBOLS.get(name) or _definition(name).symbol for name in names), key=str.casefold)


def usual_symbol(word: str) -> str | None:
    """The symbol of a unit that may be spelt out: `millivolt` is mV."""
    unit = named_unit(word)
    if unit is None:
        return None
    return symbol_of(unit.parts[0])


def symbol_of(factor: UnitFactor) -> str:
    """The usual symbol of one factor of a written unit, without its exponent."""
    power_of_ten, name, _ = factor
    if name[0].isdigit() or name[0] == "[":
        return name.replace("1e", "10^") if name[0].isdigit() else name.strip("[]")
    signs = {"degree_Celsius": "°C", "degree_Fahrenheit": "°F", "delta_degC": "K", "percent": "%", "permille": "‰"}
    symbol = PREFIXED.get(name) or signs.get(name) or _TRADE_SYMBOLS.get(name) or _definition(name).symbol
    return PREFIXES[power_of_ten][0] + symbol


def unprefixed_symbols() -> list[str]:
    """A spelling of every unit that takes no prefix, for the manual."""
    names = [name for name in dict.fromkeys(_names().values()) if name not in (*PREFIXED, "kilogram")]
    signs = {_names()[sign]: sign for sign in ("%", "‰", "%RH", "°C", "°F")}
    return sorted((signs.get(name) or _definition(name).symbol for name in names), key=str.casefold)


def unit_names() -> list[str]:
    """Every spelling without a prefix."""
    return list(_names())


def other_cases(word: str) -> list[str]:
    """A spelling of each unit, from pico to tera, that differs from the word only in letter case."""
    prefixes = ["", *(prefix for prefix, power in _POWERS.items() if abs(power) <= _USUAL_PREFIX)]
    spellings = (prefix + name for prefix in prefixes for name in _names())
    found = {unit.parts: each for each in spellings if each.lower() == word.lower() and (unit := named_unit(each))}
    return list(found.values())


def spelt_out(word: str) -> str:
    """`millivolt` for mV."""
    unit = named_unit(word)
    assert unit
    power_of_ten, name, _ = unit.parts[0]
    return PREFIXES[power_of_ten][1] + name.replace("_", " ")


def usual_spellings() -> list[str]:
    """Those that the heading of a column may hold in another letter case."""
    common = [PREFIXES[power][0] + symbol for symbol in PREFIXED.values() for power in (3, -3, 6, -6, -9, 9, -12)]
    return [*_names(), *common, "cm", "hPa", "kohm", "mohm", "Mohm"]
