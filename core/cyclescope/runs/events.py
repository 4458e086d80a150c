"""What happened in a run, and when."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Event:
    generation: int
    kind: Literal["change", "extinction", "fixation"]
    #: The strategy concerned, or the keys that changed.
    subject: str
