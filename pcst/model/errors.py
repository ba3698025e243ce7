"""The errors and warnings that users see."""

import sys
import warnings
from collections.abc import Iterable
from types import FrameType
from typing import Self

from pcst.model.questions import Choice, Question, in_keywords


class PcstError(Exception):
    """The base of all errors whose message is meant for the user.

    Examples
    --------
    >>> import pcst
    >>> try:
    ...     pcst.Instance([(0, 1)], costs=[1, 2])
    ... except pcst.PcstError as error:
    ...     print(error)
    there are 1 edges but 2 costs
    """


class InputError(PcstError, ValueError):
    """A file, a graph or an option is wrong, or beyond a stated limit. It is a ``ValueError``.

    Parameters
    ----------
    cause : str
        What is wrong. Like the other parameters, it is an attribute too.
    file : str or None
        The file in which it was found.
    line : int or None
        The line of that file, counted from 1.
    questions : tuple
        Where a file can be read in several ways, what you must decide. A question has a ``text``
        and ``choices``. A choice has a ``label``, some ``samples`` of the cells that it would use,
        and ``hints``, the keywords of `read` that make it. If its ``needs`` is set, that names a
        further keyword whose value you must give.

    Examples
    --------
    >>> import io, pcst
    >>> roads = '''from,to,minutes,km
    ... A,B,5,1
    ... B,C,6,2'''
    >>> try:
    ...     pcst.read(io.StringIO(roads))
    ... except pcst.InputError as error:
    ...     question = error.questions[0]
    >>> question.text, question.choices[0].hints
    ('which column holds the costs?', {'cost': 'km'})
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
    """No tree holds all that is required. It is an `InputError`.

    Examples
    --------
    >>> import pcst
    >>> apart = pcst.Instance([(0, 1), (2, 3)], [1, 1], terminals=[0, 3])
    >>> try:
    ...     pcst.solve(apart)
    ... except pcst.InfeasibleError:
    ...     print("the terminals are not connected")
    the terminals are not connected
    """


class TwoGraphsError(InputError):
    """Two of the files each hold a graph."""


class SolverError(PcstError, RuntimeError):
    """An algorithm failed on valid input. It is a ``RuntimeError``.

    Every answer is checked before it is returned. One that is no valid tree, or that contradicts
    its own bound, raises this error.

    Examples
    --------
    >>> import pcst
    >>> @pcst.algorithm("first-node")
    ... def first_node(instance):
    ...     return [0], []
    >>> pcst.solve(pcst.Instance([(0, 1)], [1], [2, 2]), "first-node", root=1)
    Traceback (most recent call last):
    pcst.model.errors.SolverError: first-node gave an invalid answer: it leaves out the root 1
    >>> del pcst.ALGORITHMS["first-node"]
    """


class InputWarning(UserWarning):
    """The input was taken, but perhaps not as it was meant.

    It is raised for each guess or omission that may change the question, and for a graph with no
    prize and no terminal.

    Examples
    --------
    To be sure that nothing of the kind goes unseen, make these warnings errors.

    >>> import pcst, warnings
    >>> with warnings.catch_warnings(action="error", category=pcst.InputWarning):
    ...     pcst.solve(pcst.Instance([(0, 1)], costs=[1]))  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    pcst.model.errors.InputWarning: there are no prizes and no terminals, ...
    """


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
