"""The tuned field against `direct`, and a small run against its imports: `python -m benchmarks.field`."""

import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks import sites
from benchmarks.timing import best_of, in_turns, python_cost
from gisrisk.field import direct
from gisrisk.field.fast import Field
from gisrisk.field.grid import Grid
from gisrisk.readers.project.files import read_project
from gisrisk.resources import EXAMPLES
from gisrisk.scenarios.build import build_scenarios, build_surroundings
from gisrisk.scenarios.scenario import fires_of

SAMPLED_CELLS = 400
IMPORTS = (
    "import contourpy, geopandas, matplotlib.backends.backend_agg, matplotlib.figure, numba, numpy, pydantic, pyogrio, "
    "pyproj, rasterio, rich.console, scipy.special, shapely, typer"
)


def tuned_against_direct(folder: Path, edition: str) -> None:
    site = read_project(sites.write_project(folder, sites.refinery(5, 0, 2000), edition, sites.square_grid(2000, 1)))
    fires, surroundings = fires_of(build_scenarios(site)[0]), build_surroundings(site)
    grid = Grid.covering(site.settings.grid.extent, 1)
    raster = np.zeros((grid.height, grid.width), np.float32)

    def fill(workers: int) -> None:
        for row, column, values in Field(fires, surroundings, workers).tiles(grid):
            raster[row : row + len(values), column : column + values.shape[1]] = values

    tuned_s = best_of(3, lambda: fill(2))
    rows, columns = np.random.default_rng(0).integers(0, grid.width, (2, SAMPLED_CELLS))
    started = time.perf_counter()
    exact = direct.potential_risk(fires, surroundings, *grid.centres(rows, columns))
    direct_s = (time.perf_counter() - started) / SAMPLED_CELLS * raster.size
    error = (np.abs(raster[rows, columns] - exact) / np.maximum(exact, 1e-10)).max()
    print(
        f"20 tanks and 1 km of pipe, 4 million cells, edition {edition}: tuned {tuned_s:.2f} s with its tables, "
        f"direct {direct_s:,.0f} s; {direct_s / tuned_s:,.0f} times faster, worst error {error:.2%}"
    )


def depot_against_imports(folder: Path) -> None:
    run = ("-m", "gisrisk", "run", EXAMPLES / "depot", "-o", folder)
    python_cost(*run)
    whole, imports = in_turns(5, run, ("-c", IMPORTS))
    print(f"Depot: {whole.seconds:.2f} s, imports {imports.seconds:.2f} s; {whole.seconds / imports.seconds:.2f} times")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for name in ("533", "404"):
            tuned_against_direct(Path(scratch, name), name)
        depot_against_imports(Path(scratch, "depot"))
