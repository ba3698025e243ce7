"""The `pcst` command. Each module here holds one subcommand, named `command`."""

import codecs
import io
import pkgutil
import sys
from importlib import import_module
from typing import Any

import click

from pcst.model.errors import InputError, PcstError
from pcst.model.questions import in_flags

_COMMANDS = [module.name for module in pkgutil.iter_modules(__path__) if not module.ispkg]
_PLAIN_SIGNS = str.maketrans(
    {
        "−": "-",
        "–": "-",
        "×": "x",
        "·": "|",
        "≤": "<=",
        "≥": ">=",
        "→": "->",
        "…": "...",
        "λ": "lambda",
    }
)


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    """Our own signs in ASCII; the rest, as in users' names, as escapes that lose nothing."""
    assert isinstance(error, UnicodeEncodeError)
    text = error.object[error.start : error.end].translate(_PLAIN_SIGNS)
    return text.encode("ascii", "backslashreplace").decode(), error.end


class _Commands(click.Group):
    """Imports only the subcommand that is asked for, and turns our errors into one message."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return import_module(f"pcst.cli.{cmd_name}").command if cmd_name in _COMMANDS else None

    def main(self, *arguments: Any, **settings: Any) -> Any:
        """No character may end a run, whatever code page the output has."""
        codecs.register_error("pcst", _stand_in)
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors="pcst")
        return super().main(*arguments, **settings)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except PcstError as error:
            click.echo(f"pcst: {in_flags(error)}", err=True)
            ctx.exit(2 if isinstance(error, InputError) else 1)
        except MemoryError:
            click.echo("pcst: there is not enough memory for this input", err=True)
            ctx.exit(1)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="pcst")
def main() -> None:
    """Prize-collecting Steiner trees: solve, compare, animate and teach."""
