"""Runs an async test against a headless explorer."""

import asyncio
import inspect

from textual import events

from cyclescope import load
from cyclescope_tui.drawing.look import Look
from cyclescope_tui.headless import driven


def exploring(preset="suppression", changes=None, *, size=(80, 24), look=None, **options):
    """Turns ``async def test(robot, ...)`` into a plain test. Callable options are called."""

    def decorate(test):
        def run(**fixtures):
            async def main():
                made = {
                    name: value() if callable(value) else value for name, value in options.items()
                }
                async with driven(load(preset, changes), look or Look(), size, **made) as robot:
                    await test(robot, **fixtures)

            asyncio.run(main())

        run.__signature__ = inspect.Signature(list(inspect.signature(test).parameters.values())[1:])
        return run

    return decorate


def words(robot):
    """The sentence or notice, unwrapped."""
    return " ".join(line[16:].strip() for line in robot.text.splitlines()[-3:-1]).strip()


async def choose(robot, key):
    """Walk down the parameters to a key."""
    for _ in robot.explorer.settings():
        if robot.explorer.parameters.selected.key == key:
            return
        await robot.press("down")
    raise AssertionError(f"no row for {key}")


async def click(robot, text, row=None):
    """Click where some text is on the screen."""
    lines = list(enumerate(robot.text.splitlines()))
    y, line = next(
        (y, line) for y, line in (lines if row is None else [lines[row]]) if text in line
    )
    robot.app.post_message(
        events.MouseDown(None, line.index(text), y, 0, 0, 1, False, False, False)
    )
    await robot.settle()
