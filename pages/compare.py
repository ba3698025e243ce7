"""Compare algorithms by eye on one instance, and by numbers on many."""

import streamlit as st

from pcst.batch.instances import Subject
from pcst.model.instance import Instance
from pcst.ui import shell
from pcst.ui.compare import batch_controls, controls, many, one
from pcst.ui.controls import forcing
from pcst.ui.sources.no_question import end_unless_a_question

shell.begin()

with st.sidebar:
    mode = controls.pick_mode()

if mode == controls.BATCH:
    with st.sidebar:
        cases, readings = batch_controls.pick_batch()
        settings = controls.pick_settings(None, "batch", groups=readings[0].is_for_groups)
        time_limit = controls.pick_time_limit()
    if cases and settings:
        rows = many.compare(cases, settings, readings, time_limit)
        many.show(rows, len(cases) * len(readings), len(settings))
    else:
        st.info(
            "Choose or upload the instances: graph files, pairs of tables, images or group data."
            if settings
            else "Choose the algorithms to compare."
        )
elif mode == controls.IMAGE:
    from pcst.ui.compare import image  # the image code is slow to import

    subject = image.pick_subject()
    with st.sidebar:
        settings = controls.pick_settings(subject.restriction.graph, "image")
        time_limit = controls.pick_time_limit()
    one.show(subject, settings, time_limit)
else:
    with st.sidebar:
        graph, settings = controls.pick_graph_and_settings(mode)
        time_limit = controls.pick_time_limit()
        files = controls.pick_solution_files()
    if isinstance(graph, Instance):
        end_unless_a_question(graph)
    if graph is None:
        st.info("Choose the groups that the tree must meet.")
    else:
        one.show(Subject(forcing.pick(graph)), settings, time_limit, files)
