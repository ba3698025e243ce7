"""The page that some files belong on."""

import io
import re
from collections.abc import Sequence

import streamlit as st

from pcst.formats.graphs.stp import is_stp
from pcst.formats.results.project import is_project, read_project
from pcst.formats.results.saved_work import is_work, link_token, read_work
from pcst.formats.text.sources import Source, open_sources
from pcst.model.errors import InputError
from pcst.ui import url_state
from pcst.ui.sources import upload
from pcst.ui.widgets import notices
from pcst.ui.widgets.text import plain

_PENDING = "destination.files"
_CHOOSING_OWN = {
    "images": {"image": ["own"]},
    "compare": {"on": ["Batch"], "instances": ["Your files"]},
}
_GROUPS = re.compile(rb"\b(groups?\d*|skills?|facilit(y|ies)|genres?)\b", re.IGNORECASE)
_PRIZES = re.compile(rb"prize|score|p.?val|padj|fdr|terminal", re.IGNORECASE)


def page_for(files: Sequence[Source]) -> str:
    """By a look at how each file starts. What is unclear goes to Solve, which asks."""
    from pcst.formats.groups.published_files import collection_of  # slow to import

    try:
        sources = open_sources(*files)
    except InputError:
        return "solve"
    if all(map(_is_image, sources)):
        return "images"
    if len(files) == 1 and is_work(files[0].data):
        return "learn"
    if len(sources) > 1 and all(map(is_stp, sources)):
        return "compare"
    headers = b"\n".join(source.ascii_start.partition(b"\n")[0][:2_000] for source in sources)
    has_groups = _GROUPS.search(headers) and not _PRIZES.search(headers) and len(sources) > 1
    return "groups" if has_groups or any(collection_of(s.data) for s in sources) else "solve"


def _is_image(source: Source) -> bool:
    """The name counts too, so that a damaged photograph gets the Images page's message."""
    from PIL import Image  # slow to import

    if source.suffix in (".png", ".jpg", ".jpeg", ".tif", ".tiff", ".heic", ".avif", ".npy"):
        return True
    try:
        Image.open(io.BytesIO(source.data), formats=("PNG", "JPEG", "BMP", "GIF", "WEBP", "PPM"))
    except (OSError, ValueError, Image.DecompressionBombError):
        return False
    return True


def belong_elsewhere(files: Sequence[Source]) -> bool:
    """Whether files that were given as a graph are saved work or images."""
    if not all(map(_is_image, files)):
        return any(map(is_project, files))
    from pcst.formats.rasters.geotiff import is_cost_raster  # slow to import

    return not any(map(is_cost_raster, files))


def send(files: Sequence[Source]) -> None:
    """For a widget's callback, which cannot change the page itself; `go` does."""
    st.session_state[_PENDING] = files


def go() -> None:
    """Leave for the page of the files that were sent, if there are any."""
    if files := st.session_state.get(_PENDING):
        try:
            page, address = _opened(files)
        except InputError as error:
            notices.place().error(plain(error.plain))
            return
        finally:
            del st.session_state[_PENDING]
        url_state.go_to(f"pages/{page}.py", address)


def take_images() -> dict[str, list[str]] | None:
    """For a page that shows images itself: the address of those that were sent, if any were."""
    files = st.session_state.get(_PENDING)
    if not files or not all(map(_is_image, files)):
        return None
    return _opened(st.session_state.pop(_PENDING))[1]


def _opened(files: Sequence[Source]) -> tuple[str, dict[str, list[str]]]:
    if project := read_project(files):
        (own := upload.of("graph")).replace(project.files, project.hints)
        return "solve", {**project.choices, "graph": ["own"], **own.address()}
    page = page_for(files)
    if page == "learn":
        return page, {"work": [link_token(read_work(files[0].data, files[0].name))]}
    (own := upload.of("graph" if page == "solve" else page)).replace(files)
    return page, _CHOOSING_OWN.get(page, {"graph": ["own"]}) | own.address()
