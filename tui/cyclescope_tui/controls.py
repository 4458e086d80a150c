"""What each key and click does."""

import dataclasses
from collections.abc import Callable
from functools import partial

from cyclescope.errors import InputError
from cyclescope.experiments.ensemble import run_seed
from cyclescope_tui import layout
from cyclescope_tui.dialogs.files import FileDialogs
from cyclescope_tui.dialogs.matrix import MatrixEditor
from cyclescope_tui.dialogs.text import Help
from cyclescope_tui.explorer import Explorer
from cyclescope_tui.state.run_thread import SPEEDS, speed_label
from cyclescope_tui.state.tour import SCENES
from cyclescope_tui.views.base import DIRECTIONS

_ALIASES = {"k": "up", "j": "down", "=": "+", "_": "-"}
#: These leave the tour playing. Any other key takes over from it.
_SPECTATING = (
    "space",
    ".",
    "+",
    "-",
    "?",
    "b",
    "z",
    "tab",
    "shift+tab",
    "w",
    "a",
    "c",
    "e",
    "s",
)
_ELSEWHERE = {
    "w": "Live and Compare views (1, 2)",
    "a": "Live and Compare views (1, 2)",
    "c": "Live, Compare and Phase views (1, 2, 4)",
    "m": "Compare view (2)",
    "l": "Map view (3)",
    "d": "Map view (3)",
    "v": "Phase view (4), with four strategies or more",
}


class Controls:
    def __init__(self, explorer: Explorer) -> None:
        self._explorer, session, files = explorer, explorer.session, FileDialogs(explorer)
        self._actions: dict[str, Callable[[], object]] = {
            "space": lambda: setattr(explorer, "paused", not explorer.paused),
            ".": self._single_step,
            "+": partial(self._change_speed, 1),
            "-": partial(self._change_speed, -1),
            "h": session.toggle_heterogeneity,
            "t": session.toggle_units,
            "r": session.restart,
            "n": lambda: session.change({"seed": run_seed(session.scenario.seed, -1) % 1_000_000}),
            "u": self._undo,
            "i": lambda: explorer.stage.submit(explorer.bench.choose_next),
            "x": self._edit_matrix,
            "z": lambda: setattr(explorer, "enlarged", not explorer.enlarged),
            "tab": partial(self._move_focus, 1),
            "shift+tab": partial(self._move_focus, -1),
            "b": self._switch_theme,
            "p": files.presets,
            "o": files.open,
            "s": files.save,
            "e": files.export,
            "?": lambda: setattr(explorer, "dialog", Help()),
            "escape": self._back,
            **{
                str(number): partial(explorer.show, name)
                for number, name in enumerate(explorer.views, 1)
            },
        }

    def hints(self) -> tuple[list[tuple[str, str]], int]:
        """For the key bar, most useful first, and how many at the end must show."""
        explorer = self._explorer
        if explorer.dialog:
            return list(explorer.dialog.hints), 1
        if explorer.parameters.editor:
            return [("enter", "set the value"), ("esc", "leave it as it was")], 1
        pause, closing = (
            ("space", "resume" if explorer.paused else "pause"),
            [("?", "help"), ("q", "quit")],
        )
        if explorer.tour:
            loop = ("l", "stop looping" if explorer.tour.looping else "loop")
            return [pause, ("←", "back"), ("→", "next"), loop, ("esc", "take over"), *closing], 2
        steering = explorer.view.first_focus != "parameters" and explorer.focus != "parameters"
        # While the parameters have the focus, enter types a value.
        bindings = explorer.view.keys()
        own = [(key.name, key.label) for key in bindings if steering or key.name != "enter"]
        arrows = ("←↑↓→", "move") if steering else ("←→", "adjust")
        mixing, focus = ("h", "heterogeneity"), ("tab", "focus")
        rest = [("z", "enlarge"), ("u", "undo"), ("+", "faster"), ("-", "slower"), ("s", "save")]
        if explorer.view.name == "live":
            hints = [pause, mixing, arrows, ("r", "restart"), ("p", "presets"), *own, focus, *rest]
        elif explorer.view.animated:
            hints = [
                pause,
                *own[:1],
                arrows,
                *own[1:],
                focus,
                mixing,
                ("r", "restart"),
                ("p", "presets"),
                *rest,
            ]
        else:
            hints = [arrows, *own, focus, ("p", "presets"), rest[0]]
        return [("esc", "back")] * explorer.enlarged + hints + closing, 2

    def press(self, key: str) -> None:
        """``key`` is a character, or a name such as ``enter``."""
        explorer = self._explorer
        explorer.notice, explorer.parameters.error = None, ""
        editing = (explorer.dialog or explorer.parameters).editor is not None
        key = key if editing else _ALIASES.get(key, key)
        if key in ("ctrl+c", "ctrl+q") or (key == "q" and not editing):
            explorer.host.exit()
        elif dialog := explorer.dialog:
            self._guarded(dialog.escape if key == "escape" else partial(dialog.press, key))
        elif editing:
            explorer.parameters.type(key)
        else:
            self._guarded(partial(self._command, key))

    def paste(self, text: str) -> None:
        if editor := (self._explorer.dialog or self._explorer.parameters).editor:
            editor.insert(" ".join(text.splitlines()))

    def click(self, panel: str, x: int, y: int) -> None:
        """At a cell inside a panel's frame."""
        explorer = self._explorer
        explorer.notice, explorer.parameters.error = None, ""
        if dialog := explorer.dialog:
            self._guarded(partial(dialog.click, x, y) if panel == "dialog" else dialog.escape)
        elif panel not in layout.BARE:
            explorer.focus, explorer.parameters.editor = panel, None
            if panel != "parameters":
                self._guarded(partial(explorer.view.click, panel, x, y))
            elif explorer.parameters.select_row(y):
                self.press("enter")

    def _guarded(self, action: Callable[[], object]) -> None:
        explorer = self._explorer
        try:
            action()
        except InputError as error:
            explorer.notify(str(error), "bad")
        if explorer.dialog and explorer.dialog.closed:
            explorer.dialog = None

    def _command(self, key: str) -> None:
        explorer = self._explorer
        if explorer.tour and key not in _SPECTATING and self._guide(key):
            return
        own = {binding.name: binding.action for binding in explorer.view.keys()}  # noqa: SIM118
        if key in DIRECTIONS or key == "enter":
            if explorer.focus == "parameters" or not explorer.view.steer(explorer.focus, key):
                self._adjust(key)
        elif action := own.get(key) or self._actions.get(key):
            action()
        elif key in _ELSEWHERE:
            explorer.notify(f"The key {key} works in the {_ELSEWHERE[key]}.")

    def _guide(self, key: str) -> bool:
        """A key during the tour. Returns whether that is all it does."""
        explorer, tour = self._explorer, self._explorer.tour
        assert tour is not None
        if key == "l":
            tour.looping = not tour.looping
        elif key in ("left", "right"):
            way = DIRECTIONS[key][0]
            explorer.stage.submit(
                lambda: tour.begin(explorer.bench, (tour.index + way) % len(SCENES))
            )
        elif key in self._actions or key in DIRECTIONS or key == "enter":
            explorer.tour, explorer.scene, explorer.focus = None, None, "parameters"
            explorer.session.resynchronise()
            explorer.notify("The tour has stopped, and the run is yours. Press ? for the keys.")
            return key in ("escape", "enter")
        return True

    def _adjust(self, key: str) -> None:
        explorer, panel = self._explorer, self._explorer.parameters
        explorer.focus = "parameters"
        if (
            not layout.panels(explorer.size, explorer.view)["parameters"].area
            and not explorer.enlarged
        ):
            explorer.enlarged = True
        elif key in ("up", "down"):
            panel.move(-DIRECTIONS[key][1])
        elif key != "enter":
            panel.nudge(DIRECTIONS[key][0])
        elif (
            panel.selected.key == "game.payoffs" and explorer.session.scenario.game.kind == "matrix"
        ):
            self._edit_matrix()
        else:
            panel.begin_typing()

    def _edit_matrix(self) -> None:
        self._explorer.dialog = MatrixEditor(self._explorer.session)

    def _single_step(self) -> None:
        self._explorer.paused = True
        self._explorer.stage.submit(partial(self._explorer.step, 1))

    def _change_speed(self, way: int) -> None:
        explorer = self._explorer
        explorer.speed = SPEEDS[min(max(SPEEDS.index(explorer.speed) + way, 0), len(SPEEDS) - 1)]
        # The status bar shows the speed only while the clock runs freely.
        if explorer.paused or explorer.tour or not explorer.view.animated:
            explorer.notify(f"The run will go at {speed_label(explorer.speed)}.")

    def _undo(self) -> None:
        if not self._explorer.session.undo():
            self._explorer.notify("There is no change to undo.")

    def _move_focus(self, way: int) -> None:
        explorer = self._explorer
        panels = layout.panels(explorer.size, explorer.view)
        names = list(panels)
        explorer.focus = names[
            ((names.index(explorer.focus) if explorer.focus in names else 0) + way) % len(names)
        ]
        explorer.enlarged |= not panels[explorer.focus].area

    def _switch_theme(self) -> None:
        look = self._explorer.look
        self._explorer.look = dataclasses.replace(
            look, theme="light" if look.theme == "dark" else "dark"
        )

    def _back(self) -> None:
        explorer = self._explorer
        if explorer.enlarged:
            explorer.enlarged = False
        elif not explorer.view.cancel():
            explorer.show("live")
