"""From a scenario, a saved run or a sweep to a figure."""

import numbers
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, NamedTuple

from cyclescope.analyses.ensemble import MOST_GENERATIONS, Ensemble, checked_size, ensemble
from cyclescope.analyses.sweep import Sweep
from cyclescope.errors import InputError, check_count, quoted, suggestion
from cyclescope.figures import plots, sweeps
from cyclescope.figures.drawing import Drawing, check_output, check_replaceable, need_matplotlib
from cyclescope.figures.plots.populations import check_network
from cyclescope.figures.types import Figure
from cyclescope.files.scenario import load
from cyclescope.files.sweep_rows import is_sweep_file, read_sweep
from cyclescope.notes import note
from cyclescope.reports.numbers import round_up
from cyclescope.runs.run import Run
from cyclescope.runs.sources import open_source
from cyclescope.scenario import Scenario
from cyclescope.scenario.heterogeneity import spread_of, with_spread
from cyclescope.simulation.engine import batch_size
from cyclescope.theory.attractors.timescale import timescale
from cyclescope.theory.stability.linearisation import linearise

_WIDTHS = (60, 500)
_MOST_SPREADS = 8


@dataclass(frozen=True)
class _Options:
    """Those that only some kinds take. Each is None unless it was given."""

    generations: int | None
    runs: int | None
    spreads: Sequence[float] | None
    corners: Sequence[str] | None
    rates: bool | None
    column: str | None


class _Request(NamedTuple):
    source: Any
    changes: Mapping[str, Any]
    options: _Options
    jobs: int | None
    progress: Callable[[int, int], None]


def plot(
    source: Any,
    kind: str = "series",
    output: str | os.PathLike[str] | None = None,
    *,
    changes: Mapping[str, Any] | None = None,
    generations: int | None = None,
    runs: int | None = None,
    spreads: Sequence[float] | None = None,
    corners: Sequence[str] | None = None,
    rates: bool = False,
    column: str | None = None,
    width: float | None = None,
    overwrite: bool = False,
    jobs: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Figure:
    """Draw a figure for a journal, and write it to ``output``: a .png, .pdf or .svg file.

    ``source`` is whatever ``load`` takes, with ``changes``. A ``Run`` or a saved run is drawn with
    its own history, and goes on only if ``generations`` is given.

    - ``series``: the shares over ``generations``, in the simulation and the theory.
    - ``phase``: the orbits on the simplex, whose ``corners`` are three strategies' names.
    - ``survival``: of ``runs`` runs on ``jobs`` threads, with a curve for each of ``spreads``.
    - ``space``: a network's strategies after ``generations``, or its ``rates``.
    - ``map``: one ``column`` of a ``Sweep`` or its file. ``changes`` pick values of its keys.

    ``width`` is in millimetres. An earlier figure at ``output`` is replaced, and any other file
    only with ``overwrite``. ``progress`` is told how much is done, and of how much. The result is
    a matplotlib figure, of which pyplot knows nothing.
    """
    need_matplotlib()
    if not isinstance(kind, str) or kind not in KINDS:
        raise InputError(f"kind: found {quoted(kind)}; {suggestion(str(kind), KINDS)}")
    if kind != "map" and (isinstance(source, Sweep) or is_sweep_file(source)):
        raise InputError(f"kind: a sweep has no {kind}; draw it with --kind map")
    options = _Options(generations, runs, spreads, corners, rates or None, column)
    for name in (field.name for field in fields(options)):
        if getattr(options, name) is not None and name not in KINDS[kind].options:
            note(f"{name} has no effect on a figure of the kind {kind}")
    is_width = isinstance(width, numbers.Real) and _WIDTHS[0] <= width <= _WIDTHS[1]
    if width is not None and not is_width:
        raise InputError(
            f"width: found {quoted(width)}; allowed: {_WIDTHS[0]} to {_WIDTHS[1]} millimetres"
        )
    path = None if output is None else Path(os.path.expanduser(output))
    if path:
        check_output(path)
        if not overwrite:
            check_replaceable(path, "--force, or overwrite=True, replaces it")
    request = _Request(source, changes or {}, options, jobs, progress or (lambda done, of: None))
    drawing = KINDS[kind].drawing(request)
    if width is not None:
        drawing = drawing.at_width(float(width))
    return drawing.save(path, overwrite=True) if path else drawing.figure()


def _series(request: _Request) -> Drawing:
    return plots.series(_advanced(request, *_opened(request), timescales=12))


def _phase(request: _Request) -> Drawing:
    scenario, run = _opened(request)
    names, wanted = scenario.strategies, request.options.corners
    if wanted is not None and scenario.game.shape.roles > 1:
        raise InputError("corners: two populations share no triangle; leave the corners out")
    are_three = isinstance(wanted, list | tuple) and len(wanted) == 3
    if wanted is not None and not (are_three and sum(name in wanted for name in names) == 3):
        raise InputError(
            f"corners: found {quoted(wanted)}; allowed: three different ones of {', '.join(names)}"
        )
    corners = (0, 1, 2) if wanted is None else tuple(map(names.index, wanted))
    return plots.phase(_advanced(request, scenario, run, timescales=6), corners)


def _space(request: _Request) -> Drawing:
    scenario, run = _opened(request)
    check_network(scenario)
    return plots.space(_advanced(request, scenario, run, timescales=6), bool(request.options.rates))


def _survival(request: _Request) -> Drawing:
    source, options = request.source, request.options
    scenario = load(source.scenario if isinstance(source, Run) else source, request.changes)
    runs, generations = checked_size(
        100 if options.runs is None else options.runs,
        20_000 if options.generations is None else options.generations,
    )
    scenarios = [scenario] if options.spreads is None else _at_spreads(scenario, options.spreads)
    if not scenario.losses_are_final:
        note("nothing is lost for good here, so the figure shows shares of time")
    done: list[Ensemble] = []

    def report(finished: int) -> None:
        request.progress(len(done) * runs + finished, len(scenarios) * runs)

    for each in scenarios:
        done.append(ensemble(each, runs, generations, jobs=request.jobs, progress=report))
    return plots.survival(scenario.title, done, [spread_of(each) for each in scenarios])


def _at_spreads(scenario: Scenario, spreads: Sequence[float]) -> list[Scenario]:
    try:
        values = [float(spread) for spread in spreads]
    except (TypeError, ValueError):
        values = []
    if not 1 <= len(values) <= _MOST_SPREADS or not all(0 <= value <= 1 for value in values):
        raise InputError(
            f"spreads: found {quoted(spreads)}; allowed: 1 to {_MOST_SPREADS} numbers from 0 to 1"
        )
    return [with_spread(scenario, value) for value in values]


def _map(request: _Request) -> Drawing:
    source, title = request.source, ""
    if isinstance(source, Sweep):
        table, title = sweeps.Rows(list(source.axes), source.to_dict()["rows"]), source.title
    elif isinstance(source, str | os.PathLike) and os.path.exists(os.path.expanduser(source)):
        table = sweeps.Rows(*read_sweep(Path(os.path.expanduser(source)), sweeps.QUANTITIES))
    else:
        raise InputError(
            f"{quoted(source)}: no such file; a map is drawn from a sweep, "
            "which `cyclescope sweep -o FILE.csv` writes"
        )
    return sweeps.drawing(table.at(request.changes), request.options.column or "coexisting", title)


def _opened(request: _Request) -> tuple[Scenario, Run | None]:
    """The scenario, and its run if it comes with one."""
    if not isinstance(run := request.source, Run):
        return open_source(request.source, request.changes)
    if request.changes:
        raise InputError("changes: a Run is drawn as it is; call its change method first")
    return run.scenario, run


def _advanced(request: _Request, scenario: Scenario, run: Run | None, timescales: float) -> Run:
    """By default a new run lasts about so many periods, or some seconds if that is less."""
    generations, batch = request.options.generations, batch_size(scenario)
    if generations is None:
        wanted = min(timescales * timescale(scenario, linearise(scenario)), 200 * batch, 20_000)
        generations = 0 if run else int(round_up(max(wanted, 10)))
    generations = check_count("generations", generations, 0, MOST_GENERATIONS)
    run = run or Run(scenario)
    for done in range(0, generations, batch):
        request.progress(done, generations)
        run.advance(min(batch, generations - done))
    if run.simulation.last_cut >= 0:
        note("some copying probabilities were cut at 1")
    return run


class _Kind(NamedTuple):
    drawing: Callable[[_Request], Drawing]
    options: tuple[str, ...]


KINDS = {
    "series": _Kind(_series, ("generations",)),
    "phase": _Kind(_phase, ("generations", "corners")),
    "survival": _Kind(_survival, ("generations", "runs", "spreads")),
    "space": _Kind(_space, ("generations", "rates")),
    "map": _Kind(_map, ("column",)),
}
