"""`pcst app`."""

import os
from pathlib import Path

import click

from pcst.cli.shared.own_flags import own_flags
from pcst.paths import APP_FOLDER
from pcst.ui import server


@click.command("app")
@click.option(
    "--port",
    type=click.IntRange(1, 65535),
    help="The port to listen on. By default 8501, or the next free one.",
)
@click.option(
    "--data",
    type=click.Path(exists=True, file_okay=False, resolve_path=True, path_type=Path),
    metavar="DIR",
    help="Offer the group data and the batches in this folder, so that they need no upload.",
)
@click.option(
    "--address",
    default="localhost",
    show_default=True,
    help="Where to listen. Any but localhost lets in whoever can reach this machine.",
)
@click.option("--browser/--no-browser", default=None, help="Whether to open a browser window.")
@own_flags
def command(
    port: int | None, data: Path | None, address: str, browser: bool | None, own: list[str]
) -> None:
    """Start the app, and open it in a browser."""
    if data is not None:
        os.environ["PCST_DATA"] = str(data)
    server.serve(APP_FOLDER / "app.py", address, port, browser)
