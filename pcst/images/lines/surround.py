"""The black or white surround of a lens or a scanner, which is no part of the picture."""

import numpy as np
from scipy import ndimage

from pcst.model.arrays import Flags, Floats, Levels

_NEAR = 0.06  # to black or white, as a share of the range between them
_LEAST_SHARE_OF_BORDER = 0.2
_MOST_MARKS = 0.03  # thin things in it, as a share of its area; with more it is paper
_RIM = 1 / 180  # of the shorter side: the field's edge, which fades into the surround


def field_of_view(shades: Floats) -> Flags:
    """All pixels but those of a surround. `shades` run from black, 0, to white, 1."""
    channels = np.moveaxis(np.atleast_3d(shades), 2, 0)
    for distance in (np.maximum.reduce(channels), 1 - np.minimum.reduce(channels)):
        field = _inside(distance)
        if field is not None:
            return field
    return np.ones(shades.shape[:2], bool)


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
