"""Numbers as people write them, with a point or a comma for the decimals and marks between the thousands."""

import math
import re

MARKS = (".", ",")
_SPACERS = " '\N{RIGHT SINGLE QUOTATION MARK}"
_PARTS = re.compile(rf"([-+]?[\d.,](?:[\d.,{_SPACERS}]*[\d.,])?)([eE][-+]?\d+)?\s*(.*)", re.ASCII | re.DOTALL)
_FORMS = [
    re.compile(rf"[-+]?(\d*|[1-9]\d{{0,2}}((\{other}\d\d)*\{other}\d{{3}}|[{_SPACERS}]\d{{3}})+)(\{mark}\d*)?")
    for mark, other in (MARKS, MARKS[::-1])
]


def read_numeral(text: str) -> tuple[float, float, str]:
    """A text's number with a decimal point, that with a decimal comma, and what follows. NaN for what it cannot be.

    >>> read_numeral("1,200"), read_numeral("1.234,5 kg/h"), read_numeral("Bad")
    ((1200.0, 1.2, ''), (nan, 1234.5, 'kg/h'), (nan, nan, 'Bad'))
    """
    if (parts := _PARTS.fullmatch(text)) and re.search(r"\d", parts[1]):
        point, comma = (
            float(re.sub(rf"[^-+\d{mark}]", "", parts[1]).replace(",", ".") + (parts[2] or ""))
            if form.fullmatch(parts[1])
            else math.nan
            for mark, form in zip(MARKS, _FORMS, strict=True)
        )
        if not (math.isnan(point) and math.isnan(comma)):
            return point, comma, parts[3]
    return math.nan, math.nan, text
