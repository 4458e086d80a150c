"""The help's keys and the palette's commands, as they follow from the bindings."""

from collections.abc import Iterator
from typing import Any

from textual.app import App
from textual.binding import Binding
from textual.dom import DOMNode

from cyclescope.files.scenario import presets
from cyclescope_tui.dialogs.palette import Command
from cyclescope_tui.host import ViewHost
from cyclescope_tui.views import VIEWS, view_class


def declared(node: type[DOMNode]) -> Iterator[Binding]:
    """The bindings that have a tooltip, which is what makes one a command of its own."""
    for base in node.__mro__:
        for binding in vars(base).get("BINDINGS", ()):
            if isinstance(binding, Binding) and binding.tooltip:
                yield binding


def help_keys(app: App[Any]) -> list[tuple[str, str]]:
    """Every key that works on this screen, the app's first."""
    active = [e for e in app.active_bindings.values() if e.binding.show or e.binding.tooltip]
    active.sort(key=lambda entry: entry.node is not app)
    keys = {
        entry.binding.description: app.get_key_display(entry.binding) for entry in reversed(active)
    }
    return [(key, words) for words, key in reversed(keys.items()) if words]


def commands(app: ViewHost) -> list[Command]:
    """Every action, view, preset and parameter. An action of another view goes there first."""

    def command(name: str, note: str, key: str, action: str, view: str | None = None) -> Command:
        async def run() -> None:
            if view and view != app.view.NAME:
                await app.run_action(f"show_view({view!r})")
            if not await app.run_action(action, app.view if view else app):
                app.notify(f"{name.capitalize()} has no effect now.")

        return Command(name, note, key, run)

    found = {}
    owners: list[tuple[type[DOMNode], str | None]] = [
        (type(app), None),
        (type(app.view), app.view.NAME),
    ]
    for owner, view in [*owners, *((view_class(name), name) for name in VIEWS)]:
        for binding in declared(owner):
            key = app.get_key_display(binding.with_key(binding.key.partition(",")[0]))
            if binding.action not in found:
                found[binding.action] = command(
                    binding.description, binding.tooltip, key, binding.action, view
                )
    listed = list(found.values())
    for name, preset in presets().items():
        listed.append(command(name, f"Preset: {preset.description}", "", f"open_preset({name!r})"))
    for row in app.view.settings:
        parameter, action = row.parameter, f"set_parameter({row.key!r})"
        note = f"{row.key}: {parameter.help}"
        listed.append(command(parameter.label, note, parameter.symbol, action))
    return listed


def where_it_works(key: str, current: str) -> str | None:
    """For a key that only some views have."""
    found = {name: b for name in VIEWS for b in declared(view_class(name)) if b.key == key}
    if not found:
        return None
    if current in found:
        return f"The key {key} has no effect now. {found[current].tooltip}."
    *others, last = (f"{name.title()} view ({list(VIEWS).index(name) + 1})" for name in found)
    listed = f"{', '.join(others)} and {last}" if others else last
    return f"The key {key} works in the {listed}."
