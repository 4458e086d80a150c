"""The flow, compiled. Time is in generations."""

import math

import numpy as np

from cyclescope.arrays import Floats
from cyclescope.compiled import helper, inlined, kernel
from cyclescope.compiled.choice import by_position
from cyclescope.scenario.rules import RULES
from cyclescope.scenario.rules.base import Tuning
from cyclescope.theory.flow import Flow

_switching = by_position([rule.compiled_switching() for rule in RULES.values()])
# The constants, after the rule's tuning. ``_SPLIT`` is the number of the first role's strategies.
_TUNING = len(Tuning._fields)
_RULE, _IMITATES, _SPLIT, _SPREAD, _OFFSET, _PLAYERS = range(_TUNING, _TUNING + 6)
# The tables of ``classes``, each [class, strategy]. The last two are room to work in.
_WEIGHT, _LEARNING, _TEACHING, _MUTATION, _SHARES, _CHANGES = range(6)
# The rows of ``work``, after those of G.
_CENTRE, _MODELS, _NOISE, _MEANS, _POOLED = range(-5, 0)
# Keeps a share that underflows from dividing by zero.
_SMALLEST_SHARE = 1e-300


def pack(flow: Flow) -> tuple[Floats, Floats, Floats, Floats]:
    """The kernels' ``constants``, ``classes``, ``terms`` and ``work``.

    They are few, since the solver passes them at every call. A row of ``terms`` has a line-up,
    what each strategy earns against it, and its orderings.
    """
    time, table, shape = flow.time_per_generation, flow.table, flow.shape
    constants = [
        *flow.tuning,
        list(RULES.values()).index(flow.rule),
        flow.rule.imitates,
        shape.sizes[0],
        flow.noise_spread,
        flow.noise_offset,
        flow.players or 0,
    ]
    mutation = flow.mutation * flow.activity
    tables = flow.weights[:, None], flow.learning * time, flow.teaching, mutation * time, 0, 0
    classes = np.array(np.broadcast_arrays(*tables), order="C")
    terms = np.column_stack([table.lineups, table.payoffs.T, table.orderings])
    work = np.zeros((shape.strategies - _CENTRE, shape.strategies))
    work[_CENTRE] = shape.centre
    return np.array(constants, float), classes, np.ascontiguousarray(terms), work


@inlined
def _roles(constants: Floats, count: int) -> tuple[tuple[int, int], tuple[int, int]]:
    """Where each role's strategies begin and end. The second role may have none."""
    split = int(constants[_SPLIT])
    return (0, split), (split, count)


@helper
def _respond(constants: Floats, terms: Floats, work: Floats) -> None:
    """From the pooled shares in ``work``, put G_ij in ``work[i, j]``."""
    count = work.shape[1]
    pooled, means, noise = work[_POOLED], work[_MEANS], work[_NOISE]
    for i in range(count):
        means[i] = noise[i] = 0
    for term in range(len(terms)):
        chance = terms[term, -1]
        for j in range(count):
            for _ in range(int(terms[term, j])):
                chance *= pooled[j]
        for i in range(count):
            payoff = terms[term, count + i]
            means[i] += chance * payoff
            noise[i] += chance * (payoff * payoff)
    for i in range(count):
        square = means[i] * means[i]
        noise[i] = max(constants[_SPREAD] * noise[i] - constants[_OFFSET] * square, 0.0)
    for first, end in _roles(constants, count):
        if first < end:
            payoffs = terms[:, count + first : count + end].T
            prospects = pooled[first:end], means[first:end], noise[first:end], payoffs
            _switching(int(constants[_RULE]), (constants, *prospects, work[first:end, first:end]))


@helper
def velocity(
    constants: Floats, classes: Floats, terms: Floats, work: Floats, state: Floats, out: Floats
) -> None:
    """dx/dt at the shares [class, strategy]. It leaves G and T in ``work``."""
    class_count, count = state.shape
    pooled, models = work[_POOLED], work[_MODELS]
    for i in range(count):
        pooled[i] = taught = 0.0
        for k in range(class_count):
            pooled[i] += classes[_WEIGHT, k, i] * state[k, i]
            taught += classes[_TEACHING, k, i] * state[k, i]
        models[i] = taught if constants[_IMITATES] else 1.0
    _respond(constants, terms, work)
    for k in range(class_count):
        for i in range(count):
            net = 0.0
            for j in range(count):
                net += state[k, j] * models[i] * work[i, j] - state[k, i] * models[j] * work[j, i]
            mutants = classes[_MUTATION, k, i] * (work[_CENTRE, i] - state[k, i])
            out[k, i] = net * classes[_LEARNING, k, i] + mutants


def _derivative(
    state: Floats, constants: Floats, classes: Floats, terms: Floats, work: Floats, out: Floats
) -> None:
    """``velocity`` in coordinates that stay accurate at the boundary.

    Row 0 of a state holds log X_i, the pooled shares. Row k + 1 holds x^k_i / X_i, which is at
    most 1/w_k. Nothing in these equations is singular as a strategy dies out, and an absolute
    error in a logarithm is a relative error in a share.
    """
    _, class_count, count = classes.shape
    pooled, shares, changes = work[_POOLED], classes[_SHARES], classes[_CHANGES]
    for first, end in _roles(constants, count):
        highest, total = -np.inf, 0.0
        for i in range(first, end):
            highest = max(highest, state[i])
        for i in range(first, end):
            pooled[i] = math.exp(state[i] - highest)
            total += pooled[i]
        for i in range(first, end):
            # The ratios' weighted mean should be 1. Dividing by it keeps it there.
            share, mean = max(pooled[i] / total, _SMALLEST_SHARE), 0.0
            for k in range(class_count):
                mean += classes[_WEIGHT, k, i] * state[(k + 1) * count + i]
            for k in range(class_count):
                shares[k, i] = share * state[(k + 1) * count + i] / mean
    velocity(constants, classes, terms, work, shares, changes)
    for i in range(count):
        out[i] = 0
        for k in range(class_count):
            out[i] += classes[_WEIGHT, k, i] * changes[k, i] / pooled[i]
        for k in range(class_count):
            out[(k + 1) * count + i] = (changes[k, i] - shares[k, i] * out[i]) / pooled[i]


# Handing the GIL over at each of the solver's calls would cost more than the call.
derivative = kernel(_derivative, release_gil=False)


@inlined
def _add_chance(
    constants: Floats,
    classes: Floats,
    work: Floats,
    state: Floats,
    step: float,
    normals: Floats,
    out: Floats,
) -> None:
    """Each flow between two strategies is a Poisson count, whose variance is its mean."""
    class_count, count = state.shape
    models, drawn = work[_MODELS], 0
    for k in range(class_count):
        players = constants[_PLAYERS] * classes[_WEIGHT, k, 0]
        for i in range(count):
            for j in range(0 if i < constants[_SPLIT] else int(constants[_SPLIT]), i):
                flows = state[k, j] * models[i] * work[i, j] + state[k, i] * models[j] * work[j, i]
                flows *= classes[_LEARNING, k, i]
                flows += classes[_MUTATION, k, i] * (state[k, i] + state[k, j]) * work[_CENTRE, i]
                shift = math.sqrt(flows / (players * step)) * normals[drawn]
                out[k, i] += shift
                out[k, j] -= shift
                drawn += 1


def step_generations(
    flow: Flow, arguments: tuple[Floats, ...], steps: Floats, normals: Floats, path: Floats
) -> None:
    """Fill ``path`` as ``_iterate`` does, given the flow's packed ``arguments``."""
    spare = np.empty((2, *path.shape[2:]))
    constants, classes, terms, work = arguments
    _iterate(constants, classes, terms, work, spare, steps, float(flow.simultaneous), normals, path)


@kernel
def _iterate(
    constants: Floats,
    classes: Floats,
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
    samples, copies, class_count, count = path.shape
    ahead, net, taken = spare[0], spare[1], 0
    for sample in range(1, samples):
        for copy in range(copies):
            now, then = path[sample - 1, copy], path[sample, copy]
            for step in steps:
                at = now
                if step != lag:
                    velocity(constants, classes, terms, work, now, net)
                    for k in range(class_count):
                        for i in range(count):
                            ahead[k, i] = max(now[k, i] + (step - lag) / 2 * net[k, i], 0.0)
                    at = ahead
                velocity(constants, classes, terms, work, at, net)
                if len(normals):
                    _add_chance(constants, classes, work, at, step, normals[taken], net)
                    taken += 1
                for k in range(class_count):
                    for first, end in _roles(constants, count):
                        total = 0.0
                        for i in range(first, end):
                            net[k, i] = max(now[k, i] + step * net[k, i], 0.0)
                            total += net[k, i]
                        for i in range(first, end):
                            then[k, i] = net[k, i] / total if total else now[k, i]
                now = then
