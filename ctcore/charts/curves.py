"""Cold water against wet-bulb, with its band and with extrapolation marked."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from ctcore.charts.style import NEUTRAL, ChartStyle, plain, translucent

_MOST_BANDS = 6


def curve_figure(style: ChartStyle, *, height: int = 360) -> go.Figure:
    titles = map(style.display.column_title, ("wet_bulb_c", "cold_water_c"))
    return style.figure(*titles, height=height)


def add_curves(
    figure: go.Figure,
    curves: pd.DataFrame,
    style: ChartStyle,
    *,
    along: str = "wet_bulb_c",
    bands: bool = True,
    legend: bool = True,
    **panel: int,
) -> None:
    """`curves` as in a comparison. Markers tell the lines apart, since dots mean extrapolation."""
    display, traces = style.display, []
    unit = display.unit("temperature")
    bands = bands and curves["tower"].nunique() <= _MOST_BANDS
    for key, rows in curves.groupby("tower", sort=False):
        name = str(key)
        x = display.convert(rows[along].to_numpy(), along)
        y, low, high = (
            display.convert(rows[column].to_numpy(), "temperature")
            for column in ("cold_water_c", "low_c", "high_c")
        )
        colour, covered = style.colour(name), rows["covered"].to_numpy()
        shared: dict[str, Any] = {"name": plain(name), "legendgroup": name, "showlegend": False}
        if bands:
            outline = {"x": np.r_[x, x[::-1]], "y": np.r_[low, high[::-1]], "line": {"width": 0}}
            fill = {"fill": "toself", "fillcolor": translucent(colour), "hoverinfo": "skip"}
            traces.append(go.Scatter(mode="lines", **outline, **fill, **shared))
        hover = f"%{{y:.2f}} {unit} at %{{x:,.4~r}} {display.unit(along)}"
        if not covered.all():
            near = np.convolve(~covered, np.ones(3), "same") > 0
            dotted = {"mode": "lines", "line": {"color": colour, "dash": "dot", "width": 2}}
            beyond = {"y": np.where(near, y, np.nan), "hovertemplate": f"{hover}, extrapolated"}
            traces.append(go.Scatter(x=x, **beyond, **dotted, **shared))
        traces.append(
            go.Scatter(
                x=x,
                y=np.where(covered, y, np.nan),
                mode="lines+markers",
                line={"color": colour, "width": 2.5},
                marker={"symbol": style.symbol(name), "size": 8, "maxdisplayed": 5},
                hovertemplate=hover,
                **shared | {"showlegend": legend},
            )
        )
    figure.add_traces(traces, rows=panel.get("row"), cols=panel.get("col"))
    if legend and not curves["covered"].all():
        mark_extrapolation(figure)


def mark_extrapolation(figure: go.Figure) -> None:
    line = {"color": NEUTRAL, "dash": "dot"}
    figure.add_scatter(x=[None], y=[None], mode="lines", line=line, name="Extrapolated")
