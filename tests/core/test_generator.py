import math
from fractions import Fraction

import numba
import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy import stats

from cyclescope.compiled import kernel
from cyclescope.simulation import binomials, fair_coins, generator
from tests.support.statistics import LEVEL, fits


def state():
    return np.random.PCG64(1).random_raw(4)


def draws(function, *arguments, count=200_000):
    @numba.njit
    def many(source, arguments):
        out = np.empty(count, np.int64)
        for index in range(count):
            out[index] = function(source, *arguments)
        return out

    return many(state(), arguments)


def test_words_are_xoshiro256_plus_plus():
    mask, s = 2**64 - 1, state().tolist()

    def rotated(word, places):
        return (word << places | word >> 64 - places) & mask

    expected = []
    for _ in range(20):
        expected.append(rotated(s[0] + s[3] & mask, 23) + s[0] & mask)
        shifted = s[1] << 17 & mask
        for into, source in ((2, 0), (3, 1), (1, 2), (0, 3)):
            s[into] ^= s[source]
        s[2], s[3] = s[2] ^ shifted, rotated(s[3], 45)
    assert draws(generator.next_word, count=20).view(np.uint64).tolist() == expected


@pytest.mark.slow
@pytest.mark.parametrize(
    ("trials", "chance"),
    [(5, 0.3), (40, 0.79), (59, 0.5), (61, 0.5), (2000, 0.02), (10**6, 0.37), (10**8, 1e-7)],
)
def test_binomial(trials, chance):
    assert fits(draws(generator.binomial, trials, chance), stats.binom(trials, chance)) > LEVEL


@kernel
def draw_both_ways(sources, tables, trials, sums, places):
    binomials.add_binomials(sources[0], tables, trials, 1.0, sums[0], places)
    for place in places:
        sums[1, place] += generator.binomial(sources[1], trials, tables.chance)


@given(
    st.sampled_from([1e-6, 1e-4, 0.003, 0.4, 0.5, 0.97, 1 - 1e-12, 1.0]) | st.floats(1e-6, 1),
    st.lists(st.integers(0, 300) | st.integers(0, 10**6), min_size=1, max_size=5),
)
def test_tables_give_the_very_draws_of_the_binomial(chance, numbers):
    tables, sources = binomials.binomials_of(chance, 10**6), np.array([state(), state()])
    sums = np.zeros((2, 5000))
    # The second of each three takes over the row of the first, which then takes it back.
    for trials in (number + offset for number in numbers for offset in (0, 256, 0)):
        draw_both_ways(sources, tables, trials, sums, np.arange(5000))
    assert np.array_equal(*sums)
    assert np.array_equal(*sources)


@pytest.mark.parametrize("chance", [0.5, 0.3, 0.01, 0.999])
def test_coins(chance):
    heads = np.bitwise_count(draws(generator.coins, chance).view(np.uint64))
    assert fits(heads, stats.binom(64, chance)) > LEVEL


@pytest.mark.parametrize("tosses", [7, 67, 2047])
def test_fair_heads(tosses):
    heads = draws(fair_coins.fair_heads, fair_coins.alias_tables(2048), tosses)
    assert fits(heads, stats.binom(tosses, 0.5)) > LEVEL


@pytest.mark.parametrize("blocks", [0, 1, 4, 32, 33, 128])
def test_alias_tables_hold_the_binomial_probabilities(blocks):
    mass, first = [0] * 512, max(8 * blocks - 256, 0)
    for column, entry in enumerate(fair_coins.alias_tables(2048)[blocks].tolist()):
        height, alias = divmod(entry, 512)
        mass[column] += height
        mass[alias] += 2**40 - height
    for column, units in enumerate(mass):
        exact = Fraction(math.comb(16 * blocks, first + column), 2 ** (16 * blocks))
        assert abs(Fraction(units, 2**49) - exact) < 1e-13


def test_pairs_are_distinct_and_uniform():
    pair = generator.distinct_pair
    coded = draws(numba.njit(lambda source: (lambda p: 5 * p[0] + p[1])(pair(source, 5))))
    counts = np.bincount(coded, minlength=25).reshape(5, 5)
    assert not counts.diagonal().any()
    assert stats.chisquare(counts[~np.eye(5, dtype=bool)]).pvalue > LEVEL
