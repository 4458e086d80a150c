"""The bars above and below the panels."""

from collections.abc import Sequence
from typing import NamedTuple

from textual import events
from textual.binding import Binding
from textual.content import Content
from textual.reactive import reactive
from textual.style import Style
from textual.widget import Widget
from textual.widgets import Input

from cyclescope_tui.drawing.canvas import clipped, width_of, wrapped

_CLOCK_WIDTH = 15
_LAST_KEYS = ("colon", "question_mark", "q")


class TitleBar(Widget):
    title = reactive("")

    def __init__(self, views: Sequence[str], current: str) -> None:
        super().__init__()
        self._views, self._current = views, current
        self.auto_links = False

    def render(self) -> Content:
        width = self.size.width
        # The tabs close up before the title is cut.
        for between, inside in (("  ", " "), (" ", " "), (" ", "")):
            right = Content(between).join(self._tab(name, inside) for name in self._views)
            if (room := width - right.cell_length - 15) >= width_of(self.title):
                break
        left = Content.styled("cyclescope", "$accent bold")
        if room > 4:
            left += Content.assemble((" · ", "$faint"), clipped(self.title, room))
        return left.pad_right(width - left.cell_length - right.cell_length) + right

    def _tab(self, name: str, gap: str) -> Content:
        number, current = str(self._views.index(name) + 1), name == self._current
        label = gap + name.title() if self.size.width >= 72 or current else ""
        tab = Content.assemble((number, "$accent"), (label, "$muted"))
        if current:
            tab = tab.stylize("$accent bold reverse")
        return tab.stylize(Style.from_meta({"@click": f"app.show_view({name!r})"}))


class Status(NamedTuple):
    generation: int = 0
    #: Each with its colour.
    state: tuple[str, str] = ("", "")
    words: tuple[str, str] = ("", "")
    hint: str = ""


class StatusBar(Widget):
    """The clock and the state on the left, and beside them the sentence."""

    status = reactive(Status())

    def render(self) -> Content:
        generation, state, (words, color), hint = self.status
        column = [(f"gen {generation:,}", "bold"), state]
        left = max(_CLOCK_WIDTH if self.size.width >= 78 else 0, *(len(t) + 1 for t, _ in column))
        if len(wrapped(f"{words} {hint}", self.size.width - left)) <= 2:
            words = f"{words} {hint}".strip()
        lines = [*wrapped(words, self.size.width - left, 2), ""]
        return Content("\n").join(
            Content.assemble((text.ljust(left), style), (line, color))
            for (text, style), line in zip(column, lines, strict=False)
        )


class KeyFooter(Widget):
    """As many of the active bindings as fit.

    The main keys come first, then those of the focus, the screen and the app, and the way out last.
    Textual's ``Footer`` cannot leave keys out, and takes a frame's time at each change of focus.
    """

    shown: reactive[list[Binding]] = reactive(list)

    def __init__(self, main_keys: Sequence[str] = ()) -> None:
        super().__init__()
        self._main_keys = main_keys

    def on_mount(self) -> None:
        self.screen.bindings_updated_signal.subscribe(self, lambda _: self.on_resize())

    def on_resize(self) -> None:
        self.shown = self._fitting()

    def on_mouse_down(self, event: events.MouseDown) -> None:
        if key := event.style.meta.get("key"):
            self.app.simulate_key(key)

    def render(self) -> Content:
        return Content("  ").join(
            Content.assemble(
                (self.app.get_key_display(binding), "$accent bold"),
                (f" {binding.description}", "$muted"),
            ).stylize(Style.from_meta({"key": binding.key}))
            for binding in self.shown
        )

    def _fitting(self) -> list[Binding]:
        # A second key for the same action is left out.
        by_action: dict[str, Binding] = {}
        typing = isinstance(self.screen.focused, Input)
        for active in self.screen.active_bindings.values():
            # An input takes the characters that the app has bound.
            if active.binding.show and not (typing and active.node is self.app):
                by_action.setdefault(active.binding.action, active.binding)
        shown = {binding.key: binding for binding in by_action.values()}
        ends = (("escape",) if self.screen.is_modal else ()) + _LAST_KEYS
        last = [shown.pop(key) for key in ends if key in shown]
        # Keys with priority are the tour's.
        urgent = [key for key, binding in shown.items() if binding.priority]
        first = ("escape", *self._main_keys[:1], *urgent, *self._main_keys)
        others = [shown.pop(key) for key in first if key in shown]
        others += shown.values()
        room, fitting = self.app.size.width - sum(map(self._width, last)), []
        for binding in others:
            if self._width(binding) <= room:
                room -= self._width(binding)
                fitting.append(binding)
        return fitting + last

    def _width(self, binding: Binding) -> int:
        return width_of(self.app.get_key_display(binding) + binding.description) + 3
