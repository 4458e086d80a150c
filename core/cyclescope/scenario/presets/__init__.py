"""The scenarios that come with the package. A new one is a TOML file in this folder."""

from pathlib import Path

DEFAULT_PRESET = "suppression"
_LISTED_FIRST = (
    DEFAULT_PRESET,
    "showcase",
    *(
        f"{game}-{panel}"
        for game in ("rsp-neutral", "rsp-unstable", "public-goods")
        for panel in "abc"
    ),
    "two-class",
    "skewed",
    "mutation",
    "allc-alld-tft",
    "prisoners-dilemma",
    "hawk-dove",
    "zeeman",
    "chaos",
    "lattice",
    "small-world",
    "hubs",
    "kaleidoscope",
)
PRESET_FOLDER = Path(__file__).parent
PRESETS = tuple(
    dict.fromkeys([*_LISTED_FIRST, *sorted(path.stem for path in PRESET_FOLDER.glob("*.toml"))])
)
