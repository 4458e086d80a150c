"""The rest points of any game of groups, whose mean payoffs are polynomials in the shares.

Those of one or two strategies are found exactly. Those that mix more are searched for.
"""

import dataclasses
import itertools
import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from cyclescope.arrays import Floats
from cyclescope.scenario.games import rest_points
from cyclescope.scenario.games.base import Game, PayoffTable, lineups
from cyclescope.scenario.games.exact import whole_numbers
from cyclescope.scenario.games.rest_points import PartialList, RestPoint
from cyclescope.scenario.games.survey import LeftOut

#: What rounding may leave of a gap between equal payoffs, as a fraction of their size.
ROUNDING = 1e-12
# Where an edge is at rest throughout, this many of its points are tested for being Nash.
_EDGE_SAMPLES = 201
# An interval this many halvings long is finer than a double.
_HALVINGS = 64
#: Newton's method starts from a grid of about this many points on a face.
_STARTS = 100
_NEWTON_STEPS = 40
# Just above the rounding of a squared slope, which is at most the square of the group's size.
_RIDGE = 1e-11
# A step goes at most this part of the way to the boundary.
_MOST_OF_THE_WAY = 0.7
# A double root is found to the square root of rounding only. Closer points count as one, and a
# smaller share as none.
_NEAR = 1e-6


def interior(game: Game) -> Floats | None:
    """Of several rest points, the one that attracts most under the replicator equation."""
    if (matrix := _as_matrix(game.table)) is not None:
        return rest_points.interior(matrix)
    points = _on_face(game, tuple(range(len(game.names))), 1)
    if not points:
        return None
    return min(points, key=lambda point: _growth(game.table, point.shares)).shares.copy()


def of_game(game: Game, budget: float, is_solved: bool) -> list[RestPoint]:
    """From the interior to the corners. A game that ``is_solved`` knows its interior itself."""
    if not is_solved and (matrix := _as_matrix(game.table)) is not None:
        return rest_points.of_matrix(matrix)
    count = len(game.names)
    faces = [f for size in range(count, 0, -1) for f in itertools.combinations(range(count), size)]
    found = {face: _on_face(game, face, budget) for face in (faces[1:] if is_solved else faces)}
    level = [set(face) for face, points in found.items() if any(p.dimension for p in points)]
    listed = [
        dataclasses.replace(point, isolated=False) if any(set(face) < f for f in level) else point
        for face, points in found.items()
        for point in points
    ]
    if is_solved:
        centre = game.interior_equilibrium()
        # No continuum can come from inside, so a point that is on none is isolated.
        listed = [dataclasses.replace(p, isolated=p.isolated is not False) for p in listed]
        listed.sort(key=lambda point: -point.dimension)
        return listed if centre is None else [RestPoint(centre, nash=True), *listed]
    unsure = [face for face in faces if len(face) > 2 and not _is_settled(game.table, face)]
    if not unsure:
        return listed
    sizes = len(unsure[-1]), len(unsure[0])
    searched = sum(len(found[face]) for face in unsure)
    return PartialList(listed, LeftOut(sizes, len(unsure), searched, False, numerical=True))


def _as_matrix(table: PayoffTable) -> Floats | None:
    """The matrix game with the same mean payoffs, if each co-player adds its own part to them."""
    matrix = table.against_pure
    linear = matrix @ table.lineups.T / table.coplayers
    return matrix if abs(linear - table.payoffs).max() <= tie(table) else None


def _is_level(table: PayoffTable) -> bool:
    return bool(np.ptp(table.payoffs, axis=0).max() <= tie(table))


def _has_dominated(table: PayoffTable) -> bool:
    gaps = table.payoffs[:, None] - table.payoffs
    return bool(((gaps.min(axis=2) >= 0) & (gaps.max(axis=2) > tie(table))).any())


def _is_settled(table: PayoffTable, face: tuple[int, ...]) -> bool:
    """Whether the table alone shows that all of a face's inside is at rest, or none of it."""
    among = table.among(face)
    return _is_level(among) or _has_dominated(among)


@lru_cache(maxsize=512)
def _on_face(game: Game, face: tuple[int, ...], budget: float) -> list[RestPoint]:
    """The rest points that use exactly these strategies."""
    table = game.table.among(face)
    corners = np.eye(len(game.names))[list(face)]
    if len(face) == 1:
        return [_point(game, corners[0], isolated=True)]
    if _is_level(table):
        return [_level_face(game, corners)]
    if _has_dominated(table):
        return []
    if len(face) == 2:
        return [_point(game, shares @ corners, isolated=True) for shares in _on_edge(table)]
    return [_point(game, shares @ corners, alone) for shares, alone in _search(table, budget)]


def _point(game: Game, shares: Floats, isolated: bool) -> RestPoint:
    """``isolated`` is on its own face. An unused strategy that ties could start a continuum."""
    payoffs = game.mean_payoffs(shares)
    ties = abs(payoffs[shares == 0] - payoffs @ shares) <= tie(game.table)
    is_sure = isolated and (len(shares) == 2 or not ties.any())
    return RestPoint(shares, is_nash(game, shares), True if is_sure else None)


def _level_face(game: Game, corners: Floats) -> RestPoint:
    if len(corners) == 2:
        return level_edge(game, corners)
    samples = [corners.mean(axis=0), *corners, *(_grid(len(corners), _STARTS) @ corners)]
    nash = [shares for shares in samples if is_nash(game, shares)]
    member = (nash or samples)[0]
    return RestPoint(
        member, bool(nash), False, corners, len(corners) - 1, len(nash) == len(samples)
    )


def _on_edge(table: PayoffTable) -> list[Floats]:
    """The gaps between two strategies' rows are the Bernstein coefficients of their mean gap."""
    first, second = whole_numbers(table.payoffs)
    differ = (np.ptp(table.payoffs, axis=0) > tie(table)).tolist()
    gaps = [a - b if real else 0 for a, b, real in zip(first, second, differ, strict=True)]
    whole = 2**_HALVINGS
    roots = _roots(gaps, 0, whole)
    return [np.array([(whole - root) / whole, root / whole]) for root in roots if root]


def _roots(coefficients: list[int], low: int, high: int) -> Iterator[int]:
    """The roots between the ends, by Descartes's rule of signs and de Casteljau's halving."""
    if min(coefficients) >= 0 or max(coefficients) <= 0:
        return
    if high - low == 1:
        yield low
        return
    left, right = [], []
    for missing in reversed(range(len(coefficients))):
        # Sums in place of means keep the numbers whole, so the earlier rounds are doubled to match.
        left.append(coefficients[0] << missing)
        right.append(coefficients[-1] << missing)
        coefficients = [a + b for a, b in itertools.pairwise(coefficients)]
    middle = (low + high) // 2
    yield from _roots(left, low, middle)
    if left[-1] == 0:
        yield middle
    yield from _roots(right[::-1], middle, high)


def _grid(strategies: int, count: float) -> Floats:
    """[point, strategy]: at least ``count`` evenly spread shares, none of them 0."""
    steps = next(n for n in itertools.count() if math.comb(n + strategies - 1, n) >= count)
    points = np.array(lineups(strategies, steps)) + 0.5
    shares: Floats = points / points.sum(axis=1, keepdims=True)
    return shares


def _search(table: PayoffTable, budget: float) -> list[tuple[Floats, bool]]:
    """Interior rest points by Newton's method, each with whether it is surely isolated."""
    gaps = (table.payoffs[1:] - table.payoffs[0]) * table.orderings
    found: list[tuple[Floats, bool]] = []
    starts = _grid(len(table.payoffs), _STARTS * budget)
    for batch in np.array_split(starts, math.ceil(budget)):
        for shares in _newton(gaps, table, batch):
            if any(abs(shares - other).max() < _NEAR for other, _ in found):
                continue
            _, slopes = _equations(gaps, table, shares[None])
            is_regular = bool(np.linalg.cond(slopes[0]) < 1 / _NEAR)
            # One member stands for a continuum.
            if is_regular or all(regular for _, regular in found):
                found.append((shares, is_regular))
    return sorted(found, key=lambda point: (-point[0]).round(6).tolist())


def _equations(gaps: Floats, table: PayoffTable, shares: Floats) -> tuple[Floats, Floats]:
    """For each point: the payoff gaps, and their slopes by the shares' logarithms.

    Each gap is in units of its terms' size. A last equation keeps the shares' sum at 1.
    """
    powers = np.exp(np.log(shares) @ table.lineups.T)
    sizes = np.maximum(powers @ abs(gaps).T, np.finfo(float).tiny)
    values = powers @ gaps.T / sizes
    slopes = (powers[:, None, :] * gaps) @ table.lineups / sizes[..., None]
    values = np.column_stack([values, shares.sum(axis=1) - 1])
    return values, np.concatenate([slopes, shares[:, None]], axis=1)


def _newton(gaps: Floats, table: PayoffTable, shares: Floats) -> Floats:
    """[point, strategy]: where those starts lead that reach a rest point inside the face."""
    arrived = []
    for _ in range(_NEWTON_STEPS):
        values, slopes = _equations(gaps, table, shares)
        # Levenberg's ridge keeps a step finite where the slopes are singular, as in a continuum.
        square = slopes @ slopes.swapaxes(1, 2) + _RIDGE * np.eye(len(table.payoffs))
        steps = -(slopes.swapaxes(1, 2) @ np.linalg.solve(square, values[..., None]))[..., 0]
        longest = abs(steps).max(axis=1, keepdims=True)
        shares = shares * (1 + steps * _MOST_OF_THE_WAY / np.maximum(longest, _MOST_OF_THE_WAY))
        inside = shares.min(axis=1) > _NEAR
        still = longest[:, 0] < ROUNDING
        arrived.append(shares[inside & still])
        shares = shares[inside & ~still]
        if not len(shares):
            break
    shares = np.concatenate([*arrived, shares])
    values, _ = _equations(gaps, table, shares)
    resting: Floats = shares[abs(values).max(axis=1) < ROUNDING]
    return resting


def _growth(table: PayoffTable, shares: Floats) -> float:
    """The largest real part of an interior rest point's eigenvalues."""
    slopes = table.payoffs @ table.chance_gradient(shares)
    jacobian = shares[:, None] * (slopes - shares @ slopes)
    return float(np.linalg.eigvals(jacobian[:-1, :-1] - jacobian[:-1, -1:]).real.max())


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
