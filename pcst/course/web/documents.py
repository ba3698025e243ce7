"""Exercises and the glossary as HTML: whole pages to print, and parts for the app and the site."""

import base64
import hashlib
import json
from collections.abc import Callable
from dataclasses import asdict
from functools import cache
from pathlib import Path

import jinja2

from pcst.course import contents
from pcst.course.exercises.exercise import Exercise, Part
from pcst.course.exercises.kinds import KINDS
from pcst.course.paths import PATHS

_FOLDER = Path(__file__).parent


def _sealed(parts: list[Part]) -> str:
    """Not to be read by accident. It is no secret: the page must check answers by itself."""
    return base64.b64encode(json.dumps([asdict(part) for part in parts]).encode()).decode()


@cache
def _templates() -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_FOLDER / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    templates.filters["sealed"] = _sealed
    templates.globals |= {"kinds": KINDS, "numbers": contents.NUMBERS, "passage": contents.passage}
    return templates


def render(template: str, **facts: object) -> str:
    return _templates().get_template(f"{template}.html").render(facts)


def asset(name: str) -> str:
    """`course.css`, or `practice.js`, which defines `practise(root)`."""
    return (_FOLDER / name).read_text("utf-8")


def sheet(exercises: list[Exercise]) -> str:
    """It names no seed, as that would give a student the key."""
    return render("sheet", exercises=exercises, code=_code(exercises), style=asset("course.css"))


def key(exercises: list[Exercise], seed: int) -> str:
    facts = {"code": _code(exercises), "seed": seed, "style": asset("course.css")}
    return render("key", exercises=exercises, **facts)


def practice(exercises: list[Exercise]) -> str:
    return render("practice", exercises=exercises)


def glossary(address_of: Callable[[str], str]) -> str:
    """With the references. `address_of` gives the link to a lesson."""
    return render("glossary", terms=contents.glossary(), address_of=address_of)


def lectures(address_of: Callable[[str, str], str]) -> str:
    """The outlines. `address_of` gives the link to a lesson on a path."""
    return render("lectures", paths=PATHS, address_of=address_of, title_of=contents.title)


def _code(exercises: list[Exercise]) -> str:
    """Tells which key belongs to a sheet."""
    pictures = "".join(exercise.question.svg for exercise in exercises)
    return hashlib.sha256(pictures.encode()).hexdigest()[:5].upper()
