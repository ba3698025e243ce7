"""An algorithm with its options, written as `gw` or `gw:pruning=none,trees=2`."""

from collections.abc import Mapping
from dataclasses import dataclass

from pcst.model.errors import InputError
from pcst.model.instance import Problem
from pcst.model.runs.options import Option
from pcst.model.solution import Graph
from pcst.solvers import registry

_Value = str | float | tuple[str, ...]
_SWITCH = {"yes": True, "true": True, "on": True, "1": True}
_SWITCH |= {"no": False, "false": False, "off": False, "0": False}
# Quick ones that tend to disagree, then one that says who is right.
_USUAL = ("gw", "gw-polish", "branch-and-bound")
_USUAL_FOR: dict[Problem, tuple[str, ...]] = {
    "group": ("improvapp", "exensteiner", "group-exact"),
    "steiner-forest": ("gw", "auto"),
    "node-weighted": ("lancet", "dual-ascent", "branch-and-bound"),
    "arborescence": ("dual-ascent", "branch-and-bound"),
    "asymmetric": ("dual-ascent", "branch-and-bound"),
}


@dataclass(frozen=True)
class Setting:
    """`options` holds only what differs from the defaults, so equal settings compare equal."""

    algorithm: str
    options: tuple[tuple[str, _Value], ...] = ()

    @classmethod
    def of(cls, name: str, options: Mapping[str, object]) -> "Setting":
        entry = registry.find(name)
        given, defaults = entry.settings(dict(options)), entry.settings({})
        return cls(name, tuple(item for item in given.items() if item[1] != defaults[item[0]]))

    @classmethod
    def parse(cls, text: str) -> "Setting":
        """The inverse of `label`. A list of names is joined by `+`.

        >>> Setting.parse("gw:trees=2, pruning=strong").label
        'gw:trees=2'
        """
        name, _, rest = (part.strip() for part in text.partition(":"))
        known = {option.name: option for option in registry.find(name).options}
        options = {}
        for part in filter(None, map(str.strip, rest.split(","))):
            key, sign, value = (each.strip() for each in part.partition("="))
            if not sign:
                raise InputError(f"expected option=value in {text!r}, not {part!r}")
            key = key.replace("-", "_")
            options[key] = _parsed(known[key], value) if key in known else value
        return cls.of(name, options)

    @property
    def label(self) -> str:
        options = ",".join(f"{name}={_written(value)}" for name, value in self.options)
        return f"{self.algorithm}:{options}" if options else self.algorithm

    @property
    def guarantee(self) -> str:
        unpruned = ("pruning", "none") in self.options
        return "none without pruning" if unpruned else registry.find(self.algorithm).guarantee

    @property
    def trees(self) -> int:
        return int(str(dict(self.options).get("trees", 1)))

    @property
    def question(self) -> tuple[object, ...]:
        """A forest, or a tree of a limited size, answers another question and is measured apart."""
        return self.trees, *(item for item in self.options if item[0] in ("min_nodes", "max_nodes"))


def usual_algorithms(problem: Problem) -> tuple[str, ...]:
    return _USUAL_FOR.get(problem, _USUAL)


def usual_for(graph: Graph) -> tuple[str, ...]:
    """Like `usual_algorithms`, but moats also serve some graphs of a more general problem."""
    names = _USUAL if registry.find("gw-polish").serves(graph) else usual_algorithms(graph.problem)
    return tuple(name for name in names if registry.find(name).serves(graph))


def _parsed(option: Option, text: str) -> _Value:
    try:
        match option.kind:
            case "subset":
                return tuple(text.split("+"))
            case "flag":
                return _SWITCH[text.lower()]
            case "integer":
                return int(text)
            case "number":
                return float(text)
    except (KeyError, ValueError):
        wanted = {"flag": "yes or no", "integer": "a whole number"}.get(option.kind, "a number")
        raise InputError(f"{option.name} must be {wanted}, not {text!r}") from None
    return text


def _written(value: _Value) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "+".join(value) if isinstance(value, tuple) else str(value)
