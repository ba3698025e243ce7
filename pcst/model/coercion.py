"""From what callers have in hand (lists, sets, dicts, pandas objects) to the arrays of a model."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Final

import numpy as np

from pcst.model.arrays import Floats, Indices
from pcst.model.errors import InputError

_LAYOUT: Final = ("C", "W", "A", "E")


def numbers(values: object, what: str) -> Floats:
    try:
        array = np.require(values, np.float64, _LAYOUT)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{what} must be numbers ({error})") from None
    if array.ndim != 1:
        raise InputError(f"{what} must be a flat list of numbers, not of shape {array.shape}")
    return array


def checked_indices(values: object, size: int, what: str, columns: int | None = None) -> Indices:
    tail = () if columns is None else (columns,)
    array = _array(values, what)
    if array.size == 0:
        return np.empty((0, *tail), np.int32)
    if array.shape[1:] != tail or array.ndim == 0:
        cause = f"{what} is missing or surplus: the array has the shape {array.shape}"
        if array.ndim == 2 and len(array) == columns:
            cause += "; give one row an edge, so transpose it (edge_index.T)"
        raise InputError(cause)
    if array.dtype.kind not in "iu":
        array = _whole_numbers(array, what)
    if array.min() < 0 or array.max() >= size:
        unknown = array[(array < 0) | (array >= size)][0]
        raise InputError(f"{what} is {unknown:.0f}, but the nodes are 0 to {size - 1}")
    return np.require(array, np.int32, _LAYOUT)


def _array(values: object, what: str) -> np.ndarray:
    try:
        array = np.asarray(values)
        if array.ndim or not isinstance(values, Iterable):
            return array
        if not hasattr(values, "tocoo"):
            return np.asarray(list(values))  # a set, a generator or a view
    except (TypeError, ValueError):
        raise InputError(f"{what} is missing: the rows differ in length") from None
    raise InputError("a sparse matrix is a whole graph: use pcst.solve(matrix, prize=...)")


def _whole_numbers(array: np.ndarray, what: str) -> Floats:
    if array.dtype.kind == "b":
        raise InputError(f"{what} is not a whole number; for a mask, give np.flatnonzero(mask)")
    if array.dtype.kind in "OU" and any(isinstance(item, str) for item in array.flat):
        raise InputError(
            f"{what} is not a whole number; for nodes with names, use pcst.read or a NetworkX graph"
        )
    try:
        floats = array.astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{what} is missing, or not a whole number") from None
    if not (np.isfinite(floats).all() and (floats % 1 == 0).all()):
        raise InputError(f"{what} is not a whole number")
    return floats


def label_list(labels: Iterable[Hashable] | None) -> Sequence[Hashable]:
    if isinstance(labels, Sequence):
        return labels
    if hasattr(labels, "tolist"):
        labels = labels.tolist()  # type: ignore[union-attr]
    if not isinstance(labels, Iterable | None):
        raise InputError(f"labels must be a list with one name a node, not {labels!r}")
    return list(labels or ())


def by_node(values: object, labels: Sequence[Hashable], what: str) -> object:
    """A dict, or a Series indexed by the labels, in the nodes' order; anything else as it is."""
    if isinstance(values, np.ndarray) or not hasattr(values, "items") or hasattr(values, "columns"):
        return values
    if isinstance(values, Mapping):
        known = set(labels)
        for stranger in (key for key in values if key not in known):
            raise InputError(f"the {what} name {stranger!r}, which is not a node of the graph")
        return [values.get(label, 0.0) for label in labels]
    keyed = dict(values.items())
    # A Series that only counts its rows goes by position, as an array does.
    if isinstance(labels, range) or list(keyed) == list(range(len(keyed))):
        return values
    return [keyed[label] for label in labels] if keyed.keys() == set(labels) else values


def nodes_spanned(edges: object, keys: Iterable[Hashable]) -> range:
    """The nodes 0 to n - 1 of a graph that only its edges and a dict describe."""
    most = np.iinfo(np.int32).max
    ends = checked_indices(edges, most, "an edge's endpoint", columns=2)
    keyed = checked_indices(np.array(list(keys), object), most, "a key of the prizes")
    return range(1 + int(max(ends.max(initial=-1), keyed.max(initial=-1))))


def names_as_indices(nodes: object, labels: Sequence[Hashable], role: str) -> object:
    """Nodes given as text are looked up among the labels. Numbers are indices."""
    if isinstance(nodes, np.ndarray) and nodes.dtype.kind not in "OU":
        return nodes
    if nodes is None:
        return ()
    items = list(nodes) if isinstance(nodes, Iterable) and not isinstance(nodes, str) else [nodes]
    if not items or not all(isinstance(item, str) for item in items):
        return items
    return find_nodes(items, labels, role)


def find_nodes(
    wanted: object, labels: Sequence[Hashable], role: str, absent: list[Hashable] | None = None
) -> Indices:
    """The indices of one node, or of a collection of nodes, given by their labels.

    Labels of no node are an error, unless `absent` is there to collect them.
    """
    places: dict[object, int] = {label: place for place, label in enumerate(labels)}
    if wanted is None:
        return np.empty(0, np.int32)
    alone = isinstance(wanted, str) and wanted in places
    items = list(wanted) if isinstance(wanted, Iterable) and not alone else [wanted]
    if items and all(isinstance(item, bool | np.bool_) for item in items):
        raise InputError(f"the {role}s are a mask; give the nodes themselves")
    if isinstance(wanted, str) and not all(item in places for item in items):
        items = [wanted]  # one name, rather than a node a letter
    for item in items:
        if not isinstance(item, Hashable) or (item not in places and absent is None):
            raise InputError(f"the {role} {item!r} is not a node of the graph")
        if item not in places and absent is not None:
            absent.append(item)
    return np.array([places[item] for item in items if item in places], np.int32)


def plain_label(label: Hashable) -> int | str:
    """A node's id as JSON can hold it."""
    return int(label) if isinstance(label, int | np.integer) else str(label)
