"""The `pcst` command. Each module here holds one subcommand, named `command`."""

import pkgutil
from importlib import import_module
from typing import Any

import click

from pcst.model.errors import InputError, PcstError

_COMMANDS = [module.name for module in pkgutil.iter_modules(__path__) if not module.ispkg]


class _Commands(click.Group):
    """Imports only the subcommand that is asked for, and turns our errors into one message."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return import_module(f"pcst.cli.{cmd_name}").command if cmd_name in _COMMANDS else None

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except PcstError as error:
            click.echo(f"pcst: {error}", err=True)
            ctx.exit(2 if isinstance(error, InputError) else 1)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="pcst")
def main() -> None:
    """Prize-collecting Steiner trees: solve, compare and animate."""
