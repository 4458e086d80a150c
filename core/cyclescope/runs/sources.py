"""A scenario to run, and the saved run that it may continue."""

import os
from collections.abc import Mapping
from typing import Any

from cyclescope.files import archive
from cyclescope.files.scenario import Source, load, locate
from cyclescope.runs.run import Run
from cyclescope.runs.saved import open_run
from cyclescope.scenario import Scenario
from cyclescope.scenario.keys import needs_restart
from cyclescope.theory.flow import Flow


def open_source(source: Source, changes: Mapping[str, Any]) -> tuple[Scenario, Run | None]:
    """A scenario fit to run, and the saved run that it continues, unless a change restarts it."""
    scenario = load(source, changes)
    Flow.of(scenario).check_speed()
    if not (isinstance(source, str | os.PathLike) and archive.is_saved_run(locate(source))):
        return scenario, None
    run = open_run(locate(source))
    if needs_restart(run.scenario, scenario):
        return scenario, None
    run.change(scenario)
    return scenario, run
