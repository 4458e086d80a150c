"""The paper's four figures, drawn from runs of the presets."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from cyclescope.figures import axes, shares, simplex, style, text
from cyclescope.figures.drawing import Drawing, check_output, check_replaceable, need_matplotlib
from cyclescope.figures.plots.courses import course
from cyclescope.figures.plots.portraits import portrait
from cyclescope.figures.types import Figure
from cyclescope.files.scenario import load
from cyclescope.files.text import explained
from cyclescope.reports import numbers
from cyclescope.runs.history import SIMULATION
from cyclescope.runs.run import Run
from cyclescope.scenario import Scenario
from cyclescope.scenario.heterogeneity import spread_of
from cyclescope.theory.attractors.timescale import timescale
from cyclescope.theory.orbit import Orbit
from cyclescope.theory.stability.linearisation import linearise

GENERATIONS = 10_000
_FIRST_ONLY = ({"color": style.BLUE, "linewidth": 0.7},)
# Thin solid, thin dashed and thick solid, as in the paper.
_PUBLIC_GOODS = (
    {"color": style.BLUE, "linewidth": 0.6},
    {"color": style.RED, "linewidth": 0.6, "linestyle": (0, (4, 2))},
    {"color": style.GOLD, "linewidth": 1.5, "zorder": 1.5},
)
Changes = Mapping[str, Any]


def write_figures(folder: Path, format: str, changes: Changes) -> Iterator[Path]:
    """Write ``figure-1.png`` and so on, and yield each file when it is done."""
    need_matplotlib()
    for preset in ("rsp-neutral-a", "public-goods-a", "skewed"):
        load(preset, changes)  # A change that does not suit every game is refused at once.
    with explained(folder, "made into a folder"):
        folder.mkdir(parents=True, exist_ok=True)
    paths = [folder / f"figure-{number}.{format}" for number in range(1, len(FIGURES) + 1)]
    for path in paths:
        check_output(path)
        check_replaceable(path, "move it, or choose another folder")
    for path, drawing in zip(paths, FIGURES, strict=True):
        drawing(changes).save(path, overwrite=True)
        yield path


def _three_spreads(
    title: str, presets: str, looks: tuple[dict[str, Any], ...], changes: Changes
) -> Drawing:
    runs = {panel: Run(load(f"{presets}-{panel.lower()}", changes)) for panel in "ABC"}
    for run in runs.values():
        run.advance(GENERATIONS)

    def draw(figure: Figure) -> text.Key:
        for ax, (panel, run) in zip(figure.subplots(3), runs.items(), strict=True):
            generations, values, _ = course(run, SIMULATION)
            lines = [ax.plot(generations, values[:, n], **look)[0] for n, look in enumerate(looks)]
            key = list(zip(lines, run.scenario.strategies, strict=False))
            if len(looks) == 1:
                key.append((ax.axhline(1 / 3, color=style.BLACK, linewidth=0.5), "1/3"))
            shares.share_axes(ax, generations)
            ax.label_outer()
            ax.set_title(f"({panel}) Δβ = {numbers.plain(spread_of(run.scenario))}")
            if run.first_extinction is not None:
                lost = f"first loss at generation {run.first_extinction:,}"
                ax.set_title(lost, loc="right", color=style.GREY)
        return key

    return Drawing(title, draw, style.PAGE, 104)


def _triangles(changes: Changes) -> Drawing:
    """The paper sketches these orbits. Here they are the ODE's, at equal rates."""
    level = {**changes, "rates.spread": 0}
    panels = {
        "(A) Symmetric": load("rsp-neutral-a", level | {"population.start": [0.6, 0.2, 0.2]}),
        "(B) Heavily skewed": load("skewed", level),
    }

    def draw(figure: Figure) -> text.Key:
        for ax, (caption, scenario) in zip(figure.subplots(1, 2), panels.items(), strict=True):
            key = portrait(scenario, (0, 1, 2), names=("1", "2", "3")).draw(ax)
            _one_turn(ax, scenario)
            ax.set_title(caption, loc="center", pad=16)
        return [(axes.sample(color=style.BLUE, linewidth=1.3), "one orbit"), *key]

    return Drawing("Orbits of symmetric and skewed cycles", draw, style.PAGE, 92)


def _one_turn(ax: Any, scenario: Scenario) -> None:
    orbit = Orbit(scenario)
    generations = min(round(2 * timescale(scenario, linearise(scenario))) + 10, GENERATIONS)
    path = orbit.weights @ orbit.advance(generations)
    simplex.orbit(ax, path, color=style.BLUE, linewidth=1.3)
    simplex.arrow(ax, path[:2], style.BLUE)


FIGURES: tuple[Callable[[Changes], Drawing], ...] = (
    partial(_three_spreads, "Zero-sum rock-scissors-paper", "rsp-neutral", _FIRST_ONLY),
    partial(_three_spreads, "Rock-scissors-paper at ε = −0.1", "rsp-unstable", _FIRST_ONLY),
    partial(
        _three_spreads, "Public goods with voluntary participation", "public-goods", _PUBLIC_GOODS
    ),
    _triangles,
)
