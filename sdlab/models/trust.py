"""The range of the rows that a model has seen, and a warning for new rows far outside it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np

from sdcore.checks import Array
from sdlab.tables import Encoder, Note, Table
from sdlab.tables.notes import counted, quote
from sdlab.wording import number

FAR = 3  # standard deviations beyond the lowest or the highest training value
_NAMED_ROWS = 3


@dataclass(frozen=True, eq=False)
class Ranges:
    """Each design column's lowest and highest training value, and its standard deviation."""

    low: Array
    high: Array
    spread: Array

    @classmethod
    def of(cls, blocks: Iterable[Array]) -> Self:
        parts = [
            (len(X), X.min(axis=0), X.max(axis=0), X.mean(axis=0), X.var(axis=0)) for X in blocks
        ]
        counts, lows, highs, means, variances = map(np.array, zip(*parts, strict=True))
        shares = counts / counts.sum()
        variance = shares @ (variances + (means - shares @ means) ** 2)
        return cls(lows.min(axis=0), highs.max(axis=0), np.sqrt(variance))

    def notes(self, encoder: Encoder, table: Table) -> list[Note]:
        """A warning that names the furthest rows, and the column in which each is furthest out."""
        kinds = {feature.name: feature.kind for feature in encoder.features}
        logarithms = {feature.name for feature in encoder.features if feature.log_floor}
        used = np.flatnonzero(
            (self.high > self.low) & [kinds[s] != "category" for s in encoder.sources]
        )
        if not used.size:
            return []
        count, start, furthest = 0, 0, list[tuple[float, int, int, float]]()
        for block in encoder.blocks(table):
            X = block[:, used]
            beyond = np.maximum(self.low[used] - X, X - self.high[used]) / self.spread[used]
            worst = beyond.max(axis=1)
            count += int((worst > FAR).sum())
            for row in np.argsort(-worst, kind="stable")[:_NAMED_ROWS].tolist():
                column = int(beyond[row].argmax())
                furthest.append((-worst[row], start + row, used[column], X[row, column]))
            furthest, start = sorted(furthest)[:_NAMED_ROWS], start + len(X)
        if not count:
            return []

        def described(row: int, j: int, value: float) -> str:
            own = (
                np.array([value, self.low[j], self.high[j]]) * encoder.scales[j] + encoder.means[j]
            )
            own = np.where(np.abs(own) < 1e-9 * encoder.scales[j], 0.0, own)
            if encoder.sources[j] in logarithms:
                own = np.exp(np.minimum(own, 700.0))
            found, low, high = (
                str(np.datetime64(round(x), "D"))
                if kinds[encoder.sources[j]] == "date"
                else number(x, 4)
                for x in own
            )
            name = quote(encoder.sources[j])
            return f"row {row + 1:,} has {name} = {found}, where training had {low} to {high}"

        cases = "; ".join(described(*case[1:]) for case in furthest[:count])
        text = (
            f"{counted(count, 'row')} {'lies' if count == 1 else 'lie'} far outside the training "
            f"rows: {cases}. "
        )
        return [
            Note(text + "Check such values: neither prediction nor interval holds there.", True)
        ]
