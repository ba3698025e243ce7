"""What the subproblems of one search share, and how a search starts smaller ones."""

import threading
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, Protocol

import numpy as np

from pcst.solvers.ascent.problem.graph import INFINITE, Graph
from pcst.solvers.ascent.problem.tree import Tree
from pcst.solvers.ascent.search.settings import Settings


class SearchState:
    """The best tree so far, which is one of the search's first graph, and what follows from it."""

    def __init__(self, settings: Settings, node_count: int, value: int = INFINITE) -> None:
        self._settings, self._lock = settings, threading.Lock()
        self.best: Tree | None = None
        self.value = value
        # Only trees below it matter. It is an array so that compiled code sees it fall.
        self.cutoff = np.array([value - settings.margin])
        self.prunings = np.zeros(node_count, np.int32)  # of the branches on each node
        self.has_ended = False

    def offer(self, tree: Tree) -> bool:
        """Keep the tree if it is the best so far, and say whether it is."""
        with self._lock:
            is_best = tree.value < self.value
            if is_best:
                self.best, self.value = tree, tree.value
                self.cutoff[0] = tree.value - self._settings.margin
        if is_best and self._settings.on_tree is not None:
            self._settings.on_tree(tree)
        return is_best

    def is_over(self) -> bool:
        settings = self._settings
        if self.has_ended or settings.rules.flag[0]:
            return True
        return settings.is_cancelled is not None and settings.is_cancelled()


class SearchResult(NamedTuple):
    best: Tree | None  # None if no tree was found below the given value
    is_proven: bool  # no better tree exists
    subproblems: int
    ticks: int = 0  # a measure of its work, from the searches that keep one


class Subsolver(Protocol):
    """Solves the smaller problems that a search poses: its components, and the subgraphs of its
    heuristics. It lets these be searched in the same way as the whole.
    """

    def search(self, graph: Graph, settings: Settings, value: int = INFINITE) -> SearchResult:
        """Look for the best tree below `value`."""

    def run_all(self, node_count: int, jobs: Iterable[Callable[[], Any]]) -> list[Any]:
        """The results of independent searches, which have so many nodes in all."""
