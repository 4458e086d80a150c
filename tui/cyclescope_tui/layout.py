"""Where everything goes, for any size of terminal."""

from textual.geometry import Region, Size

from cyclescope_tui.dialogs.base import Dialog
from cyclescope_tui.views.base import View

SMALLEST = Size(40, 12)
#: Drawn without a frame.
BARE = ("title", "status", "keys", "too-small")


def fits(size: Size) -> bool:
    return size.width >= SMALLEST.width and size.height >= SMALLEST.height


def body(size: Size) -> Region:
    return Region(0, 1, size.width, size.height - 4)


def bars(size: Size) -> dict[str, Region]:
    width, height = size
    return {
        "title": Region(0, 0, width, 1),
        "status": Region(0, height - 3, width, 2),
        "keys": Region(0, height - 1, width, 1),
    }


def panels(size: Size, view: View) -> dict[str, Region]:
    """A panel for which there is no room gets an empty region, and shows when it has the focus."""
    side = 0 if size.width < 70 else 24 if size.width < 100 else 28 if size.width < 150 else 34
    # What is left is even, so that two charts side by side have the same axes.
    parameters, rest = body(size).split_vertical(side + size.width % 2 if side else 0)
    return {"parameters": parameters} | view.layout(rest)


def centred(size: Size, dialog: Dialog) -> Region:
    most = Size(size.width - 2, body(size).height - 2)
    width, height = (min(pair) + 2 for pair in zip(dialog.size(*most), most, strict=True))
    # A sliver of the view on either side would only be clutter.
    width = size.width if size.width - width < 8 else width
    return Region((size.width - width) // 2, 1 + (body(size).height - height) // 3, width, height)
