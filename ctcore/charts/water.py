"""Charts of the water balance."""

import calendar
from collections.abc import Mapping

import pandas as pd
import plotly.graph_objects as go

from ctcore.charts.style import ACCENT, BAD, CAUTION, GOOD, NEUTRAL, ChartStyle, translucent
from ctcore.engineering.water import Evaporated, WaterUse, makeup_curve

FLOW_LABELS = {
    "evaporation_t_h": "Evaporation",
    "blowdown_t_h": "Blowdown",
    "drift_t_h": "Drift",
    "makeup_t_h": "Make-up",
}
_LOSSES = {
    "evaporation_t_h": (ACCENT, ""),
    "blowdown_t_h": (CAUTION, "/"),
    "drift_t_h": (GOOD, "."),
}


def flow_diagram(use: WaterUse, style: ChartStyle) -> go.Figure:
    """Where the make-up goes, in mean flows."""

    def label(flow: str) -> str:
        return f"{FLOW_LABELS[flow]}<br>{style.display.format(use.mean(flow), 'water_flow')}"

    colours = [colour for colour, _ in _LOSSES.values()]
    diagram = go.Sankey(
        node={
            "label": [label("makeup_t_h"), *map(label, _LOSSES)],
            "color": [NEUTRAL, *colours],
            "pad": 36,
            "line": {"width": 0},
            "hoverinfo": "skip",
        },
        link={
            "source": [0, 0, 0],
            "target": [1, 2, 3],
            "value": [use.mean(flow) for flow in _LOSSES],
            "color": [translucent(colour, 0.3) for colour in colours],
            "hoverinfo": "skip",
        },
        textfont={"size": 14, "shadow": "none"},
        arrangement="fixed",
    )
    figure = style.finish(go.Figure(diagram), height=330)
    figure.update_layout(margin={"t": 16, "b": 40})
    figure.update_annotations(yanchor="top", yshift=-20)
    return figure


def monthly_flow_bars(
    monthly: pd.DataFrame, bars: Mapping[str, tuple[str, str, str]], title: str, style: ChartStyle
) -> go.Figure:
    """`monthly` is from `OperatingHours.by_month`; `bars` maps columns to name, colour, pattern."""
    display = style.display
    figure = style.figure("Month", display.title(title, "water_flow"), height=330)
    for column, (name, colour, pattern) in bars.items():
        figure.add_bar(
            x=[calendar.month_abbr[int(month)] for month in monthly.index],
            y=display.convert(monthly[column], "water_flow"),
            name=name,
            marker={"color": colour, "pattern": {"shape": pattern, "fillmode": "overlay"}},
            hovertemplate="%{y:,.4r}",
        )
    # Bars fill the corner in which the mark of simulated data usually stands.
    figure.update_annotations(y=1)
    return figure


def monthly_water_chart(monthly: pd.DataFrame, style: ChartStyle) -> go.Figure:
    bars = {flow: (FLOW_LABELS[flow], *look) for flow, look in _LOSSES.items()}
    figure = monthly_flow_bars(monthly, bars, "Mean flow while running", style)
    figure.update_layout(barmode="stack", legend_traceorder="normal")
    return figure


def cycles_chart(
    evaporated: Evaporated,
    before: WaterUse,
    after: WaterUse,
    limit: float | None,
    style: ChartStyle,
) -> go.Figure:
    """Make-up against the cycles at each drift, with both states and the chemistry's limit."""
    display = style.display
    figure = style.figure(
        "Cycles of concentration aimed at", display.title("Make-up a year", "volume"), height=350
    )
    most = max(before.target_cycles, after.target_cycles)
    drifts = dict.fromkeys((before.drift_pct, after.drift_pct))
    hover = {"hovertemplate": "%{x:.1f} cycles: %{y:,.4r}"}
    for drift, colour, dash in zip(drifts, (NEUTRAL, ACCENT), ("solid", "dash"), strict=False):
        curve = makeup_curve(evaporated, drift, most)
        figure.add_scatter(
            x=curve["cycles"],
            y=display.convert(curve["makeup_m3_year"], "volume"),
            name=f"Drift {drift:g} %",
            line={"color": colour, "dash": dash},
            **hover,
        )
    for use, name, colour, symbol in (
        (before, "Today", CAUTION, "circle"),
        (after, "After the change", GOOD, "diamond"),
    ):
        figure.add_scatter(
            x=[use.target_cycles],
            y=[display.convert(use.m3_a_year("makeup_t_h"), "volume")],
            name=name,
            mode="markers",
            marker={"color": colour, "symbol": symbol, "size": 12},
            **hover,
        )
    if limit is not None and limit <= curve["cycles"].max():
        figure.add_vline(
            limit, line={"color": BAD, "dash": "dot"}, annotation_text="Chemistry limit"
        )
    figure.update_yaxes(rangemode="tozero")
    return figure
