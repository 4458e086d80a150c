"""Keys take effect one after the other, even when they arrive in one packet.

Textual sends each key to whatever has the focus as it arrives. Over a slow link, a file name
would reach the view before the dialog that was opened for it exists.
"""

import asyncio
import time
from collections import deque

from textual import events
from textual.app import App
from textual.keys import Keys, _character_to_key
from textual.message_pump import MessagePump

from cyclescope.errors import InputError, quoted

_QUIT_KEYS = ("ctrl+c", "ctrl+q")
# Once input has been held up for this many seconds, a key that quits goes first.
_PATIENCE = 1.0


class OrderedInputApp(App[None], inherit_bindings=False):
    def __init__(self) -> None:
        super().__init__()
        self._held_input: deque[events.Event] = deque()
        self._releasing: asyncio.Task[None] | None = None
        self._busy_since = 0.0

    async def on_event(self, event: events.Event) -> None:
        if not isinstance(event, events.InputEvent | events.Paste) or event.is_forwarded:
            await super().on_event(event)
        elif self._releasing is None:
            self._busy_since = time.monotonic()
            self._releasing = asyncio.create_task(self._release_in_turn())
            await self._release(event)
        elif self._is_urgent(event):
            await super().on_event(event)
        else:
            self._held_input.append(event)

    @property
    def input_pending(self) -> bool:
        return self._releasing is not None

    def before_input(self, event: events.Event) -> None:
        """Called as each event's turn comes."""

    def _is_urgent(self, event: events.Event) -> bool:
        quits = isinstance(event, events.Key) and event.key in _QUIT_KEYS
        return quits and time.monotonic() - self._busy_since > _PATIENCE

    async def _release(self, event: events.Event) -> None:
        if self.screen_stack:
            self.before_input(event)
            await super().on_event(event)

    async def _release_in_turn(self) -> None:
        while True:
            await self._until_handled()
            if not self._held_input:
                self._releasing = None
                if self.screen_stack:
                    # The effect is drawn now, and not at the next tick of the screen's timer.
                    self.screen.call_later(self.screen._on_timer_update)
                return
            self.call_later(self._release, self._held_input.popleft())

    async def _until_handled(self) -> None:
        """Follow the messages from the focus up to the app, until they lead nowhere new."""
        await _drained(self)
        seen = None
        while self.screen_stack:
            focus = self.focused or self.screen
            chain = [node for node in focus.ancestors_with_self if node is not self]
            # Such as the command palette's search.
            busy = [w for w in self.workers if w.node in chain and not w.is_finished]
            if focus is seen and not busy and not any(node.message_queue_size for node in chain):
                return
            seen = None if busy else focus
            await asyncio.gather(*(worker.wait() for worker in busy), return_exceptions=True)
            for _ in range(2):
                for node in (*chain, self):
                    await _drained(node)


async def _drained(pump: MessagePump) -> None:
    """Until it has handled what is in its queue now, or has ended."""
    done = asyncio.get_running_loop().create_future()
    if pump._task and pump.call_later(lambda: done.set_result(None)):
        await asyncio.wait([done, pump._task], return_when=asyncio.FIRST_COMPLETED)


def key_event(key: str) -> events.Key:
    """For a character, or a name such as ``enter``."""
    character = " " if key == "space" else key
    if len(character) == 1:
        return events.Key(_character_to_key(character), character)
    if key not in {known.value for known in Keys}:
        raise InputError(
            f"keys: found {quoted(key)}; allowed: a character, or a name such as enter"
        )
    return events.Key(key, None)
