"""Watching a sweep that runs in another process."""

import time
from pathlib import Path

LONG = ("sweep", "--vary", "rates.spread=0.7:1:24", "--runs", "4", "--generations", "20000")


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def rows_in(name):
    return Path(name).read_text().count("\n") - 1 if Path(name).exists() else 0
