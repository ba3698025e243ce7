"""Trace something thin and connected in a photograph or a noisy image."""

from dataclasses import replace
from functools import partial

import streamlit as st

from pcst.images.solving import proven
from pcst.model.pixels.grid import grid_shape
from pcst.ui import jobs, shell, url_state
from pcst.ui.images import results
from pcst.ui.images.controls import pick_comparison, pick_pixel_size, pick_prizes
from pcst.ui.images.pictures import pick_image
from pcst.ui.images.recovery import show_recovery
from pcst.ui.images.teaching import pick_teaching
from pcst.ui.images.tracing import trace
from pcst.ui.sources import picker
from pcst.view.scenes.scene import MOST_NODES_ANIMATED

shell.begin()

with st.sidebar:
    choice, token = pick_image()
    size_controls = st.container()
    options = pick_prizes(choice.picture, token)
    pixel_size = pick_pixel_size(choice.picture, token)
    pick_teaching(choice, token)
    baseline, truth = pick_comparison(choice, token)
found, corrections, trees = trace(choice, token, options, size_controls)
support = found
with st.sidebar:
    exact = trees in (None, 1) and st.toggle(
        "Prove an optimum",
        key=f"images.exact.{token}",
        help="Branch-and-bound at the edge cost found, for up to five minutes.",
    )
if exact:
    support = jobs.run(
        "images.exact",
        found,
        lambda monitor: proven(found, monitor, 300),
        jobs.Waiting("Proving", algorithm="branch-and-bound"),
    )
if pixel_size != support.pixel_size:
    scaled = partial(replace, support, pixel_size=pixel_size)
    support = jobs.remembered("images.scaled", (support, pixel_size), scaled)

with results.headline(support, truth.notes if truth else ()):
    animated = support.instance.node_count <= MOST_NODES_ANIMATED
    views = [
        "Result",
        "Centre lines",
        "Baseline",
        *["Animation"] * animated,
        "Size and cost",
        "Recovery",
    ]
    view = url_state.switch("view", "View", views, key="images.view", label_visibility="collapsed")
    results.download_menu(support)
is_grid = found.prize_map.method == "contrast" and jobs.remembered(
    "images.is_grid", found, lambda: grid_shape(found.instance)
)
if is_grid and st.sidebar.button("Use this grid on the other pages"):
    picker.hand_over(replace(support.instance, name=f"{choice.picture.name} grid"))
    st.switch_page("pages/moats.py")

in_colour = not options["noise"] and options.get("channel", "auto") == "auto"
if view == "Result":
    results.show_result(support, truth.pixels if truth else None, in_colour, token)
elif view == "Baseline":
    results.show_comparison(support, truth.pixels if truth else None, baseline, in_colour, token)
elif view == "Centre lines":
    results.show_centre_lines(support, in_colour, token)
elif view == "Animation":
    results.show_animation(found, trees)
elif view == "Recovery":
    show_recovery(support)
else:
    results.show_sizes(found, corrections, trees)
