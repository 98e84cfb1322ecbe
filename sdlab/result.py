"""`tune` and `plot`: a verdict, a model and charts, each from one call.

Plotly is imported only where a chart is drawn, because the command has to start quickly.
"""

import inspect
import textwrap
from functools import cached_property
from typing import TYPE_CHECKING, Any

import pandas as pd

from sdcore import RiskPath
from sdlab.models.model import Model
from sdlab.progress import progress_bar
from sdlab.settings import DEFAULTS, SETTINGS, Settings
from sdlab.study.reading import read_main, with_other_tables
from sdlab.study.runner import Runner
from sdlab.tables.parsing.sources import as_source
from sdlab.verdict.advice import Advice
from sdlab.verdict.exports import curve_frame, summary
from sdlab.verdict.text import as_text
from sdlab.verdict.verdict import Verdict, model_of, verdict_of

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


class Result:
    """What `tune` found. Print it for the verdict; a notebook shows the chart too."""

    def __init__(self, verdict: Verdict) -> None:
        self._verdict = verdict

    @cached_property
    def model(self) -> Model:
        """The recommended model, which has a ✓ in the verdict. It can predict, and be saved."""
        return model_of(self._verdict.study, self._verdict.settings)

    @property
    def curves(self) -> pd.DataFrame:
        """The risks and ξ, with a row for each λ."""
        return curve_frame(self._verdict.study, self._verdict.settings.method)

    @property
    def advice(self) -> list[Advice]:
        """The advice, gravest first. Each piece has `text`, and `settings`: keywords to change."""
        return list(self._verdict.advice)

    def plot(self) -> "Figure":
        """The error and ξ along λ, as a Plotly figure."""
        from sdlab.charts.figures import as_figure
        from sdlab.charts.style import Size
        from sdlab.views.report import main_chart

        return as_figure(main_chart(self._verdict, Size()))

    def to_dict(self) -> dict[str, Any]:
        """What ``sdlab tune --json`` prints."""
        return summary(self._verdict)

    def to_html(self) -> str:
        """The report that ``sdlab tune --report`` writes: one page that needs nothing else."""
        from sdlab.views.report import report

        return report(self._verdict)

    def __str__(self) -> str:
        """What the command prints."""
        return as_text(self._verdict)

    def __repr__(self) -> str:
        return as_text(self._verdict, as_keywords=True)

    def _repr_html_(self) -> str:
        from sdlab.views.report import verdict_html

        chart: str = self.plot().to_html(full_html=False)
        return verdict_html(self._verdict) + chart

    def _ipython_display_(self) -> None:
        """Leaves the chart to Plotly, which spares each result a copy of its large library."""
        from IPython import get_ipython
        from IPython.display import display

        from sdlab.views.report import verdict_html

        display({"text/plain": repr(self), "text/html": verdict_html(self._verdict)}, raw=True)
        if hasattr(get_ipython(), "kernel"):  # in a terminal, Plotly would open a browser
            display(self.plot())


def tune(data: object, target: str | None = None, **settings: Any) -> Result:
    """Find the best penalty λ and mixing weight ξ for a table, and say what to use.

    It gives the same numbers as ``sdlab tune`` and the data page. The keywords are the names of
    the command's flags. By default the features are standardised, and the teacher minimises
    ‖y − Xβ‖²/n + λ‖β‖² with an intercept.

    Parameters
    ----------
    data : path or data frame
        A file in any format that sdlab reads, or a data frame of pandas, polars or Arrow.
    {settings}

    Returns
    -------
    Result
        Print it for the verdict. It has the `model`, the `advice`, and the `curves` as a data
        frame, and the methods `plot`, `to_dict` and `to_html`.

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
    chosen = Settings.from_keywords({"target": target} | settings)
    with progress_bar() as progress:
        runner = Runner(progress, has_cores=True)
        table = read_main(as_source(data), chosen.read_options, runner)
        return Result(verdict_of(with_other_tables(table, chosen, runner), chosen, runner))


def plot(path: RiskPath) -> "Figure":
    """Draw the risks and the best weight ξ* along λ, as the dashboard does.

    Parameters
    ----------
    path : RiskPath
        From theory, from data, or an estimator's ``path_``. For the draws of a simulation, the
        points are means, and the band is one standard deviation.

    Returns
    -------
    plotly.graph_objects.Figure
        A notebook shows it. In a script, call its `show` or `write_html`.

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
    from sdlab.charts.figures import as_figure, path_chart
    from sdlab.charts.style import Size

    if not isinstance(path, RiskPath):
        raise TypeError(
            f"plot takes a RiskPath, not {type(path).__name__}. A fitted estimator has one as "
            ".path_ and a simulation as .path(), and the result of tune has its own .plot()."
        )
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
