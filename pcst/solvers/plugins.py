"""A user's own algorithm, written in Python: `pcst.algorithm`, and the files that use it."""

import ctypes
import hashlib
import sys
import threading
import traceback
from collections.abc import Callable, Iterable
from concurrent.futures import wait
from contextlib import suppress
from contextvars import ContextVar
from dataclasses import dataclass, fields, replace
from functools import cached_property
from pathlib import Path
from types import ModuleType
from typing import Any, ClassVar, TypeVar

import numpy as np

from pcst.model.errors import InputError, PcstError, SolverError
from pcst.model.groups import GroupQuery
from pcst.model.instance import Problem
from pcst.model.runs.monitor import Monitor, in_background
from pcst.model.runs.trace import Trace, TraceBuilder
from pcst.model.solution import Graph, Outcome
from pcst.model.words import counted
from pcst.solvers import registry
from pcst.validation import checked

Function = TypeVar("Function", bound=Callable[..., Any])
POLL_SECONDS = 0.02
_MOST_EDGES_TOLD = 2_000
_loading: ContextVar["PluginFile | None"] = ContextVar("loading", default=None)
_one_file_at_a_time = threading.RLock()


class NoAnswerInTime(SolverError):
    """The time limit or a stop ended an algorithm that has no answer to stop with."""

    @classmethod
    def of(cls, name: str, monitor: Monitor) -> "NoAnswerInTime":
        when = "before it was stopped" if monitor.stopped else "within the time limit"
        return cls(f"{name} gave no answer {when}")


def algorithm(
    name: str, *, problems: Iterable[Problem] | None = None
) -> Callable[[Function], Function]:
    """Add a function of your own to `ALGORITHMS`. Use it as a decorator.

    The function takes an `Instance` and returns two lists: the indices of its tree's nodes, and
    those of its edges. The answer passes the same check as every other, and a wrong one raises
    `SolverError`.

    Parameters
    ----------
    name : str
        What `solve`, the command line and the app call it: up to 40 letters, digits and hyphens.
    problems : list of str, optional
        The problems that it solves, named as in `Instance`. By default they are ``"pcst"``,
        ``"mwcs"`` and ``"steiner"``. For ``"group"``, the function gets a `GroupQuery`.

    Returns
    -------
    callable
        A decorator that registers the function and returns it unchanged.

    Examples
    --------
    >>> import pcst
    >>> @pcst.algorithm("lone-node")
    ... def lone_node(instance):
    ...     return [instance.prizes.argmax()], []
    >>> path = pcst.Instance([(0, 1), (1, 2)], costs=[1, 1], prizes=[3, 0, 5])
    >>> pcst.solve(path, "lone-node").objective
    3.0
    >>> del pcst.ALGORITHMS["lone-node"]
    """
    registry.check_own_name(name)

    def register(function: Function) -> Function:
        solver = _OwnFunction(name, function, _loading.get())
        registry.add(name, "Your own function", solver, problems)
        return function

    return register


@dataclass(frozen=True)
class PluginFile:
    """The code travels with each run, so that a worker needs no access to this machine's disks."""

    path: str
    code: bytes

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.code).hexdigest()[:15]

    def names(self) -> list[str]:
        return [name for name in list(registry.ALGORITHMS) if registry.origin_of(name) == self]

    def load(self) -> None:
        """Run the file, unless this process has its algorithms already."""
        with _one_file_at_a_time:
            if self.names():
                return
            module = ModuleType(f"pcst_plugin_{self.digest}")
            module.__file__, sys.modules[module.__name__] = self.path, module
            if (folder := str(Path(self.path).parent)) not in sys.path:
                sys.path.append(folder)  # for the modules beside it
            token = _loading.set(self)
            try:
                exec(compile(self.code, self.path, "exec"), module.__dict__)
            except (Exception, SystemExit) as error:
                cause = error.cause if isinstance(error, InputError) else _described(error)
                raise InputError(cause, self.path, _line_in(self.path, error)) from None
            finally:
                _loading.reset(token)


def load_file(path: str) -> list[str]:
    """The names of a file's algorithms. No upload and no address may lead here."""
    try:
        file = PluginFile(str(Path(path).resolve()), Path(path).read_bytes())
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}".lower(), path) from None
    file.load()
    if not file.names():
        raise InputError('offers no algorithm; put @pcst.algorithm("name") on a function', path)
    return file.names()


@dataclass(frozen=True)
class _OwnFunction:
    name: str
    function: Callable[..., Any]
    origin: PluginFile | None
    is_program: ClassVar[bool] = False

    @cached_property
    def digest(self) -> str:
        if self.origin is None:
            with suppress(OSError):
                return PluginFile("", Path(self._path).read_bytes()).digest
        return self.origin.digest if self.origin else ""

    @property
    def _path(self) -> str:
        module = sys.modules.get(getattr(self.function, "__module__", ""))
        return getattr(module, "__file__", None) or ""

    def solve(self, graph: Graph, monitor: Monitor, *, trace: bool = False) -> Outcome:
        nodes, edges = self._answer(graph, monitor)
        # With controls this graph is a transformed one, whose answer must be valid to be restored.
        with monitor.paused():
            outcome = checked(graph, Outcome(nodes, edges), self.name)
        if not trace:
            return outcome
        return replace(outcome, trace=_as_listed(self.name, graph, outcome.nodes, edges))

    def _answer(self, graph: Graph, monitor: Monitor) -> tuple[Any, Any]:
        """The function runs on a thread of its own, so that a limit ends even an endless loop."""
        threads: list[int] = []

        def call() -> tuple[Any, Any]:
            threads.append(threading.get_ident())
            return self._pair(self.function(_copied(graph)))

        future = in_background(call)
        while not wait([future], POLL_SECONDS).done:
            if monitor.should_stop and threads:
                ctypes.pythonapi.PyThreadState_SetAsyncExc(
                    ctypes.c_ulong(threads[0]), ctypes.py_object(SystemExit)
                )
                raise NoAnswerInTime.of(self.name, monitor)
        error = future.exception()
        if error is None or isinstance(error, PcstError | MemoryError):
            return future.result()
        line = _line_in(self._path, error)
        place = f" in {Path(self._path).name}, line {line}" if line else ""
        raise SolverError(f"{self.name} failed{place}: {_described(error)}") from error

    def _pair(self, answer: Any) -> tuple[Any, Any]:
        try:
            nodes, edges = (x if isinstance(x, np.ndarray) else np.array([*x]) for x in answer)
        except (TypeError, ValueError):
            wanted = "two lists, of node indices and of edge indices"
            raise SolverError(f"{self.name} must return {wanted}, not {answer!r:.60}") from None
        return nodes, edges


def _copied(graph: Any) -> Any:
    """A function that changes its input must not change what its answer is measured by."""
    if isinstance(graph, GroupQuery):
        groups = {name: graph.graph.groups[name].copy() for name in graph.groups}
        return replace(graph, graph=_copied(replace(graph.graph, groups=groups)))
    values = {each.name: getattr(graph, each.name) for each in fields(graph)}
    return replace(graph, **{k: x.copy() for k, x in values.items() if isinstance(x, np.ndarray)})


def _described(error: BaseException) -> str:
    text = error.msg if isinstance(error, SyntaxError) else str(error)
    return f"{type(error).__name__}: {text}".removesuffix(": ")


def _line_in(path: str, error: BaseException) -> int | None:
    """The last line of the user's file that led to the error."""
    if isinstance(error, SyntaxError) and error.filename == path:
        return error.lineno
    frames = traceback.walk_tb(error.__traceback__)
    lines = [line for frame, line in frames if frame.f_code.co_filename == path]
    return lines[-1] if lines else None


def _as_listed(name: str, graph: Graph, nodes: Any, edges: Any) -> Trace:
    """We cannot see inside the function, but it often lists its edges as it found them."""
    story = TraceBuilder(("show the edges in the order in which the function lists them",))
    edges = edges.astype(np.int32)
    times = np.arange(1, len(edges) + 1)
    story.step(0, f"{name} lists {counted(len(edges), 'edge')}.", 0)
    for time in times[:: -1 - len(edges) // _MOST_EDGES_TOLD].tolist():
        tail, head = (graph.labels[end] for end in graph.edges[edges[time - 1]])
        story.step(time, f"Edge {time:,} of the answer joins {tail} and {head}.", 0, "tree")
    entry = np.full(graph.node_count, len(edges))
    np.minimum.at(entry, graph.edges[edges], times[:, None])
    story.mark("edges", "tree", edges, times, legend="tree")
    story.mark("nodes", "tree", nodes, entry[nodes], legend="tree")
    return story.build(max(1, len(edges)))
