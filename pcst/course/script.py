"""A lesson's text file, read into steps with the example's numbers filled in.

docs/course.md describes the format.
"""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import jinja2
from jinja2.sandbox import SandboxedEnvironment

from pcst.course.examples.run import Example, edge_between
from pcst.course.highlights import Highlight, highlights_of
from pcst.course.typeset import highlights_in, typeset
from pcst.model.errors import InputError
from pcst.model.words import number

_TABS = ("Code", "State", "Predict", "Charts", "Proof")
_PROOF_VIEWS = ("dual", "clusters", "contracted", "ledger")
_STEP_SETTINGS = ("at", "play", "show", "light", "write")


def _written(value: object) -> object:
    """Floats are rounded for reading; the solver's 41 bits must not leave 1e-12 in place of 0."""
    return number(round(value, 9)) if isinstance(value, float) else value


_TEMPLATES = SandboxedEnvironment(
    undefined=jinja2.StrictUndefined, finalize=_written, trim_blocks=True
)
_TEMPLATES.filters["numbers"] = lambda values: map(_written, values)


@dataclass(frozen=True)
class LessonStep:
    title: str
    html: str
    at: float  # the place of the playhead
    plays: bool  # on to that place, rather than jumping there
    show: str  # a tab, or a view of the Proof tab
    light: str  # what is highlighted, under the name that lesson files use
    notes: list[tuple[int, str]]  # written beside edges


@dataclass(frozen=True, eq=False)
class Lesson:
    name: str
    title: str
    example: Example
    steps: list[LessonStep]
    tabs: list[str]
    highlights: dict[str, list[Highlight]]

    def player_options(self, onward: str = "") -> dict[str, Any]:
        """`onward` labels the button that follows the last step."""
        steps = [asdict(step) for step in self.steps]
        return {
            "lesson": {
                "name": self.name,
                "steps": steps,
                "tabs": self.tabs,
                "highlights": self.highlights,
                "onward": onward,
            },
            "address": self.name,
            "explore": False,
            "labels": {"names": True, "prizes": True, "costs": True},
            **self.example.options,
        }


def read_title(path: Path) -> str:
    return read_text(path).partition("\n")[0].lstrip("# ").strip()


def read_text(path: Path) -> str:
    try:
        return path.read_text("utf-8-sig")
    except UnicodeDecodeError:
        raise InputError("save it as UTF-8 text", str(path)) from None


def sections(text: str) -> list[tuple[str, str]]:
    """The heading and the text of each `## ` section."""
    parts = re.split(r"^## +(.*)\n?", text, flags=re.M)
    return list(zip(map(str.strip, parts[1::2]), parts[2::2], strict=True))


def read_lesson(path: Path, example: Example, shared: Mapping[str, object]) -> Lesson:
    """`shared` holds facts that every lesson may use."""
    source, facts = read_text(path), {**shared, **example.facts}
    with blamed_on(path):
        text = _TEMPLATES.from_string(source).render(facts)
        head = text.partition("\n## ")[0].partition("\n")[2]
        tabs = _settings(head, ("tabs",))[0].get("tabs", "").replace(",", " ").split()
        if unknown := [tab for tab in tabs if tab not in _TABS]:
            raise ValueError(f"there is no tab {unknown[0]}; choose from {', '.join(_TABS)}")
        if not sections(text):
            raise ValueError("a lesson needs a step, which begins with ##")
    steps: list[LessonStep] = []
    highlights: dict[str, list[Highlight]] = {}
    for title, body in sections(text):
        with blamed_on(path, title):
            step = _step(title, body, steps[-1].at if steps else 0.0, example, facts)
            if step.show and ("Proof" if step.show in _PROOF_VIEWS else step.show) not in tabs:
                raise ValueError(f"{step.show} is not among this lesson's tabs")
            for words in (step.light, *highlights_in(step.html)):
                highlights[words] = highlights_of(words, example.scenes)
        steps.append(step)
    return Lesson(path.stem, read_title(path), example, steps, tabs, highlights)


def _step(
    title: str, body: str, at: float, example: Example, facts: dict[str, object]
) -> LessonStep:
    settings, text = _settings(body, _STEP_SETTINGS)
    if moment := settings.get("play") or settings.get("at"):
        value = _TEMPLATES.compile_expression(moment, undefined_to_none=False)(facts)
        place = getattr(value, "at", value)
        if not (isinstance(place, int | float) and 0 <= place <= 1):
            raise ValueError(f"{moment} is no moment of the run")
        at = float(place)
    notes = [note.split(maxsplit=1) for note in settings.get("write", "").split(";") if note]
    return LessonStep(
        title,
        typeset(text),
        at,
        "play" in settings,
        settings.get("show", ""),
        settings.get("light", ""),
        [(edge_between(example.scenes[0].graph, pair), note) for pair, note in notes],
    )


def _settings(body: str, known: tuple[str, ...]) -> tuple[dict[str, str], str]:
    """The `name: value` lines right under a heading, and the text after them."""
    settings = {}
    while match := re.match(r"([a-z]+): (.*)\n?", body):
        if match[1] not in known:
            raise ValueError(f"there is no setting {match[1]!r}; choose from {', '.join(known)}")
        settings[match[1]], body = match[2].strip(), body[match.end() :]
    return settings, body


@contextmanager
def blamed_on(path: Path, heading: str = "") -> Iterator[None]:
    """Turn a slip in a text file into a message that says where it is."""
    try:
        yield
    except (jinja2.TemplateError, ArithmeticError, LookupError, TypeError, ValueError) as error:
        if heading:
            raise InputError(f"under {heading!r}: {error}", str(path)) from None
        line, frame = None, error.__traceback__
        while frame:  # Jinja puts the template's own lines into the traceback
            if frame.tb_frame.f_code.co_filename in ("<template>", "<unknown>"):
                line = frame.tb_lineno
            frame = frame.tb_next
        raise InputError(str(error), str(path), line) from None
