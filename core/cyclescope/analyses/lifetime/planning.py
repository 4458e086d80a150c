"""The weighted ensemble's step and measure of nearness, from how players are seen to switch.

Watching the engine suits any game, rule and network, with no theory of them.
"""

import math
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from cyclescope.analyses.lifetime.sampler import Sampler
from cyclescope.arrays import Floats, Integers

# A step lasts until the players have gone this far towards being dealt their strategies anew,
_TURNOVER = 0.35
# or until the product of the shares has only this correlation left. With less, a loss comes by one
# leap from a common state, which no splitting between the steps can make any likelier.
_CORRELATION = 0.8
# Any less than this cannot be told from 0.
_LEAST_CORRELATION = 0.1
# The part of a step from which its whole length is extrapolated.
_TRIAL_LENGTH = 0.5
# The steps that it takes to try a length, to measure the chosen one, and to time each player.
_TRIAL_STEPS, _FINAL_STEPS, _SWITCHING_STEPS = 32, 512, 2048
#: Trials double in length. Even 2**32 generations are reached within this many steps in all.
MOST_PLANNING_STEPS = 32 * _TRIAL_STEPS + _FINAL_STEPS + _SWITCHING_STEPS
# Players who are hardly seen to switch count as if they did so in this fraction of the steps.
_RAREST_SWITCHES = 1 / 512


class Plan(NamedTuple):
    #: Generations between two resamplings.
    step: int
    #: [player]: the fraction of steps in which it switches.
    switches: Floats

    @property
    def slow_switches(self) -> float:
        """The same, for the player at the end of the slowest tenth."""
        return float(np.quantile(self.switches, 0.1))

    @property
    def persistence(self) -> Floats:
        """[player]: how much it counts in its strategy's share. They sum to 1.

        A strategy's last players are those who rarely switch. Counting them more than by this
        root would hide the swings of the others, which bring them down.
        """
        weights: Floats = 1 / np.sqrt(self.switches + _RAREST_SWITCHES)
        return weights / math.fsum(weights)


class Planner:
    """Follows one run from ``strategies``, and returns there whenever a strategy is lost."""

    def __init__(self, sampler: Sampler, strategies: Integers) -> None:
        self._sampler, self._strategies = sampler, strategies
        self._stream = sampler.streams(1)[0]
        self.effort = 0

    def plan(self, longest: int) -> Plan | None:
        """None if the players switch too slowly for a step of at most ``longest`` generations."""
        trial = 1
        # By turnover alone, since a trial is too short to show the correlation.
        while self._progress(trial, _TRIAL_STEPS)[0] < _TRIAL_LENGTH:
            trial *= 2
            if trial > longest:
                return None
        length = max(*self._progress(trial, _FINAL_STEPS), _TRIAL_LENGTH / 2)
        step = max(1, round(trial / length))
        if step > longest:
            return None
        plan = Plan(step, self._switches(step, _SWITCHING_STEPS))
        return plan if plan.slow_switches else None

    def _progress(self, trial: int, steps: int) -> tuple[float, float]:
        """How much of a step this many generations are, by turnover and by correlation."""
        shape, size = self._sampler.scenario.game.shape, self._sampler.scenario.population.size
        switched, counts = 0, []
        for before, after in islice(self._steps(trial), steps):
            switched += int(np.count_nonzero(before != after))
            counts.append(
                [np.bincount(each, minlength=shape.strategies) for each in (before, after)]
            )
        shares = np.array(counts) / size
        # Players who were dealt their strategies anew would switch this often.
        dealt = size * float((shares[:, 0] * (1 - shares[:, 0])).sum())
        products = shares.prod(axis=2)
        change, variance = float(np.mean(np.diff(products) ** 2)), 2 * float(products.var())
        correlation = max(1 - change / variance, _LEAST_CORRELATION) if change else 1.0
        return switched / dealt / _TURNOVER, math.log(correlation) / math.log(_CORRELATION)

    def _switches(self, step: int, steps: int) -> Floats:
        switches = np.zeros(len(self._strategies))
        for before, after in islice(self._steps(step), steps):
            switches += before != after
        return switches / steps

    def _steps(self, step: int) -> Iterator[tuple[Integers, Integers]]:
        before = self._strategies
        while True:
            with self._sampler.simulation(self._stream) as simulation:
                simulation.set_strategies(before)
                loss = simulation.first_loss(step)
                after = simulation.strategies
            self.effort += step + self._sampler.overhead
            yield before, after
            before = after if loss is None else self._strategies
