"""Charts of the dry section."""

import pandas as pd
import plotly.graph_objects as go

from ctcore.charts.style import ACCENT, CAUTION, NEUTRAL, ChartStyle, thin, translucent
from ctcore.charts.water import monthly_flow_bars
from ctcore.engineering.dry_section import DrySection, compare_bundles, sweep_speeds
from ctcore.engineering.hybrid import HybridYear
from ctcore.physics.tube_bank import CORRELATION_NAMES, LAYOUT_NAMES, VALID_REYNOLDS

_AXES = {
    "face_speed_m_s": ("Air speed at the face", "air_speed"),
    "reynolds": ("Reynolds number", "number"),
    "duty_kw": ("Duty", "small_heat"),
    "air_coefficient_w_m2_k": ("Air-side coefficient", "heat_transfer"),
}
_COLOURS = {"staggered": ACCENT, "inline": CAUTION}
_DASHES = {"mikheev": "solid", "zukauskas": "dash"}


def sweep_chart(section: DrySection, x: str, y: str, style: ChartStyle) -> go.Figure:
    """One column of `compare_bundles` against another; faint where it is extrapolated."""
    display = style.display
    figure = style.figure(display.title(*_AXES[x]), display.title(*_AXES[y]), height=390)

    def draw(rows: pd.DataFrame, **look: object) -> None:
        across, up = (display.convert(rows[name], _AXES[name][1]) for name in (x, y))
        figure.add_scatter(x=across, y=up, hovertemplate="%{x:,.4r}, %{y:,.4r}", **look)

    sweep = sweep_speeds(section)
    for layout, layout_name in LAYOUT_NAMES.items():
        for correlation, correlation_name in CORRELATION_NAMES.items():
            rows = sweep[(sweep["layout"] == layout) & (sweep["correlation"] == correlation)]
            name, colour = f"{layout_name}, {correlation_name}", _COLOURS[layout]
            shared = {"name": name, "legendgroup": name, "mode": "lines"}
            if not rows["valid"].all():
                faint = {"color": translucent(colour, 0.4), "dash": "dot"}
                draw(rows, line=faint, showlegend=not rows["valid"].any(), **shared)
            width = 3 if layout == "staggered" else 1.5
            line = {"color": colour, "dash": _DASHES[correlation], "width": width}
            draw(rows[rows["valid"]], line=line, **shared)
    here, bundle = compare_bundles(section, [section.face_speed_m_s]), section.bundle
    chosen = (here["layout"] == bundle.layout) & (here["correlation"] == bundle.correlation)
    marker = {"color": _COLOURS[bundle.layout], "size": 12, "line": {"color": NEUTRAL, "width": 2}}
    draw(here[chosen], name="This bundle", mode="markers", marker=marker)
    if x == "reynolds":
        figure.update_xaxes(type="log", dtick="D2", tickformat=",")
    for beyond in (sweep["reynolds"] < VALID_REYNOLDS.low, sweep["reynolds"] > VALID_REYNOLDS.high):
        if beyond.any():
            span = display.convert(sweep.loc[beyond, x], _AXES[x][1])
            shade = {"fillcolor": translucent(NEUTRAL), "line_width": 0, "showlegend": True}
            figure.add_vrect(span.min(), span.max(), name="Outside the valid range", **shade)
    figure.update_yaxes(rangemode="tozero")
    return figure


def dry_share_chart(year: HybridYear, style: ChartStyle) -> go.Figure:
    display = style.display
    figure = style.figure(display.column_title("dry_bulb_c"), "Heat rejected dry (%)", height=330)
    rows = year.rows.iloc[thin(len(year.rows), 1500)]
    for all_dry, name, colour, symbol in (
        (False, "Wet section runs", ACCENT, "circle"),
        (True, "All dry", CAUTION, "diamond"),
    ):
        part = rows[rows["all_dry"] == all_dry]
        figure.add_scatter(
            x=display.convert(part["dry_bulb_c"], "temperature"),
            y=part["dry_share_pct"],
            name=name,
            mode="markers",
            marker={"color": colour, "symbol": symbol, "size": 5, "opacity": 0.6},
            hovertemplate="%{x:.1f}: %{y:.1f} %",
        )
    figure.update_layout(showlegend=True, yaxis_rangemode="tozero")
    return figure


def monthly_makeup_chart(monthly: pd.DataFrame, style: ChartStyle) -> go.Figure:
    bars = {"makeup_t_h": ("Wet only", NEUTRAL, "/"), "new_makeup_t_h": ("Hybrid", ACCENT, "")}
    return monthly_flow_bars(monthly, bars, "Mean make-up", style)
