"""A sentence together with the figures that it quotes."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Finding:
    text: str = ""
    """In Markdown, with no text of a user's."""
    figures: Mapping[str, Any] = field(default_factory=dict)
    """Unrounded, by name: a number, or a list of numbers. Percentages end in `_percent`."""

    def then(self, other: "Finding | str") -> "Finding":
        """This finding, followed by another sentence."""
        after = Finding(other) if isinstance(other, str) else other
        return Finding(f"{self.text} {after.text}".strip(), {**self.figures, **after.figures})
