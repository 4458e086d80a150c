"""Dialogs that only say something: the help, and a command line."""

from abc import abstractmethod

from cyclescope_tui.dialogs.base import Dialog
from cyclescope_tui.drawing.canvas import Canvas, Line, Picture, wrapped

_MODEL = (
    (
        "Model",
        "Players meet at random and sum their payoffs. Then some look at "
        "another, and copy a richer one with probability β × the payoff gap.",
    ),
    (
        "Cycle",
        "Rock, paper and scissors take turns in the lead. If all adapt at one rate, the swings "
        "grow until a strategy dies out. With a spread Δβ of rates, slow players lag behind fast "
        "ones, and that damps the swings (Masuda 2008). The ODE is the limit of very many players.",
    ),
    (
        "Reading",
        "An eigenvalue's real part is how fast small swings grow. All are negative exactly when "
        "all the minors H are positive. Unstable need not mean extinct: a cycle may stay bounded.",
    ),
)
_KEYS = (
    (
        ("space .", "pause, step"),
        ("+ -", "speed"),
        ("r n", "restart, new seed"),
        ("h", "heterogeneity"),
        ("t", "paper's units"),
        ("u", "undo"),
        ("x", "edit the matrix"),
        ("i", "next equilibrium"),
    ),
    (
        ("↑↓ ←→", "choose, nudge"),
        ("enter", "type a value"),
        ("1 to 5", "views"),
        ("tab z", "focus, enlarge"),
        ("p o", "presets, open"),
        ("s e", "save, export"),
        ("b", "dark or light"),
        ("esc q", "back, quit"),
    ),
    (
        ("w", "whole run"),
        ("a", "one strategy"),
        ("c", "slow and fast"),
        ("m", "many runs"),
        ("l d", "layer, curves"),
        ("v", "projection"),
        ("▲", "a change"),
        ("×", "an extinction"),
    ),
)


class Page(Dialog):
    """Lines that scroll if they must."""

    title = ""
    widest = 76
    _first = 0

    @abstractmethod
    def lines(self, width: int) -> list[Line]: ...

    def size(self, width: int, height: int) -> tuple[int, int]:
        return min(self.widest, width), len(self.lines(min(self.widest, width)))

    def paint(self, width: int, height: int) -> Picture:
        canvas, lines = Canvas(width, height), self.lines(width)
        self._first = max(min(self._first, len(lines) - height), 0)
        canvas.lines(1, 0, lines[self._first :])
        return Picture(canvas, self.title, "↑↓ scroll" * (len(lines) > height))

    def press(self, key: str) -> None:
        self._first += {"up": -1, "down": 1}.get(key, 0)
        self.closed = key in ("enter", "?", "space")


class Help(Page):
    title = "Help"
    widest = 78

    def lines(self, width: int) -> list[Line]:
        lines: list[Line] = []
        for heading, text in _MODEL:
            for index, line in enumerate(wrapped(text, width - 10)):
                lines.append([((heading * (index == 0)).ljust(8), "accent bold"), (line, "text")])
        rows = (
            list(zip(*_KEYS, strict=True))
            if width >= 74
            else [(key,) for column in _KEYS for key in column]
        )
        for index, row in enumerate(rows):
            spans = [
                span
                for key, words in row
                for span in ((key.rjust(7) + " ", "accent"), (words.ljust(18), "muted"))
            ]
            lines += [""] * (index == 0) + [[*spans[:-1], (spans[-1][0].rstrip(), "muted")]]
        return lines


class CommandLine(Page):
    title = "Command line"

    def __init__(self, command: str) -> None:
        self._command = command

    def lines(self, width: int) -> list[Line]:
        note = (
            "It opens this scenario from generation 0. It is on the clipboard, if your terminal "
            "allows that, and is printed when you quit."
        )
        return [
            *wrapped(self._command, width - 2),
            "",
            *([(line, "muted")] for line in wrapped(note, width - 2)),
        ]
