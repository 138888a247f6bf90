"""The workspace's plants, and the imports, log and name of the one in view."""

import streamlit as st

from ctcore.store.names import DEMO_NAME
from ctcore.store.workspace import Workspace
from pages.ui import plants_history, plants_list, plants_manage, session
from pages.ui.widgets import page_header

plant, workspace = session.plant(), Workspace()
page_header("Plants")
plants_list.show_answer(workspace)

if plant.name == DEMO_NAME:
    plants_list.show(workspace)
else:
    everything, imports, log, manage = st.tabs(
        ["All plants", "Imports", "Log", "Rename, export, archive"],
        key="plants-tab",
        on_change="rerun",
    )
    if everything.open:
        with everything:
            plants_list.show(workspace)
    if imports.open:
        with imports:
            plants_history.show_imports(workspace, plant.name)
    if log.open:
        with log:
            plants_history.show_log(workspace, plant.name)
    if manage.open:
        with manage:
            plants_manage.show(workspace, plant.name)
