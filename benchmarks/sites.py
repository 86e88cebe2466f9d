"""Made-up sites of the sizes that the benchmarks need, written as ordinary projects."""

import math
from pathlib import Path

import numpy as np
from pyproj import CRS
from shapely import LineString, Point, affinity, box

from gisrisk.writers.vector.site_layers import Row, write_site_layers

EAST, NORTH = 500_000, 6_200_000
BLOCK_M = 200


def write_project(folder: Path, layers: dict[str, list[Row]], edition: str, grid: str, speeds: int = 16) -> Path:
    """By default every one of the 16 winds has its own speed, which is the dearest kind of rose."""
    folder.mkdir(parents=True)
    placed = {
        name: [{**row, "geometry": affinity.translate(row["geometry"], EAST, NORTH)} for row in rows]
        for name, rows in layers.items()
    }
    write_site_layers(folder / "site.gpkg", CRS.from_epsg(32637), placed)
    winds = (
        f"{22.5 * i},{3 + 0.25 * (i * 7 % speeds)},{(1 + 0.5 * math.cos(i * math.pi / 8)) * 6.25}" for i in range(16)
    )
    (folder / "wind.csv").write_text("\n".join(["direction,speed_ms,frequency_pct", *winds]))
    (folder / "project.toml").write_text(
        f'site = "site.gpkg"\nspecial_process = true\n[climate]\ntemperature_c = 34\ncalm_pct = 10\nwind = "wind.csv"\n'
        f'[method]\nedition = "{edition}"\n[grid]\n{grid}\n'
    )
    return folder


def square_grid(side_m: float, cell_m: float) -> str:
    half = side_m / 2
    return f"cell_m = {cell_m}\nextent = [{EAST - half}, {NORTH - half}, {EAST + half}, {NORTH + half}]"


def refinery(bunds: int, houses: int, side_m: float) -> dict[str, list[Row]]:
    """Bunds of four unlike tanks. Each has 200 m of pipe, which starts among its tanks and follows the road.

    The houses stand in villages round the plant.
    """
    random = np.random.default_rng(533)
    layers: dict[str, list[Row]] = {"tanks": [], "bunds": [], "pipes": [], "zones": []}
    columns = math.ceil(math.sqrt(bunds))
    for number in range(bunds):
        x, y = (np.array(divmod(number, columns)) - (columns - 1) / 2) * BLOCK_M
        half_x, half_y = random.uniform(50, 62, 2)
        outline = box(x - half_x, y - half_y, x + half_x, y + half_y)
        layers["bunds"].append({"name": f"B{number}", "geometry": outline, "height_m": random.uniform(1.5, 2.5)})
        for corner, (east, north) in enumerate([(-25, -25), (25, -25), (-25, 25), (25, 25)]):
            diameter_m, level_m = random.uniform(14, 30), random.uniform(8, 14)
            fields = {"diameter_m": diameter_m, "volume_m3": math.pi * diameter_m**2 / 4 * level_m}
            place = Point(x + east, y + north)
            layers["tanks"].append(
                {"name": f"T{number}.{corner}", "geometry": place, "substance": "gasoline", **fields}
            )
        route = LineString([(x, y - 25), (x, y - 85), (x + 140, y - 85)])
        fields = {"diameter_mm": random.choice([150, 200, 300]), "pressure_kpa": random.uniform(300, 800)}
        layers["pipes"].append({"name": f"P{number}", "geometry": route, "substance": "gasoline", **fields})

    villages = max(houses // 250, 1)
    for number in range(houses):
        village, plot = divmod(number, 250)
        centre = 0.38 * side_m * np.exp(2j * math.pi * village / villages)
        x, y = np.array([centre.real, centre.imag]) + (np.array(divmod(plot, 16)) - 7.5) * 32
        house = affinity.rotate(box(x - 6, y - 5, x + 6, y + 5), random.uniform(0, 90))
        layers["zones"].append({"name": f"H{number}", "geometry": house, "kind": "residential", "people": 3})
    return layers


def trunk_line(length_km: int, villages: int) -> dict[str, list[Row]]:
    """A gas line that winds north-east, with a vertex every 250 m, in features of 25 km with three kinds of wall."""
    along_m = np.arange(0, 1000 * length_km + 1, 250.0)
    heading = math.pi / 4 + 0.7 * np.sin(along_m / 9000) + 0.4 * np.sin(along_m / 1700)
    route = np.cumsum(250 * np.exp(1j * heading))
    route -= route.mean()
    gas = {"substance": "methane", "diameter_mm": 720, "pressure_kpa": 5400, "depth_m": 1.0}
    lines: list[Row] = [
        {
            "name": f"L{first}",
            "geometry": LineString(route[first : first + 101, None].view(float)),
            "wall_mm": 8 + first % 3,
            **gas,
        }
        for first in range(0, len(route) - 1, 100)
    ]
    zones: list[Row] = []
    for number in range(villages):
        vertex = int((number + 0.5) / villages * len(route))
        centre = route[vertex] + (-1) ** number * (500 + 100 * (number % 7)) * 1j * np.exp(1j * heading[vertex])
        outline = box(centre.real - 250, centre.imag - 150, centre.real + 250, centre.imag + 150)
        zones.append({"name": f"V{number}", "geometry": outline, "kind": "residential", "people": 300})
    return {"trunk_lines": lines, "zones": zones}
