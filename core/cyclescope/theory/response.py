"""G, the rate of imitation at a payoff gap u.

Plain arithmetic on floats, so that the Jacobian calls it as it is and the ODE's kernel
compiles the very same function. Only the Fermi rule's quadrature is too slow for that, and is
written a second time for arrays.
"""

import math

import numpy as np

from cyclescope.arrays import Floats

#: Below ``FERMI``, G(u) − G(−u) = u. From there on G is a probability. ``WINS`` ignores the gap:
#: it is 1 where the one strategy beats the other.
PIECEWISE, SMOOTH, MATCHED, FERMI, STEP, WINS = range(6)
KINDS = {"piecewise": PIECEWISE, "smooth": SMOOTH, "matched": MATCHED}
# Weights and variances, fitted by least squares to the logistic distribution function.
_LOGISTIC_AS_NORMALS = (
    (0.046419347, 0.800757067),
    (0.299940796, 1.564031970),
    (0.427386805, 3.042764920),
    (0.203553198, 5.967479963),
    (0.022699854, 11.821951971),
)


def response(kind: int, gap: float, width: float, selection: float) -> tuple[float, float, float]:
    """G and its derivatives by the gap and by the width s over which it is smoothed.

    ``FERMI`` is the logistic function of ``selection·gap/2``, averaged over normal noise of
    that width. Both of its integrands are analytic, so the trapezoid rule is exact to rounding.
    ``STEP`` is the chance that the gap is positive, given that noise.
    """
    peak = 1 / math.sqrt(2 * math.pi)
    if kind == FERMI:
        centre, noise = selection * gap / 2, selection * width / 2
        value = by_centre = by_noise = 0.0
        nodes = 0 if noise == 0 else 23 if noise <= 1 else 95
        for node in range(-nodes, nodes + 1):
            t = 0.4 * node
            # Integrate over whichever of the normal and the logistic variable is narrower.
            argument = centre + noise * t if noise <= 1 else t
            small = math.exp(-abs(argument))
            density = small / ((1 + small) * (1 + small))
            if noise <= 1:
                weight = 0.4 * peak * math.exp(-t * t / 2) if nodes else 1.0
                value += weight * (1.0 if argument >= 0 else small) / (1 + small)
                by_centre += weight * density
                by_noise += weight * density * t
            else:
                z = (centre + t) / noise
                slope = 0.4 * density * peak * math.exp(-z * z / 2) / noise
                value += 0.4 * density * math.erfc(-z / math.sqrt(2)) / 2
                by_centre += slope
                by_noise -= slope * z
        return value, by_centre * selection / 2, by_noise * selection / 2
    if kind == STEP and width == 0:
        return 0.5, 0.0, 0.0
    if kind == PIECEWISE or width == 0:
        return max(gap, 0.0), 0.5 if gap == 0 else 1.0 if gap > 0 else 0.0, 0.0
    z = gap / width
    if kind == SMOOTH:
        small = math.exp(-abs(z))
        value = max(gap, 0.0) + width * math.log1p(small)
        return value, (1.0 if z >= 0 else small) / (1 + small), 0.0
    below, density = math.erfc(-z / math.sqrt(2)) / 2, peak * math.exp(-z * z / 2)
    if kind == STEP:
        return below, density / width, -density * z / width
    return max(gap * below + width * density, 0.0), below, density


def quick_fermi(gap: float, width: float, selection: float) -> float:
    """The value of ``FERMI`` to within 1e-6, at a tenth of the cost or less."""
    centre, noise = selection * gap / 2, selection * width / 2
    if noise == 0:
        return 0.5 + math.tanh(centre / 2) / 2
    value = 0.0
    for weight, variance in _LOGISTIC_AS_NORMALS:
        value += weight * math.erfc(-centre / math.sqrt(2 * (variance + noise * noise))) / 2
    return value


def responses(kind: int, gaps: Floats, widths: Floats, selection: float) -> Floats:
    """``response`` at many gaps and widths: [G or a derivative, *their shape]."""
    if kind == FERMI:
        centres, noises = selection * gaps / 2, selection * widths / 2
        found, narrow = np.empty((3, *gaps.shape)), noises <= 1
        if narrow.any():
            found[:, narrow] = _over_normal(centres[narrow, None], noises[narrow, None])
        if not narrow.all():
            found[:, ~narrow] = _over_logistic(centres[~narrow, None], noises[~narrow, None])
        found[1:] *= selection / 2
        return found
    pairs = zip(gaps.ravel().tolist(), widths.ravel().tolist(), strict=True)
    rows = [response(kind, gap, width, selection) for gap, width in pairs]
    return np.array(rows).T.reshape(3, *gaps.shape)


def _over_normal(centres: Floats, noises: Floats) -> Floats:
    nodes = 0.4 * np.arange(-23, 24)
    weights = 0.4 * np.exp(-(nodes**2) / 2) / math.sqrt(2 * math.pi)
    arguments = centres + noises * nodes
    small = np.exp(-abs(arguments))
    value, density = np.where(arguments >= 0, 1, small) / (1 + small), small / (1 + small) ** 2
    return np.array([value @ weights, density @ weights, density @ (weights * nodes)])


def _over_logistic(centres: Floats, noises: Floats) -> Floats:
    nodes = 0.4 * np.arange(-95, 96)
    weights = 0.1 / np.cosh(nodes / 2) ** 2
    z = (centres + nodes) / noises
    # NumPy has no error function, and SciPy is too slow to import before the first paint.
    below = np.fromiter(map(math.erfc, (-z / math.sqrt(2)).ravel().tolist()), float) / 2
    slope = np.exp(-z * z / 2) / (math.sqrt(2 * math.pi) * noises)
    return np.array([below.reshape(z.shape) @ weights, slope @ weights, -(slope * z) @ weights])
