"""From a table to a standardised design matrix, with everything fitted on training rows."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from sdcore.threads import in_order, usable_cores
from sdlab.errors import InputError
from sdlab.tables.design.differences import differences
from sdlab.tables.design.features import (
    Feature,
    LevelCounter,
    Moments,
    design_bounds,
    hints_for_model,
)
from sdlab.tables.design.logarithms import with_logarithm, without_logarithm
from sdlab.tables.design.plan import Plan
from sdlab.tables.design.saved import dump_fields, load_fields
from sdlab.tables.limits import LIMITS, check_count
from sdlab.tables.notes import Note, counted, filled_gaps, listing, merge_alike
from sdlab.tables.options import ReadHints
from sdlab.tables.parsing.storing.table import Piece, RowChoice, Table
from sdlab.tables.parsing.typing.durations import SECONDS
from sdlab.tables.parsing.typing.missing_codes import missing_code_warnings
from sdlab.tables.text import fold, unique_names

_BLOCK_CELLS = 2_000_000


@dataclass(frozen=True, eq=False)
class Encoder:
    """A design column is (value − mean) / scale. A gap takes the training mean, or no category."""

    features: tuple[Feature, ...]
    goal: Feature
    means: np.ndarray  # zeros unless `centred`
    scales: np.ndarray
    hints: ReadHints  # for `read_table(..., like=encoder.hints)`
    scaled: bool = True
    fills: np.ndarray | None = None  # the training means, where `means` are not those

    @classmethod
    def fit(
        cls,
        table: Table,
        plan: Plan,
        rows: RowChoice = None,
        *,
        ddof: int = 0,
        scale: bool = True,
        centre: bool = True,
    ) -> "Encoder":
        """Fit on `rows` alone (by default, all of the plan's).

        Without `scale` nothing is divided, and without `centre` nothing is subtracted.
        """
        roles = plan.roles
        labelled = [name for name in plan.features if roles[name] == "category"]
        if plan.task == "classification":
            labelled.append(plan.target)
        counters = {name: LevelCounter(table.column(name)) for name in labelled}
        fitted = {n: _numeric_feature(table, n) for n in plan.features if n not in counters}
        rows = plan.rows if rows is None else rows
        for name in fitted:
            if roles[name] == "logarithm":
                fitted[name] = with_logarithm(fitted[name], table, rows)
        numeric = list(fitted.values())
        moments, n = Moments(len(numeric)), 0
        for piece in table.pieces(rows):
            n += piece.size
            moments.add(_numbers(table, piece, numeric, list(fitted)))
            for counter in counters.values():
                counter.add(piece)
        if n <= ddof:
            raise InputError("There are too few training rows. Hold out fewer.")

        stats = {
            name: ([mean], [squares])
            for name, mean, squares in zip(fitted, moments.mean, moments.squares, strict=True)
        }
        for name, counter in counters.items():
            fitted[name], counts = counter.result()
            known = n - counter.marked if len(counts) == 1 else n  # there a blank means no
            stats[name] = [c / known for c in counts], [c * (known - c) / known for c in counts]
        means = np.array([mean for name in plan.features for mean in stats[name][0]])
        squares = np.array([square for name in plan.features for square in stats[name][1]])
        check_count(len(means), LIMITS.columns, "columns after one-hot encoding")
        if not len(means):
            raise InputError("The features have no values in the training rows. Choose others.")
        # StandardScaler's test for a column that is constant up to rounding.
        constant = np.sqrt(squares / n) <= n * np.abs(means) * np.finfo(float).eps
        features = tuple(fitted[name] for name in plan.features)
        is_rounding = [
            f.kind == "number" and table.column(f.name).kind == "constant" for f in features
        ]
        constant |= np.repeat(is_rounding, [len(feature.design_names) for feature in features])
        goal = fitted.get(plan.target) or _numeric_target(table, plan.target)
        return cls(
            features,
            goal,
            means if centre else np.zeros_like(means),
            np.where(constant | (not scale), 1.0, np.sqrt(squares / (n - ddof))),
            hints_for_model(table.hints, features, goal),
            bool(scale),
            None if centre else means,
        )

    @property
    def centred(self) -> bool:
        return self.fills is None

    @property
    def mean_row(self) -> np.ndarray:
        """The training means, as a row of the design."""
        return np.zeros_like(self.means) if self.fills is None else self.fills / self.scales

    def could_give(self, design: np.ndarray) -> bool:
        """Whether some table has these rows: no indicator of 7, and no date in the year 20,000."""
        low, high = design_bounds(self.features)
        own, rounding = design * self.scales + self.means, 1e-6 * (high - low)
        return bool(((own >= low - rounding) & (own <= high + rounding)).all())

    @cached_property
    def names(self) -> tuple[str, ...]:
        """Of the design columns: "area", or "Season=Winter"."""
        return tuple(unique_names([name for f in self.features for name in f.design_names]))

    @cached_property
    def sources(self) -> tuple[str, ...]:
        return tuple(feature.name for feature in self.features for _ in feature.design_names)

    @cached_property
    def spans(self) -> dict[str, slice]:
        """Each feature's columns in the design, by the feature's name."""
        return {each.name: self._span(range(at, at + 1)) for at, each in enumerate(self.features)}

    @property
    def classes(self) -> tuple[str, ...] | None:
        """The labels that `target` indexes, or None for regression."""
        return self.goal.levels if self.goal.kind == "category" else None

    def blocks(self, table: Table, rows: RowChoice = None) -> Iterator[np.ndarray]:
        """The standardised design in file order, a few megabytes at a time."""
        everything = range(len(self.features))
        return self._blocks(table, table.pieces(rows), self.match(table), everything)

    def matrix(self, table: Table, rows: RowChoice = None) -> np.ndarray:
        pieces, columns = list(table.pieces(rows)), self.match(table)
        n = sum(piece.size for piece in pieces)
        check_count(n * len(self.means), LIMITS.design_cells, "cells after one-hot encoding")
        design = np.empty((n, len(self.means)), order="F")  # by column, as it is stored

        def fill(group: range) -> None:
            start, span = 0, self._span(group)
            for block in self._blocks(table, pieces, columns, group):
                design[start : start + len(block), span] = block
                start += len(block)

        # A few columns at a time stay in the processor's cache.
        everything, step = range(len(self.features)), max(1, _BLOCK_CELLS // max(n, 1))
        groups = [everything[at : at + step] for at in everything[::step]]
        list(in_order(fill, groups, min(2, len(groups), usable_cores())))
        return design

    @cached_property
    def _starts(self) -> np.ndarray:
        """Where each feature's design columns begin, and where the last one's end."""
        return np.cumsum([0, *(len(feature.design_names) for feature in self.features)])

    def _span(self, group: range) -> slice:
        return slice(self._starts[group.start], self._starts[group.stop])

    def _blocks(
        self, table: Table, pieces: Iterable[Piece], columns: list[str], group: range
    ) -> Iterator[np.ndarray]:
        """The design columns of a group of features. `columns` is from `match`."""
        span = self._span(group)
        means, scales, starts = self.means[span], self.scales[span], self._starts - span.start
        numeric = [at for at in group if self.features[at].kind != "category"]
        labelled = [at for at in group if self.features[at].kind == "category"]
        features, names = [self.features[at] for at in numeric], [columns[at] for at in numeric]
        slots = starts[numeric]
        step = max(1, _BLOCK_CELLS // max(len(means), 1))
        off, on = -means / scales, (1 - means) / scales
        fills = 0 if self.fills is None else (self.fills[span] / scales)[slots, None]
        for piece in pieces:
            values = _numbers(table, piece, features, names)
            values -= means[slots, None]
            values /= scales[slots, None]
            np.copyto(values, fills, where=np.isnan(values))
            levels = {at: self.features[at].positions(piece, columns[at]) for at in labelled}
            lone = [at for at in labelled if len(self.features[at].levels) == 1]
            marked = {starts[at]: piece.marked(columns[at]) for at in lone}
            for start in range(0, piece.size, step):
                part = values[:, start : start + step].T
                if not labelled:
                    yield part
                    continue
                block = np.repeat(off[:, None], len(part), axis=1).T
                block[:, slots] = part
                for at, positions in levels.items():
                    known = np.flatnonzero(positions[start : start + step] >= 0)
                    hot = starts[at] + positions[start + known]
                    block[known, hot] = on[hot]
                for slot, is_gap in marked.items():
                    block[is_gap[start : start + step], slot] = self.mean_row[span][slot]
                yield block

    def target(self, table: Table, rows: RowChoice = None) -> np.ndarray:
        """Floats with NaN for gaps, or indices into `classes` with -1 for gaps and new labels."""
        name, pieces = table.column(self.goal.name).name, table.pieces(rows)
        if self.classes is None:
            return np.concatenate([[], *(self.goal.numbers(table, p, name) for p in pieces)])
        parts = (np.maximum(self.goal.positions(piece, name), -1) for piece in pieces)
        return np.concatenate([np.empty(0, int), *parts])

    def has_target(self, table: Table) -> np.ndarray:
        """The mask of rows that have a value of the target, be it a class that is new."""
        if self.classes is None:
            return ~np.isnan(self.target(table))
        name = table.column(self.goal.name).name
        return ~np.concatenate([piece.gaps(name) for piece in table.pieces()])

    def complete(self, table: Table) -> np.ndarray:
        """The mask of rows that have a value for every feature."""
        pairs = list(zip(self.features, self.match(table), strict=True))
        return np.concatenate(
            [
                ~np.any([feature.gaps(table, piece, name) for feature, name in pairs], axis=0)
                for piece in table.pieces()
            ]
        )

    def notes(self, table: Table, rows: RowChoice = None) -> tuple[Note, ...]:
        """What applying the encoder to this table involves: gaps, new labels, stray cells."""
        by_column: list[tuple[str, Note]] = []
        codes, gaps = {}, {}
        pieces = list(table.pieces(rows))
        for feature, name in zip(self.features, self.match(table), strict=True):
            column = table.column(name)
            by_column += [(name, note) for note in without_logarithm(feature, pieces, name)]
            by_column += [(name, note) for note in differences(table, pieces, feature, name)]
            if feature.kind == "number" and column.numeric:
                codes[name] = column.missing_codes
                if not column.missing:
                    continue
            if count := sum(int(feature.gaps(table, piece, name).sum()) for piece in pieces):
                gaps[name] = count
        notes = missing_code_warnings(codes) + merge_alike(by_column)
        if gaps:
            whole = sum(piece.size for piece in pieces) in gaps.values()
            notes.append(Note(filled_gaps(sum(gaps.values()), list(gaps)), whole))
        return tuple(notes)

    def to_dict(self) -> dict[str, Any]:
        """Plain JSON data."""
        return dump_fields(
            self.features, self.goal, self.means, self.scales, self.hints, self.scaled, self.fills
        )

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Encoder":
        return cls(*load_fields(data))

    def match(self, table: Table) -> list[str]:
        """The table's name for each feature."""
        present, trained = set(table.names), set(self.hints.names)
        spare: dict[str, list[str]] = {}
        for name in present - trained:  # "x" cannot stand in for "X" if training had both
            spare.setdefault(fold(name), []).append(name)
        found = {}
        for feature in self.features:
            alike = [feature.name] if feature.name in present else spare.pop(fold(feature.name), [])
            if len(alike) == 1:
                found[feature.name] = alike[0]
        if absent := [feature.name for feature in self.features if feature.name not in found]:
            raise InputError(
                f"The table lacks {counted(len(absent), 'column')} that the model needs: "
                f"{listing(absent, 12)}. It has {listing(table.names, 12)}. Add or rename columns."
            )
        return list(found.values())


def _numeric_feature(table: Table, name: str) -> Feature:
    column = table.column(name)
    if column.dates is None:
        return Feature(name, "number", unit=column.unit, yes_or_no=column.yes_or_no)
    return Feature(name, "date", date_order=column.dates.order, first_year=column.dates.first_year)


def _numeric_target(table: Table, name: str) -> Feature:
    if table.column(name).may_be_durations:
        return Feature(name, "number", unit=SECONDS)
    return _numeric_feature(table, name)


def _numbers(table: Table, piece: Piece, features: list[Feature], names: list[str]) -> np.ndarray:
    values = piece.numbers(names)
    for at, feature in enumerate(features):
        has_words = feature.yes_or_no and piece.has_words(names[at])
        if feature.kind == "date" or feature.log_floor or has_words:
            values[at] = feature.numbers(table, piece, names[at])
    return values
