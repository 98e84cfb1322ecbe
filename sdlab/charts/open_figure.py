"""A Plotly figure to which a user can add values of ξ as they are."""

import re
import warnings
from typing import Any, Self

import numpy as np
import plotly.graph_objects as go

from sdlab.charts import style

_OUR_TRACE = re.compile(r"t\d+")  # as `style.uid` names them


class OpenFigure(go.Figure):
    """Plotly has no symmetric-log axis, so the ξ panel holds `style.symlog` of each value.

    Whatever is added to that panel is converted here.
    """

    def add_traces(self, *args: Any, **options: Any) -> Self:
        """`add_trace`, `add_scatter` and their like all come through this method."""
        before = len(self.data)
        super().add_traces(*args, **options)
        for place, trace in enumerate(self.data[before:], before):
            if self._is_xi(getattr(trace, "yaxis", None)) and trace["y"] is not None:
                _convert(trace, place)
        return self

    def add_shape(self, *args: Any, **options: Any) -> Self:
        before = len(self.layout.shapes)
        super().add_shape(*args, **options)
        for shape in self.layout.shapes[before:]:
            self._convert_places(shape, "y0", "y1")
        return self

    def add_annotation(self, *args: Any, **options: Any) -> Self:
        before = len(self.layout.annotations)
        super().add_annotation(*args, **options)
        for annotation in self.layout.annotations[before:]:
            self._convert_places(annotation, "y")
        return self

    def _is_xi(self, axis: str | None) -> bool:
        meta = self.layout.meta
        return axis is not None and isinstance(meta, dict) and axis == meta.get("xi_axis")

    def _convert_places(self, item: Any, *names: str) -> None:
        for name in names:
            if self._is_xi(item.yref) and item[name] is not None:
                item[name] = float(style.symlog(item[name]))


def _convert(trace: Any, place: int) -> None:
    if _OUR_TRACE.fullmatch(trace.uid or ""):  # it was taken from another of these figures
        return
    xi = np.array(trace.y, dtype=float)
    trace.update(y=style.symlog(xi), uid=style.uid("added", place))
    if trace.customdata is None and trace.hovertemplate is None:
        trace.update(customdata=xi, hovertemplate="ξ = %{customdata:.4~g} at %{x:.3~g}")
    if "error_y" in trace and trace.error_y.to_plotly_json():
        warnings.warn(
            "Error bars are not converted to the ξ panel's scale. Add their ends as traces.",
            stacklevel=2,
        )
