"""What every view offers the explorer.

Keys reach a view on the interface's thread and set plain attributes. ``step``, ``paint`` and
``sentence`` run on the stage's thread, and read those attributes and the bench.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TYPE_CHECKING, ClassVar, NamedTuple

from textual.geometry import Region

from cyclescope_tui.drawing.canvas import Picture
from cyclescope_tui.state.narration import sentence
from cyclescope_tui.state.settings import Setting

if TYPE_CHECKING:
    from cyclescope_tui.explorer import Explorer

LOADING = "Loading the engine. The very first start compiles it, which takes a few seconds."


class Key(NamedTuple):
    name: str
    #: Its word in the key bar.
    label: str
    action: Callable[[], object]


class View(ABC):
    name: ClassVar[str]
    #: The panel that has the arrow keys when the view opens.
    first_focus: ClassVar[str] = "parameters"
    animated: ClassVar[bool] = True

    def __init__(self, explorer: "Explorer") -> None:
        self.explorer, self.bench = explorer, explorer.bench

    @abstractmethod
    def layout(self, area: Region) -> dict[str, Region]:
        """Where each panel goes, in the order of the tab key."""

    @abstractmethod
    def paint(self, panel: str, width: int, height: int) -> Picture: ...

    def keys(self) -> list[Key]:
        return []

    def settings(self) -> list[Setting]:
        """Rows of its own, above the scenario's parameters."""
        return []

    def steer(self, panel: str, key: str) -> bool:
        """Take an arrow key or enter for the focused panel. Otherwise the parameters do."""
        return False

    def click(self, panel: str, x: int, y: int) -> None:  # noqa: B027
        pass

    def cancel(self) -> bool:
        """Stop work that the user started. Returns whether there was any."""
        return False

    def leave(self) -> None:  # noqa: B027
        pass

    def step(self, generations: int) -> None:
        if self.bench.run:
            self.bench.run.advance(generations)

    @property
    def generation(self) -> int:
        return self.bench.run.generation if self.bench.run else 0

    def sentence(self) -> str:
        return sentence(self.bench.run, self.bench.analysis) if self.bench.run else LOADING


def stacked(area: Region, count: int) -> list[Region]:
    """``count`` regions of nearly equal height, top to bottom."""
    cuts = [area.height * index // count for index in range(count + 1)]
    return [
        Region(area.x, area.y + cuts[n], area.width, cuts[n + 1] - cuts[n]) for n in range(count)
    ]


DIRECTIONS = {"left": (-1, 0), "right": (1, 0), "up": (0, 1), "down": (0, -1)}
VERDICT_INKS = {"stable": "good", "unstable": "bad", "marginal": "caution", "none": "muted"}
