"""What a page shows of a graph that asks nothing yet."""

import streamlit as st

from pcst.model.instance import Instance
from pcst.ui import jobs, shell
from pcst.ui.sources.node_edits import node_actions
from pcst.ui.widgets.player import play, prepared
from pcst.view.scenes.scene import bare_scene


def end_unless_a_question(instance: Instance) -> None:
    """Without prizes and terminals any single node is optimal, which would answer nothing."""
    if not instance.poses_no_question:
        return
    st.info(
        "**This graph has no prize and no terminal, so there is nothing to solve yet.** Click a "
        "node to make it a terminal or give it a prize, use *Terminals and prizes* in the "
        "sidebar, or upload a table of prizes beside the edges."
    )
    scene = jobs.run("no-question", instance, lambda _: prepared(bare_scene(instance)), "Drawing")
    play(scene, "no-question", "max(430px, calc(100vh - 185px))", actions=node_actions())
    shell.end()
