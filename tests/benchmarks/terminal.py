"""The installed program in a pseudo-terminal at 120x40."""

import random
import re
import statistics
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil

from tests.support.terminal import CYCLESCOPE, LEFT, RIGHT, Terminal

SIZE = (120, 40)
SLOW_LINK = 256_000 / 8
BASELINE = (sys.executable, str(Path(__file__).with_name("baseline.py")))
# Mutation keeps the charts moving however long the run.
RESTLESS = (CYCLESCOPE, "suppression", "--set", "population.mutation=0.001")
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


def key_latency(terminal, presses=100, values=(" 0.75", " 0.8")):
    """The 95th percentile, in ms, from an arrow key to the new value on screen."""
    row = next(y for y in range(SIZE[1]) if "spread" in terminal.line(y)[:28])
    pauses, delays = random.Random(1), []
    for press in range(presses):
        key, value = (LEFT, values[0]) if press % 2 == 0 else (RIGHT, values[1])
        time.sleep(pauses.uniform(0.1, 0.25))
        began = time.perf_counter()
        terminal.send(key)
        terminal.wait_for(lambda value=value: value in terminal.line(row)[:28])
        delays.append(1000 * (time.perf_counter() - began))
    return np.percentile(delays, 95)


def cursor_latency(terminal):
    """The same for the Map's cursor, for as long as a layer fills."""

    def cursor():
        return next(
            (line.index("◆") for y in range(3, 36) if "◆" in (line := terminal.line(y))), None
        )

    pauses, delays = random.Random(1), []
    while len(delays) < 100 and "measuring" in terminal.line(-4):
        before, began = cursor(), time.perf_counter()
        terminal.send(RIGHT if len(delays) % 2 else LEFT)
        terminal.wait_for(lambda before=before: cursor() not in (before, None))
        delays.append(1000 * (time.perf_counter() - began))
        time.sleep(pauses.uniform(0.05, 0.1))
    return f"{np.percentile(delays, 95):.0f} ms, over {len(delays)} moves"


def first_movement(*arguments, cache=None):
    """Seconds until both charts have a second column of dots."""

    def moved():
        rows = [terminal.line(y) for y in range(3, 18)]
        series = {"ffaf00", "5fafff", "ff5f87"}
        dots = {
            x
            for y, row in enumerate(rows, 3)
            for x in range(33, 118)
            if "⠀" < row[x] <= "⣿" and terminal.screen.buffer[y][x].fg in series
        }
        return min(len({x for x in dots if x < 74}), len({x for x in dots if x > 74})) >= 2

    with Terminal(CYCLESCOPE, *arguments, size=SIZE, env={"NUMBA_CACHE_DIR": cache}) as terminal:
        terminal.wait_for(lambda: terminal.generation > 0 and moved())
        return time.perf_counter() - terminal.started


def first_start(*arguments):
    def cold():
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            return first_movement(*arguments, cache=folder)

    times = [(cold(), first_movement(*arguments)) for _ in range(3)]
    first, warm = map(statistics.median, zip(*times, strict=True))
    return f"{first:.2f} s against a warm {warm:.2f} s: {first / warm:.2f}×"


def space_view():
    for link, options, target in (
        ("", {}, "50 ms"),
        (", 256 kbit/s", {"rate": SLOW_LINK}, "300 ms"),
    ):
        mixed = ("small-world", "--view", "space", "--set", "rates.spread=0.8")
        with Terminal(CYCLESCOPE, *mixed, size=SIZE, **options) as terminal:
            terminal.wait_until_running()
            if not options:
                frames, written, _ = watch(terminal, 10)
                yield (
                    "Space view: output",
                    f"{written / 1000:.0f} kB/s, at {frames:.1f} frames/s",
                    "150 kB/s",
                )
            terminal.send(":spread\r\x1b")
            time.sleep(3)
            yield (
                f"Space view: key to screen{link}",
                f"{key_latency(terminal, 50):.0f} ms",
                target if options else "",
            )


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
        while watch(terminal, 2)[2] > 0.02:  # The lifetime may still be being refined.
            pass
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
    with Terminal(CYCLESCOPE, size=SIZE) as terminal:
        terminal.wait_until_running()
        delay = key_latency(terminal, values=(" 0.95", " 1 "))
        yield "key to screen, opening screen", f"{delay:.0f} ms", "50 ms"
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        Terminal(CYCLESCOPE, size=SIZE, env={"NUMBA_CACHE_DIR": folder}) as terminal,
    ):
        terminal.wait_until_running()
        delay = key_latency(terminal, 30, (" 0.95", " 1 "))
        yield "key to screen, while compiling", f"{delay:.0f} ms", ""
    for name, keys in (("amplitude", "l"), ("coexistence", "ll")):
        with Terminal(CYCLESCOPE, "suppression", "--view", "map", size=SIZE) as terminal:
            terminal.wait_for("edge of linear stability")
            terminal.send(keys)
            terminal.wait_for("measuring")
            yield f"Map's cursor, {name} filling", cursor_latency(terminal), "50 ms"
    yield from space_view()
    yield "first start, until both charts move", first_start(), "2×"
    yield "the same for public goods", first_start("public-goods-c"), "2×"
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
