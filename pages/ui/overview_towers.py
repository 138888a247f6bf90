"""The Overview's recommendation and its towers: as cards, or as a table when there are many."""

from typing import Literal, TypeAlias

import streamlit as st

from ctcore.charts import overview as charts
from ctcore.charts.style import PLOTLY_CONFIG
from ctcore.display import MISSING
from ctcore.plant import overview_summary as summary
from ctcore.plant.condition import STATUS_LABELS, Status
from ctcore.plant.overview import Action, Overview, TowerStanding
from ctcore.spreadsheet import csv_bytes, file_name
from pages.ui import session
from pages.ui.text import escape
from pages.ui.widgets import say

_Colour: TypeAlias = Literal["red", "orange", "green", "blue", "gray"]
_BADGES: dict[Status, tuple[_Colour, str]] = {
    "degraded": ("red", "error"),
    "shared": ("orange", "sensors"),
    "watch": ("orange", "visibility"),
    "healthy": ("green", "check_circle"),
    "improved": ("blue", "thumb_up"),
}
_UNJUDGED: tuple[_Colour, str] = ("gray", "help")
_TREND_TABS: dict[Action, str] = {
    "shared_sensor": "All towers",
    "own_sensor": "Events",
    "new_baseline": "Baseline",
}
_MOST_CARDS = 4
_TABLE_HEIGHT, _ROW_HEIGHTS = 400, (25, 48)


def show_recommendation(standing: TowerStanding) -> None:
    advice = summary.advice(standing)
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        with st.container(gap="xxsmall"):
            st.markdown(
                f"##### :primary[:material/task_alt: Recommended:] {say(advice.order)}",
                anchors=False,
            )
            st.markdown(say(summary.action_reason(standing, session.display())))
        if standing.works and st.button("See the trend", icon=":material/trending_up:"):
            session.switch_page("Trend", tower=standing.tower)
        label = "See the payback" if standing.works else f"Open {advice.page}"
        if st.button(label, icon=":material/arrow_forward:", icon_position="right"):
            session.switch_page(advice.page, tower=standing.tower, **_evidence(standing))


def show_towers(overview: Overview) -> None:
    scale = charts.shared_scale(overview, session.display())
    if len(overview.towers) > _MOST_CARDS:
        _show_table(overview, scale)
        return
    columns = st.columns(len(overview.towers), border=True)
    for column, standing in zip(columns, overview.towers, strict=True):
        with column, st.container(gap="xsmall"):
            _show_card(overview, standing, scale)


def _show_card(overview: Overview, standing: TowerStanding, scale: tuple[float, float]) -> None:
    display, advice = session.display(), summary.advice(standing)
    colour, icon = _BADGES.get(standing.status, _UNJUDGED)
    with st.container(
        horizontal=True,
        horizontal_alignment="distribute",
        vertical_alignment="center",
        gap="xsmall",
    ):
        st.subheader(escape(standing.tower), anchor=False, width="content")
        st.badge(STATUS_LABELS[standing.status], color=colour, icon=f":material/{icon}:")
    if standing.excess_k:
        st.metric(
            f"Above baseline {summary.out_of_date(overview, standing)}",
            escape(display.estimate(standing.excess_k, "difference", sign=True)),
            help=say(summary.OVERVIEW_EXPLANATIONS["Above baseline"]),
        )
    else:
        st.metric(
            "Mean approach",
            escape(display.format(standing.approach_k, "difference", 1)),
            help="Cold water above the wet-bulb. It moves with weather and load: it is no verdict.",
        )
    cost = say(summary.cost_words(standing, display))
    st.markdown(
        f":{colour}[**{cost}**]" if standing.cost else f":gray[{cost}]",
        help=say(summary.cost_range(standing, display)) or None,
    )
    if len(standing.rows):
        st.plotly_chart(
            charts.small_trend(standing, session.chart_style(), scale),
            key=f"small-trend:{standing.tower}",
            config=PLOTLY_CONFIG | {"displayModeBar": False},
        )
    label = f"{display.text(advice.short)} →"
    session.page_link(advice.page, label, tower=standing.tower, **_evidence(standing))


def _show_table(overview: Overview, scale: tuple[float, float]) -> None:
    display, plant = session.display(), session.plant()
    table = summary.overview_table(overview, display)
    config = {}
    for name, kind in summary.OVERVIEW_KINDS.items():
        table[name] = display.convert(table[name], kind)
        config[name] = st.column_config.NumberColumn(
            display.title(name, kind),
            format={"Above baseline": "%+.2f", "±": "%.2f", "Cost a year": "%,.0f"}[name],
            help=say(summary.OVERVIEW_EXPLANATIONS[name]),
        )
    download = table.rename(
        columns={n: display.title(n, k) for n, k in summary.OVERVIEW_KINDS.items()}
    )
    table.insert(5, "Trend", [charts.spark(standing, display) for standing in overview.towers])
    config["Trend"] = st.column_config.LineChartColumn(y_min=scale[0], y_max=scale[1], color="blue")
    row_height = min(max(_TABLE_HEIGHT // (len(table) + 1), _ROW_HEIGHTS[0]), _ROW_HEIGHTS[1])
    picked = st.dataframe(
        table,
        hide_index=True,
        column_config=config,
        placeholder=MISSING,
        row_height=row_height,
        height="content",
        on_select="rerun",
        selection_mode="single-cell",
        key=f"towers:{plant.name}",
    )
    for row, column in picked.selection["cells"]:
        standing = overview.towers[row]
        if column == "Action":
            session.switch_page(
                summary.advice(standing).page, tower=standing.tower, **_evidence(standing)
            )
        session.switch_page("Trend", tower=standing.tower)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("Click a tower for its trend, or an action for its evidence.")
        st.download_button(
            "Download table",
            csv_bytes(download),
            file_name(f"{plant.name} overview", "csv"),
            "text/csv",
            on_click="ignore",
            type="tertiary",
            icon=":material/download:",
        )


def _evidence(standing: TowerStanding) -> dict[str, str]:
    """What a link must carry, besides the tower, to open the very evidence."""
    if standing.works:
        return {"scenario": standing.works.scenario.name}
    return {"tab": _TREND_TABS[standing.action]} if standing.action in _TREND_TABS else {}
