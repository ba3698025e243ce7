"""The player as a Streamlit element, and the downloads of what it shows."""

import json
from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any
from weakref import WeakKeyDictionary

import streamlit as st

from pcst.model.solution import Graph
from pcst.model.trace import TraceBuilder
from pcst.view import bundle
from pcst.view.palette import Theme
from pcst.view.scenes.packing import pack
from pcst.view.scenes.scene import Scene, marked_scene

# What is left of the window below the navigation and one row of figures.
WINDOW_HEIGHT = "max(430px, calc(100vh - 142px))"
_MOST_EDGES_PREVIEWED = 5_000

_GLUE = """
export default ({ parentElement, data, setStateValue, setTriggerValue }) =>
  mount(parentElement, JSON.parse(new TextDecoder().decode(data)), (name, value) =>
    (name === "onward" ? setTriggerValue : setStateValue)(name, value));
"""
_packed: WeakKeyDictionary[Scene, str] = WeakKeyDictionary()


@cache
def _component() -> Any:
    return st.components.v2.component(
        "pcst_player", css=bundle.stylesheet(), js=bundle.script() + _GLUE
    )


def prepared(scene: Scene) -> Scene:
    """Pack a scene ahead of time. Call it inside a job, where a large one shows progress."""
    if scene not in _packed:
        _packed[scene] = pack(scene)
    return scene


def play(
    scenes: Scene | Sequence[Scene],
    key: str,
    height: str | int = WINDOW_HEIGHT,
    on: dict[str, Callable[[], None]] | None = None,
    **options: Any,
) -> None:
    """Show scenes side by side, with linked zoom and one timeline.

    `options` are listed in view/player/types.js; `start=1` opens on the result. `on` maps the
    player's messages to callbacks, which find the value in `st.session_state[key]`.
    """
    scenes = [scenes] if isinstance(scenes, Scene) else scenes
    options["height"] = f"{height}px" if isinstance(height, int) else height
    data = bundle.player_data([_packed[prepared(scene)] for scene in scenes], **options)
    callbacks = {f"on_{name}_change": callback for name, callback in (on or {}).items()}
    # As bytes, since Streamlit would import pandas just to see that a dict holds no table.
    _component()(key=key, data=json.dumps(data).encode(), **callbacks)


def scene_files(scene: Scene) -> dict[str, dict[str, Callable[[], bytes | str]]]:
    """Rows for `download_menu`: the final picture, and the animation if there is one."""
    rows = {
        "Picture": (".png", ".svg"),
        "Animation": (".html", ".gif") if scene.story.steps else (),
    }
    return {
        title: {suffix: partial(_export, scene, suffix) for suffix in suffixes}
        for title, suffixes in rows.items()
        if suffixes
    }


def _export(scene: Scene, suffix: str) -> bytes:
    from pcst.view.exports import export  # Pillow would slow the first picture

    return export(scene, suffix)


def show_bare_graph(graph: Graph) -> None:
    """A still picture of a graph that has no answer yet, if it is small enough to draw at once."""
    from pcst.view.exports import export

    if len(graph.costs) <= _MOST_EDGES_PREVIEWED:
        scene = marked_scene(graph, TraceBuilder().build(1.0))
        theme: Theme = "dark" if st.context.theme.type == "dark" else "light"
        st.image(export(scene, ".svg", width=800, theme=theme).decode())
