"""The player as a Streamlit element, and the downloads of what it shows."""

import json
import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, Literal
from weakref import WeakKeyDictionary

import streamlit as st

from pcst.model.solution import Graph
from pcst.view import bundle
from pcst.view.palette import Theme
from pcst.view.scenes.packing import pack
from pcst.view.scenes.scene import Scene, bare_scene

# What is left of the window below the navigation and one row of figures.
WINDOW_HEIGHT = "max(430px, calc(100vh - 142px))"
_MOST_EDGES_PREVIEWED = 5_000

# A trigger value is lost when its rerun is cut short, so messages are numbered and kept as state.
_GLUE = """
const outboxes = new WeakMap();
export default ({ parentElement, data, setStateValue }) => {
  if (!outboxes.has(parentElement))
    outboxes.set(parentElement, { sender: String(Math.random()), sent: 0, latest: [] });
  const outbox = outboxes.get(parentElement);
  return mount(parentElement, JSON.parse(new TextDecoder().decode(data)), (name, value) => {
    outbox.latest = [...outbox.latest.slice(-31), [++outbox.sent, name, value]];
    setStateValue("outbox", { ...outbox });
  });
};
"""
_packed: WeakKeyDictionary[Scene, str] = WeakKeyDictionary()

Handler = Callable[[Any], None]  # of a JSON value, which comes from the browser unchecked


@dataclass(frozen=True)
class NodeAction:
    """A button on the card of the selected node.

    `run` gets the node's index in the scene's graph, and with `amount` (the label of a field) the
    number typed there.
    """

    label: str
    run: Callable[..., None]
    offered: Literal["always", "in", "out", "forced", "terminal", "not terminal"] = "always"
    amount: str = ""


@cache
def _component() -> Callable[..., object]:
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
    handlers: Mapping[str, Handler] | None = None,
    actions: Sequence[NodeAction] = (),
    **options: object,
) -> None:
    """Show scenes side by side, with linked zoom and one timeline.

    `options` are listed in view/player/core/types.js; `start=1` opens on the result. Each message
    of the player reaches the handler of its name once, in order, before the page is drawn again.
    """
    scenes = [scenes] if isinstance(scenes, Scene) else scenes
    options = {"address": key, **options}
    # style.css knows whether the line about the user's files takes some of the window.
    css = f"{height}px" if isinstance(height, int) else height
    options["height"] = css.replace("100vh", "100vh - var(--import-height, 0px)")
    options["actions"] = [
        {"label": each.label, "offered": each.offered, "amount": each.amount} for each in actions
    ]
    data = bundle.player_data([_packed[prepared(scene)] for scene in scenes], **options)
    handlers = {"action": partial(_act, actions, scenes[0].graph.node_count), **(handlers or {})}
    deliver = partial(_deliver, key, handlers)
    # The player's script loads late; without its room kept, what is below it would jump.
    host = re.sub(r"[^\w-]", "-", f"st-key-{key}.player")
    rule = f".{host} {{ min-height: {options['height']} }}"
    st.html(f"<style>@media (min-width: 641px) {{ {rule} }}</style>")
    # As bytes, since Streamlit would import pandas just to see that a dict holds no table.
    _component()(key=f"{key}.player", data=json.dumps(data).encode(), on_outbox_change=deliver)
    if deliver():  # the callback's own run was cut short
        st.rerun()


def _deliver(key: str, handlers: Mapping[str, Handler]) -> bool:
    """Hand over the messages that have not been handed over yet. True if there were any."""
    outbox = st.session_state.get(f"{key}.player", {}).get("outbox")
    if not outbox:
        return False
    delivered: dict[str, int] = st.session_state.setdefault("player.delivered", {})
    sender = outbox["sender"]
    waiting = [message for message in outbox["latest"] if message[0] > delivered.get(sender, 0)]
    for number, name, value in waiting:
        try:
            if name in handlers:
                handlers[name](value)
        except Exception:  # a fault is shown once; an interrupted run is no `Exception`
            delivered[sender] = number
            raise
        delivered[sender] = number
    return bool(waiting)


def _act(actions: Sequence[NodeAction], node_count: int, message: Mapping[str, object]) -> None:
    action = next((each for each in actions if each.label == message.get("label")), None)
    node, amount = message.get("node"), message.get("amount")
    if action is None or not isinstance(node, int) or not 0 <= node < node_count:
        return
    if not action.amount:
        action.run(node)
    elif isinstance(amount, int | float) and 0 <= amount < math.inf:
        action.run(node, float(amount))


def scene_files(scene: Scene) -> dict[str, dict[str, Callable[[], bytes | str]]]:
    """Rows for `download_menu`: the final picture, and the animation if there is one."""
    rows = {
        "Picture": (".png", ".svg", ".tex"),
        "Animation": (".html", ".gif") if scene.narration.steps else (),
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
        scene = bare_scene(graph)
        theme: Theme = "dark" if st.context.theme.type == "dark" else "light"
        st.image(export(scene, ".svg", width=800, theme=theme).decode())
