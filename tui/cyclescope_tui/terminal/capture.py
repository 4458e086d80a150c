"""Reading back what Textual has composed."""

from typing import Any

from rich.style import Style
from textual._compositor import LayoutUpdate
from textual.app import App

from cyclescope_tui.drawing.canvas import characters
from cyclescope_tui.drawing.svg import Screen


def capture(app: App[Any]) -> Screen:
    """The screen as it is drawn, cell by cell."""
    with app._context():
        update = app.screen._compositor.render_update(True, app._background_screens)
    assert isinstance(update, LayoutUpdate)
    return [
        [
            (character, segment.style or Style())
            for strip in strips
            for segment in strip
            for character in characters(segment.text)
        ]
        for strips in update.strips
    ]


def update_background(app: App[Any]) -> None:
    """Lay out what shows behind a dialog. Pilot does that for the top screen alone."""
    for screen in app._background_screens:
        if screen._layout_required:
            screen._on_timer_update()


def is_settled(app: App[Any]) -> bool:
    """Whether every message is handled, and everything on show is laid out and painted."""
    screens = [app.screen, *app._background_screens]
    nodes = [app, *(node for screen in screens for node in screen.walk_children(with_self=True))]
    return not (
        app._batch_count
        or app._resize_event
        or any(node.message_queue_size or node._next_callbacks for node in nodes)
        or any(screen._layout_required or screen._callbacks for screen in screens)
    )
