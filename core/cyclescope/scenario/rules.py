"""The rules of imitation. A new one is a function and a row in ``RULES``.

A function takes the model's lead over the learner, and the strength of selection w/c. Its
result, times a rate, is the probability of copying. The kernels compile it as it stands.
"""

import math
from collections.abc import Callable
from typing import NamedTuple


def _linear(gap: float, selection: float) -> float:
    return gap


def _fermi(gap: float, selection: float) -> float:
    return 1 / (1 + math.exp(min(-selection * gap, 700.0)))


def _if_ahead(gap: float, selection: float) -> float:
    return 1.0 if gap > 0 else 0.0


class Rule(NamedTuple):
    response: Callable[[float, float], float]
    #: Whether a rate is the probability of copying, and not one per unit of payoff.
    rate_is_probability: bool = True
    #: Whether the lead is in what the two have earned, and not in one game between them.
    #: Such a game is a link's, so on a network an update then draws a link and not a player.
    compares_payoffs: bool = True
    #: Whether the model is the richest neighbour, and not a random one.
    surveys_neighbours: bool = False


RULES = {
    "linear": Rule(_linear, rate_is_probability=False),
    "fermi": Rule(_fermi),
    "invasion": Rule(_if_ahead, compares_payoffs=False),
    "best": Rule(_if_ahead, surveys_neighbours=True),
}
