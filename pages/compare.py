"""Compare algorithms by eye on one instance, and by numbers on many."""

import streamlit as st

from pcst.model.instance import Instance
from pcst.ui import shell
from pcst.ui.compare import controls, many, one
from pcst.ui.widgets import forcing
from pcst.ui.widgets.no_question import end_unless_a_question

shell.begin()

with st.sidebar:
    mode = controls.pick_mode()
    graph = None
    if mode == controls.BATCH:
        cases, reading = controls.pick_batch()
        settings = controls.pick_settings(None, "batch", groups=bool(reading.groups))
    else:
        graph = controls.pick_subject(mode)
        settings = controls.pick_settings(graph, "one", groups=True)
    time_limit = controls.pick_time_limit()

if not settings:
    st.info("Choose the algorithms to compare.")
elif graph is not None:
    if isinstance(graph, Instance):
        end_unless_a_question(graph)
    one.show(forcing.pick(graph), settings, time_limit)
elif mode == controls.GROUPS:
    st.info("Choose the groups that the tree must meet.")
elif cases:
    rows = many.compare(cases, settings, reading, time_limit)
    many.show(rows, len(cases), len(settings))
else:
    st.info(
        "Choose or upload the instances: graph files, pairs of tables or images. "
        "After a reload, uploads must be given again."
    )
