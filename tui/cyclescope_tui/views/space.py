"""The players in their places, beside the shares over time."""

from functools import partial
from typing import ClassVar

import numpy as np
from textual.binding import Binding, BindingType

from cyclescope.arrays import Integers
from cyclescope.errors import InputError
from cyclescope.files.scenario import load
from cyclescope.scenario import Scenario
from cyclescope.schema.parameters import Parameter
from cyclescope_tui.drawing.lattice import CLOSEST, Place, Viewport
from cyclescope_tui.state.live_run import LiveRun
from cyclescope_tui.state.settings import Setting, view_setting
from cyclescope_tui.views.base import MOVE
from cyclescope_tui.views.charts import ChartView
from cyclescope_tui.views.space_painter import EXAMPLE, SpacePainter
from cyclescope_tui.widgets.panel import Panel

_RADIUS = Parameter(
    "radius", "How far around the cursor the brush paints.", limits=(0, 1000), step=1, whole=True
)


def _side(scenario: Scenario) -> int | None:
    return scenario.topology.side if scenario.topology else None


class SpaceView(ChartView):
    NAME = "space"
    PANELS = ("space", "shares")
    PAINTER = SpacePainter
    HAS_CURSOR = True
    MAIN_KEYS = ("space", "h", "enter", "left", "l", "f", "tab")
    DEFAULT_CSS = """
    SpaceView #panels { grid-size: 2; grid-columns: 1fr 26; }
    SpaceView.-wide #panels, SpaceView.-widest #panels { grid-columns: 1fr 36; }
    SpaceView.-narrow #panels { grid-size: 1; }
    SpaceView.-narrow #shares { display: none; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        MOVE,
        Binding(
            "enter", "paint", "paint", tooltip="Give the brush's strategy to those at the cursor"
        ),
        Binding("enter", "open_example", "example", tooltip=f"Open the preset {EXAMPLE}"),
        Binding("f", "next_brush", "brush", tooltip="Paint a lattice with the next strategy"),
        Binding("l", "toggle_layer", "layer", tooltip="Show a network's strategies or its rates"),
        Binding("right_square_bracket", "zoom(1)", "zoom in", tooltip="Less of a lattice, larger"),
        Binding("left_square_bracket", "zoom(-1)", "zoom out", tooltip="More of a lattice"),
        Binding(
            "H,shift+left", "pan(-1, 0)", "pan", False, "HJKL", tooltip="Or shift and an arrow"
        ),
        Binding("L,shift+right", "pan(1, 0)", show=False),
        Binding("K,shift+up", "pan(0, -1)", show=False),
        Binding("J,shift+down", "pan(0, 1)", show=False),
    ]

    painter: SpacePainter

    def show_scenario(self, scenario: Scenario) -> None:
        if _side(scenario) != _side(self.scenario):
            self.revise(scale=None, centre=None, cursor=None)
        if self.painter.brush >= len(scenario.strategies):
            self.revise(brush=0)
        super().show_scenario(scenario)

    def own_settings(self) -> list[Setting]:
        if _side(self.scenario) is None:
            return []
        names, row = self.scenario.strategies, partial(view_setting, "Brush")
        brush = Parameter("paints", "The strategy that enter or the mouse paints.", choices=names)
        return [
            row(
                brush, names[self.painter.brush], lambda name: self.revise(brush=names.index(name))
            ),
            row(_RADIUS, self.painter.radius, lambda radius: self.revise(radius=radius)),
        ]

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action == "open_example":
            return self.scenario.network.is_well_mixed
        if action == "toggle_layer":
            return not self.scenario.network.is_well_mixed
        if action in ("paint", "next_brush", "zoom", "pan"):
            return _side(self.scenario) is not None
        return super().check_action(action, parameters)

    @property
    def _viewport(self) -> Viewport:
        return self.painter.viewport(_side(self.scenario) or 1, *self.panels["space"].size)

    @property
    def _middle(self) -> Place:
        x, y = (self._viewport.players(axis) for axis in (0, 1))
        return int(x[len(x) // 2]), int(y[len(y) // 2])

    def _moved(self, place: Place, across: int, down: int) -> Place:
        last = self._viewport.side - 1
        return min(max(place[0] + across, 0), last), min(max(place[1] + down, 0), last)

    def action_steer(self, across: int, up: int) -> None:
        if _side(self.scenario) is None:
            super().action_steer(across, up)
            return
        stride = 1 << max(-self._viewport.zoom, 0)
        cursor = self._moved(self.painter.cursor or self._middle, across * stride, -up * stride)
        self.revise(cursor=cursor)
        if not self._viewport.shows(cursor):
            self.revise(centre=cursor)

    def action_pan(self, across: int, down: int) -> None:
        width, height = (int(np.ptp(self._viewport.players(axis))) // 3 + 1 for axis in (0, 1))
        x, y = self._moved(self._middle, across * width, down * height)
        if before := self.painter.centre:
            x, y = (x if across else before[0]), (y if down else before[1])
        self.revise(centre=(x, y))
        if self.painter.cursor and not self._viewport.shows(self.painter.cursor):
            self.revise(cursor=self._middle)

    def action_zoom(self, direction: int) -> None:
        zoom = self._viewport.zoom + direction
        if zoom > CLOSEST:
            raise InputError("This is the closest view.")
        if direction < 0 and self._viewport.is_whole:
            raise InputError("The whole lattice is in view.")
        self.revise(
            scale=zoom, centre=self.painter.cursor or (self.painter.centre and self._middle)
        )

    def action_toggle_layer(self) -> None:
        self.revise(rates=not self.painter.rates)

    def action_next_brush(self) -> None:
        brush = (self.painter.brush + 1) % len(self.scenario.strategies)
        self.revise(brush=brush, cursor=self.painter.cursor or self._middle)

    def action_open_example(self) -> None:
        self.post_message(self.Opened(load(EXAMPLE), self.NAME))

    def action_paint(self) -> None:
        cursor = self.painter.cursor or self._middle
        self._stroke(cursor, cursor, continued=False)

    def on_panel_pointed(self, message: Panel.Pointed) -> None:
        start = self.painter.cursor if message.dragged else None
        self._stroke(start or message.place, message.place, continued=start is not None)
        self.post_message(self.Changed())

    def _stroke(self, start: Place, end: Place, *, continued: bool) -> None:
        self.revise(cursor=end, rates=False)
        side, strategy = self._viewport.side, self.painter.brush
        places = _within(self.painter.radius, start, end, side)

        def paint(live: LiveRun) -> None:
            if live.run and _side(live.scenario) == side:
                live.run.paint(places, strategy, same_stroke=continued)

        self.post_message(self.Requested(paint))


def _within(radius: int, start: Place, end: Place, side: int) -> Integers:
    """The places near a line. A mouse reports only some of the cells that it crosses."""
    x, y = (
        np.arange(max(min(ends) - radius, 0), min(max(ends) + radius + 1, side))
        for ends in zip(start, end, strict=True)
    )
    across, down = x - start[0], y[:, None] - start[1]
    step = end[0] - start[0], end[1] - start[1]
    along = np.clip((across * step[0] + down * step[1]) / max(step[0] ** 2 + step[1] ** 2, 1), 0, 1)
    near = np.hypot(across - along * step[0], down - along * step[1]) < radius + 0.51
    places: Integers = (y[:, None] * side + x)[near]
    return places
