"""The simulation's orbit and the theory's, each on its own simplex, above the rest points."""

from dataclasses import dataclass
from functools import lru_cache, partial
from typing import ClassVar

import numpy as np
from textual.binding import Binding, BindingType

from cyclescope.arrays import Floats
from cyclescope.figures import plots
from cyclescope.figures.drawing import Drawing
from cyclescope.reports import numbers
from cyclescope.runs.history import SIMULATION, THEORY
from cyclescope.scenario import Scenario
from cyclescope.schema.parameters import Parameter
from cyclescope_tui.drawing import phase
from cyclescope_tui.drawing.canvas import Canvas, Picture
from cyclescope_tui.drawing.look import Look
from cyclescope_tui.state.analysis import analysis_of
from cyclescope_tui.state.frames import Display, Frame, Painter
from cyclescope_tui.state.live_run import LiveRun
from cyclescope_tui.state.narration import sentence
from cyclescope_tui.state.settings import Setting, view_setting
from cyclescope_tui.views.base import MOVE, View
from cyclescope_tui.widgets.panel import Panel

_TITLES = {2: "Phase line", 3: "Simplex", 4: "Each side's share of its first strategy"}
_GAP = 2
_CURSOR_STEP = 0.025


@lru_cache(maxsize=4)
def _backdrop(
    scenario: Scenario, corners: tuple[int, ...], size: tuple[int, int], look: Look
) -> phase.Backdrop:
    analysis = analysis_of(scenario)
    return phase.backdrop(scenario, analysis.equilibria, analysis.interior, corners, size, look)


@dataclass(frozen=True)
class PhasePainter(Painter):
    classes: bool = False
    projection: tuple[int, ...] = (0, 1, 2)
    #: Shares of the corners' strategies, once the user has steered.
    cursor: tuple[float, ...] = ()

    def pictured(self, scenario: Scenario) -> list[tuple[int, ...]]:
        """The strategies of the one picture, or of each side's."""
        shape, count = scenario.game.shape, len(scenario.strategies)
        if shape.roles == 1:
            return [self.projection if count > max(3, *self.projection) else (0, 1, 2)[:count]]
        if shape.sizes == (2, 2):
            return [(0, 1, 2, 3)]
        return [
            tuple(first + (self.projection[0] * (size > 3) + n) % size for n in range(min(size, 3)))
            for first, size in zip(shape.bounds, shape.sizes, strict=False)
        ]

    def corners(self, scenario: Scenario) -> tuple[int, ...]:
        """Those of the picture that has the cursor."""
        return self.pictured(scenario)[0]

    def cursor_in(self, scenario: Scenario) -> Floats | None:
        return np.array(self.cursor) if len(self.cursor) == len(self.corners(scenario)) else None

    def paint(self, live: LiveRun, display: Display) -> Frame:
        pictures = {}
        if size := display.sizes.get("simplex"):
            pictures["simplex"] = self._orbits(Canvas(*size), live, display.look)
        if size := display.sizes.get("equilibria"):
            canvas, points = Canvas(*size), live.analysis.equilibria
            chosen = 0 if live.chosen is None and live.repeats_interior else live.chosen
            names = tuple(name for side in live.scenario.game.role_strategies for name in side)
            phase.paint_rest_points(canvas, points, chosen, names, display.look)
            footer = " without mutation" if live.scenario.population.mutation else " · i chooses"
            if points.left_out:
                footer = f" · {points.left_out.short}"
            title = f"Equilibria{live.readout.proviso}"
            pictures["equilibria"] = Picture(canvas, title, f"{len(points):,} found{footer}")
        return Frame(pictures, live.generation, *sentence(live))

    def figure(self, live: LiveRun) -> Drawing:
        return plots.phase(live.loaded_run, self.corners(live.scenario), self.classes)

    def _orbits(self, canvas: Canvas, live: LiveRun, look: Look) -> Picture:
        scenario, timescale = live.scenario, live.analysis.timescale
        pictured, cursor = self.pictured(scenario), self.cursor_in(scenario)
        half = (canvas.width - _GAP) // 2
        right = canvas.width - half
        halves = [(pictured[0], [SIMULATION]), (pictured[0], [THEORY])]
        if len(pictured) > 1:
            halves = [(corners, [SIMULATION, THEORY]) for corners in pictured]
        for left, (corners, sources) in zip((0, right), halves, strict=True):
            behind = _backdrop(scenario, corners, (half, canvas.height), look)
            one = phase.orbit_picture(
                behind, live.run, sources, scenario, corners, timescale, self.classes, look
            )
            if cursor is not None and corners == pictured[0]:
                one.put(*behind.simplex.cell(cursor), "+", "accent bold reverse")
            canvas.paste(left, 0, one)
        simplex = _backdrop(scenario, pictured[0], (half, canvas.height), look).simplex

        def locate(x: int, y: int) -> Floats | None:
            shares = simplex.shares_at(x - right if x >= right and len(pictured) == 1 else x, y)
            return shares if shares.min() > -0.05 else None

        title = "Each side's shares" if len(pictured) > 1 else _TITLES[len(pictured[0])]
        if sum(map(len, pictured)) < len(scenario.strategies):
            title += ", three strategies at a time"
        if cursor is None:
            return Picture(canvas, title, "arrows choose a start", locate=locate)
        footer = "cursor " + " ".join(numbers.fixed(share, 2) for share in cursor)
        return Picture(canvas, title, footer, locate=locate)


class PhaseView(View):
    NAME = "phase"
    PANELS = ("simplex", "equilibria")
    PAINTER = PhasePainter
    HAS_CURSOR = True
    MAIN_KEYS = ("space", "enter")
    DEFAULT_CSS = """
    PhaseView #panels { grid-size: 1; grid-rows: 1fr 6; }
    PhaseView.-tall #panels { grid-rows: 3fr 1fr; }
    PhaseView.-short #equilibria { display: none; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        MOVE,
        Binding("enter", "start", "start here", tooltip="Restart from the cursor's shares"),
        Binding(
            "c", "toggle_classes", "classes", tooltip="Orbits of the slow and the fast players"
        ),
        Binding("v", "turn", "projection", tooltip="The next three of four or more strategies"),
    ]

    painter: PhasePainter

    def own_settings(self) -> list[Setting]:
        names, corners = self.scenario.strategies, self.painter.corners(self.scenario)
        if len(names) <= 3 or self.scenario.game.shape.roles > 1:
            return []

        def assign(place: int, name: str) -> None:
            new = names.index(name)
            swapped = {corners[place]: new, new: corners[place]}
            self.revise(projection=tuple(swapped.get(corner, corner) for corner in corners))

        return [
            view_setting(
                "Projection",
                Parameter(label, "The strategy at this corner.", choices=names),
                names[corners[place]],
                partial(assign, place),
            )
            for place, label in enumerate(("top", "left", "right"))
        ]

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action == "turn":
            return max(self.scenario.game.shape.sizes) > 3
        return super().check_action(action, parameters)

    def action_toggle_classes(self) -> None:
        self.revise(classes=not self.painter.classes)

    def action_turn(self) -> None:
        shape = self.scenario.game.shape
        shown = self.painter.corners(self.scenario) if shape.roles == 1 else self.painter.projection
        self.revise(projection=tuple((n + 1) % max(shape.sizes) for n in shown))

    def action_steer(self, across: int, up: int) -> None:
        if self.panels["equilibria"].has_focus:
            self.post_message(self.Requested(lambda live: live.choose_next(across - up)))
            return
        count = len(self.painter.corners(self.scenario))
        cursor = self.painter.cursor_in(self.scenario)
        move = {
            2: [across, -across],
            3: [2 * up, -up - across, across - up],
            4: [across, -across, up, -up],
        }[count]
        centre = np.full(count, 1 / 3 if count == 3 else 1 / 2)
        self._place_cursor((centre if cursor is None else cursor) + _CURSOR_STEP * np.array(move))

    def on_panel_pointed(self, message: Panel.Pointed) -> None:
        if not message.dragged:
            self._place_cursor(message.place)
            self.action_start()

    def _place_cursor(self, shares: Floats) -> None:
        sides = np.maximum(shares, 0).reshape(2 if len(shares) == 4 else 1, -1)
        self.revise(cursor=tuple((sides / sides.sum(axis=1, keepdims=True)).ravel().tolist()))

    def action_start(self) -> None:
        if (cursor := self.painter.cursor_in(self.scenario)) is None:
            self.notify("Move the cursor with the arrow keys, or click, to choose a start.")
            return
        shares = phase.embedded(self.scenario, self.painter.corners(self.scenario), cursor).round(3)
        for side in (shares[part] for part in self.scenario.game.shape.parts):
            side[side.argmax()] += 1 - side.sum()
        started = self.scenario.replace({"population.start": shares.round(3)})
        self.post_message(self.Opened(started, self.NAME))
