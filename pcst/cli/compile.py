"""`pcst compile`."""

import time
from collections.abc import Callable
from functools import partial

import click

from pcst import compat
from pcst.kernels import cache, jaccard
from pcst.model.errors import SolverError
from pcst.solvers import running
from pcst.solvers.registry import ALGORITHMS


def _parts() -> dict[str, Callable[[], None]]:
    # The textbook variant goes first: the app's own process is compiling `gw` meanwhile.
    algorithms = {name: partial(running.warm_up, name) for name in ("gw-textbook", *ALGORITHMS)}
    return {**algorithms, "pcst_fast": compat.warm_up, "group data": jaccard.warm_up}


@click.command("compile")
def command() -> None:
    """Compile every solver now, as for a container image or a cluster's shared disk."""
    if (folder := cache.writable_folder()) is None:
        raise SolverError("no cache folder can be written to; name one in NUMBA_CACHE_DIR")
    cache.announced.set()
    for name, warm_up in _parts().items():
        started = time.perf_counter()
        warm_up()
        click.echo(f"{name:<18}{time.perf_counter() - started:5.1f} s")
    if cache.unsaved:
        raise SolverError(f"the compiled code could not be kept in {folder}: {cache.unsaved[0]}")
    click.echo(f"The compiled code is in {folder}")
