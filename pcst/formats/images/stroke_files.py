"""Strokes as a JSON file: the features of the marked pixels, so no picture has to go with it."""

import json
from collections.abc import Sequence

import numpy as np

from pcst.formats.limits import MEGABYTE, check_count, check_size
from pcst.formats.text.sources import Input, open_sources
from pcst.model.arrays import Levels
from pcst.model.errors import InputError
from pcst.model.pixels.strokes import FEATURES, MOST_ROWS, Strokes

VERSION = 1
_KIND = "pcst strokes"
_PARTS = ("like", "unlike", "unmarked")
_MOST_BYTES = 150 * MEGABYTE
_MOST_PICTURES = 50
_LARGEST = 1e6  # features are of the order of 1


def strokes_json(strokes: Sequence[Strokes]) -> bytes:
    check_count(len(strokes), _MOST_PICTURES, "pictures with strokes")
    pictures = [
        {"name": each.picture} | {part: _rows(getattr(each, part)) for part in _PARTS}
        for each in strokes
    ]
    content = {"kind": _KIND, "version": VERSION, "pictures": pictures}
    return json.dumps(content, separators=(",", ":")).encode()


def _rows(features: Levels) -> list[list[float]]:
    rows: list[list[float]] = features.astype(float).round(6).tolist()
    return rows


def read_strokes(file: Input) -> tuple[Strokes, ...]:
    source, *others = open_sources(file)
    check_size(len(source.data), _MOST_BYTES, "the file has", source.name)
    try:
        content = json.loads(source.data)
    except json.JSONDecodeError as error:
        if _KIND in error.doc:
            raise InputError(
                f"damaged or cut short: {error.msg}", source.name, error.lineno
            ) from None
        content = None
    except (ValueError, RecursionError):
        content = None
    if others or not isinstance(content, dict) or content.get("kind") != _KIND:
        raise InputError("this is no file of strokes", source.name)
    if content.get("version") != VERSION:
        found = json.dumps(content.get("version"))[:20]
        raise InputError(
            f"the strokes have version {found}; this pcst reads {VERSION}", source.name
        )
    try:
        check_count(len(content["pictures"]), _MOST_PICTURES, "pictures", source.name)
        return tuple(
            Strokes(str(each["name"] or ""), *(_features(each[part]) for part in _PARTS))
            for each in content["pictures"]
        )
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, OverflowError):
        cause = (
            f"each picture needs a name and the parts {', '.join(_PARTS)}, "
            f"each with up to {MOST_ROWS:,} rows of {FEATURES} finite numbers"
        )
        raise InputError(f"the strokes are damaged: {cause}", source.name) from None


def _features(rows: list[list[float]]) -> Levels:
    values = np.array(rows, float).reshape(len(rows), FEATURES)
    if len(values) > MOST_ROWS or not (abs(values) <= _LARGEST).all():
        raise ValueError
    return values.astype(np.float32)
