"""From the terminal's bytes to events."""

import pytest
from hypothesis import given, strategies as st
from textual import events
from textual._xterm_parser import XTermParser

from cyclescope_tui.terminal.decoder import Decoder

ANSWER = b"\x1b[12;43R"
MEANINGS = {
    b"a": ["a"],
    "ж".encode(): ["ж"],
    b"\x1b[A": ["up"],
    b"\x1bOP": ["f1"],
    b"\x1b[1;2C": ["shift+right"],
    b"\x1b\t": ["shift+tab"],
    b"\x1b[1;2R": ["shift+f3"],
    b"\x1b[1;5R": ["ctrl+f3"],
    b"\x1b[1;1R": [(0, 0)],
    b"\x1b[11;2R": [(1, 10)],
    ANSWER: [(42, 11)],
    b"\x1b[<32;5;3M": ["MouseMove"],
    b"\x1b[<64;5;3M": ["MouseScrollUp"],
    b"\x1b[M qq": [],
    b"\x1b[?2026;2$y": [],
    b"\x1b[?62;4c": [],
    b"\x1b[48;24;80;480;640t": [],
    b"\x1b[O": [],
    b"\x1b[200~q\r\n\x1b[A" + ANSWER + "é\r".encode() + b"\x1b[201~": [(42, 11), "q\n[Aé\n"],
}


def meaning(event):
    if isinstance(event, events.Key):
        return event.key
    if isinstance(event, events.Paste):
        return event.text
    if isinstance(event, events.CursorPosition):
        return event.x, event.y
    return type(event).__name__


def decode(*packets):
    """None stands for a silence longer than the decoder waits."""
    decoder = Decoder()
    found = [decoder.expire() if packet is None else decoder.feed(packet) for packet in packets]
    return [meaning(event) for some in found for event in some]


@given(st.lists(st.sampled_from(list(MEANINGS)), max_size=8), st.integers(1, 12))
def test_it_does_not_matter_where_the_link_cuts(pieces, size):
    data = b"".join(pieces)
    packets = [data[start : start + size] for start in range(0, len(data), size)]
    assert decode(*packets) == [meant for piece in pieces for meant in MEANINGS[piece]]


@pytest.mark.parametrize("cut", range(1, len(ANSWER)))
def test_the_tail_of_an_answer_is_no_key_however_late(cut):
    escape = ["escape"] if cut == 1 else []
    assert decode(ANSWER[:cut], None, ANSWER[cut:] + b"a") == [*escape, (42, 11), "a"]


def test_what_is_never_finished_costs_no_key():
    assert decode(b"\x1b[12;", None, b"q") == ["q"]
    assert decode(b"\x1b[12;\x1b[B") == ["down"]
    assert decode(b"\x1b[200~1 2", None, b"q") == ["1 2", "q"]
    assert decode(b"\x1b]11;rgb:0/0/0\x1b\\q") == ["q"]


def test_escape_is_quick_and_survives_company():
    decoder = Decoder()
    assert (decoder.feed(b"\x1b"), decoder.timeout) == ([], 0.05)
    assert decode(b"\x1b", None, b"[") == ["escape", "left_square_bracket"]
    assert decode(b"\x1b\x1bq\x1b" + ANSWER) == ["escape", "escape", "q", "escape", (42, 11)]


def test_keys_have_the_names_and_characters_that_textual_gives():
    keys = [chr(code) for code in range(128) if code != 27]
    keys += ["é", "\x1b[Z", "\x1b[3~", "\x1b[5~", "\x1bOA", "\x1b[1;5D", "\x1b[[A", "\x1bb"]
    for key in keys:
        ours, theirs = Decoder().feed(key.encode()), XTermParser().feed(key)
        assert [(e.key, e.character) for e in ours] == [(e.key, e.character) for e in theirs]


@pytest.mark.parametrize(
    ("report", "ordinary"),
    [
        ("57441;2u", ""),  # Shift alone.
        ("57442;5u", ""),
        ("57358;65u", ""),  # Caps lock.
        ("97;1:3u", ""),  # A release.
        ("1;1:3A", ""),
        ("1;1:2A", "\x1b[A"),
        ("114;2;82u", "R"),
        ("114;2u", "R"),
        ("114;65u", "R"),
        ("47:63;2u", "?"),
        ("61;2;43u", "+"),
        ("57413;129u", "+"),  # On the keypad.
        ("32u", " "),
        ("13u", "\r"),
        ("9;2u", "\x1b[Z"),
        ("112;5u", "\x10"),
        ("1089;5u", "\x03"),  # Cyrillic.
        ("968::99;5u", "\x03"),  # Greek.
        ("99999999999999999999u", ""),
    ],
)
def test_a_kitty_report_is_the_ordinary_key(report, ordinary):
    def keys(text):
        return [(e.key, e.is_printable and e.character) for e in Decoder().feed(text.encode())]

    assert keys("\x1b[" + report) == keys(ordinary)


@given(st.lists(st.sampled_from([*(bytes([c]) for c in b"\x1b[<;:019uMRO~$?\xff"), b"\x1b["])))
def test_a_key_gets_through_after_any_noise(noise):
    assert decode(b"".join(noise), None, b"q")[-1] == "q"
