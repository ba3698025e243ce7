"""Where dropped files go, and what the app calls their nodes and costs."""

from pathlib import Path

import pytest

from pcst.formats.hints import Hints
from pcst.formats.preview import preview
from pcst.formats.text.sources import Source, open_sources
from pcst.paths import SAMPLE_FOLDER
from pcst.ui.sources.destinations import belong_elsewhere, page_for
from pcst.ui.sources.terms import terms_of
from tests.formats.test_rasters import geotiff


def tables(*texts):
    return [Source(f"{place}.csv", text.encode()) for place, text in enumerate(texts)]


@pytest.mark.parametrize(
    ("path", "page"),
    [
        ("graphs/depot.stp", "solve"),
        ("graphs", "compare"),
        ("graphs/genes", "solve"),
        ("graphs/streets", "solve"),
        ("graphs/country", "solve"),
        ("images/crack-photo.jpg", "images"),
        ("groups/city", "groups"),
        ("groups/centre", "groups"),
        (Path(__file__).parents[1] / "course" / "work-version-1.json", "learn"),
    ],
)
def test_files_lead_to_their_page(path, page):
    assert page_for(open_sources(SAMPLE_FOLDER / path)) == page


def test_a_cost_raster_stays_with_the_graphs_and_another_tiff_does_not():
    assert not belong_elsewhere([Source("cost.tif", geotiff())])
    assert belong_elsewhere([Source("scan.tif", geotiff(tags={33550: None, 33922: None}))])


def test_a_group_beside_p_values_and_a_damaged_archive_go_to_solve():
    assert page_for(tables("from,to\nA,B\n", "gene,group,padj\nA,x,0.1\n")) == "solve"
    assert page_for([Source("a.zip", b"PK\x03\x04 cut short")]) == "solve"


@pytest.mark.parametrize(
    ("edges", "nodes", "words"),
    [
        ("from,to,cost", "name,prize", ("node", "")),
        ("from,to,length_km", "Town,prize", ("town", "km")),
        ("protein1,protein2,cost", "name,prize", ("protein", "")),
        ("from,to,length", "genesis,prize", ("node", "")),
    ],
)
def test_only_clear_words_and_units_are_taken(edges, nodes, words):
    found = preview(tables(f"{edges}\nA,B,2\n", f"{nodes}\nA,3\nB,4\n"))
    terms = terms_of(found.graph, found.tables, {})
    assert (terms.node, terms.unit) == words


@pytest.mark.parametrize("way", ["p-values", "minus-log10"])
def test_significant_means_below_the_threshold_either_way(way):
    hints = {"prize": "padj", "prize_from": way}
    files = tables("from,to\nA,B\nB,C\n", "id,padj\nA,0.049\nB,0.051\n")
    found = preview(files, Hints.of(hints))
    assert terms_of(found.graph, found.tables, hints).significant.tolist() == [True, False, False]
