"""The flow, compiled. Time is in generations, and absent strategies may be left out."""

import math

import numpy as np

from cyclescope.arrays import Floats
from cyclescope.compiled import helper, inlined, kernel
from cyclescope.theory import response
from cyclescope.theory.flow import Flow

_response = helper(response.response)
_quick_fermi = helper(response.quick_fermi)
# The constants. Each class's weight follows them, then its imitation, then its teaching.
_KIND, _SELECTION, _WIDTH, _SPREAD, _OFFSET, _MUTATION, _TEACHER, _QUICK, _PLAYERS = range(9)
_CLASSES = 9
# The rows of ``work``, after one for each strategy.
_MODELS, _NOISE, _MEANS, _POOLED = range(-4, 0)


def pack(flow: Flow, present: list[int], *, quick: bool = False) -> tuple[Floats, Floats, Floats]:
    """The kernels' arguments. They are few, since the solver passes them at every call.

    ``quick`` allows ``response.quick_fermi``.
    """
    time, table, strategies = flow.time_per_generation, flow.table, len(present)
    teacher = not np.array_equal(flow.teaching, flow.weights)
    constants = np.concatenate(
        [
            [flow.response_kind, flow.selection, flow.fixed_width, flow.noise_spread],
            [flow.noise_offset, flow.mutation * time, teacher, quick, flow.players or 0],
            flow.weights,
            flow.imitation * time,
            flow.teaching,
        ]
    )
    possible = table.lineups[:, present].sum(axis=1) == table.lineups.sum(axis=1)
    terms = np.column_stack([table.lineups[:, present], table.payoffs[present].T, table.orderings])
    return constants, np.ascontiguousarray(terms[possible]), np.zeros((strategies + 4, strategies))


@helper
def _respond(constants: Floats, terms: Floats, work: Floats) -> None:
    """From the pooled shares in ``work``, put G(f_i − f_j) in ``work[i, j]``."""
    count, kind = work.shape[1], int(constants[_KIND])
    if kind == response.WINS:
        for i in range(count):
            for j in range(count):
                work[i, j] = max(terms[j, count + i], 0.0)
        return
    pooled, means, noise = work[_POOLED], work[_MEANS], work[_NOISE]
    means.fill(0)
    noise.fill(0)
    for term in terms:
        chance = term[-1]
        for j in range(count):
            for _ in range(int(term[j])):
                chance *= pooled[j]
        for i in range(count):
            means[i] += chance * term[count + i]
            noise[i] += chance * (term[count + i] * term[count + i])
    for i in range(count):
        square = means[i] * means[i]
        noise[i] = max(constants[_SPREAD] * noise[i] - constants[_OFFSET] * square, 0.0)
    for i in range(count):
        work[i, i] = 0
        for j in range(i):
            gap = 2 * abs(means[i] - means[j])
            width = math.sqrt(constants[_WIDTH] * constants[_WIDTH] + noise[i] + noise[j])
            if kind == response.FERMI and constants[_QUICK]:
                uphill = _quick_fermi(-gap, width, constants[_SELECTION])
            else:
                uphill = _response(kind, -gap, width, constants[_SELECTION])[0]
            downhill = uphill + gap if kind < response.FERMI else 1 - uphill
            work[i, j], work[j, i] = (
                (downhill, uphill) if means[i] > means[j] else (uphill, downhill)
            )


def _derivative(state: Floats, constants: Floats, terms: Floats, work: Floats, out: Floats) -> None:
    """The ODE in coordinates that stay accurate at the boundary.

    Row 0 of a state holds log X_i, the pooled shares. Row k + 1 holds x^k_i / X_i, which is at
    most 1/w_k. Nothing in these equations is singular as a strategy dies out, and an absolute
    error in a logarithm is a relative error in a share.
    """
    count = work.shape[1]
    classes, pooled, mutation = len(state) // count - 1, work[_POOLED], constants[_MUTATION]
    highest, total = -np.inf, 0.0
    for i in range(count):
        highest = max(highest, state[i])
    for i in range(count):
        pooled[i] = math.exp(state[i] - highest)
        total += pooled[i]
    for i in range(count):
        pooled[i] /= total
    _respond(constants, terms, work)
    if constants[_TEACHER]:
        for i in range(count):
            ratio = 0.0
            for k in range(classes):
                ratio += constants[_CLASSES + 2 * classes + k] * state[(k + 1) * count + i]
            for j in range(count):
                work[i, j] *= ratio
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


@helper
def _imitate(constants: Floats, terms: Floats, work: Floats, state: Floats, out: Floats) -> None:
    """What imitation adds to the shares [class, strategy] in a generation."""
    classes, count = state.shape
    pooled, models = work[_POOLED], work[_MODELS]
    pooled.fill(0)
    models.fill(0)
    for k in range(classes):
        for i in range(count):
            pooled[i] += constants[_CLASSES + k] * state[k, i]
            models[i] += constants[_CLASSES + 2 * classes + k] * state[k, i]
    _respond(constants, terms, work)
    for k in range(classes):
        for i in range(count):
            net = 0.0
            for j in range(count):
                net += state[k, j] * models[i] * work[i, j] - state[k, i] * models[j] * work[j, i]
            out[k, i] = net * constants[_CLASSES + classes + k]


@helper
def velocity(constants: Floats, terms: Floats, work: Floats, state: Floats, out: Floats) -> None:
    _imitate(constants, terms, work, state, out)
    classes, count = state.shape
    for k in range(classes):
        for i in range(count):
            out[k, i] += constants[_MUTATION] * (1 / count - state[k, i])


@inlined
def _add_chance(
    constants: Floats, work: Floats, state: Floats, step: float, normals: Floats, out: Floats
) -> None:
    """Each flow between two strategies is a Poisson count, whose variance is its mean."""
    classes, count = state.shape
    models, drawn = work[_MODELS], 0
    for k in range(classes):
        players = constants[_PLAYERS] * constants[_CLASSES + k]
        for i in range(count):
            for j in range(i):
                flows = state[k, j] * models[i] * work[i, j] + state[k, i] * models[j] * work[j, i]
                flows *= constants[_CLASSES + classes + k]
                flows += constants[_MUTATION] * (state[k, i] + state[k, j]) / count
                shift = math.sqrt(flows / (players * step)) * normals[drawn]
                out[k, i] += shift
                out[k, j] -= shift
                drawn += 1


@kernel
def iterate(
    constants: Floats,
    terms: Floats,
    work: Floats,
    spare: Floats,
    steps: Floats,
    lag: float,
    normals: Floats,
    path: Floats,
) -> None:
    """The generation clock, x ← x + dx/dt, along ``path`` [sample, copy, class, strategy].

    From one sample to the next it takes the ``steps``, in generations. A step of length h takes
    its velocity (h − lag)/2 ahead: with a lag of 1 that is h generations to second order, and with
    none it is the ODE's midpoint rule. A step that overshoots the boundary stops there.
    ``normals`` has a row for each step taken, or none. ``spare`` holds two states.
    """
    samples, copies, classes, count = path.shape
    ahead, net, taken = spare[0], spare[1], 0
    for sample in range(1, samples):
        for copy in range(copies):
            now, then = path[sample - 1, copy], path[sample, copy]
            for step in steps:
                at = now
                if step != lag:
                    velocity(constants, terms, work, now, net)
                    for k in range(classes):
                        for i in range(count):
                            ahead[k, i] = max(now[k, i] + (step - lag) / 2 * net[k, i], 0.0)
                    at = ahead
                _imitate(constants, terms, work, at, net)
                if len(normals):
                    _add_chance(constants, work, at, step, normals[taken], net)
                    taken += 1
                for k in range(classes):
                    total = 0.0
                    for i in range(count):
                        mutants = constants[_MUTATION] * (1 / count - at[k, i])
                        net[k, i] = max(now[k, i] + step * net[k, i] + step * mutants, 0.0)
                        total += net[k, i]
                    for i in range(count):
                        then[k, i] = net[k, i] / total if total else now[k, i]
                now = then
