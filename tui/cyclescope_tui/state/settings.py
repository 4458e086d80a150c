"""The rows of the parameter panel."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from cyclescope.errors import InputError, quoted
from cyclescope.files.scenario import toml_value
from cyclescope.reports import numbers
from cyclescope.scenario import Scenario, keys
from cyclescope.scenario.effects import matters
from cyclescope.scenario.settings import parse_setting
from cyclescope.schema.parameters import Parameter
from cyclescope.schema.tables import Table

_SECTIONS = {"game": "Game", "rates": "Adaptation", "population": "Population", "theory": "Theory"}
_UNITS = Parameter(
    "units",
    "Match the simulation, or use the paper's βx, βy and G(0).",
    choices=("matched", "paper"),
)


@dataclass(frozen=True)
class Setting:
    key: str
    section: str
    parameter: Parameter
    value: Any
    #: Raises ``InputError`` and changes nothing if the value will not do.
    assign: Callable[[Any], object]

    @property
    def shown(self) -> str:
        return _shown(self.value)

    @property
    def typed(self) -> str:
        """The value as it would be typed."""
        return self.value if isinstance(self.value, str) else toml_value(_plain(self.value))

    @property
    def adjustable(self) -> bool:
        return self.parameter.is_number or bool(self.parameter.choices)

    def enter(self, text: str) -> None:
        self.assign(parse_setting(f"{self.key}={text}")[1])


def view_setting(
    section: str, parameter: Parameter, value: Any, assign: Callable[[Any], object]
) -> Setting:
    """A setting that belongs to a view, and so is checked here and not by the scenario."""

    def checked(entry: Any) -> None:
        try:
            entry = parameter.checked(entry)
            if parameter.is_number and not isinstance(entry, int | float):
                raise ValueError
            if parameter.whole and entry != int(entry):
                raise ValueError
        except ValueError:
            raise InputError(f"found {quoted(entry)}; allowed: {parameter.allowed}") from None
        assign(int(entry) if parameter.whole else entry)

    return Setting(f"{section}.{parameter.label}", section, parameter, value, checked)


def scenario_settings(
    scenario: Scenario,
    change: Callable[[dict[str, Any]], object],
    toggle_units: Callable[[], object],
) -> list[Setting]:
    def assign(key: str, value: Any) -> None:
        changes = {key: value}
        if key == "rates.kind" and value == "list" and scenario.rates.values is None:
            rates = scenario.rates.classes(scenario.mean_rate, 2)[0]
            changes |= {"rates.values": [float(f"{rate:.4g}") for rate in rates]}
        change(changes)

    units = "matched" if scenario.theory.rates is None else "paper"
    settings, single = [], keys.numeric_keys(scenario)
    for key, parameter in keys.declared(scenario).items():
        section = _SECTIONS.get(key.partition(".")[0], "Run")
        if key == "theory.rates":
            settings.append(
                view_setting(section, _UNITS, units, lambda new: new == units or toggle_units())
            )
        if (
            key == "format"
            or not matters(scenario, key)
            or (key, units) == ("theory.rates", "matched")
        ):
            continue
        value = keys.value_of(scenario, key)
        entries = {name: entry for name, entry in single.items() if name.startswith(key + ".")}
        rows = {key: parameter}
        if parameter.entries and len(parameter.entries) == len(value):
            rows = entries
        elif isinstance(value, tuple) and isinstance(value[0], Table):
            rows |= {name: entry for name, entry in entries.items() if not name[-1].isdigit()}
        settings += [
            Setting(name, section, entry, keys.value_of(scenario, name), partial(assign, name))
            for name, entry in rows.items()
        ]
    return settings


def _plain(value: Any) -> Any:
    if isinstance(value, Table):
        fields = value.to_dict(defaults=False)
        return fields["name"] if list(fields) == ["name"] else fields
    return [_plain(entry) for entry in value] if isinstance(value, tuple) else value


def _shown(value: Any) -> str:
    if isinstance(value, tuple):
        if isinstance(value[0], tuple):
            return f"{len(value)}×{len(value)}"
        return " ".join(
            numbers.plain(v, 2).replace("0.", ".", 1)
            if isinstance(v, float) and 0 < v < 1
            else _shown(v)
            for v in value
        )
    if isinstance(value, float | int):
        return str(value) if isinstance(value, int) and value > 1e6 else numbers.plain(value, 4)
    return "auto" if value is None else str(getattr(value, "name", value))
