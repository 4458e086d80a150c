"""Every colour, by its role.

Each is given as an index into xterm's 256 colours and into the basic 16, so no terminal has
to approximate one. The first four series stay apart in all three kinds of dichromacy.
"""

from functools import cache

from rich.color import Color
from rich.style import Style

Shades = dict[str, tuple[int, int]]


def _numbered(prefix: str, colors: list[tuple[int, int]]) -> Shades:
    return {f"{prefix}{index}": color for index, color in enumerate(colors)}


def series_ink(series: int) -> str:
    """More colours could not be told apart, so they repeat."""
    return f"series{series % len(_DARK_SERIES)}"


HEAT_LEVELS = 8
_RAMPS = (
    _numbered("heat", [(54, 5), (61, 4), (31, 4), (37, 6), (72, 2), (114, 2), (150, 3), (229, 11)])
    | _numbered("cool", [(153, 6), (111, 6), (69, 12), (27, 4)])
    | _numbered("warm", [(223, 3), (215, 3), (208, 9), (160, 1)])
    | {"black": (232, 0), "white": (254, 7)}
)
# The first eight have the hues of the figures' lines, with white for black on a dark background.
_DARK_SERIES = [
    (75, 12), (214, 11), (204, 9), (255, 14), (153, 6), (42, 10),
    (177, 13), (250, 15), (137, 1), (218, 5), (106, 2), (227, 3),
]  # fmt: skip
_LIGHT_SERIES = [
    (26, 4), (178, 3), (161, 1), (16, 0), (74, 12), (36, 2),
    (91, 5), (244, 8), (88, 9), (205, 13), (22, 10), (100, 6),
]  # fmt: skip
#: On the dark background, and on the light one.
_ROLES = {
    "background": ((234, 0), (231, 15)),
    "raised": ((237, 0), (189, 15)),
    "border": ((240, 8), (248, 8)),
    "faint": ((242, 8), (246, 8)),
    "muted": ((247, 7), (241, 0)),
    "text": ((253, 7), (235, 0)),
    "accent": ((116, 14), (25, 4)),
    "good": ((79, 10), (29, 2)),
    "bad": ((210, 9), (124, 1)),
    "caution": ((222, 11), (130, 5)),
}
PALETTES: dict[str, Shades] = {
    theme: {role: both[n] for role, both in _ROLES.items()} | _numbered("series", series) | _RAMPS
    for n, (theme, series) in enumerate({"dark": _DARK_SERIES, "light": _LIGHT_SERIES}.items())
}


def hex_color(theme: str, role: str) -> str:
    return Color.from_ansi(PALETTES[theme][role][0]).get_truecolor().hex


@cache
def style(theme: str, ink: str) -> Style:
    """An ink is a role and any of ``bold``, ``reverse`` and ``on ROLE``."""
    front, _, back = ink.partition(" on ")
    role, *effects = front.split()
    return Style(
        color=hex_color(theme, role),
        bgcolor=hex_color(theme, back or "background"),
        bold="bold" in effects or None,
        reverse="reverse" in effects or None,
    )


VERDICT_INKS = {"stable": "good", "unstable": "bad", "marginal": "caution", "none": "muted"}
