"""A warning that only the user can settle."""

from dataclasses import dataclass, field
from typing import Any

from sdlab.tables import Note


@dataclass(frozen=True)
class Question(Note):
    answers: dict[str, dict[str, Any]] = field(default_factory=dict, compare=False)
    """Each answer's words, and the settings that it changes."""
