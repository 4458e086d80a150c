"""Every rest point of a matrix game, on all faces of the simplex.

The arithmetic is exact, so that no tolerance decides whether a game is degenerate.
"""

import itertools
import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from cyclescope.arrays import Floats
from cyclescope.games.exact import Vector, dot, null_space, whole_numbers

Face = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class RestPoint:
    """A rest point, or a continuum of them with ``shares`` as one of its members."""

    shares: Floats
    nash: bool
    isolated: bool = True
    #: The extreme points of a continuum, one to a row.
    end_points: Floats | None = None
    dimension: int = 0
    #: Whether every member of a continuum is a Nash equilibrium.
    nash_throughout: bool | None = None
    #: The strategies that earn most against a single point, where exact arithmetic found them.
    best_replies: Face | None = None


def interior(payoffs: Floats) -> Floats | None:
    """The interior rest point, or the middle of a continuum of them."""
    matrix = whole_numbers(payoffs)
    face = tuple(range(len(matrix)))
    vertices = _vertices(_level_space(matrix, face), face)
    return _shares(vertices).mean(axis=0) if vertices else None


def of_matrix(payoffs: Floats) -> list[RestPoint]:
    """All rest points, from the interior to the corners. Continua are the largest ones."""
    matrix = whole_numbers(payoffs)
    found: list[RestPoint] = []
    continua: list[Face] = []
    for size in range(len(matrix), 0, -1):
        for face in itertools.combinations(range(len(matrix)), size):
            basis = _level_space(matrix, face)
            if not basis:
                continue
            covered = any(
                set(face) < set(larger) and all(_is_level(matrix, larger, v) for v in basis)
                for larger in continua
            )
            if covered and len(basis) > 1:
                continue
            vertices = _vertices(basis, face)
            if len(vertices) == 1:
                gains = _gains(matrix, face, vertices[0])
                best = tuple(i for i, gain in enumerate(gains) if gain == max(gains))
                shares = _shares(vertices)[0]
                found.append(RestPoint(shares, max(gains) <= 0, not covered, best_replies=best))
            elif vertices:
                continua.append(face)
                found.append(_continuum(matrix, face, vertices, len(basis) - 1))
    return found


def _level_space(matrix: list[Vector], face: Face) -> list[Vector]:
    """A basis of the vectors on a face against which its strategies all earn the same."""
    gaps = [[matrix[i][j] - matrix[face[0]][j] for j in face] for i in face[1:]]
    embedded = (dict(zip(face, v, strict=True)) for v in null_space(gaps, len(face)))
    return [tuple(entries.get(j, 0) for j in range(len(matrix))) for entries in embedded]


def _vertices(basis: list[Vector], face: Face) -> list[Vector]:
    """The extreme points of the span within the simplex; none if it misses the open face."""
    vertices: set[Vector] = set()
    columns = list(zip(*basis, strict=True))
    for zeros in itertools.combinations(face, len(basis) - 1):
        mixes = null_space([list(columns[j]) for j in zeros], len(basis))
        if len(mixes) == 1:
            point = [dot(mixes[0], column) for column in columns]
            if min(point) >= 0 or max(point) <= 0:
                divisor = math.gcd(*point)
                vertices.add(tuple(abs(entry) // divisor for entry in point))
    reaches_inside = all(any(vertex[j] for vertex in vertices) for j in face)
    return sorted(vertices, reverse=True) if reaches_inside else []


def _continuum(
    matrix: list[Vector], face: Face, vertices: list[Vector], dimension: int
) -> RestPoint:
    ends = _shares(vertices)
    gains = [[Fraction(gain, sum(v)) for gain in _gains(matrix, face, v)] for v in vertices]
    throughout = max(map(max, gains)) <= 0
    shares, nash = ends.mean(axis=0), max(map(sum, zip(*gains, strict=True))) <= 0
    if not nash and (mix := _nash_mix(gains)) is not None:
        shares, nash = mix @ ends, True
    return RestPoint(shares, nash, False, ends, dimension, throughout)


def _nash_mix(gains: list[list[Fraction]]) -> Floats | None:
    """The most even mix of the vertices at which no strategy gains, if there is one."""
    from scipy.optimize import linprog

    count = len(gains)
    rows = [column for column in zip(*gains, strict=True) if any(column)]
    scaled = [[float(gain / max(map(abs, row))) for gain in row] + [0] for row in rows]
    bounds = np.vstack([scaled, np.column_stack([-np.eye(count), np.ones(count)])])
    least_weight = np.eye(count + 1)[-1]
    result = linprog(-least_weight, bounds, np.zeros(len(bounds)), [1 - least_weight], [1])
    if not result.success or result.x is None:
        return None
    mix: Floats = np.maximum(result.x[:-1], 0)
    mix /= mix.sum()
    return mix


def _gains(matrix: list[Vector], face: Face, point: Vector) -> list[int]:
    """What each strategy earns against a point, above the strategies of the face."""
    level = dot(matrix[face[0]], point)
    return [dot(row, point) - level for row in matrix]


def _is_level(matrix: list[Vector], face: Face, point: Vector) -> bool:
    level = dot(matrix[face[0]], point)
    return all(dot(matrix[i], point) == level for i in face[1:])


def _shares(vertices: list[Vector]) -> Floats:
    return np.array([[entry / sum(vertex) for entry in vertex] for vertex in vertices])
