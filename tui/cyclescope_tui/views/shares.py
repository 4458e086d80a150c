"""The panels of shares over time, for the simulation and the theory, and the words around them."""

from collections.abc import Mapping

from cyclescope.analyses.commentary import amplitude_window, is_cutting
from cyclescope.reports import numbers
from cyclescope.runs.history import EVERYONE, SIMULATION
from cyclescope.runs.run import Run
from cyclescope.scenario import Scenario
from cyclescope.theory.validity import caveats
from cyclescope_tui.drawing.canvas import Canvas, Picture, clipped, first_fitting, message, width_of
from cyclescope_tui.drawing.time_chart import Subject
from cyclescope_tui.state.frames import Display
from cyclescope_tui.state.live_run import LiveRun
from cyclescope_tui.state.narration import fate_within
from cyclescope_tui.state.predictions import forecast_of, lifetime_words
from cyclescope_tui.views.charts import ChartPainter

#: Each theory's title, and whose shares it predicts.
_THEORIES = {
    "ode": ("ODE", "infinitely many players"),
    "generations": ("Theory with generations", "infinitely many players who act in rounds"),
    "noise": ("Theory with chance", "as many players, chance included"),
}
_BAR = 24


def shares_panels(
    sources: Mapping[str, int], painter: ChartPainter, live: LiveRun, display: Display
) -> dict[str, Picture]:
    """A picture for each of these panels that shows."""
    shown = {name: source for name, source in sources.items() if name in display.sizes}
    run = live.run
    if not shown or run is None or (live.compiling is not None and not run.generation):
        return {
            name: _awaited(source, live, *display.sizes[name]) for name, source in shown.items()
        }
    subjects = {}
    for name, source in shown.items():
        applies = source != SIMULATION or not live.scenario.theory_ignores_network
        equilibrium = live.readout.result.equilibrium if applies else None
        subjects[name] = Subject(run, source, equilibrium, Canvas(*display.sizes[name]))
    painter.paint_charts(list(subjects.values()), live, display)
    quoted = painter.quoted(live)
    return {name: _captioned(subject, quoted, live) for name, subject in subjects.items()}


def progress(run: Run, source: int, quoted: list[int], live: LiveRun) -> str:
    """How widely some strategies swing, or where the first stands in a game without a cycle."""
    rows = run.history.latest(amplitude_window(live.analysis.timescale))[:, source, EVERYONE]
    if live.analysis.cycles:
        return "amplitude " + " and ".join(_rough(rows[:, index].std()) for index in quoted)
    name = clipped(run.scenario.strategies[quoted[0]], 20)
    return f"{name} at {numbers.fixed(rows[-1, quoted[0]], 2)}"


def _rough(amplitude: float) -> str:
    return numbers.fixed(amplitude, 3 if amplitude < 0.00951 else 2)


def _captioned(subject: Subject, quoted: list[int], live: LiveRun) -> Picture:
    (run, source, _, canvas, *_), timescale = subject, live.analysis.timescale
    room = canvas.width - 2
    title = _title(source, live, room)
    if source == SIMULATION and (loss := fate_within(run, room)):
        return Picture(canvas, title, loss, "bad")
    footer = progress(run, source, quoted, live)
    if source != SIMULATION:
        return Picture(canvas, title, footer)
    forecast = forecast_of(live.scenario, live.background)
    expected = forecast.expected_of(quoted[0]) if forecast and len(quoted) == 1 else None
    if live.analysis.cycles and expected is not None:
        footer = first_fitting(room, f"{footer}, long run {_rough(expected)}", footer)
    if lifetime := lifetime_words(live.scenario, timescale, live.background):
        if canvas.is_blank(canvas.width - width_of(lifetime) - 1, 0, width_of(lifetime) + 1):
            canvas.right(canvas.width, 0, lifetime, "muted")
        else:
            footer = first_fitting(room, f"{footer} · {lifetime}", lifetime)
    return Picture(canvas, title, footer)


def _title(source: int, live: LiveRun, room: int) -> str:
    scenario = live.scenario
    if source != SIMULATION:
        name = _THEORIES[scenario.theory.level][0]
        if scenario.has_hubs and not scenario.theory.degrees:
            return first_fitting(
                room, f"{name} without hubs · d adds them", "No hubs · d adds them"
            )
        if scenario.has_hubs:
            name = "ODE with hubs" if name == "ODE" else f"{name} and hubs"
        if found := caveats(scenario):
            return first_fitting(room, f"{name} · {found[0].brief}", f"Theory · {found[0].brief}")
        return name
    if live.run and is_cutting(live.run):
        return first_fitting(room, "Simulation · probabilities cut at 1", "Simulation · cut at 1")
    return first_fitting(room, f"Simulation · {_players(scenario)}", "Simulation")


def _players(scenario: Scenario) -> str:
    each = " a side" if scenario.game.shape.roles > 1 else ""
    return f"{scenario.population.size:,} players{each}"


def _awaited(source: int, live: LiveRun, width: int, height: int) -> Picture:
    """What will be here once the engine is ready, and how far that is."""
    scenario = live.scenario
    if source == SIMULATION:
        words = f"Here you will see the strategies' shares among {_players(scenario)}."
    else:
        words = f"Here you will see the theory for {_THEORIES[scenario.theory.level][1]}."
    canvas, middle = Canvas(width, height), height // 2
    canvas.paste(0, 0, message(width, middle + 1, words))
    if source == SIMULATION and live.run and live.compiling is not None:
        length = min(width, _BAR)
        done = round(live.compiling * length)
        bar = [("━" * done, "accent"), ("─" * (length - done), "border")]
        canvas.text((width - length) // 2, middle + 1, bar)
        canvas.paste(0, middle + 2, message(width, 2, "Compiling, this first time only."))
    return Picture(canvas, _title(source, live, width - 2))
