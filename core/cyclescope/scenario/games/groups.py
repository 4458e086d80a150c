"""What games of groups share."""

from typing import Any

import numpy as np

from cyclescope.arrays import Floats
from cyclescope.errors import InputError
from cyclescope.scenario.games.base import Game, Meetings, PayoffTable, PopulationLike
from cyclescope.scenario.games.rest_points import RestPoint
from cyclescope.schema.parameters import declare

Edge = tuple[int, int]
#: What rounding may leave of a gap between equal payoffs, as a fraction of their size.
ROUNDING = 1e-12
# Where an edge is at rest throughout, this many of its points are tested for being Nash.
_EDGE_SAMPLES = 201


def groups_formed() -> Any:
    return declare(
        2000, "groups formed", "How many groups form and play in each generation.",
        limits=(1, 100_000_000), whole=True, span=(500, 4500),
    )  # fmt: skip


class GroupGame(Game):
    @staticmethod
    def _meetings(groups: int, seats: int, players: int) -> Meetings:
        chance = seats / players
        games = groups * chance
        return Meetings(games, games, games * chance, groups)

    def _listed(self, on_edges: list[Floats], level_edges: list[Edge]) -> list[RestPoint]:
        """All rest points of three strategies, from those on edges, and the edges all at rest."""
        corners = np.eye(3)
        centre = self.interior_equilibrium()
        points = [] if centre is None else [RestPoint(centre, nash=True)]
        points += [level_edge(self, corners[list(edge)]) for edge in level_edges]
        points += [RestPoint(shares, is_nash(self, shares)) for shares in on_edges]
        for index, corner in enumerate(corners):
            alone = not any(index in edge for edge in level_edges)
            points.append(RestPoint(corner, is_nash(self, corner), isolated=alone))
        return points


def check_seats(group_size: int, population: PopulationLike) -> None:
    if group_size > population.size:
        raise InputError(
            f"game.group_size: found {group_size}; "
            f"allowed: at most population.size, {population.size}"
        )


def level_edge(game: Game, ends: Floats) -> RestPoint:
    """The continuum between two corners."""
    along = np.linspace(0, 1, _EDGE_SAMPLES)[:, None]
    samples = along * ends[0] + (1 - along) * ends[1]
    nash = [point for point in samples if is_nash(game, point)]
    members = nash or list(samples)
    shares = members[len(members) // 2]
    return RestPoint(shares, bool(nash), False, ends, 1, len(nash) == len(samples))


def is_nash(game: Game, shares: Floats) -> bool:
    payoffs = game.mean_payoffs(shares)
    return bool(payoffs.max() <= payoffs @ shares + tie(game.table))


def tie(table: PayoffTable) -> float:
    """Payoffs that differ by no more than this are equal."""
    return ROUNDING * float(abs(table.payoffs).max())
