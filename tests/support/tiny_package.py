"""A package with one tiny kernel, which stands in for the engine in tests of compiling."""

import os
import subprocess
import sys
from pathlib import Path

FILES = {
    "__init__.py": "",
    "constants.py": "import numpy as np\nSCALE = 2\nTABLE = np.array([10, 20])\nUNUSED = 0\n",
    "state.py": (
        "from typing import NamedTuple\nclass State(NamedTuple):\n    low: int\n    high: int\n"
    ),
    "helpers.py": (
        "from cyclescope.compiled import helper, inlined\n"
        "from tiny.constants import TABLE\n"
        "@inlined\n"
        "def inner(index):\n"
        "    return TABLE[index] + 100\n"
        "@helper\n"
        "def outer(index, extra=1000):\n"
        "    return inner(index) + extra\n"
    ),
    "main.py": (
        "from cyclescope.compiled import kernel\n"
        "from tiny import constants\n"
        "from tiny.helpers import outer\n"
        "@kernel\n"
        "def total(state):\n"
        "    return outer(1) + constants.SCALE * state.high\n"
    ),
}
PRELUDE = (
    "from tiny.main import total; from tiny.state import State; state = State(low=1, high=3)\n"
)
TOTAL = 20 + 100 + 1000 + 2 * 3


def write():
    Path("tiny").mkdir()
    for name, text in FILES.items():
        Path("tiny", name).write_text(text)


def edit(name, old, new):
    path = Path("tiny", name)
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def environment(**changes):
    """Keeps every cache inside the test's folder."""
    home = str(Path("home").absolute())
    variables = os.environ | {"HOME": home, "XDG_CACHE_HOME": home, "NUMBA_CACHE_DIR": ""}
    return variables | changes


def run(program, **changes):
    """The output of a program that uses the package. It must succeed, and in silence."""
    words = [sys.executable, "-c", PRELUDE + program]
    done = subprocess.run(
        words, env=environment(**changes), capture_output=True, text=True, timeout=300
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout
