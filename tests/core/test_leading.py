import numpy as np
import pytest

from cyclescope import load, presets
from cyclescope.analyses.leading import leading_strategy

FIRST_IS_DOMINATED = [[-2, -2, -2, -2], [0, 0, -1, 1], [0, 1, 0, -1], [0, -1, 1, 0]]


@pytest.mark.parametrize(
    ("payoffs", "start", "leader"),
    [
        (FIRST_IS_DOMINATED, [0.7, 0.15, 0.1, 0.05], 1),
        # The three that cycle start at rest.
        (FIRST_IS_DOMINATED, [0.25] * 4, 1),
        # The last moves furthest, and takes many cycles to die out.
        ([[0, -1, 2, 0.3], [2, 0, -1, -0.2], [-1, 2, 0, 0.1], [0.2, 0.4, 0.1, 0]], [0.25] * 4, 0),
        ([[-2, -2, -2], [0, -1, 2], [0, 0, 1]], [0.4, 0.3, 0.3], 1),
        ([[3, 0], [5, 1]], [0.5, 0.5], 0),
        ([[0, 0, 0], [0, 3, 0], [0, 5, 1]], [0, 0.5, 0.5], 1),
        ([[0, 0], [0, 0]], [0.5, 0.5], 0),
    ],
)
def test_a_strategy_that_moves_leads(payoffs, start, leader):
    scenario = load(changes={"game.payoffs": payoffs, "population.start": start})
    assert leading_strategy(scenario) == leader


def test_rock_leads_whatever_the_bias():
    scenarios = [load("showcase", {"game.epsilon": bias}) for bias in np.arange(-8, 9) / 10]
    assert set(map(leading_strategy, scenarios)) == {0}


def test_the_papers_first_strategy_leads():
    names = [name for name in presets() if name.startswith(("rsp", "public-goods"))]
    assert {leading_strategy(load(name)) for name in names} == {0}
