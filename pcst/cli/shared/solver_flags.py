"""The flags that choose and set an algorithm, for `pcst solve` and `pcst animate`."""

from collections.abc import Sequence
from typing import Any

import click

from pcst.cli.shared.file_flags import read_files
from pcst.cli.shared.running import Command, given, interruptible, option_flags, time_limit_flag
from pcst.formats.hints import Hints
from pcst.model.errors import InputError
from pcst.model.solution import Solution
from pcst.solvers import registry, running

_ENTRIES = [entry for entry in registry.ALGORITHMS.values() if entry.problems != ("group",)]
_DEFAULTS = (
    "auto gives the best answer that 5 s can find. By default gw; to solve MWCS, auto; and "
    "branch-and-bound for arcs, node costs, or terminals beside prizes."
)


def solver_flags(command: Command) -> Command:
    names = ", ".join(entry.name for entry in _ENTRIES)
    flags = [
        click.option("--algorithm", metavar="NAME", help=f"One of {names}. {_DEFAULTS}"),
        click.option("--root", metavar="ID", help="A node that the tree must hold."),
        time_limit_flag,
        option_flags(_ENTRIES),
    ]
    for flag in reversed(flags):
        command = flag(command)
    return command


def solve_files(files: Sequence[str], hints: Hints, trace: bool, **flags: Any) -> Solution:
    instance = read_files(files, hints)
    if trace and instance.maximise:  # an animation is there to show the moats
        flags["algorithm"] = flags["algorithm"] or "gw"
    try:
        return interruptible(
            lambda control: running.run(instance, control=control, trace=trace, **given(flags))
        )
    except InputError as error:
        raise type(error)(error.cause, error.file or ", ".join(files), error.line) from None
