"""A checked project, and everything that can be asked of it."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from gisrisk.api.stages import Progress, Stages
from gisrisk.assessment.contributions.explanation import Explanation, ranked
from gisrisk.assessment.study import Study
from gisrisk.diagnostics import InputError, Problem, Where, warning
from gisrisk.readers.files.offline import keep_proj_offline
from gisrisk.readers.files.text import locate
from gisrisk.readers.georeferencing.crs import names_a_file
from gisrisk.readers.project.files import PROJECT_FILE, read_project
from gisrisk.readers.project.frames import read_frames
from gisrisk.scenarios.variants import circumstances
from gisrisk.site.buildings import Room
from gisrisk.site.features import Zone
from gisrisk.site.site import Site

if TYPE_CHECKING:
    from pandas import DataFrame
    from pyproj import CRS

    from gisrisk.field.fast import Field


class Project:
    """A site whose input has no errors. Get one from `load` or `from_frames`."""

    def __init__(self, site: Site, inputs: tuple[Path, ...] = ()) -> None:
        self._given, self._study = site, Study.of(site, inputs)
        self._site = self._study.site

    @property
    def name(self) -> str:
        return self._site.settings.name

    @property
    def crs(self) -> "CRS":
        """The coordinate system of the results, and of the points that methods take."""
        return self._site.crs

    @property
    def warnings(self) -> tuple[Problem, ...]:
        return self._site.problems

    @property
    def counts(self) -> dict[str, int]:
        """How many features each layer has, and how many scenarios they give."""
        layers = {name: len(features) for name, features in self._site.layers.items() if features}
        return layers | {"scenarios": len(self._study.scenarios)}

    def risk_at(self, x: ArrayLike, y: ArrayLike) -> NDArray[np.float64]:
        """The potential risk per year at points, given by east and north."""
        east, north = np.broadcast_arrays(np.asarray(x, float), np.asarray(y, float))
        _require_finite(east, north)
        return self._field.at(east.ravel(), north.ravel()).reshape(east.shape)

    def explain(self, x: float, y: float, scenario: int | None = None) -> Explanation:
        """The potential risk at a point, scenario by scenario.

        `scenario` asks for the full working of one contribution, counting from 1 for the greatest.
        """
        _require_finite(x, y)
        if scenario is not None and not 1 <= scenario <= len(self._study.scenarios):
            message = f"There is no scenario {scenario}: the project has {len(self._study.scenarios)}."
            raise InputError([Problem(Where(), message, "Give a contribution's place, counting from 1.")])
        explanation, order = ranked(self._study.scenarios, self._study.surroundings, float(x), float(y))
        if scenario is not None:
            from gisrisk.assessment.contributions.trace import work

            explanation["worked"] = work(self._site, order[scenario - 1], self._study.surroundings, x, y).as_json()
        explanation["warnings"] += [
            f'The point is in room "{room.name}". This is the outdoor risk alone: `gisrisk run` adds the building\'s.'
            for room in self._site.features(Room)
            if shapely.intersects_xy(room.geometry, x, y)
        ][:1]
        explanation["warnings"] += [
            f'The point is in zone "{zone.name}", whose own risk differs from this by its during_loading or clothing.'
            for zone in self._site.features(Zone)
            if any(circumstances(zone)) and shapely.intersects_xy(zone.geometry, x, y)
        ][:1]
        return explanation

    @keep_proj_offline()
    def assess(self) -> dict[str, Any]:
        """The zones' risks, societal risk and verdicts, as in summary.json. Writes nothing."""
        from gisrisk.assessment.assess import assess
        from gisrisk.writers.summary.document import summarise

        return summarise(assess(self._study, self._field))

    @keep_proj_offline()
    def run(
        self,
        out: str | PathLike[str],
        *,
        cell_m: float | None = None,
        workers: int | None = None,
        scheduler: str | None = None,
        lang: Literal["en", "ru"] = "en",
        export: Iterable[str] = (),
        progress: Progress | None = None,
    ) -> dict[str, Any]:
        """Writes all the results into the folder `out`, whole or not at all, and returns their summary.

        `workers` is the number of threads, and `lang` the language of the legends. `progress` is called with the
        name of a stage, the steps done and their total, which is None if unknown. `export` names further formats for
        the isolines and bands: dxf, kml, geojson. `scheduler` is the address of a dask cluster for the raster.
        """
        from gisrisk.api.run import run
        from gisrisk.writers.exports import formats_named

        _require_cell(cell_m)
        if workers is not None and workers < 1:
            raise InputError([Problem(Where(), f"There can't be {workers} workers.", "Give at least 1.")])
        return run(
            self._study,
            Path(out),
            Stages(progress),
            cell_m=cell_m,
            workers=workers,
            scheduler=scheduler,
            lang=lang,
            export=formats_named(export),
        )

    @keep_proj_offline()
    def report(
        self,
        *out: str | PathLike[str],
        lang: Literal["en", "ru"] = "ru",
        full: bool = False,
        cell_m: float | None = None,
        progress: Progress | None = None,
    ) -> dict[str, Any]:
        """Writes the calculation report to each file `out`, a .docx or .html, and returns the summary that it states.

        `full` lists every scenario, zone and parcel, where a large site's report would give the leading ones.
        """
        from gisrisk.api.report import report

        _require_cell(cell_m)
        paths = [Path(each) for each in out]
        return report(self._study, paths, Stages(progress), cell_m=cell_m, lang=lang, is_full=full)

    @keep_proj_offline()
    def hazard(
        self, source: str, out: str | PathLike[str], *, cell_m: float | None = None, lang: Literal["en", "ru"] = "en"
    ) -> dict[str, Any]:
        """Writes rasters of the scenarios of the source so named into `out`, and returns their index, hazard.json."""
        from gisrisk.api.hazard import hazard

        _require_cell(cell_m)
        return hazard(self._study, source, Path(out), cell_m=cell_m, lang=lang)

    def under_edition(self, edition: Literal["533", "404"]) -> "Project":
        """The same project, as if `[method]` named this edition."""
        if edition not in ("533", "404"):
            raise InputError([Problem(Where(), f"There is no edition {edition!r}.", 'Give "533" or "404".')])
        settings = self._given.settings
        settings = settings.model_copy(update={"method": settings.method.model_copy(update={"edition": edition})})
        return Project(replace(self._given, settings=settings), self._study.inputs)

    @keep_proj_offline()
    def compare(
        self,
        after: "Project",
        out: str | PathLike[str],
        *,
        cell_m: float | None = None,
        lang: Literal["en", "ru"] = "en",
        progress: Progress | None = None,
    ) -> dict[str, Any]:
        """Writes what changes from this project to `after` into the folder `out`, and returns comparison.json."""
        from gisrisk.api.compare import compare

        _require_cell(cell_m)
        return compare(self._study, after._study, Path(out), Stages(progress), cell_m=cell_m, lang=lang)

    @cached_property
    def _field(self) -> "Field":
        return self._study.make_field()


@keep_proj_offline()
def load(path: str | PathLike[str]) -> Project:
    """Reads a project.toml, or the folder that holds one. Raises InputError with every problem if any is an error."""
    site, path = read_project(Path(path)), Path(path).absolute()
    file = path / PROJECT_FILE if path.is_dir() else path
    has_buildings_alone = site.features(Room) and not any(site.sources)
    if b"# PLACEHOLDER" in file.read_bytes() and not has_buildings_alone:
        message = "The climate still has the template's made-up values."
        hint = "Put in your region's, in the wind table too, and remove the PLACEHOLDER marks."
        site = replace(site, problems=(*site.problems, warning(site.where.at("climate"), message, hint)))
    return Project(site, (file, *_files_named(site, file.parent)))


@keep_proj_offline()
def from_frames(
    settings: Mapping[str, Any], layers: "Mapping[str, DataFrame]", wind: "DataFrame | None" = None
) -> Project:
    """A project from the keys of project.toml, GeoDataFrames by layer name, and a wind table."""
    site = read_frames(settings, layers, wind)
    return Project(site, _files_named(site, Path.cwd()))


def check(path: str | PathLike[str]) -> tuple[Problem, ...]:
    """Every error and warning in a project's input."""
    try:
        return load(path).warnings
    except InputError as error:
        return error.problems


def _files_named(site: Site, folder: Path) -> tuple[Path, ...]:
    settings = site.settings
    wind = settings.climate.wind if settings.climate else None
    names = (settings.site, wind, *(source.file for source in settings.layers.values()), *site.device_files)
    systems = filter(names_a_file, (settings.crs, *(source.crs for source in settings.layers.values())))
    return tuple(locate(name, folder)[0] for name in (*names, *systems) if name)


def _require_cell(cell_m: float | None) -> None:
    if cell_m is not None and not (math.isfinite(cell_m) and cell_m >= 0.01):
        raise InputError([Problem(Where(), f"A cell can't be {cell_m:g} m.", "Give a size of at least 0.01 m.")])


def _require_finite(x: ArrayLike, y: ArrayLike) -> None:
    if not (np.abs(x) < 1e9).all() or not (np.abs(y) < 1e9).all():
        raise InputError([Problem(Where(), "A point is not on the map.", "Give east and north, in metres.")])
