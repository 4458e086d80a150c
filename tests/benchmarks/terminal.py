"""The installed program in a pseudo-terminal at 120x40."""

import random
import re
import statistics
import sys
import time
from pathlib import Path

import numpy as np
import psutil

from tests.support.terminal import CYCLESCOPE, LEFT, RIGHT, Terminal

SIZE = (120, 40)
SLOW_LINK = 256_000 / 8
BASELINE = (sys.executable, str(Path(__file__).with_name("baseline.py")))
# Mutation keeps the charts moving however long the run.
RESTLESS = (CYCLESCOPE, "--set", "population.mutation=0.001")
TOP_SPEED = "+" * 6


def cpu_seconds(terminal):
    return sum(psutil.Process(terminal.process.pid).cpu_times()[:2])


def watch(terminal, seconds):
    """Frames a second (changes of the generation on screen), bytes a second, and CPU share."""
    seen, written, cpu, end = (
        set(),
        terminal.written,
        cpu_seconds(terminal),
        time.perf_counter() + seconds,
    )
    while time.perf_counter() < end:
        seen.add(terminal.generation)
        time.sleep(0.004)
    return (
        (len(seen) - 1) / seconds,
        (terminal.written - written) / seconds,
        (cpu_seconds(terminal) - cpu) / seconds,
    )


def baseline_frames(seconds=10):
    with Terminal(*BASELINE, "rebuilding", size=SIZE, parse=False) as terminal:
        terminal.wait_for(lambda: b"frame " in terminal.received)
        start = len(terminal.received)
        time.sleep(seconds)
        data = bytes(terminal.received[start:])
    frames = len(set(re.findall(rb"frame \d+;", data)))
    return frames / seconds, len(data) / frames


def key_latency(terminal, presses=100):
    """The 95th percentile, in ms, from an arrow key to the new value on screen."""
    row = next(y for y in range(SIZE[1]) if "spread" in terminal.line(y)[:28])
    pauses, delays = random.Random(1), []
    for press in range(presses):
        key, value = (LEFT, " 0.75") if press % 2 == 0 else (RIGHT, " 0.8")
        time.sleep(pauses.uniform(0.1, 0.25))
        began = time.perf_counter()
        terminal.send(key)
        terminal.wait_for(lambda value=value: value in terminal.line(row)[:28])
        delays.append(1000 * (time.perf_counter() - began))
    return np.percentile(delays, 95)


def first_paint(*command):
    with Terminal(*command, size=SIZE, parse=False) as terminal:
        terminal.wait_for(lambda: b"cyclescope" in terminal.received)
        return time.perf_counter() - terminal.started


def measure():
    base_rate, base_bytes = baseline_frames()
    yield (
        "baseline: both charts rebuilt each frame",
        f"{base_rate:.1f} frames/s, {base_bytes:,.0f} bytes a frame",
        "",
    )
    with Terminal(CYCLESCOPE, size=SIZE) as terminal:
        terminal.wait_until_running()
        frames, written, cpu = watch(terminal, 20)
        yield "frames a second", f"{frames:.1f}, at {cpu:.0%} of a core", "20"
        yield "output", f"{written / 1000:.1f} kB/s", "40 kB/s"
        yield (
            "bytes a frame",
            f"{written / frames:,.0f}, {written / frames / base_bytes:.1%} of the baseline",
            "10%",
        )
        terminal.send(" ")
        terminal.wait_until_quiet()
        _, written, cpu = watch(terminal, 5)
        yield "paused", f"{written:.0f} bytes/s, {cpu:.1%} of a core", "0 bytes"
    for link, options, target in (
        ("", {}, "50 ms"),
        (", 256 kbit/s", {"rate": SLOW_LINK}, "300 ms"),
        (", 256 kbit/s, terminal never answers", {"rate": SLOW_LINK, "answers": False}, "300 ms"),
    ):
        with Terminal(*RESTLESS, size=SIZE, **options) as terminal:
            terminal.wait_until_running()
            usual = key_latency(terminal)
            terminal.send(TOP_SPEED)
            yield (
                f"key to screen{link}",
                f"{usual:.0f} ms; at top speed {key_latency(terminal):.0f} ms",
                target,
            )
    with Terminal(*RESTLESS, size=SIZE) as terminal:
        terminal.wait_until_running()
        terminal.send("2jjj\r10000\rm1")
        terminal.wait_until_running()
        yield "key to screen, ensembles running", f"{key_latency(terminal):.0f} ms", "50 ms"
    ours, empty = zip(
        *((first_paint(CYCLESCOPE), first_paint(*BASELINE, "empty")) for _ in range(9)), strict=True
    )
    ours, empty = statistics.median(ours), statistics.median(empty)
    yield (
        "first paint",
        f"{ours:.2f} s against an empty app's {empty:.2f} s: {ours / empty:.2f}×",
        "2×",
    )
    with Terminal(*RESTLESS, size=SIZE) as terminal:
        terminal.wait_until_running()
        terminal.send(TOP_SPEED)
        sizes, began = [], time.perf_counter()
        for generations in (10**6, 10**7):
            terminal.wait_for(
                lambda generations=generations: terminal.generation >= generations, 600
            )
            sizes.append(psutil.Process(terminal.process.pid).memory_info().rss / 1e6)
        yield (
            "memory at one and ten million generations",
            f"{sizes[0]:.0f} and {sizes[1]:.0f} MB",
            "flat",
        )
        yield (
            "top speed",
            f"{terminal.generation / (time.perf_counter() - began):,.0f} generations/s",
            "",
        )
