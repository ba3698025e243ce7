"""Turn the first question that reading meets into all that are open, with choices that work.

A reader stops at its first question. Reading again with each choice shows which choices lead
nowhere, and which question would come next whatever the answer.
"""

from collections.abc import Callable
from typing import TypeVar

from pcst.formats.hints import Hints
from pcst.model.errors import InputError
from pcst.model.questions import Choice, Question

Result = TypeVar("Result")
_MOST_QUESTIONS = 6


def read_or_ask(read: Callable[[Hints], Result], hints: Hints, is_small: bool) -> Result:
    """Where reading takes long, only the first choice of each question is tried."""
    try:
        return read(hints)
    except InputError as error:
        first = error.with_traceback(None)
    questions: list[Question] = []
    current: InputError | None = first
    while current and current.questions and len(questions) < _MOST_QUESTIONS:
        question = current.questions[0]
        whole = [choice for choice in question.choices if not choice.needs]
        outcomes = {
            each: _outcome(read, hints, each) for each in (whole if is_small else whole[:1])
        }
        faults = {
            choice: error
            for choice, error in outcomes.items()
            if error and (not error.questions or error.cause == current.cause)
        }
        if faults and len(faults) == len(whole):
            # No answer helps until something else is mended, so that comes first.
            fault = faults[whole[0]]
            raise InputError(fault.cause, fault.file, fault.line)
        alive = [choice for choice in outcomes if choice not in faults]
        choices = tuple(choice for choice in question.choices if choice not in faults)
        place = "" if current.place == first.place else f"{current.place}: "
        questions.append(Question(place + question.text, choices))
        current = _common([outcomes[choice] for choice in alive])
        hints = hints.with_choices(alive[0].hints) if alive else hints
    cause = "\n".join(question.text for question in questions) or first.cause
    raise type(first)(cause, first.file, first.line, questions)


def _outcome(read: Callable[[Hints], object], hints: Hints, choice: Choice) -> InputError | None:
    try:
        read(hints.with_choices(choice.hints))
    except InputError as error:
        return error.with_traceback(None)
    return None


def _common(errors: list[InputError | None]) -> InputError | None:
    """The question that follows every answer, with the choices that suit them all."""
    if not errors or not (first := errors[0]):
        return None
    offered = [
        [each.hints for each in error.questions[0].choices] if error else [] for error in errors
    ]
    choices = [c for c in first.questions[0].choices if all(c.hints in each for each in offered)]
    return InputError.asking(first.cause, choices, first.file, first.line)
