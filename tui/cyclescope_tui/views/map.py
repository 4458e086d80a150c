"""Stability, amplitude and coexistence over two parameters, or along one."""

import dataclasses
from functools import partial
from typing import TYPE_CHECKING, Any

from textual.geometry import Region

from cyclescope.errors import InputError
from cyclescope.experiments.grid import Axis
from cyclescope.scenario import Scenario
from cyclescope.scenario.effects import matters
from cyclescope.scenario.keys import numeric_keys, value_of
from cyclescope.schema.parameters import Parameter
from cyclescope_tui.drawing.canvas import Picture
from cyclescope_tui.drawing.heat import nearest_steps
from cyclescope_tui.state.settings import Setting, view_setting
from cyclescope_tui.state.surveys import LAYERS, Plan
from cyclescope_tui.views.base import DIRECTIONS, Key, View, stacked
from cyclescope_tui.views.compare import HORIZON
from cyclescope_tui.views.map_painter import CURVES, MapPainter

if TYPE_CHECKING:
    from cyclescope_tui.explorer import Explorer

_RUNS = Parameter("runs", "Simulations at each point of the map.", limits=(1, 1000), whole=True)
_STEPS = (41, 21)


def _choices(scenario: Scenario) -> dict[str, Parameter]:
    """The keys that an axis can vary."""
    return {
        key: parameter
        for key, parameter in numeric_keys(scenario).items()
        if key != "seed" and matters(scenario, ".".join(key.split(".")[:2]))
    }


def _usual_axes(scenario: Scenario) -> tuple[Axis, ...]:
    choices = _choices(scenario)
    upward = next(k for k in ("theory.rates.2", "rates.spread", "rates.values.1") if k in choices)
    return tuple(map(partial(Axis.around, scenario), (scenario.game.leading_key, upward), _STEPS))


def _place_of(scenario: Scenario, axes: tuple[Axis, ...]) -> tuple[int, ...]:
    return tuple(axis.nearest(value_of(scenario, axis.key)) for axis in axes)


class MapView(View):
    name = "map"
    first_focus = "map"
    animated = False

    def __init__(self, explorer: "Explorer") -> None:
        super().__init__(explorer)
        self._plan = Plan(explorer.session.scenario)
        self._painter = MapPainter(explorer.stage)

    def _revise(self, **changes: Any) -> None:
        self._plan = dataclasses.replace(self._plan, **changes)

    def _follow_scenario(self) -> None:
        """Keep the axes while the scenario has their keys, and put the cursor on the scenario."""
        scenario, before, axes = (
            self.explorer.session.scenario,
            self._plan.scenario,
            self._plan.axes,
        )
        if scenario is not before or not axes:
            same_game = axes and before.game.kind == scenario.game.kind
            if not same_game or any(axis.key not in _choices(scenario) for axis in axes):
                axes = _usual_axes(scenario)
            self._revise(scenario=scenario, axes=axes, cursor=_place_of(scenario, axes))

    def layout(self, area: Region) -> dict[str, Region]:
        self._follow_scenario()
        return (
            dict(zip(CURVES, stacked(area, 2), strict=True)) if self._plan.curves else {"map": area}
        )

    def keys(self) -> list[Key]:
        curves, following = (
            self._plan.curves,
            LAYERS[(LAYERS.index(self._plan.layer) + 1) % len(LAYERS)],
        )
        return [
            Key("enter", "open", self._open),
            Key("l", "layer", partial(self._revise, layer=following, curves=False)),
            Key("d", "map" if curves else "curves", partial(self._revise, curves=not curves)),
        ]

    def settings(self) -> list[Setting]:
        self._follow_scenario()
        choices, rows = _choices(self.explorer.session.scenario), []
        for index, (name, axis) in enumerate(zip("xy", self._plan.axes, strict=True)):
            free = {
                key.partition(".")[2]: key
                for key in choices
                if key != self._plan.axes[1 - index].key
            }
            choice = Parameter(
                f"{name} axis",
                f"The parameter along {name}.",
                choices=tuple(free),
                form="any single number",
            )
            rows.append(
                view_setting(
                    "Map",
                    choice,
                    axis.key.partition(".")[2],
                    partial(self._set_key, index, free),
                )
            )
            for end, label in (("low", "from"), ("high", "to")):
                bound = dataclasses.replace(
                    choices[axis.key],
                    label=f"{name} {label}",
                    symbol="",
                    help=f"An end of the {name} axis.",
                    restarts=False,
                )
                rows.append(
                    view_setting(
                        "Map", bound, getattr(axis, end), partial(self._set_end, index, end)
                    )
                )
        return [
            *rows,
            view_setting("Map", _RUNS, self._plan.runs, lambda runs: self._revise(runs=runs)),
            view_setting("Map", HORIZON, self._plan.horizon, lambda end: self._revise(horizon=end)),
        ]

    def _with_axis(self, index: int, axis: Axis) -> tuple[Axis, ...]:
        return (*self._plan.axes[:index], axis, *self._plan.axes[index + 1 :])

    def _set_key(self, index: int, keys: dict[str, str], name: str) -> None:
        scenario = self._plan.scenario
        axes = self._with_axis(index, Axis.around(scenario, keys[name], _STEPS[index]))
        self._revise(axes=axes, cursor=_place_of(scenario, axes))

    def _set_end(self, index: int, end: str, value: Any) -> None:
        axis = dataclasses.replace(self._plan.axes[index], **{end: value})
        if axis.high - axis.low <= 1e-9 * max(abs(axis.low), 1e-3):
            raise InputError("an axis must end above where it begins")
        self._revise(axes=self._with_axis(index, axis))

    def steer(self, panel: str, key: str) -> bool:
        if key == "enter":
            self._open()
        else:
            moved = zip(self._plan.cursor, DIRECTIONS[key], _STEPS, strict=True)
            self._revise(cursor=tuple(min(max(at + by, 0), steps - 1) for at, by, steps in moved))
        return True

    def click(self, panel: str, x: int, y: int) -> None:
        axes, (_, row) = self._painter.drawn, self._plan.cursor
        if axes and 0 <= x - axes.left < axes.width:
            if panel == "map" and 0 <= y - axes.top < axes.height:
                row = nearest_steps(axes.height, _STEPS[1])[axes.baseline - 1 - y]
            self._revise(cursor=(nearest_steps(axes.width, _STEPS[0])[x - axes.left], row))

    def _open(self) -> None:
        self.explorer.session.open(self._plan.scenario.replace(self._plan.point))
        self.explorer.show("live")

    def leave(self) -> None:
        self.explorer.stage.submit(self._painter.stop_filling)

    def paint(self, panel: str, width: int, height: int) -> Picture:
        return self._painter.paint(self._plan, panel, width, height, self.explorer.look)

    def sentence(self) -> str:
        return self._painter.sentence(self._plan)
