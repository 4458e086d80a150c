"""The number of heads in up to 2,048 fair tosses, from one random word.

Nine bits pick a column of an alias table (Walker, 1977) for the whole blocks of 16 tosses,
forty choose within the column, and the last fifteen are the remaining tosses themselves.
Each probability is right to within 1e-13.
"""

import math
from functools import cache

import numpy as np

from cyclescope.arrays import Integers, Words
from cyclescope.compiled import inlined
from cyclescope.simulation.generator import count_bits, next_word

MOST_TOSSES = 2048
_COLUMNS = 512
_HEIGHT = 1 << 40


@cache
def alias_tables(tosses: int) -> Integers:
    """[blocks, column]: the height below which the column stands for itself, and its alias."""
    return np.array([_alias_table(blocks) for blocks in range(tosses // 16 + 1)])


@cache
def _alias_table(blocks: int) -> list[int]:
    tosses, first = 16 * blocks, max(8 * blocks - _COLUMNS // 2, 0)
    ways, mass = math.comb(tosses, first), []
    for count in range(first, first + _COLUMNS):
        mass.append((ways * _COLUMNS * _HEIGHT * 2 >> tosses) + 1 >> 1)
        ways = ways * (tosses - count) // (count + 1)
    mass[8 * blocks - first] += _COLUMNS * _HEIGHT - sum(mass)
    table = [_HEIGHT * _COLUMNS] * _COLUMNS
    short = [column for column in range(_COLUMNS) if mass[column] < _HEIGHT]
    for donor in [column for column in range(_COLUMNS) if mass[column] >= _HEIGHT]:
        while short and mass[donor] >= _HEIGHT:
            column = short.pop()
            table[column] = mass[column] * _COLUMNS + donor
            mass[donor] -= _HEIGHT - mass[column]
        if mass[donor] < _HEIGHT:
            short.append(donor)
    return table


@inlined
def fair_heads(state: Words, tables: Integers, tosses: int) -> int:
    word, blocks = next_word(state), np.uint64(tosses) >> np.uint64(4)
    column = word >> np.uint64(55)
    entry = tables[blocks, column]
    own = np.int64(word >> np.uint64(15)) & (_HEIGHT - 1) < entry >> 9
    count = np.int64(column) if own else entry & (_COLUMNS - 1)
    remainder: int = count_bits(word & np.uint64((1 << (tosses & 15)) - 1))
    return max(8 * (tosses >> 4) - _COLUMNS // 2, 0) + int(count) + remainder
