"""The still pictures, as options for ``render``. A test fails when one is stale."""

from pathlib import Path
from typing import Any

FOLDER = Path(__file__).parent
_WIDE = (120, 34)
# Three runs a point, to keep the test short.
_COEXISTENCE = ["tab", *["down"] * 6, "enter", "3", "enter", "tab", "l", "l", *["left"] * 10]
STILLS: dict[str, dict[str, Any]] = {
    "live.svg": {"generations": 960, "size": _WIDE},
    "compare.svg": {
        "scenario": "rsp-neutral-c",
        "generations": 9500,
        "view": "compare",
        "size": _WIDE,
        "keys": "m",
    },
    "map.svg": {"view": "map", "size": _WIDE, "keys": _COEXISTENCE},
    "phase.svg": {"scenario": "skewed", "generations": 2500, "view": "phase", "size": _WIDE},
    "players.svg": {"generations": 150, "view": "players", "size": _WIDE},
}
