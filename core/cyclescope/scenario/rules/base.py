"""The one interface through which the engine, the theory and the warnings see a rule.

A rule is a revision protocol (Sandholm 2010): it gives the rate G[i, j] at which a player of
strategy j takes up i. Under a rule that imitates, that is multiplied by the share of i.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, ClassVar, NamedTuple, Protocol

from cyclescope.arrays import Floats
from cyclescope.scenario.games import Game
from cyclescope.scenario.games.rest_points import RestPoint


class ScenarioLike(Protocol):
    """What a rule needs to know about a scenario."""

    @property
    def game(self) -> Game: ...

    @property
    def values(self) -> Mapping[str, Any]:
        """By dotted key."""

    @property
    def payoff_range(self) -> tuple[float, float]:
        """The least and the most that a player can expect, as f/c."""


class Draw(IntEnum):
    """What an update draws in proportion to fitness, which follows from expected payoffs."""

    NOTHING = 0
    #: The model, among the learner's neighbours.
    NEIGHBOUR = 1
    #: The model, among everyone. The learner is one of its neighbours.
    PARENT = 2
    STRATEGY = 3


class Tuning(NamedTuple):
    """The numbers that a rule takes from a scenario."""

    selection: float = 0.0
    #: The payoff gap over which G is smoothed, besides any noise.
    width: float = 0.0
    #: Whether G is averaged over the noise of pairing.
    noisy: bool = False
    #: Picks one of the rule's own forms.
    variant: int = 0


#: Positions in a ``Tuning``, which compiled code gets as an array.
SELECTION, WIDTH, NOISY, VARIANT = range(4)


class Prospects(NamedTuple):
    """What the players of one role face, each [strategy], with gradients [strategy, any share]."""

    shares: Floats
    #: π, the mean payoff of one game, and the noise of pairing as a variance of 2π.
    means: Floats
    noise: Floats
    d_shares: Floats
    d_means: Floats
    d_noise: Floats
    #: [strategy, line-up]
    payoffs: Floats


#: Takes a tuning, the prospects' shares, means, noise and payoffs, and the array to fill with G.
CompiledSwitching = Callable[[Floats, Floats, Floats, Floats, Floats, Floats], None]


@dataclass(frozen=True)
class Rule(ABC):
    """It has no fields, so a copy equals the original."""

    #: What players do, in a clause that follows "Players".
    summary: ClassVar[str]
    #: Which of the keys that belong to rules this one reads.
    keys: ClassVar[tuple[str, ...]]
    #: Whether a strategy can only be copied, so that one which nobody has stays away.
    imitates: ClassVar[bool] = True
    #: Whether a rate is the probability of switching, and not one per unit of payoff.
    rate_is_probability: ClassVar[bool] = True
    #: Whether what players earn decides, and not one game between two of them. Such a game is a
    #: link's, so on a network an update then draws a link and not a player.
    compares_payoffs: ClassVar[bool] = True
    #: Whether the model is the richest neighbour, and not a random one.
    surveys_neighbours: ClassVar[bool] = False
    draws: ClassVar[Draw] = Draw.NOTHING
    #: For reports: what its interior rest point is, and why its rest points are not the game's.
    equilibrium: ClassVar[str] = "equilibrium"
    aside: ClassVar[str] = ""
    #: About how many nanoseconds ``compiled_switching`` takes for a pair of strategies.
    cost: ClassVar[int] = 25

    @property
    def draws_games(self) -> bool:
        """Whether payoffs come from games that happen by chance, and so are noisy."""
        return "population.match_probability" in self.keys

    def refusal(self, scenario: ScenarioLike) -> str | None:
        """Why the rule has no meaning in a scenario, in words that follow its name."""
        return None

    @staticmethod
    def response(gap: float, selection: float) -> float:
        """The chance that an update succeeds at rate 1, before it is cut to [0, 1].

        ``gap`` is the model's lead over the learner, and ``selection`` is w/c. The engine compiles
        this function as it stands.
        """
        return 1.0

    def perceived(self, game: Game) -> Game:
        """The game as the rule sees it, whose payoffs the theory uses."""
        return game

    def interior(self, game: Game, tuning: Tuning) -> Floats | None:
        """The rest point that uses every strategy, without mutation, in the perceived game."""
        return game.interior_equilibrium()

    def rest_points(
        self, game: Game, tuning: Tuning, own: list[RestPoint], budget: int
    ) -> list[RestPoint]:
        """All of them, given the perceived game's ``own``."""
        return own

    @abstractmethod
    def tuning(self, scenario: ScenarioLike) -> Tuning: ...

    def steepness(self, tuning: Tuning, payoff_range: float) -> float:
        """About how many e-foldings a share can make while each player revises once."""
        return 1.0

    def quick(self, tuning: Tuning) -> Tuning:
        """A tuning that may give G to six digits only, if that is much faster."""
        return tuning

    @abstractmethod
    def switching(self, tuning: Tuning, prospects: Prospects) -> tuple[Floats, Floats]:
        """G [i, j], and its gradient [i, j, any share]. If j makes no difference, one will do."""

    @abstractmethod
    def compiled_switching(self) -> CompiledSwitching:
        """G once more, for orbits. This loads Numba, for which the first screen cannot wait."""
