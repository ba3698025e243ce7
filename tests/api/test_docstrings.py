"""The API reference is made of docstrings, so each public name needs a whole one.

Their examples run as doctests with the rest of the package.
"""

import dataclasses
import doctest
import inspect
import re
from operator import attrgetter

import pytest

import pcst
from pcst.formats.hints import GROUPS_ONLY, Hints
from pcst.images.options import OPTIONS

METHODS = [
    *("Solution.plot", "Solution.to_dict", "Solution.to_networkx", "Solution.to_pandas"),
    *("Support.scores", "Support.to_dict", "GroupGraph.query", "Control.stop"),
]
NAMES = [*pcst.__all__, *METHODS, *(f"compat.{name}" for name in pcst.compat.__all__)]
# Users get these classes but never call them. Each has some members that are not promised.
RESULTS = {
    "Solution": {"summary", "trace"},
    "Support": {
        *("describe", "hysteresis_nodes", "instance", "is_blurred", "is_open", "pixel_size"),
        *("prize_map", "threshold_nodes", "wanted"),
    },
}
KEYWORDS = {
    "read": {field.name for field in dataclasses.fields(Hints)} - set(GROUPS_ONLY),
    "find_support": {*OPTIONS, "background", "crop"},
    "solve": {"terminals", "skip_unreachable", "noise", "seed", "jobs", "scheduler"},
}


def sections(name):
    text = inspect.cleandoc(attrgetter(name)(pcst).__doc__ or "")
    summary, *parts = re.split(r"^(.+)\n-{3,}\n", text, flags=re.M)
    return {"Summary": summary} | dict(zip(parts[::2], parts[1::2], strict=True))


def described(name, *titles):
    """The names in these sections that have an indented description below them."""
    text = "\n".join(sections(name).get(title, "") for title in titles)
    heads = re.findall(r"^(\S.*?)(?: : .*)?\n    \S", text, re.M)
    return {word.lstrip("*") for head in heads for word in head.split(", ")}


def parameters(name):
    thing = attrgetter(name)(pcst)
    function = vars(thing).get("__init__") if inspect.isclass(thing) else thing
    if name in RESULTS or not inspect.isfunction(function):
        return set()
    return inspect.signature(function).parameters.keys() - {"self"}


@pytest.mark.parametrize("name", NAMES)
def test_a_public_name_has_a_summary_its_parameters_its_result_and_an_example(name):
    found, thing = sections(name), attrgetter(name)(pcst)
    assert found["Summary"].partition("\n")[0].endswith(".")
    assert described(name, "Parameters") == parameters(name)
    assert described(name, "Other Parameters") == KEYWORDS.get(name, set())
    # Sphinx would take the first of two attributes in one line for the type of the second.
    assert not re.search(r"^\w+, ", found.get("Attributes", ""), re.M)
    if inspect.isfunction(thing):
        has_result = inspect.signature(thing).return_annotation is not None
        assert bool(described(name, "Returns")) == has_result
    examples = doctest.DocTestParser().get_examples(found.get("Examples", ""))
    assert any(not example.options.get(doctest.SKIP) for example in examples)


@pytest.mark.parametrize("name", RESULTS)
def test_each_member_of_a_result_is_described_or_known_to_be_internal(name):
    kind = getattr(pcst, name)
    members = {*dir(kind), *(field.name for field in dataclasses.fields(kind))}
    public = {each for each in members if each[0] != "_" and f"{name}.{each}" not in METHODS}
    assert described(name, "Attributes") == public - RESULTS[name]
