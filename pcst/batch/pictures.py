"""Trace many pictures: a task for each, and the row that it gives."""

import hashlib
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath
from typing import Any

import pcst
from pcst.batch.cases import IMAGES, Case, find_cases
from pcst.batch.picture_table import FIGURES, PictureRow
from pcst.formats.text.sources import Source, is_clutter, open_sources
from pcst.model.errors import InputError, PcstError
from pcst.parallel.cores import TaskRunner

_UNREADABLE = (".heic", ".heif")  # photographs all the same, so they get a row that says why
_FILE_SETTINGS = ("erase", "region", "strokes")


@dataclass(frozen=True)
class PictureTask:
    """It carries its files' bytes, so that a worker needs no access to this machine's disks."""

    name: str
    case: Case
    settings: Mapping[str, Any]  # keywords of `find_support`
    wants_overlay: bool = False
    key: str = ""  # changes with the files, the settings and the version of pcst
    error: str = ""  # in loading the files


@dataclass(frozen=True)
class PictureResult:
    row: PictureRow
    overlay: bytes | None = field(default=None, repr=False)


def find_pictures(inputs: Sequence[str], skip: Sequence[str]) -> dict[str, Case]:
    """By a name that starts with the given folder's own, wherever the command is run from."""
    pictures = {}
    for given in inputs:
        folder = Path(os.path.abspath(given))
        others = [
            Case(path.stem, "", (path,))
            for path in sorted(folder.rglob("*.[hH][eE][iI]?"))
            if path.suffix.lower() in _UNREADABLE and not is_clutter(path.name)
        ]
        if others and not any(path.suffix.lower() in IMAGES for path in folder.rglob("*")):
            cases = others
        elif folder.is_file() and folder.suffix.lower() in _UNREADABLE:
            cases = [Case(folder.stem, "", (folder,))]
        else:
            cases = [case for case in find_cases([given], skip=skip) if case.is_image] + others
        top = folder.parent if folder.is_dir() else folder.parent.parent
        for case in cases:
            file = case.files[0]
            path = os.path.abspath(file.name if isinstance(file, Source) else file)
            pictures[Path(os.path.relpath(path, top)).as_posix()] = case
    if not pictures:
        raise InputError("holds no pictures", inputs[0])
    return pictures


def tasks_for(
    pictures: Mapping[str, Case], settings: Mapping[str, Any], wants_overlay: bool
) -> Iterator[PictureTask]:
    """`evidence` among the settings is a folder with a map named like each picture."""
    shared = dict(settings)
    folder = shared.pop("evidence", None)
    digest = hashlib.sha256(pcst.__version__.encode())
    for name in sorted(shared):
        if name in _FILE_SETTINGS:
            files = open_sources(*(shared[name] if name == "strokes" else [shared[name]]))
            shared[name] = files if name == "strokes" else files[0]
            digest.update(b"".join([name.encode(), *(file.data for file in files)]))
        else:
            digest.update(repr((name, shared[name])).encode())
    maps = {} if folder is None else {x.stem: x for x in sorted(Path(folder).iterdir())}
    for name, case in pictures.items():
        task, own = PictureTask(name, case, shared, wants_overlay), digest.copy()
        try:
            if folder is not None:
                if (stem := PurePosixPath(name).stem) not in maps:
                    raise InputError(f"holds no evidence named {stem}", folder)
                evidence = open_sources(maps[stem])[0]
                own.update(evidence.data)
                task = replace(task, settings=shared | {"evidence": evidence})
            loaded = case.loaded()
            key = replace(loaded, name="", set="").digest(own.hexdigest(), loaded.truth_digest)
            yield replace(task, case=loaded, key=key)
        except InputError as error:
            yield replace(task, error=error.plain)


def perform(task: PictureTask) -> PictureResult:
    # Only the workers need Numba and SciPy.
    from pcst.api.images import find_support, picture_in
    from pcst.api.support_files import overlay_png
    from pcst.formats.images.masks import read_truth
    from pcst.images.support import score

    if task.error:
        return failed(task, task.error)
    settings = dict(task.settings)
    try:
        picture = picture_in(task.case.files[0], settings.pop("frame", None), settings)
        support = find_support(picture, **settings)
        answer, overlay = support.to_dict(), overlay_png(support) if task.wants_overlay else None
    except (PcstError, MemoryError) as error:
        return failed(task, error)
    row = {name: answer[name] for name in FIGURES}
    try:
        if task.case.truth:
            row["f1"] = score(support.mask, read_truth(task.case.truth, picture).pixels)["f1"]
    except InputError as error:
        answer["notes"].append(f"no F1, since {error.plain}")
    about = {"file": task.name, "notes": "; ".join(answer["notes"]), "key": task.key}
    return PictureResult(row | about, overlay)


def failed(task: PictureTask, error: BaseException | str) -> PictureResult:
    cause = error.cause if isinstance(error, InputError) else str(error) or type(error).__name__
    return PictureResult({"file": task.name, "error": cause, "key": task.key})


TRACING = TaskRunner(perform, failed)
