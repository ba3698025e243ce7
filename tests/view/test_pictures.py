import io
import json
from dataclasses import replace

import numpy as np
import pytest
from click.testing import CliRunner
from defusedxml import ElementTree
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

import pcst
from pcst.cli import main
from pcst.model.generators import FAMILIES, generate
from pcst.paths import SAMPLE_FOLDER
from pcst.view.exports import export
from pcst.view.layout.placement import lay_out
from pcst.view.palette import PALETTES
from pcst.view.scenes.packing import pack
from pcst.view.scenes.scene import scene_of
from pcst.view.stills.moats import MoatMoment
from tests.support import instances

VILLAGES = SAMPLE_FOLDER / "graphs" / "villages.stp"
HOSTILE = "</script><img src=x onerror=alert(1)>"


def marked(scene, target, at):
    layers = [marks for marks in scene.narration.marks if marks.target == target]
    return {int(i) for m in layers for i in m.items[(m.start <= at) & (at < m.end)]}


@pytest.mark.filterwarnings("ignore:there are no prizes")
@given(
    st.one_of(instances(), instances("mwcs")),
    st.sampled_from(
        [{"pruning": "none"}, {"pruning": "gw"}, {}, {"algorithm": "gw-polish"}, {"tree_cost": 2}]
    ),
)
def test_any_run_ends_on_its_tree_and_can_be_drawn(instance, options):
    solution = pcst.solve(instance, trace=True, **{"algorithm": "gw", **options})
    scene = scene_of(solution)
    assert marked(scene, "nodes", 1) == set(solution.node_indices.tolist())
    assert marked(scene, "edges", 1) == set(solution.edge_indices.tolist())
    assert (np.diff(scene.moats.event_at) > 0).all()
    assert np.isfinite(scene.layout.positions).all()
    if solution.status != "optimal":
        assert scene.moats.event_bound[-1] == pytest.approx(solution.bound, abs=1e-9)
    assert pack(scene)
    assert b"nan" not in export(scene, ".svg", at=0.5).replace(b"dominant", b"")


def test_discs_touch_when_their_edge_goes_tight():
    instance = pcst.read(VILLAGES)
    scene = scene_of(pcst.solve(instance, trace=True))
    merges = zip(
        scene.moats.trace.merge_edges, scene.moats.born_at[instance.node_count :], strict=True
    )
    for edge, at in merges:
        ends = instance.edges[edge]
        radii = MoatMoment(scene.moats, at, PALETTES["light"]).reach[ends]
        distance = np.linalg.norm(np.subtract(*scene.layout.positions[ends]))
        assert radii.sum() * scene.layout.length_per_cost == pytest.approx(distance, abs=1e-3)


def test_one_cost_that_is_no_length_rules_discs_out():
    instance = pcst.read(VILLAGES)
    assert lay_out(replace(instance, costs=instance.costs * 7)).length_per_cost == pytest.approx(
        1 / 7, 1e-4
    )
    costs = instance.costs + (np.arange(instance.edge_count) == 3)
    assert lay_out(replace(instance, costs=costs)).length_per_cost is None


@pytest.mark.parametrize("size", [150, 700])
def test_layouts_respect_costs(size):
    instance = replace(generate("geometric", size, 1), positions=None)
    points = lay_out(instance).positions
    graph = coo_array((instance.costs, tuple(instance.edges.T)), shape=(size, size))
    drawn = np.linalg.norm(points[:, None] - points, axis=2)
    assert np.corrcoef(dijkstra(graph, directed=False).ravel(), drawn.ravel())[0, 1] > 0.95


def test_a_large_graph_shows_the_tree_and_its_surroundings():
    rng = np.random.default_rng(0)
    prizes = np.where(np.arange(9000) < 30, 9.0, 0)
    solution = pcst.solve(
        pcst.Instance(rng.integers(9000, size=(40_000, 2)), rng.random(40_000), prizes)
    )
    layout = scene_of(solution).layout
    assert set(solution.edge_indices) < set(layout.edges)
    assert set(solution.node_indices) < set(layout.nodes)
    assert len(layout.nodes) < 500
    assert "of 9,000 nodes" in layout.note


@pytest.mark.parametrize("family", FAMILIES)
def test_generators_follow_their_seed(family):
    first, again, other = (generate(family, 50, seed).costs.tolist() for seed in (1, 1, 2))
    assert first == again != other


def test_names_stay_text_in_exports():
    instance = pcst.Instance([(0, 1)], [1], [2, 2], labels=[HOSTILE, "\x00"], name=HOSTILE)
    solution = pcst.solve(instance, trace=True)
    drawing = ElementTree.fromstring(export(scene_of(solution), ".svg"))
    assert HOSTILE[:25] in "".join(drawing.itertext())
    assert b"<img" not in export(scene_of(solution), ".html")


def test_animate_writes_each_kind(tmp_path):
    outs = [tmp_path / f"out{suffix}" for suffix in (".gif", ".png", ".svg", ".html", ".tex")]
    words = ["animate", str(VILLAGES), "--seconds", "1", "--width", "300", "--at", "0.4"]
    result = CliRunner().invoke(main, words + [f"--out={out}" for out in outs])
    assert result.exit_code == 0
    assert Image.open(outs[0]).n_frames == 10
    assert Image.open(outs[1]).width == 600
    assert outs[2].read_text("utf-8").count("<circle") > 60
    assert outs[4].read_text().count(" circle ") > 60
    assert "mount(document.body" in outs[3].read_text("utf-8")


def test_pixels_are_exported_as_pixels():
    image = np.zeros((10, 20))
    image[4, 3:17] = 1
    solution = pcst.solve(pcst.find_support(image, 14).solution.instance, trace=True)
    picture = Image.open(io.BytesIO(export(scene_of(solution), ".png", width=200)))
    assert "#{:02x}{:02x}{:02x}".format(*picture.getpixel((200, 90))) == PALETTES["light"]["tree"]


def test_solve_prints_one_object_or_one_message(tmp_path):
    result = CliRunner().invoke(main, ["solve", str(VILLAGES), "--json", "--root", "3"])
    assert 3 in json.loads(result.stdout)["nodes"]
    for words, message in (
        (["solve", str(VILLAGES), "--root", "99"], "villages.stp: the root '99' is not a node"),
        (["solve", str(tmp_path / "none.stp")], "none.stp"),
        (["animate", str(VILLAGES), "--out", str(tmp_path / "a.mp4")], "must end in .html"),
    ):
        result = CliRunner().invoke(main, words)
        assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (2, "", 1)
        assert message in result.stderr


def test_coordinates_are_not_written_as_names():
    labels, places = ["71.46 51.15", "School", "-3.5 40"], [(0, 0), (9, 0), (9, 9)]
    streets = pcst.Instance([(0, 1), (1, 2)], [1, 1], [5, 5, 5], labels=labels, positions=places)
    picture = export(scene_of(pcst.solve(streets)), ".svg").decode()
    assert [label in picture for label in labels] == [False, True, False]
