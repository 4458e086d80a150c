"""The Space view's painter."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from cyclescope.arrays import Integers
from cyclescope.figures import plots
from cyclescope.figures.drawing import Drawing
from cyclescope.reports import numbers
from cyclescope.runs.history import SIMULATION
from cyclescope.scenario import Scenario
from cyclescope_tui.drawing import lattice
from cyclescope_tui.drawing.axes import legend
from cyclescope_tui.drawing.canvas import Canvas, Picture, Span, clipped, first_fitting, message
from cyclescope_tui.drawing.lattice import Place, Viewport
from cyclescope_tui.drawing.look import Look
from cyclescope_tui.state.frames import Display, Frame
from cyclescope_tui.state.live_run import LiveRun
from cyclescope_tui.state.narration import sentence
from cyclescope_tui.views.charts import ChartPainter
from cyclescope_tui.views.shares import shares_panels

if TYPE_CHECKING:
    from cyclescope.simulation.space import Space

EXAMPLE = "small-world"
_WELL_MIXED = (
    f"Everyone meets everyone here, so there are no places. Press enter for the preset {EXAMPLE}, "
    "or choose a network in the parameters."
)


@dataclass(frozen=True)
class SpacePainter(ChartPainter):
    rates: bool = False
    #: None shows the whole lattice.
    scale: int | None = None
    #: Each is None until the user moves it from the middle.
    centre: Place | None = None
    cursor: Place | None = None
    brush: int = 0
    radius: int = 3

    def viewport(self, side: int, width: int, height: int) -> Viewport:
        zoom = lattice.fitting_zoom(side, width, height) if self.scale is None else self.scale
        return Viewport.around(self.centre or (side // 2, side // 2), side, zoom, width, height)

    def paint(self, live: LiveRun, display: Display) -> Frame:
        pictures = shares_panels({"shares": SIMULATION}, self, live, display)
        if size := display.sizes.get("space"):
            if live.scenario.network.is_well_mixed:
                pictures["space"] = Picture(message(*size, _WELL_MIXED), "Well mixed")
            elif live.run and (space := live.run.simulation.space):
                pictures["space"] = self._places(Canvas(*size), space, live.scenario, display.look)
        return Frame(pictures, live.generation, *sentence(live))

    def figure(self, live: LiveRun) -> Drawing:
        return plots.space(live.loaded_run, self.rates)

    def _places(self, canvas: Canvas, space: "Space", scenario: Scenario, look: Look) -> Picture:
        values, shades = self._layer(canvas, space, scenario.strategies, look)
        if (side := space.side) is None:
            lattice.paint_by_degree(canvas, 2, space.degrees, values, shades, look)
            return Picture(canvas, "Players by degree", f"network: {scenario.network.kind}")
        view, room = self.viewport(side, canvas.width, canvas.height), canvas.width - 2
        lattice.paint_lattice(canvas, view, values, shades, look)
        title = f"Lattice {side}×{side}"
        if rewiring := scenario.network.rewiring:
            title = first_fitting(
                room, f"{title} · {rewiring:.0%} rewired", f"{side}×{side} · {rewiring:.0%} rewired"
            )
        if self.cursor:
            lattice.paint_cursor(canvas, view, self.cursor)
            name = scenario.strategies[min(self.brush, len(scenario.strategies) - 1)]
            footer = "x {} y {} · paints {}".format(*self.cursor, clipped(name, 10))
        elif view.is_whole:
            footer = first_fitting(room, "all of it · ] zooms in", "] zooms in")
        else:
            footer = "x {}–{} y {}–{}".format(*view.players(0)[[0, -1]], *view.players(1)[[0, -1]])
            footer = first_fitting(room, f"{footer} · [ ] zoom", footer)
        return Picture(canvas, title, footer, locate=view.place_at)

    def _layer(
        self, canvas: Canvas, space: "Space", names: tuple[str, ...], look: Look
    ) -> tuple[Integers, tuple[Span, ...]]:
        """What each place shows, and the shades for that. Its legend goes in the first row."""
        if not self.rates:
            shades = lattice.strategy_shades(len(names))
            swatches = [(c if look.by_marker else "■", ink) for c, ink in shades]
            entries = [(*swatch, name) for swatch, name in zip(swatches, names, strict=True)]
            canvas.lines(0, 0, legend(entries, canvas.width, 1))
            return space.strategies, shades
        rates = space.rates
        low, high = numbers.plain(rates.min(), 2), numbers.plain(rates.max(), 2)
        ramp = [lattice.swatch(shade, look) for shade in lattice.RATE_SHADES]
        canvas.text(0, 0, [(f"rate {low} ", "muted"), *ramp, (f" {high}", "muted")])
        return lattice.rate_levels(rates), lattice.RATE_SHADES
