"""Generate a cost raster with farms on it: `python -m sample_data.make_raster`.

The country is made up, and lies out at sea.
"""

from pathlib import Path

import numpy as np
from scipy.ndimage import gaussian_filter

from pcst.model.arrays import Floats

FOLDER = Path(__file__).parent / "graphs" / "country"
ROWS, COLUMNS, CELL_SIZE, WEST, SOUTH = 80, 150, 50, 500_000, 220_000
UTM_31N = (
    'PROJCS["WGS_1984_UTM_Zone_31N",GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",'
    'SPHEROID["WGS_1984",6378137,298.257223563]],PRIMEM["Greenwich",0],'
    'UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],'
    'PARAMETER["False_Easting",500000],PARAMETER["False_Northing",0],'
    'PARAMETER["Central_Meridian",3],PARAMETER["Scale_Factor",0.9996],'
    'PARAMETER["Latitude_Of_Origin",0],UNIT["Meter",1]]\n'
)


def terrain(rows: int, columns: int, breadth: float, rng: np.random.Generator) -> Floats:
    """Costs around 1 that change over about `breadth` cells, with NaN for lakes."""
    height, wetness = (gaussian_filter(rng.normal(size=(rows, columns)), breadth) for _ in range(2))
    return np.where(wetness > 1.5 * wetness.std(), np.nan, np.exp(0.8 * height / height.std()))


def files() -> dict[str, str]:
    rng = np.random.default_rng(2)
    costs = np.nan_to_num(np.ceil(4 * terrain(ROWS, COLUMNS, 5, rng)), nan=-1).astype(int)
    header = {"ncols": COLUMNS, "nrows": ROWS, "xllcorner": WEST, "yllcorner": SOUTH}
    header |= {"cellsize": CELL_SIZE, "NODATA_value": -1}
    lines = [" ".join(map(str, line)) for line in (*header.items(), *costs.tolist())]
    farms = ["name,x,y,prize"]
    for number, (row, column) in enumerate(rng.choice(np.argwhere(costs > 0), 18).tolist(), 1):
        x, y = WEST + CELL_SIZE * (column + 0.5), SOUTH + CELL_SIZE * (ROWS - row - 0.5)
        farms.append(f"Farm {number},{x:.0f},{y:.0f},{500 * rng.integers(4, 24)}")
    return {
        "generated_country.asc": "\n".join([*lines, ""]),
        "generated_country.prj": UTM_31N,
        "generated_farms.csv": "\n".join([*farms, ""]),
    }


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    for name, text in files().items():
        (FOLDER / name).write_bytes(text.encode())


if __name__ == "__main__":
    main()
