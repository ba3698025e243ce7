"""The front door: what pcst is for, a place to drop any file, and a sample of each use."""

import streamlit as st

from pcst.paths import SAMPLE_FOLDER
from pcst.ui import shell
from pcst.ui.sources import destinations
from pcst.ui.sources.upload import uploader

# The title, icon and sentence of each tile, and the page and address that it opens.
TILES: list[tuple[str, str, str, str, dict[str, str]]] = [
    ("Learn the algorithm", "school", "A short course in which you watch, predict and draw.",
     "learn", {}),
    ("A gene module", "genetics", "The connected genes that changed the most.",
     "solve", {"graph": "genes"}),
    ("A network on a map", "map", "The most houses that a budget of cable can reach.",
     "solve", {"graph": "streets", "budget": "4"}),
    ("Lines in a photograph", "image", "Trace a crack, vessels or ink through the noise.",
     "images", {"image": "crack-photo.jpg"}),
    ("A team or neighbourhood", "groups", "The closest set with one of each skill or amenity.",
     "groups", {"graph": "city"}),
    ("Compare algorithms", "compare", "Their trees side by side, with gaps and times.",
     "compare", {"graph": "shortcuts"}),
]  # fmt: skip

shell.begin()

if st.query_params:  # links of the releases in which this address led to the course
    address = {name: st.query_params.get_all(name) for name in st.query_params}
    st.switch_page("pages/learn.py", query_params=address)
destinations.go()

with st.container(key="home"):
    words, picture = st.columns([6, 5], gap="medium", vertical_alignment="center")
    with words:
        st.title("pcst", anchor=False)
        st.markdown(
            "#### Find the part of a network that is worth connecting: "
            "a prize\N{NON-BREAKING HYPHEN}collecting Steiner tree.",
        )
        with st.container(key="drop"):
            uploader(
                "**Drop your files here**, all at once: a network and a table of values, streets "
                "and points, a photograph, or work that you saved.",
                "home",
                destinations.send,
            )
    picture.image(SAMPLE_FOLDER / "moats.svg", width="stretch", alt="Moats grow and join a tree.")
    st.caption("Or start from a sample. All of them are generated.")
    with st.container(key="tiles"):
        for place, (title, icon, text, page, query) in enumerate(TILES):
            with st.container(border=True, key=f"tile-{place}", gap=None):
                link = {"label": f"**{title}**", "icon": f":material/{icon}:"}
                st.page_link(f"pages/{page}.py", query_params=query, **link)  # type: ignore[arg-type]
                st.caption(text)
