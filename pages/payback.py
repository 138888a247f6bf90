"""Payback: what works on a tower would save, when they pay, and how sure that is."""

import streamlit as st

from ctcore.plant.payback import PAYBACK_CHOICES, tower_options
from pages.ui import payback_forms, payback_results, session
from pages.ui.drafts import has_drafts, with_drafts
from pages.ui.payback_choice import choose_scenario, choose_scenario_tower, new_scenario_button
from pages.ui.widgets import page_header, say, show_findings

stored = session.plant()
plant = with_drafts(stored)
page_header("Payback", simulated=plant.simulated)

row = st.container(horizontal=True, vertical_alignment="bottom", gap="medium")
with row:
    tower = choose_scenario_tower(plant)
with st.spinner("Measuring what could be gained…"):
    options = tower_options(plant, tower)
with row:
    scenario = choose_scenario(plant, tower, options)
    new_scenario_button(stored, plant, tower, scenario)
if scenario is None:
    st.info("This tower has no scenario. Make one with New scenario.", icon=":material/info:")
    st.stop()

outcome = options.outcomes.get(scenario.name)
with st.container():
    if outcome:
        payback_results.show_answer(outcome, unsaved=has_drafts(stored, PAYBACK_CHOICES))
    else:
        problem = f"{options.problems[scenario.name]} You can change this under Scenario."
        st.warning(say(problem), icon=":material/warning:")

names = ["Cash flow", "Side by side", "Working", "Risk", "Scenario", "Prices", "Tower"]
cash, side_by_side, working, risk, *forms = st.tabs(names, key="payback-tab", on_change="rerun")
scenario_tab, prices_tab, tower_tab = forms
for tab, show in (
    (cash, payback_results.show_cash_flow),
    (working, payback_results.show_working),
    (risk, payback_results.show_risk),
):
    if tab.open and outcome:
        with tab:
            show(outcome)
    elif tab.open:
        tab.caption("There is nothing to show until this scenario can be evaluated.")
if side_by_side.open:
    with side_by_side:
        payback_results.show_side_by_side(options)
if scenario_tab.open:
    with scenario_tab:
        payback_forms.scenario_form(stored, plant, scenario)
if prices_tab.open:
    with prices_tab:
        payback_forms.prices_form(stored)
if tower_tab.open:
    with tower_tab:
        payback_forms.tower_form(stored, plant, tower)
if outcome:
    show_findings(outcome.result.findings)
