"""One line of typed text.

Textual's Input gets the focus a few messages after the key that opens it, and over a slow link
the keys that follow arrive in the same packet. This one is ready at once.
"""

from cyclescope.errors import printable
from cyclescope_tui.drawing.canvas import Canvas, characters, width_of

_LONGEST = 4000


class LineEditor:
    def __init__(self, text: str = "") -> None:
        self.text, self._cursor = text, len(text)
        #: The first character typed replaces a suggestion, and an arrow key keeps it.
        self._suggested = bool(text)

    def press(self, key: str) -> None:
        before, after = self.text[: self._cursor], self.text[self._cursor :]
        if (key in ("backspace", "delete") and self._suggested) or key == "ctrl+u":
            before, after = "", ""
        elif key == "backspace":
            before = before[:-1]
        elif key == "delete":
            after = after[1:]
        elif key == "left":
            before, after = before[:-1], before[-1:] + after
        elif key == "right":
            before, after = before + after[:1], after[1:]
        elif key in ("home", "ctrl+a"):
            before, after = "", self.text
        elif key in ("end", "ctrl+e"):
            before, after = self.text, ""
        elif len(key) == 1 or key == "space":
            self.insert(" " if key == "space" else key)
            return
        self.text, self._cursor, self._suggested = before + after, len(before), False

    def insert(self, text: str) -> None:
        if self._suggested:
            self.text, self._cursor, self._suggested = "", 0, False
        added = printable(text)[: _LONGEST - len(self.text)]
        self.text = self.text[: self._cursor] + added + self.text[self._cursor :]
        self._cursor += len(added)

    def paint(self, canvas: Canvas, x: int, y: int, width: int) -> None:
        start = max(self._cursor - width, 0)
        while start < self._cursor and width_of(self.text[start : self._cursor]) >= width:
            start += 1
        ink = "accent bold on raised" if self._suggested else "text on raised"
        canvas.text(x, y, " " * width, ink)
        canvas.text(x, y, "".join(characters(self.text[start:])[: max(width - 1, 0)]), ink)
        cursor = x + width_of(self.text[start : self._cursor])
        canvas.text(cursor, y, self.text[self._cursor :][:1] or " ", "text reverse")
