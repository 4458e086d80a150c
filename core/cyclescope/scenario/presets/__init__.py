"""The scenarios that come with the package. A new one is a TOML file here and a name below."""

from pathlib import Path

DEFAULT_PRESET = "suppression"
PRESETS = (
    DEFAULT_PRESET,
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
)
PRESET_FOLDER = Path(__file__).parent
