"""Textual's POSIX driver, made to survive dropped links and stray bytes."""

import codecs
import contextlib
import os
import re
import select
from typing import Any

from textual import events
from textual._xterm_parser import XTermParser
from textual.app import App
from textual.drivers.linux_driver import LinuxDriver
from textual.message import Message

from cyclescope_tui.terminal.link import Link

_STANDARD_OUTPUT = 1
# Sent after reattaching to a session. Its last three bytes would be read as keys.
_LEGACY_MOUSE = re.compile(rb"\x1b\[M...", re.DOTALL)
_UNFINISHED_MOUSE = re.compile(rb"\x1b\[(M.{0,2})?\Z", re.DOTALL)


class ResilientDriver(LinuxDriver):
    def __init__(self, app: App[Any], **options: Any) -> None:
        super().__init__(app, **options)
        self.link = Link(_STANDARD_OUTPUT, self._hung_up)

    def _hung_up(self) -> None:
        with contextlib.suppress(RuntimeError):  # The event loop has already ended.
            self._loop.call_soon_threadsafe(self._app.exit)

    def write(self, data: str) -> None:
        self.link.write(data)

    def _get_terminal_size(self) -> tuple[int, int]:
        # Textual would believe a stale COLUMNS or LINES.
        with contextlib.suppress(OSError):
            width, height = os.get_terminal_size(self.fileno)
            return width or 80, height or 24
        return 80, 24

    def _enable_mouse_support(self) -> None:
        # Clicks and the wheel, but not every movement.
        self.write("\x1b[?1000h\x1b[?1006h")

    def start_application_mode(self) -> None:
        self.link.open()
        super().start_application_mode()  # type: ignore[no-untyped-call]
        self.link.redraw(*self._get_terminal_size())

    def disable_input(self) -> None:
        self.link.stop_drawing()
        super().disable_input()

    def close(self) -> None:
        self.link.close()
        super().close()

    def process_message(self, message: Message) -> None:
        if isinstance(message, events.CursorPosition):
            self.link.answered()
        else:
            super().process_message(message)

    def run_input_thread(self) -> None:
        parser, held = XTermParser(), b""
        decode = codecs.getincrementaldecoder("utf-8")("ignore").decode
        while not self.exit_event.is_set():
            if select.select([self.fileno], [], [], 0.1)[0]:
                try:
                    data = os.read(self.fileno, 4096)
                except BlockingIOError:
                    continue
                except OSError:
                    data = b""
                if not data:
                    self.link.hang_up()
                    return
                data = _LEGACY_MOUSE.sub(b"", held + data)
                unfinished = _UNFINISHED_MOUSE.search(data)
                cut = unfinished.start() if unfinished else len(data)
                text, held = decode(data[:cut]), data[cut:]
            else:
                text, held = "", b""
            try:
                messages = [*(parser.feed(text) if text else ()), *parser.tick()]
            except (ValueError, LookupError, ArithmeticError):
                # Line noise that the parser trips over is not worth the user's run.
                parser, messages = XTermParser(), []
            for message in messages:
                self.process_message(message)
