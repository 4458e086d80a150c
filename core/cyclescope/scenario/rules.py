"""What a scenario needs to know of each rule of imitation. The simulation carries them out."""

from typing import NamedTuple


class Rule(NamedTuple):
    #: Whether a rate is the probability of copying, and not one per unit of payoff.
    rate_is_probability: bool = True
    #: Whether it compares what players have earned, and not entries of the payoff matrix.
    compares_payoffs: bool = True
    #: Whether a player looks at all its neighbours, and not at one.
    surveys_neighbours: bool = False


RULES = {
    "linear": Rule(rate_is_probability=False),
    "fermi": Rule(),
    "invasion": Rule(compares_payoffs=False),
    "best": Rule(surveys_neighbours=True),
}
