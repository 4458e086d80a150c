"""The flow, compiled, in coordinates that stay accurate at the boundary.

Row 0 of a state holds log X_i, the pooled shares. Row k + 1 holds x^k_i / X_i, which is at
most 1/w_k. Nothing in these equations is singular as a strategy dies out, and an absolute
error in a logarithm is a relative error in a share. Absent strategies are left out.
"""

import math

import numpy as np

from cyclescope.arrays import Floats
from cyclescope.compiled import helper, kernel
from cyclescope.theory import response
from cyclescope.theory.flow import Flow

_response = helper(response.response)
_KIND, _SELECTION, _WIDTH, _SPREAD, _OFFSET, _MUTATION, _CLASSES = range(7)


def pack(flow: Flow, present: list[int]) -> tuple[Floats, Floats, Floats]:
    """The kernels' arguments. They are few, since the solver passes them at every call."""
    time, table, strategies = flow.time_per_generation, flow.table, len(present)
    constants = np.concatenate(
        [
            [flow.response_kind, flow.selection, flow.fixed_width, flow.noise_spread],
            [flow.noise_offset, flow.mutation * time],
            flow.weights,
            flow.imitation * time,
        ]
    )
    possible = table.lineups[:, present].sum(axis=1) == table.lineups.sum(axis=1)
    terms = np.column_stack([table.lineups[:, present], table.payoffs[present].T, table.orderings])
    return constants, np.ascontiguousarray(terms[possible]), np.zeros((strategies + 3, strategies))


@helper
def _respond(constants: Floats, terms: Floats, work: Floats) -> None:
    """From the pooled shares in ``work[-1]``, put G(f_i − f_j) in ``work[i, j]``."""
    count = work.shape[1]
    pooled, means, noise = work[-1], work[-2], work[-3]
    means.fill(0)
    noise.fill(0)
    for term in terms:
        chance = term[-1]
        for j in range(count):
            for _ in range(int(term[j])):
                chance *= pooled[j]
        for i in range(count):
            means[i] += chance * term[count + i]
            noise[i] += chance * term[count + i] ** 2
    for i in range(count):
        noise[i] = max(constants[_SPREAD] * noise[i] - constants[_OFFSET] * means[i] ** 2, 0.0)
    kind = int(constants[_KIND])
    for i in range(count):
        work[i, i] = 0
        for j in range(i):
            gap = 2 * abs(means[i] - means[j])
            width = math.sqrt(constants[_WIDTH] ** 2 + noise[i] + noise[j])
            uphill = _response(kind, -gap, width, constants[_SELECTION])[0]
            downhill = 1 - uphill if kind == response.FERMI else uphill + gap
            work[i, j], work[j, i] = (
                (downhill, uphill) if means[i] > means[j] else (uphill, downhill)
            )


def _derivative(state: Floats, constants: Floats, terms: Floats, work: Floats, out: Floats) -> None:
    count = work.shape[1]
    classes, pooled, mutation = len(state) // count - 1, work[-1], constants[_MUTATION]
    highest, total = -np.inf, 0.0
    for i in range(count):
        highest = max(highest, state[i])
    for i in range(count):
        pooled[i] = math.exp(state[i] - highest)
        total += pooled[i]
    for i in range(count):
        pooled[i] /= total
    _respond(constants, terms, work)
    for i in range(count):
        growth = outflow = 0.0
        for j in range(count):
            outflow += pooled[j] * work[j, i]
        for k in range(classes):
            row, inflow = (k + 1) * count, 0.0
            for j in range(count):
                inflow += state[row + j] * pooled[j] * work[i, j]
            change = constants[_CLASSES + classes + k] * (inflow - state[row + i] * outflow)
            if mutation:
                change += mutation * (1 / (count * pooled[i]) - state[row + i])
            out[row + i] = change
            growth += constants[_CLASSES + k] * change
        out[i] = growth
        # Dividing by the weighted mean of the ratios, which should be 1, keeps it there.
        mean = 0.0
        for k in range(classes):
            mean += constants[_CLASSES + k] * state[(k + 1) * count + i]
        for k in range(classes):
            out[(k + 1) * count + i] -= state[(k + 1) * count + i] * growth / mean


# Handing the GIL over at each of the solver's calls would cost more than the call.
derivative = kernel(_derivative, release_gil=False)


@kernel
def iterate(constants: Floats, terms: Floats, work: Floats, path: Floats) -> None:
    """The generation clock, x ← x + dx/dt, from ``path[0]`` along [generation, class, strategy].

    A step that overshoots the boundary stops there.
    """
    _, classes, count = path.shape
    pooled = work[-1]
    for generation in range(1, len(path)):
        now, then = path[generation - 1], path[generation]
        pooled.fill(0)
        for k in range(classes):
            for i in range(count):
                pooled[i] += constants[_CLASSES + k] * now[k, i]
        _respond(constants, terms, work)
        for k in range(classes):
            total = 0.0
            for i in range(count):
                net = 0.0
                for j in range(count):
                    net += now[k, j] * pooled[i] * work[i, j] - now[k, i] * pooled[j] * work[j, i]
                net *= constants[_CLASSES + classes + k]
                then[k, i] = max(
                    now[k, i] + net + constants[_MUTATION] * (1 / count - now[k, i]), 0.0
                )
                total += then[k, i]
            for i in range(count):
                then[k, i] = then[k, i] / total if total else now[k, i]
