"""Reading and changing a scenario by dotted key, such as ``rates.spread`` or ``game.a.3``."""

import dataclasses
from collections.abc import Iterator, Mapping
from typing import Any, TypeVar

from cyclescope.errors import InputError, quoted, suggestion
from cyclescope.scenario.games import GAMES, KIND, make_game
from cyclescope.scenario.games.bimatrix import pair_keys, with_pair_split
from cyclescope.scenario.games.matrix import payoff_keys, payoffs_of
from cyclescope.scenario.network import LISTED
from cyclescope.scenario.networks import NETWORKS
from cyclescope.scenario.networks.given import is_graph
from cyclescope.scenario.tables import ScenarioTables
from cyclescope.schema.parameters import Parameter
from cyclescope.schema.tables import Table

Tables = TypeVar("Tables", bound=ScenarioTables)
TABLES = ("game", "rates", "population", "network", "theory")
_COLUMN_KEYS = ("rates.column_mean", "rates.column_spread")


def replaced(scenario: Tables, changes: Mapping[str, Any]) -> Tables:
    tables = scenario.to_dict()
    tables.setdefault("network", {})
    if is_graph(changes.get("network")):
        changes = {"network.links" if key == "network" else key: changes[key] for key in changes}
    changes = with_pair_split(changes, "game.")
    _clear_outdated_game(scenario, tables, changes)
    _clear_outdated_rates(scenario, tables, changes)
    _clear_outdated_links(tables, changes)
    for key, value in changes.items():
        _assign(scenario, tables, key, value)
    if "population.start" not in changes and (start := tables["population"].pop("start", None)):
        # A start for another number of strategies cannot carry over.
        is_new = any(key.startswith("game") for key in changes)
        game = make_game(tables["game"]) if is_new else scenario.game
        if game.shape == scenario.game.shape:
            tables["population"]["start"] = start
    return type(scenario)(**tables)


def _clear_outdated_game(
    scenario: ScenarioTables, tables: dict[str, Any], changes: Mapping[str, Any]
) -> None:
    """Drop the keys that another kind, or payoffs of another shape, leave without meaning."""
    game = tables["game"]
    payoffs, column_payoffs = changes.get("game.payoffs"), changes.get("game.column_payoffs")
    implied = "matrix" if payoffs is not None and "payoffs" not in game else game["kind"]
    kind = changes.get("game.kind", implied if column_payoffs is None else "bimatrix")
    if str(kind).lower() != game["kind"]:
        tables["game"] = {"kind": kind}
        tables.pop("name", None)
        tables.pop("description", None)
        for key in _COLUMN_KEYS:
            tables["rates"].pop(key.removeprefix("rates."), None)
        if column_payoffs is not None and payoffs is None:
            # The game at hand becomes the row player's.
            tables["game"]["payoffs"] = payoffs_of(scenario.game)
    elif kind == "bimatrix" and payoffs is not None and column_payoffs is not None:
        given = pair_keys(payoffs, column_payoffs, {})
        sizes = len(given["payoffs"]), len(given["payoffs"][0])
        for key, size in zip(("strategies", "column_strategies"), sizes, strict=True):
            if key in given or len(game.get(key, ())) != size:
                game.pop(key, None)
    elif kind == "matrix":
        given = payoff_keys(payoffs)
        rows = given["payoffs"]
        if "strategies" in given or (isinstance(rows, list) and len(rows) != len(game["payoffs"])):
            game.pop("strategies", None)


def _clear_outdated_rates(
    scenario: ScenarioTables, tables: dict[str, Any], changes: Mapping[str, Any]
) -> None:
    """A list of rates goes when another kind comes, and leaves its mean."""
    rates = tables["rates"]
    kind = str(changes.get("rates.kind", "list" if "rates.values" in changes else rates["kind"]))
    if kind.lower() != "list" and rates.pop("values", None):
        rates.pop("weights", None)
        rates["mean"] = scenario.mean_rate
    rates["kind"] = kind


def _clear_outdated_links(tables: dict[str, Any], changes: Mapping[str, Any]) -> None:
    """A user's network implies the kind and the size, and goes when another kind comes."""
    network = tables["network"]
    given = any(changes.get(f"network.{key}") is not None for key in ("file", "links"))
    if given or str(changes.get("network.kind", LISTED)).strip().lower() != LISTED:
        for key in ("kind", "file", "links", "columns"):
            network.pop(key, None)
    table = changes.get("network")
    if given or (isinstance(table, Mapping) and {"file", "links"} & set(table)):
        del tables["population"]["size"]


def _assign(scenario: ScenarioTables, tables: dict[str, Any], key: str, value: Any) -> None:
    *path, last = key.split(".")
    if (path[0] if path else last) not in ScenarioTables.fields():
        raise _unknown(scenario, key)
    if key in TABLES:
        value = dict(getattr(scenario, key).keys_of(value))
    place: Any = tables
    for depth, step in enumerate(path):
        if not isinstance(place, dict | list) or (isinstance(place, dict) and step not in place):
            raise _unknown(scenario, key)
        place = place[_index(place, step, path[:depth])] if isinstance(place, list) else place[step]
    if isinstance(place, list):
        place[_index(place, last, path)] = value
    elif not isinstance(place, dict):
        raise _unknown(scenario, key)
    elif value is None and (last in place or key in (*declared(scenario), *_COLUMN_KEYS)):
        place.pop(last, None)
    else:
        place[last] = value


def _index(entries: list[Any] | tuple[Any, ...], step: str, path: list[str]) -> int:
    if step not in [str(number + 1) for number in range(len(entries))]:
        raise InputError(
            f"{'.'.join(path)}: found entry {quoted(step)}; allowed: 1 to {len(entries)}"
        )
    return int(step) - 1


def _unknown(scenario: ScenarioTables, key: str) -> InputError:
    known = [*declared(scenario), *numeric_keys(scenario)]
    exact = [candidate for candidate in known if candidate.endswith("." + key)]
    hint = suggestion(exact[0] if exact else key, dict.fromkeys(known))
    return InputError(f"{key[:60]}: unknown key; {hint}")


def declared(scenario: ScenarioTables) -> dict[str, Parameter]:
    """Every key of this scenario's tables, with its declaration."""
    keys = {"game.kind": KIND}
    for name in TABLES:
        table: Table = getattr(scenario, name)
        keys |= {f"{name}.{key}": parameter for key, parameter in table.parameters().items()}
    if scenario.game.shape.roles == 1:
        keys = {key: parameter for key, parameter in keys.items() if key not in _COLUMN_KEYS}
    return keys | ScenarioTables.parameters()


def value_of(scenario: ScenarioTables, key: str) -> Any:
    """A key's value, with the defaults that depend on other keys filled in."""
    if key == "rates.mean":
        return scenario.mean_rate
    if key in _COLUMN_KEYS:
        mean, spread = scenario.rates.of_role(1, scenario.mean_rate)
        return mean if key == "rates.column_mean" else spread
    if key == "population.updates":
        return scenario.population.update_count
    value: Any = scenario
    for step in key.split("."):
        value = value[int(step) - 1] if isinstance(value, tuple) else getattr(value, step)
    return value


def nudge(scenario: ScenarioTables, key: str, direction: int) -> dict[str, Any]:
    """The changes that take a key to its next value above (+1) or below (−1).

    Where a network allows only some sizes, the size follows the kind and steps among them.
    """
    parameter = (declared(scenario) | numeric_keys(scenario))[key]
    old = value_of(scenario, key)
    value = parameter.nudged(old, direction)
    if key == "network.kind":
        # A user's own network cannot be reached without its file.
        value = parameter.nudged(value, direction) if value == LISTED else value
        if value in NETWORKS:
            size = NETWORKS[value].size_near(scenario.population.size, 0)
            return {key: value, "population.size": size}
    elif scenario.topology is not None and key == "population.size":
        value = scenario.topology.size_near(value, direction)
    elif scenario.topology is not None and key == "network.neighbours":
        value = scenario.topology.neighbours_near(value, direction)
    return {key: value}


def changed_keys(old: ScenarioTables, new: ScenarioTables) -> list[str]:
    before, after = flattened(old), flattened(new)
    return [key for key in before | after if before.get(key) != after.get(key)]


def flattened(scenario: ScenarioTables) -> dict[str, Any]:
    """The keys that have a value, dotted."""
    tables = scenario.to_dict()
    nested = {
        f"{name}.{key}": value for name in TABLES for key, value in tables.pop(name, {}).items()
    }
    return tables | nested


def needs_restart(old: ScenarioTables, new: ScenarioTables) -> str | None:
    """A changed key that a running population cannot take up, if there is one."""
    parameters = declared(old) | declared(new)
    keys = [key for key in changed_keys(old, new) if parameters[key].restarts]
    if old.game.shape != new.game.shape:
        keys.append("game.strategies")
    return keys[0] if keys else None


def numeric_keys(scenario: ScenarioTables) -> dict[str, Parameter]:
    """Every single number of the scenario, entries of lists included."""
    return {
        name: entry
        for key, parameter in declared(scenario).items()
        if key != "format" and not key.startswith("population.start")
        for name, entry in _numbers(key, parameter, value_of(scenario, key))
    }


def numeric_parameter(scenario: ScenarioTables, key: str) -> Parameter:
    """The declaration of a key that can be varied."""
    numbers = numeric_keys(scenario)
    if key in numbers:
        return numbers[key]
    if key in declared(scenario):
        raise InputError(f"{key}: not a single number; allowed: {', '.join(numbers)}")
    if any(key.removeprefix("game.") in game.fields() for game in GAMES.values()):
        replaced(scenario, {key: 0})
    raise _unknown(scenario, key)


def _numbers(key: str, parameter: Parameter, value: Any) -> Iterator[tuple[str, Parameter]]:
    if isinstance(value, Table):
        for name, inner in value.parameters().items():
            owned = dataclasses.replace(inner, label=f"{getattr(value, 'name', '')} {inner.label}")
            yield from _numbers(f"{key}.{name}", owned, getattr(value, name))
    elif isinstance(value, tuple):
        named = len(parameter.entries) == len(value)
        for index, entry in enumerate(value):
            symbol = parameter.entries[index] if named else f"{parameter.symbol}{index + 1}"
            single = dataclasses.replace(parameter, symbol=symbol, form="", entries=())
            yield from _numbers(f"{key}.{index + 1}", single, entry)
    elif parameter.is_number:
        yield key, parameter
