"""`pcst image`."""

import json
import re
from collections.abc import Callable
from typing import Any

import click

from pcst.api.images import find_support, picture_in
from pcst.api.support_files import DATA_FILES, LINE_FILES, mask_png, overlay_png
from pcst.cli.shared.file_flags import check_outs
from pcst.cli.shared.running import (
    Command,
    given,
    interruptible,
    json_flag,
    option_flag,
    time_limit_flag,
)
from pcst.formats.images.masks import read_marks, read_truth
from pcst.formats.text.writing import checked_suffix, write_file
from pcst.images.options import CONTRAST_ONLY, OPTIONS, SIZES, chosen_method
from pcst.images.solving import proven
from pcst.images.support import Support
from pcst.model.errors import InputError
from pcst.model.runs.monitor import Monitor

Point = tuple[float, float]


def _image_flags(command: Command) -> Command:
    for option in reversed(OPTIONS.values()):
        command = option_flag(option, option.help)(command)
    return command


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
@click.argument("file")
@click.option(
    "--join",
    multiple=True,
    callback=_groups,
    metavar="X,Y",
    help='Join these points. Repeat it; "X,Y X,Y" in one value are joined apart from the rest.',
)
@click.option("--erase", metavar="MASK", help="Leave out the white pixels of this mask.")
@click.option("--region", metavar="MASK", help="Search only the white pixels of this mask.")
@click.option("--frame", metavar="N|max|min|mean", help="Of a stack: one frame, or a projection.")
@click.option("--pixel-size", metavar="0.5mm", help="Give lengths and widths in real units too.")
@click.option("--pixels", type=int, metavar="K", help="About how many pixels of the input to find.")
@click.option("--share", type=float, help="The same, as a share of the image: 0.05 for 5 %.")
@click.option("--edge-cost", type=float, metavar="C", help="The edge cost; the top prize is 1.")
@click.option("--trees", type=int, metavar="G", help="Allow up to G pieces.")
@_image_flags
@click.option(
    "--background",
    callback=_background,
    metavar="auto|flat|VALUE",
    help="Varying over the image, its median, or given.",
)
@click.option(
    "--crop", type=int, nargs=4, metavar="LEFT TOP RIGHT BOTTOM", help="Use this part only."
)
@click.option("--exact", is_flag=True, help="Then seek a proven optimum at the edge cost found.")
@time_limit_flag
@click.option("--truth", metavar="MASK", help="Report precision, recall and F1 against this mask.")
@click.option("--mask", metavar="OUT.png", help="Write the support, white on black.")
@click.option("--overlay", metavar="OUT.png", help="Write the support over the image.")
@click.option(
    "--out",
    "outs",
    multiple=True,
    metavar="PATH",
    help="Write the support (.csv, .npy) or the instance (.stp).",
)
@click.option(
    "--lines",
    multiple=True,
    metavar="PATH",
    help="Write the centre lines, with lengths and widths (.csv, .svg, .graphml, .swc).",
)
@json_flag
def command(
    file: str,
    exact: bool,
    truth: str | None,
    mask: str | None,
    overlay: str | None,
    outs: tuple[str, ...],
    lines: tuple[str, ...],
    frame: str | None,
    as_json: bool,
    **flags: Any,
) -> None:
    """Trace something thin and connected in an image: a crack, vessels, writing.

    It needs nothing but the file. With a size, an edge cost or --trees, the prizes are plain
    contrast, unless --method lines or --width is given too.
    """
    if exact and flags["trees"] not in (None, 1):
        raise InputError("--exact finds a single tree, so it does not go with --trees")
    pictures = {path: make for path, make in ((mask, mask_png), (overlay, overlay_png)) if path}
    inputs = [path for path in (file, truth, flags["erase"], flags["region"]) if path]
    check_outs(list(pictures), inputs, [".png"])
    check_outs(outs, inputs, DATA_FILES)
    check_outs(lines, inputs, LINE_FILES)
    writers = pictures | _writers(outs, DATA_FILES) | _writers(lines, LINE_FILES)
    for path in set(outs) & set(lines):
        raise InputError("is named for both --out and --lines", path)
    settings = given(flags)
    picture = picture_in(file, frame, settings)
    true_mask = read_truth(truth, picture) if truth else None
    for name in settings.keys() & {"erase", "region"}:
        settings[name] = read_marks(settings[name], picture)
    otherwise = "contrast" if picture.instance else "lines"
    settings["method"] = chosen_method(settings, SIZES + CONTRAST_ONLY, otherwise)

    def work(monitor: Monitor) -> Support:
        found = find_support(picture, control=monitor, **settings)
        return proven(found, monitor, flags["time_limit"]) if exact else found

    try:
        support = interruptible(work)
    except InputError as error:
        raise InputError(error.cause, file) from None
    for path, make in writers.items():
        write_file(path, make(support))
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
