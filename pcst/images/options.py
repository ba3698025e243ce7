"""The settings that make prizes of a picture, and the method that they call for."""

from collections.abc import Collection, Mapping
from typing import Any

from pcst.model.errors import InputError
from pcst.model.runs.options import Option

OPTIONS = {
    option.name: option
    for option in (
        Option(
            "method",
            "choice",
            "auto",
            "Trace lines against the picture's own noise, or take plain contrast as the prize.",
            ("auto", "lines", "contrast"),
        ),
        Option(
            "polarity",
            "choice",
            "auto",
            "Whether the thing sought is brighter or darker than the rest.",
            ("auto", "bright", "dark"),
        ),
        Option(
            "channel",
            "choice",
            "auto",
            "The part of a colour image to use; of a TIFF's other channels, a number.",
            ("auto", "grey", "red", "green", "blue"),
        ),
        Option(
            "width",
            "number",
            0.0,
            "The usual width of the lines, in pixels. 0 estimates it.",
            least=0,
            most=1000,
        ),
        Option(
            "prize",
            "choice",
            "intensity",
            "A pixel's contrast to the background, or its square.",
            ("intensity", "square"),
        ),
        Option("neighbours", "choice", "4", "Whether diagonal pixels are joined too.", ("4", "8")),
        Option(
            "downscale",
            "integer",
            0,
            "Average squares of this many pixels a side. 0 picks by the size.",
            least=0,
            most=1000,
        ),
        Option(
            "smoothing",
            "number",
            -1.0,
            "The width of a Gaussian blur, in pixels. -1 blurs noisy images lightly.",
            least=-1,
            most=20,
        ),
        Option(
            "noise",
            "number",
            0.0,
            "Gaussian noise to add, as a share of the image's range.",
            least=0,
            most=10,
        ),
        Option("seed", "integer", 0, "Of the added noise.", least=0),
    )
}
SIZES = ("pixels", "share", "edge_cost", "trees")
CONTRAST_ONLY = ("background", "prize", "smoothing")


def checked_settings(given: Mapping[str, object]) -> dict[str, Any]:
    for name in given.keys() - OPTIONS.keys():
        raise InputError(f"there is no image option {name!r}; there are {', '.join(OPTIONS)}")
    return {name: each.checked(given.get(name, each.default)) for name, each in OPTIONS.items()}


def chosen_method(
    given: Mapping[str, object], for_contrast: Collection[str], otherwise: str
) -> str:
    """The method named, or the one that a width or any of the settings `for_contrast` calls for."""
    method = OPTIONS["method"].checked(given.get("method", "auto"))
    if method == "auto":
        method = "contrast" if given.keys() & set(for_contrast) else otherwise
        method = "lines" if given.get("width") else method
    for name in CONTRAST_ONLY if method == "lines" else ("width",):
        if name in given and (name != "width" or given[name]):
            raise InputError(f"{name} is no setting of the method {method}")
    return str(method)
