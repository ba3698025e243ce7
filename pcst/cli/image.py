"""`pcst image`."""

import json
from typing import Any

import click

from pcst.api.images import find_support
from pcst.api.support_files import DATA_FILES, mask_png, overlay_png
from pcst.cli.shared.file_flags import check_outs
from pcst.cli.shared.running import given, interruptible, json_flag, option_flag, time_limit_flag
from pcst.formats.images.reading import read_mask, read_picture
from pcst.formats.text.writing import checked_suffix, write_file
from pcst.images.prizes import OPTIONS
from pcst.images.support import Support, proven
from pcst.model.control import Control
from pcst.model.errors import InputError


def _image_flags(command: Any) -> Any:
    for option in reversed(OPTIONS.values()):
        command = option_flag(option, option.help)(command)
    return command


def _background(_context: Any, _parameter: Any, text: str | None) -> str | float | None:
    try:
        return None if text is None else float(text)
    except ValueError:
        return text


@click.command("image")
@click.argument("file")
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
@json_flag
def command(
    file: str,
    exact: bool,
    truth: str | None,
    mask: str | None,
    overlay: str | None,
    outs: tuple[str, ...],
    as_json: bool,
    **flags: Any,
) -> None:
    """Find the pixels of something thin and connected in an image."""
    if all(flags[name] is None for name in ("pixels", "share", "edge_cost")):
        raise InputError("say how much to find, with --pixels, --share or --edge-cost")
    if exact and flags["trees"] not in (None, 1):
        raise InputError("--exact finds a single tree, so it does not go with --trees")
    pictures = {path: make for path, make in ((mask, mask_png), (overlay, overlay_png)) if path}
    inputs = [file, truth] if truth else [file]
    check_outs(list(pictures), inputs, [".png"])
    check_outs(outs, inputs, DATA_FILES)
    picture = read_picture(file)
    true_mask = read_mask(truth, picture.shape) if truth else None

    def work(control: Control) -> Support:
        found = find_support(picture, control=control, **given(flags))
        return proven(found, control, flags["time_limit"]) if exact else found

    try:
        support = interruptible(work)
    except InputError as error:
        raise InputError(error.cause, file) from None
    for path, make in (pictures | {out: _writer(out) for out in outs}).items():
        write_file(path, make(support))
    _report(support, {} if true_mask is None else support.scores(true_mask), as_json)


def _writer(path: str) -> Any:
    return DATA_FILES[checked_suffix(path, DATA_FILES)]


def _report(support: Support, scores: dict[str, dict[str, float]], as_json: bool) -> None:
    for note in support.notes:
        click.echo(f"note: {note}", err=True)
    if as_json:
        click.echo(json.dumps(support.to_dict() | ({"scores": scores} if scores else {})))
        return
    solution = support.solution
    click.echo(f"{solution.instance.name}: {support.prize_map.polarity} pixels, {solution.status}")
    click.echo(f"pixels     {support.pixels} (pieces: {support.pieces})")
    click.echo(f"edge cost  {support.edge_cost:.6g}")
    for name, score in scores.items():
        click.echo(f"{name:<10} " + ", ".join(f"{kind} {x:.3f}" for kind, x in score.items()))
    click.echo(f"seconds    {solution.seconds:.4f}")
