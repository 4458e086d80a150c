"""A run's past, in bounded memory and with its peaks intact."""

import numpy as np

from cyclescope.arrays import Floats, Integers, State

SIMULATION, THEORY = range(2)
EVERYONE, SLOW, FAST = range(3)

#: The latest generations are kept as they were.
RECENT = 32_768
#: The whole run is kept as the first, lowest and highest value of at most this many spans.
SPANS = 2048
_FIRST, _LOWEST, _HIGHEST = range(3)


class History:
    """Holds a row of shares a generation: [simulation or theory, group of players, strategy]."""

    def __init__(self, first: Floats) -> None:
        self.length = 0
        self.span = 1
        self._recent = np.zeros((RECENT, *first.shape))
        self._spans = np.zeros((3, SPANS, *first.shape))
        self.extend(first[None])

    def extend(self, rows: Floats) -> None:
        for start in range(0, len(rows), SPANS):
            self._append(rows[start : start + SPANS])

    def _append(self, rows: Floats) -> None:
        generations = np.arange(self.length, self.length + len(rows))
        self._recent[generations % RECENT] = rows
        while generations[-1] >= SPANS * self.span:
            self._merge_spans()
        starts = np.flatnonzero((generations % self.span == 0) | (generations == self.length))
        summary = np.array(
            [rows[starts], np.minimum.reduceat(rows, starts), np.maximum.reduceat(rows, starts)]
        )
        first = self.length // self.span
        if self.length % self.span:
            begun = self._spans[:, first]
            summary[_FIRST, 0] = begun[_FIRST]
            summary[_LOWEST, 0] = np.minimum(summary[_LOWEST, 0], begun[_LOWEST])
            summary[_HIGHEST, 0] = np.maximum(summary[_HIGHEST, 0], begun[_HIGHEST])
        self._spans[:, first : first + len(starts)] = summary
        self.length += len(rows)

    def amend(self, shares: Floats) -> None:
        """Replace the simulation's latest shares [group of players, strategy]."""
        generation = self.length - 1
        self._recent[generation % RECENT, SIMULATION] = shares
        span = self._spans[:, generation // self.span, SIMULATION]
        if generation % self.span == 0:
            span[:] = shares
        span[_LOWEST] = np.minimum(span[_LOWEST], shares)
        span[_HIGHEST] = np.maximum(span[_HIGHEST], shares)

    def _merge_spans(self) -> None:
        used = self._spans[:, : -(-self.length // self.span)]
        pairs = np.arange(0, used.shape[1], 2)
        merged = np.array(
            [
                used[_FIRST, pairs],
                np.minimum.reduceat(used[_LOWEST], pairs),
                np.maximum.reduceat(used[_HIGHEST], pairs),
            ]
        )
        self._spans.fill(0)
        self._spans[:, : len(pairs)] = merged
        self.span *= 2

    @property
    def oldest_exact(self) -> int:
        return max(0, self.length - RECENT)

    def latest(self, count: int) -> Floats:
        """Up to ``count`` of the latest rows, oldest first."""
        return self.at(np.arange(max(self.length - count, self.oldest_exact), self.length))

    def at(self, generations: Integers) -> Floats:
        """The rows of some generations, none before ``oldest_exact``."""
        return self._recent[generations % RECENT]

    def envelope(self, edges: Integers, source: int, group: int) -> tuple[Floats, Floats]:
        """The lowest and highest shares [bin, strategy] between successive generations.

        Bins past the end of the run are left off. An empty bin repeats the value at its edge.
        """
        end = min(int(edges[-1]), self.length)
        starts = edges[:-1][edges[:-1] < self.length]
        if len(starts) and starts[0] < self.oldest_exact:
            lows, highs = self._spans[_LOWEST:, : -(-end // self.span), source, group]
            starts = starts // self.span
        else:
            stop = max(end, int(starts[-1]) + 1) if len(starts) else 0
            lows = highs = self._recent[np.arange(edges[0], stop) % RECENT, source, group]
            starts = starts - edges[0]
        return np.minimum.reduceat(lows, starts), np.maximum.reduceat(highs, starts)

    def samples(self) -> tuple[Integers, Floats]:
        """Every generation still known, and its row: evenly spaced ones, then all the latest."""
        older = np.arange(0, self.oldest_exact, self.span)
        generations = np.concatenate([older, np.arange(self.oldest_exact, self.length)])
        return generations, np.concatenate([self._spans[_FIRST, : len(older)], self.latest(RECENT)])

    def state(self) -> State:
        return {
            "recent": self._recent,
            "spans": self._spans,
            "extent": np.array([self.length, self.span]),
        }

    def restore(self, state: State) -> None:
        length, span = state["extent"].tolist()
        shares = [state["recent"], state["spans"]]
        if not (
            span >= 1 and 1 <= length <= SPANS * span and all(abs(s).max() <= 1.001 for s in shares)
        ):
            raise ValueError("the history is inconsistent")
        self._recent[:], self._spans[:] = shares
        self.length, self.span = length, span
