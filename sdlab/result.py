"""`tune` and `plot`: a verdict, a model and charts, each from one call.

Plotly is imported only where a chart is drawn, because the command has to start quickly.
"""

import inspect
import textwrap
from collections.abc import Mapping
from copy import deepcopy
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import pandas as pd

from sdcore import RiskPath
from sdlab import notebook
from sdlab.models.effects import Effects
from sdlab.models.model import Model
from sdlab.progress import progress_bar
from sdlab.settings import DEFAULTS, SETTINGS, Settings
from sdlab.study.preparing.fit import Fit
from sdlab.study.preparing.reading import read_main, with_other_tables
from sdlab.study.runner import Runner
from sdlab.tables.parsing.sources import Source, source_and_names
from sdlab.verdict.advice import Advice
from sdlab.verdict.exports import curve_frame, summary
from sdlab.verdict.text import Text, as_text, written
from sdlab.verdict.verdict import Verdict, verdict_of

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

    from sdlab.charts.style import Chart


class Result:
    """What `tune` found. Print it for the verdict; a notebook shows the chart too.

    A result can be pickled, so that joblib can return it from another process. Such a pickle
    holds the features of up to 2,000 training rows, and may not open in another version of sdlab.
    The way to keep a model is `Model.save`.
    """

    def __init__(self, verdict: Verdict, source: Source) -> None:
        self._verdict, self._source = verdict, source

    @cached_property
    def model(self) -> Model:
        """The model that has a ✓ in the verdict. It can predict, and be saved."""
        return self._verdict.model()

    @property
    def curves(self) -> pd.DataFrame:
        """The risks and ξ, with a row for each λ."""
        return self._curves.copy()

    @property
    def advice(self) -> list[Advice]:
        """The advice, gravest first. Each piece has `text`, and `settings`: keywords to change."""
        return list(self._advice)

    @property
    def importances(self) -> pd.DataFrame:
        """How much the error grows when each column is shuffled, the strongest first.

        The data frame has the columns "column" and "importance". The error is the typical error in
        the target's units or, for classes, the squared error of the probabilities. It is taken on
        the held-out rows if there are ten or more, and otherwise in validation. Columns that move
        together share their importance.
        """
        return self._importances.copy()

    def effect(self, column: str) -> pd.DataFrame:
        """The mean prediction over the training rows, as one column varies and the others stay.

        An effect shows what the model predicts, and not what a change would cause.

        Parameters
        ----------
        column : str
            A column of the table that the model uses.

        Returns
        -------
        DataFrame
            The columns "value" and "prediction", both in the table's own units. A category has a
            row for each label, and a number up to 41 of its values. For classes, each class has
            rows of its own: "class" names it, and "prediction" is its probability.
        """
        return self._effects.effect(column)

    def plot(self) -> "Figure":
        """The error and ξ along λ, as a Plotly figure. `sdlab.plot` says how to add to it."""
        from sdlab.charts.figures import as_figure

        return as_figure(self._chart)

    def to_dict(self) -> dict[str, Any]:
        """What ``sdlab tune --json`` prints."""
        return deepcopy(self._summary)

    def to_html(self) -> str:
        """The report that ``sdlab tune --report`` writes: one page that needs nothing else."""
        from sdlab.views.report import with_library

        return with_library(self._report)

    def __str__(self) -> str:
        """What the command prints."""
        return written(self._text_with_flags)

    def __repr__(self) -> str:
        return written(self._text_with_keywords)

    def _repr_html_(self) -> str:
        chart: str = self.plot().to_html(full_html=False)
        return self._verdict_html + chart

    def _ipython_display_(self) -> None:
        notebook.show(repr(self), self._verdict_html, self.plot)

    def __getstate__(self) -> dict[str, Any]:
        """A pickle holds the values below, and neither the table nor its decomposition."""
        cached = [name for name, each in vars(Result).items() if isinstance(each, cached_property)]
        return {name: getattr(self, name) for name in cached}

    @cached_property
    def _curves(self) -> pd.DataFrame:
        return curve_frame(self._verdict.recommendation.automatic, self._verdict.settings.method)

    @cached_property
    def _advice(self) -> list[Advice]:
        return self._verdict.advice

    @cached_property
    def _importances(self) -> pd.DataFrame:
        return self._verdict.recommendation.importances.table

    @cached_property
    def _effects(self) -> Effects:
        return self._verdict.recommendation.effects

    @cached_property
    def _summary(self) -> dict[str, Any]:
        return summary(self._verdict)

    @cached_property
    def _text_with_flags(self) -> Text:
        return as_text(self._verdict)

    @cached_property
    def _text_with_keywords(self) -> Text:
        return as_text(self._verdict, as_keywords=True)

    @cached_property
    def _chart(self) -> "Chart":
        from sdlab.charts.style import Size
        from sdlab.views.report import main_chart

        return replace(main_chart(self._verdict, Size()), table=self._curves.copy)

    @cached_property
    def _verdict_html(self) -> str:
        from sdlab.views.report import verdict_html

        return verdict_html(self._verdict)

    @cached_property
    def _report(self) -> str:
        from sdlab.views.report import bare_report

        return bare_report(self._verdict, self._source)


def tune(data: object, target: Any = None, **settings: Any) -> Result:
    """Find the best penalty λ and mixing weight ξ for a table, and say what to use.

    It gives the same numbers as ``sdlab tune`` and the data page. The keywords are the names of
    the command's flags. By default the features are standardised, and the teacher minimises
    ‖y − Xβ‖²/n + λ‖β‖² with an intercept.

    Parameters
    ----------
    data : path, data frame or array of shape (n_rows, n_columns)
        A file in any format that sdlab reads, or a data frame of pandas, polars or Arrow. In
        ``tune(X, y)``, the target is given by its values, and X may be an array too. `group`,
        `time` and `sample_weight` can be given by their values as well.
    {settings}

    Returns
    -------
    Result
        Print it for the verdict. It has the `model`, the `advice`, the `curves` and the
        `importances`, and the methods `effect`, `plot`, `to_dict` and `to_html`.

    Examples
    --------
    >>> import sdlab
    >>> result = sdlab.tune("sensors.csv", target="ozone")
    >>> result.advice[0].settings["time"]
    'time'
    >>> better = sdlab.tune("sensors.csv", target="ozone", **result.advice[0].settings)
    >>> better.model.predict("sensors.csv").shape
    (1200,)
    """
    source, keywords = source_and_names(data, {"target": target} | settings)
    chosen = Settings.from_keywords(keywords)
    with progress_bar() as progress:
        runner = Runner(progress, has_cores=True)
        table = read_main(source, chosen.read_options, runner)
        verdict = verdict_of(with_other_tables(table, chosen, runner), chosen, runner)
    return Result(verdict, source)


def fit_behind(result: Result) -> Fit | None:
    """None for a result that has been through a pickle, which holds no table."""
    return result._verdict.study.fit if hasattr(result, "_verdict") else None


def plot(path: RiskPath | Mapping[str, RiskPath]) -> "Figure":
    """Draw the risks and the best weight ξ* along λ, as the dashboard does.

    Parameters
    ----------
    path : RiskPath, or dict of RiskPath
        From theory, from data, or an estimator's ``path_``. For the draws of a simulation, the
        points are means, and the band is one standard deviation. Several paths, by their names,
        are drawn in one chart, without their pure students.

    Returns
    -------
    plotly.graph_objects.Figure
        A notebook shows it. In a script, call its `show` or `write_html`.

    Notes
    -----
    The ξ panel is the axis ``"y2"``, whose scale is linear near 0 and logarithmic beyond. Give
    plain values of ξ to the figure's `add_` methods, as in
    ``figure.add_scatter(x=lambdas, y=xi, yaxis="y2")`` or ``figure.add_hline(2, yref="y2")``. The
    figure converts them. What it stores, and so what you read or change afterwards, is
    arcsinh(2ξ). A curve's `customdata` has ξ itself. A copy made with
    ``plotly.graph_objects.Figure(figure)`` no longer converts.

    Examples
    --------
    >>> import numpy as np, sdcore, sdlab
    >>> eigenvalues, signal = np.ones(100), np.full(100, 0.01)
    >>> path = sdcore.asymptotic_path(
    ...     np.logspace(-2, 2, 50), gamma=0.5, eigenvalues=eigenvalues, signal_energy=signal
    ... )
    >>> sdlab.plot(path).data[0].name
    'Teacher'
    """
    from sdlab.charts.figures import as_figure, named_paths_chart, path_chart
    from sdlab.charts.style import Size

    paths = list(path.values()) if isinstance(path, Mapping) else [path]
    if not paths:
        raise ValueError("plot was given an empty dict. Give it a RiskPath under each name.")
    for each in paths:
        if not isinstance(each, RiskPath):
            raise TypeError(
                f"plot takes a RiskPath or a dict of them, not {type(each).__name__}. A fitted "
                "estimator has one as .path_ and a simulation as .path(), and the result of tune "
                "has its own .plot()."
            )
    if isinstance(path, Mapping):
        return as_figure(named_paths_chart({str(name): path[name] for name in path}, Size()))
    return as_figure(path_chart(path, Size()))


def _list_the_settings_of_tune() -> None:
    """In its docstring and its signature, so that `help` and completion show every keyword."""
    entries = [
        f"{name} : {about.kind.python_type}, default={DEFAULTS[name]!r}\n"
        + textwrap.fill(about.help, 92, initial_indent="    ", subsequent_indent="    ")
        for name, about in SETTINGS.items()
    ]
    tune.__doc__ = inspect.cleandoc(tune.__doc__ or "").replace("{settings}", "\n".join(entries))
    either, keyword = inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY
    parameters = [inspect.Parameter("data", either)] + [
        inspect.Parameter(name, either if name == "target" else keyword, default=default)
        for name, default in DEFAULTS.items()
    ]
    tune.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]


_list_the_settings_of_tune()
