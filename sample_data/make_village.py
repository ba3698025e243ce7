"""Generate a village that wants a heat network: `python -m sample_data.make_village`.

It is made up, and lies out at sea. Like a real planner's layers, it has a street that was drawn a
little short, and a bridge.
"""

from itertools import pairwise

import numpy as np
from scipy.interpolate import CubicSpline

from pcst.model.arrays import Floats
from sample_data.make_uses import FOLDER, Feature, geojson

# Each street by the points that it passes, in metres. Streets meet at the points that they share.
_STREETS = {
    "High Street": [
        (0, 210),
        (130, 230),
        (270, 220),
        (400, 250),
        (540, 240),
        (700, 280),
        (860, 270),
    ],
    "Mill Lane": [(130, 230), (110, 130), (150, 40), (290, 20)],
    "Church Street": [(270, 220), (280, 310), (250, 400), (290, 480)],
    "Back Lane": [(280, 310), (400, 350), (520, 340), (540, 240)],
    "Orchard Way": [(400, 250), (410, 160), (380, 90), (290, 20)],
    "School Road": [(410, 160), (520, 130), (640, 150), (700, 279.6)],
    "The Green": [(250, 400), (160, 380), (90, 420)],
    "Farm Track": [(520, 340), (620, 420), (760, 440), (850, 490)],
    "Quarry Bridge": [(380, 90), (500, 60), (570, 100), (600, 195)],
}
_EXISTING = [(0, 210), (60, 290), (180, 310), (280, 310)]
_PLANT = (-10, 190)
_SPACING = {"High Street": 34, "Farm Track": 170, "Quarry Bridge": 130}  # of houses; usually 45


def _degrees(metres: object) -> list[object]:
    places: list[object] = (np.asarray(metres) / 111_195 + (3.05, 2)).round(7).tolist()
    return places


def _curve(points: list[tuple[float, float]]) -> Floats:
    steps = np.arange(len(points))
    curve: Floats = CubicSpline(steps, points, bc_type="natural")(np.arange(6 * steps[-1] + 1) / 6)
    return curve


def village() -> dict[str, list[Feature]]:
    rng, curves = np.random.default_rng(7), {name: _curve(at) for name, at in _STREETS.items()}  # type: ignore[arg-type]
    paved = np.vstack([np.linspace(*pair, 5) for it in curves.values() for pair in pairwise(it)])
    buildings: list[Feature] = []
    taken = [np.array(_PLANT, float)]
    for name, curve in curves.items():
        way = np.append(0, np.hypot(*np.diff(curve, axis=0).T).cumsum())
        for number, along in enumerate(np.arange(20, way[-1], _SPACING.get(name, 45)), 1):
            here, ahead = (
                np.array([np.interp(at, way, xy) for xy in curve.T]) for at in (along, along + 1)
            )
            forth = ahead - here
            aside = forth[::-1] * (-1, 1) * (-1) ** number
            middle, size = here + aside * rng.uniform(16, 30), rng.uniform(4, 7)
            if (
                min(np.hypot(*(paved - middle).T).min(), np.hypot(*(taken - middle).T).min() / 2)
                < 13
            ):
                continue
            corners = middle + size * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)]) @ [
                forth,
                aside,
            ]
            demand = round(rng.lognormal(4.1, 0.6))
            taken.append(middle)
            own = {"name": f"B{len(buildings) + 1}", "demand": demand}
            buildings.append((own, "Polygon", [_degrees(corners)]))
    return {
        "streets": [({"name": name}, "LineString", _degrees(it)) for name, it in curves.items()],
        "buildings": buildings,
        "source": [({"name": "Heat plant"}, "Point", _degrees(_PLANT))],
        "existing_pipe": [({"name": "Old main"}, "LineString", _degrees(_EXISTING))],
    }


def main() -> None:
    (folder := FOLDER / "graphs" / "village").mkdir(exist_ok=True)
    for name, features in village().items():
        (folder / f"generated_{name}.geojson").write_bytes(geojson(features).encode())


if __name__ == "__main__":
    main()
