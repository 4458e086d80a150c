"""Orbits on the simplex, with the flow and the rest points."""

from functools import lru_cache, partial
from typing import TYPE_CHECKING

import numpy as np
from textual.geometry import Region

from cyclescope.arrays import Floats
from cyclescope.reports import numbers
from cyclescope.runs.history import EVERYONE, FAST, RECENT, SIMULATION, SLOW, THEORY
from cyclescope.scenario import Scenario
from cyclescope.schema.parameters import Parameter
from cyclescope.theory.flow import Flow
from cyclescope_tui.drawing import plot
from cyclescope_tui.drawing.axes import legend
from cyclescope_tui.drawing.canvas import BLANK, Canvas, Line, Picture, clipped, wrapped
from cyclescope_tui.drawing.look import Look
from cyclescope_tui.drawing.simplex import Simplex
from cyclescope_tui.state.analysis import analysis_of
from cyclescope_tui.state.settings import Setting, view_setting
from cyclescope_tui.views.base import DIRECTIONS, VERDICT_INKS, Key, View

if TYPE_CHECKING:
    from cyclescope_tui.explorer import Explorer

_SYMBOLS = {"stable": "●", "unstable": "○", "marginal": "◆"}
_ASCII_SYMBOLS = {"stable": "S", "unstable": "U", "marginal": "M"}
_POOLED = ((THEORY, EVERYONE, 1, "ODE"), (SIMULATION, EVERYONE, 0, "simulation"))
_CLASSES = (
    (THEORY, SLOW, 1, "ODE slow"),
    (THEORY, FAST, 3, "fast"),
    (SIMULATION, SLOW, 2, "sim slow"),
    (SIMULATION, FAST, 0, "fast"),
)
_MOST_POINTS = 500
_MOST_MARKED = 60


def _symbol(verdict: str, look: Look) -> tuple[str, str]:
    return (_ASCII_SYMBOLS if look.ascii else _SYMBOLS)[verdict], f"{VERDICT_INKS[verdict]} bold"


def _embedded(scenario: Scenario, corners: tuple[int, ...], shown: Floats) -> Floats:
    """All the shares, with those out of sight held where the run starts."""
    count = len(scenario.strategies)
    shares: Floats = np.full(count, 1 / count) if scenario.start is None else scenario.start
    shares[list(corners)] = shown * (shares[list(corners)].sum() or 1)
    shares /= shares.sum()
    return shares


@lru_cache(maxsize=4)
def _backdrop(
    scenario: Scenario, corners: tuple[int, ...], width: int, height: int, look: Look
) -> tuple[Canvas, Canvas]:
    """What lies under the orbits, and what lies over them."""
    simplex, chosen, flow = (
        Simplex(len(corners), width, height, 1),
        list(corners),
        Flow.of(scenario),
    )
    analysis, identity = analysis_of(scenario), np.eye(len(corners))
    outline = [simplex.trace(np.vstack([identity, identity[:1]]), "faint", ".", look)]
    for point in analysis.equilibria[:_MOST_MARKED]:
        if point.end_points is not None:
            ends = point.end_points[:, chosen]
            outline.append(simplex.trace(np.vstack([ends, ends[:1]]), "caution", "=", look))
    under, over = plot.draw(outline, width, height, look), Canvas(width, height)
    line = simplex.cell(identity[0])[1]
    for y in [line] if len(corners) == 2 else range(line % 2, height, 2):
        for x in range((width // 2 + (y - line) // 2 % 2 * 3) % 6, width, 6):
            shown = simplex.shares_at(x, y)
            if shown.min() > 0.02 and (len(corners) == 2 or under.rows[y][x] is BLANK):
                shares = _embedded(scenario, corners, shown)
                velocity = flow.weights @ flow.velocity(flow.everywhere(shares))
                under.put(x, y, simplex.arrow(shares[chosen], velocity[chosen]), "muted")
    marked = [
        (point.shares, point.stability.verdict)
        for point in analysis.equilibria
        if np.count_nonzero(point.shares) == np.count_nonzero(point.shares[chosen])
        and not point.shares.all()
    ]
    if analysis.interior.equilibrium is not None:
        marked.append((analysis.interior.equilibrium, analysis.interior.verdict))
    for shares, verdict in marked:
        over.put(*simplex.cell(shares[chosen]), *_symbol(verdict, look))
    return under, over


class PhaseView(View):
    name = "phase"
    first_focus = "simplex"

    def __init__(self, explorer: "Explorer") -> None:
        super().__init__(explorer)
        self.classes = False
        self._corners: tuple[int, ...] = (0, 1, 2)
        #: Shares of the corners' strategies, or None until the user steers.
        self._cursor: Floats | None = None
        self._drawn: Simplex | None = None

    def corners(self, scenario: Scenario) -> tuple[int, ...]:
        count = len(scenario.strategies)
        return self._corners if count > max(3, *self._corners) else (0, 1, 2)[:count]

    def layout(self, area: Region) -> dict[str, Region]:
        side = 0 if area.width < 50 else min(max(area.width // 3, 19), 36)
        return dict(
            zip(("simplex", "equilibria"), area.split_vertical(area.width - side), strict=True)
        )

    def keys(self) -> list[Key]:
        keys = [
            Key("enter", "start here", self._start),
            Key("c", "classes", lambda: setattr(self, "classes", not self.classes)),
        ]
        if (count := len(self.explorer.session.scenario.strategies)) > 3:
            turned = tuple(
                (corner + 1) % count for corner in self.corners(self.explorer.session.scenario)
            )
            keys.append(Key("v", "projection", lambda: setattr(self, "_corners", turned)))
        return keys

    def settings(self) -> list[Setting]:
        scenario = self.explorer.session.scenario
        names, corners = scenario.strategies, self.corners(scenario)

        def assign(place: int, name: str) -> None:
            new = names.index(name)
            swapped = {corners[place]: new, new: corners[place]}
            self._corners = tuple(swapped.get(corner, corner) for corner in corners)

        return [
            view_setting(
                "Projection",
                Parameter(label, "The strategy at this corner.", choices=names),
                names[corner],
                partial(assign, place),
            )
            for place, (label, corner) in enumerate(
                zip(("top", "left", "right"), corners, strict=False)
            )
            if len(names) > 3
        ]

    def _shown_cursor(self, count: int) -> Floats | None:
        cursor = self._cursor
        return cursor if cursor is not None and len(cursor) == count else None

    def steer(self, panel: str, key: str) -> bool:
        if panel == "equilibria" and key != "enter":
            self.explorer.stage.submit(
                partial(self.bench.choose_next, -1 if key in ("up", "left") else 1)
            )
        elif key == "enter":
            self._start()
        else:
            count = len(self.corners(self.explorer.session.scenario))
            across, up = DIRECTIONS[key]
            move = [across, -across] if count == 2 else [2 * up, -up - across, across - up]
            cursor = self._shown_cursor(count)
            self._place_cursor(
                (np.full(count, 1 / count) if cursor is None else cursor) + 0.025 * np.array(move)
            )
        return True

    def click(self, panel: str, x: int, y: int) -> None:
        if (
            panel == "simplex"
            and self._drawn
            and (shares := self._drawn.shares_at(x, y)).min() > -0.05
        ):
            self._place_cursor(shares)
            self._start()

    def _place_cursor(self, shares: Floats) -> None:
        inside = np.maximum(shares, 0)
        self._cursor = inside / inside.sum()

    def _start(self) -> None:
        scenario = self.explorer.session.scenario
        corners = self.corners(scenario)
        if (cursor := self._shown_cursor(len(corners))) is None:
            self.explorer.notify(
                "Move the cursor with the arrow keys, or click, to choose a start."
            )
            return
        shares = _embedded(scenario, corners, cursor).round(3)
        shares[shares.argmax()] += 1 - shares.sum()
        self.explorer.session.open(scenario.replace({"population.start": shares.round(3)}))

    def paint(self, panel: str, width: int, height: int) -> Picture:
        canvas, scenario, look = Canvas(width, height), self.bench.scenario, self.explorer.look
        if panel == "equilibria":
            return self._paint_list(canvas)
        corners, orbits = self.corners(scenario), _CLASSES if self.classes else _POOLED
        simplex = self._drawn = Simplex(len(corners), width, height, 1)
        under, over = _backdrop(scenario, corners, width, height, look)
        canvas.paste(0, 0, under)
        if run := self.bench.run:
            traces, timescale = [], self.bench.analysis.timescale
            for source, group, series, _ in orbits:
                length = int(min(timescale * (8 if source == THEORY else 1.5) + 2, RECENT))
                stride, rows = length // _MOST_POINTS + 1, run.history.latest(length)
                # The same generations are kept from frame to frame, so that the trail stays put.
                kept = np.append(
                    np.arange((len(rows) - run.generation - 1) % stride, len(rows), stride), -1
                )
                path = rows[kept, source, group][:, list(corners)]
                if len(corners) == 2:
                    x, y = simplex.cell(path[-1])
                    above = source == SIMULATION
                    canvas.put(
                        x,
                        y + (1 + (group == FAST)) * (-1 if above else 1),
                        look.marker(series, "▼" if above else "▲"),
                        f"series{series}",
                    )
                else:
                    traces.append(simplex.trace(path, f"series{series}", look.marker(series), look))
            canvas.paste(0, 0, plot.draw(traces, width, height, look))
        canvas.paste(0, 0, over)
        for place, corner in enumerate(corners):
            x, y = simplex.cell(np.eye(len(corners))[place])
            offset = 3 if len(corners) == 2 else 1 if place else -1
            canvas.centre(
                x, y + offset, clipped(scenario.strategies[corner], width // 2 - 1), "text bold"
            )
        canvas.lines(
            1, 0, legend([(series, label) for *_, series, label in orbits], width - 1, look)[:1]
        )
        title, footer = "Phase line" if len(corners) == 2 else "Simplex", "arrows choose a start"
        if (cursor := self._shown_cursor(len(corners))) is not None:
            canvas.put(*simplex.cell(cursor), "+", "accent bold reverse")
            footer = "cursor " + " ".join(f"{share:.2f}" for share in cursor)
        return Picture(canvas, title + ", projected" * (len(scenario.strategies) > 3), footer)

    def _paint_list(self, canvas: Canvas) -> Picture:
        bench, look, lines = self.bench, self.explorer.look, list[Line]()
        points = bench.analysis.equilibria
        chosen = 0 if bench.chosen is None and bench.repeats_interior else bench.chosen
        first = max((chosen or 0) - canvas.height // 4 + 1, 0)
        for index, point in list(enumerate(points))[first : first + canvas.height // 2 + 1]:
            verdict, pointer = point.stability.verdict, "▸" if index == chosen else " "
            lines.append(
                [
                    (pointer, "accent"),
                    _symbol(verdict, look),
                    (f" {verdict}", "text"),
                    (" Nash" * point.nash, "muted"),
                ]
            )
            if np.count_nonzero(point.shares) == 1:
                place = f"all {bench.scenario.strategies[point.shares.argmax()]}"
            else:
                place = " ".join(numbers.plain(round(share, 2)) for share in point.shares)
            place += ", in a continuum" * (not point.isolated)
            lines += [[(f"  {line}", "muted")] for line in wrapped(place, canvas.width - 2, 2)]
        canvas.lines(0, 0, lines)
        mutating = bench.scenario.population.mutation
        return Picture(
            canvas, "Equilibria", f"{len(points):,}" + (" at μ = 0" if mutating else " points · i")
        )
