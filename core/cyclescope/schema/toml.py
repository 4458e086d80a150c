"""TOML, read within limits.

``tomllib`` needs memory quadratic in the length of a dotted key, and hundreds of bytes for each
table and each digit, so the text is measured first.
"""

import itertools
import re
import tomllib
from typing import Any

_STRING_OR_COMMENT = re.compile(
    r'"""(?:[^"\\]++|\\.|"(?!""))*+"{0,5}'
    r"|'''(?:[^']++|'(?!''))*+'{0,5}"
    r'|"(?:[^"\\\n]++|\\.)*+"?'
    r"|'[^'\n]*+'?"
    r"|#[^\n]*+",
    re.DOTALL,
)
_LONG_KEY = re.compile(r"(?:\.[ \t]*+[\w-]++[ \t]*+){10}")
_LONG_WORD = re.compile(r"(?<!\w)\w{2000}")
_PART = re.compile(r"[.,=\[{]")
_MOST_PARTS = 20_000


def parse_toml(text: str) -> dict[str, Any]:
    """The tables of a TOML text. Raises ``ValueError`` with the cause."""
    bare = _STRING_OR_COMMENT.sub("_", text)
    if _LONG_KEY.search(bare):
        raise ValueError("a dotted key has more than 10 parts")
    if _LONG_WORD.search(bare):
        raise ValueError("a key or a number has 2,000 characters or more")
    if any(itertools.islice(_PART.finditer(bare), _MOST_PARTS, None)):
        raise ValueError("it has more keys and values than any scenario")
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise ValueError("its lists or tables are nested too deeply") from None
