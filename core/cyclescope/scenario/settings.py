"""Keys and values as people type them, after ``--set`` or in the explorer."""

import re
import tomllib
from typing import Any

from cyclescope.errors import InputError, quoted

_BARE_WORD = re.compile(r"""("[^"]*"|'[^']*')|(?<=[\[,=])\s*([^\W\d][\w -]*?)\s*(?=[,\]}])""")


def parse_value(text: str) -> Any:
    """A TOML value, or else the bare words themselves. ``auto`` is None, the default."""
    text = text.strip()
    if text.lower() == "auto":
        return None
    numeric = re.sub(r"(?<![\w.])\.(?=\d)", "0.", text.replace("−", "-"))
    if re.fullmatch(r"\d{1,3}(,\d{3})+", text) and text[0] != "0":
        return int(text.replace(",", ""))
    worded = _BARE_WORD.sub(lambda match: match[1] or f'"{match[2]}"', numeric)
    for attempt in (text, numeric, worded):
        try:
            parsed = tomllib.loads(f"value = {attempt}")
        except (ValueError, RecursionError):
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
    is_text = key in ("name", "description", "game.file")
    return key, text.strip() if is_text and not isinstance(value, str | None) else value
