"""`pcst compile`."""

import click

from pcst import compat
from pcst.kernels import cache, jaccard
from pcst.kernels.loading import load, names_of
from pcst.model.errors import SolverError
from pcst.solvers import running
from pcst.solvers.registry import ALGORITHMS


@click.command("compile")
def command() -> None:
    """Compile every solver now, as for a container image or a cluster's shared disk.

    Without this command, each solve compiles only what its input needs, the first time that it
    is needed. Compiling uses all cores, up to eight, and shows its progress.
    """
    if (folder := cache.writable_folder()) is None:
        raise SolverError("no cache folder can be written to; name one in NUMBA_CACHE_DIR")
    cache.announced.set()
    # The textbook variant goes first: the app's own process is compiling `gw` meanwhile.
    names = ("gw-textbook", *ALGORITHMS)
    solvers = [each for name in names for each in ALGORITHMS[name].warm_ups(None)]
    load(solvers + names_of(compat.warm_up, jaccard.warm_up), click.echo)
    for name in names:
        running.warm_up(name)
    if cache.unsaved:
        raise SolverError(f"the compiled code could not be kept in {folder}: {cache.unsaved[0]}")
    click.echo(f"The compiled code is in {folder}")
