"""Section 1: the other ways to suppress the cycle, and mixed rates on a lattice."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from cyclescope.analyses import intervals
from cyclescope.analyses.ensemble import run_seed
from cyclescope.analyses.intervals import Estimate
from cyclescope.arrays import Floats
from cyclescope.files.scenario import load
from cyclescope.paper.study import Study
from cyclescope.paper.verdicts import Finding, finding, measured
from cyclescope.scenario import Scenario
from cyclescope.simulation.engine import Simulation

METHOD = """
The presets `lattice` and `hubs` are set against random regular networks of the same degree, with
one run for every 50 of `--runs`. Of the command's changes they take only the seed. The swing is the
shares' root mean square distance from a third over generations 500 to 1,000, which is 0.471 after a
collapse. A network *suppresses* the cycle if its swing is under half the other's, under each rule.

Cooperators play [[1, 0], [1.02, 0]] under the Fermi rule with w = 40, and are counted over
generations 1,500 to 3,000. Their rates are all 1, or half of them are 0.05. The conditions are a
larger share with the rate on the teacher, and with it on the learner, as in the paper's model.
"""
_RULES = {"invasion": "invasion", "fermi": "Fermi"}
_CYCLE_GENERATIONS, _DILEMMA_GENERATIONS = 1000, 3000
# A run on a network is slow, and so large that few are needed.
_FEWEST_RUNS, _SHARE_OF_RUNS = 3, 50
_DILEMMA = {
    "game.payoffs": [[1, 0], [1.02, 0]],
    "population.rule": "fermi",
    "population.selection": 40,
}


def findings(study: Study) -> Iterator[Finding]:
    lattice = _swings(study, "lattice", {})
    shuffled = _swings(study, "lattice", {"network.kind": "regular"})
    yield _smaller("A lattice suppresses the cycle", {"lattice": lattice, "random links": shuffled})
    rewired = _swings(study, "lattice", {"network.rewiring": 0.2})
    yield _smaller("Long links bring it back", {"lattice": lattice, "a fifth rewired": rewired})
    hubs, even = _swings(study, "hubs", {}), _swings(study, "hubs", {"network.kind": "regular"})
    yield _smaller("Hubs suppress it", {"hubs": hubs, "equal degrees": even})

    equal = _measured(study, _cooperators, "lattice", _DILEMMA | {"rates.mean": 1})
    shares, helps = [measured("cooperators at equal rates", equal, ".1%")], []
    for whose in ("teacher", "learner"):
        changes = _DILEMMA | {"rates.values": [0.05, 1], "rates.applies_to": whose}
        share = _measured(study, _cooperators, "lattice", changes)
        shares.append(measured(f"with the {whose}'s rate mixed", share, ".1%"))
        helps.append(share.low > equal.high)
    yield finding("Sec. 1", "Mixed rates help cooperation on a lattice", shares, *helps)


def _smaller(claim: str, swings: dict[str, dict[str, Estimate]]) -> Finding:
    """That the first network's swing is under half of the second's, under each rule."""
    small, large = swings.values()
    figures = [
        measured(f"swing under {rule}, {network}", swings[network][rule], ".3f")
        for rule in small
        for network in swings
    ]
    halved = (2 * small[rule].high < large[rule].low for rule in small)
    return finding("Sec. 1", claim, figures, *halved)


def _swings(study: Study, preset: str, changes: Mapping[str, Any]) -> dict[str, Estimate]:
    return {
        name: _measured(study, _swing, preset, {**changes, "population.rule": rule})
        for rule, name in _RULES.items()
    }


def _measured(
    study: Study, measure: Callable[[Scenario], float], preset: str, changes: Mapping[str, Any]
) -> Estimate:
    # The user's other changes are meant for the paper's well-mixed population.
    seed, scenario = study.load("suppression").seed, load(preset).replace(changes)
    runs = range(max(_FEWEST_RUNS, study.runs // _SHARE_OF_RUNS))
    scenarios = (scenario.replace({"seed": run_seed(seed, run)}) for run in runs)
    return intervals.mean(list(study.workers.map(measure, scenarios)), within=(0, 1))


def _swing(scenario: Scenario) -> float:
    """The shares' root mean square distance from a third.

    That is a lasting cycle's amplitude, and is largest, at 0.471, once the cycle has collapsed.
    """
    return float(np.sqrt(np.mean((_late_shares(scenario, _CYCLE_GENERATIONS) - 1 / 3) ** 2)))


def _cooperators(scenario: Scenario) -> float:
    return float(_late_shares(scenario, _DILEMMA_GENERATIONS)[:, 0].mean())


def _late_shares(scenario: Scenario, generations: int) -> Floats:
    """[generation, strategy], over the second half of a run."""
    counts = list(Simulation(scenario).in_batches(generations))
    return np.concatenate(counts)[generations // 2 :] / scenario.population.size
