"""Widgets whose values stand in the address, so that a reload, Back and a pasted link restore them.

The session holds the values, and the address follows it. Only when the browser arrives at an
address, by loading it or by Back and Forward, does the address set the session. A default is left
out, and what cannot be read counts as the default. Streamlit's own `bind` is not used: it makes no
steps for Back, and needs each widget's key to be its name in the address.

Each widget takes its `name` in the address first; `key` and the rest go to Streamlit.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NoReturn, TypeVar

import streamlit as st

from pcst.ui.streamlit_internals import DeltaGenerator, is_history_navigation

Value = TypeVar("Value")
Number = TypeVar("Number", int, float)

# Streamlit makes a step in the history of each write to the address. Back should undo an action.
_ONE_STEP_AN_ACTION = """<script>
if (!Object.hasOwn(history, "pushState")) {
  const push = history.pushState.bind(history);
  let acted = false;
  for (const action of ["pointerdown", "keydown", "change", "drop"])
    addEventListener(action, () => (acted = true), true);
  addEventListener("popstate", () => (acted = false));
  history.pushState = (state, title, url) => {
    if (acted) push(state, title, url);
    else history.replaceState(state, title, url + location.hash);
    acted = false;
  };
}
</script>"""


@dataclass
class _Visit:
    page: str
    arrival: dict[str, list[str]] | None  # until a run of the page has gone through
    taken: set[str] = field(default_factory=set)  # from the arrival
    published: set[str] = field(default_factory=set)  # in this run
    ours: set[str] = field(default_factory=set)  # in any run
    held: set[str] = field(default_factory=set)  # the keys of this run's widgets
    on_screen: set[str] = field(default_factory=set)  # those of the runs before


def begin(page: str) -> None:
    """The frame calls this before a page's script, and `finish` after it."""
    st.html(_ONE_STEP_AN_ACTION, unsafe_allow_javascript=True)
    visit = st.session_state.get("url_state")
    # A link between pages brings no settings, and must not undo those that the pages share.
    moved = visit is not None and visit.page != page
    if visit is None or is_history_navigation() or (moved and st.query_params):
        st.session_state["url_state"] = _Visit(page, _query())
    elif moved:
        st.session_state["url_state"] = _Visit(page, None)
    visit = _visit()
    visit.on_screen |= visit.held  # of a run that was cut short
    visit.published, visit.held = set(), set()


def finish() -> None:
    """Drop the names of widgets that are no longer shown."""
    visit = _visit()
    visit.arrival, visit.on_screen = None, visit.held
    gone = visit.ours - visit.published
    st.query_params.from_dict({name: texts for name, texts in _query().items() if name not in gone})


def go_to(script: str, address: Mapping[str, list[str]]) -> NoReturn:
    """Arrive at an address as a link would, even if it is of the page that is open."""
    del st.session_state["url_state"]
    st.switch_page(script, query_params=address)


def arriving(name: str) -> list[str] | None:
    """Once after an arrival, what the address has under this name, perhaps nothing. Else None."""
    visit = _visit()
    if visit.arrival is None or name in visit.taken:
        return None
    visit.taken.add(name)
    return visit.arrival.get(name, [])


def publish(name: str, texts: Sequence[str]) -> None:
    """Put texts in the address. Call it in every run for as long as they should stay."""
    visit = _visit()
    visit.ours.add(name)
    visit.published.add(name)
    if st.query_params.get_all(name) != list(texts):
        if texts:
            st.query_params[name] = texts
        else:
            del st.query_params[name]


def published(names: Iterable[str]) -> dict[str, list[str]]:
    """What this run has put in the address so far under these names."""
    texts = {name: st.query_params.get_all(name) for name in names if name in _visit().published}
    return {name: each for name, each in texts.items() if each}


def hold(key: str, value: object) -> None:
    """Have the widget that is drawn next under this key show a value.

    Setting it in every run would overwrite a click under way. But a widget that was not on screen
    must be set, since on another page Streamlit forgets a value that came from code.
    """
    visit = _visit()
    visit.held.add(key)
    if key not in visit.on_screen or st.session_state.get(key) != value:
        st.session_state[key] = value


def choice(
    name: str,
    label: str,
    options: Iterable[Value],
    default: Value | None = None,
    *,
    key: str,
    widget: Callable[..., Any] = st.selectbox,
    **more: Any,
) -> Value:
    """One of `options`, by default the first, in a menu, radio, segmented control or slider."""
    by_text = {_written(option): option for option in options}
    first = next(iter(by_text.values())) if default is None else default
    _restore(name, key, first, lambda texts: by_text[texts[-1]])
    if _written(st.session_state[key]) not in by_text:
        hold(key, first)
    value: Value = widget(label, list(by_text.values()), key=key, persist_state="session", **more)
    return _published(name, value, first)


def switch(name: str, label: str, options: Iterable[str], *, key: str, **more: Any) -> str:
    """A `choice` as a row of buttons."""
    return choice(name, label, options, key=key, widget=st.segmented_control, required=True, **more)


def choices(
    name: str,
    label: str,
    options: Sequence[str],
    default: Sequence[str] = (),
    *,
    key: str,
    widget: Callable[..., Any] = st.multiselect,
    **more: Any,
) -> list[str]:
    """Any number of `options`."""

    def parse(texts: Sequence[str]) -> list[str]:
        anything = more.get("accept_new_options")
        return [text for text in dict.fromkeys(texts) if text in options or (text and anything)]

    _restore(name, key, list(default), parse)
    value: list[str] = widget(label, options, key=key, persist_state="session", **more)
    return _published(name, value, list(default))


def number(
    name: str,
    label: str,
    least: Number | None,
    most: Number | None,
    default: Number | None,
    *,
    key: str,
    widget: Callable[..., Any] = st.number_input,
    **more: Any,
) -> Any:
    """A field or a slider. It may be left empty, and then gives None, if `default` is None."""
    whole = isinstance(least if default is None else default, int)

    def parse(texts: list[str]) -> float:
        value = int(texts[-1]) if whole else float(texts[-1])
        limit = 2**53 - 1 if whole else math.inf  # what a browser can count
        low, high = -limit if least is None else least, limit if most is None else most
        if not (low <= value <= high and math.isfinite(value)):
            raise ValueError(value)
        return value

    first: float | None = default
    _restore(name, key, first, parse)
    value = widget(label, least, most, default, key=key, persist_state="session", **more)
    return _published(name, value, default)


def span(
    name: str,
    label: str,
    options: Sequence[int],
    default: tuple[int, int],
    *,
    key: str,
    **more: Any,
) -> tuple[int, int]:
    """A slider with two ends, both among `options`."""

    def parse(texts: list[str]) -> tuple[int, int]:
        low, high = sorted(options[options.index(int(text))] for text in texts)
        return low, high

    _restore(name, key, default, parse)
    ends = st.select_slider(label, options, default, key=key, persist_state="session", **more)
    publish(name, [] if ends == default else [str(end) for end in ends])
    return ends


def flag(name: str, label: str, default: bool = False, *, key: str, **more: Any) -> bool:
    _restore(name, key, default, lambda texts: {"yes": True, "no": False}[texts[-1]])
    return _published(name, st.toggle(label, key=key, persist_state="session", **more), default)


def text(name: str, label: str, default: str = "", *, key: str, **more: Any) -> str:
    _restore(name, key, default, lambda texts: texts[-1])
    value = st.text_input(label, key=key, persist_state="session", **more)
    return _published(name, value or "", default)


def tabs(name: str, titles: Sequence[str], *, key: str) -> tuple[str, DeltaGenerator]:
    """The title and the container of the tab that is open."""
    _restore(name, key, titles[0], lambda texts: titles[titles.index(texts[-1])])
    shown = st.tabs(titles, key=key, on_change="rerun")
    place = next(place for place, tab in enumerate(shown) if tab.open)
    return _published(name, titles[place], titles[0]), shown[place]


def _restore(name: str, key: str, default: Value, parse: Callable[[list[str]], Value]) -> None:
    value, texts = st.session_state.get(key, default), arriving(name)
    if texts is not None:
        try:
            value = parse(texts) if texts else default
        except (KeyError, ValueError):
            value = default
    hold(key, value)


def _published(name: str, value: Value, default: Value) -> Value:
    parts = (value or [""]) if isinstance(value, list) else [value]
    publish(name, [] if value == default else [_written(part) for part in parts])
    return value


def _written(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def _query() -> dict[str, list[str]]:
    return {name: st.query_params.get_all(name) for name in st.query_params}


def _visit() -> _Visit:
    visit: _Visit = st.session_state["url_state"]
    return visit
