"""From marked pixels to a probability for every pixel, by a network with one hidden layer.

A few strokes leave most of the ground unseen. So unmarked pixels count as further negative
examples, which most of them are. Those that the network already takes for positive lose their
weight, or it would learn to tell the strokes from the rest of the same line. Noise on the features
keeps the boundary smooth. It is trained by Adam (Kingma and Ba) from a fixed seed, so the same
strokes give the same answer.
"""

from collections.abc import Sequence

import numpy as np
from scipy.special import expit

from pcst.model.arrays import Levels
from pcst.model.pixels.strokes import Strokes

_NETWORKS, _HIDDEN = 3, 32  # the mean of several depends less on chance, and takes longer
_STEPS, _BATCH, _RATE = 150, 256, 0.02  # longer training fits the strokes and misses the rest
_DECAY, _NOISE = 1e-3, 0.3  # more of either gives smoother and coarser answers
_UNMARKED = 1.0  # their weight beside one brush; more drops more clutter, and more faint lines
_TRUSTED = 0.8  # an unmarked pixel with this probability no longer counts as negative
_BLOCK = 2_048  # pixels at once, which keeps the hidden layer in the cache


def probabilities(pixels: Levels, strokes: Sequence[Strokes]) -> Levels:
    """`pixels` has a row for each feature. All pictures with strokes weigh the same."""
    groups = []
    for kind, part, share in ((1, "like", 1.0), (0, "unlike", 1.0), (-1, "unmarked", _UNMARKED)):
        present = [rows for each in strokes if len(rows := getattr(each, part))]
        groups += [(rows, kind, share / len(present) / len(rows)) for rows in present]
    rows, kinds, weights = zip(*groups, strict=True)
    everything, counts = np.concatenate(rows), list(map(len, rows))
    usual = np.concatenate([each.unmarked for each in strokes])
    usual = usual if len(usual) else everything
    mean, spread = usual.mean(axis=0), np.maximum(usual.std(axis=0), 0.2 * everything.std(axis=0))
    # A feature that is constant, as colour is in grey pictures, tells nothing apart.
    scale = (spread > 1e-6) / np.maximum(spread, 1e-6)
    examples = (everything - mean) * scale, np.repeat(kinds, counts), np.repeat(weights, counts)
    networks = [_trained(*examples, seed) for seed in range(_NETWORKS)]
    # Side by side, the networks are one whose output is the sum of theirs.
    first, bias, second, offsets = map(np.hstack, zip(*networks, strict=True))
    first = first * scale[:, None]
    bias = bias - mean @ first
    blocks = np.array_split(pixels, pixels.shape[1] // _BLOCK + 1, axis=1)
    logits = [np.maximum(block.T @ first + bias, 0) @ second for block in blocks]
    result: Levels = expit((np.concatenate(logits) + offsets.sum()) / _NETWORKS)
    return result


def _trained(rows: Levels, kinds: np.ndarray, weights: np.ndarray, seed: int) -> list[Levels]:
    """A row's kind is 1 for like, 0 for unlike and -1 for unmarked."""
    random = np.random.default_rng(seed)
    shapes = (rows.shape[1], _HIDDEN), (_HIDDEN,), (_HIDDEN,), (1,)
    layers: list[Levels] = [
        random.standard_normal(shape, np.float32) / np.float32(8) for shape in shapes
    ]
    first, bias, second, offset = layers
    moments = [np.zeros((2, *shape), np.float32) for shape in shapes]
    batches = random.choice(len(rows), (_STEPS, _BATCH), p=weights / weights.sum())
    for step, batch in enumerate(batches):
        given = rows[batch] + _NOISE * random.standard_normal((_BATCH, len(first)), np.float32)
        hidden = np.maximum(given @ first + bias, 0)
        probability = expit(hidden @ second + offset)
        error = (probability - (kinds[batch] == 1)) / _BATCH
        if step > _STEPS // 5:
            error *= np.where(kinds[batch] < 0, np.maximum(0, 1 - (probability / _TRUSTED) ** 2), 1)
        back = error[:, None] * second * (hidden > 0)
        gradients = (
            given.T @ back + _DECAY * first,
            back.sum(axis=0),
            hidden.T @ error + _DECAY * second,
            error.sum(keepdims=True),
        )
        for layer, (mean, square), gradient in zip(layers, moments, gradients, strict=True):
            mean += 0.1 * (gradient - mean)
            square += 0.01 * (gradient**2 - square)
            size = np.sqrt(square / (1 - 0.99 ** (step + 1))) + 1e-8
            layer -= _RATE * (1 - step / _STEPS) * mean / size
    return layers
