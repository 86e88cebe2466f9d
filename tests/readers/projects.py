"""A small site, and ways to save it."""

import sqlite3
from contextlib import closing

import geopandas as gpd
import pandas as pd
import shapely

from gisrisk.diagnostics import InputError
from gisrisk.readers.project.files import read_project
from gisrisk.readers.project.frames import read_frames

UTM = "EPSG:32637"
X, Y = 500_000, 6_200_000
MSK = (
    "+proj=tmerc +lat_0=0 +lon_0=38.03333333333 +k=1 +x_0=2400000 +y_0=-6511057.628 +ellps=krass "
    "+towgs84=23.57,-140.95,-79.8,0,0.35,0.79,-0.22 +units=m"
)
CALM = {"temperature_c": 30, "calm_pct": 100}
CLIMATE = "[climate]\ntemperature_c = 30\ncalm_pct = 100\n"


def layer(*geometries, crs=UTM, **fields):
    return gpd.GeoDataFrame(pd.DataFrame(fields, index=range(len(geometries))), geometry=list(geometries), crs=crs)


def square(east=0, north=0, side=10):
    return shapely.box(X + east, Y + north, X + east + side, Y + north + side)


def tanks(*geometries, crs=UTM, **fields):
    fields = {"substance": "gasoline", "volume_m3": 1000.0, "diameter_m": 12.0} | fields
    return layer(*(geometries or [shapely.Point(X, Y)]), crs=crs, **fields)


def zones(*geometries, crs=UTM, **fields):
    return layer(*(geometries or [square(200)]), crs=crs, **{"kind": "residential"} | fields)


def from_frames(settings=None, wind=None, **layers):
    return read_frames({"climate": CALM} | (settings or {}), layers, wind)


def save(folder, toml="", climate=CLIMATE, **layers):
    """Writes a project whose site.gpkg has `layers`, and returns its folder."""
    folder.mkdir(exist_ok=True)
    for name, frame in layers.items():
        frame.to_file(folder / "site.gpkg", layer=name)
    site = 'site = "site.gpkg"\n' if (folder / "site.gpkg").exists() else ""
    (folder / "project.toml").write_text(f"{site}{toml}\n{climate}", encoding="utf-8")
    return folder


def editing(folder):
    database = sqlite3.connect(folder / "site.gpkg", isolation_level=None)
    for (trigger,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'").fetchall():
        database.execute(f'DROP TRIGGER "{trigger}"')  # They call functions that plain SQLite lacks.
    return closing(database)


def add_view(database, name, query):
    """Registers a view as a layer of the GeoPackage."""
    database.execute(f"CREATE VIEW {name} AS {query}")
    database.execute("INSERT INTO gpkg_contents (table_name, data_type, srs_id) VALUES (?, 'features', 32637)", [name])
    database.execute("INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', 'GEOMETRY', 32637, 0, 0)", [name])


def problems_of(folder):
    try:
        return read_project(folder).problems
    except InputError as error:
        return error.problems


def errors(problems):
    return [str(problem) for problem in problems if problem.is_error]


def warnings(problems):
    return [str(problem) for problem in problems if not problem.is_error]
