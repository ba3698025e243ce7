"""The flags that bring in a user's own algorithms. No other way leads to running their code."""

import functools
import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from typing import Any

import click

from pcst.model.errors import InputError
from pcst.solvers import plugins

_plugin_flag = click.option(
    "--plugin",
    "plugin_files",
    multiple=True,
    metavar="FILE.py",
    help="Run this file, and offer its functions that have @pcst.algorithm. May be repeated.",
)
_command_flag = click.option(
    "--command",
    "programs",
    nargs=2,
    multiple=True,
    metavar='NAME "PROGRAM {stp} {sol}"',
    help="Offer another program, which reads an STP file and writes a solution. May be repeated.",
)


def own_flags(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add `--plugin` and `--command`. The command gets the names that they bring, as `own`."""

    @functools.wraps(command)
    def with_own(
        *, plugin_files: tuple[str, ...], programs: tuple[tuple[str, str], ...], **flags: Any
    ) -> Any:
        with redirect_stdout(sys.stderr):  # what a plugin prints must not spoil --json
            names = [name for path in plugin_files for name in plugins.load_file(path)]
        for name, line in programs:
            from pcst.api.programs import Program  # it imports all the readers

            Program.parse(name, line).load()
            names.append(name)
        for name in {name for name in names if names.count(name) > 1}:
            raise InputError(f"two of your algorithms have the name {name!r}")
        return command(own=names, **flags)

    decorated: Callable[..., Any] = _plugin_flag(_command_flag(with_own))
    return decorated


def chosen_algorithm(named: str | None, own: list[str]) -> str | None:
    """Whoever brings one algorithm and names none means to run it."""
    if named or not own:
        return named
    if len(own) > 1:
        raise InputError(f"choose one of {', '.join(own)} with --algorithm NAME")
    return own[0]
