"""Maps: 100,000 lines with 20,000 sites are read in 5 s."""

import tempfile
from functools import partial
from pathlib import Path

import geopandas
import numpy as np
import shapely

import pcst
from benchmarks.timing import best_time, print_table

LINES, SITES = 100_000, 20_000


def town() -> dict[str, geopandas.GeoDataFrame]:
    """A warped grid of streets with two bends each, and houses strewn over it."""
    rng, side = np.random.default_rng(0), int((LINES / 2) ** 0.5) + 2
    grid = np.stack(np.meshgrid(np.arange(side), np.arange(side)), axis=2)
    junctions = 100 * grid + rng.normal(0, 12, grid.shape) + (500_000, 5_400_000)
    pairs = ((junctions[:, :-1], junctions[:, 1:]), (junctions[:-1], junctions[1:]))
    tails, heads = np.concatenate([np.reshape(pair, (2, -1, 2)) for pair in pairs], 1)[:, :LINES]
    bends = (tails + (heads - tails) * at + rng.normal(0, 4, tails.shape) for at in (0.3, 0.7))
    lines = shapely.linestrings(np.stack([tails, *bends, heads], axis=1))
    houses = shapely.points(rng.uniform(tails.min(axis=0), tails.max(axis=0), (SITES, 2)))
    of_streets = {"name": [f"Street {n // 50}" for n in range(LINES)], "lanes": 2}
    of_houses = {
        "name": [f"House {n}" for n in range(SITES)],
        "prize": rng.integers(500, size=SITES),
    }
    return {
        "streets": geopandas.GeoDataFrame(of_streets, geometry=lines, crs=25832),
        "houses": geopandas.GeoDataFrame(of_houses, geometry=houses, crs=25832),
    }


def main() -> None:
    print("## Reading maps\n")
    print(
        f"`pcst.read` reads {LINES:,} generated streets of four vertices each and {SITES:,} sites, "
        "and joins them. Each time is the best of three.\n"
    )
    layers, rows = town(), []
    formats = {
        "GeoJSON in degrees": (".geojson", 4326),
        "Shapefiles in UTM": (".shp", 25832),
        "GeoPackage in Web Mercator": (".gpkg", 3857),
    }
    for title, (suffix, code) in formats.items():
        with tempfile.TemporaryDirectory() as folder:
            for name, layer in layers.items():
                layer.to_crs(code).to_file(Path(folder, name + suffix))
            rows.append([title, f"{best_time(partial(pcst.read, folder)):.1f}"])
    print_table(["Files", "Seconds"], rows)


if __name__ == "__main__":
    main()
