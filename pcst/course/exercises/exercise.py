"""What an exercise is made of. All its words are plain text."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from pcst.course.exercises.by_hand import WorkedRun


class Choice(NamedTuple):
    text: str
    right: bool
    reason: str


class Amount(NamedTuple):
    label: str
    value: float
    slips: list[tuple[float, str]]  # likely wrong values, and what went wrong


@dataclass(frozen=True)
class Part:
    """One answer to give: a choice, an amount, or both."""

    prompt: str
    working: str
    options: list[Choice] = field(default_factory=list)
    several: bool = False  # all the right options must be ticked
    amount: Amount | None = None


class SheetTable(NamedTuple):
    heads: tuple[str, ...]
    rows: Sequence[tuple[str, ...]]


class Illustration(NamedTuple):
    svg: str
    title: str
    caption: str = ""


@dataclass(frozen=True)
class ExerciseQuestion:
    """The first four fields are all that a sheet shows."""

    task: str
    svg: str
    given: SheetTable | None
    blanks: SheetTable
    parts: list[Part]
    answer: str
    working: list[str]
    pictures: list[Illustration]
    editor_task: str = ""  # the name under which the editor checks it, in place of parts


class Exercise(NamedTuple):
    kind: str
    level: int
    run: WorkedRun | None  # None where the student makes the graph
    question: ExerciseQuestion
