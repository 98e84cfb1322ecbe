"""A small picture of Σ's eigenvalues and of where the signal sits among them."""

import numpy as np
import pandas as pd

from sdcore.checks import Array
from sdlab.charts import style
from sdlab.charts.style import Chart, Size, Spec
from sdlab.wording import number


def spectrum_chart(eigenvalues: Array, profile: Array) -> Chart:
    size, rank = Size(150, 0.85), np.arange(1, len(eigenvalues) + 1)
    data, axes = [], {}
    for suffix, name, values, domain in (
        ("", "Variance", eigenvalues, [0.55, 1]),
        ("2", "Signal", profile, [0, 0.42]),
    ):
        data.append(
            {
                "type": "scatter",
                "x0": 1,
                "dx": 1,
                "y": style.packed(values),
                "yaxis": f"y{suffix}",
                "mode": "lines",
                "fill": "tozeroy",
                "line": {"color": style.NEUTRAL, "shape": "hvh", "width": 2.5},
                "hovertemplate": f"{name} %{{y:.3~g}} along direction %{{x}}<extra></extra>",
            }
        )
        low, top = float(values.min()), float(values.max())
        scale: Spec = {"tickvals": [top], "ticktext": [number(top, 2)], "range": [0, 1.1 * top]}
        if name == "Variance" and top > 100 * low:
            scale |= {"type": "log", "range": np.log10([low / 2, 2 * top]).tolist()}
            scale |= {"tickvals": [low, top], "ticktext": [number(low, 1), number(top, 2)]}
        axes[f"yaxis{suffix}"] = style.axis(name, size, domain=domain, **scale)
    layout = style.layout(
        size,
        xaxis=style.axis(
            "Directions of Σ, strongest first",
            size,
            anchor="y2",
            showgrid=False,
            range=[-0.03 * len(rank), len(rank)],
        ),
        showlegend=False,
        margin={"l": 56, "r": 12, "t": 6, "b": 40, "pad": 2},
        paper_bgcolor="rgba(0,0,0,0)",
        plot_bgcolor="rgba(0,0,0,0)",
        **axes,
    )
    columns = {"direction": rank, "eigenvalue": eigenvalues, "signal_share": profile}
    return Chart({"data": data, "layout": layout}, lambda: pd.DataFrame(columns))
