"""The bifurcation diagram along one key: the equilibrium, its Hopf points, and their cycles."""

import dataclasses
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby, islice

import numpy as np

from cyclescope.analyses.grid import Axis
from cyclescope.cancelling import cancel_if_asked
from cyclescope.errors import InputError
from cyclescope.reports import numbers
from cyclescope.scenario import Scenario
from cyclescope.theory.attractors.attractor import Attractor, Point
from cyclescope.theory.stability.thresholds import Branch, Crossing

_EQUILIBRIA_PER_YIELD = 16


@dataclass(frozen=True)
class Diagram:
    """Of the theory on the scenario's clock, without noise."""

    #: At each value of the axis that has one.
    equilibria: tuple[Point, ...] = ()
    crossings: tuple[Crossing, ...] = ()
    #: From each Hopf point, or else through an attracting cycle. Each is in order along its
    #: curve, which may fold back or be vertical.
    cycles: tuple[tuple[Point, ...], ...] = ()


def diagrams(scenario: Scenario, axis: Axis) -> Iterator[Diagram]:
    """The diagram as it fills. Along a whole-numbered key it has equilibria alone.

    Raises ``CancelledError`` once the pool that runs this thread asks it to stop.
    """

    def scenario_at(value: float) -> Scenario:
        cancel_if_asked()
        return scenario.replace({axis.key: value})

    branch, points = Branch(scenario_at), list[Point | None]()
    for value in sorted(axis.values):
        points.append(_equilibrium(branch, value))
        if len(points) % _EQUILIBRIA_PER_YIELD == 0:
            yield Diagram(tuple(filter(None, points)))
    diagram = Diagram(tuple(filter(None, points)))
    if axis.whole:
        yield diagram
        return
    unbroken = [[p.value for p in group if p] for _, group in groupby(points, lambda p: p is None)]
    crossings = [crossing for values in unbroken for crossing in branch.crossings(values)]
    diagram = dataclasses.replace(diagram, crossings=tuple(crossings))
    yield diagram
    for curves in _curves(diagram, branch, axis):
        yield dataclasses.replace(diagram, cycles=tuple(map(tuple, curves)))


def _equilibrium(branch: Branch, value: float) -> Point | None:
    try:
        linear = branch.at(value)
    except InputError:
        return None
    if linear.equilibrium is None:
        return None
    share = numbers.settled(linear.equilibrium[0], 7)
    return Point(value, share, share, linear.verdict == "stable")


def _curves(diagram: Diagram, branch: Branch, axis: Axis) -> Iterator[list[list[Point]]]:
    """The curves of cycles, with one more point each time."""
    from cyclescope.theory.attractors.cycle_family import Family

    span, curves = (min(axis.values), max(axis.values)), list[list[Point]]()
    margin = (span[1] - span[0]) / 50
    for hopf in (crossing.value for crossing in diagram.crossings if crossing.hopf):
        # A cycle that has shrunk into this Hopf point is its cycle.
        ends = [curve[-1] for curve in curves]
        if not any(abs(end.value - hopf) < margin and end.high - end.low < 0.05 for end in ends):
            curve: list[Point] = []
            for cycle in Family(branch, hopf, span).from_hopf_point():
                if not curve:
                    curves.append(curve)
                curve.append(_settled(cycle))
                yield curves
    # A cycle's Hopf point may lie outside the range.
    repelling = [point.value for point in diagram.equilibria if not point.stable]
    for part in (0.5, 0.85, 0.15) if repelling and not curves else ():
        value = repelling[int(part * len(repelling))]
        if (found := _attracting_cycle(branch, value)) is not None:
            family, curve = Family(branch, value, span), []
            for cycle in family.from_cycle(found, -1):
                curve.insert(0, _settled(cycle))
                yield [curve]
            for cycle in islice(family.from_cycle(found, 1), 1, None):
                curve.append(_settled(cycle))
                yield [curve]
            return


def _attracting_cycle(branch: Branch, value: float) -> Attractor | None:
    from cyclescope.theory.attractors.search import find_attractor

    flow, rest = branch.rest(value)
    assert rest is not None
    beside = 0.8 * rest + 0.2 * np.eye(rest.shape[1])[0]
    beside = np.ascontiguousarray(flow.shape.normalised(beside))
    try:
        found = find_attractor(flow, beside, 0.05)
    except InputError:
        return None
    return found if found.floquet is not None and found.floquet < 1 else None


def _settled(point: Point) -> Point:
    value, low, high = (numbers.settled(number, 7) for number in point[:3])
    return Point(value, low, high, point.stable)
