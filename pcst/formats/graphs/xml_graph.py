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
_ONE_WAY = dict.fromkeys(("true", "1", "directed"), True) | dict.fromkeys(
    ("false", "0", "undirected", "mutual"), False
)


def is_xml(text: Text) -> bool:
    return _START.match(text.data) is not None


def declared_encoding(data: bytes) -> str | None:
    """The code page that an XML file names, where its bytes are not UTF-8 after all."""
    found = re.match(rb"""<\?xml[^>]{0,100}encoding=["']([\w-]+)""", data)
    return found[1].decode() if found and not found[1].lower().startswith(b"utf") else None


def read_xml(text: Text) -> Network:
    reader = _Reader(text)
    records = reader.read()
    # Cytoscape, igraph, yEd and Gephi make ids up, and keep the user's as a name or a label.
    made_up = all("SUID" in n or re.fullmatch(r"n\d+(::n\d+)*", n["id"]) for n in records.nodes)
    if reader.kind == "graph":
        return records.network("label")
    if made_up and records.names_all("name"):
        return records.network("name")
    numbered = reader.kind == "gexf" and all(node["id"].isdigit() for node in records.nodes)
    return records.network(records.distinct_labels() if made_up or numbered else None)


class _Reader:
    def __init__(self, text: Text) -> None:
        self.text = text
        self.records = Records(text.name)
        self.kind = ""  # the root element
        self.path: list[str] = []
        # The open elements that own attributes, by scope; the last owns those that come next.
        self.owners: list[tuple[str, Record]] = [("graph", self.records.graph)]
        self.titles: dict[tuple[str, str], str] = {}  # by scope and key
        self.defaults: dict[str, Record] = {"node": {}, "edge": {}, "graph": self.records.graph}
        self.declared, self.key = "", ""  # the scope of the keys being declared, and the open key
        self.directions = [False]  # of the edges in each open graph
        self.characters: list[str] = []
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
        return self.records

    @property
    def _line(self) -> int:
        return self.parser.CurrentLineNumber + self.skipped_lines

    def _fail(self, cause: str) -> NoReturn:
        raise InputError(cause, self.text.name, self._line)

    def _start(self, tag: str, given: Record) -> None:
        if ":" in tag:
            tag = tag.rpartition(":")[2]
        if self.kind and self.path[-1] in ("NodeLabel", "EdgeLabel"):
            self._take_label()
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
                self.owners.append(("node", self.records.add_node(record, self._line)))
            case "port":
                self.owners.append(("port", {}))
            case "attvalue":
                self._set(self._title(given.get("for", given.get("id", ""))), given.get("value"))
            case "att":
                self._set(given.get("name", ""), given.get("value"))
            case "position" | "Geometry" | "graphics" if self.owners[-1][0] == "node":
                self._place(given, tag)
            case "key" | "attribute":
                self.key = given.get("id", "")
                self.declared = given.get("for", "all") if tag == "key" else self.declared
                drawn = "yfiles.type" in given
                title = given.get("attr.name", given.get("title", "" if drawn else self.key))
                self.titles[self.declared, self.key] = title
            case "attributes":
                self.declared = given.get("class", "node")
            case "graph":
                self._start_graph(given)
            case "hyperedge":
                self._fail("hyperedges are not supported")

    def _start_graph(self, given: Record) -> None:
        words = [given.get(key) for key in ("edgedefault", "defaultedgetype", "directed")]
        directed = "directed" in words or "1" in words or "true" in words
        if len(self.owners) > 1 or "att" in self.path:
            # A group within a node. Its members are nodes like the others; its data is its own.
            self.owners.append(("graph", {}))
            self.directions.append(directed if any(words) else self.directions[-1])
            return
        if self.records.nodes:
            self._fail("the file holds a second graph; give each a file of its own")
        self.records.directed, self.directions = directed, [directed]

    def _start_edge(self, given: Record) -> None:
        record = self.defaults["edge"].copy()
        if "weight" in given:
            record["weight"] = given["weight"]
        record["source"], record["target"] = given.get("source", ""), given.get("target", "")
        one_way = _ONE_WAY.get(given.get("directed", given.get("type", "")), self.directions[-1])
        self.owners.append(("edge", self.records.add_edge(record, self._line, one_way)))

    def _place(self, given: Record, tag: str) -> None:
        """Only GEXF has y pointing up, and yEd gives a node's corner."""
        if "x" not in given or "y" not in given:
            return
        try:
            x, y = float(given["x"]), float(given["y"])
            if tag == "Geometry":
                x, y = x + float(given.get("width", 0)) / 2, y + float(given.get("height", 0)) / 2
        except ValueError:
            self._fail(
                f"the position {quoted(given['x'])}, {quoted(given['y'])} is no pair of numbers"
            )
        position = {"x": repr(x), "y": repr(y if tag == "position" else -y)}
        for axis, value in (
            position | {axis: given[axis] for axis in given if axis == "z"}
        ).items():
            self.owners[-1][1].setdefault(axis, value)

    def _title(self, key: str, scope: str | None = None) -> str:
        title = self.titles.get((scope or self.owners[-1][0], key))
        return self.titles.get(("all", key), key) if title is None else title

    def _set(self, title: str, value: str | None) -> None:
        if title and value is not None and title not in ("id", "source", "target"):
            self.owners[-1][1][title] = value

    def _end(self, _: str) -> None:
        match self.path.pop():
            case "data":
                self._set(self._title(self.key), "".join(self.characters))
            case "default":
                for scope, defaults in self.defaults.items():
                    if self.declared in (scope, "all") and (title := self._title(self.key, scope)):
                        defaults[title] = "".join(self.characters)
            case "NodeLabel" | "EdgeLabel":
                self._take_label()
            case "node" | "edge" | "port":
                self.owners.pop()
            case "graph" if len(self.directions) > 1:
                self.owners.pop()
                self.directions.pop()

    def _take_label(self) -> None:
        """yEd's first label of a node or edge. Its text stands before any elements within it."""
        if label := "".join(self.characters).strip():
            self.owners[-1][1].setdefault("label", label)
