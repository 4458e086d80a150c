"""How long all strategies last: the mean generation of the first extinction."""

import dataclasses
from collections.abc import Callable, Iterator

from cyclescope.analyses.lifetime.exact import exact_lifetime
from cyclescope.analyses.lifetime.result import EXACT, Lifetime
from cyclescope.analyses.lifetime.search import Search, generations_in
from cyclescope.analyses.workers import Workers, threads
from cyclescope.errors import check_count
from cyclescope.files.scenario import Source, load
from cyclescope.reports.numbers import settled
from cyclescope.scenario import Scenario

__all__ = ["Lifetime", "default_effort", "effort_for", "estimates", "lifetime", "screen_effort"]

LEAST_EFFORT, MOST_EFFORT = 8, 10**12


def lifetime(
    scenario: Source,
    effort: int | None = None,
    *,
    jobs: int | None = None,
    progress: Callable[[int], None] | None = None,
) -> Lifetime:
    """The mean generation of the first extinction, with a 95% interval, or else a bound on it.

    It is exact where the population's Markov chain is small enough to solve.
    Every run has the start, the rates and the network that the scenario's seed gives.
    ``effort`` is the most generations to simulate in all; the default takes about a minute on
    two cores. ``progress`` is told how many are done. No result depends on ``jobs``, the number
    of threads.
    """
    scenario = load(scenario)
    effort = default_effort(scenario) if effort is None else effort
    with threads(jobs) as workers:
        for found in estimates(scenario, effort, workers):
            if progress:
                progress(found.effort)
    return found


def estimates(scenario: Source, effort: int, workers: Workers | None = None) -> Iterator[Lifetime]:
    """Ever better estimates, of which the last is the result of ``lifetime``.

    The first takes about 0.1 s of one core, and each later one about half a second. Without
    ``workers`` they are computed on this thread, which raises ``CancelledError`` as soon as
    its pool asks it to stop.
    """
    effort = check_count("effort", effort, LEAST_EFFORT, MOST_EFFORT)
    scenario = load(scenario)
    if exact := exact_lifetime(scenario):
        yield _explained(exact, scenario)
        return

    for found in Search(scenario, workers.map if workers else map).estimates(effort):
        yield _explained(found, scenario)


def _explained(found: Lifetime, scenario: Scenario) -> Lifetime:
    remarks = list(found.remarks)
    if found.lifetime is None and found.method != EXACT:
        remarks.append("Too few extinctions were seen for an estimate, so this is a lower bound.")
        remarks.append("More effort may raise it, or give an estimate.")
    if not scenario.losses_are_final and found.lifetime != 0:
        remarks.append("This is the first absence of a strategy; it comes back later.")
    return dataclasses.replace(found, remarks=tuple(remarks))


def default_effort(scenario: Scenario) -> int:
    """Generations that take about a minute on two cores."""
    return effort_for(65, scenario)


def screen_effort(scenario: Scenario) -> int:
    """Generations that take 10 to 20 seconds on one core."""
    return effort_for(12, scenario)


def effort_for(seconds: float, scenario: Scenario) -> int:
    """A round number of generations, which take about this long on one core."""
    return int(settled(generations_in(seconds, scenario), 2))
