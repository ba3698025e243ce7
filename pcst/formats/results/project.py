"""The app's saved work: the input files, how to read them, and all choices, in one JSON file.

The choices are parameters of the app's address, under the same names.
"""

import base64
import json
import math
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import get_type_hints

import numpy as np

from pcst.formats import limits
from pcst.formats.hints import LAYER_ROLES, Hints
from pcst.formats.text.sources import Source
from pcst.model.errors import InputError
from pcst.model.instance import LARGEST_NUMBER, NO_QUESTION, Instance

FORMAT, VERSION = "pcst-project", 1
SUFFIX = ".pcst.json"
TERMINAL = math.inf  # as a prize: the node must be reached
_COSTS_ONLY = "prizes, terminals and the root are set aside, as there are pairs"
_UNIT_COSTS = f"{_COSTS_ONLY}; each edge costs 1"
_START = re.compile(rb'\s*\{\s*"format"\s*:\s*"%s"' % FORMAT.encode())


@dataclass(frozen=True)
class Project:
    files: Sequence[Source]
    hints: Mapping[str, object]  # keywords of `pcst.read`
    choices: Mapping[str, list[str]]

    def number(self, name: str) -> float | None:
        """The choice of this name, if there is one."""
        for text in self.choices.get(name, ())[-1:]:
            with suppress(ValueError):
                if 0 <= float(text) <= LARGEST_NUMBER:
                    return float(text)
            raise InputError(f"the saved {name} must be a number, 0 or more, not {text[:40]!r}")
        return None

    def edited(self, instance: Instance) -> Instance:
        """The instance of the files with all choices of prizes, terminals, root and pairs."""
        terminals, prizes = (self.choices.get(name, []) for name in ("terminal", "prize"))
        given = given_prizes(instance, terminals, prizes)
        instance = with_prizes(instance, self.number("prize-all"), given)
        instance = instance.with_scaled_prizes(self.number("prizes") or 1.0)
        for name in self.choices.get("root", ())[-1:]:
            instance = replace(instance, root=instance.index_of(name, "root") if name else None)
        pairs = in_twos(self.choices.get("pair", []))
        return with_named_pairs(instance, pairs, bool(self.choices.get("costs-only")))


def can_hold(files: Sequence[Source]) -> bool:
    """Whether the saved file would open again. Base64 takes a third more room."""
    return 1.34 * sum(len(file.data) for file in files) < limits.MARKUP_BYTES


def write_project(project: Project) -> bytes:
    files = [
        {"name": file.name, "base64": base64.b64encode(file.data).decode()}
        for file in project.files
    ]
    content = {"format": FORMAT, "version": VERSION, "reading": project.hints}
    data = json.dumps(content | {"choices": project.choices, "files": files}, indent=1) + "\n"
    return data.encode()


def is_project(source: Source) -> bool:
    return _START.match(source.ascii_start) is not None


def read_project(sources: Sequence[Source]) -> Project | None:
    """The saved work, if that is what these files are."""
    source = next(filter(is_project, sources), None)
    if source is None:
        return None
    if len(sources) > 1:
        raise InputError("saved work holds its own files; open it alone", source.name)
    limits.check_size(len(source.data), limits.MARKUP_BYTES, "the file has", source.name)
    try:
        return _project(json.loads(source.data))
    except json.JSONDecodeError as error:
        raise InputError(f"damaged or cut short: {error.msg}", source.name, error.lineno) from None
    except InputError as error:
        raise error.in_file(source.name) from None
    except (ValueError, RecursionError):
        raise InputError("this saved work is damaged", source.name) from None


def _project(content: Mapping[str, object]) -> Project:
    match content:
        case {"version": int(version)} if version > VERSION:
            raise InputError(
                f"it was saved by a newer pcst (format version {version}; this one reads up to "
                f"{VERSION}). Upgrade pcst to open it"
            )
        case {"version": 1, "reading": dict(hints), "choices": dict(choices), "files": [_, *_]}:
            files = content["files"]
            assert isinstance(files, list)
            limits.check_count(len(files), limits.ARCHIVE_MEMBERS, "files")
            if all(map(_is_texts, choices.values())):
                return Project([*map(_file, files)], checked_hints(hints), choices)
    raise InputError("damaged: its version, reading, choices or files are missing or wrong")


def _file(entry: object) -> Source:
    match entry:
        case {"name": str(name), "base64": str(text)}:
            return Source(
                name.encode(errors="replace").decode(), base64.b64decode(text, None, True)
            )
    raise InputError("damaged: one of its files has no name or no content")


def _is_whole(value: object) -> bool:
    return type(value) is int and abs(value) <= LARGEST_NUMBER


def _is_texts(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(each, str) for each in value)


def checked_hints(stored: Mapping[str, object]) -> dict[str, object]:
    """Hints that come from JSON, provided that each has a known name and its type."""
    types = get_type_hints(Hints)
    for name, value in stored.items():
        kind = types.get(name, ())
        if name == "terminals" or name in LAYER_ROLES:
            fits = _is_texts(value)
        else:
            fits = isinstance(value, kind) or (_is_whole(value) and isinstance(1.0, kind))
        if not fits:
            raise InputError(f"{name[:40]!r} is no way of reading files, or has a wrong value")
    return dict(stored)


def given_prizes(
    instance: Instance, terminals: Sequence[str], prizes: Sequence[str]
) -> dict[str, float]:
    """By name, from names of terminals and texts such as `mill:4`. Others are passed over."""
    known = set(map(str, instance.labels)) if terminals or prizes else set()
    given = {}
    for name, _, text in (each.rpartition(":") for each in prizes):
        with suppress(ValueError):
            if name in known and abs(float(text)) <= LARGEST_NUMBER:
                given[name] = float(text)
    return given | {name: TERMINAL for name in terminals if name in known}


def with_prizes(
    instance: Instance, prize_all: float | None, given: Mapping[str, float]
) -> Instance:
    """One prize for all nodes, and then the given ones, of which `TERMINAL` makes a terminal."""
    if prize_all is None and not given:
        return instance
    prizes = (
        instance.prizes.copy() if prize_all is None else np.full(instance.node_count, prize_all)
    )
    terminals = set(instance.terminals.tolist())
    for node, label in enumerate(instance.labels):
        if (prize := given.get(str(label))) == TERMINAL:
            terminals.add(node)
        elif prize is not None:
            terminals.discard(node)
            prizes[node] = prize
    notes = tuple(note for note in instance.notes if NO_QUESTION not in note)
    return replace(instance, prizes=prizes, terminals=np.array([*terminals], np.int32), notes=notes)


def in_twos(names: Sequence[str]) -> list[tuple[str, str]]:
    """The address lists both nodes of the first pair, then both of the second, and so on."""
    return list(zip(names[::2], names[1::2], strict=False))


def with_named_pairs(
    instance: Instance, pairs: Sequence[tuple[str, str]], costs_only: bool
) -> Instance:
    """`costs_only` first takes away all that the nodes have, and the prizes of the edges."""
    if not pairs:
        return instance
    if costs_only:
        instance = replace(
            instance,
            prizes=np.zeros(instance.node_count),
            costs=instance.costs if instance.costs.any() else np.ones(instance.edge_count),
            root=None,
            terminals=np.empty(0, np.int32),
            node_costs=None,
            edge_prizes=None,
            maximise=False,
            notes=(*instance.notes, _COSTS_ONLY if instance.costs.any() else _UNIT_COSTS),
        )
    return instance.with_pairs(pairs)
