"""Runs over time, and how long they keep their strategies."""

from collections.abc import Sequence

import numpy as np

from cyclescope.analyses.ensemble import Ensemble
from cyclescope.errors import InputError
from cyclescope.figures import results, shares, style, text
from cyclescope.figures.drawing import Drawing
from cyclescope.figures.plots import captions
from cyclescope.figures.shares import Course
from cyclescope.figures.types import Axes, Figure
from cyclescope.runs.events import PAINTED
from cyclescope.runs.history import EVERYONE, SIMULATION, THEORY
from cyclescope.runs.run import Run

_LEAST_SPANS = 400


def series(run: Run) -> Drawing:
    """The whole run, simulation above theory, with its changes marked. A population a column."""
    scenario, changes = run.scenario, _changes(run)
    panels = {
        captions.simulation(scenario): course(run, SIMULATION),
        captions.theory(scenario): course(run, THEORY),
    }

    def draw(figure: Figure) -> text.Key:
        parts = scenario.game.shape.parts
        columns = figure.subplots(2, len(parts), squeeze=False).T
        keys = [
            _stack(column, panels, scenario.strategies, changes, part)
            for column, part in zip(columns, parts, strict=True)
        ]
        for column, role in zip(columns, scenario.game.role_names, strict=False):
            for ax in column:
                text.write(ax.yaxis.label, f"share of {role}", 24)
        return text.distinct([entry for key in keys for entry in key])

    return Drawing(scenario.title, draw, style.PAGE, 88)


def survival(title: str, ensembles: Sequence[Ensemble], spreads: Sequence[float]) -> Drawing:
    """A curve for each ensemble. Under mutation, each strategy's share of the time."""
    first = ensembles[0]
    rows = len(first.strategies) * max(len(ensembles), 1.5) if first.time_shares else 0

    def draw(figure: Figure) -> text.Key:
        return _ensembles(figure.subplots(), ensembles, spreads)

    return Drawing(title, draw, style.COLUMN, min(max(66, 22 + 2.2 * rows), 220))


def comparison(
    runs: Sequence[Run], ensembles: Sequence[Ensemble], spreads: Sequence[float]
) -> Drawing:
    """A run at each spread, beside the ensembles. Those that have no run yet are left out."""
    begun = [pair for pair in zip(ensembles, spreads, strict=False) if pair[0].runs]
    ensembles, their_spreads = [pair[0] for pair in begun], [pair[1] for pair in begun]
    if not runs:
        if not ensembles:
            raise InputError("there is nothing to draw yet")
        return survival("", ensembles, their_spreads)
    scenario, changes = runs[0].scenario, _changes(runs[0])
    panels = {
        f"({chr(ord('A') + number)}) {captions.spread(spread)}": course(run, SIMULATION)
        for number, (run, spread) in enumerate(zip(runs, spreads, strict=True))
    }

    def draw(figure: Figure) -> text.Key:
        ratios = (3, 2) if ensembles else (1,)
        cells = figure.add_gridspec(len(panels), len(ratios), width_ratios=ratios)
        stacked = [figure.add_subplot(cells[row, 0]) for row in range(len(panels))]
        if ensembles:
            ax = figure.add_subplot(cells[:, 1])
            text.legend_under(ax, _ensembles(ax, ensembles, their_spreads), columns=3)
        return _stack(stacked, panels, scenario.strategies, changes)

    return Drawing(scenario.title, draw, style.PAGE, max(20 + 28 * len(panels), 70))


def course(run: Run, source: int) -> Course:
    """Every generation while the history has them all, and after that each span's extremes."""
    history = run.history
    if not history.oldest_exact:
        return Course(
            np.arange(history.length), history.latest(history.length)[:, source, EVERYONE]
        )
    step = history.span * max(history.length // history.span // _LEAST_SPANS, 1)
    edges = np.append(np.arange(0, history.length, step), history.length)
    middles = (edges[:-1] + edges[1:]) // 2
    middles[0], middles[-1] = 0, run.generation
    return Course(middles, *history.envelope(edges, source, EVERYONE))


def _changes(run: Run) -> list[tuple[int, str]]:
    return [
        (event.generation, PAINTED if event.subject == PAINTED else f"{event.subject} changed")
        for event in run.events
        if event.kind == "change"
    ]


def _stack(
    stacked: Sequence[Axes],
    panels: dict[str, Course],
    names: tuple[str, ...],
    changes: list[tuple[int, str]],
    part: slice = slice(None),
) -> text.Key:
    top = shares.ceiling(panels.values())
    for ax, (caption, shown) in zip(stacked, panels.items(), strict=True):
        key = shares.draw(ax, shown, names, top, part)
        marks = shares.mark_changes(ax, changes, named=ax is stacked[0])
        ax.set_title(caption)
        if shown.highest is not None:
            ax.set_ylabel("share, lowest\nto highest")
        if ax is not stacked[-1]:
            ax.set_xlabel("")
            ax.tick_params(labelbottom=False)
    return [*key, *marks]


def _ensembles(ax: Axes, ensembles: Sequence[Ensemble], spreads: Sequence[float]) -> text.Key:
    sizes = dict.fromkeys(f(len(each.runs) for each in ensembles) for f in (min, max))
    runs = " to ".join(f"{size:,}" for size in sizes)
    ax.set_title(f"{runs} {'run' if runs == '1' else 'runs'}, with 95% intervals")
    return [
        (results.ensemble(ensemble, ax, len(ensembles), index), captions.spread(spread))
        for index, (ensemble, spread) in enumerate(zip(ensembles, spreads, strict=True))
    ]
