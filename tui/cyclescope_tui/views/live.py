"""The simulation and the theory side by side, above their readouts."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from cyclescope.runs.history import SIMULATION, THEORY
from cyclescope_tui.drawing.eigenvalues import eigenvalue_panel
from cyclescope_tui.drawing.hurwitz import hurwitz_panel
from cyclescope_tui.state.frames import Display, Frame
from cyclescope_tui.state.live_run import LiveRun
from cyclescope_tui.views.charts import ChartPainter, ChartView

if TYPE_CHECKING:
    from cyclescope_tui.views.shares import SharesPanels

_SOURCES = {"simulation": SIMULATION, "ode": THEORY}


@dataclass(frozen=True)
class LivePainter(ChartPainter):
    #: Holds what the charts keep between frames.
    memory: dict[str, "SharesPanels"] = field(default_factory=dict, compare=False)

    def paint(self, live: LiveRun, display: Display) -> Frame:
        # These bring the forecast and the sentence, which the first paint should not wait for.
        from cyclescope_tui.state.narration import sentence
        from cyclescope_tui.views.shares import SharesPanels

        shares = self.memory.setdefault("shares", SharesPanels())
        sizes, look, readout = display.sizes, display.look, live.readout
        charts = {name: sizes[name] for name in _SOURCES if name in sizes}
        # The two share their axes, even where one has a column more.
        pictures = {
            name: shares.paint(_SOURCES[name], min(charts.values()), live, self.options, display)
            for name in charts
        }
        if size := sizes.get("eigenvalues"):
            pictures["eigenvalues"] = eigenvalue_panel(readout, *size, look, display.enlarged)
        if size := sizes.get("hurwitz"):
            critical = None if readout.point else live.analysis.critical
            pictures["hurwitz"] = hurwitz_panel(readout, critical, *size, look, display.enlarged)
        return Frame(pictures, live.generation, *sentence(live))


class LiveView(ChartView):
    NAME = "live"
    PANELS = ("simulation", "ode", "eigenvalues", "hurwitz")
    PAINTER = LivePainter
    MAIN_KEYS = ("space", "h", "left", "p", "g")
    DEFAULT_CSS = """
    LiveView #panels { grid-size: 2; grid-rows: 1fr 6; }
    LiveView.-tall #panels { grid-rows: 2fr 1fr; }
    LiveView.-short #eigenvalues, LiveView.-short #hurwitz { display: none; }
    """
