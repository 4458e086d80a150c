"""The dialog interface, and the two that the others are built from: a choice and a prompt."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import NamedTuple

from cyclescope.errors import InputError
from cyclescope_tui.drawing.canvas import Canvas, Picture, width_of, wrapped
from cyclescope_tui.line_editor import LineEditor


class Dialog(ABC):
    """While it has an ``editor``, every character reaches it as typed."""

    closed = False
    editor: LineEditor | None = None
    hints: tuple[tuple[str, str], ...] = (("esc", "back"),)

    @abstractmethod
    def size(self, width: int, height: int) -> tuple[int, int]:
        """The inside that it would like, given the most that there is."""

    @abstractmethod
    def paint(self, width: int, height: int) -> Picture: ...

    @abstractmethod
    def press(self, key: str) -> None: ...

    def escape(self) -> None:
        self.closed = True

    def click(self, x: int, y: int) -> None:  # noqa: B027
        pass


class Option(NamedTuple):
    label: str
    note: str
    action: Callable[[], object]


class Choice(Dialog):
    hints = (("↑↓", "choose"), ("enter", "select"), ("esc", "back"))

    def __init__(self, title: str, options: Sequence[Option], question: str = "") -> None:
        self._title, self._options, self._question = title, options, question
        self._index = self._first = self._top = 0
        self._labels = max(width_of(option.label) for option in options) + 2

    def size(self, width: int, height: int) -> tuple[int, int]:
        wanted = min(
            max(self._labels + max(width_of(option.note) for option in self._options) + 3, 44),
            width,
        )
        return wanted, len(self._options) + len(self._preamble(wanted))

    def _preamble(self, width: int) -> list[str]:
        return [*wrapped(self._question, width - 2, 4), ""] if self._question else []

    def paint(self, width: int, height: int) -> Picture:
        canvas = Canvas(width, height)
        self._top = canvas.lines(1, 0, self._preamble(width))
        room = max(height - self._top, 1)
        self._first = max(min(self._first, self._index), self._index - room + 1)
        for y, option in enumerate(self._options[self._first : self._first + room], self._top):
            chosen = option is self._options[self._index]
            back = " on raised" if chosen else ""
            canvas.text(0, y, ("▸" if chosen else "").ljust(width), f"accent{back}")
            canvas.text(2, y, option.label, f"accent bold{back}" if chosen else "text")
            canvas.text(2 + self._labels, y, option.note, f"{'text' if chosen else 'muted'}{back}")
        return Picture(
            canvas,
            self._title,
            f"{self._index + 1} of {len(self._options)}" * (room < len(self._options)),
        )

    def press(self, key: str) -> None:
        count = len(self._options)
        if key == "enter":
            self.closed = True
            self._options[self._index].action()
        elif key in ("home", "end", "pageup", "pagedown"):
            self._index = 0 if key in ("home", "pageup") else count - 1
        else:
            self._index = (self._index + {"up": -1, "down": 1, "tab": 1}.get(key, 0)) % count

    def click(self, x: int, y: int) -> None:
        if y >= self._top and (index := self._first + y - self._top) < len(self._options):
            self._index = index
            self.press("enter")


class Prompt(Dialog):
    hints = (("enter", "accept"), ("esc", "back"))
    editor: LineEditor

    def __init__(
        self,
        title: str,
        question: str,
        suggestion: str,
        accept: Callable[[str], object],
        error: str = "",
    ) -> None:
        self._title, self._question, self._accept, self._error = title, question, accept, error
        self.editor = LineEditor(suggestion)

    def size(self, width: int, height: int) -> tuple[int, int]:
        wanted = min(66, width)
        return wanted, 3 + (len(wrapped(self._error, wanted - 1)) if self._error else 0)

    def paint(self, width: int, height: int) -> Picture:
        canvas = Canvas(width, height)
        canvas.text(1, 0, self._question, "muted")
        self.editor.paint(canvas, 1, 1, width - 2)
        canvas.paragraph(3, self._error, "bad")
        return Picture(canvas, self._title)

    def press(self, key: str) -> None:
        if key != "enter":
            self.editor.press(key)
        elif text := self.editor.text.strip():
            try:
                self._accept(text)
                self.closed = True
            except InputError as error:
                self._error = str(error)
