"""Which keys make a difference in a scenario, and where: in the simulation or in the theory.

A key that depends on a choice in its own table says so in its declaration, with ``needs``, and
a rule lists the keys that it reads. Whatever else reaches across tables is a row of ``_CASES``.
A game's numbers are simply tried.
"""

import contextlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from cyclescope.arrays import Floats
from cyclescope.errors import InputError
from cyclescope.notes import note
from cyclescope.scenario import Scenario
from cyclescope.scenario.games.groups import GroupGame
from cyclescope.scenario.games.matrix import MatrixGame
from cyclescope.scenario.heterogeneity import spread_of
from cyclescope.scenario.keys import declared, numeric_keys, value_of
from cyclescope.scenario.rules import RULE_KEYS

SIMULATION, THEORY, BOTH = "simulation", "theory", "both"


class _Case(NamedTuple):
    #: Each stands for its entries too.
    keys: tuple[str, ...]
    #: What these keys then leave as it is.
    side: str
    reason: str
    holds: Callable[[Scenario], bool] = lambda scenario: True


def _in_groups(scenario: Scenario) -> bool:
    return isinstance(scenario.game, GroupGame)


def _switches(scenario: Scenario) -> bool:
    return bool(scenario.rate_classes(1)[0].any()) and scenario.population.mutation < 1


def _is_neutral(scenario: Scenario) -> bool:
    return "population.selection" in scenario.rule.keys and scenario.population.selection == 0


def _has_equal_rates(scenario: Scenario) -> bool:
    return spread_of(scenario) == 0


def _has_own_rates(scenario: Scenario) -> bool:
    return scenario.theory.rates is not None


def _has_one_class(scenario: Scenario) -> bool:
    theory = scenario.theory
    return len(theory.rates or scenario.rates.classes(1.0, theory.classes)[0]) == 1


def _averages_alike(scenario: Scenario) -> bool:
    """Whether all have as many games, under a rule that is blind to that number."""
    population, topology = scenario.population, scenario.topology
    return (
        scenario.rule.rate_is_probability
        and (population.match_probability == 1 or not scenario.rule.draws_games)
        and not (_in_groups(scenario) or scenario.network.self_play)
        and (topology is None or topology.common_degree is not None)
    )


def _sees_pairing(scenario: Scenario) -> bool:
    """Whether the theory feels its noise, or the players whom it leaves without a game."""
    some_are_idle = scenario.rule.draws_games and scenario.meetings.playing < 1
    return scenario.rule.tuning(scenario).noisy or some_are_idle


def _rate_ignores_self_play(scenario: Scenario) -> bool:
    """One game more lowers the linear rule's default rate."""
    given = scenario.rates.mean is not None or scenario.rates.values is not None
    return given or scenario.rule.rate_is_probability or scenario.population.payoffs != "summed"


def _theory_ignores_neighbours(scenario: Scenario) -> bool:
    """Otherwise their number sets the noise of pairing, or the classes."""
    return not (scenario.rule.draws_games or scenario.theory_has_hubs)


def _theory_ignores_self_play(scenario: Scenario) -> bool:
    """It also spares a player an average over no games."""
    population = scenario.population
    all_play = population.payoffs == "summed" or population.match_probability == 1
    return _rate_ignores_self_play(scenario) and (all_play or not scenario.rule.draws_games)


def _earns_nothing_alone(scenario: Scenario) -> bool:
    return (
        not _in_groups(scenario)
        and scenario.population.payoffs == "summed"
        and _rate_ignores_self_play(scenario)
        and not scenario.game.table.payoffs.diagonal().any()
    )


# Degrees say how often a player mutates, too.
_RESPONSE_KEYS = RULE_KEYS - {"theory.degrees"}
_SPREADS = ("rates.spread", "rates.column_spread")
_RATE_KEYS = (*_SPREADS, "rates.kind", "rates.weights", "rates.applies_to")
_LINK_KEYS = ("network.neighbours", "network.rewiring", "network.wrap")
# fmt: off
_CASES = (
    _Case(("population.rule", *_RESPONSE_KEYS, *_RATE_KEYS, *_LINK_KEYS), BOTH, "nobody adapts",
          lambda s: not _switches(s)),
    _Case(("rates.mean", "rates.column_mean", "rates.values"), BOTH, "every update is a mutation",
          lambda s: s.population.mutation == 1),
    _Case((*_RESPONSE_KEYS - {"population.selection"},), BOTH, "population.selection is 0",
          _is_neutral),
    _Case(("population.match_probability",), BOTH, "the game is played in groups", _in_groups),
    _Case(("population.payoffs",), BOTH, "each player has one game",
          lambda s: _in_groups(s) and not s.network.is_well_mixed),
    _Case(("population.payoffs",), BOTH, "all players have as many games", _averages_alike),

    _Case(("network.self_play",), BOTH, "no strategy earns anything against itself",
          _earns_nothing_alone),
    _Case(("rates.weights",), BOTH, "all rates are equal", _has_equal_rates),
    _Case(("rates.applies_to",), SIMULATION, "all rates are equal", _has_equal_rates),
    _Case(("rates.applies_to",), THEORY, "all rates are equal",
          lambda s: _has_equal_rates(s) and not _has_own_rates(s)),
    _Case(("rates.kind",), SIMULATION, "all rates are equal",
          lambda s: s.rates.kind != "list" and _has_equal_rates(s)),
    _Case(("rates.kind",), THEORY, "all rates are equal",
          lambda s: s.rates.kind != "list" and _has_equal_rates(s) and s.theory.classes == 2),
    _Case((*_SPREADS, "rates.column_mean", "rates.kind", "theory.classes"), THEORY,
          "theory.rates gives the classes", _has_own_rates),
    _Case((*_SPREADS, "rates.applies_to"), THEORY, "the theory has one class", _has_one_class),
    _Case(("theory.response", "theory.g0"), BOTH, "the theory has one class",
          lambda s: _has_one_class(s) and not (s.rule.rate_is_probability or s.theory.noise)),
    _Case((*_SPREADS, "rates.kind", "rates.applies_to"), THEORY, "no strategy is favoured",
          lambda s: (_is_neutral(s) or not np.ptp(s.game.table.payoffs)) and not s.theory.noise),
    _Case(("theory.classes",), BOTH, "the rates are not uniform",
          lambda s: s.rates.kind != "uniform" and not _has_own_rates(s)),
    _Case(("theory.response",), BOTH, "pairing adds no noise",
          lambda s: "theory.g0" not in s.rule.keys and not s.meetings.variance_spread),
    _Case(("theory.degrees",), BOTH, "all players have as many links", lambda s: not s.has_hubs),
    _Case(("theory.clock",), BOTH, "updates come in sequence",
          lambda s: s.population.schedule == "sequential"),
    _Case(("theory.clock",), BOTH, "a theory with noise steps by generations",
          lambda s: s.theory.noise),
    _Case(("population.match_probability", "population.payoffs"), THEORY,
          "the theory leaves out the noise of pairing",
          lambda s: s.rule.rate_is_probability and not _sees_pairing(s)),
)
# fmt: on
# What a key's table says already, and so is worth no warning when one value is set.
_BY_NATURE = (
    _Case(("theory",), SIMULATION, "it is a key of the theory"),
    _Case(("network.rewiring",), THEORY, "the theory is well mixed"),
    _Case(("network.neighbours",), THEORY, "the theory is well mixed", _theory_ignores_neighbours),
    _Case(("network.self_play",), THEORY, "the theory is well mixed", _theory_ignores_self_play),
)


def idle_reason(scenario: Scenario, key: str) -> str | None:
    """Why a key or a list's entry has no effect at all, such as "all rates are equal"; or None."""
    reasons = _reasons(scenario, key)
    return next(iter(reasons.values())) if len(reasons) == 2 else None


def matters(scenario: Scenario, key: str) -> bool:
    return idle_reason(scenario, key) is None


def warning(scenario: Scenario, key: str) -> str | None:
    """A sentence for a key that has no effect, or moves only the simulation or the theory."""
    return _warning([scenario], key)


def note_idle_keys(scenario: Scenario, keys: Iterable[str]) -> None:
    """Warn of each of these keys that does less than whoever set it would expect."""
    note_grid([scenario], varied=(), given=keys)


def note_grid(corners: Sequence[Scenario], varied: Iterable[str], given: Iterable[str]) -> None:
    """The same for a grid, where a key that matters at any corner needs no warning."""
    texts = [_warning(corners, key) for key in varied]
    for key in given:
        one_sided = any(_is_among(key, case.keys) for case in _BY_NATURE)
        as_expected = one_sided and any(matters(corner, key) for corner in corners)
        if _is_set(corners[0], key) and not as_expected:
            texts.append(_warning(corners, key))
    for text in filter(None, texts):
        note(text)


def _is_set(scenario: Scenario, key: str) -> bool:
    return _whole(key) in declared(scenario) and value_of(scenario, _whole(key)) is not None


def _warning(scenarios: Sequence[Scenario], key: str) -> str | None:
    reasons, *others = (_reasons(scenario, key) for scenario in scenarios)
    sides = [side for side in reasons if all(side in other for other in others)]
    if not sides:
        return None
    moved = SIMULATION if sides[0] == THEORY else THEORY
    verb = "has no effect" if len(sides) == 2 else f"moves only the {moved}"
    return f"{key} {verb}, since {reasons[sides[0]]}"


@lru_cache(maxsize=256)
def _reasons(scenario: Scenario, key: str) -> dict[str, str]:
    """For each side that the key leaves as it is, why. The most telling reason comes first."""
    if reason := _unmet_need(scenario, key):
        return {SIMULATION: reason, THEORY: reason}
    reasons: dict[str, str] = {}
    for case in (*_CASES, *_BY_NATURE):
        if _is_among(key, case.keys) and case.holds(scenario):
            if case.side == BOTH:
                return {SIMULATION: case.reason, THEORY: case.reason}
            reasons.setdefault(case.side, case.reason)
    if key.startswith("game.") and (reason := _unseen_in_game(scenario, key)):
        return {SIMULATION: reason, THEORY: reason}
    return reasons


def _is_among(key: str, keys: Iterable[str]) -> bool:
    return any(key == whole or key.startswith(whole + ".") for whole in keys)


def _whole(key: str) -> str:
    """The declared key of which this one may be an entry."""
    return ".".join(key.split(".")[:2])


def _unmet_need(scenario: Scenario, key: str) -> str | None:
    if key in RULE_KEYS and key not in scenario.rule.keys:
        return f"population.rule is {scenario.population.rule}"
    is_group_count = isinstance(scenario.game, GroupGame) and key == scenario.game.groups_key
    if is_group_count and not scenario.network.is_well_mixed:
        return "each player has one game"
    parameter = declared(scenario).get(_whole(key))
    if parameter is None or parameter.needs is None:
        return None
    other, allowed = f"{key.partition('.')[0]}.{parameter.needs[0]}", parameter.needs[1]
    value = value_of(scenario, other)
    return None if value in allowed else f"{other} is {value}"


def _unseen_in_game(scenario: Scenario, key: str) -> str | None:
    """Why the players cannot tell one value of a game's number from another, if they cannot."""
    if not _switches(scenario):
        reason = "nobody adapts"
    elif _is_neutral(scenario):
        reason = "population.selection is 0"
    elif _in_groups(scenario):
        return None
    elif scenario.rule.compares_payoffs:
        reason = "it changes no payoff between these strategies"
    else:
        reason = "it does not change who beats whom"
    parameter = declared(scenario).get(_whole(key))
    # The kind and the list of strategies are more than their numbers.
    if parameter is None or (parameter.limits is None and key.count(".") < 3):
        return None
    if isinstance(scenario.game, MatrixGame) and _switches(scenario):
        # Trying each of a thousand entries would be slow.
        return reason if _is_unseen_payoff(scenario, key) else None
    seen = _seen(scenario)
    alike = (np.allclose(_seen(other), seen, 1e-12, 0) for other in _variations(scenario, key))
    return reason if next(alike, False) and all(alike) else None


def _is_unseen_payoff(scenario: Scenario, key: str) -> bool:
    if _is_neutral(scenario):
        # The default rate follows the payoffs.
        return scenario.rates.mean is not None or scenario.rates.values is not None
    position = key.split(".")[2:]
    return not scenario.rule.compares_payoffs and len(position) == 2 and position[0] == position[1]


def _seen(scenario: Scenario) -> Floats:
    """All that a game passes on to the dynamics: its payoffs, and its default rate."""
    if not _switches(scenario):
        return np.zeros(1)
    if _is_neutral(scenario):
        return np.array([scenario.mean_rate])
    return np.append(scenario.rule.perceived(scenario.game).table.payoffs, scenario.mean_rate)


def _variations(scenario: Scenario, key: str) -> Iterator[Scenario]:
    """The scenario with each number under the key nudged, and at its limits."""
    for name, parameter in numeric_keys(scenario).items():
        if _is_among(name, [key]):
            nudged = parameter.nudged(value_of(scenario, name), 1)
            for value in (nudged, *(parameter.limits or ())):
                with contextlib.suppress(InputError):
                    yield scenario.replace({name: value})
