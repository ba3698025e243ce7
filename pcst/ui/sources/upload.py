"""The user's files and how to read them. Both outlast a change of page, a reload and Back."""

import json
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

import streamlit as st

from pcst.formats.results.project import checked_hints
from pcst.formats.text.sources import Source
from pcst.model.errors import InputError
from pcst.ui import url_state
from pcst.ui.sources import kept
from pcst.ui.widgets import notices


@dataclass
class Upload:
    files: kept.Files = ()
    key: str = ""  # of exactly these files, in the address
    hints: dict[str, object] = field(default_factory=dict)  # keywords of `pcst.read`

    @property
    def title(self) -> str:
        return ", ".join(file.name for file in self.files)

    def replace(self, files: Sequence[Source], hints: Mapping[str, object] | None = None) -> None:
        self.files, self.key, self.hints = tuple(files), kept.new_key(), dict(hints or {})

    def add(self, new: Sequence[Source], grouped: bool = False) -> None:
        """The hints stay unless they may have been about a file that goes."""
        from pcst.ui.sources.replacing import still_wanted  # Arrow would slow the first picture

        files = [*still_wanted(self.files, new, grouped), *new]
        stay = {file.name for file in self.files} <= {file.name for file in files}
        self.replace(files, self.hints if stay else None)

    def remove(self, gone: Source) -> None:
        self.replace([file for file in self.files if file is not gone])

    def address(self) -> dict[str, list[str]]:
        """The parameters that bring these files back. The server keeps them from now on."""
        is_kept = kept.STORE.keep(self.key, self.files)
        read = [f"{name}:{_written(value)}" for name, value in self.hints.items()]
        return {"files": [self.key] * is_kept, "read": read}

    def publish(self) -> None:
        """Call it in each run that shows these files."""
        address = self.address()
        for name, texts in address.items():
            url_state.publish(name, texts)
        if not address["files"]:
            notices.add("These files are too large to be kept: a reload will ask for them again.")


def of(slot: str) -> Upload:
    """The session's upload for one kind of input."""
    upload: Upload = st.session_state.setdefault(f"{slot}.upload", Upload())
    return upload


def restored(slot: str) -> Upload:
    """`of`, after taking the files and hints of an address that the browser has arrived at."""
    upload, keys, read = of(slot), url_state.arriving("files"), url_state.arriving("read")
    if keys:
        if keys[-1] != upload.key:
            upload.files, upload.key = kept.STORE.find(keys[-1]), keys[-1]
        upload.hints = {}
        for name, _, text in (each.partition(":") for each in read or ()):
            with suppress(InputError):
                upload.hints |= checked_hints({name: _parsed(text)})
    return upload


def _written(value: object) -> str:
    return value if isinstance(value, str) and _parsed(value) == value else json.dumps(value)


def _parsed(text: str) -> object:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return text


def uploader(
    label: str, key: str, take: Callable[[list[Source]], None], about: str | None = None
) -> None:
    """A place to drop files, which hands them to `take` and is then empty again."""
    state = st.session_state
    widget = f"{key}.files.{state.setdefault(f'{key}.turn', 0)}"

    def changed() -> None:
        if files := state.get(widget):
            state[f"{key}.turn"] += 1
            take([Source(file.name, file.getvalue()) for file in files])

    st.file_uploader(label, accept_multiple_files=True, key=widget, on_change=changed, help=about)
