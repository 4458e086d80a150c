"""The rows of the parameter panel, and what setting one does."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

from cyclescope.errors import InputError, quoted
from cyclescope.files.scenario import toml_value
from cyclescope.reports import numbers
from cyclescope.scenario import Scenario, keys
from cyclescope.scenario.effects import idle_reason, matters
from cyclescope.scenario.settings import parse_setting
from cyclescope.schema.parameters import Parameter
from cyclescope.schema.tables import Table
from cyclescope_tui.state.session import Session

#: The section of the few rows that matter most.
MAIN = "Scenario"
_SECTIONS = {
    "game": "Game",
    "rates": "Adaptation",
    "population": "Population",
    "network": "Network",
    "theory": "Theory",
}
_UNLISTED = ("format", "name", "description", "network.file", "network.columns", "network.links")
HORIZON = Parameter(
    "run length", "Generations in each of those runs.", limits=(100, 10**7), whole=True
)


@dataclass(frozen=True)
class Setting:
    key: str
    section: str
    parameter: Parameter
    value: Any
    #: Why it has no effect, if it has none.
    idle: str | None = None
    #: Set for a view's own row, which is no key of the scenario.
    assign: Callable[[Any], object] | None = field(default=None, compare=False)

    @property
    def shown(self) -> str:
        return _shown(self.value)

    @property
    def typed(self) -> str:
        """The value as it would be typed."""
        return self.value if isinstance(self.value, str) else toml_value(_plain(self.value))


def view_setting(
    section: str, parameter: Parameter, value: Any, assign: Callable[[Any], object]
) -> Setting:
    return Setting(f"{section}.{parameter.label}", section, parameter, value, assign=assign)


@lru_cache(maxsize=1)
def scenario_settings(scenario: Scenario) -> list[Setting]:
    settings = []
    for key, parameter in keys.declared(scenario).items():
        section = _SECTIONS.get(key.partition(".")[0], "Run")
        if key in _UNLISTED or (key == "theory.rates" and scenario.theory.rates is None):
            continue
        if idle_reason(scenario, key) and keys.value_of(scenario, key) is None:
            continue
        settings += [
            Setting(name, section, entry, keys.value_of(scenario, name), _idle(scenario, name))
            for name, entry in _rows(scenario, key, parameter).items()
        ]
    main = _main_keys(scenario, settings)
    first = [replace(row, section=MAIN) for key in main for row in settings if row.key == key]
    sections = [row.section for row in settings]
    others = [row for row in settings if row.key not in main]
    return first + sorted(others, key=lambda row: (sections.index(row.section), bool(row.idle)))


def _main_keys(scenario: Scenario, settings: list[Setting]) -> list[str]:
    """The few that matter in this scenario. Their order stays put while their values change."""
    game = [row for row in settings if row.section == "Game" and row.key != "game.kind"]
    return [
        "rates.values" if scenario.rates.kind == "list" else "rates.spread",
        *(["rates.column_spread"] if scenario.game.shape.roles > 1 else []),
        next((row for row in game if scenario.game.leading_key.startswith(row.key)), game[0]).key,
        "network.rewiring" if matters(scenario, "network.rewiring") else "population.size",
        "population.selection"
        if matters(scenario, "population.selection")
        else "population.mutation",
        "rates.mean",
    ]


def enter(setting: Setting, text: str, session: Session) -> None:
    """Take a typed value. Raises ``InputError`` and changes nothing if it will not do."""
    if text != setting.typed:
        _set(setting, parse_setting(f"{setting.key}={text}")[1], session)


def nudge(setting: Setting, direction: int, session: Session) -> None:
    parameter = setting.parameter
    if not (parameter.is_number or parameter.choices or parameter.switch):
        raise InputError("This one has no steps. Press enter to type it.")
    if setting.assign:
        changes = {setting.key: parameter.nudged(setting.value, direction)}
    else:
        changes = keys.nudge(session.scenario, setting.key, direction)
    value = changes.pop(setting.key)
    if value == setting.value:
        raise InputError(f"{setting.shown} is the {'upper' if direction > 0 else 'lower'} limit.")
    _set(setting, value, session, **changes)


def _set(setting: Setting, value: Any, session: Session, **others: Any) -> None:
    if setting.assign:
        setting.assign(_checked(setting.parameter, value))
        return
    scenario = session.scenario
    if (setting.key, value) == ("rates.kind", "list") and scenario.rates.values is None:
        rates = scenario.rates.classes(scenario.mean_rate, 2)[0]
        others["rates.values"] = [numbers.settled(rate, 4) for rate in rates]
    session.change({setting.key: value, **others})


def _checked(parameter: Parameter, entry: Any) -> Any:
    """For a value that no scenario checks."""
    try:
        value = parameter.checked(entry)
        if parameter.is_number and not isinstance(value, int | float):
            raise ValueError
        if parameter.whole and value != int(value):
            raise ValueError
    except ValueError:
        raise InputError(f"found {quoted(entry)}; allowed: {parameter.allowed}") from None
    return int(value) if parameter.whole else value


def _idle(scenario: Scenario, key: str) -> str | None:
    reason = idle_reason(scenario, key)
    return f"No effect, since {reason}." if reason else None


def _rows(scenario: Scenario, key: str, parameter: Parameter) -> dict[str, Parameter]:
    """A key's own row, or rows for those of its entries that are worth nudging."""
    value = keys.value_of(scenario, key)
    if not isinstance(value, tuple):
        return {key: parameter}
    named, nested = len(parameter.entries) == len(value), isinstance(value[0], Table)
    if not (named or nested):
        return {key: parameter}
    entries = {n: p for n, p in keys.numeric_keys(scenario).items() if n.startswith(f"{key}.")}
    if named:
        return entries
    return {key: parameter} | {name: p for name, p in entries.items() if not name[-1].isdigit()}


def _plain(value: Any) -> Any:
    if isinstance(value, Table):
        fields = value.to_dict(defaults=False)
        return fields["name"] if list(fields) == ["name"] else fields
    return [_plain(entry) for entry in value] if isinstance(value, tuple) else value


def _shown(value: Any) -> str:
    if isinstance(value, tuple):
        if isinstance(value[0], tuple):
            return f"{len(value)}×{len(value[0])}"
        return " ".join(
            numbers.plain(v, 2).replace("0.", ".", 1)
            if isinstance(v, float) and 0 < v < 1
            else _shown(v)
            for v in value
        )
    if isinstance(value, bool):
        return toml_value(value)
    if isinstance(value, float | int):
        return str(value) if isinstance(value, int) and value > 1e6 else numbers.plain(value, 4)
    return "auto" if value is None else str(getattr(value, "name", value))
