"""A run's orbits on the simplex."""

import textwrap
from collections.abc import Iterator

import numpy as np

from cyclescope.arrays import Floats
from cyclescope.figures import axes, shares, simplex, style, text
from cyclescope.figures.drawing import Drawing
from cyclescope.figures.plots import captions
from cyclescope.figures.portrait import SQUARE, Point, Portrait, is_in_view
from cyclescope.figures.types import Axes, Figure
from cyclescope.runs.history import EVERYONE, FAST, RECENT, SIMULATION, SLOW, THEORY
from cyclescope.runs.run import Run
from cyclescope.scenario import Scenario
from cyclescope.theory.flow import Flow
from cyclescope.theory.stability.equilibria import equilibria
from cyclescope.theory.stability.linearisation import linearise

# In points: room for the top corner's name.
_ABOVE_THE_CORNER = 16
_LETTERS_PER_INCH = 8  # Of the figure, in a title over half of it.


def phase(run: Run, corners: tuple[int, ...] = (0, 1, 2), classes: bool = False) -> Drawing:
    """The orbits of simulation and theory, over the flow and its rest points.

    ``corners`` are the strategies at the top, left and right. ``classes`` shows the slower and
    the faster half of the players. Two strategies have a phase line. Two populations have the
    unit square if each has two strategies, and otherwise a picture each.
    """
    scenario, rows, last = run.scenario, run.history.latest(RECENT), run.generation
    if len(scenario.strategies) == 2:
        return _line(scenario, rows[-1, :, EVERYONE, 0], last)
    shape = scenario.game.shape
    if shape.sizes == SQUARE:
        corners = (0, 1, 2, 3)
    elif shape.roles > 1:
        return _sides(scenario, rows[:, :, EVERYONE], last)
    paths = rows[..., list(corners)]
    groups = {SLOW: "slower half", FAST: "faster half"} if classes else {EVERYONE: "orbit"}
    colors = {EVERYONE: style.BLUE, SLOW: style.BLUE, FAST: style.GOLD}
    span = f"generations {last + 1 - len(rows):,} to {last:,}"
    if len(scenario.strategies) > len(corners):
        span += ", projected"
    panels = {SIMULATION: captions.simulation(scenario), THEORY: captions.theory(scenario)}

    def draw(figure: Figure) -> text.Key:
        behind = portrait(scenario, corners)
        for ax, (source, caption) in zip(figure.subplots(1, 2), panels.items(), strict=True):
            key = [*behind.draw(ax)]
            for group in sorted(groups, reverse=True):
                width = 0.35 if source == SIMULATION or len(rows) > 10_000 else 0.6
                simplex.orbit(ax, paths[:, source, group], color=colors[group], linewidth=width)
            key += simplex.start(ax, paths[0, source, EVERYONE])
            _centred_title(ax, caption, pad=4 if shape.roles > 1 else _ABOVE_THE_CORNER)
        orbits = [
            (axes.sample(color=colors[group]), f"{name}, {span}") for group, name in groups.items()
        ]
        return [*orbits, *key]

    return Drawing(scenario.title, draw, style.PAGE, 92)


def _centred_title(ax: Axes, caption: str, pad: float) -> None:
    width = int(ax.figure.bbox.width / ax.figure.dpi * _LETTERS_PER_INCH)
    lines = (textwrap.fill(line, width) for line in caption.split("\n"))
    ax.set_title("\n".join(lines), loc="center", pad=pad)


def _sides(scenario: Scenario, rows: Floats, last: int) -> Drawing:
    """A column for each population. Its flow depends on the other's shares, so none is drawn."""
    generations = np.arange(last + 1 - len(rows), last + 1)
    panels = {SIMULATION: captions.simulation(scenario), THEORY: captions.theory(scenario)}
    parts = scenario.game.shape.parts
    span = f"generations {generations[0]:,} to {last:,}"
    if max(scenario.game.shape.sizes) > 3:
        span += ", projected"

    def draw(figure: Figure) -> text.Key:
        key = [(axes.sample(color=style.BLUE), f"orbit, {span}")]
        for row, (source, caption) in zip(figure.subplots(2, 2), panels.items(), strict=True):
            for ax, part in zip(row, parts, strict=True):
                names, path = scenario.strategies[part][:3], rows[:, source, part][:, :3]
                if len(names) == 3:
                    simplex.triangle(ax, names)
                    simplex.orbit(ax, path, color=style.BLUE, linewidth=0.5)
                    key += simplex.start(ax, path[0])
                else:
                    # An orbit on a line would cover itself, so this one runs along time.
                    shares.draw(ax, shares.Course(generations, path), names[:1])
                    text.write(ax.yaxis.label, f"share of {names[0]}", 30)
                _centred_title(ax, caption, _ABOVE_THE_CORNER)
        return text.distinct(key)

    return Drawing(scenario.title, draw, style.PAGE, 150)


def portrait(scenario: Scenario, corners: tuple[int, ...], names: tuple[str, ...] = ()) -> Portrait:
    return Portrait(
        Flow.of(scenario), names or scenario.strategies, corners, _points(scenario, corners)
    )


def _points(scenario: Scenario, corners: tuple[int, ...]) -> Iterator[Point]:
    mutation = scenario.population.mutation
    for point in equilibria(scenario):
        if is_in_view(point.shares, corners) and mutation:
            yield point.shares, simplex.WITHOUT_MUTATION, None
        elif is_in_view(point.shares, corners):
            yield point.shares, point.stability.verdict, point.end_points
    if mutation and (moved := linearise(scenario)).equilibrium is not None:
        yield moved.equilibrium, moved.verdict, None


def _line(scenario: Scenario, latest: Floats, generation: int) -> Drawing:
    """``latest`` holds the first share in the simulation and in the theory."""

    def draw(figure: Figure) -> text.Key:
        ax = figure.subplots()
        key = portrait(scenario, (0, 1)).draw(ax)
        ax.set_title(captions.theory(scenario))
        now = ax.axvline(latest[SIMULATION], color=style.GOLD, linestyle="--", zorder=1)
        return [*key, (now, f"simulation at generation {generation:,}")]

    return Drawing(scenario.title, draw, style.COLUMN, 62)
