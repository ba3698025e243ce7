"""Describe the public interface of the pcst that Python imports.

To pin a release, run this file in a checkout of it, and keep what it prints as interface.json in a
folder named after the commit.
"""

import inspect
import json
from functools import partial

import click
from click.testing import CliRunner

import pcst
from pcst.cli import main
from pcst.paths import APP_FOLDER, SAMPLE_FOLDER

VILLAGES = SAMPLE_FOLDER / "graphs" / "villages.stp"
IMAGE = SAMPLE_FOLDER / "images" / "small-light.png"
JSON_CALLS = {
    "solve": [VILLAGES],
    "image": [IMAGE, "--edge-cost=0.3", "--truth", IMAGE.with_name("small-mask.png")],
    "group": [SAMPLE_FOLDER / "groups" / "centre", "--random=2"],
    "compare": [VILLAGES, "--algorithm=gw", "--jobs=1"],
}


def parameters(function):
    """Each argument's place among the positional ones, if it has one, and whether it is needed."""
    described = {}
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        if each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            described["*" if each.kind == each.VAR_POSITIONAL else "**"] = {}
        else:
            described[each.name] = {"place": place} if each.kind != each.KEYWORD_ONLY else {}
            described[each.name] |= {} if each.default is each.empty else {"optional": True}
    return described


def functions():
    made_by_us = ("Solution", "Support", "GroupQuery")
    found = {name: getattr(pcst, name) for name in pcst.__all__ if name not in made_by_us}
    found = {
        name: each
        for name, each in found.items()
        if callable(each) and not (isinstance(each, type) and issubclass(each, Exception))
    }
    found["compat.pcst_fast"] = pcst.compat.pcst_fast
    found["GroupGraph.query"] = partial(pcst.GroupGraph.query, None)
    return {name: parameters(each) for name, each in found.items()}


def algorithms():
    return {
        name: {
            "problems": list(entry.problems),
            "options": {option.name: list(option.choices) for option in entry.options},
        }
        for name, entry in pcst.ALGORITHMS.items()
    }


def commands():
    context = click.Context(main)
    return {
        name: sorted(
            word
            for flag in main.get_command(context, name).params
            for word in (*flag.opts, *flag.secondary_opts)
            if word.startswith("-")
        )
        for name in main.list_commands(context)
    }


def keys(value):
    """The keys of JSON at every depth, but for those of `stats`, which may change."""
    if isinstance(value, dict):
        return {key: {} if key == "stats" else keys(each) for key, each in value.items()}
    return keys(value[0]) if isinstance(value, list) and value else {}


def json_keys():
    def printed(command, words):
        result = CliRunner().invoke(main, [command, *map(str, words), "--json"])
        assert result.exit_code == 0, result.output
        return json.loads(result.stdout)

    return {command: keys(printed(command, words)) for command, words in JSON_CALLS.items()}


PARTS = {
    "names": lambda: pcst.__all__,
    "functions": functions,
    "algorithms": algorithms,
    "commands": commands,
    "json_keys": json_keys,
    "pages": lambda: sorted(path.stem for path in (APP_FOLDER / "pages").glob("*.py")),
}

if __name__ == "__main__":
    lines = (f"{json.dumps(name)}: {json.dumps(part())}" for name, part in PARTS.items())
    print("{\n" + ",\n".join(lines) + "\n}")
