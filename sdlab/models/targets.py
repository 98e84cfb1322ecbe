"""What is predicted: an amount, its logarithm, or a class.

A target owns the way from its values to the outputs that are fitted and back, the score that a
user reads, the baseline to beat, what a prediction says of its own doubt, and the words for these.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Self

import numpy as np

from sdcore.checks import Array
from sdcore.validation.calibration import Calibration, calibrate
from sdlab.errors import InputError
from sdlab.models.intervals import Widths, half_width, kept_errors, widening_warnings
from sdlab.models.scale import Scale
from sdlab.tables.notes import Note, quote
from sdlab.wording import aligned, number

LABEL_TYPES = ("str", "int", "float", "bool")
_ROWS_FOR_WIDTHS = 500_000  # more would cost memory, and hardly change a width

Columns = dict[str, np.ndarray]


@dataclass(frozen=True, eq=False)
class OutOfSample:
    """What one model made of rows that it was not fitted to."""

    values: np.ndarray
    """The truth: numbers, or the indices of classes."""
    residuals: Array
    """(rows, outputs), on the scale that is fitted."""
    intercepts: Array
    """(rows, outputs): what the same fits say with no features."""
    final_intercept: Array
    """(outputs,): what the fit on all the training rows says with no features."""
    weights: Array | None

    def at_final_intercept(self, outputs: Array) -> Array:
        """Undoes the lean of each fit's intercept against the rows that it leaves out."""
        return outputs - self.intercepts + self.final_intercept

    def thinned(self, most: int) -> "OutOfSample":
        """Evenly spaced rows, without their weights."""
        rows = slice(None, None, -(-len(self.values) // most))
        parts = self.values[rows], self.residuals[rows], self.intercepts[rows]
        return OutOfSample(*parts, self.final_intercept, None)


@dataclass(frozen=True, eq=False)
class Target(ABC):
    name: str

    measure: ClassVar[str]
    """What a score is, in one word, for headings and the keys of the JSON."""
    score_name: ClassVar[str]
    score_meaning: ClassVar[str]
    score_title: ClassVar[str]
    score_scale: ClassVar[float] = 1.0
    """A chart's axis has that title, and shows the score times this."""
    score_follows_from_risk: ClassVar[bool] = False
    """If not, finding a score takes one more pass over the rows."""
    fits_proportions: ClassVar[bool] = False
    """Whether a residual is the logarithm of a ratio, so that a miss is also given in per cent."""
    risk_name: ClassVar[str]
    height_name: ClassVar[str]
    height_title: ClassVar[str]
    """What `height` is, in a sentence and on an axis."""
    mean_name: ClassVar[str]
    """The plainest rival."""
    choice_note: ClassVar[str] = ""
    """Says what the model is chosen by, if that is not its score."""
    error_name: ClassVar[str]
    """What `error_of` gives."""

    @abstractmethod
    def outputs(self, values: np.ndarray) -> Array:
        """What is fitted, as (rows, outputs)."""

    @abstractmethod
    def predictions(self, outputs: Array) -> np.ndarray:
        """The way back, from (..., rows, outputs) to values of shape (..., rows)."""

    @abstractmethod
    def losses(self, predictions: np.ndarray, values: np.ndarray) -> Array:
        """How wrong each prediction is, in the user's terms."""

    @abstractmethod
    def score(self, total_loss: Array, total_weight: float) -> Array:
        """The figure that a user reads."""

    @abstractmethod
    def expected(self, outputs: Array) -> Array:
        """What can be averaged over rows, shaped as the outputs: amounts, or probabilities."""

    @abstractmethod
    def error_of(self, outputs: Array, values: np.ndarray, weights: Array | None) -> float:
        """One error for several tries at the same rows, from (tries, rows, outputs)."""

    @abstractmethod
    def shortfall(self, score: float) -> float:
        """How far the score is from a perfect one. Applied twice, it gives the score again."""

    def is_worse(self, score: float, other: float) -> bool:
        return self.shortfall(score) > self.shortfall(other)

    @abstractmethod
    def show(self, score: float) -> str: ...

    @abstractmethod
    def achieves(self, score: float) -> str:
        """Such as 'predicts "price" with a typical error of 21.4'."""

    @abstractmethod
    def baseline_name(self, has_intercept: bool) -> str: ...

    @abstractmethod
    def calibrated(self, seen: OutOfSample, widening: float = 1.0) -> Self:
        """With what it needs for intervals or probabilities. `widening` applies to intervals."""

    @property
    @abstractmethod
    def knows_its_doubt(self) -> bool:
        """Whether it has been calibrated."""

    @abstractmethod
    def columns(self, outputs: Array, interval: float | None, probabilities: bool) -> Columns:
        """The column "prediction", and any others that are asked for."""

    @abstractmethod
    def saved_fields(self) -> dict[str, Any]:
        """For the model file."""

    @property
    def scale(self) -> Scale:
        return Scale()

    @property
    def interval_warnings(self) -> list[Note]:
        """What a user should know wherever the intervals are given."""
        return []

    def can_score(self, values: np.ndarray) -> np.ndarray:
        return np.ones(len(values), dtype=bool)

    def outputs_of(self, seen: OutOfSample) -> Array:
        """What the model gave for those rows, ready for `predictions`."""
        return self.outputs(seen.values) - seen.residuals

    def baseline(self, without_features: np.ndarray) -> np.ndarray:
        """The predictions to beat, given those of the model that has only its intercept."""
        return without_features

    def height(self, risk: Array) -> Array:
        """A risk, as the main chart draws it."""
        return np.sqrt(risk)

    def risk_unit(self, variance: float) -> float:
        """What the paper divides a risk by, given the variance of the outputs."""
        return variance

    def explains(self, share: float) -> str:
        """A sentence on the share of the baseline's risk that the model removes, or none."""
        return ""

    def for_estimators(self, values: np.ndarray) -> np.ndarray:
        """As the y of a scikit-learn estimator."""
        return self.outputs(values)[:, 0]

    def as_written(self) -> Self:
        """The same target, whose predictions are spelt as in the training file."""
        return self

    @property
    def output_labels(self) -> tuple[str, ...]:
        """One for each output, or none if there is a single output."""
        return ()


@dataclass(frozen=True, eq=False)
class Amount(Target):
    errors: Array | None = None
    """Absolute validation errors in rising order, on the scale that is fitted."""
    widening: float = field(default=1.0, kw_only=True)
    """The factor by which `errors` have been widened, because they change with time."""
    widths: Widths | None = field(default=None, kw_only=True)
    """How the errors follow the prediction. Without these, all intervals are equally wide."""
    never_negative: bool = field(default=False, kw_only=True)
    """Whether no value that the model has learnt from was negative. Then no interval is."""

    measure = "error"
    score_name = "typical error"
    score_meaning = "Root mean squared error in the target's units"
    score_title = "Typical error (RMSE)"
    score_follows_from_risk: ClassVar[bool] = True
    risk_name = "squared error"
    height_name = "error"
    height_title = "Typical error (RMSE)"
    mean_name = "the mean"
    error_name = "typical error"

    def outputs(self, values: np.ndarray) -> Array:
        return values[:, None]

    def predictions(self, outputs: Array) -> np.ndarray:
        return outputs[..., 0]

    def losses(self, predictions: np.ndarray, values: np.ndarray) -> Array:
        return np.asarray((predictions - values) ** 2)

    def score(self, total_loss: Array, total_weight: float) -> Array:
        return np.sqrt(total_loss / total_weight)

    def expected(self, outputs: Array) -> Array:
        return self.predictions(outputs)[..., None]

    def error_of(self, outputs: Array, values: np.ndarray, weights: Array | None) -> float:
        losses = self.losses(self.predictions(outputs), values).mean(axis=0)
        return float(np.sqrt(np.average(losses, weights=weights)))

    def shortfall(self, score: float) -> float:
        return score

    def show(self, score: float) -> str:
        return aligned(score)

    def achieves(self, score: float) -> str:
        return f"predicts {quote(self.name)} with a typical error of {self.show(score)}"

    def baseline_name(self, has_intercept: bool) -> str:
        return "the mean" if has_intercept else "zero"

    def explains(self, share: float) -> str:
        return f"In validation R² = {number(share, 2)}."

    @property
    def knows_its_doubt(self) -> bool:
        return self.errors is not None

    def calibrated(self, seen: OutOfSample, widening: float = 1.0) -> Self:
        never_negative = self.never_negative and bool(seen.values.min() >= 0)
        some = seen.thinned(_ROWS_FOR_WIDTHS)
        outputs, residuals = self.outputs_of(some), some.residuals[:, 0]
        if never_negative:  # the interval of a negative prediction lies around 0
            residuals = residuals + np.minimum(self.predictions(outputs), 0)
        return replace(
            self,
            errors=widening * kept_errors(np.abs(seen.residuals[:, 0])),
            widening=widening,
            widths=Widths.of(some.at_final_intercept(outputs)[:, 0], np.abs(residuals), widening),
            never_negative=never_negative,
        )

    @property
    def interval_warnings(self) -> list[Note]:
        return widening_warnings(self.widening)

    def columns(self, outputs: Array, interval: float | None, probabilities: bool) -> Columns:
        if probabilities:
            raise InputError(
                "This model predicts an amount, and only classes have probabilities. Ask for an "
                "interval instead.",
                "interval",
            )
        columns = {"prediction": self.predictions(outputs)}
        if interval is None:
            return columns
        if self.errors is None:
            raise InputError(
                "This model was saved without its validation errors, so it has no intervals. "
                "Fit it again and save it, or ask for none.",
                "interval",
            )
        width: Array | float = half_width(self.errors, interval)
        if self.widths:
            width = self.widths.half_widths(outputs, interval)
        low, high = self.predictions(outputs - width), self.predictions(outputs + width)
        if self.never_negative:  # a negative prediction counts as 0, so that it keeps its width
            low, high = np.maximum(low, 0), high - np.minimum(self.predictions(outputs), 0)
        return columns | {"low": low, "high": high}

    def saved_fields(self) -> dict[str, Any]:
        fields: dict[str, Any] = {"errors": None if self.errors is None else self.errors.tolist()}
        if self.widening != 1:
            fields["widening"] = self.widening
        if self.widths:
            fields["widths"] = {name: each.tolist() for name, each in vars(self.widths).items()}
        return fields | {"never_negative": self.never_negative}


@dataclass(frozen=True, eq=False)
class Logarithm(Amount):
    """log(value + shift) is fitted. The way back gives a median, and not a mean."""

    shift: float = 0.0

    score_follows_from_risk = False
    fits_proportions = True
    risk_name = "squared error of the logarithm"
    height_name = "error of the logarithm"
    height_title = "Error of the logarithm"
    choice_note = (
        "Off by is the median miss, as a share of the true value. The choice goes by the squared "
        "error of the logarithm."
    )

    @classmethod
    def for_values(cls, name: str, trained: Array) -> Self:
        """With zeros, the shift is the smallest positive value, whatever the unit."""
        return cls(name, shift=float(trained[trained > 0].min()) if trained.min() == 0 else 0.0)

    @property
    def scale(self) -> Scale:
        return Scale(self.shift)

    def outputs(self, values: np.ndarray) -> Array:
        return self.scale.forward(values)[:, None]

    def predictions(self, outputs: Array) -> np.ndarray:
        return self.scale.back(outputs[..., 0])

    def can_score(self, values: np.ndarray) -> np.ndarray:
        return (values >= 0) & (values + self.shift > 0)

    def baseline_name(self, has_intercept: bool) -> str:
        return "the geometric mean" if has_intercept else "a logarithm of zero"

    def explains(self, share: float) -> str:
        return f"In validation R² = {number(share, 2)} for the logarithm. It predicts medians."

    def saved_fields(self) -> dict[str, Any]:
        return super().saved_fields() | {"log_shift": self.shift}


@dataclass(frozen=True, eq=False)
class Classes(Target):
    """Values are indices into `labels`, or −1 for a class that training did not have."""

    labels: tuple[str, ...]
    label_type: str = "str"
    commonest: int = 0
    """The class that has the most weight in the training rows."""
    calibration: Calibration | None = None

    measure = "accuracy"
    score_name = "accuracy"
    score_meaning = "Share of rows classified right"
    score_title = "Accuracy (%)"
    score_scale = 100.0
    risk_name = "squared error of the class scores"
    height_name = "squared error"
    height_title = "Squared error of the scores"
    mean_name = "always naming the commonest class"
    choice_note = (
        "The choice goes by the squared error of the class scores. The calibrated model turns "
        "those scores into probabilities, and names the likeliest class."
    )
    error_name = "squared error of the probabilities"

    def outputs(self, values: np.ndarray) -> Array:
        return np.asarray(values[:, None] == np.arange(len(self.labels)), dtype=np.float64)

    def predictions(self, outputs: Array) -> np.ndarray:
        scores = self.calibration.logits(outputs) if self.calibration else outputs
        return np.asarray(scores.argmax(axis=-1))

    def losses(self, predictions: np.ndarray, values: np.ndarray) -> Array:
        return np.asarray(predictions != values, dtype=np.float64)

    def score(self, total_loss: Array, total_weight: float) -> Array:
        return (total_weight - total_loss) / total_weight

    def expected(self, outputs: Array) -> Array:
        """Where no row could calibrate them, all classes are as likely."""
        if self.calibration is None:
            return np.full_like(outputs, 1 / len(self.labels))
        rows = outputs.reshape(-1, len(self.labels))
        return self.calibration.probabilities(rows).reshape(outputs.shape)

    def error_of(self, outputs: Array, values: np.ndarray, weights: Array | None) -> float:
        """The accuracy would not move at all where one class is rare."""
        losses = ((self.expected(outputs) - self.outputs(values)) ** 2).sum(axis=-1).mean(axis=0)
        return float(np.average(losses, weights=weights))

    def shortfall(self, score: float) -> float:
        return 1 - score

    def show(self, score: float) -> str:
        return f"{score:.1%}"

    def achieves(self, score: float) -> str:
        return f"gets {quote(self.name)} right in {self.show(score)} of rows"

    def baseline_name(self, has_intercept: bool) -> str:
        return "the commonest class"

    def outputs_of(self, seen: OutOfSample) -> Array:
        """A calibration is for the final fit's class shares. Those of a fold lean against a row."""
        outputs = super().outputs_of(seen)
        return seen.at_final_intercept(outputs) if self.calibration else outputs

    def baseline(self, without_features: np.ndarray) -> np.ndarray:
        """Among even classes, the intercept alone would always name another than the row's own."""
        return np.full_like(without_features, self.commonest)

    def height(self, risk: Array) -> Array:
        return risk

    def risk_unit(self, variance: float) -> float:
        return 1.0

    @property
    def knows_its_doubt(self) -> bool:
        return self.calibration is not None

    def calibrated(self, seen: OutOfSample, widening: float = 1.0) -> Self:
        known = seen.values >= 0
        if not known.any():
            return self
        calibration = calibrate(
            (self.outputs(seen.values) - seen.residuals)[known],
            seen.intercepts[known],
            seen.values[known],
            None if seen.weights is None else seen.weights[known],
            final_shares=seen.final_intercept,
        )
        return replace(self, calibration=calibration)

    def columns(self, outputs: Array, interval: float | None, probabilities: bool) -> Columns:
        if interval is not None:
            raise InputError(
                "This model predicts classes, which have no interval. Ask for probabilities "
                "instead.",
                "probabilities",
            )
        columns = {
            "prediction": typed_labels(self.labels, self.label_type)[self.predictions(outputs)]
        }
        if not probabilities:
            return columns
        if self.calibration is None:
            raise InputError(
                "This model was saved without probabilities. Fit it again and save it, or ask for "
                "none.",
                "probabilities",
            )
        names = (f"p_{label}" for label in self.labels)
        return columns | dict(zip(names, self.calibration.probabilities(outputs).T, strict=True))

    def for_estimators(self, values: np.ndarray) -> np.ndarray:
        return typed_labels(self.labels, self.label_type)[values]

    def as_written(self) -> Self:
        return replace(self, label_type="str")

    @property
    def output_labels(self) -> tuple[str, ...]:
        return self.labels

    def saved_fields(self) -> dict[str, Any]:
        calibration = self.calibration and {
            "scale": self.calibration.scale,
            "offsets": self.calibration.offsets.tolist(),
        }
        return {"label_type": self.label_type, "calibration": calibration}


def typed_labels(labels: tuple[str, ...], label_type: str) -> np.ndarray:
    """Raises ValueError if the labels are not of that type."""
    if label_type == "int":
        return np.array([int(label) for label in labels])
    if label_type == "float":
        return np.array([float(label) for label in labels])
    if label_type == "bool":
        return np.array([("false", "true").index(label.lower()) for label in labels], dtype=bool)
    return np.array(labels, dtype=object)
