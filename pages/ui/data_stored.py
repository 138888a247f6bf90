"""A plant's stored readings: their timeline, screening and coverage."""

from datetime import timedelta
from functools import partial

import pandas as pd
import streamlit as st

from ctcore.charts.readings import coverage_chart, timeline_chart
from ctcore.plant.screening import monthly_coverage, readings_sentence, screened
from ctcore.quantities import COLUMNS, DERIVED, column_label
from ctcore.readings.screening import MASK_LABELS
from ctcore.spreadsheet import csv_bytes, file_name
from ctcore.store.snapshot import Plant
from pages.ui import data_screening, session
from pages.ui.widgets import answer, choose_tower, note, show_chart, show_table, show_tabs

_SHOWN_ROWS = 2000


def show(plant: Plant) -> None:
    with st.spinner("Screening the readings"):
        sentence = readings_sentence(plant)
    answer(*sentence)
    tabs = {
        "Timeline": _timeline,
        "Screening": data_screening.show,
        "Coverage": _coverage,
        "Readings": _readings,
    }
    show_tabs("data-tab", {title: partial(tab, plant) for title, tab in tabs.items()})


def show_readings(frame: pd.DataFrame, name: str, *, simulated: bool = False) -> None:
    """Rows of the readings table under people's names, in the reader's units."""
    titles = {column: column_label(column) for column in frame.columns}
    # A column of the user's own may be called what a known one is.
    taken = {label for column, label in titles.items() if label != column}
    titles |= {column: f"{column} (as given)" for column in frame.columns if column in taken}
    kinds = {titles[column]: column for column in frame.columns if column in COLUMNS}
    decimals = {titles[column]: 2 for column in frame.columns if column.endswith("_c")}
    show_table(
        frame.rename(columns=titles), name, kinds=kinds, decimals=decimals, simulated=simulated
    )


def _timeline(plant: Plant) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        tower = choose_tower(plant)
        frame, masks = plant.towers[tower].frame, screened(plant, tower).masks
        names = [name for name in COLUMNS if name in frame]
        names += [name for name in frame.columns if name not in ("time", "tower", *COLUMNS)]
        column = st.selectbox("Reading", names, format_func=column_label, width=200)
        within = _choose_period(frame, f"{plant.name}:{tower}")
    if within.any():
        figure = timeline_chart(frame[within], masks[within], column, tower, session.chart_style())
        show_chart(figure, key="timeline")
    else:
        note("This tower has no readings in that period.")
    if derived := [
        column_label(name).lower() for name in frame.attrs.get(DERIVED, ()) if name in frame
    ]:
        note(f"Computed or given, not measured: {', '.join(derived)}.")


def _choose_period(frame: pd.DataFrame, key: str) -> "pd.Series[bool]":
    everything = pd.Series(True, frame.index)
    if "time" not in frame:
        return everything
    first, last = frame["time"].iloc[0].date(), frame["time"].iloc[-1].date()
    days = st.date_input(
        "Period",
        (first, last),
        first,
        last,
        key=f"period:{key}:{first}:{last}",
        format="YYYY-MM-DD",
        width=250,
    )
    if len(days) < 2:
        return everything
    start, end = pd.Timestamp(days[0]), pd.Timestamp(days[-1] + timedelta(days=1))
    return frame["time"].between(start, end, inclusive="left")


def _coverage(plant: Plant) -> None:
    coverage = monthly_coverage(plant)
    if coverage.empty:
        note("These readings have no times, so there are no months to show.")
        return
    show_chart(coverage_chart(coverage, session.chart_style()), key="coverage")
    note("Each cell counts a month's rows that pass the screening. A blank has no readings.")
    titles = {
        "tower": "Tower",
        "month": "Month",
        "rows": "Rows",
        "kept": "Kept",
        "kept_pct": "Hours kept",
    }
    table = coverage.assign(month=coverage["month"].dt.strftime("%Y-%m")).rename(columns=titles)
    with st.expander("As a table"):
        show_table(table, "coverage", kinds={"Hours kept": "percent"}, simulated=plant.simulated)


def _readings(plant: Plant) -> None:
    tower = choose_tower(plant)
    frame, masks = plant.towers[tower].frame, screened(plant, tower).masks
    latest = masks.tail(_SHOWN_ROWS)
    verdict = (
        latest.idxmax(axis="columns").map(MASK_LABELS).where(latest.any(axis="columns"), "Kept")
    )
    shown = frame.tail(_SHOWN_ROWS).drop(columns="tower").assign(Screening=verdict)
    if len(frame) > len(shown):
        note(f"The latest {len(shown):,} of {len(frame):,} rows.")
    show_readings(shown, f"readings of {tower}", simulated=plant.simulated)
    st.download_button(
        f"Download all {len(frame):,} rows, in SI units",
        lambda: csv_bytes(frame),
        file_name(f"{'simulated ' * plant.simulated}{plant.name} tower {tower}", "csv"),
        "text/csv",
        on_click="ignore",
        icon=":material/download:",
    )
