"""Orbits on the simplex, with the flow and the rest points."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cyclescope.arrays import Floats
from cyclescope.reports import numbers
from cyclescope.runs.history import EVERYONE, FAST, RECENT, SIMULATION, SLOW, THEORY
from cyclescope.runs.run import Run
from cyclescope.scenario import Scenario
from cyclescope.theory.flow import Flow
from cyclescope.theory.stability.equilibria import Equilibrium
from cyclescope.theory.stability.linearisation import Stability
from cyclescope_tui.drawing import plot
from cyclescope_tui.drawing.canvas import Canvas, Line, clipped, width_of
from cyclescope_tui.drawing.look import Look
from cyclescope_tui.drawing.palette import VERDICT_INKS, series_ink
from cyclescope_tui.drawing.rounding import denoised, floor
from cyclescope_tui.drawing.simplex import Simplex, Square

_SYMBOLS = {"stable": "●", "unstable": "○", "marginal": "◆"}
_ASCII_SYMBOLS = {"stable": "S", "unstable": "U", "marginal": "M"}
#: An ink and a marker for two orbits, or the last for one. No strategy has these colours.
_STYLES = (("muted", "o"), ("accent", "*"))
#: In periods.
_TRAIL = 4
_MOST_POINTS = 500
_MOST_MARKED = 60


class Backdrop(NamedTuple):
    """What lies under the orbits, and what lies over them."""

    simplex: Simplex
    under: Canvas
    over: Canvas


def embedded(scenario: Scenario, corners: tuple[int, ...], shown: Floats) -> Floats:
    """All the shares, with those out of sight held where the run starts."""
    shape, start = scenario.game.shape, scenario.start
    shares = shape.centre if start is None else start
    shares[list(corners)] = shown * (shares[list(corners)].sum() or 1)
    return shape.normalised(shares)


def backdrop(
    scenario: Scenario,
    points: Sequence[Equilibrium],
    interior: Stability,
    corners: tuple[int, ...],
    size: tuple[int, int],
    look: Look,
) -> Backdrop:
    (width, height), chosen, shape = size, list(corners), scenario.game.shape
    simplex = Square(*size) if len(corners) == 4 else Simplex(len(corners), *size)
    outline = [simplex.trace(simplex.outline, "faint", ".", look)]
    for point in points[:_MOST_MARKED]:
        if point.end_points is not None:
            ends = point.end_points[:, chosen]
            outline.append(simplex.trace(np.vstack([ends, ends[:1]]), "caution", "=", look))
    under, over = plot.draw(outline, width, height, look), Canvas(width, height)
    in_sight = np.isin(shape.role_of, shape.role_of[chosen])
    # One side's flow depends on the other side, so its own picture has no arrows.
    if in_sight.all():
        _paint_flow(under, simplex, scenario, corners)
    marked = [
        (point.shares, point.stability.verdict)
        for point in points
        if np.count_nonzero(point.shares[in_sight]) == np.count_nonzero(point.shares[chosen])
        and not (point.shares.all() and scenario.population.mutation)
    ]
    if interior.equilibrium is not None:
        marked.append((interior.equilibrium, interior.verdict))
    for shares, verdict in marked:
        over.put(*simplex.cell(shares[chosen]), *_symbol(verdict, look))
    return Backdrop(simplex, under, over)


def _paint_flow(
    canvas: Canvas, simplex: Simplex, scenario: Scenario, corners: tuple[int, ...]
) -> None:
    flow, is_line = Flow.of(scenario), len(corners) == 2
    apex = simplex.cell(np.eye(len(corners))[0])[1]
    for y in [apex] if is_line else range(apex % 2, canvas.height, 2):
        for x in range((canvas.width // 2 + (y - apex) // 2 % 2 * 3) % 6, canvas.width, 6):
            shown = simplex.shares_at(x, y)
            if shown.min() > 0.0201 and (is_line or canvas.is_blank(x, y)):
                shares = embedded(scenario, corners, shown)
                velocity = flow.weights @ flow.velocity(flow.everywhere(shares))
                velocity = denoised(velocity, flow.speed / flow.time_per_generation)
                arrow = simplex.arrow(shares[list(corners)], velocity[list(corners)])
                canvas.put(x, y, arrow, "muted")


def orbit_picture(
    behind: Backdrop,
    run: Run | None,
    sources: Sequence[int],
    scenario: Scenario,
    corners: tuple[int, ...],
    timescale: float,
    classes: bool,
    look: Look,
) -> Canvas:
    """One simplex, with the latest part of the simulation's orbit, the theory's or both."""
    simplex, canvas = behind.simplex, Canvas(behind.under.width, behind.under.height)
    names = {SIMULATION: "simulation", THEORY: _theory_label(scenario)}
    if len(sources) > 1:
        orbits = [(source, EVERYONE, names[source]) for source in reversed(sources)]
    elif classes:
        orbits = [(sources[0], SLOW, "slow"), (sources[0], FAST, "fast")]
    else:
        orbits = [(sources[0], EVERYONE, "")]
    styles = _STYLES[-len(orbits) :]
    canvas.paste(0, 0, behind.under)
    if run:
        rows, traces = _trail(run, timescale * _TRAIL), []
        for offset, (source, group, _) in enumerate(orbits):
            path, (ink, marker) = rows[:, source, group][:, list(corners)], styles[offset]
            if len(corners) == 2:
                x, y = simplex.cell(path[-1])
                canvas.put(x, y - offset - 1, marker if look.by_marker else "▼", ink)
            else:
                traces.append(simplex.trace(path, ink, marker, look))
        canvas.paste(0, 0, plot.draw(traces, canvas.width, canvas.height, look))
    canvas.paste(0, 0, behind.over)
    game, square = scenario.game, isinstance(simplex, Square)
    short = [name for side in game.role_strategies for name in side]
    for place, corner in enumerate(corners):
        # The square's upright side says whose it is, which tells the other side too.
        name = clipped(short[corner], canvas.width // 2 - 1)
        if square and place >= 2:
            name = clipped(scenario.strategies[corner], canvas.width)
        canvas.centre(*simplex.label_at(place), name, f"{series_ink(corner)} bold")
    heading = names[sources[0]]
    if len(sources) > 1:
        heading = game.role_names[game.shape.role_of[corners[0]]]
    # A triangle's apex has its name in the first row.
    top = 0 if square else 1
    canvas.text(0, top, clipped(heading, canvas.width // 2 - 1))
    for y, ((*_, label), (ink, marker)) in enumerate(zip(orbits, styles, strict=True), top + 1):
        if label:
            canvas.text(0, y, (marker if look.by_marker else "━") + label, ink)
    return canvas


def _theory_label(scenario: Scenario) -> str:
    if scenario.theory_ignores_network:
        return "well mixed"
    return "ODE" if scenario.theory.level == "ode" else "theory"


def _trail(run: Run, generations: float) -> Floats:
    length = min(floor(generations) + 2, RECENT)
    stride, rows = length // _MOST_POINTS + 1, run.history.latest(length)
    # The same generations are kept from frame to frame, so that the trail stays put.
    kept = np.arange((len(rows) - run.generation - 1) % stride, len(rows), stride)
    trail: Floats = rows[np.append(kept, -1)]
    return trail


def paint_rest_points(
    canvas: Canvas,
    points: Sequence[Equilibrium],
    chosen: int | None,
    names: tuple[str, ...],
    look: Look,
) -> None:
    first = max(min((chosen or 0) - canvas.height // 2, len(points) - canvas.height), 0)
    for y, point in enumerate(points[first : first + canvas.height]):
        verdict = point.stability.verdict
        if np.isin(point.shares, (0, 1)).all():
            place = "all " + ", ".join(names[index] for index in np.flatnonzero(point.shares))
        else:
            place = numbers.shares(point.shares, 2)
        remark = ", in a continuum" if point.isolated is False else ""
        line: Line = [
            ("▸ " if first + y == chosen else "  ", "accent"),
            _symbol(verdict, look),
            (f" {verdict:<10}", "text"),
            (_standing(point).ljust(11), "text"),
            (clipped(place, canvas.width - 25 - width_of(remark)) + remark, "muted"),
        ]
        canvas.text(0, y, line)


def _standing(point: Equilibrium) -> str:
    if not point.nash:
        return ""
    return "Nash, ESS" if point.ess else "Nash"


def _symbol(verdict: str, look: Look) -> tuple[str, str]:
    return (_ASCII_SYMBOLS if look.ascii else _SYMBOLS)[verdict], f"{VERDICT_INKS[verdict]} bold"
