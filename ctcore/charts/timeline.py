"""The parts that charts over time are made of: broken lines, bands, periods and dated marks."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from ctcore.charts.style import NEUTRAL, plain, translucent
from ctcore.results import Floats
from ctcore.towers.trend.baseline import Span
from ctcore.towers.trend.daily import GAP_DAYS

DATE_FORMAT = "%-d %b %Y"


def dates_of(table: "pd.DataFrame | pd.Series[float]") -> list[str]:
    """Its index as days, which are a third as long to send as full timestamps."""
    return list(np.datetime_as_string(table.index.to_numpy(), "D").tolist())


def unbroken_runs(table: pd.DataFrame, most_points: int | None = None) -> list[pd.DataFrame]:
    """A table by date, split at each pause; with `most_points`, thinned but for each run's end."""
    pauses = np.flatnonzero(np.diff(table.index.to_numpy()) > np.timedelta64(GAP_DAYS, "D")) + 1
    step = -(-len(table) // most_points) if most_points else 1
    runs = (run for run in np.split(np.arange(len(table)), pauses) if len(run))
    return [table.iloc[np.union1d(run[::step], run[-1:])] for run in runs]


def add_line(figure: go.Figure, runs: list[pd.DataFrame], column: str, **trace: Any) -> None:
    """One trace that leaves the pauses empty. A run of one day is drawn as a dot."""
    x = [date for run in runs for date in (*dates_of(run), None)]
    y = _broken(run[column].to_numpy() for run in runs)
    if any(len(run) == 1 for run in runs):
        trace |= {"mode": "lines+markers", "marker": {"size": 4}}
    figure.add_scatter(x=np.array(x), y=y, **{"mode": "lines", **trace})


def add_ribbon(
    figure: go.Figure, runs: list[pd.DataFrame], low: str, high: str, colour: str, **trace: Any
) -> None:
    """A band as one closed shape for each run: filling between two lines would bridge pauses."""
    x = [date for run in runs for date in (*dates_of(run), *dates_of(run)[::-1], None)]
    y = _broken(np.r_[run[low], run[high][::-1]] for run in runs)
    shape = {"fill": "toself", "fillcolor": translucent(colour, 0.22), "line": {"width": 0}}
    figure.add_scatter(x=np.array(x), y=y, mode="lines", hoverinfo="skip", **shape, **trace)


def _broken(runs: Iterable[Floats]) -> Floats:
    """With a gap after each. As an array, because Plotly checks a list value by value."""
    return np.concatenate([[], *(np.append(run, np.nan) for run in runs)]).round(3)


def shade(figure: go.Figure, span: Span, colour: str = NEUTRAL, label: str = "") -> None:
    figure.add_shape(
        type="rect",
        **{"x0": span[0], "x1": span[1], "y0": 0, "y1": 1, "yref": "paper"},
        fillcolor=translucent(colour, 0.1),
        line_width=0,
        layer="below",
        label={"text": plain(label), "textposition": "top left", "font": {"size": 12}},
    )


def mark_date(figure: go.Figure, date: pd.Timestamp, label: str = "") -> None:
    """The label runs along the line, so that those of neighbouring dates keep apart."""
    figure.add_shape(
        type="line",
        **{"x0": date, "x1": date, "y0": 0, "y1": 1, "yref": "paper"},
        line={"color": NEUTRAL, "width": 1.5, "dash": "dot"},
    )
    if label:
        figure.add_annotation(
            **{"x": date, "y": 1, "yref": "paper", "xanchor": "right", "yanchor": "top"},
            text=plain(label),
            textangle=-90,
            showarrow=False,
        )


def mark_level(
    figure: go.Figure, level: float, label: str = "", colour: str = NEUTRAL, dash: str = "solid"
) -> None:
    figure.add_shape(
        type="line",
        **{"x0": 0, "x1": 1, "xref": "paper", "y0": level, "y1": level},
        line={"color": colour, "width": 1.5 if label else 1, "dash": dash},
        name=plain(label),
        showlegend=bool(label),
    )
