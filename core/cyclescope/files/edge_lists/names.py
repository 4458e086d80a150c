"""Which names in an edge list are one node, and the order in which nodes take their places."""

import re
import unicodedata

import numpy as np

from cyclescope.arrays import Integers
from cyclescope.errors import quoted

_WHOLE = re.compile(r"-?\d+\.0*|-?\d\.\d+e\+\d\d")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}([.,' \xa0\u202f]\d{3})+")


def numbered(names: list[str], choices: list[str]) -> Integers:
    """Each name's place: numbers in their order, then words in theirs. Doubts join ``choices``."""
    # Beside 1.001, 1.000 is a thousand.
    grouped = any(_THOUSANDS.fullmatch(name) and not name.endswith("000") for name in names)
    keys = [_identity(name, grouped) for name in names]
    words = sorted({key for key in keys if isinstance(key, str)})
    if 0 < len(words) < len(keys) / 10:
        choices.append(f"{quoted(words[0])} taken for a node, among numbered ones")
    spellings: dict[str, str] = {}
    for word in words:
        if (other := spellings.setdefault(word.casefold().rstrip("."), word)) != word:
            choices.append(f"{quoted(other)} and {quoted(word)} taken for two nodes")
            break
    ordered = [*sorted({key for key in keys if isinstance(key, int)}), *words]
    place = {key: number for number, key in enumerate(ordered)}
    return np.array([place[key] for key in keys], np.int32)


def _identity(name: str, grouped: bool) -> int | str:
    """7, 07, 7.0 and 7.000e+00 are one node."""
    if name.removeprefix("-").isdecimal():
        return int(name)
    if grouped and _THOUSANDS.fullmatch(name):
        return int(re.sub(r"\D", "", name))
    if _WHOLE.fullmatch(name) and float(name).is_integer():
        return int(float(name))
    return " ".join(unicodedata.normalize("NFKC", name).split())
