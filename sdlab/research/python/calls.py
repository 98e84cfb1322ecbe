"""`theory`, `heatmap` and `extension`: each research page from one call."""

import inspect
import textwrap
from collections.abc import Callable, Sequence
from typing import Any

from sdlab.errors import InputError
from sdlab.progress import progress_bar
from sdlab.research import heatmap_params, theory_params
from sdlab.research.extensions import extension_view
from sdlab.research.extensions import params as extension_params
from sdlab.research.heatmap import HeatmapView
from sdlab.research.params import Param
from sdlab.research.python.keywords import TAKES, Keywords, takes
from sdlab.research.python.returned import ResearchView
from sdlab.research.theory import theory_view
from sdlab.research.view import Given, View
from sdlab.study.preparing.fit import Fit


def theory(**keywords: Any) -> ResearchView:
    """What the page **Theory** shows: the limiting risks and ξ* along λ or any other number.

    {about}

    Examples
    --------
    >>> import sdlab
    >>> view = sdlab.theory(signal="isotropic", snr=2, gamma=0.5)
    >>> round(view.figures["best_ridge_lam"], 6)
    0.25
    >>> view.plot().layout.xaxis.title.text
    'Ridge penalty λ'
    """
    given = Keywords("theory", theory_params.PARAMS, keywords)
    own = given.own()
    return _returned(theory_view(given.values, Given(own, given.kept_own)))


def heatmap(**keywords: Any) -> ResearchView:
    """What the page **Heatmaps** shows: a map over any two numbers, and one cell's curves.

    {about}

    Examples
    --------
    >>> import sdlab
    >>> view = sdlab.heatmap(colour="gain")
    >>> list(view.numbers.columns)
    ['lambda', 'snr', 'gamma', 'gain_percent', 'quantity']
    >>> list(view.charts)
    ['heatmap', 'cell', 'spectrum']
    """
    given = Keywords("heatmap", heatmap_params.PARAMS, keywords)
    own = given.own()
    return _returned(HeatmapView(given.values, Given(own)))


def extension(**keywords: Any) -> ResearchView:
    """What the page **Extensions** shows: more rounds, fresh rows, or other kinds of teacher.

    {about}

    Examples
    --------
    >>> import sdlab
    >>> sdlab.extension(topic="rounds", rounds=2).sentence[:34]
    'No round raises the risk at any λ.'
    """
    given = Keywords("extension", extension_params.PARAMS, keywords)
    if extension_params.has_scenario(given.values):
        inputs = Given(given.own())
    else:
        inputs = Given(fit=_rows_to_score(given))
    return _returned(extension_view(given.values, inputs))


def _rows_to_score(given: Keywords) -> Fit | None:
    if given.has_spectrum:
        raise InputError("With these settings there is no theory, so leave out eigenvalues.")
    if not given.has_table:
        return None
    if not extension_params.is_on_data(given.values):
        raise InputError("topic='smoothers' shows its own examples. Leave out table.")
    if (fit := given.fit()) is None:
        raise InputError("To score rounds on a table's rows, table takes what sdlab.tune returned.")
    if given.values["source"] == "test" and fit.design.test is None:
        raise InputError(
            "source='test' needs held-out rows, and that table has none. Give sdlab.tune a keyword "
            "such as holdout=0.3, or use source='loo'."
        )
    return fit


def _returned(view: View) -> ResearchView:
    if view.refusals:
        name, reason = next(iter(view.refusals.items()))
        raise InputError(f"{reason} Change or leave out {name}.")
    with progress_bar() as progress:
        view.simulate(progress)
    return ResearchView(view)


_ABOUT = """\
The keywords are the parameters of the page's link, with the same defaults. **Copy as Python** on
the page prints the call for what is on screen. No dashboard has to run.

Parameters
----------
{parameters}

Returns
-------
ResearchView
    Print it for the page's sentence. It has `plot`, the chart's `numbers` as a data frame, the
    sentence's `figures` by name, and the page's other `charts`.
"""


def _list_the_keywords(call: Callable[..., ResearchView], params: Sequence[Param]) -> None:
    """In its docstring and its signature, so that `help` and completion show every one."""
    about = {each.name: f"{each.label}. {each.help} It takes {takes(each)}." for each in params}
    about["eigenvalues"] = (
        f"Your own spectrum, in place of `covariance`. It takes {TAKES['eigenvalues']}. If "
        "`signal` is an array as well, the SNR sets its length."
    )
    about["table"] = (
        f"A table whose rows are the population, in place of `covariance`. It takes "
        f"{TAKES['table']}. To score rounds on its rows, give what sdlab.tune returned."
    )
    defaults = {each.name: each.default for each in params} | {"eigenvalues": None}
    entries = [
        f"{name} : default={defaults[name]!r}\n"
        + textwrap.fill(text, 92, initial_indent="    ", subsequent_indent="    ")
        for name, text in about.items()
    ]
    listed = _ABOUT.format(parameters="\n".join(entries))
    call.__doc__ = inspect.cleandoc(call.__doc__ or "").replace("{about}\n", listed)
    keyword = inspect.Parameter.KEYWORD_ONLY
    parameters = [inspect.Parameter(name, keyword, default=defaults[name]) for name in defaults]
    call.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]


_list_the_keywords(theory, theory_params.PARAMS)
_list_the_keywords(heatmap, heatmap_params.PARAMS)
_list_the_keywords(extension, extension_params.PARAMS)
