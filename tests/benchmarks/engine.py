"""The engine against other implementations, against itself on two threads, and at scale."""

import statistics
import time
import tracemalloc

import numpy as np

import cyclescope
from cyclescope.simulation import generator
from cyclescope.simulation.engine import Simulation
from cyclescope.simulation.start import draw_start
from tests.support import literal

ROUNDS = 15
_literal = literal.make(generator.uniform, generator.below)


def seconds(work):
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def race(*contestants):
    """Median units a second of (work, units) pairs, which take turns after a warm-up."""
    times = [[seconds(work) for work, _ in contestants] for _ in range(ROUNDS + 1)][1:]
    return [
        units / statistics.median(column)
        for (_, units), column in zip(contestants, zip(*times, strict=True), strict=True)
    ]


def ours(scenario, generations):
    def work():
        counts = Simulation(scenario).advance(generations)[-1, 0]
        assert np.count_nonzero(counts) > 1 or scenario.population.mutation, (
            "a fixed population costs nothing"
        )

    return work, generations * scenario.population.update_count


def loop(scenario, generations):
    start, rates = draw_start(scenario), Simulation(scenario).rates
    return (
        lambda: literal.prepared(_literal, scenario)(
            start.generator, start.strategy, rates, generations
        ),
        generations * scenario.population.update_count,
    )


def versus(label, mine, other, target):
    fast, slow = race(mine, other)
    return (
        label,
        f"{fast / 1e6:.1f} against {slow / 1e6:.2f} million updates/s: {fast / slow:.1f}×",
        target,
    )


def measure():
    neutral, goods = cyclescope.load("rsp-neutral-c"), cyclescope.load("public-goods-c")
    yield versus(
        "`rsp-neutral-c` against a loop over all pairs",
        ours(neutral, 200_000),
        loop(neutral, 3000),
        "15×",
    )
    yield versus(
        "`public-goods-c` against a loop over its groups",
        ours(goods, 20_000),
        loop(goods, 3000),
        "5×",
    )
    yield from against_egttools(neutral)
    one, two = race(
        *(
            (lambda jobs=jobs: cyclescope.ensemble(neutral, 64, 20_000, jobs=jobs), 1)
            for jobs in (1, 2)
        )
    )
    yield "two threads against one", f"{two / one:.2f}×", "1.7×"
    yield from scaling(neutral)


def against_egttools(neutral):
    try:
        import egttools
    except ImportError:
        yield "against EGTtools", 'skipped: pip install ".[benchmark]"', ""
        return
    game = egttools.games.Matrix2PlayerGameHolder(3, neutral.game.matrix())
    process = egttools.numerical.PairwiseComparisonNumerical(200, game, 1_000_000)
    start = np.array([67, 67, 66], dtype=np.uint64)
    theirs = (lambda: process.run_with_mutation(100_000, 1.0, 0.01, start), 100_000)
    yield versus(
        "`rsp-neutral-c` against EGTtools (the processes differ)",
        ours(neutral, 200_000),
        theirs,
        "100×, toward 300×",
    )
    same = neutral.replace(
        {
            "population.rule": "fermi",
            "population.match_probability": 1,
            "population.updates": 1,
            "population.mutation": 0.01,
            "rates.mean": 1,
            "rates.spread": 0,
        }
    )
    yield versus("EGTtools' own process in both", ours(same, 1_000_000), theirs, "")


def scaling(neutral):
    def ensemble(size=200, runs=20, generations=20_000):
        scenario = neutral.replace({"population.size": size})
        return lambda: cyclescope.ensemble(scenario, runs, generations, jobs=1)

    def peak(work):
        tracemalloc.start()
        work()
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    for label, small, large in (
        ("n from 200 to 2,000", ensemble(runs=2), ensemble(size=2000, runs=2)),
        ("n from 10,000 to 100,000", ensemble(10_000, 1, 500), ensemble(100_000, 1, 500)),
        ("n from 100,000 to 1,000,000", ensemble(100_000, 1, 50), ensemble(1_000_000, 1, 50)),
        ("runs from 10 to 100", ensemble(runs=10), ensemble(runs=100)),
        (
            "generations from 20,000 to 200,000",
            ensemble(runs=5),
            ensemble(runs=5, generations=200_000),
        ),
    ):
        fast, slow = race((small, 1), (large, 1))
        yield label, f"time {fast / slow:.1f}×, memory {peak(large) / peak(small):.1f}×", "10×"
