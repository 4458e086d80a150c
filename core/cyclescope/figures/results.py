"""Each kind of result as one chart, for its ``plot`` method."""

from collections.abc import Callable, Mapping
from typing import Any

from cyclescope.analyses import intervals
from cyclescope.analyses.ensemble import Ensemble
from cyclescope.analyses.fixation import Fixation
from cyclescope.analyses.forecast import LABELS, UNBOUNDED, Forecast
from cyclescope.analyses.leading import leading_strategy
from cyclescope.analyses.lifetime import Lifetime
from cyclescope.analyses.sweep import Sweep
from cyclescope.errors import InputError
from cyclescope.figures import analyses, estimates, shares, sweeps, text
from cyclescope.figures.drawing import need_matplotlib
from cyclescope.figures.portrait import SQUARE, Portrait, is_in_view
from cyclescope.figures.types import Axes, Line2D
from cyclescope.runs.table import Series
from cyclescope.theory.stability.equilibria import Equilibria
from cyclescope.theory.stability.report import StabilityReport
from cyclescope.theory.validity import caveats


def draw(result: object, ax: Axes | None, **options: Any) -> Axes:
    """New axes come from pyplot, so that a notebook or ``pyplot.show`` displays them."""
    need_matplotlib()
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(layout="constrained").add_subplot()
    chart = next(chart for kind, chart in _CHARTS.items() if isinstance(result, kind))
    chart(result, ax, **options)
    return ax


def ensemble(result: Ensemble, ax: Axes, count: int = 1, index: int | None = None) -> Line2D:
    """Number ``index`` of ``count`` on these axes. By default it takes the next look."""
    index = len(ax.lines) if index is None else index
    if times := result.time_shares:
        return estimates.time_shares(ax, result.strategies, [*times.values()], index, count)
    total = len(result.runs)
    generations, alive = zip(*result.survival, strict=True)
    fractions = [intervals.proportion(round(share * total), total) for share in alive]
    return estimates.survival(ax, generations, fractions, index)


def _equilibria(result: Equilibria, ax: Axes) -> None:
    """Of more than three strategies, the first three are shown."""
    flow = result[0]._flow
    corners = (0, 1, 2)[: len(result.strategies)]
    if flow.shape.sizes == SQUARE:
        corners = (0, 1, 2, 3)
    elif flow.shape.roles > 1:
        raise InputError(
            "the rest points of two populations fit one chart only with two strategies a side; "
            'plot(scenario, "phase") draws each side\'s orbit'
        )
    shown = [point for point in result if is_in_view(point.shares, corners)]
    points = [(point.shares, point.stability.verdict, point.end_points) for point in shown]
    text.legend_beside(ax, Portrait(flow, result.strategies, corners, points).draw(ax))


def _fixation(result: Fixation, ax: Axes) -> None:
    players = result.scenario.population.size
    analyses.invasions(ax, result.strategies, result.log_probabilities, players)


def _forecast(result: Forecast, ax: Axes) -> None:
    leader = leading_strategy(result.scenario)
    amplitudes = {LABELS[level]: value for level, value in result.amplitude_of(leader).items()}
    label = f"amplitude of {result.scenario.strategies[leader]} in the long run"
    if found := caveats(result.scenario):
        label += f" ({found[0].brief})"
    estimates.bars(ax, amplitudes, label, UNBOUNDED)


def _lifetime(result: Lifetime, ax: Axes) -> None:
    value = result.low if result.lifetime is None else result.lifetime
    estimates.duration(ax, result.method, (value, result.low, result.high), result.figures()[0])


def _series(result: Series, ax: Axes) -> None:
    whose = "well-mixed theory" if result.ignores_network else "theory"
    behind = shares.draw_pale(ax, shares.Course(result.generation, result.theory), whose)
    key = shares.draw(ax, shares.Course(result.generation, result.simulation), result.names)
    text.legend_beside(ax, key + behind)


def _stability(result: StabilityReport, ax: Axes) -> None:
    unit = "in the paper's time unit" if result.scenario.theory.rates else "per generation"
    step = result.time_per_generation if result.discrete else None
    analyses.eigenvalues(ax, result.eigenvalues, unit, step)


def _sweep(result: Sweep, ax: Axes, column: str, at: Mapping[str, float]) -> None:
    sweeps.draw_on(ax, sweeps.Rows(list(result.axes), result.to_dict()["rows"]).at(at), column)


_CHARTS: dict[type, Callable[..., object]] = {
    Ensemble: ensemble,
    Equilibria: _equilibria,
    Fixation: _fixation,
    Forecast: _forecast,
    Lifetime: _lifetime,
    Series: _series,
    StabilityReport: _stability,
    Sweep: _sweep,
}
