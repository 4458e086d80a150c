"""The Moran rules, logit and two populations, against the older rules and against Nashpy."""

import itertools
import tracemalloc

import nashpy
import numpy as np

import cyclescope
from cyclescope.simulation.engine import Simulation
from tests.benchmarks.engine import race

RULES = ("death-birth", "birth-death", "logit")
PENNIES = {"payoffs": [[1, -1], [-1, 1]], "column_payoffs": [[-1, 1], [1, -1]]}


def measure():
    yield from on_the_lattice()
    yield from by_size()
    yield against_nashpy()
    yield from two_populations()


def updating(scenario, generations):
    """A contestant, which goes on from where it was."""
    simulation = Simulation(scenario)

    def work():
        counts = simulation.advance(generations)[-1, 0]
        assert not scenario.game.shape.is_fixed(counts), "a fixed population costs nothing"

    return work, generations * scenario.game.shape.roles * scenario.population.update_count


def on_the_lattice():
    for selection in (1, 8):
        lattice = cyclescope.load("lattice", {"population.selection": selection})
        scenarios = [lattice.replace({"population.rule": rule}) for rule in ("fermi", *RULES)]
        fermi, *others = race(*(updating(scenario, 30) for scenario in scenarios))
        for rule, speed in zip(RULES, others, strict=True):
            yield (
                f"`{rule}` against `fermi` on the 100x100 lattice, w = {selection}",
                f"{1e9 / speed:.0f} against {1e9 / fermi:.1f} ns an update: {fermi / speed:.1f}×",
                "5×",
            )


def by_size():
    for rule, kind in (*((rule, "well-mixed") for rule in RULES), ("birth-death", "lattice")):
        changes = {"population.rule": rule, "network.kind": kind, "population.selection": 1}
        # Four mutants a generation keep even the small population mixed.
        scenario = cyclescope.load("lattice").replace(changes | {"population.mutation": 0.01})
        small, large = race(
            *(
                updating(scenario.replace({"population.size": n}), 400_000 // n)
                for n in (400, 40_000)
            )
        )
        yield f"`{rule}`, {kind}, with 100 times the players", f"{small / large:.1f}× an update", ""


def against_nashpy():
    payoffs, steps = np.array([[1, 3], [4, 1]]), 20
    population = {"rule": "birth-death", "fitness": "linear", "schedule": "sequential"}
    scenario = cyclescope.Scenario(
        game={"payoffs": payoffs}, population=population, rates={"mean": 1, "spread": 0}
    )
    theirs = nashpy.Game(payoffs).moran_process(initial_population=np.arange(200) % 2)
    fast, slow = race(updating(scenario, 1000), (lambda: [*itertools.islice(theirs, steps)], steps))
    return (
        "the Moran process at n = 200 against Nashpy's",
        f"{fast / 1e6:.1f} million against {slow:.0f} updates/s: {fast / slow:,.0f}×",
        "1,000×",
    )


def two_populations():
    pennies = cyclescope.Scenario(game=PENNIES, population={"start": [0.7, 0.3, 0.5, 0.5]})
    one, two = race(updating(cyclescope.load("rsp-neutral-c"), 20_000), updating(pennies, 10_000))
    yield (
        "matching pennies with 200 a side against `rsp-neutral-c`",
        f"{1e9 / two:.0f} against {1e9 / one:.0f} ns an update: {one / two:.1f}×",
        "4×",
    )
    sized = [pennies.replace({"population.size": size}) for size in (10_000, 100_000)]
    small, large = race(*((updating(scenario, 20)[0], 1) for scenario in sized))
    peaks = []
    for scenario in sized:
        tracemalloc.start()
        Simulation(scenario).advance(1)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    yield (
        "the same from 10,000 a side to 100,000",
        f"time {small / large:.1f}×, memory {peaks[1] / peaks[0]:.1f}×",
        "10×",
    )
