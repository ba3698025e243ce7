"""What the images page shows of a support."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from operator import itemgetter

import numpy as np
import streamlit as st

from pcst.api.support_files import DATA_FILES, LINE_FILES, mask_png, overlay_png
from pcst.formats.images.stroke_files import strokes_json
from pcst.images.corrections import Corrections
from pcst.images.solving import solve_grid, support_of
from pcst.images.support import Support, score
from pcst.model.arrays import Flags
from pcst.model.claims import result_sentence
from pcst.model.pixels.pixel_size import measure
from pcst.model.runs.monitor import Monitor
from pcst.model.words import counted
from pcst.ui import jobs
from pcst.ui.images import marks
from pcst.ui.widgets import figures
from pcst.ui.widgets.downloads import download_row
from pcst.ui.widgets.player import play, prepared
from pcst.ui.widgets.text import plain
from pcst.view.charts.support_size import search_chart
from pcst.view.layout.placement import pixel_layout
from pcst.view.scenes.scene import Scene, scene_of
from pcst.view.scenes.support import packed_lines, picture_scene, support_scene

_FILES: dict[str, dict[str, Callable[[Support], bytes]]] = {
    "Mask": {".png": mask_png},
    "Overlay": {".png": overlay_png},
    "Support": {suffix: DATA_FILES[suffix] for suffix in (".csv", ".npy")},
    "Centre lines": LINE_FILES,
    "Instance": {".stp": DATA_FILES[".stp"]},
}
_BASELINES = {"hysteresis": "Hysteresis, same prizes", "threshold": "Plain threshold"}
_VERDICTS = {
    "clear": ":green-badge[Clear]",
    "doubtful": ":orange-badge[Doubtful]",
    "none": ":gray-badge[None] **Nothing found**",
}
_LEARNT = {"strokes": "Learnt from strokes", "evidence": "From your evidence"}
_SCORES = ": F1 {f1:.3f}, precision {precision:.3f}, recall {recall:.3f}"
_SPECK = 0.002  # the player zooms to a stored grid's answer if it has less of the pixels
_CURVE_FACTORS = (0.7, 0.85, 1.2, 1.45, 1.75, 2.1)


@contextmanager
def headline(support: Support, more_notes: Sequence[str]) -> Iterator[None]:
    """What the block adds stands at the right."""
    solution, prizes = support.solution, support.prize_map
    answer = jobs.run("images.length", support, lambda _: support.to_dict(), "Measuring the lines")
    first = [_VERDICTS[support.verdict]]
    if support.pieces:
        length = measure(support.length, support.pixel_size)
        first.append(f"Length **{length}** in {counted(support.pieces, 'piece')}")
    if support.mean_width:
        width = measure(support.mean_width, support.pixel_size)
        first.append(f"· width {'≤ ' * answer['blurred']}**{width}**")
    first += [figures.badge(solution)] * bool(support.pieces)
    kind = f"{prizes.polarity.capitalize()} {'lines' if prizes.measures else 'pixels'}"
    second = [
        _LEARNT.get(prizes.method, kind) + ", blurred" * answer["blurred"],
        counted(support.pixels, "pixel"),
        f"edge cost {support.edge_cost:.3g}",
        figures.duration(solution.seconds).replace(" ", "\N{NO-BREAK SPACE}"),
    ]
    with figures.two_lines(" ".join(first), " · ".join(second)):
        yield
    place = st.container()  # always there, so that the player below it keeps its tool
    if notes := (*support.notes, *more_notes):
        sentences = " ".join(f"{note[:1].upper()}{note[1:]}." for note in notes)
        place.markdown(f":small[:orange-background[{plain(sentences)}]]")


def download_menu(support: Support) -> None:
    with st.popover("Download", icon=":material/download:"):
        strokes = {"Strokes": {".json": _strokes_file}} if support.prize_map.strokes else {}
        for title, files in (_FILES | strokes).items():
            makers = {suffix: partial(make, support) for suffix, make in files.items()}
            stem = f"{support.solution.instance.name}-{title.lower()}"
            download_row(title, stem, makers, "images")


def _strokes_file(support: Support) -> bytes:
    return strokes_json(support.prize_map.strokes)


def show_result(support: Support, truth: Flags | None, in_colour: bool, token: int) -> None:
    """One large picture."""

    def draw(_: Monitor) -> list[Scene]:
        title = "" if truth is None else "Support" + _SCORES.format(**score(support.mask, truth))
        return [prepared(_found_scene(support, _input_scene(support, in_colour), title, False))]

    scenes = jobs.run("images.result", (support, id(truth)), draw, "Drawing")
    _play_with_tools(scenes, "images.result", support, token)


def show_comparison(
    support: Support, truth: Flags | None, baseline: str, in_colour: bool, token: int
) -> None:
    """The support and a baseline, the input and the prizes."""

    def draw(_: Monitor) -> list[Scene]:
        scores = {} if truth is None else support.scores(truth)
        ours, theirs = (
            title + (_SCORES.format(**scores[name]) if scores else "")
            for name, title in (("support", "Support"), (baseline, _BASELINES[baseline]))
        )
        seen = _input_scene(support, in_colour)
        nodes = support.hysteresis_nodes if baseline == "hysteresis" else support.threshold_nodes
        prizes = picture_scene(support.instance, "Prizes", support.prize_map.prizes)
        scenes = [
            _found_scene(support, seen, ours, labelled=False),
            support_scene(seen, theirs, nodes),
            seen,
            replace(prizes, focus=seen.focus),
        ]
        return list(map(prepared, scenes))

    scenes = jobs.run("images.baseline", (support, id(truth), baseline), draw, "Drawing")
    _play_with_tools(scenes, "images.baseline", support, token)


def show_centre_lines(support: Support, in_colour: bool, token: int) -> None:
    """One large picture, and a row for each branch."""

    def draw(_: Monitor) -> list[Scene]:
        return [prepared(_found_scene(support, _input_scene(support, in_colour), "", True))]

    _play_with_tools(
        jobs.run("images.lines", support, draw, "Drawing"), "images.lines", support, token
    )
    lines, (side, unit) = support.centre_lines, support.pixel_size
    rows = [
        {"Branch": number, "Piece": lines.nodes[ends[0]]["piece"]}
        | {f"{key.capitalize()} ({unit})": side * line[key] for key in ("length", "width")}
        | {
            title: "{kind} at {x:.0f}, {y:.0f}".format(**lines.nodes[node])
            for title, node in zip(("From", "To"), sorted(ends), strict=True)
        }
        for number, (*ends, line) in enumerate(lines.edges(data=True), 1)
    ]
    if rows:
        rows.sort(key=itemgetter(f"Length ({unit})"), reverse=True)
        st.dataframe(rows, hide_index=True)


def _input_scene(support: Support, in_colour: bool) -> Scene:
    raster, seen = support.prize_map.raster, support.prize_map.seen
    if in_colour:
        seen = raster.on_grid(raster.picture.values)
    is_bytes = in_colour and raster.picture.values.dtype == np.uint8 and seen.max() > 64
    scene = picture_scene(support.instance, "Input", seen.astype(np.uint8) if is_bytes else seen)
    is_speck = raster.picture.instance and support.pixels < _SPECK * raster.area
    return replace(scene, focus=support.solution.node_indices) if is_speck else scene


def _found_scene(support: Support, over: Scene, title: str, labelled: bool) -> Scene:
    solution, raster = support.solution, support.prize_map.raster
    lines = packed_lines(support.centre_lines, raster.box[:2], raster.scale, support.pixel_size)
    # Within a line of the method `lines` the edges are free, so their choice says nothing.
    edges = () if support.prize_map.measures else solution.edge_indices
    lines |= {} if labelled else {"labels": []}
    summary = (
        f"{counted(support.pieces, 'piece')}, {measure(support.length, support.pixel_size)} long."
    )
    return support_scene(over, title, solution.node_indices, edges, lines, summary)


def _play_with_tools(scenes: list[Scene], key: str, support: Support, token: int) -> None:
    raster = support.prize_map.raster
    left, top, right, bottom = raster.box
    sheet = {
        "picture": token,
        "marks": [mark._asdict() for mark in marks.marks_on(token)],
        "origin": (left, top),
        "size": (right - left, bottom - top),
        "scale": raster.scale,
    }
    play(scenes, key, handlers={"marks": marks.receive}, corrections=sheet)


def show_animation(support: Support, trees: int | None) -> None:
    def draw(monitor: Monitor) -> Scene:
        traced = solve_grid(support.instance, "gw", trees=trees or 1, trace=True, monitor=monitor)
        return prepared(scene_of(traced, pixel_layout(support.prize_map.raster.shape)))

    play(jobs.run("images.animation", support, draw, "Drawing"), "images.animation")


def show_sizes(support: Support, corrections: Corrections, trees: int | None) -> None:
    """The search often lands at once, so a few more costs are solved to show the curve."""

    def sweep(monitor: Monitor) -> list[tuple[float, int]]:
        curve = [(support.edge_cost, support.pixels)]
        for cost in np.multiply(_CURVE_FACTORS, support.edge_cost).tolist():
            monitor.report(share=len(curve) / (1 + len(_CURVE_FACTORS)))
            if not monitor.should_stop:
                found = support_of(
                    support.prize_map, monitor, corrections, edge_cost=cost, trees=trees
                )
                curve.append((cost, found.pixels))
        return curve

    curve = jobs.run("images.sizes", support, sweep, "Trying more edge costs")
    st.caption(result_sentence(support.solution))
    figures.chart(search_chart(curve, support.search, support.wanted), height=520)
