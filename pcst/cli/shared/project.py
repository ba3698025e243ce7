"""Work that the app has saved, as a command's input. Flags overrule its choices."""

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from pcst.formats.hints import Hints
from pcst.formats.reading import read_sources
from pcst.formats.results.project import Project, is_project, read_project
from pcst.formats.text.sources import Source, open_sources
from pcst.model.instance import Instance
from pcst.solvers.transformations.controls import OPTIONS

_SAVED_AS = {"nodes": "tree-nodes", "seed": "noise-seed"}
_SIZES = ("nodes", "budget")


def project_among(files: Sequence[str]) -> Project | None:
    """Only the start of each file is looked at, and a pipe is left for the readers."""
    for path in filter(os.path.isfile, files):
        with suppress(OSError), open(path, "rb") as file:
            if is_project(Source(path, file.read(200))):
                return read_project(open_sources(*files, unpack=False))
    return None


def resumed(project: Project, hints: Hints, flags: dict[str, Any]) -> Instance:
    """The saved instance. The other choices go into `flags`, with the forced nodes as `forced`."""
    given = {name: value for name, value in vars(hints).items() if value is not None}
    hints = replace(Hints.of(project.hints), **given)
    if flags["root"] is not None:
        project = replace(project, choices={**project.choices, "root": [flags["root"]]})
    instance = project.edited(read_sources(open_sources(*project.files), hints))
    is_sized = any(flags[name] is not None for name in _SIZES)
    for name, option in OPTIONS.items():
        value = project.number(_SAVED_AS.get(name, name.replace("_", "-")))
        if value is not None and flags[name] is None and not (is_sized and name in _SIZES):
            flags[name] = int(value) if option.kind == "integer" else value
    flags["sources"] = flags["sources"] or project.choices.get("sources", ())
    if not flags["own"]:
        flags["algorithm"] = flags["algorithm"] or "auto"
    flags["forced"] = {
        instance.index_of(name): side == "in"
        for side in ("in", "out")
        for name in project.choices.get(side, ())
    }
    return instance
