"""The flags that choose and set an algorithm, for `pcst solve` and `pcst animate`."""

import sys
from collections.abc import Callable, Sequence
from contextlib import redirect_stdout
from functools import partial
from typing import Any

import click

from pcst.api.solve import answer
from pcst.cli.shared.file_flags import read_files
from pcst.cli.shared.own_flags import chosen_algorithm, own_flags
from pcst.cli.shared.project import project_among, resumed
from pcst.cli.shared.running import (
    Command,
    given,
    interruptible,
    option_flag,
    option_flags,
    pair_flag,
    sources_flag,
    time_limit_flag,
)
from pcst.formats.hints import Goal, Hints
from pcst.model.errors import InputError
from pcst.model.instance import Instance
from pcst.model.runs.monitor import Monitor
from pcst.model.solution import Solution
from pcst.solvers import registry
from pcst.solvers.transformations.controls import JOBS, OPTIONS, named_nodes, with_controls
from pcst.solvers.transformations.forcing import Restriction

_ENTRIES = [entry for entry in registry.ALGORITHMS.values() if entry.problems != ("group",)]
_DEFAULTS = (
    "auto gives the best answer that 5 s can find. By default gw; to solve MWCS, auto; and "
    "branch-and-bound for arcs, node costs, or terminals beside prizes."
)


def solver_flags(command: Command) -> Command:
    names = ", ".join(entry.name for entry in _ENTRIES)
    flags: list[Callable[..., Any]] = [
        click.option("--algorithm", metavar="NAME", help=f"One of {names}. {_DEFAULTS}"),
        click.option("--root", metavar="ID", help="A node that the tree must hold."),
        pair_flag,
        time_limit_flag,
        own_flags,
        option_flags(_ENTRIES),
        *_control_flags(),
    ]
    for flag in reversed(flags):
        command = flag(command)
    return command


def _control_flags() -> list[Callable[[Command], Command]]:
    tree_cost, *others = map(option_flag, (*OPTIONS.values(), JOBS))
    scheduler = click.option(
        "--scheduler", metavar="ADDRESS", help="Do the stability runs on this Dask cluster."
    )
    return [tree_cost, sources_flag, *others, scheduler]


def read_for(files: Sequence[str], hints: Hints, flags: dict[str, Any]) -> Instance:
    """The instance, with its root and pairs."""
    priced, several = flags["tree_cost"] is not None, (flags["trees"] or 1) > 1
    forest = priced or several or bool(flags["pairs"])
    goal = Goal(flags["root"], forest, lone_trees=several or (priced and not flags["sources"]))
    project = project_among(files)
    instance = resumed(project, hints, flags) if project else read_files(files, hints, goal)
    try:
        return instance.with_pairs(flags["pairs"]) if flags["pairs"] else instance
    except InputError as error:
        raise error.in_file(", ".join(files)) from None


def solve_instance(instance: Instance, files: Sequence[str], trace: bool, **flags: Any) -> Solution:
    flags["algorithm"] = chosen_algorithm(flags["algorithm"], flags.pop("own"))
    del flags["root"], flags["pairs"]  # they are part of the instance by now
    if trace and instance.maximise:  # an animation is there to show the moats
        flags["algorithm"] = flags["algorithm"] or "gw"
    try:
        texts, forced = flags.pop("sources"), flags.pop("forced", {})
        sources = named_nodes(instance, texts) if texts else None
        controlled = with_controls(instance, sources, **{name: flags.pop(name) for name in OPTIONS})

        def solve(monitor: Monitor) -> Solution:
            solver = partial(answer, monitor=monitor, trace=trace, **given(flags))
            return Restriction(controlled, forced).solve(solver, monitor)

        with redirect_stdout(sys.stderr):  # what a plugin prints must not spoil --json
            return interruptible(solve)
    except InputError as error:
        raise error.in_file(", ".join(files)) from None
