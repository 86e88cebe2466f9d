"""Reads a project from its files."""

import os
from dataclasses import replace
from pathlib import Path

from gisrisk.diagnostics import Problem, Where, input_error
from gisrisk.readers.files.text import is_folder
from gisrisk.readers.project.assembly import assemble
from gisrisk.readers.project.discovery import find_in_files
from gisrisk.readers.project.language import PROJECT_FILE
from gisrisk.readers.project.settings import read_settings
from gisrisk.readers.project.toml import read_toml
from gisrisk.site.site import Site

_NOT_PROJECTS = (".gpkg", ".qgz", ".qgs", ".shp", ".geojson", ".dxf", ".csv", ".xlsx")


def read_project(path: Path) -> Site:
    """Reads the site from a project.toml, or from the folder that holds one.

    What is faulty is left out and reported in `Site.problems`. Raises InputError only if no site can be made.
    """
    file = Path(path) / PROJECT_FILE if is_folder(Path(path)) else Path(path)
    if file.suffix.lower() in _NOT_PROJECTS:
        raise input_error(Where(str(file)), "not-a-project")
    folder, where = file.absolute().parent, Where(file.name)
    given = read_toml(file, where if os.path.isfile(file) else Where(str(file)))  # noqa: PTH113 (it never raises)
    problems: list[Problem] = []
    read = read_settings(given, where, problems)
    site = assemble(read, find_in_files(read.settings, folder, where, problems), folder, where, problems)
    # The folder's name comes in last, to stay out of the checksum.
    name = site.settings.name or folder.resolve().name
    return replace(site, settings=site.settings.model_copy(update={"name": name}))
