"""What is said of a map and its tree, and how a stored tree reads back."""

import pandas as pd
import pytest

import pcst
from pcst.formats.text.sources import Source
from tests.formats.layers import layer, line, point

pytestmark = pytest.mark.filterwarnings("ignore::pcst.InputWarning")

ROAD = layer("streets", line((0, 0), (1000, 0)))
PLANT = layer("plant", point(0, 5, "plant"))
HOUSES = layer("houses", point(800, 5, "h1", prize=2000), point(900, 5, "h2", prize=2000))


def test_a_numbered_tree_from_before_sites_had_drops_reads_back():
    # h1 and h3 share a foot, so h3 came after the four nodes on the road.
    instance = pcst.read(ROAD, PLANT, HOUSES, layer("sheds", point(800, -5, "h3", prize=7)))
    head = 'SECTION Comment\nProgram "pcst gw"\nEND\nSECTION Solutions\nSolution 2800.0 0\nEND\n'
    stored = f"{head}SECTION BestSolution\nV 1\nV 2\nV 5\nE 1 2\nE 2 5\nEND\n"
    tree = pcst.read_tree(Source("tree.sol", stored.encode()), instance)
    assert {"plant", "h1", "h3"} <= set(tree.nodes) and tree.objective == 2800


@pytest.mark.parametrize("suffix", ["geojson", "sol"])
def test_a_tree_with_nodes_close_together_reads_back(tmp_path, suffix):
    streets = layer("streets", line((0, 0), (100, 0)), line((100, 0), (300, 0)))
    sites = layer("sites", point(0, 5, "a"), point(100.04, 5, "b"), point(300, 5, "c"))
    solution = pcst.solve(pcst.read(streets, sites))
    pcst.write(solution, tmp_path / f"tree.{suffix}")
    tree = pcst.read_tree(tmp_path / f"tree.{suffix}", solution.instance)
    assert sorted(tree.edge_indices) == sorted(solution.edge_indices)


def test_without_prizes_the_load_counts_the_sites():
    sites = layer("sites", point(0, 0, "a"), point(100, 0, "b"), point(300, 0, "c"))
    solution = pcst.solve(pcst.read(ROAD, sites), root="a")
    assert sorted(solution.to_dict()["flows"]["load"]) == [1, 2]


def test_the_note_on_columns_passes_over_no_ids_and_no_row_numbers():
    streets = layer("streets", line((0, 0), (1000, 0), name="High Street"))
    edges = pd.DataFrame({"source": ["a"], "target": ["b"], "cost": [1]})
    for instance in (pcst.read(streets, HOUSES), pcst.read(edges, terminals=["a", "b"])):
        assert "passed over" not in " ".join(instance.notes)
