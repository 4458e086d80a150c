"""The scenarios that come with the package. A new one is a TOML file in this folder."""

from pathlib import Path

#: What the explorer opens when it is given nothing, and what everything else does.
OPENING_PRESET, DEFAULT_PRESET = "showcase", "suppression"
PRESET_FOLDER = Path(__file__).parent
#: The presets under each heading, in the order of their list.
GROUPS = {
    "Start here": [OPENING_PRESET, DEFAULT_PRESET],
    "The paper": [
        *(f"rsp-neutral-{panel}" for panel in "abc"),
        *(f"rsp-unstable-{panel}" for panel in "abc"),
        *(f"public-goods-{panel}" for panel in "abc"),
        "two-class",
        "skewed",
        "mutation",
        "prisoners-dilemma",
        "reciprocity",
    ],
    "Other games": [
        "hawk-dove",
        "stag-hunt",
        "allc-alld-tft",
        "zeeman",
        "chaos",
        "logit",
        "matching-pennies",
        "battle-of-the-sexes",
    ],
    "Networks": [
        "lattice",
        "small-world",
        "hubs",
        "scale-free",
        "kaleidoscope",
    ],
}
# A file that has no row above is one of the other games.
GROUPS["Other games"] += sorted(
    {path.stem for path in PRESET_FOLDER.glob("*.toml")}.difference(*GROUPS.values())
)
PRESETS = tuple(name for names in GROUPS.values() for name in names)
