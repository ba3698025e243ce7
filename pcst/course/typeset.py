"""Markdown with LaTeX as HTML with MathML, which browsers typeset with no script or font of ours.

`[words](edge:AB)` and `\\light{edge:AB}{formula}` make terms that light up a part of the picture.
"""

import re
from collections.abc import Mapping, Sequence
from functools import cache
from html import escape, unescape
from xml.etree import ElementTree

from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from markdown_it.token import Token
from mdit_py_plugins.dollarmath import dollarmath_plugin

_LIGHT = re.compile(r"\\light\{([^{}]*)\}")
_MACROS = {r"\OPT": r"\text{OPT}", r"\setminus": "∖"}


def typeset(text: str) -> str:
    """HTML in the text stays text. A formula that cannot be read is a ValueError."""
    html: str = _markdown().render(text)
    html = re.sub(r"</math></span>([.,:;]+)", r"</math>\1</span>", html)  # to stay on its line
    html = re.sub(r"(?<=[A-Z])–(?=[A-Z])", "–\u2060", html)  # nor is an edge's name broken
    return html.replace("t = ", "t\u00a0=\u00a0")


def highlights_in(html: str) -> list[str]:
    """What the terms of a typeset text point at."""
    return [unescape(light) for light in re.findall(r' data-light="([^"]*)"', html)]


@cache
def _markdown() -> MarkdownIt:
    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    markdown.use(dollarmath_plugin, allow_labels=False, renderer=_mathml)
    markdown.add_render_rule("link_open", _open_term)
    markdown.add_render_rule("link_close", lambda *_: "</span>")
    return markdown


def _open_term(_renderer: object, tokens: Sequence[Token], place: int, *_: object) -> str:
    light = escape(str(tokens[place].attrs["href"]))
    return f'<span tabindex="0" data-light="{light}">'


def _mathml(formula: str, options: Mapping[str, object]) -> str:
    highlights = _LIGHT.findall(formula)
    numbers = iter(range(len(highlights)))
    latex = _LIGHT.sub(lambda _: rf"\class{{{next(numbers)}}}", formula)
    for name, meaning in _MACROS.items():
        latex = latex.replace(name, meaning)
    if options["display_mode"]:
        latex = latex.replace(r"\sum_", r"\sum\limits_")
    try:
        math = ElementTree.fromstring(
            convert(latex, display="block" if options["display_mode"] else "inline")
        )
    except Exception as error:  # the converter's errors share no base
        raise ValueError(f"cannot read the formula {formula.strip()}") from error
    for part in math.iter():
        part.tag = part.tag.rpartition("}")[2]
        if (part.text or "").startswith("\\"):
            raise ValueError(f"{part.text} is unknown in the formula {formula.strip()}")
        if part.tag == "mi" and part.text in (":", "∖"):
            part.tag = "mo"
        if "class" in part.attrib:
            part.attrib |= {
                "data-light": highlights[int(part.attrib.pop("class"))],
                "tabindex": "0",
            }
    return ElementTree.tostring(math, "unicode", short_empty_elements=False)
