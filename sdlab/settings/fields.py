"""The settings themselves, each with its default, its help and its place on the page."""

import difflib
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from enum import IntEnum
from typing import Annotated, Any, Self, get_type_hints

from sdcore.validation.estimates import METHODS
from sdlab.errors import InputError
from sdlab.models.kernels import USUAL_DEGREE, kernels_that_take
from sdlab.models.registry import KINDS, kind_implied_by
from sdlab.settings import checks, values
from sdlab.tables import ReadOptions
from sdlab.tables.notes import quote
from sdlab.tables.parsing.sources import Source

USUAL_HOLDOUT = 0.3
USUAL_PENALTY = 1.0


class Step(IntEnum):
    """The steps from a file to a verdict. A setting changes its own step and all later ones."""

    READ = 1
    COLUMNS = 2
    FIT = 3
    CURVES = 4
    VERDICT = 5


@dataclass(frozen=True)
class About:
    section: str
    """Its heading in `--help`."""
    step: Step
    kind: values.Kind
    help: str
    control: str = ""
    """The label of its control on the data page, if it has one."""
    box: str = ""
    """The folded box, or the tab, that holds that control."""
    picks_scheme: bool = False
    """Whether it picks the scheme of validation of the same name. Only one such can be given."""


@dataclass(frozen=True)
class _Section:
    """Makes the `About` of each setting under one heading, with what most of them share."""

    title: str
    step: Step
    box: str

    def __call__(self, kind: values.Kind, help: str, control: str = "", **others: Any) -> About:
        return replace(About(self.title, self.step, kind, help, control, self.box), **others)

    def scheme(self, kind: values.Kind, help: str) -> About:
        return self(kind, help, "The rows are", picks_scheme=True)

    def role(self, help: str) -> About:
        return self(values.Texts("A,B"), help, "Used as", box="Columns")


_columns = _Section("columns", Step.COLUMNS, "Features")
_rows = _Section("how the rows belong together", Step.COLUMNS, "Groups, time and weights")
_held_out = _Section("held-out rows", Step.FIT, "Held-out or shifted rows")
_model = _Section("model", Step.FIT, "Model")
_curve = _Section("curve and verdict", Step.VERDICT, "Curve")
_reading = _Section("reading (all detected unless given)", Step.READ, "Reading options")

_SWITCH, _COLUMN, _COLUMNS = values.Switch(), values.Text("COL"), values.Texts("A,B")
_NAME, _COUNT, _FILE = values.Text("NAME"), values.Whole("N"), values.File("FILE")


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Every choice about a table. A field's name is its keyword and, with hyphens, its flag."""

    target: Annotated[
        str | None,
        _columns(
            _COLUMN, "The column to predict. By default, the last usable one.", "Target", box=""
        ),
    ] = None
    features: Annotated[
        tuple[str, ...] | None,
        _columns(
            _COLUMNS,
            "Predict from these columns only. By default, from all that are usable.",
            "Use only",
        ),
    ] = None
    drop: Annotated[
        tuple[str, ...], _columns(_COLUMNS, "Leave these columns out.", "Leave out")
    ] = ()
    categories: Annotated[
        tuple[str, ...],
        _columns.role("Take these columns as categories, even if they hold numbers."),
    ] = ()
    numbers: Annotated[
        tuple[str, ...],
        _columns.role("Take these columns as numbers, whatever they look like."),
    ] = ()
    log_features: Annotated[
        tuple[str, ...],
        _columns.role("Replace these columns by their logarithms, which suits skewed ones."),
    ] = ()
    incomplete: Annotated[
        str,
        _columns(
            values.OneOf(choices=("fill", "drop")),
            "What to do with a row that has a gap in a feature: fill the gap with the training "
            "rows' mean, or drop the row.",
            "Drop incomplete rows",
        ),
    ] = "fill"
    task: Annotated[
        str,
        _columns(
            values.OneOf(choices=("auto", "regression", "classification")),
            "Whether the target is an amount (regression) or a class (classification). Unless you "
            "say, numbers are amounts and words are classes.",
            "The target is",
        ),
    ] = "auto"
    log_target: Annotated[
        bool,
        _columns(
            _SWITCH,
            "Fit the target's logarithm. Errors and predictions stay in the target's own units.",
            "Fit the target's logarithm",
            step=Step.FIT,
            box="Model",
        ),
    ] = False

    group: Annotated[
        str | None,
        _rows.scheme(
            _COLUMN,
            "Validate on new groups, such as patients: all the rows with the same value in this "
            "column are left out together.",
        ),
    ] = None
    time: Annotated[
        str | None,
        _rows.scheme(
            _COLUMN,
            "Validate by predicting later rows from earlier ones. This column of dates or numbers "
            "gives the order.",
        ),
    ] = None
    ordered: Annotated[
        bool,
        _rows.scheme(_SWITCH, "Validate by predicting later rows of the file from earlier ones."),
    ] = False
    group_duplicates: Annotated[
        bool, _rows.scheme(_SWITCH, "Validate by leaving out all rows with equal features at once.")
    ] = False
    independent: Annotated[
        bool,
        _rows.scheme(
            _SWITCH,
            "Say that new rows will be like these. sdlab then leaves out one row at a time, and "
            "gives no advice or warning on validation.",
        ),
    ] = False
    trend: Annotated[
        bool,
        _rows(
            _SWITCH,
            "Keep the column of times as a feature, so that the model can follow a trend.",
            "Fit a trend in time",
        ),
    ] = False
    sample_weight: Annotated[
        str | None,
        _rows(
            _COLUMN,
            "The column that says how much each row counts, in fits and in errors.",
            "Row weights",
        ),
    ] = None

    holdout: Annotated[
        float | None,
        _held_out(
            values.Number("SHARE"),
            "Keep this share of the rows, such as 0.3, out of the fit, and score the model there.",
            "Hold out",
        ),
    ] = None
    split: Annotated[
        str | None,
        _held_out(
            values.OneOf(choices=("random", "last")),
            "Which rows are held out. By default they are drawn at random. If the rows are "
            "validated in order of time, the latest are always held out.",
            "Hold out",
        ),
    ] = None
    test_file: Annotated[
        Source | None,
        _held_out(
            _FILE, "A second table with the same columns, on which to score the model.", "Hold out"
        ),
    ] = None
    test_sheet: Annotated[
        str | None, _held_out(_NAME, "The second table's sheet, if it is in a workbook.", "Sheet")
    ] = None
    test_member: Annotated[
        str | None, _held_out(_NAME, "The second table's file, if it is in a zip.", "Member")
    ] = None
    tune_rows: Annotated[
        int,
        _held_out(
            _COUNT,
            "Let this many of the held-out rows adapt the model to new conditions. The other "
            "held-out rows then score it.",
            "Tune on a few of these rows",
        ),
    ] = 0
    seed: Annotated[int, _held_out(_COUNT, "The seed for every random choice of rows.", "Seed")] = (
        2026
    )

    model: Annotated[
        str | None,
        _model(
            values.OneOf(choices=KINDS),
            "The kind of model. The default is ridge. If you give penalty weights, a matrix omega, "
            "a bandwidth or a degree, the default is the kind that uses it.",
            "Kind of model",
        ),
    ] = None
    weights: Annotated[
        tuple[tuple[str, float], ...] | None,
        _model(
            values.NamedNumbers("A=2,B=0.1"),
            "Multiply the penalty on each named feature by its number, so that a higher number "
            "shrinks the feature more. This weighs columns. To weigh rows, give a sample weight.",
            "Features to weigh",
        ),
    ] = None
    omega: Annotated[
        Source | None,
        _model(
            _FILE,
            "A file with a positive definite matrix Ω, for the penalty λβᵀΩβ.",
            "Penalty matrix Ω",
        ),
    ] = None
    bandwidth: Annotated[
        float | None,
        _model(
            values.Number("H"),
            f"The width of {kernels_that_take('bandwidth')}, in standard deviations of the "
            "features. By default, the median distance between rows.",
            "Bandwidth",
        ),
    ] = None
    degree: Annotated[
        int | None,
        _model(
            values.Whole("D"),
            f"The highest power of {kernels_that_take('degree')}. By default {USUAL_DEGREE}.",
            "Degree",
        ),
    ] = None
    no_scale: Annotated[
        bool,
        _model(
            _SWITCH,
            "Leave the features in their own units, and do not standardise them.",
            "Standardise the features",
        ),
    ] = False
    no_intercept: Annotated[
        bool, _model(_SWITCH, "Fit no intercept, and centre nothing.", "Fit an intercept")
    ] = False
    subsample: Annotated[
        int | None, _model(_COUNT, "Train on at most this many rows, drawn at random.", "Subsample")
    ] = None

    lambdas: Annotated[
        tuple[float, ...] | None,
        _curve(
            values.Numbers("0.01,1,10"),
            "The penalties to try. By default, they span the variances of the features.",
            step=Step.CURVES,
        ),
    ] = None
    lambda_range: Annotated[
        tuple[float, ...] | None,
        _curve(
            values.Numbers("LOW,HIGH"),
            "Try penalties from the first of these two numbers to the second.",
            "Set the range of λ",
            step=Step.CURVES,
        ),
    ] = None
    lam: Annotated[
        float | None,
        _curve(
            values.Number("λ"),
            "A penalty of your own, to see what distilling does for it. It is scikit-learn's alpha "
            "divided by the number of training rows.",
            "Your λ",
        ),
    ] = None
    use_lam: Annotated[
        bool,
        _curve(
            _SWITCH,
            "Use the model that is distilled at your own penalty. The verdict then describes that "
            "model, and says what sdlab would have chosen.",
            "Which model",
            box="Take it away",
        ),
    ] = False
    method: Annotated[
        str,
        _curve(
            values.OneOf(choices=METHODS),
            "How the curve along λ is estimated: by the verdict's own validation (loo), by "
            "generalised cross-validation (gcv), or by the paper's form of that (gcv-paper). The "
            "verdict does not change with it.",
            "Estimate by",
        ),
    ] = "loo"
    no_advice: Annotated[
        bool,
        _curve(
            _SWITCH,
            "Try no other settings, and so give no advice. This saves about a second, but also "
            "skips the check for rows that depend on each other.",
        ),
    ] = False

    missing: Annotated[
        tuple[str, ...],
        _reading(
            values.Marks("-200"),
            "Your own marks for a missing value. A mark such as age=99 is for one column only.",
            "Missing values",
        ),
    ] = ()
    encoding: Annotated[
        str | None, _reading(_NAME, "The text's encoding, such as utf-8 or cp1252.", "Encoding")
    ] = None
    separator: Annotated[
        str | None,
        _reading(
            values.Text("CHAR"),
            "What stands between the columns: a character, or comma, semicolon, tab, pipe or "
            "space.",
            "Separator",
        ),
    ] = None
    decimal: Annotated[
        str | None, _reading(values.Text("MARK"), "The decimal mark: point or comma.", "Decimal")
    ] = None
    header: Annotated[
        str | None,
        _reading(
            values.Text("LINE"),
            "The number of the line that holds the columns' names, or none.",
            "Header",
        ),
    ] = None
    sheet: Annotated[
        str | None, _reading(_NAME, "The sheet of a workbook that holds the table.", "Sheet")
    ] = None
    member: Annotated[
        str | None, _reading(_NAME, "The file in a zip archive that holds the table.", "Member")
    ] = None

    def __post_init__(self) -> None:
        for name, about in SETTINGS.items():
            object.__setattr__(self, name, _tidied(name, about.kind, getattr(self, name)))
        given = self.given()
        checks.check(given, [name for name in given if SETTINGS[name].picks_scheme])

    @classmethod
    def from_keywords(cls, keywords: Mapping[str, Any]) -> Self:
        """A misspelt keyword is refused with the nearest right one."""
        for name in keywords:
            if name not in SETTINGS:
                (nearest,) = difflib.get_close_matches(name, SETTINGS, n=1, cutoff=0)
                raise TypeError(
                    f"There is no setting named {name!r}. Did you mean {nearest!r}? "
                    "help(sdlab.tune) lists them all."
                )
        return cls(**keywords)

    def changed(self, **changes: Any) -> Self:
        return replace(self, **changes)

    def up_to(self, step: Step) -> Self:
        """With every later step's settings at their defaults: the key of that step's cache."""
        later = {name: DEFAULTS[name] for name, about in SETTINGS.items() if about.step > step}
        return self.changed(**later)

    def given(self) -> dict[str, Any]:
        """The settings that are not at their defaults."""
        chosen = {name: getattr(self, name) for name in SETTINGS}
        return {name: value for name, value in chosen.items() if value != DEFAULTS[name]}

    def to_dict(self) -> dict[str, Any]:
        """`given`, as JSON data."""
        return {name: SETTINGS[name].kind.plain(value) for name, value in self.given().items()}

    @property
    def scheme(self) -> str | None:
        """The name of the setting that picks the scheme of validation, if one is given."""
        return next((name for name in self.given() if SETTINGS[name].picks_scheme), None)

    @property
    def model_kind(self) -> str:
        return self.model or kind_implied_by(self.given())

    @property
    def train_share(self) -> float | None:
        """None unless a share of the table is held out."""
        if self.holdout is None and self.split is None:
            return None
        return round(1 - (self.holdout or USUAL_HOLDOUT), 12)

    @property
    def has_own_penalty(self) -> bool:
        return self.lam is not None or self.use_lam

    @property
    def own_penalty(self) -> float:
        return USUAL_PENALTY if self.lam is None else self.lam

    @property
    def read_options(self) -> ReadOptions:
        names = [name for name, about in SETTINGS.items() if about.step is Step.READ]
        return ReadOptions(**{name: getattr(self, name) for name in names})


SETTINGS: dict[str, About] = {
    name: hint.__metadata__[0]
    for name, hint in get_type_hints(Settings, include_extras=True).items()
}
DEFAULTS: dict[str, Any] = {each.name: each.default for each in fields(Settings)}


def _tidied(name: str, kind: values.Kind, given: object) -> object:
    if given is None or given is DEFAULTS[name]:
        return DEFAULTS[name]
    try:
        return kind.tidy(given)
    except (ValueError, TypeError):
        raise InputError(f"{quote(str(given))} does not fit. Give {kind.wanted}.", name) from None
