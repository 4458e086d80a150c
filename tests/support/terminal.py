"""A real pseudo-terminal with a screen at its far end, optionally behind a slow link."""

import collections
import contextlib
import fcntl
import os
import re
import select
import signal
import struct
import subprocess
import sys
import termios
import threading
import time
import unicodedata
from pathlib import Path

import pyte

CYCLESCOPE = str(Path(sys.executable).with_name("cyclescope"))
UP, DOWN, RIGHT, LEFT = "\x1b[A", "\x1b[B", "\x1b[C", "\x1b[D"
_TERMINAL_VARIABLES = (
    "LC_",
    "LANG",
    "COLOR",
    "NO_COLOR",
    "TERM",
    "TEXTUAL",
    "TMUX",
    "COLUMNS",
    "LINES",
)
# pyte prints the tail of these keyboard-protocol requests as text.
_UNKNOWN_TO_PYTE = re.compile(rb"\x1b\[[<>]\d*u")
_TAKE_THE_TERMINAL = ["sh", "-c", 'exec "$@" <>"$0" >&0 2>&0']


def environment(**overrides):
    kept = {k: v for k, v in os.environ.items() if not k.startswith(_TERMINAL_VARIABLES)}
    merged = kept | {"TERM": "xterm-256color", "LANG": "C.UTF-8"} | overrides
    return {name: value for name, value in merged.items() if value is not None}


class _WideScreen(pyte.Screen):
    """Gives characters of ambiguous width two cells, as terminals set for East Asian text do."""

    def draw(self, data):
        super().draw(
            "".join(c + " " if unicodedata.east_asian_width(c) == "A" else c for c in data)
        )


class Terminal:
    """``rate`` is in bytes a second. As over SSH, what the link cannot carry yet is buffered.

    While ``answers`` is false, the answers to cursor-position requests gather in ``withheld``.
    """

    def __init__(
        self,
        *command,
        size=(80, 24),
        env=None,
        rate=None,
        answers=True,
        controlling=True,
        parse=True,
        wide=False,
    ):
        self._master, self._slave = os.openpty()
        self.screen = (_WideScreen if wide else pyte.Screen)(*size)
        self.screen.write_process_input = self._answer
        self._stream, self._parse = pyte.ByteStream(self.screen), parse
        self._rate, self.answers, self.withheld = rate, answers, ""
        self._changed = threading.Condition()
        self._backlog, self._open = collections.deque(), True
        self.received, self.written = bytearray(), 0
        self.resize(*size)
        self.modes_before = termios.tcgetattr(self._slave)
        # A session leader that opens a terminal by name makes it its controlling one.
        prefix = [*_TAKE_THE_TERMINAL, os.ttyname(self._slave)] if controlling else []
        self.started = time.perf_counter()
        self.process = subprocess.Popen(
            [*prefix, *command],
            stdin=self._slave,
            stdout=self._slave,
            stderr=self._slave,
            env=environment(**(env or {})),
            start_new_session=True,
        )
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()
        self.drop()
        os.close(self._slave)

    def _read(self):
        free_at = 0.0
        while self._open:
            wait = max(self._backlog[0][0] - time.perf_counter(), 0) if self._backlog else 0.02
            if select.select([self._master], [], [], wait)[0]:
                data = os.read(self._master, 65536)
                self.written += len(data)
                piece = 256 if self._rate else len(data)
                for start in range(0, len(data), piece):
                    part = data[start : start + piece]
                    free_at = max(free_at, time.perf_counter()) + (
                        len(part) / self._rate if self._rate else 0
                    )
                    self._backlog.append((free_at, part))
            while self._backlog and self._backlog[0][0] <= time.perf_counter():
                self._deliver(self._backlog.popleft()[1])

    def _deliver(self, data):
        with self._changed:
            questions = (self.received[-3:] + data).count(b"\x1b[6n")
            self.received += data
            if self._parse:
                self._stream.feed(_UNKNOWN_TO_PYTE.sub(b"", data))
            elif questions:
                self._answer("\x1b[1;1R" * questions)
            self._changed.notify_all()

    def _answer(self, answer):
        if self.answers:
            self.send(answer)
        else:
            self.withheld += answer

    def answer_again(self):
        """Send what was withheld, and answer from now on."""
        with self._changed:
            self.send(self.withheld)
            self.answers, self.withheld = True, ""

    def send(self, keys):
        os.write(self._master, keys if isinstance(keys, bytes) else keys.encode())

    def resize(self, width, height):
        with self._changed:
            self.screen.resize(height, width)
        fcntl.ioctl(self._master, termios.TIOCSWINSZ, struct.pack("HHHH", height, width, 0, 0))

    def clear(self):
        with self._changed:
            self.screen.reset()

    def drop(self):
        """Cut the link."""
        if self._open:
            self._open = False
            self._reader.join()
            os.close(self._master)

    def line(self, y):
        row = self.screen.buffer[y % self.screen.lines]
        return "".join(row[x].data for x in range(self.screen.columns))

    @property
    def text(self):
        with self._changed:
            return "\n".join(self.line(y).rstrip() for y in range(self.screen.lines)) + "\n"

    @property
    def generation(self):
        found = re.match(r" gen ([\d,]+)", self.line(-3))
        return int(found[1].replace(",", "")) if found else -1

    @property
    def modes(self):
        return termios.tcgetattr(self._slave)

    @property
    def private_modes(self):
        """The DEC modes that differ from a fresh terminal's, such as 1049, the alternate screen."""
        last = dict(re.findall(rb"\x1b\[\?(\d+)([hl])", bytes(self.received)))
        on_at_first = (b"7", b"25")
        return {int(mode) for mode, to in last.items() if (to == b"h") != (mode in on_at_first)}

    @property
    def foreground(self):
        """The process group that has the terminal."""
        return os.tcgetpgrp(self._master)

    def wait_for(self, wanted, timeout=90):
        """Until the screen has some text, or a function returns true."""
        condition = wanted if callable(wanted) else lambda: wanted in self.text
        deadline = time.monotonic() + timeout
        with self._changed:
            # Not every condition is about the screen, so look again even if nothing arrives.
            while not self._changed.wait_for(condition, 0.05):
                assert time.monotonic() < deadline, f"never saw {wanted}:\n{self.text}"

    def wait_until_running(self):
        self.wait_for(lambda: self.generation > 0)

    def wait_until_quiet(self, seconds=0.5):
        for _ in range(100):
            before = len(self.received)
            time.sleep(seconds)
            if len(self.received) == before and not self._backlog:
                return
        raise AssertionError("the program never stopped writing")

    def exit_status(self):
        status = self.process.wait(30)
        self.wait_until_quiet(0.1)
        return status
