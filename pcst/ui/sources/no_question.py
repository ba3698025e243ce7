"""What a page shows of a graph that asks nothing yet."""

import streamlit as st

from pcst.model.instance import Instance
from pcst.ui import jobs, shell
from pcst.ui.sources.node_edits import node_actions
from pcst.ui.sources.picker import take_files
from pcst.ui.sources.upload import uploader
from pcst.ui.widgets.player import play, prepared
from pcst.view.scenes.scene import bare_scene


def end_unless_a_question(instance: Instance) -> None:
    """Without prizes and terminals any single node is optimal, which would answer nothing."""
    if not instance.poses_no_question:
        return
    st.info(
        "**This graph has no prize and no terminal, so there is nothing to solve yet.** Add a "
        "file that says which nodes matter. Or click a node, and make it a terminal (one that "
        "must be reached) or give it a prize (what reaching it is worth)."
    )
    uploader("A table of prizes, p-values or points, or a list of names", "no-question", take_files)
    scene = jobs.run("no-question", instance, lambda _: prepared(bare_scene(instance)), "Drawing")
    play(scene, "no-question", "max(430px, calc(100vh - 290px))", actions=node_actions())
    shell.end()
