"""Find the pixels of something thin and connected in a noisy image."""

from dataclasses import replace
from functools import partial

import streamlit as st

import pcst
from pcst.images.prizes import likely_share, prize_map
from pcst.images.support import proven, support_of
from pcst.model.control import Control
from pcst.model.instance import Instance
from pcst.support_files import DATA_FILES, mask_png, overlay_png
from pcst.ui import figures, jobs, shell, sources
from pcst.ui.downloads import download_row
from pcst.ui.image_controls import pick_image, pick_prizes, pick_size, pick_truth
from pcst.ui.player import play, prepared
from pcst.ui.text import plain
from pcst.view.layout import pixel_layout
from pcst.view.scene import MOST_NODES_ANIMATED, Scene, scene_of
from pcst.view.search_chart import search_chart
from pcst.view.support_pictures import comparison
from pcst.view.words import count

shell.begin()

with st.sidebar:
    choice, token = pick_image()
    size_controls = st.container()
    options = pick_prizes(choice.picture, token)
    truth = pick_truth(choice, token)
picture = choice.picture
prizes = jobs.run(
    "images.prizes",
    (picture, options),
    lambda _: prize_map(picture, **options),
    "Finding the background",
)
left, top, right, bottom = prizes.box
area = (right - left) * (bottom - top)
with size_controls:
    likely = jobs.remembered(
        "images.likely", (picture, area), lambda: round(area * likely_share(prizes.prizes))
    )
    if choice.truth is not None:
        likely = int(choice.truth[top:bottom, left:right].sum())
    size = pick_size(
        choice,
        token,
        area,
        max(1, likely),
        float(picture.instance.costs[0]) if picture.instance else 0.3,
    )
    exact = size["trees"] == 1 and st.toggle(
        "Prove an optimum",
        key=f"images.exact.{token}",
        help="Branch-and-bound at the edge cost found, for up to five minutes.",
    )

found = support = jobs.run(
    "images.support",
    (prizes, size),
    lambda control: support_of(prizes, control, **size),
    "Searching for the edge cost",
    algorithm="gw",
    stoppable=True,
)
if exact:
    support = jobs.run(
        "images.exact",
        found,
        lambda control: proven(found, control, 300),
        "Proving",
        algorithm="branch-and-bound",
        stoppable=True,
    )
solution = support.solution
scores = (
    {}
    if truth is None
    else jobs.remembered("images.scores", (support, id(truth)), lambda: support.scores(truth))
)
views = (
    ["Result", "Animation"] if solution.instance.node_count <= MOST_NODES_ANIMATED else ["Result"]
)

first = f"**{count(support.pixels, 'pixel')}** in {count(support.pieces, 'piece')} at edge cost **{support.edge_cost:.4g}** {figures.badge(solution)}"
second = f"{prizes.polarity.capitalize()} pixels · objective {solution.objective:.6g} · bound {solution.bound:.6g} · {figures.duration(solution.seconds)}"
with figures.two_lines(first, second):
    view = st.segmented_control(
        "View",
        views + ["Search"] * bool(found.search),
        default="Result",
        required=True,
        key="images.view",
        label_visibility="collapsed",
    )
    with st.popover("Download", icon=":material/download:"):
        for title, files in {
            "Mask": {".png": mask_png},
            "Overlay": {".png": overlay_png},
            "Support": {suffix: DATA_FILES[suffix] for suffix in (".csv", ".npy")},
            "Instance": {".stp": DATA_FILES[".stp"]},
        }.items():
            makers = {suffix: partial(make, support) for suffix, make in files.items()}
            download_row(title, f"{picture.name}-{title.lower()}", makers, "images")
if support.notes:
    st.info("  \n".join(plain(note[0].upper() + note[1:] + ".") for note in support.notes))


def draw(control: Control) -> list[Scene]:
    if view == "Animation":
        traced = pcst.solve(solution.instance, trees=size["trees"], trace=True, control=control)
        return [prepared(scene_of(traced, pixel_layout(prizes.prizes.shape)))]
    titles = {"support": "Support", "threshold": "Plain threshold"}
    for name, score in scores.items():
        titles[name] += ": F1 {f1:.3f}, precision {precision:.3f}, recall {recall:.3f}".format(
            **score
        )
    seen = (
        prizes.seen
        if options["noise"] or options.get("channel", "grey") != "grey"
        else prizes.on_grid(picture.values)
    )
    scenes = comparison(
        solution, seen, support.threshold_nodes, (titles["support"], titles["threshold"])
    )
    return [prepared(scene) for scene in scenes]


if view == "Search" and found.wanted:
    figures.chart(search_chart(found.search, found.wanted, found.edge_cost), height=480)
else:
    scenes = jobs.run(f"images.{view}", (support, scores), draw, "Drawing")
    play(scenes, "images.player")
if st.sidebar.button("Use this grid on the other pages") and isinstance(
    solution.instance, Instance
):
    sources.hand_over(replace(solution.instance, name=f"{picture.name} grid"))
    st.switch_page("pages/moats.py")
