"""The errors and warnings that users see."""

import sys
import warnings
from collections.abc import Iterable
from types import FrameType
from typing import Self

from pcst.model.questions import Choice, Question, in_keywords


class PcstError(Exception):
    """Base of every error whose message is meant for the user."""


class InputError(PcstError, ValueError):
    """A file, graph or option is wrong, or beyond a stated limit.

    Where a choice of the user's would mend it, `questions` holds all that are open. `str` words
    their choices in keywords, and `plain` leaves them out.
    """

    def __init__(
        self,
        cause: str,
        file: str | None = None,
        line: int | None = None,
        questions: Iterable[Question] = (),
    ) -> None:
        super().__init__(cause, file, line)
        self.cause, self.file, self.line = cause, file, line
        self.questions = tuple(questions)

    @classmethod
    def asking(
        cls, text: str, choices: Iterable[Choice], file: str | None = None, line: int | None = None
    ) -> Self:
        offered = tuple(choices)
        return cls(text, file, line, [Question(text, offered)] if offered else ())

    def in_file(self, file: str | None) -> Self:
        """The same error, which names this file unless it names one already."""
        return type(self)(self.cause, self.file or file, self.line, self.questions)

    @property
    def place(self) -> str:
        parts = [self.file, None if self.line is None else f"line {self.line}"]
        return ", ".join(part for part in parts if part)

    @property
    def plain(self) -> str:
        return f"{self.place}: {self.cause}" if self.place else self.cause

    def __str__(self) -> str:
        return in_keywords(self)


class InfeasibleError(InputError):
    """No tree meets the instance's requirements."""


class TwoGraphsError(InputError):
    """Two of the files each hold a graph."""


class SolverError(PcstError, RuntimeError):
    """A solver failed on valid input."""


class InputWarning(UserWarning):
    """The input was taken, but perhaps not as it was meant."""


class Note(str):
    """A note whose `questions` offer other readings than the one that it reports."""

    questions: tuple[Question, ...]

    def __new__(cls, text: str, *choices: Choice) -> Self:
        note = super().__new__(cls, text)
        note.questions = (Question(text, choices),) if choices else ()
        return note


class WarningNote(Note):
    """A note on a guess or an omission that changes the question. Python raises it as a warning."""


def warn_of(notes: Iterable[str]) -> None:
    """Raise the warnings among these notes as warnings, at the user's own line."""
    for note in notes:
        if isinstance(note, WarningNote):
            warnings.warn(in_keywords(note), InputWarning, stacklevel=_depth_of_caller())


def _depth_of_caller() -> int:
    frame: FrameType | None = sys._getframe(1)
    depth = 1
    while frame and frame.f_globals.get("__name__", "").startswith("pcst."):
        frame, depth = frame.f_back, depth + 1
    return depth
