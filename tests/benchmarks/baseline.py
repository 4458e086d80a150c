"""Two yardsticks: an empty Textual app, and one that rebuilds both charts in each frame."""

import sys

from textual.app import App
from textual.widgets import Static


class Empty(App):
    def compose(self):
        yield Static("cyclescope")


class Rebuilding(App):
    CSS = "Screen {layout: grid; grid-size: 2 2; grid-rows: 18 1} Static {width: 58}"

    def compose(self):
        yield from (Static(), Static(), Static())

    def on_mount(self):
        import cyclescope

        self.series, self.frame = cyclescope.Run(cyclescope.load()).advance(20_000), 0
        self.set_interval(1 / 20, self.rebuild)

    def rebuild(self):
        import plotext
        from rich.text import Text

        *charts, counter = self.query(Static)
        self.frame += 1
        window = slice(10 * self.frame, 10 * self.frame + 1000, 7)
        for chart, shares in zip(charts, (self.series.simulation, self.series.theory), strict=True):
            figure = plotext.figure
            figure.clear()
            figure.plot_size(58, 18)
            figure.ruler("y").lim(0, 1)
            for column in shares[window].T:
                times = self.series.generation[window].tolist()
                figure.draw(figure.signal(times, column.tolist(), marker="braille").lines())
            chart.update(Text.from_ansi(figure.build().string()))
        counter.update(f"frame {self.frame};")


if __name__ == "__main__":
    {"empty": Empty, "rebuilding": Rebuilding}[sys.argv[1]]().run()
