"""Put a reader's questions to whoever sits at the terminal."""

import sys
from dataclasses import replace
from typing import Any

import click

from pcst.formats.hints import laid_over
from pcst.model.errors import InputError
from pcst.model.questions import Choice, flags_of

_NUMBERS = ("prize_all", "p_threshold")


def can_ask() -> bool:
    """Files from standard input could not be read a second time."""
    files = click.get_current_context().params.get("files", ())
    return sys.stdin.isatty() and sys.stderr.isatty() and "-" not in files


def answers(error: InputError) -> dict[str, Any]:
    """The hints that the user chooses. Without an answer, the error stands."""
    hints: dict[str, Any] = {}
    for number, question in enumerate(error.questions):
        click.echo(f"{error.place}: " * bool(error.place and not number) + question.text, err=True)
        for rank, choice in enumerate(question.choices, 1):
            samples = f"  [{', '.join(choice.samples)}]" * bool(choice.samples)
            click.echo(f"{rank:>3}  {choice.label}{samples}", err=True)
        ranks = click.IntRange(0, len(question.choices))
        try:
            rank = click.prompt(
                "Choose a number, or Enter to stop", 0, type=ranks, show_default=False, err=True
            )
            if not rank:
                raise error
            hints = laid_over(hints, _completed(question.choices[rank - 1]).hints)
        except click.Abort:
            raise error from None
    click.echo(f"note: to skip this next time, add {flags_of(Choice('', hints))}", err=True)
    return hints


def _completed(choice: Choice) -> Choice:
    if not choice.needs:
        return choice
    kind = float if choice.needs in _NUMBERS else str
    value = click.prompt(choice.label.capitalize(), type=kind, err=True)
    return replace(choice, hints={**choice.hints, choice.needs: value}, needs=None)
