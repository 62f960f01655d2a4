"""The words with which people and instruments label a line of statistics."""

import re

# No reading is labelled so.
_CERTAIN = (
    r"mean|average|avg|median[ae]?|st(?:d|and\w*)?[. ]{0,2}(?:dev|abw|afw|err)\w*|rsd|varian(?:ce|za?)|mittelwert"
    r"|durchschnitt|spannweite|moyenne|[ée]cart[- ]type|promedio|desv\w*|gemiddelde?|průměr|średnia|odch\w+|medel\w*"
    r"|átlag|keskiarvo|ortalama|среднее|平均值?|標準偏差|标准差|평균|x̄"
)
# These may also name a load, a person or a sample. Each stands with the statistic that it would be.
_POSSIBLE = {
    "sum": "total|suma?|summ[ae]|somm[ae]|сумма|合計",
    "mean": "mittel|m[eé]dia|ø",
    "scatter": "std|sd",
    "min": "min(?:imum|imo)?",
    "max": "max(?:imum)?",
    "range": "range",
    "count": "count|anzahl",
    "none": "nominal|target|limit|toleran(?:ce|z)|sollwert",
}
# `Mean value` and `Max: 1.4` name a statistic, while `range changed` is a remark and `Std 1` a sample.
_STATISTIC = re.compile(
    rf"(?i)(?:(?P<certain>{_CERTAIN})|{'|'.join(f'(?P<{name}>{words})' for name, words in _POSSIBLE.items())})"
    r"(?:[ .]+(?:values?|of \w+|readings?|dev\w*|[^\W\d]))?\.? ?(?:(?(certain)[-+:=(\[0-9%]|[:=(\[%]).{0,30})?"
)
CERTAIN = "certain"


def names_a_statistic(text: str) -> str | None:
    """`CERTAIN`, or the statistic that a word such as `Max` may stand for. None for any other text."""
    match = _STATISTIC.fullmatch(text)
    return match.lastgroup if match else None
