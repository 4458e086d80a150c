"""An app whose colours and characters follow its ``Look``, and nothing in the environment."""

from collections.abc import Sequence

from rich.color import ColorSystem
from textual.app import App
from textual.filter import LineFilter
from textual.screen import Screen
from textual.theme import Theme
from textual.widget import Widget

from cyclescope_tui.drawing.look import THEMES, Look
from cyclescope_tui.drawing.palette import hex_color
from cyclescope_tui.terminal.filter import TerminalFilter

#: The stylesheet has a variable for each.
_ROLES = ("accent", "raised", "faint", "muted", "good", "bad", "caution")


def _theme(name: str) -> Theme:
    variables = {role: hex_color(name, role) for role in _ROLES}
    return Theme(
        f"cyclescope-{name}",
        primary=variables["accent"],
        accent=variables["accent"],
        foreground=hex_color(name, "text"),
        background=hex_color(name, "background"),
        dark=name == "dark",
        variables=variables | {"frame": hex_color(name, "border")},
    )


class LookApp(App[None], inherit_bindings=False):
    def __init__(self) -> None:
        # Before Textual reads it, so that TEXTUAL_THEME has no say.
        self._reactive_theme = "textual-dark"
        super().__init__()
        self.no_color, self.console._color_system = False, ColorSystem.TRUECOLOR
        self.animation_level = "none"
        for name in THEMES:
            self.register_theme(_theme(name))
        self.look, self._filter = Look(), TerminalFilter(Look())

    def set_look(self, look: Look) -> None:
        self.look, self._filter = look, TerminalFilter(look)
        self.set_class(look.colors == "none", "-colorless", update=False)
        # Not through the watcher, which would parse the stylesheet again before the first paint.
        self._reactive_theme = f"cyclescope-{look.theme}"
        self.stylesheet.set_variables(self.get_css_variables())
        if self.screen_stack:
            self._invalidate_css()
            self.refresh_css(animate=False)
            for stack in self._screen_stacks.values():
                for screen in stack:
                    for widget in screen.walk_children(Widget):
                        widget.notify_style_update()
                        widget.refresh()

    def mark_as_styled(self, screen: Screen[None]) -> None:
        """Textual would parse the whole stylesheet again for a mode's new screen."""
        screen._css_update_count = self._css_update_count

    def get_line_filters(self) -> Sequence[LineFilter]:
        return [self._filter]
