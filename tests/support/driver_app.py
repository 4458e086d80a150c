"""A small Textual app on our driver. It lists its input, and can animate a lattice beside it."""

import os
import random
import sys

from rich.segment import Segment
from rich.style import Style
from textual.app import App
from textual.containers import Horizontal
from textual.strip import Strip
from textual.widget import Widget
from textual.widgets import Input, Static

from cyclescope_tui.terminal.choice import choose_driver

COLOURS = [f"color({number})" for number in (33, 208, 114)]
CELLS = [Segment("▀", Style(color=top, bgcolor=bottom)) for top in COLOURS for bottom in COLOURS]


class Lattice(Widget):
    """Three strategies at random: the worst case."""

    def render_line(self, y):
        return Strip(random.choices(CELLS, k=self.size.width), self.size.width)


class DriverApp(App):
    """``lattice`` is "paced" if it waits for the link, and "eager" if it does not."""

    AUTO_FOCUS = None
    CSS = """
    Horizontal { height: 1fr; }
    #log { width: 30; height: 1fr; }
    """

    def __init__(self, lattice=None):
        super().__init__()
        self.lattice, self.seen = lattice, []

    def get_driver_class(self):
        return choose_driver(super().get_driver_class())

    def get_line_filters(self):
        return []

    def compose(self):
        with Horizontal():
            yield Static(id="log", markup=False)
            if self.lattice:
                yield Lattice()
        yield Input(placeholder="a field")
        yield Static(f"ready {os.getpid()};", id="status", markup=False)

    def on_mount(self):
        if self.lattice:
            self.set_interval(1 / 20, self.animate_lattice)

    def animate_lattice(self):
        if self.lattice == "eager" or self._driver.link.keeping_up:
            self.query_one(Lattice).refresh()

    def show(self, line):
        self.seen.append(line)
        self.query_one("#log").update("\n".join(self.seen[-18:]))

    def on_key(self, event):
        if event.key == "q":
            self.exit()
        elif event.key == "exclamation_mark":
            raise RuntimeError("a bug")
        elif event.key == "ctrl+z":
            self.show(self._driver.suspend() or "continued")
        else:
            self.show(event.key)
            self.query_one("#status").update(f"count {len(self.seen)};")
            # The bell is not held back, so it marks the moment in the output.
            self.query_one("#status").call_after_refresh(self.bell)

    def on_paste(self, event):
        self.show(f"{len(event.text.splitlines())} lines, {len(event.text)} long")

    def on_mouse_move(self, event):
        self.show(f"drag {event.button} to {event.screen_x},{event.screen_y}")

    def on_wide_characters(self):
        self.show("wide")


if __name__ == "__main__":
    app = DriverApp(*sys.argv[1:])
    app.run()
    sys.exit(app.return_code)
