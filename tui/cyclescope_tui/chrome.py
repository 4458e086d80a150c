"""What the interface's own thread paints: the bars, the parameters and dialogs."""

from collections.abc import Sequence

from cyclescope_tui import layout
from cyclescope_tui.controls import Controls
from cyclescope_tui.drawing.canvas import Canvas, Picture, clipped, message, width_of, wrapped
from cyclescope_tui.explorer import Explorer
from cyclescope_tui.state.run_thread import speed_label
from cyclescope_tui.state.tour import SCENES

#: The key that a click on each column stands for.
Targets = dict[int, str]
_CLOCK_WIDTH = 16
_KEY_NAMES = {"esc": "escape", "←": "left", "→": "right"}


class Chrome:
    def __init__(self, explorer: Explorer, controls: Controls) -> None:
        self._explorer, self._controls = explorer, controls
        self.targets: dict[str, Targets] = {}

    def paint(self, name: str, width: int, height: int) -> Picture:
        explorer = self._explorer
        if name == "title":
            scene = explorer.scene
            title = explorer.session.scenario.title if scene is None else SCENES[scene].title
            picture, self.targets[name] = title_bar(
                width, title, list(explorer.views), explorer.view.name
            )
        elif name == "keys":
            picture, self.targets[name] = key_bar(width, *self._controls.hints())
        elif name == "status":
            words = explorer.notice[:2] if explorer.notice else (explorer.frame.sentence, "text")
            picture = status_bar(width, height, explorer.frame.generation, self._state(), words)
        elif name == "parameters":
            picture = explorer.parameters.paint(width, height)
        elif explorer.dialog and name == "dialog":
            picture = explorer.dialog.paint(width, height)
        else:
            needs = (
                f"Needs {layout.SMALLEST.width}x{layout.SMALLEST.height}, and "
                "80x24 to show everything"
            )
            picture = Picture(
                message(width, height, f"{needs}. This terminal is too small: {width}x{height}.")
            )
        return picture

    def _state(self) -> tuple[str, str]:
        explorer = self._explorer
        if explorer.paused:
            return "paused", "caution"
        if explorer.dialog or not explorer.view.animated:
            return "run on hold", "muted"
        if explorer.scene is not None:
            return f"tour {explorer.scene + 1} of {len(SCENES)}", "accent"
        return speed_label(explorer.speed), "muted"


def title_bar(
    width: int, title: str, views: Sequence[str], current: str
) -> tuple[Picture, Targets]:
    canvas, targets = Canvas(width, 1), Targets()
    labels = [
        f" {number} {name.title()} " if width >= 76 or name == current else f" {number} "
        for number, name in enumerate(views, 1)
    ]
    x = width - sum(map(len, labels))
    canvas.text(1, 0, "cyclescope", "accent bold")
    canvas.text(11, 0, [(" · ", "faint"), (clipped(title, x - 14), "text")] if x > 18 else "")
    for number, (name, label) in enumerate(zip(views, labels, strict=True), 1):
        targets |= dict.fromkeys(range(x, x + len(label)), str(number))
        x = canvas.text(x, 0, label, "accent bold reverse" if name == current else "muted")
    return Picture(canvas), targets


def status_bar(
    width: int, height: int, generation: int, state: tuple[str, str], words: tuple[str, str]
) -> Picture:
    """The clock and the state on the left, and beside them the sentence."""
    canvas, clock = Canvas(width, height), f"gen {generation:,}"
    canvas.lines(1, 0, [[(clock, "text bold")], [state]])
    left = max(_CLOCK_WIDTH if width >= 80 else 0, len(clock) + 2, len(state[0]) + 2)
    canvas.lines(left, 0, wrapped(words[0], width - left - 1, height), words[1])
    return Picture(canvas)


def key_bar(width: int, hints: Sequence[tuple[str, str]], last: int) -> tuple[Picture, Targets]:
    """As many hints as fit. The ``last`` ones always show."""
    canvas, targets, x = Canvas(width, 1), Targets(), 1
    shown, split = list(hints), len(hints) - last
    while split > 0 and sum(width_of(key + label) + 3 for key, label in shown) > width + 1:
        split -= 1
        del shown[split]
    for key, label in shown:
        end = canvas.text(x, 0, [(key, "accent bold"), (f" {label}", "muted")])
        targets |= dict.fromkeys(range(x, end), _KEY_NAMES.get(key, key))
        x = end + 2
    return Picture(canvas), targets
