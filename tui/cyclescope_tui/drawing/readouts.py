"""What the eigenvalue and Hurwitz panels share."""

from dataclasses import dataclass
from fractions import Fraction

from cyclescope.reports import numbers
from cyclescope.scenario import Scenario
from cyclescope.theory.stability.equilibria import Equilibrium
from cyclescope.theory.stability.linearisation import Stability
from cyclescope.theory.validity import caveats
from cyclescope_tui.drawing.canvas import Canvas, wrapped
from cyclescope_tui.drawing.look import Look
from cyclescope_tui.drawing.rounding import denoised

_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_ENTRY_WIDTH = 14


@dataclass(frozen=True)
class Readout:
    """The equilibrium that the two panels describe."""

    scenario: Scenario
    result: Stability
    #: A rest point and its number from 1, in place of the interior equilibrium.
    point: Equilibrium | None = None
    number: int = 0

    def title(self, name: str) -> str:
        return f"{name.removeprefix('Routh-')} · point {self.number}" if self.point else name

    @property
    def proviso(self) -> str:
        """For a verdict that need not hold in the simulation."""
        if self.scenario.theory_ignores_network:
            return " if well mixed"
        return " in theory" if caveats(self.scenario) else ""


def sign_ink(number: float | Fraction, good: int) -> str:
    if number == 0:
        return "caution"
    return "good" if (number > 0) == (good > 0) else "bad"


def paint_linearisation(canvas: Canvas, y: int, result: Stability, look: Look) -> None:
    assert result.jacobian is not None
    y = paint_polynomial(canvas, y, result, look, 3) + 1
    end = canvas.text(0, y, "Jacobian", "muted bold")
    size, columns = len(result.jacobian), canvas.width // _ENTRY_WIDTH
    if size > min(columns, canvas.height - y - 1):
        canvas.text(end + 2, y, f"{size}×{size}; cyclescope stability prints all of it", "muted")
    rows = denoised(result.jacobian)[: canvas.height, :columns].tolist()
    canvas.lines(
        0, y + 1, ["".join(numbers.figure(n, 7).rjust(_ENTRY_WIDTH) for n in row) for row in rows]
    )


def paint_polynomial(canvas: Canvas, y: int, result: Stability, look: Look, most: int) -> int:
    def variable(power: int) -> str:
        if power < 2:
            return "λ" if power else ""
        return f"λ^{power}" if look.ascii else "λ" + str(power).translate(_SUPERSCRIPTS)

    _, *rest = result.exact_polynomial or [Fraction(1)]
    terms = [variable(len(rest))]
    for power, value in zip(reversed(range(len(rest))), rest, strict=True):
        if value:
            sign = "+" if value > 0 else "−"
            terms.append(f"{sign} {numbers.figure(abs(value), 7)}{variable(power)}")
    canvas.text(0, y, "Characteristic polynomial", "muted bold")
    return canvas.lines(0, y + 1, wrapped(" ".join(terms), canvas.width, most))
