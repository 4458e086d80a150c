"""What games of groups share. One gives its names, its payoffs and how its groups form."""

from abc import abstractmethod
from typing import Any, ClassVar

from cyclescope.arrays import Floats
from cyclescope.errors import InputError
from cyclescope.scenario.games import group_rest_points
from cyclescope.scenario.games.base import Game, Meetings
from cyclescope.scenario.games.rest_points import RestPoint
from cyclescope.schema.parameters import declare


class GroupGame(Game):
    #: The key that sets how many groups form.
    groups_key: ClassVar[str] = "game.rounds"

    @property
    def is_solved(self) -> bool:
        """Whether ``interior_equilibrium`` has a formula for the only one."""
        return False

    @abstractmethod
    def groups_among(self, size: int) -> tuple[int, int]:
        """How many groups form in a generation, and the players in each."""

    def check(self, size: int) -> None:
        if (seats := self.groups_among(size)[1]) > size:
            raise InputError(
                f"game.group_size: found {seats}; allowed: at most population.size, {size}"
            )

    def meetings(self, size: int, chance: float) -> Meetings:
        groups, seats = self.groups_among(size)
        games = groups * (seats / size)
        return Meetings(games, games, games * (seats / size), groups)

    def interior_equilibrium(self) -> Floats | None:
        return group_rest_points.interior(self)

    def rest_points(self, budget: float = 1) -> list[RestPoint]:
        return group_rest_points.of_game(self, budget, self.is_solved)


def groups_formed() -> Any:
    return declare(
        2000, "groups formed", "How many groups form and play in each generation.",
        limits=(1, 100_000_000), whole=True, span=(500, 4500),
    )  # fmt: skip
