"""Whether one invader takes over, how long that takes, and what follows when mutation is rare."""

import itertools
from collections.abc import Callable
from typing import TypeVar

from cyclescope.analyses.ensemble import MOST_GENERATIONS, MOST_RUNS
from cyclescope.analyses.fixation.estimate import Effort, EstimatedFixation
from cyclescope.analyses.fixation.invasions import Invader
from cyclescope.analyses.fixation.result import Fixation, Pair
from cyclescope.analyses.workers import Workers, threads
from cyclescope.errors import InputError, check_count
from cyclescope.files.scenario import Source, load
from cyclescope.scenario import Scenario
from cyclescope.theory.chains import birth_death

__all__ = ["Fixation", "fixation"]

Found = TypeVar("Found")
# The engine's time in all by default, and the least for a pair.
_NANOSECONDS, _LEAST_NANOSECONDS = 20e9, 30e6


def fixation(
    scenario: Source,
    *,
    runs: int | None = None,
    generations: int | None = None,
    jobs: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Fixation:
    """For one player of each strategy among players of each other: its chance to take over.

    The answer is exact for the Fermi rule and both Moran rules, where rates are equal, everyone
    meets everyone and updates come one at a time. Any other scenario is estimated from ``runs``
    invasions for each pair, of at most ``generations`` each; by default both follow from some 20
    seconds of one core.
    Where rates differ, the result also holds the same at equal rates. Where only the random groups
    stand in the way, it also holds the exact answer for mean payoffs. Mutation is set aside.

    The result is the same for any number of ``jobs``, which are threads. ``progress`` is told how
    many pairs are done, and of how many.
    """
    if runs is not None:
        runs = check_count("runs", runs, 1, MOST_RUNS)
    if generations is not None:
        generations = check_count("generations", generations, 1, MOST_GENERATIONS)
    scenario = load(scenario).replace({"population.mutation": 0})
    if scenario.game.shape.roles > 1:
        raise InputError("game: fixation sets an invader in one population, and this game has two")
    if not scenario.rule.imitates:
        raise InputError(
            f'population.rule: "{scenario.population.rule}" lets players take up strategies that '
            "nobody has, so none ever takes over for good; ensemble gives their shares of time"
        )
    if not scenario.mean_rate:
        raise InputError("rates: they are all 0, so nobody imitates and nothing can take over")
    mixed = birth_death.mixed_rates(scenario)
    equal = scenario.replace(mixed.changes) if mixed else None
    total = len(_pairs(scenario)) + (len(_pairs(equal)) if equal else 0)
    effort = Effort(runs, generations, max(_NANOSECONDS / total, _LEAST_NANOSECONDS))
    done = itertools.count(1)

    def tick() -> None:
        if progress:
            progress(next(done), total)

    with threads(jobs) as workers:
        at_equal_rates = _answer(equal, effort, workers, tick) if equal else None
        return _answer(scenario, effort, workers, tick, at_equal_rates)


def _answer(
    scenario: Scenario,
    effort: Effort,
    workers: Workers,
    tick: Callable[[], None],
    equal_rates: Fixation | None = None,
) -> Fixation:
    def for_each_pair(solve: Callable[[Pair], Found]) -> dict[Pair, Found]:
        found, pairs = {}, _pairs(scenario)
        for pair, result in zip(pairs, workers.map(solve, pairs), strict=True):
            found[pair] = result
            tick()
        return found

    def contest(pair: Pair) -> birth_death.Contest:
        return birth_death.contest(scenario, *pair)

    if _is_exact(scenario):
        return Fixation.of(scenario, for_each_pair(contest))

    invasions = for_each_pair(Invader(scenario, effort).invade)
    mean_payoffs = None
    if list(birth_death.departures(scenario)) == [birth_death.RANDOM_GROUPS]:
        contests = {pair: contest(pair) for pair in _pairs(scenario) if pair[0] < pair[1]}
        mean_payoffs = Fixation.of(scenario, contests)
    return EstimatedFixation.from_runs(scenario, invasions, equal_rates, mean_payoffs)


def _is_exact(scenario: Scenario) -> bool:
    return not any(birth_death.departures(scenario))


def _pairs(scenario: Scenario) -> list[Pair]:
    """One chain answers for both of its ends, and an invasion for one."""
    choose = itertools.combinations if _is_exact(scenario) else itertools.permutations
    return [(first, second) for first, second in choose(range(len(scenario.strategies)), 2)]
