"""Chi-squared tests. Every seed is fixed, so each result is the same from run to run."""

import numpy as np
from scipy import stats

#: With some fifty such tests, a correct engine fails one for about one seed in two hundred.
LEVEL = 1e-4


def fits(sample, distribution):
    """The p-value of a sample of whole numbers under a distribution."""
    edges = np.unique(distribution.ppf(np.linspace(0.0005, 0.9995, 60)))
    expected = np.diff([0, *distribution.cdf(edges), 1]) * len(sample)
    observed = np.bincount(np.searchsorted(edges, sample), minlength=len(expected))
    assert not observed[expected == 0].any()
    return stats.chisquare(observed[expected > 0], expected[expected > 0]).pvalue


def alike(first, second):
    """The p-value of two samples of outcomes having one distribution. Rare ones are pooled."""
    _, codes = np.unique(np.concatenate([first, second]), axis=0, return_inverse=True)
    table = np.array(
        [
            np.bincount(part, minlength=codes.max() + 1)
            for part in np.split(codes.ravel(), [len(first)])
        ]
    )
    common = table.sum(axis=0) >= 20
    assert common.sum() > 3, "too few outcomes to tell anything"
    table = np.column_stack([table[:, common], table[:, ~common].sum(axis=1)])
    return stats.chi2_contingency(table[:, table.any(axis=0)]).pvalue
