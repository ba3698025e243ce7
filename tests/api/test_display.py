"""What results show in a notebook, and the pictures that `pcst.write` saves."""

import base64
import io
import re
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from PIL import Image

import pcst
from pcst.cli import main
from pcst.model.generators import generate
from pcst.model.pixels.grid import grid_edges
from pcst.view.notebook import overlay_html
from pcst.view.palette import PALETTES

SAMPLES = Path(__file__).parents[2] / "sample_data"
VILLAGES = SAMPLES / "graphs/villages.stp"
HOSTILE = "<img src=x>$a$"


def team():
    graph = pcst.GroupGraph(
        [(0, 1), (1, 2)], [1, 1], [0, 5, 0], {"Park": [0], "Pool": [2]}, node_names=["A", "B", "C"]
    )
    return graph.query(["Park", "Pool"])


@pytest.fixture(scope="module")
def support():
    image = np.random.default_rng(0).normal(0, 0.2, (60, 90))
    image[29:32, 5:85] += 1
    return pcst.find_support(image, pixel_size="0.5mm")


def picture_in(html):
    return Image.open(io.BytesIO(base64.b64decode(re.search('base64,([^"]*)', html)[1])))


def answer_trace(figure):
    return next(figure.select_traces({"name": "answer"}))


def test_a_plot_has_the_answer_at_the_graphs_own_positions():
    solution = pcst.solve(instance := pcst.read(VILLAGES), trace=True)
    figure = solution.plot()
    nodes = answer_trace(figure)
    places = np.column_stack([nodes.x, nodes.y])
    assert places == pytest.approx(instance.positions[solution.node_indices])
    assert [text.split("<br>")[0] for text in nodes.hovertext] == list(map(str, solution.nodes))
    lines = figure.select_traces({"mode": "lines"})
    drawn = [np.c_[x.x, x.y] for x in lines if x.line.color == PALETTES["light"]["tree"]]
    ends = np.vstack(drawn).reshape(-1, 3, 2)[:, :2]
    assert ends == pytest.approx(instance.positions[instance.edges[solution.edge_indices]])


@pytest.mark.parametrize(
    "solve",
    [
        lambda: pcst.solve(team()),
        lambda: pcst.solve(
            pcst.Instance([(0, 1), (1, 2), (2, 3)], [1, 9, 1]), pairs=[(0, 1), (2, 3)]
        ),
        lambda: pcst.solve(generate("grid", 12), tree_cost=1e9),
        lambda: pcst.solve(pcst.Instance([], [], [1])),
        lambda: pcst.solve(pcst.read(*(SAMPLES / "graphs/streets").iterdir(), prize="residents")),
    ],
    ids=["groups", "forest", "empty", "lone node", "map"],
)
def test_every_kind_of_answer_is_drawn(solve):
    solution = solve()
    assert len(answer_trace(solution.plot()).x) == len(solution.nodes)
    assert picture_in(solution._repr_html_()).width == 1120
    assert f"{solution.algorithm}, {solution.status}" in solution._repr_html_()


def test_a_grid_is_plotted_as_an_image_with_a_unit_for_each_pixel():
    prizes = np.arange(120.0)
    figure = pcst.solve(pcst.Instance(grid_edges(10, 12), np.ones(218), prizes)).plot()
    image = figure.data[0]
    assert (image.x0, image.y0, image.dx, image.dy) == pytest.approx((0, 0, 1, 1), abs=1e-9)
    assert picture_in(image.source).size == (12, 10)


@pytest.mark.filterwarnings("ignore::pcst.InputWarning")
def test_the_ring_around_a_gap_in_a_map_is_not_plotted_as_a_terminal():
    figure = pcst.solve(pcst.read(SAMPLES / "graphs/village")).plot()
    assert [x.fillcolor for x in figure.data if x.fill] == [PALETTES["light"]["removed"]]
    assert "diamond" not in [x.marker.symbol for x in figure.data]


def test_the_sites_of_a_raster_tell_their_names():
    figure = pcst.solve(pcst.read(SAMPLES / "graphs/country")).plot()
    assert next(figure.select_traces({"name": "sites"})).hovertext[0].startswith("Farm 1<br>")


def test_names_stay_text():
    instance = pcst.Instance([(0, 1)], [1], [2, 2], labels=[HOSTILE, "b"], name=HOSTILE)
    solution = pcst.solve(instance, trace=True)
    assert "<img src=x" not in solution._repr_html_()
    assert answer_trace(solution.plot()).hovertext[0] == "&lt;img src=x&gt;&#36;a&#36;<br>prize 2"
    assert "&lt;img src=x" in overlay_html(np.eye(3), np.eye(3) > 0, [HOSTILE])


def test_a_huge_answer_shows_its_figures_without_waiting_for_a_layout():
    size = 20_000
    path = np.column_stack([np.arange(size - 1), np.arange(1, size)])
    shown = pcst.solve(pcst.Instance(path, np.ones(size - 1), np.full(size, 2)))._repr_html_()
    assert "A tree of 20,000 nodes" in shown
    assert "<img" not in shown


def test_a_thin_line_survives_in_the_small_picture_of_a_large_image():
    mask = np.zeros((3000, 5000), bool)
    mask[1501] = True
    picture = np.asarray(picture_in(overlay_html(np.zeros(mask.shape, np.uint8), mask, [])))
    assert picture.shape[1] <= 1120
    assert picture[:, :, 0].max(axis=0).min() > 100


def test_a_support_tells_its_length_and_pieces(support):
    figures = f"clear, {support.pixels} pixels, 1 piece, length {support.length / 2:.0f} mm"
    assert repr(support) == f"Support({figures})"
    assert figures in support._repr_html_()
    assert picture_in(support._repr_html_()).size == (90, 60)


def test_reprs_are_one_short_line():
    instance = pcst.read(VILLAGES)
    assert repr(instance) == "Instance('villages', pcst, 36 nodes, 129 edges)"
    named = pcst.Instance([(0, 1)], [1], root=0, terminals=[1], labels="ab", name="x\ny")
    assert repr(named) == r"Instance('x\ny', steiner, 2 nodes, 1 edge, 1 terminal, root='a')"
    solution = pcst.solve(instance, stability=2, jobs=1)
    for each in (solution, solution.stability, team(), team().graph):
        assert len(repr(each)) < 100
        assert "array" not in repr(each)


@pytest.mark.parametrize("suffix", [".png", ".SVG"])
def test_write_saves_the_picture_of_the_command_line(tmp_path, suffix):
    ours, theirs = tmp_path / f"ours{suffix}", tmp_path / f"theirs{suffix}"
    pcst.write(pcst.solve(pcst.read(VILLAGES), trace=True), ours)
    assert CliRunner().invoke(main, ["solve", str(VILLAGES), f"--out={theirs}"]).exit_code == 0
    assert ours.read_bytes() == theirs.read_bytes()
    assert ours.read_bytes()[1:4] == {".png": b"PNG", ".SVG": b"svg"}[suffix]


def test_write_saves_groups_and_supports_and_names_what_it_takes(tmp_path, support):
    pcst.write(solution := pcst.solve(team()), tmp_path / "team.svg")
    assert "A: Park" in (tmp_path / "team.svg").read_text("utf-8")
    pcst.write(support, tmp_path / "overlay.png")
    with Image.open(tmp_path / "overlay.png") as overlay:
        assert overlay.size == (90, 60)
    with pytest.raises(pcst.InputError, match=r"must end in .*\.png, \.svg"):
        pcst.write(solution, tmp_path / "team.pdf")
    with pytest.raises(pcst.InputError, match="not a list"):
        pcst.write([1], tmp_path / "list.csv")
