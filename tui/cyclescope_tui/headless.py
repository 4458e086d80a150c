"""The explorer without a terminal, moved on by generations and not by the clock."""

import contextlib
from collections.abc import AsyncIterator
from dataclasses import dataclass
from typing import Any

from textual import events
from textual.keys import Keys
from textual.pilot import Pilot

from cyclescope.errors import InputError, quoted
from cyclescope.scenario import Scenario
from cyclescope_tui.app import ExplorerApp
from cyclescope_tui.drawing.look import Look
from cyclescope_tui.drawing.svg import as_text
from cyclescope_tui.explorer import Explorer

_NAMED_KEYS = {key.value for key in Keys} | {"space"}


@dataclass
class Robot:
    app: ExplorerApp
    pilot: Pilot[None]

    @property
    def explorer(self) -> Explorer:
        return self.app.explorer

    @property
    def text(self) -> str:
        return as_text(self.app.capture())

    async def advance(self, generations: int) -> None:
        for done in range(0, generations, 10_000):
            self.explorer.step(min(generations - done, 10_000))
        self.explorer.stage.flush()
        await self.settle()

    async def press(self, *keys: str) -> None:
        for key in keys:
            if len(key) != 1 and key not in _NAMED_KEYS:
                raise InputError(
                    f"keys: found {quoted(key)}; allowed: a character, or a name such as enter"
                )
            self.app.post_message(
                events.Key("space", " ")
                if key == " "
                else events.Key(key, key if len(key) == 1 else None)
            )
            await self.settle()

    async def settle(self) -> None:
        """Wait until every message is handled and every panel is in its place."""
        while True:
            await self.pilot.pause(0)
            if not self.app.is_running or self.app.return_code is not None or self.app.settled:
                return


@contextlib.asynccontextmanager
async def driven(
    scenario: Scenario, look: Look, size: tuple[int, int], **options: Any
) -> AsyncIterator[Robot]:
    app = ExplorerApp(Explorer(scenario, look, live=False, **options))
    async with app.run_test(size=size) as pilot:
        robot = Robot(app, pilot)
        await robot.settle()
        yield robot
