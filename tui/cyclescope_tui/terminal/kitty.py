"""Turns reports of the kitty keyboard protocol into what an ordinary terminal would have sent.

We never ask for them, but a multiplexer or an earlier program may have.
"""

import re

_REPORT = re.compile(
    r"\x1b\[(?P<code>\d+)(?::(?P<shifted>\d*)(?::(?P<base>\d*))?)?"
    r"(?:;(?P<modifiers>\d*)(?::(?P<event>\d))?(?:;(?P<text>[\d:]*))?)?(?P<final>[u~A-FHPQS])"
)
_SHIFT, _CAPS_LOCK, _NUM_LOCK = 1, 64, 128
_RELEASE = "3"
_FUNCTIONAL = range(57344, 63744)
_LOCKS_AND_MODIFIERS = {*range(57358, 57361), *range(57441, 57455)}
_KEYPAD = dict(enumerate(b"0123456789./*-+\r=", 57399))
# The Latin letter on the same key, for reports that do not name it.
_CYRILLIC = dict(
    zip(map(ord, "йцукенгшщзфывапролдячсмить"), b"qwertyuiopasdfghjklzxcvbnm", strict=True)
)


def simplify(sequence: str) -> list[str]:
    """The characters or the plain sequence that a report stands for. Others pass unchanged."""
    report = _REPORT.fullmatch(sequence)
    if report is None:
        return [sequence]
    code = int(report["code"])
    if report["event"] == _RELEASE or code in _LOCKS_AND_MODIFIERS:
        return []
    if report["final"] != "u":
        return [re.sub(r":\d*", "", sequence)]
    if report["text"]:
        return [chr(int(point)) for point in report["text"].split(":")]

    code = _KEYPAD.get(code, code)
    state = int(report["modifiers"] or 1) - 1
    held = state & ~(_CAPS_LOCK | _NUM_LOCK)
    if held in (0, _SHIFT) and code not in _FUNCTIONAL and chr(code).isprintable():
        if held and report["shifted"]:
            return [chr(int(report["shifted"]))]
        capital = bool(held) != bool(state & _CAPS_LOCK)
        return [chr(code).upper()[0] if capital else chr(code)]
    if code > 127 and code not in _FUNCTIONAL:
        code = int(report["base"] or _CYRILLIC.get(code, code))
    return [f"\x1b[{code};{held + 1}u" if held else f"\x1b[{code}u"]
