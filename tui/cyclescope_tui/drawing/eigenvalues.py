"""The eigenvalue panel: the values, what they mean, and the complex plane."""

import math

import numpy as np

from cyclescope.reports import numbers
from cyclescope.theory.stability.linearisation import Stability
from cyclescope.theory.stability.spectrum import growth_rates
from cyclescope_tui.drawing.canvas import Canvas, Line, Picture, Span, message, wrapped
from cyclescope_tui.drawing.look import Look
from cyclescope_tui.drawing.readouts import Readout, paint_linearisation, sign_ink
from cyclescope_tui.drawing.rounding import nearest

_NO_EQUILIBRIUM = "No equilibrium has every strategy. Press i for the others."


def eigenvalue_panel(
    readout: Readout, width: int, height: int, look: Look, enlarged: bool
) -> Picture:
    result, title = readout.result, readout.title("Eigenvalues")
    if result.jacobian is None:
        return Picture(message(width, height, _NO_EQUILIBRIUM), title)
    canvas = Canvas(width, height)
    plotted = width >= 40 and height >= 7
    text_width = min(max(width // 2 + 1, 22), 39) if plotted else width
    digits = 7 if text_width >= 33 else 4 if plotted else 3
    listed = numbers.eigenvalues(result.eigenvalues.tolist(), digits, "+/-" if look.ascii else "±")
    facts = _facts(readout, text_width, roomy=height > 6)
    upper = height
    if enlarged and height >= 14:
        upper = min(max(len(listed) + len(facts) + 1, 7), height - 8)
    values = [[(text, _ink(value, result))] for value, text in listed]
    room = max(upper - len(facts), 1)
    if len(values) > room:
        values = _packed(values, text_width)
    footer = "λ per generation" if readout.scenario.theory.rates is None else "λ per unit time"
    if readout.proviso:
        footer = f"λ{readout.proviso}"
    if len(values) > room > 2:
        values[room - 1 :] = [[(f"and {sum(map(len, values[room - 1 :]))} more", "muted")]]
    elif len(values) > room:
        footer = f"{sum(map(len, values[room:]))} more not shown"
    y = canvas.lines(0, 0, values[:room])
    canvas.lines(0, y + 1 if y + len(facts) < upper else y, facts)
    if plotted:
        plane = _complex_plane(result, width - text_width - 1, upper)
        canvas.paste(text_width + 1, 0, plane)
    if upper < height:
        paint_linearisation(canvas, upper + 1, result, look)
    return Picture(canvas, title, footer)


def _packed(lines: list[list[Span]], width: int) -> list[list[Span]]:
    """Short lines go side by side."""
    packed = lines[:1]
    for [(text, ink)] in lines[1:]:
        if sum(len(span[0]) for span in packed[-1]) + 2 + len(text) <= width:
            packed[-1].append((f"  {text}", ink))
        else:
            packed.append([(text, ink)])
    return packed


def _facts(readout: Readout, width: int, roomy: bool) -> list[Line]:
    def fact(label: str, generations: float) -> Line:
        return [(f"{label} ", "muted"), (numbers.count(generations), "text"), (" gen", "muted")]

    result = readout.result
    neutral = (result.eigenvalues == 0).any()
    facts = [fact("one cycle:", result.period) if result.period else [("no oscillation", "muted")]]
    if result.growth:
        label = "doubles in" if result.growth > 0 else "halves in"
        facts.append(fact(label, math.log(2) / abs(result.growth)))
    elif not neutral:
        facts.append([("no growth, no decay", "muted")])
    if neutral:
        facts.append([("λ = 0: no pull back", "caution")])
    if result.equilibrium is None or not (roomy or readout.point):
        return facts
    shares = numbers.shares(result.equilibrium, 3)
    if roomy:
        lines = ["at the equilibrium", *wrapped(shares, width, 2)]
    else:
        facts, lines = facts[-1:], wrapped(f"at {shares}", width, 1)
    return [*facts, *([(line, "muted")] for line in lines)]


def _growth(value: complex, result: Stability) -> float:
    """On the generation clock a mode can grow although its real part is negative."""
    step = result.time_per_generation if result.discrete else None
    return float(growth_rates(np.array([value], complex), step)[0])


def _ink(value: complex, result: Stability) -> str:
    return sign_ink(_growth(value, result), -1)


def _complex_plane(result: Stability, width: int, height: int) -> Canvas:
    """The two axes have scales of their own, since damping is far slower than turning.

    The top of the one is labelled, and the farther end of the other.
    """
    canvas, values = Canvas(width, height), result.eigenvalues
    left, right = max(-values.real.min(), 0.0), max(values.real.max(), 0.0)
    reach, tallest = max(left, right), abs(values.imag).max()
    leftward = left > 0.99 * right
    left, right = (max(end, reach / 3) if reach else 1.0 for end in (left, right))
    # The first row and the last hold the labels.
    half, origin = (height - 3) // 2, nearest((width - 1) * left / (left + right))
    middle, below = half + 1, 2 * half + 2
    canvas.text(0, middle, "─" * width, "border")
    for y in range(1, below):
        canvas.put(origin, y, "┼" if y == middle else "┬" if y == 1 else "│", "border")
    canvas.centre(origin, 0, f"Im {numbers.figure(tallest, 2)}" if tallest else "Im", "muted")
    canvas.centre(origin, below, "0", "muted")
    if reach and leftward:
        canvas.put(0, middle, "├", "border")
        canvas.text(0, below, f"Re {numbers.figure(-reach, 2)}", "muted")
    elif reach:
        canvas.put(width - 1, middle, "┤", "border")
        canvas.right(width, below, f"Re {numbers.figure(reach, 2)}", "muted")
    for value in values.tolist():
        across = _off_axis(value.real, (width - 1) / (left + right))
        up = _off_axis(value.imag, half / (tallest or 1))
        growth = _growth(value, result)
        symbol = "●" if growth < 0 else "×" if growth > 0 else "○"
        x = min(max(origin + across, 0), width - 1)
        canvas.put(x, middle - up, symbol, _ink(value, result))
    return canvas


def _off_axis(value: float, scale: float) -> int:
    """Cells from an axis. A value off the axis is never drawn on it."""
    cells = max(nearest(abs(value) * scale), 1) if value else 0
    return cells if value > 0 else -cells
