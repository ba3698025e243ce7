"""The player as a Streamlit element, and the downloads of what it shows."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any
from weakref import WeakKeyDictionary

import streamlit as st

from pcst.view import bundle, exports
from pcst.view.packing import pack
from pcst.view.scene import Scene

# What is left of the window below the navigation and one row of figures.
WINDOW_HEIGHT = "max(430px, calc(100vh - 142px))"

_GLUE = """
export default ({ parentElement, data, setStateValue, setTriggerValue }) =>
  mount(parentElement, data, (name, value) =>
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
    _component()(key=key, data=data, **callbacks)


def scene_files(scene: Scene) -> dict[str, dict[str, Callable[[], bytes | str]]]:
    """Rows for `download_menu`: the final picture, and the animation if there is one."""
    rows = {
        "Picture": (".png", ".svg"),
        "Animation": (".html", ".gif") if scene.story.steps else (),
    }
    return {
        title: {suffix: exports.maker(scene, suffix) for suffix in suffixes}
        for title, suffixes in rows.items()
        if suffixes
    }
