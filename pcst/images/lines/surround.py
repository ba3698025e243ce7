"""The surround of a lens, a scanner or an X-ray shutter, which is no part of the picture.

Its edge is the strongest contrast in many pictures, and would be traced as a line. Two kinds are
recognised: an even black or white area of any shape that touches the border, and a frame of
straight bands along the sides, which may be grey and may fade into the picture.
"""

import numpy as np
from scipy import ndimage

from pcst.model.arrays import Flags, Floats, Levels

_NEAR = 0.06  # to black or white, as a share of the range between them
_LEAST_SHARE_OF_BORDER = 0.2
_MOST_MARKS = 0.03  # thin things in it, as a share of its area; with more it is paper
_RIM = 1 / 180  # of the shorter side: the field's edge, which fades into the surround
_WIDEST_FRAME = 0.15  # of a side; more would take a dark wall or a verge for a frame
_FRAME_STEP = 0.1  # the least share of light that a frame takes away, nearly all along its side


def field_of_view(shades: Levels) -> Flags:
    """All pixels but those of a surround. `shades` run from black, 0, to white, 1."""
    channels = np.ascontiguousarray(np.moveaxis(np.atleast_3d(shades), 2, 0))
    distances = np.maximum.reduce(channels), 1 - np.minimum.reduce(channels)
    for find in (_inside, _inside_frame):
        for distance in distances:
            if (field := find(distance)) is not None:
                return field
    return np.ones(shades.shape[:2], bool)


def _inside_frame(distance: Floats) -> Flags | None:
    """What dark bands along at least two sides leave. One band alone may be the thing sought."""
    bands = [_band(np.rot90(distance, turn)) for turn in range(4)]
    if np.count_nonzero(bands) < 2:
        return None
    top, right, bottom, left = bands
    field = np.zeros(distance.shape, bool)
    field[top : -bottom or None, left : -right or None] = True
    return field


def _band(distance: Floats) -> int:
    """How many rows at the top belong to a frame, with those in which it fades."""
    depth, stretches = int(_WIDEST_FRAME * len(distance)), 16
    if depth < 8 or distance.shape[1] < 4 * stretches:
        return 0
    parts = np.array_split(distance[:depth], stretches, axis=1)[1:-1]
    profiles = np.column_stack([part.mean(axis=1) for part in parts])
    reach = max(2, depth // 8)
    rises = (profiles[reach:] - profiles[:-reach]) / (profiles[reach:] + _NEAR)
    steps = np.quantile(rises, 0.25, axis=1)
    edge, usual = int(steps.argmax()), np.median(profiles, axis=1)
    # A line along the border has a step too, but between it and the border the picture goes on.
    ground = min((usual[edge] + usual[edge + reach]) / 2, np.median(distance[::8, ::8]) - _NEAR)
    if steps[edge] < _FRAME_STEP or np.median(usual[: edge + 1]) >= ground:
        return 0
    return edge + int(np.argmin(np.append(steps[edge:] > _FRAME_STEP / 3, False))) + reach // 2 + 1


def _inside(distance: Floats) -> Flags | None:
    """What an even surround at the distance 0 leaves, if there is one."""
    near = distance <= _NEAR
    if _border(near).mean() < _LEAST_SHARE_OF_BORDER:
        return None
    patches, _ = ndimage.label(near)
    surround = near & np.isin(patches, _border(patches))
    low, high = np.quantile(distance[surround], [0.1, 0.9])
    side = min(distance.shape)
    window = max(9, side // 16) | 1
    core = ndimage.minimum_filter(~surround, window)
    solid = ndimage.maximum_filter(core, window)
    marks = np.count_nonzero(~surround & ~solid)
    if high - low > _NEAR / 2 or core.mean() < 0.1 or marks > _MOST_MARKS * surround.sum():
        return None
    if np.ptp(distance[core]) < _NEAR / 2:  # a plain shape on a plain ground is the thing sought
        return None
    field: Flags = ndimage.minimum_filter(solid, 2 * max(1, round(side * _RIM)) + 1)
    return field


def _border(values: np.ndarray) -> np.ndarray:
    return np.concatenate([values[0], values[-1], values[:, 0], values[:, -1]])


def continued(values: Levels, field: Flags) -> Levels:
    """The field's edge carried on outward, so that no filter takes it for a line."""
    if field.all():
        return values
    nearest = ndimage.distance_transform_edt(~field, return_distances=False, return_indices=True)
    return values[tuple(nearest)]
