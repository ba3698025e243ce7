"""The errors and warnings that users see."""

import sys
import warnings
from collections.abc import Iterable
from types import FrameType


class PcstError(Exception):
    """Base of every error whose message is meant for the user."""


class InputError(PcstError, ValueError):
    """A file, graph or option is wrong, or beyond a stated limit."""

    def __init__(self, cause: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(cause, file, line)
        self.cause, self.file, self.line = cause, file, line

    def __str__(self) -> str:
        parts = [self.file, None if self.line is None else f"line {self.line}"]
        place = ", ".join(part for part in parts if part)
        return f"{place}: {self.cause}" if place else self.cause


class InfeasibleError(InputError):
    """No tree meets the instance's requirements."""


class SolverError(PcstError, RuntimeError):
    """A solver failed on valid input."""


class InputWarning(UserWarning):
    """The input was taken, but perhaps not as it was meant."""


class WarningNote(str):
    """A note on a guess or an omission that changes the question. Python raises it as a warning."""

    __slots__ = ()


def warn_of(notes: Iterable[str]) -> None:
    """Raise the warnings among these notes as warnings, at the user's own line."""
    for note in notes:
        if isinstance(note, WarningNote):
            warnings.warn(str(note), InputWarning, stacklevel=_depth_of_caller())


def _depth_of_caller() -> int:
    frame: FrameType | None = sys._getframe(1)
    depth = 1
    while frame and frame.f_globals.get("__name__", "").startswith("pcst."):
        frame, depth = frame.f_back, depth + 1
    return depth
