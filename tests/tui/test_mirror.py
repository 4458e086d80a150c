"""What is sent to the terminal, and when. pyte stands for the terminal, and the clock is ours."""

import random

import pyte
import pytest
from hypothesis import example, given, settings, strategies as st

from cyclescope_tui.terminal.mirror import Mirror
from cyclescope_tui.terminal.pace import PIECE, Pace

STYLES = ["", "1", "7", "3;4", "4;31", "2;9;44", "39;49", "91;104", "31;42", "32;41", "31;41"]
STYLES += ["38;5;4;48;5;7", "38;5;7;48;5;4", "38;5;7;48;5;7", "7;38;5;4;48;5;7", "38;2;1;4;7"]
runs = st.tuples(
    st.integers(0, 7), st.integers(0, 1), st.sampled_from(STYLES), st.text("ab ▀▄█", max_size=5)
)


def run(x, y, codes, text):
    return f"\x1b[{y + 1};{x + 1}H\x1b[{codes}m{text}\x1b[0m"


def appearance(cell):
    """The colours of a cell's halves, or else all that there is to it."""
    if cell.reverse or cell.underscore or cell.strikethrough:
        return cell
    front, back = ("ink" if cell.fg == "default" else cell.fg), cell.bg
    halves = {" ": (back, back), "▀": (front, back), "▄": (back, front), "█": (front, front)}
    return halves.get(cell.data, cell)


def looks(screen):
    return [
        [appearance(screen.buffer[y][x]) for x in range(screen.columns)]
        for y in range(screen.lines)
    ]


def lattice(rng, left=30, width=90, height=36):
    colours = (33, 208, 114)
    return "\n".join(
        f"\x1b[{y + 1};{left + 1}H"
        + "".join(
            f"\x1b[38;5;{rng.choice(colours)};48;5;{rng.choice(colours)}m▀\x1b[0m"
            for _ in range(width)
        )
        for y in range(height)
    )


def sized(width, height):
    mirror = Mirror()
    mirror.forget(width, height)
    return mirror


@settings(max_examples=200)
@given(st.lists(st.lists(runs, min_size=1, max_size=4), max_size=6), st.integers(1, 60))
@example([[(0, 0, "4;31", "a"), (1, 0, "", " ")]], 60)
def test_the_screen_looks_as_textual_meant(frames, budget):
    direct, mirrored, mirror = pyte.Screen(12, 2), pyte.Screen(12, 2), sized(12, 2)
    for frame in frames:
        data = "".join(run(*piece) for piece in frame)
        pyte.Stream(direct).feed(data)
        mirror.take(data)
        pyte.ByteStream(mirrored).feed(mirror.changes(budget))
    pyte.ByteStream(mirrored).feed(mirror.changes(10**6))
    assert looks(mirrored) == looks(direct)


def test_only_what_changed_is_sent():
    mirror = Mirror()
    mirror.take("\x1b[1;1H鳩 gen 1,240")
    mirror.changes(100)
    mirror.take("\x1b[1;1H鳩 gen 1,250")
    assert mirror.changes(100) == b"\x1b[1;11H5"
    assert not mirror.stale


def test_a_wide_character_that_a_dialog_cut_comes_back():
    mirror = Mirror()
    for frame in ("\x1b[1;1Ha鳩b", "\x1b[1;3H|", "\x1b[1;1Ha鳩b"):
        mirror.take(frame)
        last = mirror.changes(100)
    assert last == "\x1b[1;2H鳩".encode()


def test_dim_text_stays_dim_and_a_link_is_its_text():
    mirror = Mirror()
    mirror.take("\x1b[1;1H\x1b]8;id=1;x\x1b\\\x1b[2ma\x1b[0m\x1b]8;;\x1b\\b")
    assert mirror.changes(100) == b"\x1b[1;1H\x1b[0;2ma\x1b[0mb"


def test_control_characters_and_undecodable_names_are_harmless():
    mirror = Mirror()
    mirror.take("\x1b[1;1Ha\x07\x9b\x1bcb\udce9")
    assert mirror.changes(100).rstrip(b"?") == b"\x1b[1;1H\x1b[0macb"


def test_a_random_lattice_takes_under_nine_bytes_a_cell():
    # Of three colours the pen holds two, so a cell needs one new colour at most.
    rng, mirror = random.Random(1), sized(120, 40)
    direct, mirrored = pyte.Screen(120, 40), pyte.Screen(120, 40)
    for _ in range(2):
        frame = lattice(rng, height=10)
        mirror.take(frame)
        sent = mirror.changes(10**6)
        pyte.ByteStream(mirrored).feed(sent)
    pyte.Stream(direct).feed(frame)
    assert looks(mirrored) == looks(direct)
    assert len(sent) < 9 * 900


@pytest.mark.parametrize("whole_rows", [False, True])
def test_a_value_goes_before_the_lattice_beside_it_and_every_row_has_its_turn(whole_rows):
    rng, mirror = random.Random(2), sized(120, 40)
    frames = [lattice(rng) for _ in range(7)]
    mirror.take(frames[-1])
    sent = b""
    for count in range(60):
        frame, value = frames[count % 7], "XY"[count % 2]
        if whole_rows:
            mirror.take(frame.replace("\x1b[21;31H", "\x1b[21;1H" + value.ljust(30)))
        else:
            mirror.take(frame + run(0, 20, "", value))
        piece = mirror.changes(PIECE)
        assert value.encode() in piece[:50]
        sent += piece
    assert all(sent.count(b"\x1b[%d;3" % (y + 1)) >= 2 for y in range(36))


class Clock:
    now = 0.0

    def __call__(self):
        return self.now


@pytest.mark.parametrize("paced", [True, False])
@pytest.mark.parametrize(("answers", "least", "most"), [(True, 90, 150), (False, 20, 32)])
def test_no_second_exceeds_the_ceiling_on_an_instant_link(paced, answers, least, most):
    clock, left, written = Clock(), 0, [0] * 1000
    pace = Pace(clock)
    for tick in range(len(written)):
        clock.now = tick / 100
        if not left and (pace.has_room_for_a_frame or not paced):
            left = 28
        while left and pace.may_send:
            left -= 1
            written[tick] += 1
            if pace.sent(1000) and answers:
                pace.acknowledged(1)
    seconds = [sum(written[tick : tick + 100]) for tick in range(900)]
    assert max(seconds if answers else seconds[100:]) < most
    assert sum(written) / 10 > least


def test_a_terminal_that_stops_answering_is_asked_again():
    clock = Clock()
    pace = Pace(clock)
    pace.sent(1000)
    pace.acknowledged(1)
    while pace.may_send:
        pace.sent(1000)
    assert pace.expects_answer
    clock.now = 4
    assert (pace.may_send, pace.expects_answer) == (True, False)
    assert [pace.sent(1000), pace.sent(1000)] == [True, False]
    clock.now = 8
    assert pace.sent(1000)
