import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

from cyclescope import InputError, Run, load
from cyclescope.runs.history import EVERYONE, FAST, RECENT, SLOW, SPANS, History


@pytest.mark.parametrize("clock", ["continuous", "generations"])
@settings(max_examples=15)
@given(st.lists(st.integers(0, 700), min_size=1, max_size=5))
def test_a_run_depends_on_its_changes_and_not_on_its_steps(clock, chunks):
    whole, pieces = (Run(load(changes={"theory.clock": clock})) for _ in range(2))
    for change in ({"rates.spread": 0.1}, {"theory.classes": 3, "population.mutation": 0.001}, {}):
        expected = whole.advance(sum(chunks))
        parts = [pieces.advance(chunk) for chunk in chunks]
        assert np.array_equal(
            np.concatenate([part.simulation for part in parts]), expected.simulation
        )
        assert np.array_equal(np.concatenate([part.theory for part in parts]), expected.theory)
        whole.change(change)
        pieces.change(change)
    assert whole.events == pieces.events


def test_both_start_from_the_same_shares():
    for run in (Run(load()), Run(load("public-goods-c"))):
        assert run.shares == pytest.approx(run.theory_shares, abs=1e-15)
    assert Run(load()).shares.tolist() == [0.6, 0.25, 0.15]


def test_losses_are_recorded_at_their_generation():
    run = Run(load("rsp-unstable-a"))
    shares = run.advance(20_000).simulation
    first, second, fixation = run.events
    for event in (first, second):
        assert event.generation == 1 + np.argmin(
            shares[:, run.scenario.strategies.index(event.subject)]
        )
    assert run.first_extinction == first.generation
    assert (fixation.kind, fixation.generation) == ("fixation", 1 + np.argmax(shares.max(axis=1)))


def test_a_change_that_needs_a_restart_is_refused_and_harmless():
    run = Run(load())
    with pytest.raises(InputError, match=r"population\.size: cannot change"):
        run.change({"population.size": 500})
    assert np.array_equal(run.advance(50).simulation, Run(load()).advance(50).simulation)


def test_slow_players_lag_behind_fast_ones():
    run = Run(load())
    run.advance(4000)
    rows = run.history.latest(4000)[..., 0]
    assert rows[:, :, EVERYONE] == pytest.approx((rows[:, :, SLOW] + rows[:, :, FAST]) / 2)
    for source in range(2):
        slow, fast = rows[:, source, SLOW], rows[:, source, FAST]
        assert (
            np.corrcoef(slow[1:], np.diff(fast))[0, 1]
            < 0
            < np.corrcoef(fast[1:], np.diff(slow))[0, 1]
        )


@settings(max_examples=10)
@given(st.integers(0, 1000), st.integers(2, 150_000))
def test_history_is_bounded_and_keeps_its_peaks(seed, length):
    source = np.random.default_rng(seed)
    rows = source.random((length, 1, 1, 2))
    history = History(rows[0])
    size = sum(array.nbytes for array in history.state().values())
    for piece in np.split(rows[1:], np.sort(source.integers(0, length, 5))):
        history.extend(piece)
    assert sum(array.nbytes for array in history.state().values()) == size
    edges = np.arange(0, SPANS + 1, 64) * history.span
    lows, highs = history.envelope(edges, 0, 0)
    starts = edges[:-1][edges[:-1] < length]
    assert np.array_equal(lows, np.minimum.reduceat(rows[:, 0, 0], starts))
    assert np.array_equal(highs, np.maximum.reduceat(rows[:, 0, 0], starts))
    generations, kept = history.samples()
    assert np.array_equal(kept, rows[generations])
    assert np.array_equal(history.latest(10**9), rows[-RECENT:])


def test_a_loss_stands_only_until_mutation_undoes_it():
    def losses():
        return [(event.kind, event.subject) for event in run.events if event.kind != "change"]

    run = Run(load("prisoners-dilemma"))
    run.advance(5000)
    assert losses() == [("extinction", "cooperate"), ("fixation", "defect")]
    run.change({"population.mutation": 1e-12, "game.strategies": ["C", "D"]})
    run.advance(1)
    run.change({"population.mutation": 0})
    assert losses() == [("extinction", "C"), ("fixation", "D")]
    run.change({"population.mutation": 0.5})
    run.advance(20)
    run.change({"population.mutation": 0})
    assert losses() == []
    run.advance(5000)
    assert losses() == [("extinction", "C"), ("fixation", "D")]


def test_a_loss_under_mutation_becomes_final_when_mutation_stops():
    run = Run(load("prisoners-dilemma", {"population.mutation": 1e-12}))
    run.advance(5000)
    assert not run.events
    run.change({"population.mutation": 0})
    assert [(event.generation, event.kind) for event in run.events][1:] == [
        (5000, "extinction"),
        (5000, "fixation"),
    ]


def test_the_amplitudes_window_is_any_whole_number():
    run = Run(load())
    run.advance(50)
    assert run.amplitude(20.0) == run.amplitude(np.int8(20)) != run.amplitude(10**9)
    with pytest.raises(InputError, match="a whole number"):
        run.amplitude(2.5)
