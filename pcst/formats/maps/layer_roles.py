"""Give each layer its role: as the user says, or as its name and company make plain. Else ask."""

import re
from collections.abc import Sequence
from typing import NoReturn

from pcst.formats.hints import LAYER_ROLES, NO_COLUMN, Hints
from pcst.formats.maps.layers import Layer
from pcst.formats.simple_edges import examples
from pcst.formats.tables import column_names
from pcst.formats.tables.table import Table
from pcst.formats.text.decoding import quoted, short_name
from pcst.model.errors import InputError, Note, WarningNote
from pcst.model.questions import Choice
from pcst.model.words import counted

SKIP = "skip_layers"
UNJOINED = "unjoined"  # the layer of our own GeoPackages that marks near misses and crossings
POSSIBLE = {
    "lines": ("routes", "existing", "barriers", SKIP),
    "points": ("sites", "source_sites", SKIP),
    "polygons": ("sites", "source_sites", "barriers", SKIP),
}
_WORDS = {
    "existing": "existing",
    "barriers": "barriers?|obstacles?|no ?go",
    "source_sites": "sources?",
    "routes": "routes?|streets?|roads?|trench(es)?|edges",
    "sites": "sites?|buildings?|footprints?|houses?|parcels?|customers?",
}
_OSM_IDS = ("@id", "osm_id", "osmid", "full_id")


def assign_layers(
    layers: Sequence[Layer], tables: Sequence[Table], hints: Hints, needs_routes: bool
) -> tuple[dict[Layer, str], list[str]]:
    """The role of each layer, in their order, and notes on those that were guessed."""
    roles, notes = _stated(layers, tables, hints), list[str]()
    for layer in layers:
        if layer not in roles and (role := _by_name(layer)) in (
            "existing",
            "barriers",
            "source_sites",
            SKIP,
        ):
            roles[layer] = role
    lines = [layer for layer in layers if layer.geometry == "lines" and layer not in roles]
    is_only = len(lines) == 1 and "routes" not in roles.values()
    likely = [layer for layer in lines if _by_name(layer) == "routes" or is_only]
    roles |= dict.fromkeys(likely[:1] if needs_routes else (), "routes")
    for layer in lines:
        if layer not in roles:
            _ask(layer, layers)
    routes = {layer.table.name for layer, role in roles.items() if role == "routes"}
    rest = [layer for layer in layers if layer not in roles]
    # Whatever else a map's export holds comes along with its streets.
    extras = [it for it in rest if it.file in routes and (_is_osm(it) or it.geometry == "polygons")]
    has_sites = len(rest) > len(extras) or "sites" in roles.values()
    for layer in rest:
        alone = len(rest) == 1 and "sites" not in roles.values()
        if layer in extras and has_sites:
            roles[layer], what = SKIP, counted(len(layer.table), layer.geometry[:-1])
            note = f"left out the {what} that came with the lines of {short_name(layer.file)}"
            notes.append(WarningNote(note, _choice(layer, "sites", layers, "take them as sites")))
        elif (layer in extras and layer.table.find("highway") is not None) or not (
            layer.geometry == "points" or alone or _has_prizes(layer, hints)
        ):
            _ask(layer, layers)
        else:
            roles[layer] = "sites"
    roles = {layer: roles[layer] for layer in layers}
    if len(layers) > 2 or set(roles.values()) - {"routes", "sites"}:
        told = (f"{it.table.title} ({LAYER_ROLES[role]})" for it, role in roles.items())
        notes.append(Note(f"the layers are {', '.join(told)}"))
    return roles, notes


def hint_for(layer: Layer, layers: Sequence[Layer]) -> str:
    """The shortest name that means only this layer."""
    names = (layer.name, layer.table.title, layer.table.name)
    return next((name for name in names if _called(name, layers) == [layer]), names[-1])


def is_stated(layer: Layer, hints: Hints) -> bool:
    return any(_called(name, [layer]) for name, _ in hints.named_layers)


def _called(name: str, layers: Sequence[Layer]) -> list[Layer]:
    """The layer of this full name; or else those of this short name, or in this file or archive."""

    def plain(text: str) -> str:
        return text.replace("\\", "/").casefold()

    wanted = plain(name)
    exact = [it for it in layers if wanted in (plain(it.table.name), plain(it.table.title))]
    within = [
        it for it in layers if wanted == plain(it.name) or f"/{wanted}/" in f"/{plain(it.file)}/"
    ]
    # A path may be spelt in another way than the one by which its file was opened.
    return exact or within or (_called(short_name(name), layers) if "/" in wanted else [])


def _stated(layers: Sequence[Layer], tables: Sequence[Table], hints: Hints) -> dict[Layer, str]:
    """A role for a whole file yields to one for a layer in it."""
    of_files: dict[Layer, str] = {}
    own: dict[Layer, str] = {}
    for name, role in hints.named_layers:
        if not (called := _called(name, layers)):
            if table := [it for it in tables if short_name(name) == short_name(it.name)]:
                if role == "sites" and any(_called(it, layers) for it in hints.sites or ()):
                    continue  # it holds the values of those sites, by their names
                table[0].fail(f"this table has no coordinates to place the {LAYER_ROLES[role]}")
            known = examples((hint_for(layer, layers) for layer in layers), 12)
            raise InputError(f"there is no layer or file {quoted(name)}; there are {known}")
        # The first layer of a GeoJSON file has the file's name, which may mean the others.
        beside = [it for it in layers if it.file == called[0].table.name]
        fitting = [it for it in called if role in POSSIBLE[it.geometry]]
        fitting = fitting or [it for it in beside if role in POSSIBLE[it.geometry]]
        if not fitting:
            called[0].table.fail(f"{called[0].geometry} cannot be the {LAYER_ROLES[role]}")
        if len(called) > 1:
            of_files |= dict.fromkeys(fitting, role)
        elif (other := own.setdefault(fitting[0], role)) != role:
            both = f"{LAYER_ROLES[other]} and {LAYER_ROLES[role]}"
            fitting[0].table.fail(f"this layer is given two roles: {both}")
    return of_files | own


def _by_name(layer: Layer) -> str | None:
    words = " ".join(re.findall("[a-z]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", layer.name).lower()))
    if words == UNJOINED:
        return SKIP
    if re.search(r"\b(non?|not|without) (existing|barrier|obstacle|source)", words):
        return None
    fitting = (role for role in _WORDS if role in POSSIBLE[layer.geometry])
    found = [role for role in fitting if re.search(rf"\b({_WORDS[role]})\b", words)]
    return found[0] if len(found) == 1 else None  # `existing_roads` may be either


def _is_osm(layer: Layer) -> bool:
    return any(title.lower() in (*_OSM_IDS, "highway") for title in layer.table.header or ())


def _has_prizes(layer: Layer, hints: Hints) -> bool:
    """Or else a name that sites have."""
    if (
        isinstance(hints.prize, str)
        and hints.prize != NO_COLUMN
        and layer.table.find(hints.prize) is not None
    ):
        return True
    return _by_name(layer) == "sites" or bool(
        column_names.find_all(layer.table.header or (), "prize", True)
    )


def _choice(layer: Layer, role: str, layers: Sequence[Layer], label: str) -> Choice:
    return Choice(label, {role: (hint_for(layer, layers),)})


def _ask(layer: Layer, layers: Sequence[Layer]) -> NoReturn:
    labels = {
        "routes": "routes to build along",
        "existing": "an existing network, free to use",
        "sites": "sites to join",
        "source_sites": "sources at which trees start",
        "barriers": "barriers that no route may cross",
        SKIP: "leave the layer out",
    }
    choices = (_choice(layer, role, layers, labels[role]) for role in POSSIBLE[layer.geometry])
    layer.table.fail(f"what are the {layer.geometry} of {layer.table.title}?", None, *choices)
