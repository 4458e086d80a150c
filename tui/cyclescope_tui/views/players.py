"""The players from slow to fast, and what each rate has earned."""

from dataclasses import dataclass, field
from typing import NamedTuple

from cyclescope.arrays import Floats, Integers
from cyclescope.figures import plots
from cyclescope.figures.drawing import Drawing
from cyclescope.reports import numbers
from cyclescope.runs.run import Run
from cyclescope_tui.drawing.canvas import Canvas, Picture, clipped, message
from cyclescope_tui.drawing.players import above_average, paint_earnings, paint_ranked
from cyclescope_tui.state.frames import LOADING, Display, Frame, Painter
from cyclescope_tui.state.live_run import LiveRun
from cyclescope_tui.state.narration import sentence
from cyclescope_tui.state.wording import fate
from cyclescope_tui.views.base import View

_EQUAL = "All players adapt at one rate, so nobody leads. Press h to mix the rates."


class _Side(NamedTuple):
    """One population, from its slowest player to its fastest. Alone, it has no role."""

    role: str
    names: dict[int, str]
    strategies: Integers
    rates: Floats
    earned: Floats | None

    @property
    def is_mixed(self) -> bool:
        return bool(self.rates[0] < self.rates[-1])


class _Ledger:
    """Earnings under the present game and rates, from when this view first saw those."""

    def __init__(self) -> None:
        self._opened_for: object = None
        self.since = 0
        self._before: Floats | float = 0.0

    def earned(self, run: Run) -> Floats | None:
        """Each player's payoff a generation, from slow to fast."""
        changes = [
            e for e in run.events if e.kind == "change" and not e.subject.startswith("theory")
        ]
        if (run, changes[-1:]) != self._opened_for:
            self._opened_for = run, changes[-1:]
            self.since = run.generation if changes else 0
            self._before = run.simulation.earnings if changes else 0.0
        if run.generation == self.since:
            return None
        return (run.simulation.earnings - self._before) / (run.generation - self.since)


@dataclass(frozen=True)
class PlayersPainter(Painter):
    ledger: _Ledger = field(default_factory=_Ledger)

    def paint(self, live: LiveRun, display: Display) -> Frame:
        if (run := live.run) is None:
            return Frame({}, 0, LOADING)
        pictures, earned = {}, self.ledger.earned(run)
        sides = _sides(run, earned)
        if size := display.sizes.get("players"):
            canvas, dot = Canvas(*size), ""
            for side, part, top in _stacked(sides, canvas):
                dot = paint_ranked(part, side.strategies, side.names, _scale(side), display.look)
                canvas.paste(0, top, part)
            pictures["players"] = Picture(canvas, "Players", dot)
        if size := display.sizes.get("earnings"):
            canvas, since = Canvas(*size), ""
            for side, part, top in _stacked(sides, canvas):
                if not side.is_mixed:
                    part = message(part.width, part.height, "Equal rates: nothing to compare.")
                elif side.earned is None:
                    part = message(part.width, part.height, "Counted from the next generation.")
                else:
                    paint_earnings(part, side.rates, side.earned, side.role)
                    since = f"since gen {self.ledger.since:,}"
                canvas.paste(0, top, part)
            pictures["earnings"] = Picture(canvas, "Earnings by rate", since)
        if not any(side.is_mixed for side in sides):
            return Frame(pictures, run.generation, _EQUAL)
        if earned is None:
            return Frame(pictures, run.generation, *sentence(live))
        return Frame(pictures, run.generation, _sentence(run, sides))

    def figure(self, live: LiveRun) -> Drawing:
        return plots.players(live.loaded_run)


def _sides(run: Run, earned: Floats | None) -> list[_Side]:
    game, simulation, size = run.scenario.game, run.simulation, run.scenario.population.size
    sides = []
    for index, (part, names) in enumerate(zip(game.shape.parts, game.role_strategies, strict=True)):
        own = slice(index * size, (index + 1) * size)
        role = clipped(game.role_names[index], 12) if game.role_names else ""
        numbered = dict(enumerate(names, part.start))
        gains = None if earned is None else earned[own]
        sides.append(
            _Side(role, numbered, simulation.strategies[own], simulation.rates[own], gains)
        )
    return sides


def _stacked(sides: list[_Side], canvas: Canvas) -> list[tuple[_Side, Canvas, int]]:
    """Each with a canvas, and the row where that goes."""
    height = canvas.height // len(sides)
    return [(side, Canvas(canvas.width, height), n * height) for n, side in enumerate(sides)]


def _scale(side: _Side) -> tuple[tuple[str, str], str, tuple[str, str]]:
    slow, fast = numbers.plain(side.rates[0], 2), numbers.plain(side.rates[-1], 2)
    if side.is_mixed:
        return ("← slow", slow), side.role or "rate β", ("fast →", fast)
    return ("", ""), f"{side.role or 'all'} at rate {slow}", ("", "")


def _sentence(run: Run, sides: list[_Side]) -> str:
    gaps = []
    for side in sides:
        if side.is_mixed and side.earned is not None:
            slow, fast = above_average(side.earned, 2)
            gap = f"{numbers.plain(abs(fast - slow), 2)} {'more' if fast >= slow else 'less'}"
            gaps.append(f"{gap} as {side.role}" if side.role else gap)
    if len(sides) > 1:
        return f"Each generation, the faster half has earned {' and '.join(gaps)}."
    lead = f"Now {fate(run)}." if fate(run) else "Fast players switch first and slow ones lag."
    return f"{lead} The faster half has earned {gaps[0]} a generation."


class PlayersView(View):
    NAME = "players"
    PANELS = ("players", "earnings")
    PAINTER = PlayersPainter
    DEFAULT_CSS = """
    PlayersView #panels { grid-size: 2; grid-columns: 1fr 26; }
    PlayersView.-wide #panels, PlayersView.-widest #panels { grid-columns: 1fr 38; }
    PlayersView.-narrow #panels { grid-size: 1; }
    PlayersView.-narrow #earnings { display: none; }
    """
