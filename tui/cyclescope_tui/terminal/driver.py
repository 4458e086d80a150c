"""A POSIX driver for Textual that survives slow and dropped links, stray bytes and job control."""

import asyncio
import contextlib
import os
import signal
from collections.abc import Callable
from typing import Any

from textual import events
from textual.app import App
from textual.driver import Driver
from textual.geometry import Size

from cyclescope_tui.terminal import job_control, modes
from cyclescope_tui.terminal.link import Link
from cyclescope_tui.terminal.reader import Reader
from cyclescope_tui.terminal.width import WideCharacters

_INPUT, _OUTPUT = 0, 1
_ENDING_SIGNALS = (signal.SIGTERM, signal.SIGHUP, signal.SIGINT, signal.SIGQUIT)
# Seconds to wait for a stalled link when leaving. Whoever sends a signal may soon send SIGKILL.
_PATIENCE, _PATIENCE_AFTER_A_SIGNAL = 10.0, 3.0
# A shell sends no signal when it brings a running job to the foreground.
_FOREGROUND_POLL = 0.2


class ResilientDriver(Driver):
    def __init__(self, app: App[Any], **options: Any) -> None:
        super().__init__(app, **options)
        self.link = Link(_OUTPUT, self._hung_up, lambda: self.send_message(WideCharacters()))
        self._line = modes.LineSettings(_INPUT)
        #: Exists while the terminal is ours.
        self._reader: Reader | None = None
        self._poll: asyncio.TimerHandle | None = None
        self._former_handlers: dict[int, Any] = {}
        self._started = self._told_to_end = False

    def suspend(self) -> str | None:
        """Stop as a job of the shell until continued, or return the reason not to."""
        ignored = self._former_handlers.get(signal.SIGTSTP) == signal.SIG_IGN
        if ignored or not job_control.has_shell(_INPUT):
            return "there is no shell to return to"
        self._release_terminal()
        job_control.stop_job()
        self._take_terminal()
        return None

    @property
    def can_suspend(self) -> bool:
        return True

    def write(self, data: str) -> None:
        self.link.write(data)

    def start_application_mode(self) -> None:
        if not self._former_handlers:
            self._handle_signals()
        self._started = True
        self._report_size()
        self._take_terminal()

    def disable_input(self) -> None:
        self.stop_application_mode()

    def stop_application_mode(self) -> None:
        self._started = False
        self._release_terminal()

    def suspend_application_mode(self) -> None:
        self.stop_application_mode()

    def close(self) -> None:
        for number, handler in self._former_handlers.items():
            self._loop.remove_signal_handler(number)
            if handler is not None:
                signal.signal(number, handler)
        self._former_handlers.clear()
        if self._told_to_end:
            # The shell and the kernel each send one, and the run has yet to be saved.
            signal.signal(signal.SIGHUP, signal.SIG_IGN)

    def _handle_signals(self) -> None:
        handlers: dict[int, Callable[[], object]] = {
            **dict.fromkeys(_ENDING_SIGNALS, self._end),
            signal.SIGTSTP: self.suspend,
            signal.SIGCONT: self._take_terminal,
            signal.SIGWINCH: self._resized,
        }
        for number, handler in handlers.items():
            self._former_handlers[number] = signal.getsignal(number)
            self._loop.add_signal_handler(number, handler)

    def _take_terminal(self) -> None:
        """Safe to repeat: after SIGSTOP, nothing tells what was done to the terminal meanwhile."""
        if self._poll:
            self._poll.cancel()
        if not self._started or self._told_to_end:
            return
        if job_control.in_background(_INPUT):
            self._release_terminal()
            self._poll = self._loop.call_later(_FOREGROUND_POLL, self._take_terminal)
            return
        self._line.make_raw()
        self.link.open(modes.SCREEN_ON + (modes.MOUSE_ON if self._mouse else ""), _size())
        if self._reader is None:
            self._reader = Reader(_INPUT, self.link, self._deliver)
        self._report_size()

    def _release_terminal(self) -> None:
        if self._reader is None:
            return
        patience = _PATIENCE_AFTER_A_SIGNAL if self._told_to_end else _PATIENCE
        ours = not job_control.in_background(_INPUT)
        if ours:
            # Early, so that the last mouse report comes before the last answer.
            self.link.write(modes.MOUSE_OFF)
            self.link.drain(patience)
        self._reader.stop()
        self._reader = None
        self.link.close(modes.MOUSE_OFF + modes.SCREEN_OFF, patience)
        if ours:
            self._line.restore()

    def _deliver(self, event: events.Event) -> None:
        if isinstance(event, events.CursorPosition):
            self.link.answered(event.x, event.y)
        elif self._started:
            self.process_message(event)

    def _resized(self) -> None:
        self.link.redraw(*_size())
        self._report_size()

    def _report_size(self) -> None:
        size = _size()
        self.send_message(events.Resize(size, size))

    def _hung_up(self) -> None:
        self._told_to_end = True
        with contextlib.suppress(RuntimeError):  # The event loop has already ended.
            self._loop.call_soon_threadsafe(self._end)

    def _end(self) -> None:
        self._told_to_end = True
        self._app.exit()


def _size() -> Size:
    # Not shutil's, which would believe a stale COLUMNS or LINES.
    with contextlib.suppress(OSError):
        width, height = os.get_terminal_size(_INPUT)
        return Size(width or 80, height or 24)
    return Size(80, 24)
