"""The building blocks of every page. Each takes plain text and SI values, and escapes and
converts them itself."""

import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import Any, NoReturn

import pandas as pd
import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from ctcore.charts.style import PLOTLY_CONFIG
from ctcore.display import MISSING, format_number
from ctcore.quantities import KINDS, column_kind
from ctcore.results import Finding, InputError
from ctcore.spreadsheet import csv_bytes, file_name
from ctcore.store.snapshot import Plant
from ctcore.tables import Summary
from pages.ui import session
from pages.ui.text import escape


def page_header(title: str, *, simulated: bool = False) -> DeltaGenerator:
    """Returns its row, in which what is added stands at the right."""
    row = st.container(horizontal=True, vertical_alignment="center")
    with row:
        st.header(escape(title), anchor=False, width="content")
        if simulated:
            st.badge("Simulated data", color="orange", icon=":material/science:")
        st.space("stretch")
    return row


def tower_header(title: str, plant: Plant, *, default: str | None = None) -> str:
    """The page's title with the tower picker beside it."""
    row = page_header(title, simulated=plant.simulated)
    require_readings(plant)
    with row:
        st.markdown("Tower", width="content")
        return choose_tower(plant, default=default, labelled=False)


def say(sentence: str) -> str:
    """A sentence of the core in the reader's units, ready for any element that reads Markdown."""
    return escape(session.display().text(sentence))


def answer(sentence: str, detail: str = "") -> None:
    """The page's answer in one plain sentence, above its chart."""
    st.subheader(say(sentence), anchor=False)
    if detail:
        st.caption(say(detail))


def note(sentence: str) -> None:
    st.caption(say(sentence))


def stop_with(sentence: str, *, page: str | None = None) -> NoReturn:
    """End the page by saying what is missing, with a link to the page that supplies it."""
    st.info(say(sentence), icon=":material/info:")
    if page:
        session.page_link(page, f"Go to {page}")
    st.stop()


@contextmanager
def explained(*, page: str | None = None, stop: bool = True) -> Iterator[None]:
    """Show an `InputError` as its sentence. The page ends there unless `stop` is false."""
    try:
        yield
    except InputError as error:
        st.warning(say(str(error)), icon=":material/warning:")
        if page:
            session.page_link(page, f"Go to {page}")
        if stop:
            st.stop()


@contextmanager
def progress_by_tower(verb: str) -> Iterator[Callable[[str, float], object]]:
    """Gives a function to call with the tower in hand and the share done. Quick work shows none."""
    place, started = st.empty(), time.monotonic()

    def show(tower: str, done: float) -> None:
        if time.monotonic() - started > 0.3:
            place.progress(done, escape(f"{verb} tower {tower}…"))

    try:
        yield show
    finally:
        place.empty()


def require_readings(plant: Plant) -> None:
    if not plant.towers:
        stop_with("This plant has no readings yet. Upload a file to begin.", page="Data")


def choose_tower(plant: Plant, *, default: str | None = None, labelled: bool = True) -> str:
    """The tower in view. The choice is in the address, and follows from page to page."""
    require_readings(plant)
    names = list(plant.towers)
    linked = st.query_params.get("tower")
    chosen = next(
        name for name in (linked, st.session_state.get("tower"), default, names[0]) if name in names
    )
    key = f"tower-picker:{plant.name}"

    def remember() -> None:
        st.session_state["tower"] = st.query_params["tower"] = st.session_state[key]

    st.session_state[key] = chosen
    shared: dict[str, Any] = {"key": key, "on_change": remember}
    shared["label_visibility"] = "visible" if labelled else "collapsed"
    if len(names) > 6 or sum(map(len, names)) > 48:
        st.selectbox("Tower", names, width=260, **shared)
    else:
        st.segmented_control("Tower", names, required=True, format_func=escape, **shared)
    if linked in names:
        st.session_state["tower"] = linked
    return str(chosen)


def show_findings(findings: Iterable[Finding]) -> None:
    """Warnings in the open, the first two in full; the rest and the notes behind one click."""
    ordered = sorted(
        dict.fromkeys(findings), key=lambda f: ("error", "warning", "info").index(f.severity)
    )
    urgent = [finding for finding in ordered if finding.severity != "info"][:2]
    for finding in urgent:
        alert = st.error if finding.severity == "error" else st.warning
        alert(say(finding.message), icon=":material/warning:")
    if rest := ordered[len(urgent) :]:
        warnings = sum(finding.severity != "info" for finding in rest)
        with st.expander(f"{'More warnings and notes' if warnings else 'Notes'} ({len(rest)})"):
            marks = {"info": "", "warning": "**Warning:** ", "error": "**Error:** "}
            st.markdown("\n".join(f"- {marks[f.severity]}{say(f.message)}" for f in rest))


def show_figures(figures: Mapping[str, str], explain: Mapping[str, str]) -> None:
    """A row of key figures, already formatted, each with its explanation."""
    row = st.container(horizontal=True, gap="large")
    for label, value in figures.items():
        row.metric(escape(label), say(value), help=say(explain[label]), width="content")


def show_tabs(key: str, tabs: Mapping[str, Callable[[], object]]) -> None:
    """Only the open tab is computed, and an `InputError` in it becomes its sentence."""
    for tab, show in zip(
        st.tabs(list(tabs), key=key, on_change="rerun"), tabs.values(), strict=True
    ):
        if tab.open:
            with tab, explained(stop=False):
                show()


def show_chart(figure: go.Figure, *, key: str, selectable: bool = False) -> list[Any]:
    """Draw a chart. With `selectable`, return the first `customdata` of each selected point."""
    if not selectable:
        st.plotly_chart(figure, key=key, config=PLOTLY_CONFIG)
        return []
    event = st.plotly_chart(figure, key=key, config=PLOTLY_CONFIG, on_select="rerun")
    tags = [point["customdata"] for point in event.selection["points"] if "customdata" in point]
    return [next(iter(tag.values())) if isinstance(tag, dict) else tag[0] for tag in tags]


def show_summary(summary: Summary, name: str, *, wrap: bool = False) -> None:
    """A table of the core about the plant in view."""
    show_table(
        summary.frame,
        name,
        kinds=summary.kinds,
        decimals=summary.decimals,
        explain=summary.explain,
        significant_digits=summary.significant_digits,
        simulated=session.plant().simulated,
        wrap=wrap,
    )


def show_table(
    table: pd.DataFrame,
    name: str,
    *,
    kinds: Mapping[str, str] | None = None,
    decimals: Mapping[str, int] | None = None,
    explain: Mapping[str, str] | None = None,
    significant_digits: int | None = None,
    simulated: bool = False,
    wrap: bool = False,
) -> None:
    """A table and its download. Columns carry people's names; `name` is unique on the page.

    `kinds` gives a column its kind of quantity (or "money"): it is converted from SI and its
    unit joins the title. `explain` gives a column its tooltip. `wrap` is for a short table of
    whole sentences: it shows them in full, and puts the explanations underneath.
    """
    display = session.display()
    shown = table.reset_index(drop=True)
    titles, config, written = {}, {}, {}
    for column in shown.columns:
        kind = (kinds or {}).get(column)
        titles[column] = title = display.title(column, kind) if kind else column
        tip = say(explain[column]) if explain and column in explain else None
        if kind:
            shown[column] = display.convert(shown[column].astype(float), kind)
        if shown[column].dtype.kind in "fiu":
            digits = (decimals or {}).get(column, _decimals(shown[column], kind))
            fixed = not significant_digits or column in (decimals or {})
            pattern = f"%,.{digits}f" if fixed else f"%.{significant_digits}g"
            config[title] = st.column_config.NumberColumn(format=pattern, help=tip)
            written[title] = partial(format_number, decimals=digits)
        elif shown[column].dtype.kind == "M":
            config[title] = st.column_config.DatetimeColumn(format="YYYY-MM-DD HH:mm", help=tip)
        else:
            shown[column] = shown[column].map(lambda v: display.text(v) if type(v) is str else v)
            config[title] = st.column_config.Column(help=tip)
    shown = shown.rename(columns=titles)
    if wrap:
        cells = {escape(t): shown[t].map(written.get(t, str)).map(escape) for t in titles.values()}
        st.table(pd.DataFrame(cells), border="horizontal", hide_index=True)
        if tips := [
            f"**{escape(c)}:** {say(explain[c])}" for c in titles if explain and c in explain
        ]:
            st.caption(" ".join(tips))
    else:
        st.dataframe(
            shown, hide_index=True, column_config=config, placeholder=MISSING, key=f"table:{name}"
        )
    st.download_button(
        "Download table",
        lambda: csv_bytes(shown),
        file_name(f"simulated {name}" if simulated else name, "csv"),
        "text/csv",
        key=f"download:{name}",
        on_click="ignore",
        type="tertiary",
        icon=":material/download:",
    )


def _decimals(values: "pd.Series[Any]", kind: str | None) -> int:
    if kind == "money" or values.dtype.kind in "iu":
        return 0
    fixed = KINDS[kind if kind in KINDS else column_kind(kind)].decimals if kind else None
    return fixed if fixed is not None else _significant_decimals(float(values.abs().median()))


def _significant_decimals(size: float) -> int:
    return next((digits for digits in range(7) if size >= 10.0 ** (3 - digits)), 3)


def measure_input(
    label: str,
    kind: str,
    value: float,
    *,
    key: str,
    minimum: float | None = None,
    maximum: float | None = None,
    decimals: int | None = None,
    help: str | None = None,
    disabled: bool = False,
) -> float:
    """A number typed in the reader's units; `value`, the limits and the result are SI.

    What was typed survives a change of page or of units, and gives way when `value` changes.
    Put the plant, and the tower where it matters, into `key`.
    """
    display = session.display()
    value = float(value)
    default, held = st.session_state.get(f"si:{key}", (value, value))
    if default != value:
        held = value
    st.session_state[f"si:{key}"] = (value, held)
    widget = f"{key}:{display.units}"
    shown = display.convert(held, kind)
    if decimals is None:
        decimals = _decimals(pd.Series([display.convert(value, kind)]), kind)
    # A value that is already outside the limits is shown, for the core to explain.
    low = None if minimum is None else min(shown, display.convert(float(minimum), kind))
    high = None if maximum is None else max(shown, display.convert(float(maximum), kind))

    def remember() -> None:
        st.session_state[f"si:{key}"] = (value, display.to_si(st.session_state[widget], kind))

    st.session_state[widget] = shown
    st.number_input(
        display.title(escape(label), kind),
        low,
        high,
        step=10.0 ** (max(len(f"{abs(shown):.0f}") - 3, 0) if decimals == 0 else -decimals),
        format=f"%.{decimals}f",
        key=widget,
        on_change=remember,
        help=say(help) if help else None,
        disabled=disabled,
    )
    return float(held)
