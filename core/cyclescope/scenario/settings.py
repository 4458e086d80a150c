"""Keys and values as people type them, after ``--set`` or in the explorer."""

import re
from typing import Any

from cyclescope.errors import InputError, quoted
from cyclescope.schema.toml import parse_toml

_STRING = r"""("(?:[^"\\]|\\.)*+"?|'[^']*+'?)"""
_BARE_WORD = re.compile(_STRING + r"|(?<=[\[,=])\s*+([^\W\d][\w -]*+)\s*+(?=[,\]}])")
_FRACTION = re.compile(
    _STRING + r"|#.*|(?<![\w./])(\d++(?:\.\d++)?) *+/ *+(\d++(?:\.\d++)?)(?![\w./])"
)


def without_fractions(text: str) -> str:
    """TOML in which each fraction, such as 1/3, has become its value."""

    def value(match: re.Match[str]) -> str:
        if match[2] is None or not float(match[3]):
            return match[0]
        return repr(float(match[2]) / float(match[3]))

    return _FRACTION.sub(value, text)


def parse_value(text: str) -> Any:
    """A TOML value, with fractions, or else the bare words. ``auto`` is None, the default."""
    text = text.strip()
    if text.lower() == "auto":
        return None
    numeric = without_fractions(re.sub(r"(?<![\w.])\.(?=\d)", "0.", text.replace("−", "-")))
    if re.fullmatch(r"\d{1,3}(,\d{3}){1,20}", text) and text[0] != "0":
        return int(text.replace(",", ""))
    worded = _BARE_WORD.sub(lambda match: match[1] or f'"{match[2].rstrip()}"', numeric)
    for attempt in (text, numeric, worded):
        try:
            parsed = parse_toml(f"value = {attempt}")
        except ValueError:
            continue
        if len(parsed) == 1:
            return parsed["value"]
    return text


def parse_setting(setting: str) -> tuple[str, Any]:
    """The key and value of ``table.key=VALUE``."""
    key, equals, text = setting.partition("=")
    key = key.strip().lower()
    if not equals or not key:
        raise InputError(f"--set: found {quoted(setting)}; allowed: table.key=VALUE")
    value = parse_value(text)
    is_text = key in ("name", "description") or key.endswith(".file")
    return key, text.strip() if is_text and not isinstance(value, str | None) else value
