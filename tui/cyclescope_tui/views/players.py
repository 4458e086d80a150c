"""The players one by one, from slow to fast, and what each rate has earned."""

import numpy as np
from textual.geometry import Region

from cyclescope.arrays import Floats
from cyclescope.reports import numbers
from cyclescope.scenario.heterogeneity import spread_of
from cyclescope.scenario.rates import apportion
from cyclescope_tui.drawing.axes import legend
from cyclescope_tui.drawing.canvas import Canvas, Picture
from cyclescope_tui.state.narration import fate
from cyclescope_tui.views.base import View

_BANDS = 10


class PlayersView(View):
    name = "players"

    def layout(self, area: Region) -> dict[str, Region]:
        side = 0 if area.width < 50 else min(max(area.width * 2 // 5, 24), 44)
        return dict(
            zip(("players", "earnings"), area.split_vertical(area.width - side), strict=True)
        )

    def paint(self, panel: str, width: int, height: int) -> Picture:
        canvas = Canvas(width, height)
        return self._paint_players(canvas) if panel == "players" else self._paint_earnings(canvas)

    def _paint_players(self, canvas: Canvas) -> Picture:
        run, look, names = self.bench.run, self.explorer.look, self.bench.scenario.strategies
        top = canvas.lines(1, 0, legend(list(enumerate(names)), canvas.width - 1, look, "●"))
        if run is None:
            return Picture(canvas, "Players")
        strategies, rates = run.simulation.strategies, run.simulation.rates
        size, room = len(strategies), max(canvas.height - top - 2, 1)
        # Columns of neighbours in rate, each stacked by strategy, so that a lag shows as a slope.
        widest = max((canvas.width - 1) // 2, 1)
        columns = min(max(-(-size // room), round((size * widest / room) ** 0.5)), widest, size)
        rows = min(-(-size // columns), room)
        columns = next(
            (c for c in range(columns, widest + 1) if size % c == 0 and size // c <= room), columns
        )
        rows = min(-(-size // columns), rows)
        pitch = max((canvas.width - 1) // columns, 1)
        rise = min(max(room // rows, 1), pitch)
        left, bottom = (
            (canvas.width - (columns - 1) * pitch) // 2,
            top + (room + (rows - 1) * rise) // 2,
        )
        for column, members in enumerate(np.array_split(strategies, columns)):
            counts = np.bincount(members, minlength=len(names))
            dots = np.repeat(
                np.arange(len(names)), apportion(counts.astype(float), min(rows, len(members)))
            )
            for row, strategy in enumerate(dots.tolist()):
                canvas.put(
                    left + column * pitch,
                    bottom - row * rise,
                    look.marker(strategy, "●"),
                    f"series{strategy}",
                )
        canvas.lines(1, bottom + 1, ["← slow", numbers.plain(rates[0], 2)], "muted")
        canvas.right(canvas.width - 1, bottom + 1, "fast →", "muted")
        canvas.right(canvas.width - 1, bottom + 2, numbers.plain(rates[-1], 2), "muted")
        canvas.centre(canvas.width // 2, bottom + 2, "rate β", "muted")
        each = size / (rows * columns)
        return Picture(
            canvas,
            "Players",
            "a dot is a player" if each <= 1 else f"a dot is {numbers.count(each)} players",
        )

    def _earnings(self) -> Floats | None:
        """Each player's mean payoff a generation, less everybody's."""
        run = self.bench.run
        if run is None or not run.generation:
            return None
        earned = run.simulation.earnings / run.generation
        earned -= earned.mean()
        return earned

    def _paint_earnings(self, canvas: Canvas) -> Picture:
        run, earned = self.bench.run, self._earnings()
        top = canvas.paragraph(0, "Payoff a generation, above the average")
        if run is None or earned is None:
            return Picture(canvas, "Earnings by rate")
        canvas.text(1, top, "rate β", "muted bold")
        canvas.right(canvas.width, top, "payoff", "muted bold")
        count = max(min(_BANDS, canvas.height - top - 1), 1)
        pitch = max((canvas.height - top - 1) // count, 1)
        gains = [float(band.mean()) for band in np.array_split(earned, count)]
        rates = [float(band.mean()) for band in np.array_split(run.simulation.rates, count)]
        reach, largest = max((canvas.width - 16) // 2, 1), max(map(abs, gains)) or 1.0
        for index, (rate, gain) in enumerate(zip(rates, gains, strict=True)):
            y, length = top + 1 + index * pitch, round(reach * abs(gain) / largest)
            canvas.text(1, y, numbers.plain(rate, 2), "muted")
            canvas.put(9 + reach, y, "│", "border")
            canvas.text(
                10 + reach if gain > 0 else 9 + reach - length,
                y,
                "■" * length,
                "good" if gain > 0 else "bad",
            )
            canvas.right(canvas.width, y, _signed(gain))
        return Picture(canvas, "Earnings by rate", "since generation 0")

    def sentence(self) -> str:
        run, earned = self.bench.run, self._earnings()
        if run is None or earned is None:
            return super().sentence()
        slow, fast = np.array_split(earned, 2)
        gap = float(fast.mean() - slow.mean())
        earnings = (
            f"has earned {numbers.plain(abs(gap), 2)} {'more' if gap >= 0 else 'less'} a generation"
        )
        if not spread_of(run.scenario):
            return f"Rates are equal, so nobody leads. The right half {earnings} than the left."
        lead = (
            f"Since {fate(run)}, little is left to adapt to."
            if fate(run)
            else "Fast players switch first and slow ones lag."
        )
        return f"{lead} The faster half {earnings}."


def _signed(value: float) -> str:
    size = abs(value)
    form = "+.2f" if size < 10 else "+.1f" if size < 100 else "+.0f" if size < 1e4 else "+.0e"
    return format(value, form).replace("-", "−")
