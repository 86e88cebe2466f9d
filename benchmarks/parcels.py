"""A 16-million-cell run with 100,000 parcels, against the same without: `python -m benchmarks.parcels`."""

import math
import os
import tempfile
from pathlib import Path

import numpy as np
import shapely
from pyproj import CRS

from benchmarks import sites
from benchmarks.timing import python_cost
from gisrisk.writers.vector.site_layers import write_cadastre
from gisrisk.writers.vector.table import table

PARCELS = 100_000
SIDE_M, CELL_M = 8000, 2
ROUNDS = 3


def write_parcels(path: Path, side_m: float) -> None:
    """Skewed plots of six corners that fill a square, with the fields of an import."""
    across = math.ceil(math.sqrt(PARCELS))
    step_m = side_m / across
    x, y = np.meshgrid(np.linspace(0, side_m, across + 1), np.linspace(0, side_m, 2 * across + 1), indexing="ij")
    nodes = np.stack([x + sites.EAST, y + sites.NORTH], axis=-1) - side_m / 2
    nodes = (nodes + np.random.default_rng(0).uniform(-0.15, 0.15, nodes.shape) * step_m).round(2)
    column, row = np.divmod(np.arange(PARCELS), across)
    outlines = shapely.polygons(nodes[column[:, None] + [0, 1, 1, 1, 0, 0], 2 * row[:, None] + [0, 0, 1, 2, 2, 1]])
    fields = {"cadastral_number": str, "permitted_use": str, "declared_area_m2": float, "source_file": str}
    rows = [
        (f"50:01:{number // 500:07}:{number}", "Для ведения садоводства", round(area), f"{number // 500}.xml")
        for number, area in enumerate(shapely.area(outlines).tolist())
    ]
    write_cadastre(path, CRS.from_epsg(32637), outlines, table(fields, rows), table(fields, []))


def cost(project: Path) -> tuple[float, float, float]:
    """Seconds by the clock, seconds of CPU, and MiB."""
    before = os.times()
    seconds, peak_mib = python_cost("-m", "gisrisk", "run", project, "-o", project / "out")[:2]
    return seconds, sum(os.times()[2:4]) - sum(before[2:4]), peak_mib


def write_projects(folder: Path) -> dict[str, Path]:
    projects = {}
    for name, side_m in {"no parcels": 0, "all on the map": SIDE_M, "3/4 beyond it": 2 * SIDE_M}.items():
        layers, grid = sites.refinery(25, 1000, SIDE_M), sites.square_grid(SIDE_M, CELL_M)
        projects[name] = project = sites.write_project(folder / str(side_m), layers, "533", grid)
        if side_m:
            write_parcels(project / "parcels.gpkg", side_m)
            with (project / "project.toml").open("a") as file:
                file.write('[layers]\nparcels = { file = "parcels.gpkg" }\n')
    return projects


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        cases = write_projects(Path(scratch))
        best = np.min([[cost(project) for project in cases.values()] for _ in range(ROUNDS)], axis=0)
        for case, (wall_s, cpu_s, mib), ratios in zip(cases, best, best / best[0], strict=True):
            print(f"{case}: {wall_s:.1f} s (×{ratios[0]:.2f}), CPU {cpu_s:.1f} s (×{ratios[1]:.2f}), {mib:.0f} MiB")
