"""`pcst image`."""

import json
import os
import re
from collections.abc import Callable
from typing import Any

import click

from pcst.api.images import find_support, picture_in, strokes_in, write_strokes
from pcst.api.support_files import DATA_FILES, LINE_FILES, mask_png, overlay_png
from pcst.cli.shared.file_flags import check_outs
from pcst.cli.shared.image_folder import trace_folder
from pcst.cli.shared.running import (
    given,
    interruptible,
    json_flag,
    plain_flags,
    time_limit_flag,
)
from pcst.formats.images.masks import read_marks, read_truth
from pcst.formats.text.writing import checked_suffix, write_file
from pcst.images.options import CONTRAST_ONLY, OPTIONS, SIZES, checked_settings, chosen_method
from pcst.images.solving import proven
from pcst.images.support import Support
from pcst.model.errors import InputError
from pcst.model.pixels.pixel_size import parse_length
from pcst.model.runs.monitor import Monitor

Point = tuple[float, float]
_MASKS = ("erase", "region", "like", "unlike")
_FOR_ONE = ("exact", "truth", "mask", "overlay", "outs", "lines", "save_strokes")
_FOR_MANY = ("table", "overlays", "jobs", "scheduler", "restart")


def _background(_context: object, _parameter: object, text: str | None) -> str | float | None:
    try:
        return None if text is None else float(text)
    except ValueError:
        return text


def _groups(_context: object, _parameter: object, texts: tuple[str, ...]) -> list[list[Point]]:
    """Several points in one value are a group. The single ones make a group together."""
    try:
        groups = [[_point(word) for word in re.sub(r"\s*,\s*", ",", x).split()] for x in texts]
    except ValueError:
        raise click.BadParameter('a point is X,Y; several are "X,Y X,Y"') from None
    singles = [group[0] for group in groups if len(group) == 1]
    return [group for group in groups if len(group) > 1] + [singles] * bool(singles)


def _point(word: str) -> Point:
    x, y = map(float, word.split(","))
    return x, y


@click.command("image")
@click.argument("files", nargs=-1, required=True, metavar="FILE|FOLDER...")
@click.option(
    "--join",
    multiple=True,
    callback=_groups,
    metavar="X,Y",
    help='Join these points. Repeat it; "X,Y X,Y" in one value are joined apart from the rest.',
)
@click.option("--erase", metavar="MASK", help="Leave out the white pixels of this mask.")
@click.option("--region", metavar="MASK", help="Search only the white pixels of this mask.")
@click.option("--like", metavar="MASK", help="Learn what to find from this mask's white strokes.")
@click.option("--unlike", metavar="MASK", help="Learn what to ignore from this mask's strokes.")
@click.option("--strokes", multiple=True, metavar="FILE", help="Learn from saved strokes too.")
@click.option("--save-strokes", metavar="OUT.json", help="Save all strokes, for other pictures.")
@click.option("--evidence", metavar="FILE", help="Take this map of probabilities as the prizes.")
@click.option(
    "--frame", metavar="N|max|min|mean", help="The frame or projection of a stack to use."
)
@click.option("--pixel-size", metavar="0.5mm", help="Give lengths and widths in real units too.")
@click.option("--pixels", type=int, metavar="K", help="About how many pixels of the input to find.")
@click.option("--share", type=float, help="The share of the image to find: 0.05 for 5 %.")
@click.option(
    "--edge-cost",
    type=float,
    metavar="C",
    help="The cost of a step from one pixel to the next, where the largest prize is 1.",
)
@click.option("--trees", type=int, metavar="G", help="Allow up to G pieces.")
@plain_flags([*OPTIONS.values()])
@click.option(
    "--background",
    callback=_background,
    metavar="auto|flat|VALUE",
    help="The background: let it vary over the image, take the median, or give its value.",
)
@click.option(
    "--crop", type=int, nargs=4, metavar="LEFT TOP RIGHT BOTTOM", help="Use this part only."
)
@click.option("--exact", is_flag=True, help="Also seek a proven optimum at the edge cost found.")
@time_limit_flag
@click.option("--truth", metavar="MASK", help="Report precision, recall and F1 against this mask.")
@click.option("--mask", metavar="OUT.png", help="Write the pixels found, in white on black.")
@click.option("--overlay", metavar="OUT.png", help="Write the image with those pixels in colour.")
@click.option(
    "--out",
    "outs",
    multiple=True,
    metavar="PATH",
    help="Write the pixels found (.csv, .npy) or the instance (.stp).",
)
@click.option(
    "--lines",
    multiple=True,
    metavar="PATH",
    help="Write the centre lines, with lengths and widths (.csv, .svg, .graphml, .swc).",
)
@click.option(
    "--table",
    metavar="OUT.csv",
    help="Write a row for each picture, and resume if this file exists.",
)
@click.option("--overlays", metavar="FOLDER", help="With --table: write each overlay there.")
@click.option(
    "--jobs",
    type=click.IntRange(1),
    metavar="N",
    help="How many pictures to trace at once. By default, one for each core.",
)
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster instead.")
@click.option("--restart", is_flag=True, help="Replace the table instead of resuming.")
@json_flag
def command(files: tuple[str, ...], as_json: bool, **flags: Any) -> None:
    """Trace a crack, vessels or writing in an image.

    It needs nothing but the file, as in: pcst image wall.jpg --overlay crack.png

    With --table it takes whole folders. If you give a size, an edge cost or --trees, it looks for
    any shape by plain contrast, unless you also give --method lines or --width.
    """
    flags = {name: x for name, x in given(flags).items() if x is not False and x not in ((), [])}
    for_many = {name: flags.pop(name) for name in _FOR_MANY if name in flags}
    for_one = {name: flags.pop(name) for name in _FOR_ONE if name in flags}
    if "table" not in for_many:
        if for_many or len(files) > 1 or os.path.isdir(files[0]):
            what = f"--{next(iter(for_many))} needs" if for_many else "several pictures need"
            raise InputError(f"{what} --table OUT.csv")
        _trace_one(files[0], flags, as_json, **for_one)
        return
    for name in (*for_one, *(name for name in ("join", "like", "unlike") if name in flags)):
        flag = "--out" if name == "outs" else f"--{name.replace('_', '-')}"
        other = {"overlay": "--overlays FOLDER", "like": "--strokes", "unlike": "--strokes"}
        advice = f"; use {other[name]}" if name in other else ""
        raise InputError(f"{flag} is for one picture, so it does not go with --table{advice}")
    flags["method"] = _method(flags, "lines")
    # What would fail for every picture is said once, before the work.
    checked_settings({name: flags[name] for name in flags.keys() & OPTIONS.keys() - {"channel"}})
    parse_length(flags.get("pixel_size", "1mm"))
    strokes_in(flags.get("strokes"))
    trace_folder(files, flags, as_json, **for_many)


def _method(settings: dict[str, Any], otherwise: str) -> str:
    if settings.keys() & {"like", "unlike", "strokes", "evidence"}:
        return chosen_method(settings, (), "lines")
    return chosen_method(settings, SIZES + CONTRAST_ONLY, otherwise)


def _trace_one(
    file: str,
    settings: dict[str, Any],
    as_json: bool,
    exact: bool = False,
    truth: str | None = None,
    mask: str | None = None,
    overlay: str | None = None,
    outs: tuple[str, ...] = (),
    lines: tuple[str, ...] = (),
    save_strokes: str | None = None,
) -> None:
    if exact and settings.get("trees") not in (None, 1):
        raise InputError("--exact finds a single tree, so it does not go with --trees")
    pictures = {path: make for path, make in ((mask, mask_png), (overlay, overlay_png)) if path}
    inputs = [path for path in (file, truth, *map(settings.get, (*_MASKS, "evidence"))) if path]
    if save_strokes and not settings.keys() & {"like", "unlike", "strokes"}:
        raise InputError("--save-strokes needs strokes: give --like")
    check_outs([save_strokes] if save_strokes else [], inputs, [".json"])
    check_outs(list(pictures), inputs, [".png"])
    check_outs(outs, inputs, DATA_FILES)
    check_outs(lines, inputs, LINE_FILES)
    writers = pictures | _writers(outs, DATA_FILES) | _writers(lines, LINE_FILES)
    for path in set(outs) & set(lines):
        raise InputError("is named for both --out and --lines", path)
    picture = picture_in(file, settings.pop("frame", None), settings)
    true_mask = read_truth(truth, picture) if truth else None
    for name in settings.keys() & _MASKS:
        settings[name] = read_marks(settings[name], picture)
    settings["method"] = _method(settings, "contrast" if picture.instance else "lines")

    def work(monitor: Monitor) -> Support:
        found = find_support(picture, control=monitor, **settings)
        return proven(found, monitor, settings.get("time_limit")) if exact else found

    try:
        support = interruptible(work)
    except InputError as error:
        raise InputError(error.cause, error.file or file) from None
    for path, make in writers.items():
        write_file(path, make(support))
    if save_strokes:
        write_strokes(support, save_strokes)
    answer = support.to_dict()
    if true_mask:
        answer["scores"] = support.scores(true_mask.pixels)
        answer["notes"] += true_mask.notes
    _report(answer, as_json)


def _writers(
    paths: tuple[str, ...], by_suffix: dict[str, Callable[[Support], bytes]]
) -> dict[str, Callable[[Support], bytes]]:
    return {path: by_suffix[checked_suffix(path, by_suffix)] for path in paths}


def _report(answer: dict[str, Any], as_json: bool) -> None:
    for note in answer["notes"]:
        click.echo(f"note: {note}", err=True)
    if as_json:
        click.echo(json.dumps(answer))
        return
    lines = [
        "{instance}: {polarity} pixels, {status}",
        "verdict    {verdict}",
        "pixels     {pixels} (pieces: {pieces})",
        "length     " + _measure(answer, "length", "scaled_length"),
        "edge cost  {edge_cost:.6g}",
    ]
    lines[3] += " (branches: {branches}, branch points: {branch_points})"
    if answer["mean_width"]:
        blur = " (blurred, so the lines may be thinner)" * answer["blurred"]
        lines.insert(2, "width      " + _measure(answer, "mean_width", "scaled_width") + blur)
    click.echo("\n".join(lines).format(**answer))
    scores = answer.get("scores", {})
    for name in sorted(scores, key="hysteresis".__ne__):
        click.echo(f"{name:<10} " + ", ".join(f"{k} {x:.3f}" for k, x in scores[name].items()))
    click.echo(f"seconds    {answer['seconds']:.4f}")


def _measure(answer: dict[str, Any], in_pixels: str, scaled: str) -> str:
    real = f" px = {answer[scaled]:.4g} {answer['unit']}" * (answer["unit"] != "px")
    return f"{answer[in_pixels]:.1f}{real}"
