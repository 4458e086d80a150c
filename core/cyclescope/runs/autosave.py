"""The runs that the explorer saves by itself."""

import contextlib
import os
import time
from pathlib import Path

import platformdirs

from cyclescope.errors import InputError
from cyclescope.files.archive import FORMAT, SUFFIX
from cyclescope.files.text import explained
from cyclescope.folders import user_folder
from cyclescope.runs.run import Run
from cyclescope.runs.saved import save_run

KEPT = 10


def folder() -> Path:
    if chosen := os.environ.get("CYCLESCOPE_STATE_DIR"):
        return Path(chosen)
    if usual := user_folder(platformdirs.user_state_dir):
        return usual
    raise InputError("there is no home folder to keep runs in; set CYCLESCOPE_STATE_DIR")


def autosave(run: Run) -> Path:
    """Save under a new name, so that two explorers never overwrite each other's run."""
    path = folder() / f"autosave-{time.time_ns():020}-v{FORMAT}{SUFFIX}"
    with explained(path.parent, "created"):
        path.parent.mkdir(parents=True, exist_ok=True)
    save_run(run, path)
    for old in sorted(path.parent.glob(f"autosave-*-v{FORMAT}{SUFFIX}"))[:-KEPT]:
        with contextlib.suppress(OSError):
            old.unlink()
    return path


def latest() -> Path:
    saved = sorted(folder().glob(f"autosave-*{SUFFIX}"))
    if not saved:
        raise InputError(f"--resume: no run has been saved yet in {folder()}")
    return saved[-1]
