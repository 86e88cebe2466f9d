"""One jet's heat flux on a grid, by Sandia's HyRAM+ and by gisrisk: `python -m benchmarks.hyram [--python PATH]`.

The flame models differ, so this is a yardstick of cost and not a check of either. HyRAM+ integrates the jet's
equations along its axis and sums 50 point sources. The order takes a solid cylinder of a length given by the outflow.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
import venv
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame

import gisrisk
from gisrisk.readers.project.frames import read_frames
from gisrisk.scenarios.build import build_scenarios

REQUIREMENTS = ("hyram==6.1", "scipy<1.17")
REPEATS = 3
JET = {"temperature_c": 20, "gauge_kpa": 5400, "hole_mm": 53, "discharge": 0.8}
HALF_SIDE_M, POINTS_A_SIDE = 150, 300
SHOWN_M = (25, 50, 100)

# Runs in HyRAM's own environment. The jet points up, along its y; the points lie on the ground.
_HYRAM = """
import json, math, sys, time
import numpy as np
import hyram
from hyram.phys import Flame, Orifice, api

jet, axis, shown_m, repeats = json.load(sys.stdin)
x, z = (each.ravel() for each in np.meshgrid(axis, axis))
kelvin, costs = jet["temperature_c"] + 273.15, []
for _ in range(repeats):
    started = time.process_time()
    air = api.create_fluid("AIR", kelvin, 101325)
    gas = api.create_fluid("CH4", kelvin, 101325 + 1000 * jet["gauge_kpa"])
    flame = Flame(gas, Orifice(jet["hole_mm"] / 1000, jet["discharge"]), air, theta0=math.pi / 2)
    solved = time.process_time()
    flame.Qrad_multi(x, 0 * x, z, 0.89)
    costs.append((solved - started, time.process_time() - solved))
shown = np.array(shown_m, float)
flux = flame.Qrad_multi(shown, 0 * shown, 0 * shown, 0.89) / 1000
print(json.dumps([*np.min(costs, axis=0), flame.mass_flow_rate, flame.get_visible_length(), *flux]))
"""


def hyram_environment(folder: Path) -> Path:
    venv.create(folder, with_pip=True)
    python = folder / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
    subprocess.run([python, "-m", "pip", "install", "--quiet", *REQUIREMENTS], check=True)
    return python


def by_hyram(python: Path, axis: np.ndarray, folder: str) -> list[float]:
    request = json.dumps([JET, axis.tolist(), SHOWN_M, REPEATS])
    done = subprocess.run(
        [python, "-c", _HYRAM], input=request, stdout=subprocess.PIPE, text=True, check=True, cwd=folder
    )
    return json.loads(done.stdout.splitlines()[-1])


def by_gisrisk(axis: np.ndarray) -> list[float]:
    """The order's formulas at every point, as `direct` applies them, without the tuned field's tables."""
    line = {"substance": "methane", "diameter_mm": 10 * JET["hole_mm"], "pressure_kpa": JET["gauge_kpa"]}
    route = shapely.LineString([(500_000, 6_200_000), (500_001, 6_200_000)])
    layers = {"trunk_lines": GeoDataFrame([line | {"wall_mm": 8, "depth_m": 1}], geometry=[route], crs=32637)}
    climate, method = (
        {"temperature_c": JET["temperature_c"], "calm_pct": 100},
        {"gas_discharge_coefficient": JET["discharge"]},
    )
    site = read_frames({"climate": climate, "method": method}, layers, None)

    wanted = f"leak_{JET['hole_mm']}mm", "vertical_jet"
    (jet,) = (each for each in build_scenarios(site)[0] if (each.event, each.fire) == wanted)
    (place,) = jet.footprint.places

    def flux_kw_m2(from_axis_m: np.ndarray) -> np.ndarray:
        return place.profile.heat_flux_kw_m2(np.maximum(from_axis_m - place.origin_m, 0))[0]

    x, y = (each.ravel() for each in np.meshgrid(axis, axis))
    costs = cpu_s(lambda: build_scenarios(site)), cpu_s(lambda: flux_kw_m2(np.hypot(x, y)))
    return [
        *costs,
        jet.quantities["rate_kg_s"],
        jet.quantities["flame_length_m"],
        *flux_kw_m2(np.array(SHOWN_M, float)),
    ]


def cpu_s(work: Callable[[], object]) -> float:
    """The least of several means, each of enough calls to outlast the clock's step on Windows."""
    calls, means = 10, []
    for _ in range(REPEATS):
        started = time.process_time()
        for _ in range(calls):
            work()
        means.append((time.process_time() - started) / calls)
    return min(means)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--python", type=Path, help="A Python that has HyRAM+. By default it is installed afresh.")
    given, axis = parser.parse_args().python, np.linspace(-HALF_SIDE_M, HALF_SIDE_M, POINTS_A_SIDE)
    with tempfile.TemporaryDirectory() as scratch:
        theirs = by_hyram(given.absolute() if given else hyram_environment(Path(scratch, "venv")), axis, scratch)
    rows = ["The flame, CPU s", f"Flux at {axis.size**2:,} points, CPU s", "Outflow, kg/s", "Flame length, m"]
    rows += [f"Flux at {distance_m} m, kW/m2" for distance_m in SHOWN_M]
    table = pd.DataFrame({"HyRAM+": theirs, f"gisrisk {gisrisk.__version__}": by_gisrisk(axis)}, rows)
    table["ratio"] = table.iloc[:, 0] / table.iloc[:, 1]
    print(f"A vertical jet of methane: {JET['hole_mm']} mm, {JET['gauge_kpa']} kPa. The flame models differ.")
    print(table.to_string(float_format="{:.4g}".format))


if __name__ == "__main__":
    main()
