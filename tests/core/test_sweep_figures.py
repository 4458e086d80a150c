import csv
import io
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, strategies as st

import cyclescope
from cyclescope import InputError, plot
from cyclescope.figures.sweeps import QUANTITIES
from cyclescope.files.sweep_rows import read_sweep

GRID = {"game.epsilon": [-0.2, 0.1], "rates.spread": [0, 0.5, 1], "population.size": [20, 40]}


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    path = tmp_path_factory.mktemp("sweep") / "grid.csv"
    return cyclescope.sweep("suppression", GRID, 3, 400, output=path), path


def column(sweep, name):
    return np.array([row[name] for row in sweep.to_dict()["rows"]], float).reshape(2, 3, 2)


def test_a_third_key_gets_panels_on_one_scale(swept):
    sweep, path = swept
    amplitudes = column(sweep, "amplitude")
    for source in (sweep, path):
        *panels, _ = plot(source, "map", column="amplitude").axes
        assert [ax.get_title("left") for ax in panels] == ["players n = 20", "players n = 40"]
        for number, ax in enumerate(panels):
            assert np.array_equal(ax.collections[0].get_array(), amplitudes[:, :, number].T)
            assert ax.collections[0].norm.vmax == amplitudes.max()


def test_fixing_all_keys_but_one_gives_a_curve(swept):
    sweep, path = swept
    (ax,) = plot(path, "map", changes={"game.epsilon": 0.1, "population.size": 40}).axes
    assert ax.get_xlabel() == "spread of rates Δβ"
    assert np.array_equal(ax.lines[0].get_ydata(), column(sweep, "coexisting")[1, :, 1])
    with pytest.raises(InputError, match=r"the sweep has -0\.2, 0\.1"):
        plot(path, "map", changes={"game.epsilon": 0})
    with pytest.raises(InputError, match="did you mean amplitude"):
        plot(path, "map", column="amplitud")
    with pytest.raises(InputError, match="--kind map"):
        plot(path)


def test_a_half_finished_sweep_shows_what_it_has(swept):
    lines = swept[1].read_text().splitlines(keepends=True)
    Path("half.csv").write_text("".join(lines[:9]) + lines[9][:-20])
    figure = plot("half.csv", "map", changes={"population.size": 20})
    assert figure.axes[0].collections[0].get_array().mask[:, 1].tolist() == [False, True, True]
    assert "not run yet" in [label.get_text() for label in figure.legends[0].get_texts()]


@pytest.mark.parametrize("name", ["median_first_extinction", "eigenvalue_re"])
@pytest.mark.parametrize("rows", ["0,0,,,none\n", "0,0,,,none\n0,1,,,none\n1,0,0,0,marginal\n"])
def test_empty_cells_and_single_points_are_drawn(name, rows):
    header = "game.epsilon,rates.spread,median_first_extinction,eigenvalue_re,verdict\n"
    Path("sparse.csv").write_text(header + rows)
    figure = plot("sparse.csv", "map", column=name)
    figure.draw_without_rendering()
    assert figure.legends[0].get_texts()[0].get_text() == QUANTITIES[name].beyond


@given(
    separator=st.sampled_from(",;\t"),
    decimal=st.sampled_from(".,"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    order=st.permutations(range(12)),
    title=st.sampled_from(["", "My sweep\r\n\r\n"]),
)
def test_a_sweep_reads_the_same_from_a_spreadsheet(
    swept, separator, decimal, encoding, order, title
):
    header, *rows = csv.reader(swept[1].read_text().splitlines())
    rows = [[cell.replace(".", decimal) for cell in row] for row in rows]
    text = io.StringIO(newline="")
    names = [name.replace("_", " ").title() for name in header]
    csv.writer(text, delimiter=separator).writerows(
        [row[n] for n in order] for row in [names, *rows]
    )
    saved = swept[1].with_name("saved.csv")
    saved.write_bytes((title + text.getvalue()).encode(encoding))
    assert read_sweep(saved, QUANTITIES)[1] == read_sweep(swept[1], QUANTITIES)[1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0,1\n1,0\n", "not a sweep's file"),
        ("rates.spread,amplitude\n", "no rows yet"),
        ("rates.spread,amplitude\n0,0.1\n1,wide\n", "line 3, amplitude: found 'wide'"),
        ("rates.spread,amplitude\n0,0.1\n0,0.2\n", "line 3: an earlier line"),
        ("rates.spread,amplitude\n0,5,0,1\n", "line 2: found 4 cells"),
        ("seed,amplitude,verdict\n0,0.1,fine\n", "line 2, verdict"),
    ],
)
def test_a_file_that_is_no_sweep_is_refused_with_the_cause(text, message):
    Path("bad.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        plot("bad.csv", "map", column="amplitude")
