"""The memory and time that a costly file takes to refuse, each in a process of its own."""

import subprocess
import sys
import tempfile
from pathlib import Path

from tests.support.costly_files import COSTLY_FILES, workbook_with

# VmHWM is this process's own peak. getrusage would report its parent's, if that is higher.
PROGRAM = """
import re, sys, time, cyclescope
try:
    cyclescope.load(sys.argv[1])
except cyclescope.InputError:
    pass
print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1], time.process_time())
"""
# These pass the checks, and so cost the most.
JUST_WITHIN = {
    "most-styles.xlsx": lambda: workbook_with("xl/styles.xml", b"</cellXfs>", b"<xf/>" * 59_000),
    "most-fonts.xlsx": lambda: workbook_with("xl/styles.xml", b"</fonts>", b"<font/>" * 59_000),
    "most-tables.toml": lambda: b"".join(b"[a%d.b.c.d.e.f.g.h.i]\n" % n for n in range(2200)),
}


def measure():
    makers = {name: make for name, (make, _) in COSTLY_FILES.items()} | JUST_WITHIN
    with tempfile.TemporaryDirectory() as folder:
        for name, make in makers.items():
            path = Path(folder, name)
            path.write_bytes(make())
            peak, seconds = subprocess.check_output([sys.executable, "-c", PROGRAM, path]).split()
            yield name, f"{int(peak) / 1000:.0f} MB, {float(seconds):.1f} s of CPU", "100 MB"
