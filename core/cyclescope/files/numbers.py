"""Numbers as people and spreadsheets write them."""

import re
import unicodedata
from decimal import Decimal
from functools import lru_cache

_DASHES = str.maketrans({**dict.fromkeys("−‐‑‒–—", "-"), "⁄": "/", "∕": "/"})
_PLAIN = re.compile(r"[+-]?(\d++\.?\d*+|\.\d++)(e[+-]?\d++)?|[+-]?(inf|infinity|nan)")
_MISSING = re.compile(r"na|n/a|null|none|<na>|-?∞|#[a-z/0]+[!?]?")
_LONGEST = 2000
_GROUPED = r"[+-]?[1-9]\d{{0,2}}({0}\d{{3}})+({1}\d*)?"


def _tidy(cell: str) -> str:
    # "1½" must not become "11/2".
    spaced = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞])", " ", cell)
    text = unicodedata.normalize("NFKC", spaced).translate(_DASHES).strip().lstrip("'").lower()
    if accounting := re.fullmatch(r"\((\d[\d., ]*)\)|(\d[\d., ]*)-", text):
        text = "-" + (accounting[1] or accounting[2])
    return re.sub(r"^([+-]) +", r"\1", text)


def parse_number(cell: str, decimal: str = ".") -> float | None:
    """The number in a cell, given the decimal mark. A missing value is NaN; text is None."""
    if len(cell) > _LONGEST:
        return None
    text = _tidy(cell)
    if text.endswith("%") and "%" not in text[:-1]:
        return _hundredth(parse_number(text[:-1], decimal))
    if _MISSING.fullmatch(text):
        return float("nan")
    if fraction := re.fullmatch(r"([+-]?)(?:(\d+) +)?([\d.,]+) */ *([\d.,]+)", text):
        top, bottom = parse_number(fraction[3], decimal), parse_number(fraction[4], decimal)
        if top is None or bottom is None:
            return None
        size = float(fraction[2] or 0) + top / bottom if bottom else float("nan")
        return -size if fraction[1] == "-" else size
    separators = "[ '’" + ("," if decimal == "." else ".") + "]"
    if re.fullmatch(_GROUPED.format(separators, re.escape(decimal)), text):
        text = re.sub(separators, "", text)
    if decimal == ",":
        text = text.translate(str.maketrans(",.", ".,"))
    return float(text) if _PLAIN.fullmatch(text) else None


def _hundredth(number: float | None) -> float | None:
    """Moves the decimal point, since 33.3 / 100 is not the float nearest to 0.333."""
    return None if number is None else float(Decimal(repr(number)).scaleb(-2))


@lru_cache(maxsize=4096)
def is_number(cell: str) -> bool:
    return parse_number(cell, ".") is not None or parse_number(cell, ",") is not None
