import sys
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.figure import Figure

import cyclescope
from cyclescope import InputError, Run, load

NAMES = ["_<b>", r"$\frac$"]
CHANGES = {
    "game.strategies": NAMES,
    "population.size": 10,
    "population.rule": "fermi",
    "population.updates": 1,
    "population.match_probability": 1,
    "rates.spread": 0,
}
CALLS = {
    "stability": (cyclescope.stability, []),
    "equilibria": (cyclescope.equilibria, []),
    "forecast": (cyclescope.forecast, []),
    "fixation": (cyclescope.fixation, []),
    "ensemble": (lambda s: cyclescope.ensemble(s, 3, 50), ["--runs", 3, "--generations", 50]),
    "lifetime": (lambda s: cyclescope.lifetime(s, 50_000), ["--effort", 50_000]),
    "run": (lambda s: Run(s).advance(5), ["--generations", 5]),
    "sweep": (lambda s: cyclescope.sweep(s, {"rates.spread": [0, 1]}, 2, 10), None),
}


@pytest.mark.parametrize("name", CALLS)
def test_a_result_prints_and_has_a_table_and_a_chart(name, command):
    scenario, (call, options) = load("hawk-dove", CHANGES), CALLS[name]
    result = call(scenario)
    assert repr(result) == str(result)
    if options is not None:
        cyclescope.save_scenario(scenario, "game.toml")
        printed = command(name, "game.toml", *options)[1].splitlines()
        if name == "run":
            del printed[1]  # The command begins with the generation before the first step.
        assert str(result).splitlines() == printed

    frame, (header, *rows) = result.to_frame(), ElementTree.fromstring(result._repr_html_())
    assert [cell.text for cell in header] == list(frame.columns)
    assert len(rows) == len(frame) > 0

    ax = Figure().subplots()
    assert result.plot(ax) is ax
    assert ax.has_data()
    assert ax.get_xlabel()
    ax.figure.draw_without_rendering()  # As mathtext, the second name is a syntax error.


def test_without_axes_a_result_draws_through_pyplot():
    from matplotlib import pyplot

    pyplot.switch_backend("agg")
    result = cyclescope.stability("suppression")
    ax = result.plot()
    assert pyplot.gca() is ax
    points = next(line for line in ax.lines if line.get_marker() == "o")
    assert np.array_equal(points.get_xydata() @ (1, 1j), result.eigenvalues)
    pyplot.close(ax.figure)


def test_ensembles_share_axes_and_take_a_legend():
    ax = Figure().subplots()
    for horizon in (30, 10):
        cyclescope.ensemble("hawk-dove", 2, horizon).plot(ax)
    handles = ax.legend(["one", "two"]).legend_handles
    assert len({handle.get_color() for handle in handles}) == 2
    assert ax.get_xlim() == (0, 30)


def test_a_long_series_is_abridged_at_a_prompt_only():
    series = Run("hawk-dove").advance(2500)
    whole, short = str(series).split("\n"), repr(series).split("\n")
    assert len(whole) == 2501
    assert short == [*whole[:10], "... 2,481 more lines, which print() shows", *whole[-10:]]
    assert "2,500 rows in all" in series._repr_html_()


def test_a_series_made_without_names_numbers_its_strategies():
    series = cyclescope.Series(np.array([1]), np.array([[0.5, 0.5]]), np.array([[1.0, 0.0]]))
    assert str(series) == "generation,sim_1,sim_2,ode_1,ode_2\n1,0.5,0.5,1.0,0.0"


@pytest.mark.parametrize(
    ("missing", "method", "advice"),
    [("pandas", "to_frame", "pip install pandas"), ("matplotlib", "plot", r"\[plot\]")],
)
def test_a_missing_library_is_named(monkeypatch, missing, method, advice):
    monkeypatch.setitem(sys.modules, missing, None)
    with pytest.raises(InputError, match=advice):
        getattr(cyclescope.stability("hawk-dove"), method)()
