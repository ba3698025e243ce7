"""Read files at the top of the page: the first rows, what was understood, and what is unclear."""

from collections.abc import Callable, Hashable, Sequence
from html import escape
from pathlib import Path
from weakref import WeakValueDictionary

import streamlit as st

from pcst.formats.hints import FOR_LINES, Hints
from pcst.formats.preview import Preview, TablePreview, preview
from pcst.formats.text.sources import Source
from pcst.model.errors import InputError, WarningNote
from pcst.model.words import counted
from pcst.ui import jobs
from pcst.ui.sources import corrections
from pcst.ui.sources.map_settings import show_map_settings
from pcst.ui.sources.notes import ask, show_notes
from pcst.ui.sources.upload import Upload, uploader
from pcst.ui.widgets import notices
from pcst.ui.widgets.text import plain

_MOST_COLUMNS = 16
_MOST_ROWS = 3
_LONGEST_CELL = 24

# Sessions that open the same large files of the server share one graph.
_shared: WeakValueDictionary[Hashable, Preview] = WeakValueDictionary()


def read_upload(
    upload: Upload, key: str, take: Callable[[list[Source]], None], grouped: bool = False
) -> Preview:
    """Read the user's files and show how that went. `take` gets those that are added here."""

    def list_files() -> None:
        for place, file in enumerate(upload.files):
            name = file.name if len(file.name) <= 36 else f"{file.name[:22]}…{file.name[-13:]}"
            st.button(
                plain(name),
                key=f"{key}.remove.{place}",
                help="Remove this file",
                icon=":material/close:",
                icon_position="right",
                on_click=upload.remove,
                args=(file,),
            )
        with st.popover("Add a file", icon=":material/add:"):
            uploader("A node table is added; a new graph replaces this one", f"{key}.more", take)

    def offer(error: InputError) -> bool:
        """A solver finds some faults of the files, such as terminals that nothing can join."""
        choices = (choice for question in error.questions for choice in question.choices)
        if helps := any(not choice.hints.items() <= upload.hints.items() for choice in choices):
            show_error(error, upload.hints, f"{key}.solver")
        return helps

    upload.publish()
    notices.answer_with(offer)
    files, hints = upload.files, upload.hints
    return _read_and_show(files, upload.key, hints, key, grouped, list_files)


def read_paths(
    paths: Sequence[Path], version: Hashable, hints: dict[str, object], key: str, grouped: bool
) -> Preview:
    """The same for files of the server, which are read again when `version` changes."""
    return _read_and_show(paths, version, hints, key, grouped, lambda: None)


def _read_and_show(
    files: Sequence[Source] | Sequence[Path],
    version: Hashable,
    hints: dict[str, object],
    key: str,
    grouped: bool,
    list_files: Callable[[], None],
) -> Preview:
    stated = dict(hints)
    job = (version, repr(sorted(stated.items())), grouped)

    def read(_: object) -> Preview:
        try:
            known = _shared.get(job) or preview(files, Hints.of(stated), grouped)
        except InputError as error:  # the hints contradict each other
            return Preview(error=error)
        return _shared.setdefault(job, known)

    with notices.place(), st.container(key=f"import-{key}"):
        found = jobs.run(f"{key}.read", job, read, "Reading")
        with st.container():  # always there, or what follows would move and so close
            if found.error:
                show_error(found.error, hints, key)
        notes, names = found.graph.notes if found.graph else (), [file.name for file in files]
        doubts = [note for note in notes if isinstance(note, WarningNote)]
        title = "What was understood so far" if found.error else _summary(names, doubts)
        state = f"{key}.details.{bool(found.error)}"
        with st.expander(title, bool(found.error), key=state, icon=":material/table_view:"):
            show_notes(doubts, hints, f"{key}.warning")
            with st.container(horizontal=True, gap="xsmall"):
                menus = st.popover(
                    "Correct the columns",
                    icon=":material/table_edit:",
                    key=f"{key}.correcting",
                    on_change="rerun",
                )
                if menus.open:  # its thirty menus would slow every click on the page
                    with menus:
                        corrections.show_menus(f"{key}.menus", hints, found.tables, names, grouped)
                if found.layers or hints.keys() & {*FOR_LINES, "unit"}:
                    with st.popover("Layers and gaps", icon=":material/layers:"):
                        show_map_settings(f"{key}.map", hints, found.layers)
                if hints:
                    st.button("Undo my choices", on_click=hints.clear, icon=":material/undo:")
                list_files()
            # First comes the table in question. A graph file's bare list of nodes shows nothing.
            place = found.error.place if found.error else ""
            titles = [table.title for table in found.tables]
            for table in sorted(found.tables, key=lambda each: each.title not in place):
                if len(table.columns) > 1 or titles.count(table.title) == 1:
                    _show_table(table, grouped)
            show_notes([note for note in notes if note not in doubts], hints, f"{key}.note")
    return found


def show_error(error: InputError, hints: dict[str, object], key: str) -> None:
    """As questions, where an answer would mend it."""
    if not error.questions:
        st.error(plain(error.plain))
        return
    count = len(error.questions)
    st.subheader("One question" if count == 1 else f"{count} questions", anchor=False)
    if error.place:
        st.caption(f"About {plain(error.place)}. You can change your answer later.")
    for place, question in enumerate(error.questions):
        ask(question, hints, f"{key}.{place}")


def _summary(names: Sequence[str], doubts: Sequence[str]) -> str:
    """One line, which the page's style cuts short."""
    text = f"How your {'file was' if len(names) == 1 else f'{len(names)} files were'} read"
    if doubts:
        text += f" :orange-badge[{counted(len(doubts), 'warning')}] {plain(doubts[0][:200])}"
    return text


def _show_table(table: TablePreview, grouped: bool) -> None:
    """The first rows, with its role above each column that has one."""
    roles = {title: corrections.role_title(role, grouped) for role, title in table.roles.items()}
    shown = [at for at, name in enumerate(table.columns) if at < _MOST_COLUMNS or name in roles]
    shown.sort(key=lambda at: table.columns[at] not in roles)  # so that a phone shows them

    def row(tag: str, cells: Sequence[str]) -> str:
        def cell(at: int) -> str:
            text = cells[at] if len(cells[at]) <= _LONGEST_CELL else cells[at][:_LONGEST_CELL] + "…"
            role = roles.get(table.columns[at])
            badge = f"<small>{escape(role or 'not used')}</small>" * (tag == "th" and bool(roles))
            return f"<{tag} class={'used' if role else 'unused'}>{badge}{escape(text)}</{tag}>"

        return f"<tr>{''.join(map(cell, shown))}</tr>"

    kind = "edges" if table.holds_edges else "nodes"
    caption = f"<b>{escape(table.title)}</b>: {counted(table.row_count, 'row')} of {kind}"
    rows = row("th", table.columns) + "".join(row("td", each) for each in table.rows[:_MOST_ROWS])
    st.html(f'<div class="first-rows"><p>{caption}</p><div tabindex="0"><table>{rows}</table>')
