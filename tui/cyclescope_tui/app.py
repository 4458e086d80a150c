"""The Textual application: it turns events into keys for the explorer, and shows its pictures."""

import asyncio
import signal
import sys
from collections.abc import Callable, Sequence

from rich.color import ColorSystem
from rich.style import Style
from textual import events
from textual.app import App, ComposeResult
from textual.driver import Driver
from textual.filter import LineFilter
from textual.geometry import Region
from textual.message import Message
from textual.theme import Theme

from cyclescope_tui import layout
from cyclescope_tui.chrome import Chrome
from cyclescope_tui.controls import Controls
from cyclescope_tui.drawing.canvas import Canvas, Picture, characters
from cyclescope_tui.drawing.look import THEMES
from cyclescope_tui.drawing.palette import hex_color
from cyclescope_tui.drawing.svg import Screen
from cyclescope_tui.explorer import Explorer
from cyclescope_tui.terminal.filter import TerminalFilter
from cyclescope_tui.terminal.link import Link
from cyclescope_tui.widgets.panel import Panel

# No view has more panels than this.
_VIEW_PANELS = 4


def _theme(name: str) -> Theme:
    accent = hex_color(name, "accent")
    return Theme(
        f"cyclescope-{name}",
        primary=accent,
        accent=accent,
        foreground=hex_color(name, "text"),
        background=hex_color(name, "background"),
        dark=name == "dark",
        variables={"frame": hex_color(name, "border"), "accent": accent},
    )


class _Callback(Message):
    def __init__(self, callback: Callable[[], object], frame: bool) -> None:
        super().__init__()
        self.callback, self.frame = callback, frame


class ExplorerApp(App[None], inherit_bindings=False):
    CSS_PATH = "app.tcss"
    TITLE = "cyclescope"
    ENABLE_COMMAND_PALETTE = False
    ALLOW_SELECT = False

    def __init__(self, explorer: Explorer) -> None:
        # Before Textual reads it, so that TEXTUAL_THEME has no say.
        self._reactive_theme = "textual-dark"
        super().__init__()
        # The filter alone decides on colour, whatever the environment says.
        self.no_color, self.console._color_system = False, ColorSystem.TRUECOLOR
        for name in THEMES:
            self.register_theme(_theme(name))
        self.theme = f"cyclescope-{explorer.look.theme}"
        self.explorer, explorer.host = explorer, self
        self._look, self._filter = explorer.look, TerminalFilter(explorer.look)
        self._controls = Controls(explorer)
        self._chrome = Chrome(explorer, self._controls)
        self._fixed = {name: Panel("") for name in layout.BARE}
        self._fixed |= {"parameters": Panel("framed"), "dialog": Panel("framed dialog")}
        self._spare = [Panel("framed") for _ in range(_VIEW_PANELS)]
        self._showing: dict[str, Panel] = {}
        self._frames_waiting: list[None] = []
        self._laid_out = False

    def get_driver_class(self) -> type[Driver]:
        if sys.platform == "win32":
            return super().get_driver_class()
        from cyclescope_tui.terminal.driver import ResilientDriver

        return ResilientDriver

    def get_line_filters(self) -> Sequence[LineFilter]:
        return [self._filter]

    def compose(self) -> ComposeResult:
        yield from [*self._spare, *self._fixed.values()]

    def on_mount(self) -> None:
        if not self.is_headless and sys.platform != "win32":
            for number in (signal.SIGTERM, signal.SIGHUP, signal.SIGINT, signal.SIGQUIT):
                asyncio.get_running_loop().add_signal_handler(number, self.exit)
        self.screen.set_class(self._look.colors == "none", "colorless")
        self.explorer.size, self._laid_out = self.size, True
        self._redraw()
        self.call_after_refresh(self.explorer.start)

    def on_unmount(self) -> None:
        self.explorer.stage.stop()

    @property
    def _link(self) -> Link | None:
        return getattr(self._driver, "link", None)

    @property
    def keeping_up(self) -> bool:
        return not self._frames_waiting and (self._link is None or self._link.keeping_up)

    @property
    def settled(self) -> bool:
        """Whether the screen shows all that has happened."""
        placed = all(
            panel.region == panel.place and panel.outer_size == panel.region.size
            for panel in self._showing.values()
        )
        return (
            self.explorer.started
            and placed
            and not self.message_queue_size
            and not self._frames_waiting
        )

    def post(self, callback: Callable[[], object], *, frame: bool = False) -> None:
        self._frames_waiting += [None] * frame
        self.post_message(_Callback(callback, frame))

    def on__callback(self, message: _Callback) -> None:
        scenario = self.explorer.session.scenario
        message.callback()
        if message.frame:
            self._frames_waiting.pop()
            self._redraw(frame_only=scenario is self.explorer.session.scenario)
        else:
            self._after_input()

    def on_resize(self, event: events.Resize) -> None:
        self.explorer.size = event.size
        if self._link:
            self._link.redraw(*event.size)
        if self._laid_out:
            self._after_input()

    async def on_event(self, event: events.Event) -> None:
        """Input is handled here and now, in order, and never waits in a widget's queue."""
        if not isinstance(event, events.InputEvent | events.Paste):
            await super().on_event(event)
            return
        if isinstance(event, events.Key):
            self._press(
                event.character if event.is_printable and event.character != " " else event.key
            )
        elif isinstance(event, events.Paste):
            self._controls.paste(event.text)
        elif isinstance(event, events.MouseScrollUp | events.MouseScrollDown):
            self._controls.press("up" if isinstance(event, events.MouseScrollUp) else "down")
        elif isinstance(event, events.MouseDown):
            self.click_at(event.screen_x, event.screen_y)
        else:
            return
        self._after_input()

    def _press(self, key: str | None) -> None:
        if key == "ctrl+l" and self._link:
            self._link.redraw(*self.explorer.size)
        elif key == "ctrl+z":
            self.action_suspend_process()
        elif key:
            self._controls.press(key)

    def click_at(self, x: int, y: int) -> None:
        for name, panel in reversed(self._showing.items()):
            if panel.place and panel.place.contains(x, y):
                if key := self._chrome.targets.get(name, {}).get(x):
                    self._controls.press(key)
                else:
                    self._controls.click(name, x - panel.place.x - 1, y - panel.place.y - 1)
                return

    def _after_input(self) -> None:
        if self.explorer.look != self._look:
            self._look, self._filter = self.explorer.look, TerminalFilter(self.explorer.look)
            self.theme = f"cyclescope-{self._look.theme}"
        self._redraw()
        self.explorer.stage.flush()

    def _redraw(self, *, frame_only: bool = False) -> None:
        explorer = self.explorer
        if not frame_only:
            self._place(explorer.arrange())
        for name, panel in self._showing.items():
            assert panel.place is not None
            border = 0 if name in layout.BARE else 2
            width, height = panel.place.width - border, panel.place.height - border
            if name not in self._fixed:
                panel.show(
                    explorer.frame.pictures.get(name) or Picture(Canvas(width, height)),
                    self._look.theme,
                )
            elif not frame_only or name in ("status", "keys", "title"):
                panel.show(self._chrome.paint(name, width, height), self._look.theme)
            panel.set_class(name == ("dialog" if explorer.dialog else explorer.focus), "focused")

    def _place(self, regions: dict[str, Region]) -> None:
        spare = iter(self._spare)
        self._showing = {
            name: self._fixed[name] if name in self._fixed else next(spare) for name in regions
        }
        places = {panel: regions[name] for name, panel in self._showing.items()}
        for panel in [*self._spare, *self._fixed.values()]:
            panel.move(places.get(panel))

    def capture(self) -> Screen:
        """The screen as it is drawn, cell by cell."""
        width, height = self.explorer.size
        screen: Screen = [[(" ", Style())] * width for _ in range(height)]
        for panel in self._showing.values():
            place = panel.region
            for row, strip in zip(
                screen[place.y :], panel.render_lines(place.size.region), strict=False
            ):
                cells = [
                    (c, segment.style or Style())
                    for segment in strip
                    for c in characters(segment.text)
                ]
                end = place.x + len(cells)
                # A dialog's edge may cut a wide character in two.
                if 0 < place.x < width and not row[place.x][0]:
                    row[place.x - 1] = (" ", row[place.x][1])
                if end < width and not row[end][0]:
                    row[end] = (" ", row[end][1])
                row[place.x : end] = cells
        return [row[:width] for row in screen]
