"""One small graph in every format, and ways to read and compare such files."""

import io
import json
import shlex
import zipfile

import click
import networkx as nx
import openpyxl
import pytest

from pcst.cli.shared.file_flags import reading_flags
from pcst.formats.reading import read
from pcst.formats.text.sources import Source
from pcst.model.errors import InputError, WarningNote
from pcst.model.questions import flags_of, in_flags

EDGES = [("007", "7", 1.5), ("7", "NA", 2.0), ("NA", "Zürich", 0.25), ("007", "Zürich", 9.0)]
PRIZES = [("007", 4.5), ("7", 0.0), ("NA", 1.0), ("Zürich", 3.25)]
EXPECTED = ({(frozenset((u, v)), cost) for u, v, cost in EDGES}, dict(PRIZES))
STP = """33D32945 STP File, STP Format Version 1.0
SECTION Comment
Name "small"
END

SECTION Graph
Nodes 3
Edges 2
E 1 2 1.5
E 2 3 2
END

SECTION Terminals
Terminals 2
TP 1 4
TP 3 5
END

EOF
"""


def table(header, rows, separator=",", end="\n"):
    lines = [header, *rows] if header else rows
    return "".join(separator.join(map(str, line)) + end for line in lines)


EDGE_CSV = table(("source", "target", "cost"), EDGES)
NODE_CSV = table(("id", "prize"), PRIZES)


def read_files(*contents, suffix="", **hints):
    """Read texts or bytes as the files a, b, ..."""
    data = [each.encode() if isinstance(each, str) else each for each in contents]
    return read(*(Source(n + suffix, each) for n, each in zip("abc", data, strict=False)), **hints)


def described(instance):
    """Edges and prizes by name, in no order."""
    names = instance.labels
    pairs = (frozenset((names[u], names[v])) for u, v in instance.edges.tolist())
    edges = set(zip(pairs, instance.costs.tolist(), strict=True))
    return edges, dict(zip(names, instance.prizes.tolist(), strict=True))


def remarks(graph):
    """The notes, but for the one on the columns that every table gets."""
    return [note for note in graph.notes if not note.startswith("columns used")]


def doubts(graph):
    return "\n".join(in_flags(note) for note in graph.notes if isinstance(note, WarningNote))


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def graph_files():
    """The graph as NetworkX writes it, by suffix."""
    graph = nx.Graph()
    graph.add_nodes_from((name, {"prize": prize}) for name, prize in PRIZES)
    graph.add_weighted_edges_from(EDGES)
    return {
        ".graphml": "\n".join(nx.generate_graphml(graph)),
        ".gexf": "\n".join(nx.generate_gexf(graph)),
        ".gml": "\n".join(nx.generate_gml(graph)),
        ".json": json.dumps(nx.node_link_data(graph, edges="links"), indent=1),
        ".cyjs": json.dumps(nx.cytoscape_data(graph)),
    }


def hints_of(flags):
    """The keywords that these flags of the command line stand for."""
    command = click.command()(reading_flags(lambda hints: hints))
    hints = command.main(shlex.split(flags), standalone_mode=False)
    return {name: value for name, value in vars(hints).items() if value is not None}


def remedies(*contents, match, **hints):
    """By its flags, the graph that comes of each choice which the refusal of these files offers."""
    with pytest.raises(InputError, match=match) as refusal:
        read_files(*contents, **hints)
    (question,) = refusal.value.questions
    named = map(flags_of, question.choices)
    return {flags: read_files(*contents, **hints | hints_of(flags)) for flags in named}


def costs_of(instance):
    """Each edge's cost, by its ends in one word. Those of an undirected edge are sorted."""
    ends = ([str(instance.labels[end]) for end in pair] for pair in instance.edges.tolist())
    words = ("".join(pair if instance.directed else sorted(pair)) for pair in ends)
    return dict(zip(words, instance.costs.tolist(), strict=True))


def prizes_of(instance):
    return {str(name): prize for name, prize in described(instance)[1].items() if prize}
