"""GraphML, GEXF and XGMML, which all list `node` and `edge` elements with attributes inside.

NetworkX reads the first two, but it knows no line numbers, expands entities, and invents a node
where an edge names an unknown one.
"""

import re
from typing import NoReturn
from xml.parsers import expat

from pcst.formats.graphs.records import Record, Records
from pcst.formats.tables.network import Network
from pcst.formats.text.decoding import Text, quoted
from pcst.model.errors import InputError

_CUT_SHORT = {
    expat.errors.codes[message]
    for message in (
        expat.errors.XML_ERROR_NO_ELEMENTS,
        expat.errors.XML_ERROR_UNCLOSED_TOKEN,
        expat.errors.XML_ERROR_UNCLOSED_CDATA_SECTION,
    )
}
_START = re.compile(rb"\s*<(\?xml|!--|!DOCTYPE|(\w+:)?(graphml|gexf|graph)[\s>])")
_DEPTH = 100


def is_xml(text: Text) -> bool:
    return _START.match(text.data) is not None


def declared_encoding(data: bytes) -> str | None:
    """The code page that an XML file names, where its bytes are not UTF-8 after all."""
    found = re.match(rb"""<\?xml[^>]{0,100}encoding=["']([\w-]+)""", data)
    return found[1].decode() if found and not found[1].lower().startswith(b"utf") else None


def read_xml(text: Text) -> Network:
    reader = _Reader(text)
    records = reader.read()
    # Cytoscape and igraph make ids up and keep the user's in `name`.
    made_up = all("SUID" in n or re.fullmatch(r"n\d+", n["id"]) for n in records.nodes)
    return records.network("label" if reader.kind == "graph" else "name" if made_up else None)


class _Reader:
    def __init__(self, text: Text) -> None:
        self.text = text
        self.records = Records(text.name)
        self.kind = ""  # the root element
        self.path: list[str] = []
        self.owner: Record = self.records.graph  # whose attributes come next
        self.titles: dict[tuple[str, str], str] = {}  # by scope and key
        self.defaults: dict[str, Record] = {"node": {}, "edge": {}}
        self.scope, self.key = "", ""
        self.characters: list[str] = []
        self.edge_directions: set[bool] = set()
        self.parser = expat.ParserCreate("utf-8")
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self.characters.append
        self.parser.EntityDeclHandler = lambda *_: self._fail("XML entities are not allowed")
        self.parser.SkippedEntityHandler = lambda *_: self._fail("XML entities are not allowed")
        self.parser.AttlistDeclHandler = lambda *_: self._fail("XML declarations are not allowed")

    def read(self) -> Records:
        body = self.text.data.lstrip()
        self.skipped_lines = self.text.line_at(len(self.text.data) - len(body)) - 1
        try:
            self.parser.Parse(body, True)
        except expat.ExpatError as error:
            problem = f"the XML is malformed: {expat.ErrorString(error.code)}"
            cause = "the file is cut short" if error.code in _CUT_SHORT else problem
            raise InputError(cause, self.text.name, error.lineno + self.skipped_lines) from None
        if len(self.edge_directions) > 1:
            self.records.notes.append("read a mix of directed and undirected edges as undirected")
        self.records.directed = self.edge_directions == {True} or (
            self.records.directed and not self.edge_directions
        )
        return self.records

    @property
    def _line(self) -> int:
        return self.parser.CurrentLineNumber + self.skipped_lines

    def _fail(self, cause: str) -> NoReturn:
        raise InputError(cause, self.text.name, self._line)

    def _start(self, tag: str, given: Record) -> None:
        tag = tag.rpartition(":")[2]
        self.path.append(tag)
        self.characters.clear()
        if not self.kind:
            if tag not in ("graphml", "gexf", "graph"):
                self._fail(f"this XML is not GraphML, GEXF or XGMML, but {quoted(tag)}")
            self.kind = tag
        if len(self.path) > _DEPTH:
            self._fail(f"elements are nested more than {_DEPTH} deep")
        match tag:
            case "data":
                self.key = given.get("key", "")
            case "edge":
                self._start_edge(given)
            case "node":
                own = {key: given[key] for key in ("label",) if key in given}
                record = {**self.defaults["node"], **own, "id": given.get("id", "")}
                self.owner, self.scope = self.records.add_node(record, self._line), "node"
            case "attvalue":
                self._set(self._title(given.get("for", given.get("id", ""))), given.get("value"))
            case "att":
                self._set(given.get("name", ""), given.get("value"))
            case "position" | "Geometry" | "graphics" if self.scope == "node":
                self._place(given, downward=tag != "position")
            case "key" | "attribute":
                self.scope, self.key = given.get("for", self.scope or "all"), given.get("id", "")
                self.titles[self.scope, self.key] = given.get("attr.name", given.get("title", ""))
            case "attributes":
                self.scope = given.get("class", "node")
            case "graph":
                self._start_graph(given)
            case "hyperedge":
                self._fail("hyperedges are not supported")

    def _start_graph(self, given: Record) -> None:
        if "node" in self.path or "att" in self.path:
            return  # a group within a node; its members are nodes like the others
        if self.records.nodes:
            self._fail("the file holds a second graph; give each a file of its own")
        words = [given.get(key) for key in ("edgedefault", "defaultedgetype", "directed")]
        self.records.directed = "directed" in words or "1" in words
        self.scope = ""

    def _start_edge(self, given: Record) -> None:
        record = self.defaults["edge"].copy()
        if "weight" in given:
            record["weight"] = given["weight"]
        record["source"], record["target"] = given.get("source", ""), given.get("target", "")
        own = given.get("directed", given.get("type"))
        self.edge_directions.add(own in ("true", "directed") if own else self.records.directed)
        self.owner, self.scope = self.records.add_edge(record, self._line), "edge"

    def _place(self, given: Record, downward: bool) -> None:
        if "x" in given and "y" in given:
            flipped = given["y"][1:] if given["y"].startswith("-") else "-" + given["y"]
            self.owner.setdefault("x", given["x"])
            self.owner.setdefault("y", flipped if downward else given["y"])

    def _title(self, key: str) -> str:
        title = self.titles.get((self.scope or "graph", key))
        return self.titles.get(("all", key), key) if title is None else title

    def _set(self, title: str, value: str | None) -> None:
        if title and value is not None and title not in ("id", "source", "target"):
            self.owner[title] = value

    def _end(self, _: str) -> None:
        match self.path.pop():
            case "data":
                self._set(self._title(self.key), "".join(self.characters))
            case "default":
                for scope, defaults in self.defaults.items():
                    if self.scope in (scope, "all") and (title := self._title(self.key)):
                        defaults[title] = "".join(self.characters)
            case "node" | "edge" | "key" | "attributes":
                self.owner, self.scope = self.records.graph, ""
