"""The simulation and the theory side by side, above their readouts."""

from typing import TYPE_CHECKING

from textual.geometry import Region

from cyclescope.runs.history import SIMULATION, THEORY
from cyclescope_tui.drawing import readouts
from cyclescope_tui.drawing.canvas import Canvas, Picture
from cyclescope_tui.drawing.time_chart import ChartOptions, TimeChart
from cyclescope_tui.state.narration import fate, is_cutting, recent_amplitude
from cyclescope_tui.views.base import Key, View

if TYPE_CHECKING:
    from cyclescope_tui.explorer import Explorer


def chart_keys(view: View, options: ChartOptions) -> list[Key]:
    return [
        Key(
            "w",
            "recent" if options.whole_run else "whole run",
            lambda: setattr(options, "whole_run", not options.whole_run),
        ),
        Key(
            "a",
            "strategy",
            lambda: options.next_strategy(len(view.explorer.session.scenario.strategies)),
        ),
        Key("c", "classes", lambda: setattr(options, "classes", not options.classes)),
    ]


class LiveView(View):
    name = "live"

    def __init__(self, explorer: "Explorer") -> None:
        super().__init__(explorer)
        self.options = ChartOptions()
        self._charts = {"simulation": TimeChart(SIMULATION), "theory": TimeChart(THEORY)}

    def layout(self, area: Region) -> dict[str, Region]:
        below = 0 if area.height < 15 else 6 if area.height < 26 else min(area.height * 3 // 8, 15)
        charts, lower = area.split_horizontal(area.height - below)
        half = area.width // 2
        regions = (*charts.split_vertical(half), *lower.split_vertical(half))
        return dict(zip([*self._charts, "eigenvalues", "hurwitz"], regions, strict=True))

    def keys(self) -> list[Key]:
        return chart_keys(self, self.options)

    def paint(self, panel: str, width: int, height: int) -> Picture:
        bench, look = self.bench, self.explorer.look
        if panel not in self._charts:
            painter = (
                readouts.eigenvalue_panel if panel == "eigenvalues" else readouts.hurwitz_panel
            )
            return painter(bench, width, height, look, self.explorer.enlarged)
        canvas, timescale, run = Canvas(width, height), bench.analysis.timescale, bench.run
        window = self.options.window(self.generation, timescale, self.explorer.speed, width)
        curves = self.options.curves(bench.scenario.strategies)
        self._charts[panel].paint(canvas, run, curves, window, bench.described.equilibrium, look)
        simulated = panel == "simulation"
        if simulated and run and is_cutting(run):
            title = "Simulation · cut at 1"
        elif simulated:
            title = f"Simulation · n = {bench.scenario.population.size:,}"
            title = title if len(title) < width - 3 else title.replace("Simulation", "Sim")
        else:
            title = (
                "ODE" if bench.scenario.theory.clock == "continuous" else "ODE · generation clock"
            )
        if run is None:
            return Picture(canvas, title)
        if simulated and (loss := fate(run)):
            return Picture(
                canvas, title, loss if len(loss) < width - 3 else loss.rpartition(" at ")[0], "bad"
            )
        return Picture(
            canvas, title, f"amplitude {recent_amplitude(run, timescale)[not simulated]:.3f}"
        )
