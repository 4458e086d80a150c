"""What the terminal can show, and how the user wants it shown."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

CHARTS = ("braille", "block", "ascii")
COLORS = ("256", "16", "none")
THEMES = ("dark", "light")
_MODERN = ("256", "direct", "kitty", "alacritty", "foot", "ghostty", "wezterm", "vte")
#: One for each strategy that a game can have.
MARKERS = "*o+x#@%=&$svwabcdefghkmnpqrtuyz?"


@dataclass(frozen=True)
class Look:
    charts: str = "braille"
    colors: str = "256"
    theme: str = "dark"

    @classmethod
    def detect(cls, environment: Mapping[str, str], encoding: str) -> "Look":
        """``encoding`` is that of the user's locale, before Python coerces it to UTF-8."""
        term = environment.get("TERM", "").lower()
        # DEC's terminals, such as vt100 and vt220, but not GNOME's vte.
        dec = re.match(r"vt-?\d", term) is not None
        if dec or term in ("ansi", "dumb") or encoding.lower().replace("-", "") != "utf8":
            charts = "ascii"
        else:
            charts = "block" if term.startswith("linux") else "braille"
        # True colour is never sent: SSH drops the variable that promises it, and GNU screen
        # inherits that variable without keeping the promise.
        promised = environment.get("COLORTERM") in ("truecolor", "24bit")
        modern = any(name in term for name in _MODERN)
        colors = "256" if modern or (promised and not term.startswith("screen")) else "16"
        if environment.get("NO_COLOR") or dec:
            colors = "none"
        light = environment.get("COLORFGBG", "").rpartition(";")[2] in ("7", "15")
        return cls(charts, colors, "light" if light else "dark")

    @property
    def ascii(self) -> bool:
        return self.charts == "ascii"

    @property
    def by_marker(self) -> bool:
        """Whether series are told apart by a character each, at one point to a cell."""
        return self.ascii or self.colors == "none"

    @property
    def dots(self) -> tuple[int, int]:
        """Points across and down one cell of a chart."""
        return (1, 1) if self.by_marker else (2, 4) if self.charts == "braille" else (1, 2)

    def marker(self, series: int, otherwise: str = "━") -> str:
        return MARKERS[series] if self.by_marker else otherwise
