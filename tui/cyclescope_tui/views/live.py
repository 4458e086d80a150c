"""The simulation and the theory side by side, above their readouts."""

from dataclasses import dataclass, field

from cyclescope.reports import numbers
from cyclescope.runs.history import SIMULATION, THEORY
from cyclescope_tui.drawing.canvas import Canvas, Picture, first_fitting
from cyclescope_tui.drawing.eigenvalues import eigenvalue_panel
from cyclescope_tui.drawing.hurwitz import hurwitz_panel
from cyclescope_tui.drawing.time_chart import ChartOptions, TimeChart
from cyclescope_tui.state.frames import LOADING, Display, Frame
from cyclescope_tui.state.live_run import LiveRun
from cyclescope_tui.state.narration import fate, is_cutting, recent_amplitude, sentence
from cyclescope_tui.views.charts import ChartPainter, ChartView

_SOURCES = {"simulation": SIMULATION, "ode": THEORY}


@dataclass(frozen=True)
class LivePainter(ChartPainter):
    options: ChartOptions = field(default_factory=ChartOptions)
    charts: dict[str, TimeChart] = field(
        default_factory=lambda: {name: TimeChart(source) for name, source in _SOURCES.items()}
    )

    def paint(self, live: LiveRun, display: Display) -> Frame:
        sizes, look, readout = display.sizes, display.look, live.readout
        charts = {name: sizes[name] for name in _SOURCES if name in sizes}
        # The two share their axes, even where one has a column more.
        pictures = {name: self._chart(name, min(charts.values()), live, display) for name in charts}
        if size := sizes.get("eigenvalues"):
            pictures["eigenvalues"] = eigenvalue_panel(readout, *size, look, display.enlarged)
        if size := sizes.get("hurwitz"):
            critical = None if readout.point else live.analysis.critical
            pictures["hurwitz"] = hurwitz_panel(readout, critical, *size, look, display.enlarged)
        words = sentence(live.run, live.analysis) if live.run else LOADING
        return Frame(pictures, live.generation, words)

    def _chart(self, name: str, size: tuple[int, int], live: LiveRun, display: Display) -> Picture:
        canvas, timescale, run = Canvas(*size), live.analysis.timescale, live.run
        window = self.options.window(live.generation, timescale, display.speed, canvas.width)
        curves = self.options.curves(live.scenario.strategies)
        equilibrium = live.readout.result.equilibrium
        self.charts[name].paint(canvas, run, curves, window, equilibrium, display.look)
        simulated, room = name == "simulation", canvas.width - 2
        if not simulated:
            title = (
                "ODE" if live.scenario.theory.clock == "continuous" else "ODE · generation clock"
            )
        elif run and is_cutting(run):
            title = "Simulation · cut at 1"
        else:
            players = f"n = {live.scenario.population.size:,}"
            title = first_fitting(room, f"Simulation · {players}", f"Sim · {players}")
        if run is None:
            return Picture(canvas, title)
        if simulated and (loss := fate(run)):
            return Picture(
                canvas, title, first_fitting(room, loss, loss.rpartition(" at ")[0]), "bad"
            )
        amplitude = recent_amplitude(run, timescale)[_SOURCES[name]]
        return Picture(canvas, title, f"amplitude {numbers.fixed(amplitude, 3)}")


class LiveView(ChartView):
    NAME = "live"
    PANELS = ("simulation", "ode", "eigenvalues", "hurwitz")
    PAINTER = LivePainter
    MAIN_KEYS = ("space", "h", "left", "p")
    DEFAULT_CSS = """
    LiveView #panels { grid-size: 2; grid-rows: 1fr 6; }
    LiveView.-tall #panels { grid-rows: 2fr 1fr; }
    LiveView.-short #eigenvalues, LiveView.-short #hurwitz { display: none; }
    """
