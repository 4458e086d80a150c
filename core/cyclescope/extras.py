"""The libraries that only some users install."""

from importlib import import_module

from cyclescope.errors import InputError


def need_matplotlib() -> None:
    try:
        import_module("matplotlib")
    except ImportError:
        raise InputError(
            "figures need matplotlib: install the extra cyclescope[plot], "
            'with pip install ".[plot]"'
        ) from None
