"""The choice of picture: a sample, or one of the user's list."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cache

import streamlit as st

from pcst.batch.cases import find_cases
from pcst.formats.images.masks import Mask, read_truth
from pcst.formats.images.photos import KINDS
from pcst.formats.images.reading import read_picture
from pcst.formats.text.sources import Source, open_sources
from pcst.model.errors import InputError
from pcst.model.pixels.grid import grid_shape
from pcst.model.pixels.picture import Picture, picture_of_grid
from pcst.paths import SAMPLE_FOLDER
from pcst.ui import url_state
from pcst.ui.jobs import remembered
from pcst.ui.sources import picker, upload
from pcst.ui.widgets import notices
from pcst.ui.widgets.text import plain

_SAMPLES = {
    "crack-photo.jpg": "Generated: a crack in asphalt",
    "vessels-photo.jpg": "Generated: vessels of a retina",
    "large-photo.jpg": "Generated: ink on paper",
} | {
    f"{size}-{level}.png": f"Generated: {size}, {level} noise"
    for size in ("small", "large")
    for level in ("light", "medium", "heavy")
}
_OWN = "own"
_tokens = itertools.count(len(_SAMPLES))  # those before are the samples'


@dataclass(frozen=True, eq=False)
class Choice:
    picture: Picture
    truth: Mask | None = None
    is_own: bool = False


@dataclass(eq=False)
class _Entry:
    """Only the picture that is shown is kept decoded."""

    title: str
    source: Source | Picture
    frames: int = 1
    channels: int = 1
    token: int = field(default_factory=lambda: next(_tokens))


@dataclass
class _List:
    entries: list[_Entry] = field(default_factory=list)
    masks: dict[str, Source] = field(default_factory=dict)  # by the name of the picture's file
    errors: list[str] = field(default_factory=list)  # of the last upload
    key: str = ""  # of the upload that it has taken in
    opening: int = -1  # the place of the first picture of that upload

    def add(self, source: Source | Picture, picture: Picture) -> None:
        taken = {entry.title for entry in self.entries}
        numbered = (f"{picture.name} ({number})" for number in itertools.count(2))
        title = next(x for x in itertools.chain([picture.name], numbered) if x not in taken)
        self.entries.append(_Entry(title, source, picture.frames, picture.channels))

    def take_in(self, files: Sequence[Source]) -> list[Source]:
        """Add the pictures that are new, and return all files that are of use."""
        self.errors, before = [], len(self.entries)
        files = [member for file in files for member in self._unpacked(file)]
        for case in find_cases(files) if len(files) > 1 else ():
            if isinstance(case.truth, Source):
                self.masks[case.files[0].name] = case.truth
        useful = []
        for file in files:
            try:
                if file not in (*self.masks.values(), *(each.source for each in self.entries)):
                    self.add(file, _decoded(file, "auto", "mean"))
                useful.append(file)
            except InputError as error:
                self.errors.append(error.plain)
        if len(self.entries) > before:
            self.opening, st.session_state["images.chosen"] = before, _OWN
        return useful

    def _unpacked(self, file: Source) -> list[Source]:
        try:
            members = open_sources(file)
        except InputError as error:
            self.errors.append(error.plain)
            return []
        return members if len(members) > 1 else [file]


def _list() -> _List:
    pictures: _List = st.session_state.setdefault("images.list", _List())
    return pictures


def own_tokens() -> list[int]:
    return [entry.token for entry in _list().entries]


@cache
def _sample(name: str) -> Choice:
    folder = SAMPLE_FOLDER / "images"
    picture = read_picture(folder / name)
    return Choice(picture, read_truth(folder / f"{name.split('-')[0]}-mask.png", picture))


def pick_image() -> tuple[Choice, int]:
    """The picture, and a number under which its settings and marks are kept."""
    state, pictures, menus = st.session_state, _list(), st.container()
    graph = picker.own_graph()
    if graph is not None and graph is not state.get("images.graph"):
        state["images.graph"] = graph
        if grid_shape(graph) and graph.problem == "pcst" and not graph.name.endswith(" grid"):
            grid = picture_of_grid(graph)
            pictures.add(grid, grid)
            pictures.opening, state["images.chosen"] = -1, _OWN
    uploaded, about = upload.restored("images"), f"{KINDS} (a grid, as in the HAND instances)."
    about += " *a-mask.png* is taken as the true mask of *a.jpg*."
    upload.uploader("Your images", "images", _add_files, about)
    if uploaded.key != pictures.key:
        with st.spinner("Reading"):
            useful = pictures.take_in(uploaded.files)
        if tuple(useful) != uploaded.files:
            uploaded.replace(useful)
        pictures.key = uploaded.key
    for error in pictures.errors:
        notices.place().error(plain(error))
    entries = pictures.entries
    own = f"Yours: {entries[0].title}" if len(entries) == 1 else f"Yours: {len(entries)} pictures"
    with menus:
        titles = ({_OWN: own} if entries else {}) | _SAMPLES
        name = picker.menu("Image", titles, "images", "crack-photo.jpg", name="image")
        if name != _OWN:
            return _sample(name), list(_SAMPLES).index(name)
        entry = _pick_entry(pictures)
        if entry.source in uploaded.files:
            uploaded.publish()
        return _opened(entry, pictures), entry.token


def _add_files(new: list[Source]) -> None:
    uploaded = upload.of("images")
    uploaded.replace([*uploaded.files, *(file for file in new if file not in uploaded.files)])


def _pick_entry(pictures: _List) -> _Entry:
    by_title = {entry.title: entry for entry in pictures.entries}
    if len(by_title) == 1:
        return pictures.entries[0]
    key = f"images.picture.{len(by_title)}.{pictures.entries[-1].token}"
    st.session_state.setdefault(key, pictures.entries[pictures.opening].title)
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        entry = by_title[url_state.choice("picture", "Picture", by_title, key=key)]
        st.button("Remove", on_click=_remove, args=(entry,), help="With its corrections.")
    return entry


def _remove(entry: _Entry) -> None:
    pictures = _list()
    if entry in pictures.entries:
        pictures.opening = max(0, pictures.entries.index(entry) - 1)
        pictures.entries.remove(entry)
        uploaded = upload.of("images")
        uploaded.replace([file for file in uploaded.files if file != entry.source])


def _decoded(file: Source, frame: str | int, channel: str | int) -> Picture:
    def read() -> Picture:
        number = channel if isinstance(channel, int) else None
        picture = read_picture(file, None if frame == "auto" else frame, number)
        if picture.instance:
            st.session_state["images.graph"] = picture.instance
            picker.hand_over(picture.instance)
        return picture

    return remembered("images.decoded", (file, frame, channel), read)


def _opened(entry: _Entry, pictures: _List) -> Choice:
    def pick(label: str, count: int, more: list[str], about: str) -> str | int:
        options: list[str | int] = [*more, *range(1, count + 1)]
        key = f"images.stack.{label}.{entry.token}"
        if count == 1:
            return more[0]
        return url_state.choice(f"stack-{label.lower()}", label, options, key=key, help=about)

    picture, mask = entry.source, None
    if isinstance(picture, Source):
        about = "One frame of the stack, or for each pixel the maximum, minimum or mean of all."
        frame = pick("Frame", entry.frames, ["auto", "max", "min", "mean"], about)
        channel = pick("Channel", entry.channels, ["mean"], "One channel, or the mean of all.")
        picture, mask = _decoded(picture, frame, channel), pictures.masks.get(picture.name)
    choice = remembered("images.choice", picture, lambda: Choice(picture, is_own=True))
    if mask is None:
        return choice
    try:
        return remembered(
            "images.scored",
            (choice, mask),
            lambda: replace(choice, truth=read_truth(mask, picture)),
        )
    except InputError as error:
        notices.add(f"There are no scores. {plain(error.plain)}")
        return choice
