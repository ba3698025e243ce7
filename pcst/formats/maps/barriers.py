"""Lines and areas that nothing new may cross."""

from collections.abc import Sequence

import numpy as np

from pcst.formats.maps.layers import Layer
from pcst.formats.maps.snapping import Polylines
from pcst.model.arrays import Flags, Floats
from pcst.model.gis_extra import gis_library


class Barriers:
    def __init__(self, layers: Sequence[Layer]) -> None:
        self._shapely = shapely = gis_library("shapely", "using barriers", layers[0].table.name)
        geometries = []
        for layer in layers:
            vertices, parts = layer.shapes.vertices, layer.shapes.parts
            if layer.geometry == "lines":
                geometries.append(shapely.linestrings(vertices, indices=parts))
            else:
                rings = shapely.linearrings(vertices, indices=parts)
                owners = np.cumsum(~layer.shapes.is_hole) - 1
                geometries.append(shapely.make_valid(shapely.polygons(rings, indices=owners)))
        self.geometries = np.concatenate(geometries)

    def bar(self, shape: Polylines) -> Flags:
        """By line: whether it meets a barrier. It may run along the edge of an area."""
        shapely = self._shapely
        lines = shapely.linestrings(shape.vertices, indices=shape.lines)
        barriers, met = shapely.STRtree(lines).query(self.geometries, predicate="intersects")
        theirs, barred = self.geometries[barriers], np.zeros(len(lines), bool)
        beside = (shapely.get_dimensions(theirs) == 2) & shapely.touches(theirs, lines[met])
        barred[met[~beside]] = True
        return barred

    def bar_straight(self, starts: Floats, ends: Floats) -> Flags:
        vertices = np.stack([starts, ends], axis=1).reshape(-1, 2)
        return self.bar(Polylines(vertices, np.arange(len(vertices)) // 2))
