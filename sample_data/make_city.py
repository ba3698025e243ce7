"""Generate a city that does not exist: `python -m sample_data.make_city`.

It is written in the Toronto format of Sun et al., and its centre also as plain tables. Its
coordinates lie in the open Atlantic.
"""

from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse import coo_array, csgraph

from pcst.formats.text.writing import csv_text

FOLDER = Path(__file__).parent / "groups"
_COLUMNS, _ROWS, _BLOCK_KM = 72, 46, 0.13
_LATITUDE, _LONGITUDE, _KM_PER_DEGREE = 40.0, -40.0, 111.2
_WORDS = (  # noqa: SIM905
    "Alder Ash Aspen Beech Birch Cedar Cherry Chestnut Cypress Elder Elm Fern Hawthorn Hazel "
    "Heather Holly Ivy Juniper Larch Laurel Linden Maple Myrtle Oak Olive Pine Poplar Rowan "
    "Sorrel Spruce Sycamore Walnut Willow Yew Anchor Beacon Canal Chapel Dock Ferry Forge Garden "
    "Harbour Kiln Market Meadow Mill Orchard Quarry Rope Station Tannery Tower Well"
).split()
# How many there are, and how far from the centre they spread, in km.
_FACILITIES = {
    "Bakery": (44, 3.0),
    "Bike Station": (36, 1.6),
    "Playground": (40, 6.0),
    "Park": (28, 5.0),
    "Pharmacy": (24, 3.0),
    "School": (22, 6.0),
    "Supermarket": (16, 4.0),
    "Tennis Court": (12, 6.0),
    "Library": (10, 3.5),
    "Community Centre": (9, 5.0),
    "Swimming Pool": (7, 5.0),
    "Police Station": (5, 4.0),
    "Cinema": (4, 2.0),
    "Museum": (4, 1.2),
    "Hospital": (3, 4.0),
}


@dataclass(frozen=True)
class City:
    places: Any  # km east and north
    traffic: Any
    facilities: list[list[str]]
    roads: list[tuple[int, int, str]]

    def length(self, first: int, second: int) -> float:
        return float(np.hypot(*(self.places[first] - self.places[second])))


def _is_main(line: int) -> bool:
    return line % 9 == 4


def _is_open(column: float, row: float) -> bool:
    """Whether there is lake or parkland here."""
    shore = 4 + 3 * np.sin(column / 11) + 0.09 * column - 5 * np.exp(-(((column - 32) / 7) ** 2))
    parks = ((17, 27, 3.2), (58, 36, 3.6), (35, 35, 2.4), (62, 17, 2.2))
    outskirts = ((column - 36) / 38) ** 4 + ((row - 18) / 28) ** 4 > 1
    return row < shore or outskirts or any(np.hypot(column - x, row - y) < r for x, y, r in parks)


def _in_river(column: float, row: float) -> bool:
    return abs(column - 46 - 3.5 * np.sin(row / 5) + 0.08 * row) < 1.0


def _streets(random: np.random.Generator) -> list[tuple[int, int, str, bool]]:
    """A grid with gaps, whose main roads alone cross the river."""
    words, streets = random.permutation(_WORDS).tolist(), []
    for column, row, east in product(range(_COLUMNS - 1), range(_ROWS - 1), (True, False)):
        ends = [(column, row), (column + east, row + (not east))]
        line = row if east else column
        main = _is_main(line)
        gap = 0.08 + 0.2 * np.hypot(column - 32, row - 12) / 40
        if any(_is_open(*end) or (_in_river(*end) and not (main and east)) for end in ends):
            continue
        if main or random.random() > gap:
            kind = ("St", "Blvd")[main] if east else (("Rd", "Ln")[line >= len(words)], "Ave")[main]
            word = words[(line + 23 * east) % len(words)]
            first, second = (x * _ROWS + y for x, y in ends)
            streets.append((first, second, f"{word} {kind}", main))
    return streets


def make_city(seed: int = 3) -> City:
    random = np.random.default_rng(seed)
    streets, size = _streets(random), _COLUMNS * _ROWS
    columns, rows = np.divmod(np.arange(size), _ROWS)
    x = columns + 1.5 * np.sin(rows / 7 + columns / 19) + 0.16 * rows + 0.3 * np.sin(1.4 * columns)
    y = rows + 1.7 * np.sin(columns / 9 + 1) + 0.12 * columns + 0.25 * np.sin(1.1 * rows)
    places = (np.column_stack([x, y]) + random.normal(0, 0.05, (size, 2))) * _BLOCK_KM
    places -= places[32 * _ROWS + 13]
    from_centre = np.hypot(*places.T)
    traffic = random.lognormal(6.6, 0.9, size)
    for first, second, _, main in streets:
        traffic[[first, second]] += main * random.uniform(3_000, 7_000)
    traffic = np.rint(traffic * (0.6 + 1.2 * np.exp(-from_centre / 2)))

    ends = np.array([street[:2] for street in streets]).T
    part = csgraph.connected_components(coo_array((np.ones(len(streets)), ends), (size, size)))[1]
    kept = part == np.bincount(part).argmax()
    number = (np.cumsum(kept) - 1).tolist()
    roads = [(number[u], number[v], name) for u, v, name, _ in streets if kept[u]]
    facilities: list[list[str]] = [[] for _ in range(kept.sum())]
    for name, (count, reach) in _FACILITIES.items():
        chances = np.exp(-((from_centre[kept] / reach) ** 2))
        for node in random.choice(len(chances), count, False, chances / chances.sum()):
            facilities[node].append(name)
    return City(places[kept], traffic[kept].astype(int), facilities, roads)


def _degrees(place: Any) -> tuple[str, str]:
    east, north = place / _KM_PER_DEGREE
    return f"{_LATITUDE + north:.5f}", f"{_LONGITUDE + east / np.cos(np.radians(_LATITUDE)):.5f}"


def toronto_files(city: City) -> dict[str, str]:
    junctions: list[tuple[Any, ...]] = [
        ("INTERSECTION_ID", "TrafficCounts", "lat", "lon", "facilities")
    ]
    for node, place in enumerate(city.places):
        junctions.append(
            (1000 + node, city.traffic[node], *_degrees(place), *city.facilities[node])
        )
    roads: list[tuple[Any, ...]] = [("ROAD_ID", "STREET_ID", "STREET", "FROM", "TO", "DISTANCE")]
    streets: dict[str, int] = {}
    for road, (u, v, name) in enumerate(city.roads):
        street = streets.setdefault(name, len(streets))
        roads.append((road, street, name, 1000 + u, 1000 + v, f"{city.length(u, v):.4f}"))
    return {
        f"city/generated_city_{name}.txt": "".join("_<and>_".join(map(str, r)) + "\n" for r in rows)
        for name, rows in (("vertices", junctions), ("edges", roads))
    }


def table_files(city: City, radius: float = 0.7) -> dict[str, str]:
    """The centre, with noise levels for weights and metres for lengths."""
    inside = np.hypot(*city.places.T) < radius
    roads = [road for road in city.roads if inside[road[0]] and inside[road[1]]]
    nodes: list[tuple[Any, ...]] = [("id", "weight", "groups", "x", "y")]
    for node in sorted({end for road in roads for end in road[:2]}):
        metres = np.rint(1000 * city.places[node]).astype(int).tolist()
        nodes.append(
            (f"J{node}", city.traffic[node] // 50, "|".join(city.facilities[node]), *metres)
        )
    edges = [(f"J{u}", f"J{v}", round(1000 * city.length(u, v)), name) for u, v, name in roads]
    return {
        "centre/generated_centre_nodes.csv": csv_text(nodes),
        "centre/generated_centre_edges.csv": csv_text([("from", "to", "length", "street"), *edges]),
    }


def main() -> None:
    city = make_city()
    for name, text in (toronto_files(city) | table_files(city)).items():
        (FOLDER / name).parent.mkdir(parents=True, exist_ok=True)
        (FOLDER / name).write_bytes(text.encode())


if __name__ == "__main__":
    main()
