"""A small picture of Σ's eigenvalues and of where the signal sits among them."""

import numpy as np
import pandas as pd

from sdcore.checks import Array
from sdlab.charts import style
from sdlab.charts.style import Chart, Size, Spec
from sdlab.wording import number


def spectrum_chart(eigenvalues: Array, profile: Array) -> Chart:
    """Both panels are scaled to their highest value, so a slider never needs new axes."""
    size, rank = Size(130, 0.85), np.arange(1, len(eigenvalues) + 1)
    place = (rank - 0.5) / len(rank)
    data: list[Spec] = []
    axes, ranges = {}, []
    for suffix, name, values, domain in (
        ("", "Variance", eigenvalues, [0.53, 1]),
        ("2", "Signal", profile, [0, 0.47]),
    ):
        low, top = float(values.min()), float(values.max())
        logarithmic = name == "Variance" and top > 100 * low
        height = np.log(2 * values / low) if logarithmic else values
        span = " to ".join(dict.fromkeys([number(low, 2), number(top, 2)]))
        ranges.append(span)
        shared = {"type": "scatter", "yaxis": f"y{suffix}"}
        area = {
            "uid": style.uid(name),
            "x": place,
            "y": height / height.max(),
            "customdata": values,
            "mode": "lines",
            "fill": "tozeroy",
            "line": {"color": style.NEUTRAL, "shape": "hvh", "width": 2},
            "hovertemplate": f"{name} %{{customdata:.3~g}}<extra></extra>",
        }
        label = {
            "uid": style.uid(name, "label"),
            "x": [0],
            "y": [1.35],
            "text": [f"{name}: {span}, log scale" if logarithmic else f"{name}: {span}"],
            "mode": "text",
            "textposition": "middle right",
            "textfont": size.font(14),
            "hoverinfo": "skip",
        }
        data += [shared | area, shared | label]
        axes[f"yaxis{suffix}"] = style.axis("", size, domain=domain, range=[0, 1.7], visible=False)
    bare = {"anchor": "y2", "showgrid": False, "showticklabels": False, "range": [0, 1]}
    layout = style.layout(
        size,
        xaxis=style.axis("Directions of Σ, strongest first", size, **bare),
        showlegend=False,
        margin={"l": 0, "r": 0, "t": 0, "b": 24, "pad": 0},
        paper_bgcolor="rgba(0,0,0,0)",
        plot_bgcolor="rgba(0,0,0,0)",
        **axes,
    )
    columns = {"direction": rank, "eigenvalue": eigenvalues, "signal_share": profile}
    return Chart(
        {"data": data, "layout": layout},
        lambda: pd.DataFrame(columns),
        description=f"Along the {len(rank):,} directions of Σ, the variance is {ranges[0]} "
        f"and the share of the signal is {ranges[1]}.",
    )
