"""Shapefiles, GeoPackages and GeoDataFrames as layers.

GDAL never sees a user's path. It gets a copy of the bytes in a folder of ours, under a name of
ours, once their first bytes show the format; so no file can lead it to another file or a server.
"""

import sqlite3
import tempfile
import warnings
from collections import Counter
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from pcst.formats.maps.layers import Geometry, Layer, Shapes, layers_of
from pcst.formats.tables.objects import table_of_frame
from pcst.formats.tables.table import Table
from pcst.formats.text.decoding import short_name
from pcst.formats.text.sources import Source
from pcst.model.arrays import Integers
from pcst.model.coordinate_system import UNNAMED, is_wgs84
from pcst.model.errors import InputError, WarningNote
from pcst.model.gis_extra import gis_library

_SHAPEFILE, _SQLITE = b"\x00\x00\x27\x0a", b"SQLite format 3\x00"
_POINT, _LINE, _RING, _POLYGON, _MULTIPOINT = range(5)  # Shapely's ids; the higher are collections


def is_gis_file(source: Source) -> bool:
    return source.data.startswith((_SHAPEFILE, _SQLITE)) or source.suffix in (".shp", ".gpkg")


def read_gis_file(source: Source) -> list[Layer]:
    if source.data.startswith(_SHAPEFILE):
        what, read = "shapefile", _read_shapefile
    elif source.data.startswith(_SQLITE) and source.data[68:70] == b"GP":
        what, read = "GeoPackage", _read_geopackage
    elif source.data.startswith(_SQLITE):
        cause = "SQLite is not read; export the layers as GeoPackage, or the table as CSV"
        raise InputError(cause, source.name)
    else:
        raise InputError(f"this is no {source.suffix} file, or its start is damaged", source.name)
    pyogrio = gis_library("pyogrio", f"reading a {what}", source.name)
    shapely = gis_library("shapely", f"reading a {what}", source.name)
    gdal = pyogrio.errors
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # GDAL remarks on heights and versions, naming our copy
        try:
            return read(source, Path(folder))
        except InputError:
            raise
        except (
            *(gdal.DataSourceError, gdal.DataLayerError, shapely.errors.ShapelyError),
            *(sqlite3.Error, ValueError, LookupError, NotImplementedError),
        ) as error:
            detail = str(error).replace(str(Path(folder, "layer")), source.stem).partition(";")[0]
            cause = f"the {what} is damaged or cut short ({detail[:200]})"
            raise InputError(cause, source.name) from None


def _read_shapefile(source: Source, folder: Path) -> list[Layer]:
    if ".shx" not in source.sides:
        cause = f"a shapefile has several files; add {source.stem}.shx, .dbf and .prj, or zip them"
        raise InputError(cause, source.name)
    files = {**source.sides, ".shp": source.data}
    if ".prj" in files:  # GDAL takes neither a byte-order mark nor accents there
        files[".prj"] = bytes(byte for byte in files[".prj"] if 0 < byte < 128)
    with suppress(KeyError, UnicodeDecodeError):  # without a .cpg it would assume Latin-1
        files[".dbf"][int.from_bytes(files[".dbf"][8:10], "little") :].decode()
        files.setdefault(".cpg", b"UTF-8")
    for suffix, data in files.items():
        if suffix in (".shp", ".shx") and 2 * int.from_bytes(data[24:28]) > len(data):
            raise ValueError(f"its {suffix} is shorter than it says")
        (folder / f"layer{suffix}").write_bytes(data)
    lacks = {".dbf": "attributes", ".prj": "coordinate system"}
    notes = tuple(
        WarningNote(f"{short_name(source.name)} came without its {suffix}, and so has no {what}")
        for suffix, what in lacks.items()
        if suffix not in source.sides
    )
    layers = _read_layer(folder / "layer.shp", None, source.name)
    if ".dbf" in source.sides:
        count = int.from_bytes(source.sides[".dbf"][4:8], "little")
        if 100 + 8 * count != 2 * int.from_bytes(source.sides[".shx"][24:28]):
            raise ValueError("its .dbf and its .shx count different features")
    return _noting(layers, notes)


def _read_geopackage(source: Source, folder: Path) -> list[Layer]:
    (path := folder / "layer.gpkg").write_bytes(source.data)
    with closing(sqlite3.connect(path)) as database:
        # Views and virtual tables are programs, which could have GDAL open something else.
        database.execute("PRAGMA writable_schema = ON")
        database.execute(
            "DELETE FROM sqlite_master WHERE type IN ('view', 'trigger') OR "
            "(type = 'table' AND NOT coalesce(rootpage, 0))"
        )
        database.commit()
    with closing(sqlite3.connect(path)) as database:
        listed = database.execute(
            "SELECT table_name, data_type = 'features' AND table_name IN "
            "(SELECT name FROM sqlite_master WHERE type = 'table') FROM gpkg_contents"
        ).fetchall()
        quote = '"{}"'.format
        names = [
            name
            for name, has_features in listed
            if has_features
            if database.execute("SELECT 1 FROM " + quote(name.replace('"', '""'))).fetchone()
        ]
    if not names:
        raise InputError("the GeoPackage has no table of features", source.name)
    layers = [
        each
        for name in names
        for each in _read_layer(f"GPKG:{path}", name, f"{source.name} [{name}]")
    ]
    others = [str(name) for name, _ in listed if name not in (*names, "layer_styles")]
    note = f"skipped {', '.join(others)} in {short_name(source.name)}: no table of features"
    return _noting(layers, (WarningNote(note),) * bool(others))


def _noting(layers: list[Layer], notes: tuple[str, ...]) -> list[Layer]:
    return [replace(it, table=replace(it.table, notes=notes + it.table.notes)) for it in layers]


def _read_layer(path: Path | str, layer: str | None, name: str) -> list[Layer]:
    import pandas as pd
    import pyogrio.raw
    import shapely

    about, _, shapes, columns = pyogrio.raw.read(
        str(path), layer=layer, force_2d=True, datetime_as_string=True
    )
    if shapes is None:
        raise InputError("there are no lines, points or polygons", name)
    frame = pd.DataFrame(dict(zip(about["fields"], columns, strict=True)), range(len(shapes)))
    geometries = shapely.from_wkb(shapes, on_invalid="ignore")
    return _layers(name, geometries, table_of_frame(frame, name), about["crs"])


def is_geodataframe(frame: Any) -> bool:
    return "geometry" in map(str, np.atleast_1d(frame.dtypes)) and hasattr(frame, "to_crs")


def read_geodataframe(frame: Any, name: str) -> list[Layer]:
    """A GeoSeries will do too."""
    import pandas as pd

    plain = pd.DataFrame(frame)
    plain = plain.loc[:, [str(dtype) != "geometry" for dtype in plain.dtypes]]
    if plain.columns.empty:
        plain = plain.assign(**{"": ""})
    try:
        geometries, crs = np.asarray(frame.geometry.array), frame.crs
    except AttributeError:
        raise InputError("no column is the active geometry; call set_geometry", name) from None
    layers = _layers(name, geometries, table_of_frame(plain, name), crs and crs.to_string())
    return [replace(layer, is_frame=True) for layer in layers]


def _layers(name: str, geometries: np.ndarray, table: Table, crs: str | None) -> list[Layer]:
    import shapely

    is_empty = shapely.is_missing(geometries) | shapely.is_empty(geometries)
    rows = np.flatnonzero(~is_empty)
    parts = geometries[rows]
    while (shapely.get_type_id(parts) >= _MULTIPOINT).any():
        parts, owners = shapely.get_parts(parts, return_index=True)
        rows = rows[owners]
    kinds = np.where(shapely.is_empty(parts), -1, shapely.get_type_id(parts))
    points = np.bincount(rows[kinds == _POINT], minlength=len(geometries))

    def shapes(chosen: np.ndarray, features: Integers, polygons: Integers | None = None) -> Shapes:
        firsts = np.arange(len(chosen)) if polygons is None else polygons
        sizes, is_hole = shapely.get_num_coordinates(chosen), np.diff(firsts, prepend=-1) == 0
        return Shapes(shapely.get_coordinates(chosen), sizes, features, is_hole)

    is_line, is_point = np.isin(kinds, (_LINE, _RING)), (kinds == _POINT) & (points[rows] == 1)
    rings, polygons = shapely.get_rings(parts[kinds == _POLYGON], return_index=True)
    found: dict[Geometry, Shapes] = {
        "lines": shapes(parts[is_line], rows[is_line]),
        "points": shapes(parts[is_point], rows[is_point]),
        "polygons": shapes(rings, rows[kinds == _POLYGON][polygons], polygons),
    }
    skipped = Counter({"empty feature": int(is_empty.sum()), "multipoint": int((points > 1).sum())})
    # The unnamed column numbers the rows, unless the index has names of its own.
    titles = table.header or ()
    named = [
        at
        for at, title in enumerate(titles)
        if title or (table.sample(at) and not table.is_numeric(at))
    ]
    table = replace(table.only_columns(named), lines=np.arange(1, len(table) + 1))
    if not crs or "Undefined" in crs[:40]:  # as a GeoPackage says that it has none
        crs = UNNAMED
    return layers_of(name, found, table.only_rows, None if is_wgs84(crs) else crs, skipped)
