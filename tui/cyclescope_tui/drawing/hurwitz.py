"""The Routh-Hurwitz panel: the minors, the verdict and the critical spread."""

from fractions import Fraction

from cyclescope.paper.formulas import TwoClassModel
from cyclescope.reports import numbers
from cyclescope.theory.stability.thresholds import CriticalSpread
from cyclescope_tui.drawing.canvas import Canvas, Picture, Span, message, wrapped
from cyclescope_tui.drawing.look import Look
from cyclescope_tui.drawing.palette import VERDICT_INKS
from cyclescope_tui.drawing.readouts import Readout, paint_linearisation, paint_polynomial, sign_ink

_WIDEST_GAP = 3


def hurwitz_panel(
    readout: Readout,
    critical: CriticalSpread | None,
    width: int,
    height: int,
    look: Look,
    enlarged: bool,
) -> Picture:
    result = readout.result
    title = readout.title("Routh-Hurwitz")
    if result.jacobian is None:
        canvas = message(width, height, "There is no such equilibrium to test.")
        return Picture(canvas, title, "no verdict")
    canvas, minors = Canvas(width, height), result.exact_hurwitz
    ink = f"{VERDICT_INKS[result.verdict]} bold"
    lines = wrapped(_remark(readout, critical), width, max(height // 3, 2))
    if minors is None:
        reason = f"{len(result.eigenvalues)} eigenvalues: too many for minors."
        room = max(height - len(lines), 1)
        y = canvas.lines(0, 0, wrapped(reason, width, room), "muted")
    elif width >= 42 and height >= 8 and (paper := _paper(readout)):
        y = _paint_comparison(canvas, minors, paper)
    else:
        y = _paint_minors(canvas, minors, height - len(lines))
    y = canvas.lines(0, y + 1 if y + len(lines) < height else y, lines)
    if enlarged and y + 7 < height:
        paint_linearisation(canvas, y + 1, result, look)
    elif minors and y + 3 < height:
        paint_polynomial(canvas, y + 1, result, look, height - y - 2)
    return Picture(canvas, title, result.verdict + readout.proviso, ink)


def _paper(readout: Readout) -> TwoClassModel | None:
    return None if readout.point else TwoClassModel.of(readout.scenario)


def _sign(minor: Fraction) -> Span:
    return "✓" if minor > 0 else "✗" if minor < 0 else "○", sign_ink(minor, 1)


def _paint_minors(canvas: Canvas, minors: list[Fraction], rows: int, top: int = 0) -> int:
    """In as few columns as fit. Where none do, the signs alone. Returns the next row."""
    columns = -(-len(minors) // max(rows, 1))
    rows, label = -(-len(minors) // columns), len(f"H{len(minors)}")
    for digits in range(7 if canvas.width > 15 and columns == 1 else 3, 0, -1):
        texts = [numbers.figure(minor, digits) for minor in minors]
        widths = [max(map(len, texts[n : n + rows])) for n in range(0, len(texts), rows)]
        # Each column has its label, a space on either side of the value, and the sign.
        spare = canvas.width - sum(widths) - (label + 3) * len(widths)
        if spare >= len(widths) - 1:
            break
    else:
        signs = [span for minor in minors for span in (_sign(minor), (" ", "text"))]
        heading = [(f"H1 to H{len(minors)}; z shows them", "muted")]
        return canvas.lines(0, top, [heading, signs[:-1]])
    gap, left = min(spare // max(len(widths) - 1, 1), _WIDEST_GAP), 0
    for column, width in enumerate(widths):
        for row, index in enumerate(range(len(minors))[column * rows : (column + 1) * rows]):
            name = f"H{index + 1}".ljust(label), "muted"
            value = f" {texts[index].rjust(width)} ", "text"
            end = canvas.text(left, top + row, [name, value, _sign(minors[index])])
        left = end + gap
    return top + rows


def _paint_comparison(canvas: Canvas, minors: list[Fraction], paper: TwoClassModel) -> int:
    canvas.text(3, 0, "exact", "muted")
    for end, heading, misprinted in (
        (41, "paper, first order", False),
        (59, "as misprinted", True),
    ):
        if end <= canvas.width:
            canvas.right(end, 0, heading, "muted")
            for row, value in enumerate(paper.first_order_minors(as_printed=misprinted), 1):
                canvas.right(end, row, numbers.figure(value, 7), "muted")
    return _paint_minors(canvas, minors, len(minors), top=1)


def _remark(readout: Readout, critical: CriticalSpread | None) -> str:
    result, point, remark = readout.result, readout.point, ""
    if point:
        facts = ["Nash" if point.nash else "Not Nash"]
        if point.ess:
            facts.append("ESS")
        if point.isolated is not None:
            facts.append("isolated" if point.isolated else "not isolated")
        if readout.scenario.population.mutation:
            facts.append("without mutation")
        remark = ", ".join(facts) + "."
    elif critical:
        remark = critical.describe(4)
    if result.discrete and result.verdict != "stable" and result.eigenvalues.real.max() <= 0:
        return "Steps of a generation also need |1 + λ| < 1."
    return remark
