"""Find the pixels of something thin and connected in a noisy image."""

from dataclasses import replace

import streamlit as st

from pcst.images.prizes import prize_map
from pcst.images.support import proven, support_of
from pcst.model.instance import Instance
from pcst.model.words import counted, precise
from pcst.ui import jobs, shell
from pcst.ui.images import results
from pcst.ui.images.controls import pick_image, pick_prizes, pick_size, pick_truth
from pcst.ui.sources import picker
from pcst.ui.widgets import figures
from pcst.ui.widgets.text import plain
from pcst.view.scenes.scene import MOST_NODES_ANIMATED

shell.begin()

with st.sidebar:
    choice, token = pick_image()
    size_controls = st.container()
    options = pick_prizes(choice.picture, token)
    truth = pick_truth(choice, token)
picture = choice.picture
prizes = jobs.run(
    "images.prizes", (picture, options), lambda _: prize_map(picture, **options), "Preparing"
)
with size_controls:
    size = pick_size(choice, token, prizes)
    exact = size["trees"] == 1 and st.toggle(
        "Prove an optimum",
        key=f"images.exact.{token}",
        help="Branch-and-bound at the edge cost found, for up to five minutes.",
    )

found = support = jobs.run(
    "images.support",
    (prizes, size),
    lambda control: support_of(prizes, control, **size),
    jobs.Waiting("Searching for the edge cost", algorithm="gw"),
)
if exact:
    support = jobs.run(
        "images.exact",
        found,
        lambda control: proven(found, control, 300),
        jobs.Waiting("Proving", algorithm="branch-and-bound"),
    )
solution = support.solution
animated = solution.instance.node_count <= MOST_NODES_ANIMATED
notes = "".join(f" :orange-background[{plain(note)}]" for note in support.notes)

with figures.two_lines(
    f"**{counted(support.pixels, 'pixel')}** in {counted(support.pieces, 'piece')} "
    f"at edge cost **{support.edge_cost:.4g}** {figures.badge(solution)}",
    f"{prizes.polarity.capitalize()} pixels · objective {precise(solution.objective)} · "
    f"bound {precise(solution.bound or 0)} · solved in {figures.duration(solution.seconds)}{notes}",
):
    views = ["Result", *["Animation"] * animated, "Size and cost"]
    view = st.segmented_control(
        "View", views, default="Result", required=True, label_visibility="collapsed"
    )
    results.download_menu(support)
with st.sidebar:
    if st.button("Use this grid on the other pages") and isinstance(solution.instance, Instance):
        picker.hand_over(replace(solution.instance, name=f"{picture.name} grid"))
        st.switch_page("pages/moats.py")

if view == "Result":
    unchanged = not options["noise"] and options.get("channel", "grey") == "grey"
    results.show_result(support, truth, in_colour=unchanged)
elif view == "Animation":
    results.show_animation(found, size["trees"])
else:
    results.show_sizes(found, size["trees"])
