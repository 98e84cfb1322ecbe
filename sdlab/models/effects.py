"""The mean prediction of a model as one column of the file varies, in that column's own units."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from sdcore.checks import Array, Index
from sdlab.errors import InputError
from sdlab.models.model import Model, inputs_of
from sdlab.tables import Table
from sdlab.tables.design.features import Feature
from sdlab.tables.notes import listing, quote
from sdlab.tables.text import fold

MOST_VALUES = 41
BLANK = "(blank)"
_SECONDS_IN_A_DAY = 86_400
_AVERAGED_CELLS = 500_000  # rows times weights, for each value of the column
_FEWEST_AVERAGED = 100


@dataclass(frozen=True, eq=False)
class Effects:
    """A model with a few of its training rows, over which its predictions are averaged."""

    model: Model
    X: Array
    """Those rows of the design, in random order."""
    weights: Array
    has_gaps: frozenset[str]

    @classmethod
    def of(cls, model: Model, table: Table, rows: Index, weights: Array | None) -> Self:
        order = np.random.default_rng(0).permutation(len(rows))
        gappy = frozenset(name for name in model.encoder.spans if table.column(name).missing)
        weights = np.ones(len(rows)) if weights is None else weights
        return cls(model, model.encoder.matrix(table, rows)[order], weights[order], gappy)

    def effect(self, column: str) -> pd.DataFrame:
        """As `Result.effect` describes it."""
        feature, model = self.feature(column), self.model
        values, settings = self._values(feature)
        count = max(_FEWEST_AVERAGED, _AVERAGED_CELLS // model.weights.size)
        X, weights, means = self.X[:count].copy(), self.weights[:count], []
        for setting in settings:
            X[:, model.encoder.spans[feature.name]] = setting
            predicted = model.target.expected(inputs_of(model, X) @ model.weights + model.intercept)
            means.append(np.average(predicted, axis=0, weights=weights))
        if not (labels := model.target.output_labels):
            return pd.DataFrame({"value": values, "prediction": np.ravel(means)})
        classes = model.target.for_estimators(np.arange(len(labels)))
        return pd.DataFrame(
            {
                "value": np.tile(values, len(labels)),
                "class": np.repeat(classes, len(values)),
                "prediction": np.ravel(means, order="F"),
            }
        )

    def spread(self, column: str) -> np.ndarray:
        """The column's values in these rows, without gaps."""
        feature = self.feature(column)
        if feature.kind != "category":
            return self._in_own_units(feature, self._known(feature))
        is_on = self._unscaled(feature, self.X[:, self.model.encoder.spans[feature.name]]) > 0.5
        labels = np.array([*feature.levels, BLANK], dtype=object)
        return np.asarray(labels[np.where(is_on.any(axis=1), is_on.argmax(axis=1), -1)])

    def feature(self, column: str) -> Feature:
        features = self.model.encoder.features
        found = [each for each in features if each.name == column]
        found = found or [each for each in features if fold(each.name) == fold(str(column))]
        if len(found) != 1:
            raise InputError(
                f"The model does not use {quote(str(column))}. Choose one of its columns: "
                f"{listing([each.name for each in features], 12)}."
            )
        return found[0]

    def _values(self, feature: Feature) -> tuple[np.ndarray, Array]:
        """The values to try, and for each of them what its columns of the design hold."""
        if feature.kind == "category":
            encoder, span = self.model.encoder, self.model.encoder.spans[feature.name]
            # Beside a lone label, a blank means no.
            labels = feature.levels if len(feature.levels) > 1 else (*feature.levels, BLANK)
            indicators = np.eye(len(labels), len(feature.levels))
            settings = (indicators - encoder.means[span]) / encoder.scales[span]
            return np.array(labels, dtype=object), settings
        known = self._known(feature)
        tried = np.unique(known)
        if len(tried) > MOST_VALUES:
            shares = np.linspace(0.01, 0.99, MOST_VALUES)
            tried = np.unique(np.quantile(known, shares, method="nearest"))
        return self._in_own_units(feature, tried), tried[:, None]

    def _known(self, feature: Feature) -> Array:
        """A column of numbers in the design, without the means that have filled its gaps."""
        at = self.model.encoder.spans[feature.name].start
        values = self.X[:, at]
        if feature.name not in self.has_gaps:
            return values
        is_known = values != self.model.encoder.mean_row[at]
        return values[is_known] if is_known.any() else values

    def _unscaled(self, feature: Feature, values: Array) -> Array:
        encoder, span = self.model.encoder, self.model.encoder.spans[feature.name]
        return np.asarray(values * encoder.scales[span] + encoder.means[span])

    def _in_own_units(self, feature: Feature, values: Array) -> np.ndarray:
        own = self._unscaled(feature, values)
        if feature.kind == "date":
            seconds = np.round(own * _SECONDS_IN_A_DAY).astype(np.int64)
            if feature.date_order == "clock":
                return (seconds % _SECONDS_IN_A_DAY).astype("timedelta64[s]")
            return seconds.astype("datetime64[s]")
        if feature.log_floor:
            own = np.exp(own)
        else:
            own[np.abs(own) < 1e-13 * np.abs(own).max()] = 0.0
        return np.array([float(f"{value:.13g}") for value in own])  # standardising blurs the rest
