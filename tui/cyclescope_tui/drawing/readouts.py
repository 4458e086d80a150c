"""The eigenvalue and Hurwitz panels."""

import math
from fractions import Fraction

from cyclescope.reports import numbers
from cyclescope.theory.spectrum import HIGHEST_HURWITZ_DEGREE
from cyclescope.theory.stability import Stability
from cyclescope_tui.drawing.canvas import Canvas, Line, Picture, Span, message, wrapped
from cyclescope_tui.drawing.look import Look
from cyclescope_tui.state.live_run import LiveRun
from cyclescope_tui.views.base import VERDICT_INKS

_NO_EQUILIBRIUM = "No interior equilibrium. Press i for those on the boundary."
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def _title(name: str, bench: LiveRun) -> str:
    return name if bench.chosen is None else f"{name} · point {bench.chosen + 1}"


def _sign_ink(number: float | Fraction, good: int) -> str:
    return "caution" if number == 0 else "good" if (number > 0) == (good > 0) else "bad"


def eigenvalue_panel(
    bench: LiveRun, width: int, height: int, look: Look, enlarged: bool
) -> Picture:
    result, title = bench.described, _title("Eigenvalues", bench)
    if result.jacobian is None:
        return Picture(message(width, height, _NO_EQUILIBRIUM), title)
    canvas = Canvas(width, height)
    plotted = width >= 38 and height >= 6
    text_width = min(max(width // 2 + 2, 23), 40) if plotted else width
    listed = numbers.eigenvalues(
        result.eigenvalues.tolist(),
        7 if text_width >= 34 else 4 if plotted else 3,
        "+/-" if look.ascii else "±",
    )
    facts = _facts(bench, result, text_width - 1, roomy=height > 6)
    upper = (
        min(height, max(len(listed) + len(facts) + 1, 7), height - 8)
        if enlarged and height >= 14
        else height
    )
    values: list[Line] = [[(text, _sign_ink(value.real, -1))] for value, text in listed]
    room = max(upper - len(facts), 1)
    hidden = len(values) - room
    if hidden > 0 and room > 2:
        values[room - 1 :] = [[(f"and {hidden + 1} more", "muted")]]
    y = canvas.lines(1, 0, values[:room])
    canvas.lines(1, y + (y + len(facts) < upper), facts)
    if plotted:
        canvas.paste(text_width + 1, 0, _complex_plane(result, width - text_width - 2, upper))
    if upper < height:
        _paint_linearisation(canvas, upper + 1, result, look)
    unit = "per generation" if bench.scenario.theory.rates is None else "per unit of time"
    return Picture(canvas, title, f"+{hidden} more · z" if hidden > 0 and room <= 2 else unit)


def _facts(bench: LiveRun, result: Stability, width: int, roomy: bool) -> list[Line]:
    def fact(label: str, generations: float) -> list[Span]:
        return [(f"{label} ", "muted"), (numbers.count(generations), "text"), (" gen", "muted")]

    facts: list[Line] = [
        fact("period", result.period) if result.period else [("no oscillation", "muted")]
    ]
    if result.growth:
        facts.append(
            fact(
                "doubles in" if result.growth > 0 else "halves in", math.log(2) / abs(result.growth)
            )
        )
    elif not (result.eigenvalues == 0).any():
        facts.append([("neither grows nor fades", "muted")])
    if (result.eigenvalues == 0).any():
        piecewise = bench.scenario.theory.response == "piecewise"
        note = "0: any class split rests" if piecewise else "0: a neutral direction"
        facts.append([(note, "caution")])
    if result.equilibrium is not None and (roomy or bench.chosen is not None):
        shares = " ".join(numbers.plain(round(share, 3)) for share in result.equilibrium)
        place = [[(line, "muted")] for line in wrapped(f"at {shares}", width, 2 if roomy else 1)]
        facts = [*facts, *place] if roomy else [facts[-1], *place]
    return facts


def _complex_plane(result: Stability, width: int, height: int) -> Canvas:
    """The two axes have scales of their own, since damping is far slower than turning."""
    canvas, values = Canvas(width, height), result.eigenvalues
    left, right = max(-values.real.min(), 0.0), max(values.real.max(), 0.0)
    reach = max(left, right) or 1.0
    left, right = max(left, reach / 3), max(right, reach / 3)
    middle, origin = (height - 1) // 2, round((width - 1) * left / (left + right))
    canvas.text(0, middle, "─" * width, "border")
    for y in range(2 * middle + 1):
        canvas.put(origin, y, "┼" if y == middle else "│", "border")
    canvas.right(width, middle + 1, "Re", "faint")
    canvas.text(
        origin + 2 if origin < width / 2 else origin - 3, 1 if middle > 1 else 0, "Im", "faint"
    )
    tallest = abs(values.imag).max() or 1.0
    for value in values.tolist():
        # A value off an axis is never drawn on it.
        across = (
            math.copysign(max(abs(value.real) * (width - 1) / (left + right), 1), value.real)
            if value.real
            else 0
        )
        up = (
            math.copysign(max(abs(value.imag) * middle / tallest, 1), value.imag)
            if value.imag
            else 0
        )
        symbol = "●" if value.real < 0 else "×" if value.real > 0 else "○"
        canvas.put(
            min(max(origin + round(across), 0), width - 1),
            middle - round(up),
            symbol,
            _sign_ink(value.real, -1),
        )
    return canvas


def _paint_linearisation(canvas: Canvas, y: int, result: Stability, look: Look) -> None:
    assert result.jacobian is not None
    y = canvas.lines(
        1, _paint_polynomial(canvas, y, result, look, 3) + 1, [[("Jacobian", "muted bold")]]
    )
    size, columns, rows = len(result.jacobian), (canvas.width - 1) // 14, canvas.height - y
    if size > min(columns, rows):
        canvas.text(11, y - 1, f"{size}×{size}; cyclescope stability prints all of it", "muted")
    for offset, row in enumerate(result.jacobian.tolist()[:rows]):
        canvas.text(
            1, y + offset, "".join(numbers.figure(entry, 7).rjust(14) for entry in row[:columns])
        )


def _paint_polynomial(canvas: Canvas, y: int, result: Stability, look: Look, most: int) -> int:
    coefficients, terms = result.exact_polynomial or [], list[str]()
    for power, coefficient in reversed(list(enumerate(reversed(coefficients)))):
        exponent = f"^{power}" if look.ascii else str(power).translate(_SUPERSCRIPTS)
        variable = "λ" * (power > 0) + exponent * (power > 1)
        if not terms:
            terms.append(variable)
        elif coefficient:
            terms.append(
                f"{'+' if coefficient > 0 else '−'} {numbers.figure(abs(coefficient), 7)}{variable}"
            )
    canvas.text(1, y, "Characteristic polynomial", "muted bold")
    return canvas.lines(1, y + 1, wrapped(" ".join(terms), canvas.width - 2, most))


def hurwitz_panel(bench: LiveRun, width: int, height: int, look: Look, enlarged: bool) -> Picture:
    result, title = (
        bench.described,
        _title("Hurwitz" if bench.chosen is not None else "Routh-Hurwitz", bench),
    )
    if result.jacobian is None:
        return Picture(message(width, height, _NO_EQUILIBRIUM), title, "no verdict")
    canvas, minors = Canvas(width, height), result.exact_hurwitz
    remarks = wrapped(_remark(bench, result, brief=width < 40), width - 1, max(height // 3, 2))
    if minors is None:
        reason = f"Degree {len(result.eigenvalues)}: minors stop at {HIGHEST_HURWITZ_DEGREE}."
        y = canvas.lines(
            1,
            0,
            wrapped(f"{reason} Eigenvalues decide.", width - 1, max(height - len(remarks), 1)),
            "muted",
        )
    else:
        y = _paint_minors(canvas, minors, height - len(remarks))
        paper = bench.analysis.paper if bench.chosen is None else None
        if paper and width >= 44 and y == len(minors):
            y = _paint_comparison(
                canvas,
                minors,
                paper.first_order_minors(),
                paper.first_order_minors(as_printed=True),
            )
    y = canvas.lines(1, y + (y + len(remarks) < height), remarks)
    if enlarged and y + 7 < height:
        _paint_linearisation(canvas, y + 1, result, look)
    elif y + 3 < height:
        _paint_polynomial(canvas, y + 1, result, look, height - y - 2)
    return Picture(canvas, title, result.verdict, f"{VERDICT_INKS[result.verdict]} bold")


def _sign(minor: Fraction) -> Span:
    return "✓" if minor > 0 else "✗" if minor < 0 else "○", _sign_ink(minor, 1)


def _paint_minors(canvas: Canvas, minors: list[Fraction], rows: int) -> int:
    """In as few columns as fit. Where none do, the signs alone."""
    columns = -(-len(minors) // max(rows, 1))
    label, room = len(f"H{len(minors)}"), min(canvas.width // columns - 1, 20)
    for digits in range(7 if columns == 1 else 3, 0, -1):
        texts = [numbers.figure(minor, digits) for minor in minors]
        spare = room - label - 2 - max(map(len, texts))
        if spare >= 0:
            break
    else:
        signs = [span for minor in minors for span in (_sign(minor), (" ", "text"))]
        return canvas.lines(1, 0, [[(f"H1 to H{len(minors)}; z shows them", "muted")], signs])
    for index, (minor, text) in enumerate(zip(minors, texts, strict=True)):
        row, column = divmod(index, columns)
        value = (text + " " * (spare > 0)).rjust(room - label - 1)
        spans = [(f"H{index + 1}".ljust(label), "muted"), (value, "text"), _sign(minor)]
        canvas.text(1 + column * (room + 1), row, spans)
    return -(-len(minors) // columns)


def _paint_comparison(
    canvas: Canvas, minors: list[Fraction], mended: list[float], printed: list[float]
) -> int:
    if canvas.height < 8:
        return len(minors)
    canvas.rows.insert(0, Canvas(canvas.width, 1).rows[0])
    canvas.rows.pop()
    canvas.right(19, 0, "exact", "muted")
    for end, heading, column in (
        (42, "paper, first order", mended),
        (60, "as misprinted", printed),
    ):
        if end < canvas.width:
            canvas.right(end, 0, heading, "muted")
            for row, value in enumerate(column, 1):
                canvas.right(end, row, numbers.figure(value, 7), "muted")
    return len(minors) + 1


def _remark(bench: LiveRun, result: Stability, brief: bool) -> str:
    if result.discrete and result.verdict != "stable" and result.eigenvalues.real.max() <= 0:
        lead = "Fails |1+λ|<1. " if brief else "The generation clock also needs |1 + λ| < 1. "
    else:
        lead = ""
    if (point := bench.rest_point) is not None:
        facts = [
            "Nash" if point.nash else "Not Nash",
            "isolated" if point.isolated else "in a continuum",
        ]
        return (
            lead
            + ", ".join(facts)
            + (", without mutation." if bench.scenario.population.mutation else ".")
        )
    return lead + bench.analysis.critical.describe(4)
