"""Colours for a column of numbers or of categories, and the legend that explains them."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pcst.model.arrays import Floats, Indices
from pcst.view.palette import SERIES, mix

NO_VALUE = "#c4c9d0"
_SIGNED = ("#1f5fa8", "#8fbddc", "#fbfbf8", "#f2a57f", "#b51f2e")
_RISING = ("#fdf3bf", "#7cc7b0", "#2378b0", "#1b2a6b")
_BAR_STEPS = 32
_LOGARITHMIC = 1e4  # values that span this factor, as p-values do


@dataclass(frozen=True)
class ColourScale:
    fills: list[str]  # by node
    entries: list[tuple[str, str]]  # a colour and what it means
    bar: Sequence[str] = ()  # for numbers, the colours from least to most
    ticks: Sequence[str] = ()  # spread evenly along the bar


def colour_scale(values: Floats | Sequence[str], nodes: Indices) -> ColourScale:
    """`values` go by node of the graph; NaN and "" stand for none. The scale fits `nodes`."""
    if not isinstance(values, np.ndarray):
        return _categories([values[node] for node in nodes.tolist()])
    shown = values[nodes]
    known = shown[np.isfinite(shown)]
    missing = [(NO_VALUE, "no value")] * (len(known) < len(shown))
    if not len(known):
        return ColourScale([NO_VALUE] * len(nodes), missing)
    low, high, positive = known.min(), known.max(), known[known > 0]
    is_signed = (values < 0).any() and (values > 0).any()
    if is_signed:
        high = np.abs(known).max()
        low = -high
    ticks = np.array([low, (low + high) / 2, high])
    is_wide = len(positive) and high > _LOGARITHMIC * positive.min()
    if not is_signed and low >= 0 and is_wide:
        shown, low, high = np.log(shown.clip(positive.min())), *np.log([positive.min(), high])
        ticks = np.exp([low, (low + high) / 2, high])
    stops, shares = _SIGNED if is_signed else _RISING, (shown - low) / (high - low or 1)
    fills = [_between(stops, share) if np.isfinite(share) else NO_VALUE for share in shares]
    if low == high:
        return ColourScale(fills, [(stops[0], f"{known[0]:.3g}"), *missing])
    bar = [_between(stops, share) for share in np.linspace(0, 1, _BAR_STEPS)]
    texts = [f"{tick:,.0f}" if 1e3 <= abs(tick) < 1e7 else f"{tick:.3g}" for tick in ticks]
    return ColourScale(fills, missing, bar, texts)


def _between(stops: Sequence[str], share: float) -> str:
    place = float(np.clip(share, 0, 1)) * (len(stops) - 1)
    below = min(int(place), len(stops) - 2)
    return mix(stops[below + 1], stops[below], place - below)


def _categories(texts: Sequence[str]) -> ColourScale:
    common = [text for text, _ in Counter(filter(None, texts)).most_common(len(SERIES))]
    colours = dict(zip(common, SERIES, strict=False))
    rest = {"other" if text else "no value" for text in texts if text not in colours}
    entries = [(colour, text) for text, colour in colours.items()]
    entries += [(NO_VALUE, " or ".join(sorted(rest, reverse=True)))] * bool(rest)
    return ColourScale([colours.get(text, NO_VALUE) for text in texts], entries)
