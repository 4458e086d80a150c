"""The measurements behind the Map view."""

from collections.abc import Iterator
from functools import partial

from cyclescope.analyses import maps
from cyclescope.analyses.bifurcation import Diagram, diagrams
from cyclescope.analyses.grid import Axis
from cyclescope.analyses.maps import Survey
from cyclescope.analyses.workers import spare_cores, threads
from cyclescope.scenario import Scenario

LAYERS = ("eigenvalue", "amplitude", "coexistence")


def new_survey(
    scenario: Scenario, columns: Axis, rows: Axis | None, horizon: int = 0, runs: int = 0
) -> Survey:
    """Of the eigenvalue. Given a horizon, of the amplitude; and given runs too, of coexistence."""
    measure: maps.Measure = maps.leading_growth
    if runs:
        measure = partial(maps.coexistence, generations=horizon, runs=runs)
    elif horizon:
        measure = partial(maps.cycle_amplitude, generations=horizon)
    return Survey(scenario, columns, rows, measure)


def fill(surveys: tuple[Survey, Survey]) -> Iterator[int]:
    """The eigenvalues, whose boundary every layer shows, and then the layer. Counts the cells."""
    count = 0
    # The eigenvalues hold the GIL, so more threads would only delay the keys.
    for survey, jobs in zip(surveys, (1, spare_cores()), strict=True):
        with threads(jobs) as workers:
            for _ in survey.fill(workers):
                yield (count := count + 1)


def bifurcations(along: tuple[Scenario, Axis]) -> Iterator[Diagram]:
    return diagrams(*along)
