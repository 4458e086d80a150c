"""The ``[population]`` table."""

from typing import Any, ClassVar

from cyclescope.errors import InputError
from cyclescope.scenario.games.base import Game, Meetings
from cyclescope.scenario.rules import RULES
from cyclescope.schema.parameters import declare
from cyclescope.schema.tables import Table


class Population(Table):
    prefix: ClassVar[str] = "population."

    size: int = declare(
        200, "players", "Small populations lose strategies by chance.", "n",
        limits=(2, 1_000_000), whole=True, span=(50, 1050), restarts=True,
    )  # fmt: skip
    updates: int | None = declare(
        None, "updates", "How many revise in a generation. auto is n/5, or n in sequence.", "U",
        limits=(1, 1_000_000), whole=True, span=(10, 210),
        needs=("schedule", ("generations", "sequential")),
    )  # fmt: skip
    match_probability: float = declare(
        0.5, "chance to meet", "The chance that two given players meet in a generation.", "p",
        limits=(1e-6, 1), step=0.05, span=(0.1, 1),
    )  # fmt: skip
    mutation: float = declare(
        0.0, "mutation", "The chance that an update picks a strategy at random.", "μ",
        limits=(0, 1), first_rung=1e-4, span=(0, 0.004),
    )  # fmt: skip
    rule: str = declare(
        "linear", "rule", "How payoffs decide a player's next strategy.", choices=tuple(RULES)
    )
    selection: float = declare(
        1.0, "selection", "How strongly higher payoffs are favoured. At 0, not at all.", "w",
        limits=(0, 10_000), first_rung=0.01, span=(0, 10),
    )  # fmt: skip
    fitness: str = declare(
        "exponential", "fitness", "From a game's mean payoff π, it is exp(wπ), or 1 − w + wπ.",
        choices=("exponential", "linear"), omit_default=True,
    )  # fmt: skip
    start: tuple[float, ...] | None = declare(
        None, "start", "The shares at generation 0. auto lets each player draw.",
        limits=(0, 1), form="a list of shares", restarts=True, needs=("layout", ("random",)),
    )  # fmt: skip
    schedule: str = declare(
        "generations",
        "schedule", "A generation's updates come together, in turn, or to everyone at once.",
        choices=("generations", "sequential", "synchronous"), omit_default=True,
    )  # fmt: skip
    payoffs: str = declare(
        "summed", "earnings", "A player earns the sum of its games, or their average.",
        choices=("summed", "averaged"), omit_default=True,
    )  # fmt: skip
    layout: str = declare(
        "random", "layout", "A random start, or one player of the last strategy amid the first.",
        choices=("random", "centre"), restarts=True, omit_default=True,
    )  # fmt: skip

    @classmethod
    def prepare(cls, values: dict[str, Any]) -> dict[str, Any]:
        if str(values.get("rule")).strip().lower() == "moran":
            raise InputError(
                'population.rule: there are two Moran processes, "death-birth" and "birth-death"; '
                "choose one"
            )
        return values

    @property
    def chance_to_meet(self) -> float:
        """A rule that takes expected payoffs lets everyone meet."""
        return 1.0 if RULES[self.rule].draws else self.match_probability

    def meetings(self, game: Game) -> Meetings:
        """If they are well mixed, and sum their payoffs."""
        return game.meetings(self.size, self.chance_to_meet)

    @property
    def update_count(self) -> int:
        """U, with its default filled in."""
        if self.schedule == "synchronous":
            return self.size
        if self.updates is not None:
            return self.updates
        return self.size if self.schedule == "sequential" else max(round(self.size / 5), 1)
