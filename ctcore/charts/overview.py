"""Charts of the whole plant: every tower's deviation together, and a small trend for each."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from ctcore.charts.style import ChartStyle, plain, thin
from ctcore.charts.timeline import DATE_FORMAT, add_line, add_ribbon, mark_level, shade
from ctcore.charts.trend import shown_baseline, smoothed_runs
from ctcore.display import Display
from ctcore.plant.overview import Overview, TowerStanding
from ctcore.quantities import has_readings
from ctcore.towers.trend.tracking import Tracking

_SMALL_HEIGHT, _SMALL_POINTS = 150, 240
_POINTS_A_TOWER = 600
_SPARK_POINTS = 60
# However quiet the towers, the scale spans this much either way, so that noise looks like noise.
_LEAST_REACH_K = 0.75


def plant_chart(overview: Overview, style: ChartStyle) -> go.Figure:
    tracked = {s.tower: s.condition.tracking for s in overview.towers if s.condition.tracking}
    return towers_chart(
        {name: tracked[name] for name in style.towers or tracked if name in tracked}, style
    )


def towers_chart(trackings: Mapping[str, Tracking], style: ChartStyle) -> go.Figure:
    """The running mean of each tower's deviation. Lines that move together share a cause."""
    figure = style.figure("Date", style.display.title("Above baseline", "difference"), height=320)
    for tower, tracking in trackings.items():
        runs = smoothed_runs(tracking, style.display, _POINTS_A_TOWER)
        line = {"color": style.colour(tower), "dash": style.dash(tower), "width": 2}
        add_line(figure, runs, "smoothed_k", name=plain(tower), line=line)
    mark_level(figure, 0.0)
    return figure.update_layout(
        showlegend=True, xaxis_hoverformat=DATE_FORMAT, yaxis_hoverformat=".2f"
    )


def shared_scale(overview: Overview, display: Display) -> tuple[float, float]:
    """One range for all small trends, in the reader's units, so that they compare at a glance."""
    days = [s.condition.tracking.days for s in overview.towers if s.condition.tracking]
    low = min([-_LEAST_REACH_K, *(table["low_k"].min() for table in days)])
    high = max([_LEAST_REACH_K, *(table["high_k"].max() for table in days)])
    return display.convert(1.05 * low, "difference"), display.convert(1.05 * high, "difference")


def small_trend(
    standing: TowerStanding, style: ChartStyle, scale: tuple[float, float]
) -> go.Figure:
    """The deviation of a tracked tower; of any other, the approach of its readings."""
    display, colour = style.display, style.colour(standing.tower)
    # The card is too small for the mark of simulated data, which its page carries.
    figure = replace(style, simulated=False).finish(go.Figure(), height=_SMALL_HEIGHT)
    if tracking := standing.condition.tracking:
        runs = smoothed_runs(tracking, display, _SMALL_POINTS)
        shade(figure, shown_baseline(tracking))
        mark_level(figure, 0.0)
        add_ribbon(figure, runs, "low_k", "high_k", colour)
        add_line(figure, runs, "smoothed_k", line={"color": colour, "width": 2}, hoverinfo="x+y")
        figure.update_layout(yaxis_range=scale, xaxis=_few_dates(tracking.days.index))
    else:
        _add_approach(figure, standing.rows, colour, display)
    axis = {"fixedrange": True, "tickfont": {"size": 11}, "nticks": 5, "zeroline": False}
    return figure.update_layout(
        showlegend=False,
        margin={"l": 0, "r": 4, "t": 4, "b": 0},
        xaxis={**axis, "nticks": 4, "tickangle": 0},
        yaxis={**axis, "ticksuffix": f" {display.unit('difference')}", "hoverformat": ".2f"},
    )


def spark(standing: TowerStanding, display: Display) -> list[float]:
    """The running mean in a few dozen values, for a line inside a table."""
    if standing.condition.tracking is None:
        return []
    values = standing.condition.tracking.days["smoothed_k"].dropna().to_numpy()
    parts = np.array_split(values, min(_SPARK_POINTS, len(values)))
    return [round(display.convert(float(part.mean()), "difference"), 2) for part in parts]


def _add_approach(figure: go.Figure, rows: pd.DataFrame, colour: str, display: Display) -> None:
    rows = rows.iloc[thin(len(rows), 2 * _SMALL_POINTS)]
    timed = has_readings(rows, "time")
    figure.add_scatter(
        x=rows["time"] if timed else display.convert(rows["wet_bulb_c"], "temperature"),
        y=display.convert(rows["cold_water_c"] - rows["wet_bulb_c"], "difference"),
        mode="markers",
        marker={"color": colour, "size": 3 if len(rows) > 100 else 6},
        hoverinfo="x+y",
    )
    if timed:
        figure.update_xaxes(_few_dates(pd.Index(rows["time"].dropna())))
    else:
        figure.update_xaxes(title={"text": display.column_title("wet_bulb_c"), "font_size": 11})


def _few_dates(dates: pd.Index) -> dict[str, str]:
    """Axis settings for short labels. A year's stands under the middle of that year."""
    days = (dates[-1] - dates[0]).days
    form = "%Y" if days > 700 else "%b ’%y" if days > 120 else "%-d %b" if days > 3 else "%H:%M"
    mode = "period" if days > 700 else "instant"
    return {"tickformat": form, "ticklabelmode": mode, "hoverformat": DATE_FORMAT}
