"""A run's players, as they are now."""

import numpy as np

from cyclescope.errors import InputError
from cyclescope.figures import axes, players as charts, style, text
from cyclescope.figures.drawing import Drawing
from cyclescope.figures.plots import captions
from cyclescope.figures.types import Figure
from cyclescope.runs.run import Run
from cyclescope.scenario import Scenario


def check_network(scenario: Scenario) -> None:
    if scenario.game.shape.roles > 1:
        raise InputError("two populations are always well mixed, so they have no space to draw")
    if scenario.network.is_well_mixed:
        raise InputError(
            "a well-mixed population has no space to draw; "
            "set network.kind, or take a preset such as lattice"
        )


def space(run: Run, rates: bool = False) -> Drawing:
    """Strategies or rates: by place on a lattice or where all degrees are equal, else by degree."""
    scenario, names, places = run.scenario, run.scenario.strategies, run.simulation.space
    check_network(scenario)
    assert places is not None
    strategies, their_rates, degrees = places.strategies, places.rates, places.degrees
    side, by_place = places.side, places.side is not None or not np.ptp(degrees)
    caption = f"Generation {run.generation:,} on {captions.network(scenario)}"

    def draw(figure: Figure) -> text.Key:
        ax = figure.subplots()
        ax.set_title(caption)
        if by_place and rates:
            charts.by_place(ax, their_rates, side, 0)
        elif by_place:
            charts.by_place(ax, strategies, side, len(names))
        elif rates:
            charts.rates_by_degree(ax, degrees, their_rates)
        else:
            charts.by_degree(ax, degrees, strategies, len(names))
        return [] if rates else charts.strategy_key(names)

    return Drawing(scenario.title, draw, style.COLUMN, 92 if side and not rates else 78)


def players(run: Run) -> Drawing:
    """Who plays what, and who has earned what, from slow players to fast. A row a side."""
    names, simulation, generation = run.scenario.strategies, run.simulation, run.generation
    roles, role_names = run.scenario.game.shape.roles, run.scenario.game.role_names
    rates = simulation.rates.reshape(roles, -1)
    strategies = simulation.strategies.reshape(roles, -1)
    earnings = simulation.earnings.reshape(roles, -1)

    def draw(figure: Figure) -> text.Key:
        for role, (left, right) in enumerate(figure.subplots(roles, 2, squeeze=False)):
            charts.by_rate(left, rates[role], strategies[role], len(names))
            left.set_title(f"Strategies at generation {generation:,}")
            charts.earnings(right, rates[role], earnings[role] / max(generation, 1))
            right.set_title("Earnings a generation, since the start")
            if role_names:
                text.write(left.yaxis.label, f"share of {role_names[role]}", 24)
            if not generation:
                axes.remark(right, "nothing earned yet")
        return charts.strategy_key(names)

    return Drawing(run.scenario.title, draw, style.PAGE, 17 + 55 * roles)
