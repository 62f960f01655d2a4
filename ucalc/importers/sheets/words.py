"""What budget sheets call their columns, totals and distributions, in English and German."""

import re
import unicodedata
from functools import lru_cache

FIGURE_ROLES = ("value", "divisor", "sensitivity", "contribution", "dof", "standard", "factor", "estimate")
TEXT_ROLES = ("source", "unit", "distribution", "type", "symbol", "category", "description")
IGNORE = "ignore"
ROLES = (*TEXT_ROLES[:1], *FIGURE_ROLES, *TEXT_ROLES[1:], IGNORE)

_LONGEST = 200
_LONGEST_LABEL = 100  # A longer text is a sentence about the result.
_SPELLINGS = str.maketrans({"ä": "a", "ö": "o", "ü": "u", "ν": "v", "𝜈": "v", "·": "", "*": "", "_": "", "|": ""})
_UNCERTAINTY = r"(?:unc(?:ert\w*)?\b|(?:mess)?unsicherheit\w*|mu\b)"

# In the order in which they are tried. A column takes the first role whose kind of content it has.
_HEADINGS = (
    ("unit", r"\b(units?|uom|(mass)?einheit(en)?|dimension)\b"),
    (IGNORE, r"^(no|nr|lfd nr|pos|item|ref|line|#)$|varian[cz]|square|quadrat|\b(c?i?u\w?)( \(?\w*\)?)? ?\^?[24]\b"),
    (IGNORE, r"\) ?\^ ?[24]$"),
    (IGNORE, r"^% |share|index|anteil|signific|\brank|\brang\b|percent|prozent|rel\w* (contrib|beitrag)|% of total"),
    ("factor", r"distribution factor|verteilungsfaktor|^(fa[ck]tor )?b$"),
    ("dof", r"\bdeg\w* (of )?free|freiheitsgrad|^(d ?o? ?f|n?u?v ?i?|nu ?i?|v ?eff|fg)\b"),
    (
        "contribution",
        r"contribution|contrib\b|beitrag|^u ?i\b(?! ?\(x)|\bu ?i? ?\(y\)|\bc ?i? ?x? ?u ?i?\b|unc\w* comp",
    ),
    ("sensitivity", r"sensitiv|\bsens\b|empfindlichkeit|^c ?i?\b|^(coeff\w*|koeff\w*)$"),
    ("divisor", r"divis[oe]r|divider|^div\b|teiler|coverage factor|erweiterungsfaktor|^k( factor)?$"),
    ("standard", rf"\b(standard|std|stand) ?{_UNCERTAINTY}|^u ?i? ?\(x ?i?\)|^u$|^(rsd|cv|u ?rel)\b"),
    ("distribution", r"distr|\bdist\b|verteilung|\bpdf\b|^shape$"),
    ("type", r"\b(type?|a ?/ ?b|methode?|evaluation|ermittlung\w*)\b"),
    ("value", rf"{_UNCERTAINTY}|±|\+/?-|limit|half|semi|width|toleran|\bbound|amount|grenz|breite|weite|^2?a ?i?$"),
    ("estimate", r"value|wert|estimate|magnitude|nominal|reading|betrag|^x ?i?$"),
    ("symbol", r"symbol|zeichen"),
    ("category", r"categor|kategorie|^group$|^gruppe$"),
    (IGNORE, r"^group$"),
    ("source", r"source|component|contribut|quantit|influence|factor|effect|parameter|input|name|^item$"),
    ("source", rf"quelle|einfluss|komponente|grosse|ursache|beitrag|bezeichnung|{_UNCERTAINTY}"),
    ("description", r"descri|comment|remark|note|justif|basis|reference|beschreibung|bemerkung|kommentar|anmerkung"),
)
_HEADING_PATTERNS = [(role, re.compile(pattern)) for role, pattern in _HEADINGS]
_FULL_WIDTH = re.compile(r"\b2 ?a\b|full width|^width|^breite|spannweite")
_NEVER_AN_AMOUNT = re.compile(r"nominal|reading|measured|best|soll|messwert|nenn")

_DISTRIBUTIONS = (
    ("curvilinear", r"curvilinear"),
    ("trapezoidal", r"trape"),
    ("rectangular", r"rect|uniform|recht|gleich|^r\b"),
    ("triangular", r"^tri|triang|dreieck|^d\b"),
    ("u-shaped", r"^u\b|u-?shape|arc ?sin|arkussinus"),
    ("lognormal", r"log-? ?normal"),
    ("normal", r"norm|gau[s]|student|^n\b|^t-(dist|vert)|^k ?=|^[123] ?(σ|s|sigma)$|^t$"),
    ("two-point", r"two-point|zweipunkt|bimodal"),
    ("gamma", r"gamma"),
    ("exponential", r"exponent"),
)

_TOTALS = (
    ("part", r"sub-?total|zwischen|^(sum\w*|total)\b.*(squar|quadrat|varian)|^(combined |gesamt)?varian[cz]"
             r"|(combined|total|kombiniert).*\btype? [ab]\b|\btype? [ab]\b.*(combined|total|gesamt)|^sum(me)?$"
             r"|\bcmc\b|best measurement"),
    ("dof", r"\b(eff\w*|welch).*\b(deg|dof|d ?f|freiheit)|^n?[uv] ?eff\b|^(degrees of freedom|freiheitsgrade?)$"),
    ("stated", r"^stated uncertainty$"),
    ("expanded", rf"(expanded|erweiterte?)\b.*{_UNCERTAINTY}|^expanded$|^(reported|rounded) {_UNCERTAINTY}"),
    ("k", r"^(coverage factor|erweiterungsfaktor|k-? ?fa[ck]tor)|^k ?(p|95\S*)?$|^k ?="),
    ("probability", r"^(coverage prob|confidence|level of conf|uberdeckungswahr|vertrauens)"),
    ("standard", rf"(combined|total|overall|kombinierte?|gesamt) ?.*{_UNCERTAINTY}|^(total|combined|rss|gesamt)$"
                 rf"|root.sum|quadrat\w* sum|^u ?c\b|^u ?\(y\)|^(standard|std) ?{_UNCERTAINTY}( u)?$"),
    ("estimate", r"^estimate( of | \S+$|$)|^(measurement )?result$|^(mess)?ergebnis$"),
)  # fmt: skip
_FACTOR = re.compile(r"\bk ?= ?([0-9]+(?: [0-9]+)?)")  # As `plain` leaves it, with no decimal mark.
_BARE_EXPANDED = re.compile(r"U(?: ?95\S*|p)?\s*(?:$|[=:(\[])")
_WORDS_OF_TOTALS = re.compile(
    rf"\(.*?\)|\[.*?\]|{_UNCERTAINTY}|standard\w*|combined|expanded|total|overall|measurement|relative|reported|rounded"
    r"|erweiterte?|kombinierte?|gesamt\w*|confidence|level|approx\w*|coverage|factor|with"
    r"|\b(?:type|root|sum\w*|squares?|quadrat\w*|\w*ergebnis|result|subtotal|varian\w*|best|capability)\b"
)
_OF_SUMS = re.compile(
    r"[ck]ombin|total|overall|\bsum|gesamt|\brss\b|compos[eé]e|expan|erweiter|[eé]largie|\bu ?c\b|\bk ?="
    rf"|^(measurement )?{_UNCERTAINTY}( of measurement)?$"
)
_OF_SOURCES = re.compile(
    r"referen|calibr|kalibr|certif|resol|auflos|drift|stabil|temp|therm|linear|hyster|bias|noise|operator|reading"
    r"|homogen|recover|purity|volum|mass|weigh|balance|offset|zero|align|environ|method|sampl|standard\b(?! unc)"
)
_NOTHING = re.compile(r"[-–—/. ]*|n ?/? ?a|nil|none|neg\w*|not applicable|included|entfallt|vernachl\w*|keine?")


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Lower case, with no umlauts, subscripts or punctuation."""
    folded = unicodedata.normalize("NFKC", text[:_LONGEST]).casefold().translate(_SPELLINGS)
    return " ".join(re.sub(r"[.,:;]", " ", re.sub(r"(?<=\w)-\s+(?=\w)", "", folded)).split())


@lru_cache(maxsize=4096)
def roles_of(heading: str) -> tuple[str, ...]:
    """The roles that a heading may have. Words in brackets count only where the others give none."""
    whole = plain(heading)
    outside = re.sub(r"\((?![xy] ?i?\)).*?\)|\[.*?\]|\b(in|of the|der|des) (measurement )?units?\b", "", whole).strip()
    for text in (outside, whole):
        if roles := [role for role, pattern in _HEADING_PATTERNS if pattern.search(text)]:
            is_expanded = _BARE_EXPANDED.match(heading) and roles[0] == "standard"
            return ("value",) if is_expanded else tuple(dict.fromkeys(roles))
    return ()


def is_full_width(heading: str) -> bool:
    return _FULL_WIDTH.search(plain(heading)) is not None


def may_be_amount(heading: str) -> bool:
    """`Value` and `Estimate` head the quantity itself in some sheets, and its uncertainty in others."""
    return _NEVER_AN_AMOUNT.search(plain(heading)) is None


def distribution_named(text: str) -> str | None:
    words = re.sub(r"^(type? )?[ab]\b[ /-]*", "", plain(text))
    return next((name for name, pattern in _DISTRIBUTIONS if re.search(pattern, words)), None)


@lru_cache(maxsize=4096)
def total_named(label: str) -> str | None:
    """Which figure a label beneath the rows stands for. A `part` is a step on the way to the total."""
    if len(label) > _LONGEST_LABEL:
        return None
    if _BARE_EXPANDED.match(label):
        return "expanded"
    k = _FACTOR.search(plain(label))
    words = re.sub(r"\s*(\([^y]*?\)|\[.*?\]|=)$", "", _FACTOR.sub("", plain(label)).strip())
    kind = next((kind for kind, pattern in _TOTALS if re.search(pattern, words)), None)
    if k and (kind == "standard" or re.fullmatch(rf"(measurement )?{_UNCERTAINTY}( of measurement| u)?", words)):
        return "standard" if k[1] == "1" else "expanded"
    return "k" if k and not words else kind


def are_totals_across(texts: list[str]) -> bool:
    """Whether a line has nothing but the labels of totals."""
    kinds = list(map(total_named, texts))
    return len(kinds) > 1 and all(kinds) and not says_more_than_total(texts[0])


def may_name_sum(label: str) -> bool:
    """Whether a label has a word or a symbol that sums have, in any of several languages."""
    return _OF_SUMS.search(plain(label)) is not None or re.search(r"\bU\b", label) is not None


def is_relative(heading: str) -> bool:
    return re.search(r"relativ|\b(rel|rsd|cv|u ?rel)\b|\) ?/ ?x", plain(heading)) is not None


def says_more_than_total(label: str) -> bool:
    """`Expanded uncertainty of the reference` may be a row. Degrees of freedom or a probability are none."""
    if total_named(label) in ("dof", "probability"):
        return False
    return re.search(r"[^\W\d]{4}", _WORDS_OF_TOTALS.sub("", plain(label))) is not None


def means_nothing(text: str) -> bool:
    """Whether a cell is empty, or says that there is nothing to enter."""
    return _NOTHING.fullmatch(plain(text)) is not None


def names_a_source(name: str) -> bool:
    """Whether a name has a word that sources of uncertainty often have, and totals do not."""
    return names_scatter(name) or _OF_SOURCES.search(plain(name)) is not None


def holds_squares(heading: str) -> bool:
    return re.search(r"varian[cz]|square|quadrat|(?:\^ ?|[)uiy] ?)2\b", plain(heading)) is not None


def names_scatter(source: str) -> bool:
    """The s of n readings is rightly divided by √n, which for three of them is a rectangle's divisor too."""
    return re.search(r"repeat|reproduc|random|scatter|wiederhol|streuung|\btype? a\b", plain(source)) is not None
