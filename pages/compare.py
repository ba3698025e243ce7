"""Compare algorithms by eye on one instance, and by numbers on many."""

import streamlit as st

from pcst.ui import shell
from pcst.ui.compare import controls, many, one

shell.begin()

with st.sidebar:
    mode = controls.pick_mode()
    graph = None
    if mode == controls.BATCH:
        cases, recipe = controls.pick_batch()
        settings = controls.pick_settings("group" if recipe.groups else None, "batch")
    else:
        graph = controls.pick_subject(mode)
        settings = controls.pick_settings(graph.problem if graph else "group", "one")
    time_limit = controls.pick_time_limit()

if not settings:
    st.info("Choose the algorithms to compare.")
elif graph is not None:
    one.show(one.compare(graph, settings, time_limit))
elif mode == controls.GROUPS:
    st.info("Choose the groups that the tree must meet.")
elif cases:
    rows = many.compare(cases, settings, recipe, time_limit)
    many.show(rows, len(cases), len(settings))
else:
    st.info("Choose or upload the instances: graph files, pairs of tables or images.")
