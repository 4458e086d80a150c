"""What a scenario holds, and what follows from that directly."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Annotated, Any

import numpy as np
from msgspec import Meta

from cyclescope.arrays import Floats, Integers
from cyclescope.errors import InputError, printable, quoted
from cyclescope.scenario import structure
from cyclescope.scenario.games import Game, make_game
from cyclescope.scenario.games.base import Meetings
from cyclescope.scenario.network import Network
from cyclescope.scenario.networks import Topology
from cyclescope.scenario.networks.graph import Graph
from cyclescope.scenario.networks.listed import node_count
from cyclescope.scenario.population import Population
from cyclescope.scenario.rates import Rates
from cyclescope.scenario.rules import RULES, Rule
from cyclescope.scenario.theory import Theory
from cyclescope.schema.parameters import NAME_FORM, declare, tidy_name
from cyclescope.schema.tables import Table

FORMAT = 1
# Lets thirds be written as 0.33.
_SUM_TOLERANCE = 0.0101
# Each can become twenty, and the Jacobian has a row for each class and strategy.
_MOST_CLASSES_BY_DEGREE = 6


@lru_cache(maxsize=2)
def _degrees(topology: Topology, seed: int) -> Integers:
    return Graph.of(topology, seed).degrees


class ScenarioTables(Table):
    format: int = declare(
        FORMAT, "format", "The version of the file format.", limits=(1, FORMAT), whole=True
    )
    name: str | None = declare(
        None, "name", "The title of this experiment.", form=NAME_FORM, tidy=tidy_name
    )
    description: Annotated[str, Meta(max_length=2000)] | None = declare(
        None, "about", "One line about this experiment.",
        form="up to 2,000 characters", tidy=printable,
    )  # fmt: skip
    seed: int = declare(
        1, "seed", "The same seed gives the same run.",
        limits=(0, 2**63 - 1), step=1, whole=True, restarts=True,
    )  # fmt: skip
    game: Game
    population: Population
    network: Network
    rates: Rates
    theory: Theory

    @classmethod
    def prepare(cls, values: dict[str, Any]) -> dict[str, Any]:
        # Checked first, since a newer format may well have keys unknown to this one.
        version = values.get("format")
        if isinstance(version, int) and version > FORMAT:
            raise InputError(
                f"format: found {version}, from a newer cyclescope; this one reads up to {FORMAT}"
            )
        network = Network.of(values.get("network", {}))
        population = values.get("population", {})
        if network.links is not None and isinstance(population, Mapping):
            values = values | {"population": {"size": node_count(network.links), **population}}
        makers: dict[str, Callable[[object], Table]] = {
            "game": make_game,
            "population": Population.of,
            "rates": Rates.of,
            "theory": Theory.of,
        }
        tables = {name: make(values.get(name, {})) for name, make in makers.items()}
        return values | tables | {"network": network}

    def validate(self) -> None:
        self.game.check(self.population.size)
        if self.population.start is not None:
            self._check_start(self.population.start)
        for key in ("column_mean", "column_spread"):
            if self.game.shape.roles == 1 and getattr(self.rates, key) is not None:
                raise InputError(f"rates.{key}: this game has one population, and no column's")
        # The rest is checked once ``load`` has read the links.
        if self.network.file is not None:
            return
        structure.check(self.game, self.population, self.network)
        if reason := self.rule.refusal(self):
            raise InputError(f'population.rule: "{self.population.rule}" {reason}')
        if self.theory_has_hubs:
            classes = len(self.theory.rates or self.rate_classes(self.theory.classes)[1])
            if classes > _MOST_CLASSES_BY_DEGREE:
                raise InputError(
                    f"theory.degrees: found {classes} classes of rates to divide by degree; "
                    f"allowed: up to {_MOST_CLASSES_BY_DEGREE}"
                )
        if self.theory.rates is not None and min(max(self.theory.rates), self.mean_rate) < 1e-100:
            raise InputError("theory.rates: they and rates.mean must not be all zero")

    def _check_start(self, start: tuple[float, ...]) -> None:
        found, roles = f"population.start: found {quoted(start)}", self.game.role_names
        if len(start) != len(self.strategies):
            order = f", first those of {roles[0]} and then those of {roles[1]}" if roles else ""
            raise InputError(
                f"{found}; allowed: one share for each of the {len(self.strategies)} strategies"
                + order
            )
        for role, part in enumerate(self.game.shape.parts):
            total = sum(start[part])
            if abs(total - 1) > _SUM_TOLERANCE:
                whose = f"in which the shares of {roles[role]} sum" if roles else "which sums"
                allowed = "shares that sum to 1" + (" on each side" if roles else "")
                raise InputError(f"{found}, {whose} to {total:g}; allowed: {allowed}")

    def to_dict(self, *, defaults: bool = True) -> dict[str, Any]:
        tables = super().to_dict(defaults=defaults)
        # Earlier releases refuse the table, and it would change the marks of their sweeps.
        if not tables["network"]:
            del tables["network"]
        return tables

    @property
    def strategies(self) -> tuple[str, ...]:
        """The names, in the order of every array of shares."""
        return self.game.names

    @property
    def title(self) -> str:
        """The name, or else the game's."""
        return self.name or self.game.title

    @property
    def rule(self) -> Rule:
        """The object that ``population.rule`` names."""
        return RULES[self.population.rule]

    @property
    def values(self) -> dict[str, Any]:
        """The keys that a rule may read, dotted."""
        tables = self.population, self.network, self.rates, self.theory
        return {
            table.prefix + name: getattr(table, name) for table in tables for name in table.fields()
        }

    @property
    def losses_are_final(self) -> bool:
        """Whether a strategy that nobody has can never come back."""
        return self.population.mutation == 0 and self.rule.imitates

    @property
    def mean_rate(self) -> float:
        """The players' mean adaptation rate, with its default filled in."""
        if self.rates.values is not None:
            return float(np.average(self.rates.values, weights=self.rates.weights))
        if self.rates.mean is None:
            return structure.default_rate(self.game, self.population, self.network)
        return self.rates.mean

    def rate_classes(self, count: int) -> tuple[Floats, Floats]:
        """Rates [role, class], slowest first, and weights [class]. ``count`` is for ``uniform``."""
        mean, roles = self.mean_rate, range(self.game.shape.roles)
        classes = [self.rates.classes(mean, count, role) for role in roles]
        return np.array([rates for rates, _ in classes]), classes[0][1]

    @property
    def topology(self) -> Topology | None:
        """The network, before it is built. None if the population is well mixed."""
        return self.network.topology(self.population.size)

    @property
    def degrees(self) -> Integers:
        """Each place's, on a network. This builds the network."""
        return _degrees(self.topology, self.seed)

    @property
    def has_hubs(self) -> bool:
        """Whether some players have more links, under a rule for which the theory can tell."""
        topology = self.topology
        return "theory.degrees" in self.rule.keys and bool(topology and not topology.common_degree)

    @property
    def theory_has_hubs(self) -> bool:
        """Whether it divides the players by degree."""
        return self.theory.degrees and self.has_hubs

    @property
    def theory_ignores_network(self) -> bool:
        """Whether the theory is well mixed, and the simulation is not."""
        return not (self.network.is_well_mixed or self.theory_has_hubs)

    @property
    def payoff_range(self) -> tuple[float, float]:
        """The least and the most that a player can expect, as f/c."""
        return structure.payoff_range(
            self.game, self.population, self.network, lambda: self.degrees
        )

    @property
    def meetings(self) -> Meetings:
        """c and the noise of pairing, given the game, the network and how payoffs add up."""
        return structure.meetings(self.game, self.population, self.network)

    @property
    def start(self) -> Floats | None:
        """The starting shares, summing to 1 in each role, or None where the players draw them."""
        if self.population.layout == "centre":
            shares = np.zeros(len(self.strategies))
            shares[[0, -1]] = self.population.size - 1, 1
            return shares / self.population.size
        start = self.population.start
        if start is None:
            return None
        parts = self.game.shape.parts
        return np.concatenate([np.array(start[part]) / sum(start[part]) for part in parts])
