"""Tracking every tower of a plant, with a progress bar when that takes a while."""

import time

import streamlit as st

from ctcore.plant.condition import tower_condition
from ctcore.store.snapshot import Plant
from pages.ui.text import escape

_PATIENCE_S = 0.7


def track_towers(plant: Plant) -> None:
    """Each result is cached, so whatever the page asks of a tower afterwards is at hand."""
    bar, began, count = st.empty(), time.monotonic(), len(plant.towers)
    with st.spinner("Setting each tower against its baseline…"):
        for done, tower in enumerate(plant.towers):
            if time.monotonic() - began > _PATIENCE_S:
                bar.progress(done / count, escape(f"Tower {tower} ({done + 1} of {count})"))
            tower_condition(plant, tower)
    bar.empty()
