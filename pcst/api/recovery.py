"""`pcst.recover`."""

import math
from dataclasses import replace
from functools import partial
from numbers import Integral
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.sparse.linalg import LinearOperator

from pcst.images.recovery import ForestProjection, Recovery, cosamp
from pcst.model.arrays import Indices
from pcst.model.errors import InputError
from pcst.model.instance import Instance
from pcst.model.runs.monitor import Monitor
from pcst.model.runs.options import Option


def recover(
    matrix: Any,
    measurements: ArrayLike,
    shape_or_graph: Any,
    sparsity: int,
    pieces: int = 1,
    *,
    control: Monitor | None = None,
) -> Recovery:
    """Find a sparse, connected signal x from a few measurements ``matrix @ x``.

    This is compressed sensing by the method CoSaMP, which here keeps a prize-collecting Steiner
    forest of entries in each round, and not just the largest ones.

    Parameters
    ----------
    matrix : array, sparse matrix or SciPy LinearOperator
        It has a row for each measurement, and may be complex, though the signal is real. An
        operator needs ``rmatvec``.
    measurements : array
        The measured values.
    shape_or_graph : tuple, NetworkX graph, Instance or sparse matrix
        Says which entries are neighbours. It is the shape of an image or a volume, whose entries
        run as in ``image.ravel()``, or a graph with a node for each entry.
    sparsity : int
        How many entries are not 0. Too high a guess does less harm than too low a one.
    pieces : int, default 1
        How many connected pieces they may form. Pixels are joined by sides, not by corners.
    control : Control, optional
        Lets another thread stop the run.

    Returns
    -------
    object
        Its ``values`` are the signal, in the given shape or in the order of the nodes, with up to
        12 % more entries than `sparsity`. Its ``residual`` is the share of the measurements that
        they leave unexplained. If that is far above the share of noise, there were too few
        measurements, and the values are wrong.

    References
    ----------
    C. Hegde, P. Indyk and L. Schmidt. A fast, adaptive variant of the Goemans-Williamson
    scheme for the prize-collecting Steiner tree problem. 11th DIMACS Challenge Workshop, 2014.

    Examples
    --------
    150 measurements recover an image of 900 pixels.

    >>> import numpy as np, pcst
    >>> image = np.zeros((30, 30))
    >>> image[10, 5:25] = image[10:28, 15] = 1
    >>> matrix = np.random.default_rng(0).normal(size=(150, image.size))
    >>> found = pcst.recover(matrix, matrix @ image.ravel(), image.shape, sparsity=37)
    >>> np.allclose(found.values, image)
    True
    """
    matrix, measured = _checked_matrix(matrix), _finite(measurements, "measurements").ravel()
    rows, columns = matrix.shape
    if len(measured) != rows:
        raise InputError(
            f"the matrix has {rows:,} rows, but there are {len(measured):,} measurements"
        )
    edges, shape = _graph(shape_or_graph, columns)
    sparsity = Option("sparsity", "integer", 1, "", least=1, most=columns).checked(sparsity)
    pieces = Option("pieces", "integer", 1, "", least=1).checked(pieces)
    if np.iscomplexobj(measured) and matrix.dtype.kind != "c":
        raise InputError("the signal is real, so a real matrix cannot give complex measurements")
    projection = partial(ForestProjection, edges, min(pieces, sparsity))
    monitor = control or Monitor()
    with monitor.running(None):
        found = cosamp(matrix, measured, sparsity, projection, monitor)
    return replace(found, values=found.values.reshape(shape))


def _finite(given: Any, name: str) -> np.ndarray:
    values = np.asarray(given)
    if values.dtype.kind not in "biufc" or not np.isfinite(values.sum()):
        raise InputError(f"the {name} must hold finite numbers only")
    return values.astype(complex if values.dtype.kind == "c" else float, copy=False)


def _checked_matrix(matrix: Any) -> Any:
    if isinstance(matrix, LinearOperator):
        try:
            _finite(matrix.rmatvec(np.ones(matrix.shape[0])), "matrix")
        except NotImplementedError:
            raise InputError("the LinearOperator needs an rmatvec, its transpose") from None
        return matrix
    if sparse.issparse(matrix):
        matrix = sparse.csc_array(matrix)
        return matrix.astype(_finite(matrix.data, "matrix").dtype)
    if np.ndim(matrix) != 2:
        raise InputError(f"the matrix must have rows and columns, not the shape {np.shape(matrix)}")
    return _finite(matrix, "matrix")


def _graph(given: Any, columns: int) -> tuple[Indices, tuple[int, ...]]:
    """The edges, and the shape of the signal."""
    edges: Any = None
    if isinstance(given, Instance):
        edges, shape = given.edges, (given.node_count,)
    elif isinstance(given, nx.Graph):
        places = {node: place for place, node in enumerate(given)}
        edges, shape = [(places[one], places[other]) for one, other in given.edges()], (len(given),)
    elif sparse.issparse(given) and given.shape[0] == given.shape[1]:
        edges, shape = (
            np.transpose(sparse.triu(abs(given) + abs(given.T), 1).nonzero()),
            given.shape[:1],
        )
    elif isinstance(given, tuple | list) and all(
        isinstance(x, Integral) and int(x) > 0 for x in given
    ):
        shape = tuple(given)
    else:
        raise InputError("shape_or_graph must be a shape such as (140, 140), or a graph")
    if math.prod(shape) != columns:
        raise InputError(
            f"the matrix has {columns:,} columns, but the signal has {math.prod(shape):,} entries"
        )
    if edges is None:
        nodes = np.arange(columns).reshape(shape)
        along = (np.moveaxis(nodes, axis, 0) for axis in range(len(shape)))
        edges = np.concatenate([np.column_stack([x[:-1].ravel(), x[1:].ravel()]) for x in along])
    return np.array(edges, np.int32).reshape(-1, 2), shape
