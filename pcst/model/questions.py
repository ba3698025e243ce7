"""What a reader could not decide, or only guessed, with the choices that settle it.

The sentences name no flags and no keywords, so that each front end can offer the choices its own
way: `in_flags` for the command line, `in_keywords` for Python, and buttons in the app.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

COLUMN_HINTS = (
    *("source", "target", "cost", "reverse_cost", "edge_prize", "direction"),
    *("id", "prize", "node_cost", "terminal", "is_root", "groups", "x", "y", "z", "lat", "lon"),
)
_PLACEHOLDERS = {"prize_all": "X", "p_threshold": "T"}


@dataclass(frozen=True)
class Choice:
    """One answer. `hints` are keywords of `pcst.read`, to lay over those that were given."""

    label: str
    hints: Mapping[str, object] = field(default_factory=dict, hash=False)
    samples: tuple[str, ...] = ()  # cells that this answer would use
    needs: str | None = None  # a further keyword, whose value only the user can give


@dataclass(frozen=True)
class Question:
    text: str
    choices: tuple[Choice, ...]


def in_flags(message: object) -> str:
    """An error or a note, with the flags of each choice.

    >>> from pcst.model.errors import Note
    >>> note = Note("took 'km' as the cost", Choice("take 'toll'", {"cost": "toll"}))
    >>> print(in_flags(note), in_keywords(note), sep="\\n")
    took 'km' as the cost; or take 'toll' (--cost-column toll)
    took 'km' as the cost; or take 'toll' (cost="toll")
    """
    return _worded(message, flags_of)


def in_keywords(message: object) -> str:
    """An error or a note, with the keywords of each choice."""
    return _worded(message, _keywords_of)


def flag_name(hint: str) -> str:
    word = {"terminals": "terminal", "is_root": "root"}.get(hint, hint).replace("_", "-")
    return f"--{word}-column" if hint in COLUMN_HINTS else f"--{word}"


def flags_of(choice: Choice) -> str:
    def words() -> Iterator[str]:
        for hint, value in choice.hints.items():
            flag = flag_name(hint)
            if isinstance(value, bool):
                yield flag if value else f"--{'un' if hint == 'directed' else 'no-'}{flag[2:]}"
            elif value is not None:
                values = value if isinstance(value, tuple) else (value,)
                yield from (f"{flag} {_shell_word(str(each))}" for each in values)
        if choice.needs:
            yield f"{flag_name(choice.needs)} {_PLACEHOLDERS.get(choice.needs, 'NAME')}"

    return " ".join(words())


def _shell_word(text: str) -> str:
    return text if re.fullmatch(r"[\w.,:/+-]+", text) else "'" + text.replace("'", "'\\''") + "'"


def _keywords_of(choice: Choice) -> str:
    def shown(value: object) -> str:
        text = repr(list(value) if isinstance(value, tuple) else value)
        return text if '"' in text or "\\" in text else text.replace("'", '"')

    stated = (f"{name}={shown(value)}" for name, value in choice.hints.items() if value is not None)
    return ", ".join([*stated, *([f"{choice.needs}=..."] if choice.needs else [])])


def _worded(message: object, spell: Callable[[Choice], str]) -> str:
    """Each further question of an error has a line of its own."""
    questions: tuple[Question, ...] = getattr(message, "questions", ())
    if not questions:
        return getattr(message, "plain", None) or str(message)
    place, lines = getattr(message, "place", ""), []
    for question in questions:
        offers = "; ".join(
            choice.label
            + f" [e.g. {', '.join(choice.samples[:2])}]" * bool(choice.samples)
            + f" ({spell(choice)})"
            for choice in question.choices
        )
        if isinstance(message, str):
            lines.append(f"{question.text}; or {offers}")
        else:
            lines.append(f"{question.text}{'.' * (question.text[-1] != '?')} Choose: {offers}")
    return f"{place}: " * bool(place) + "\n".join(lines)
