"""What subcommands share: flags from the registry, an interruptible run, and the report."""

import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import click
from rich.console import Console
from rich.text import Text

from pcst.api.waiting import FIRST_REPORT, Reporter, standing, wait_for
from pcst.model.claims import answer_noun, as_sum
from pcst.model.questions import in_flags
from pcst.model.remarks import control_remarks
from pcst.model.runs.monitor import Monitor
from pcst.model.runs.options import Option
from pcst.model.solution import Solution
from pcst.model.words import counted
from pcst.solvers.registry import Algorithm

Result = TypeVar("Result")
Command = TypeVar("Command", bound=Callable[..., Any])

_HOW_TO_STOP = " Ctrl-C stops with the best tree; --time-limit S does so by itself."

json_flag = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
pair_flag = click.option(
    "--pair",
    "pairs",
    nargs=2,
    multiple=True,
    metavar="A B",
    help="Ask for a Steiner forest that connects these two nodes. Repeat it.",
)
sources_flag = click.option(
    "--sources",
    multiple=True,
    metavar="ID,...",
    help="With --tree-cost: where a tree may start. May be repeated.",
)
time_limit_flag = click.option(
    "--time-limit", type=float, metavar="S", help="Return the best answer after S seconds."
)


def option_flags(entries: Iterable[Algorithm]) -> Callable[[Command], Command]:
    """Add a flag for each option of these algorithms. A flag not given arrives as None."""
    users: dict[str, list[tuple[Algorithm, Option]]] = {}
    for entry in entries:
        for option in entry.options:
            users.setdefault(option.name, []).append((entry, option))
    return plain_flags([*map(_merged, users.values())])


def _merged(pairs: list[tuple[Algorithm, Option]]) -> Option:
    option = pairs[0][1]
    names = ", ".join(entry.name for entry, _ in pairs) if len(pairs) < 5 else "most algorithms"
    choices = tuple(dict.fromkeys(choice for _, each in pairs for choice in each.choices))
    return replace(option, choices=choices, help=f"{option.help} For {names}.")


def plain_flags(options: Sequence[Option]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option_flag(option)(command)
        return command

    return decorate


def option_flag(option: Option) -> Callable[[Command], Command]:
    word, text = option.name.replace("_", "-"), option.help
    if option.kind == "flag":
        return click.option(f"--{word}/--no-{word}", option.name, default=None, help=text)
    if option.kind == "subset":
        text += f" Comma-separated, from: {', '.join(option.choices)}."
    metavar = {"choice": "|".join(option.choices), "subset": "NAMES"}.get(option.kind)
    kind = {"integer": int, "number": float}.get(option.kind, str)
    return click.option(f"--{word}", option.name, type=kind, metavar=metavar, help=text)


def given(flags: dict[str, Any]) -> dict[str, Any]:
    """The flags that the user set."""
    return {name: value for name, value in flags.items() if value is not None}


def interruptible(work: Callable[[Monitor], Result]) -> Result:
    """Run a solver with a status line, or with plain lines where standard error is no terminal."""
    monitor, console = Monitor(), Console(stderr=True)
    if not console.is_interactive:
        return wait_for(work, monitor, Reporter(monitor, _HOW_TO_STOP))
    with console.status("Working") as status:

        def show() -> None:
            if monitor.open_ended and monitor.elapsed >= FIRST_REPORT:
                status.update(Text(f"Searching: {standing(monitor)}.{_HOW_TO_STOP}"))
            elif monitor.history:
                status.update(Text(monitor.history[-1].describe()))

        return wait_for(work, monitor, show)


def report(solution: Solution, as_json: bool, verdict: str | None = None) -> None:
    """Print a solution for programs or for people, who may get a `verdict` for its status."""
    for note in solution.instance.notes:
        click.echo(f"note: {in_flags(note)}", err=True)
    if as_json:
        click.echo(json.dumps(solution.to_dict()))
        return
    parts = as_sum(solution.parts, "{:.10g}".format)
    ran = f" ({', then '.join(solution.stats['ran'])})" if "ran" in solution.stats else ""
    click.echo(f"{solution.instance.name}: {solution.algorithm}{ran}, {verdict or solution.status}")
    click.echo(f"objective  {solution.objective:.10g}" + f" = {parts}" * (len(solution.parts) > 1))
    if solution.bound is not None:
        click.echo(f"bound      {solution.bound:.10g} (gap {solution.gap:.2%})")
    nodes, edges = len(solution.node_indices), len(solution.edge_indices)
    size = f"{counted(nodes, 'node')}, {counted(edges, 'edge')}"
    if (noun := answer_noun(solution.instance)) == "forest":
        size = f"{counted(solution.tree_count, 'tree')}, {size}"
    click.echo(f"{noun:<11}{size}")
    for title, text in control_remarks(solution).items():
        click.echo(f"{title:<11}{text}")
    click.echo(f"seconds    {solution.seconds:.4f}")
