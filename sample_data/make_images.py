"""Generate the sample images and their masks: `python -m sample_data.make_images`."""

from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw
from PIL.PngImagePlugin import PngInfo
from scipy import ndimage
from scipy.interpolate import make_interp_spline

from pcst.model.arrays import Bytes, Flags, Floats

# The word "forest" as pen strokes through these points; small letters are 1 high.
_STROKES = (
    "0,.3 .7,.9 1.2,1.7 1.05,2.1 .75,1.6 .65,.3 .6,-.6 .8,-.85 1,-.4 .72,.15 1.2,.2 1.7,.6 2.3,1",
    "2.3,1 1.85,.7 1.8,.15 2.25,.02 2.6,.5 2.35,1 2.3,.8 2.8,.72 3.3,1.1",
    "3.3,1.1 3.4,.88 3.9,.9",
    "3.9,.9 3.78,.3 4,0 4.6,.3 5.15,.75 5,1.02 4.7,.65 4.85,.08 5.5,.15 6,.65 6.3,1.1",
    "6.3,1.1 6.55,.6 6.6,.15 6.2,-.02 6,.15",
    "6.2,-.02 6.9,.1 7.45,.7 7.75,1.9",
    "7.75,1.9 7.55,.8 7.55,.12 7.95,.02 8.5,.45",
    "7.1,1.25 7.7,1.33 8.35,1.35",
)
SIZES = {"small": (100, 400), "large": (200, 800)}
NOISE = {"light": 0.25, "medium": 0.43, "heavy": 0.7}  # against a stroke of height 1
_FINE = 4


def handwriting(shape: tuple[int, int], pen: float, seed: int = 0) -> Flags:
    """Which pixels a pen of this width covers. Each seed gives a slightly different hand."""
    rows, columns = shape
    sway = np.random.default_rng(seed).uniform(0, 2 * np.pi, 2)
    paper = Image.new("L", (columns * _FINE, rows * _FINE))
    draw = ImageDraw.Draw(paper)
    for stroke in _STROKES:
        knots = np.array([point.split(",") for point in stroke.split()], float)
        walked = np.append(0, np.cumsum(np.hypot(*np.diff(knots, axis=0).T) ** 0.5))
        curve = make_interp_spline(walked, knots, min(3, len(knots) - 1))
        x, y = curve(np.linspace(0, walked[-1], 3000)).T
        x, y = x + 0.12 * y + 0.08 * np.sin(1.3 * x + sway[0]), y + 0.08 * np.sin(x + sway[1])
        for centre in zip((x + 0.4) / 9.4 * columns, (2.35 - y) / 3.5 * rows, strict=True):
            draw.circle(np.multiply(centre, _FINE).tolist(), pen * _FINE / 2, 255)
    return np.asarray(paper.reduce(_FINE)) >= 128


def noisy(mask: Flags, noise: float, seed: int = 0) -> Bytes:
    """Bright strokes in Gaussian noise, as bytes with room for the noise on both sides."""
    values = mask + np.random.default_rng(seed).normal(0, noise, mask.shape)
    return np.rint(255 * (values + 3 * noise) / (1 + 6 * noise)).clip(0, 255).astype(np.uint8)


def photo(mask: Flags, seed: int = 0) -> Bytes:
    """Blue ink on paper that is lit from one corner."""
    down, across = np.indices(mask.shape) / np.reshape(mask.shape, (2, 1, 1))
    light = 1 - 0.55 * (0.7 * across**2 + 0.3 * down**2)
    colours = np.where(mask[..., None], [110, 120, 175], [240, 232, 214]) * light[..., None]
    grain = np.random.default_rng(seed).normal(0, 18, (*mask.shape, 1))
    return (colours + grain).clip(0, 255).astype(np.uint8)


def _texture(shape: tuple[int, int], grain: float, random: np.random.Generator) -> Floats:
    blurred = ndimage.gaussian_filter(random.normal(size=shape), grain)
    return blurred / blurred.std()


def _cover(shape: tuple[int, int], dabs: list[tuple[float, float, float]]) -> Floats:
    """The share of each pixel under discs of an x, a y and a width."""
    sheet = Image.new("L", (shape[1] * _FINE, shape[0] * _FINE))
    draw = ImageDraw.Draw(sheet)
    for x, y, width in dabs:
        draw.circle((x * _FINE, y * _FINE), width * _FINE / 2, 255)
    return np.asarray(sheet.reduce(_FINE)) / 255


def crack(seed: int = 0) -> tuple[Bytes, Flags]:
    """A forked crack that fades in places, in gritty asphalt under uneven light; and its mask."""
    random, shape = np.random.default_rng(seed), (320, 480)

    def walk(start: Floats, heading: float, steps: int, width: float) -> Floats:
        sway = ndimage.gaussian_filter1d(random.normal(size=(2, steps)), 9)
        turns, swell = sway / sway.std(axis=1, keepdims=True)
        places = complex(start[0], start[1]) + np.cumsum(0.5 * np.exp(1j * (heading + 0.5 * turns)))
        return np.column_stack([places.real, places.imag, width * np.exp(0.15 * swell)])

    trunk = walk(np.array([0, 110]), 0.2, 1200, 3.6)
    forks = [walk(trunk[380], 1.2, 330, 3.0), walk(trunk[720], -0.8, 300, 3.0)]
    cover = _cover(shape, np.vstack([trunk, *forks]).tolist())
    depth = 0.3 + 0.06 * _texture(shape, 12, random)
    grit = 0.08 * _texture(shape, 0.7, random) + 0.02 * _texture(shape, 4, random)
    glints = 0.3 * np.maximum(0, _texture(shape, 1.2, random) - 2.3)
    light = np.linspace(1.1, 0.8, shape[1]) + 0.03 * _texture(shape, 40, random)
    shade = light * (1 + grit + glints) * (1 - depth * cover)
    return (shade[..., None] * [132, 134, 140]).clip(0, 255).astype(np.uint8), cover >= 0.5


def vessels(seed: int = 0) -> tuple[Bytes, Flags]:
    """Vessels that fork and narrow from a bright disc, in a lens's black surround; and the mask."""
    random, shape = np.random.default_rng(seed), (560, 560)
    dabs: list[tuple[float, float, float]] = []

    def grow(place: complex, heading: float, width: float) -> None:
        bend = 0.0
        for _ in range(int(random.uniform(90, 190))):
            bend = 0.95 * bend + random.normal(0, 0.003)
            heading += bend
            place += 0.5 * np.exp(1j * heading)
            dabs.append((place.real, place.imag, width))
        side = random.choice([-1, 1])
        for turn, share in ((0.25, 0.85), (-0.7, 0.6)):
            if share * width > 2.6:
                grow(place, heading + side * turn, share * width)

    for heading in (0.6, 1.7, 2.8, -2.6, -1.5, -0.5):
        grow(230 + 275j, heading, random.uniform(5.5, 7.5))
    down, across = np.indices(shape)
    outward = np.hypot(across - 280, down - 280) / 265
    cover = _cover(shape, dabs) * (outward < 1)
    disc = np.exp(-((np.hypot(across - 230, down - 275) / 42) ** 4))
    light = (1 - 0.55 * outward**2 + 0.03 * _texture(shape, 9, random)) * (outward < 1)
    colours = ([205, 85, 30] + disc[..., None] * [45, 110, 60]) * light[..., None]
    colours *= 1 - ndimage.gaussian_filter(cover, 0.8)[..., None] * [0.1, 0.24, 0.15]
    grain = random.normal(0, 4, (*shape, 1)) * (outward < 1)[..., None]
    return (colours + grain).clip(0, 255).astype(np.uint8), cover >= 0.5


def main() -> None:
    folder = Path(__file__).with_name("images")
    folder.mkdir(exist_ok=True)
    remark = "Generated by sample_data/make_images.py"
    info = PngInfo()
    info.add_text("Comment", remark)
    for size, shape in SIZES.items():
        mask = handwriting(shape, shape[0] / 28)
        Image.fromarray(mask).save(folder / f"{size}-mask.png", pnginfo=info)
        for seed, (level, noise) in enumerate(NOISE.items()):
            Image.fromarray(noisy(mask, noise, seed)).save(
                folder / f"{size}-{level}.png", pnginfo=info
            )
    Image.fromarray(photo(mask)).save(folder / "large-photo.jpg", quality=85, comment=remark)
    for name, (colours, mask) in (("crack", crack()), ("vessels", vessels())):
        Image.fromarray(colours).save(folder / f"{name}-photo.jpg", quality=88, comment=remark)
        Image.fromarray(mask).save(folder / f"{name}-mask.png", pnginfo=info)


if __name__ == "__main__":
    main()
