"""Reads a project from its files."""

import os
from dataclasses import replace
from pathlib import Path

from gisrisk.diagnostics import Problem, Where
from gisrisk.readers.files.text import is_folder, refusal
from gisrisk.readers.project.assembly import assemble
from gisrisk.readers.project.discovery import find_in_files
from gisrisk.readers.project.language import PROJECT_FILE
from gisrisk.readers.project.settings import read_settings
from gisrisk.readers.project.toml import read_toml
from gisrisk.site.site import Site

_NOT_PROJECTS = (".gpkg", ".qgz", ".qgs", ".shp", ".geojson", ".dxf", ".csv", ".xlsx")


def read_project(path: Path) -> Site:
    """The site of a project.toml, or of the folder that holds one.

    What is wrong is left out and named in `Site.problems`. Raises InputError only if no site can be made.
    """
    file = Path(path) / PROJECT_FILE if is_folder(Path(path)) else Path(path)
    if file.suffix.lower() in _NOT_PROJECTS:
        raise refusal(Where(str(file)), "This is not a project.", f"Name the {PROJECT_FILE}, or its folder.")
    folder, where = file.absolute().parent, Where(file.name)
    given = read_toml(file, where if os.path.isfile(file) else Where(str(file)))  # noqa: PTH113 (it never raises)
    problems: list[Problem] = []
    read = read_settings(given, where, problems)
    site = assemble(read, find_in_files(read.settings, folder, where, problems), folder, where, problems)
    # The folder's name comes in last, to stay out of the fingerprint.
    name = site.settings.name or folder.resolve().name
    return replace(site, settings=site.settings.model_copy(update={"name": name}))
