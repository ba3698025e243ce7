"""The lessons in order, the glossary and the references."""

import re
from collections.abc import Callable
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from pcst.course import script
from pcst.course.examples import beyond, bounds, forests, problem, process, scale, variants
from pcst.course.examples.run import Example
from pcst.course.script import Lesson
from pcst.course.typeset import typeset

FOLDER = Path(__file__).with_name("lessons")


class Chapter(NamedTuple):
    part: str
    make: Callable[[], Example]
    algorithm: str | None = "gw"  # the one that it may have to wait for


_RUN, _PROOF, _BEYOND = "The algorithm", "The proof", "Further on"
_FORESTS, _LIMITS = "Steiner trees and forests", "Limits and uses"
# By the name of the lesson's file, which is its address too.
COURSE = {
    "problem": Chapter(_RUN, problem.the_problem, None),
    "moats": Chapter(_RUN, process.moats),
    "prizes": Chapter(_RUN, process.running_out),
    "pruning": Chapter(_RUN, process.pruning),
    "root": Chapter(_RUN, process.root),
    "bound": Chapter(_PROOF, bounds.lower_bound),
    "program": Chapter(_PROOF, bounds.program),
    "dual": Chapter(_PROOF, bounds.dual),
    "primal-dual": Chapter(_PROOF, bounds.dual),
    "proof": Chapter(_PROOF, bounds.proof),
    "unrooted": Chapter(_PROOF, bounds.unrooted),
    "factor-two": Chapter(_PROOF, bounds.factor_two),
    "splitting": Chapter(_BEYOND, scale.edge_splitting),
    "images": Chapter(_BEYOND, scale.images),
    "dual-ascent": Chapter(_BEYOND, beyond.dual_ascent, "dual-ascent"),
    "cutting-planes": Chapter(_BEYOND, beyond.cutting_planes, None),
    "groups": Chapter(_BEYOND, beyond.groups, "improvapp"),
    "steiner-tree": Chapter(_FORESTS, forests.steiner_tree),
    "one-pair": Chapter(_FORESTS, forests.one_pair),
    "forest": Chapter(_FORESTS, forests.each_pair_alone, None),
    "one-moat": Chapter(_FORESTS, forests.one_moat),
    "forest-growth": Chapter(_FORESTS, forests.growth),
    "forest-proof": Chapter(_FORESTS, forests.growth),
    "gap": Chapter(_LIMITS, forests.ring),
    "k-mst": Chapter(_LIMITS, variants.k_mst),
    "beyond": Chapter(_LIMITS, variants.tour),
}
NUMBERS = {name: place for place, name in enumerate(COURSE, 1)}


class Term(NamedTuple):
    name: str
    html: str
    lesson: str | None  # the first that has it in bold


def title(name: str) -> str:
    return script.read_title(_file(name))


def edition(name: str) -> tuple[str, int]:
    """Changes when the lesson's file is saved, so that an edit shows on the next reload."""
    return name, _file(name).stat().st_mtime_ns


def lesson(name: str) -> Lesson:
    return _lesson(_file(name), edition(name))


def glossary() -> list[Term]:
    path = FOLDER / "glossary.md"
    bold = {
        name: re.findall(r"\*\*(.+?)\*\*", " ".join(script.read_text(_file(name)).lower().split()))
        for name in COURSE
    }
    terms = []
    for term, text in script.sections(script.read_text(path)):
        forms = {term.lower(), term.lower() + "s"}
        first = next((name for name in COURSE if forms.intersection(bold[name])), None)
        with script.blamed_on(path, term):
            terms.append(Term(term, typeset(text), first))
    return sorted(terms, key=lambda term: term.name.lower())


def passage(name: str) -> str:
    """A text of `lessons/` that has no steps, as HTML."""
    with script.blamed_on(_file(name)):
        return typeset(script.read_text(_file(name)))


def _file(name: str) -> Path:
    return FOLDER / f"{name}.md"


@cache
def _example(make: Callable[[], Example]) -> Example:
    return make()


@lru_cache(2 * len(COURSE))
def _lesson(path: Path, _edition: object) -> Lesson:
    return script.read_lesson(path, _example(COURSE[path.stem].make), {"lesson": NUMBERS})
