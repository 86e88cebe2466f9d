"""A temporary QGIS profile, with the plugin installed from its zip."""

import os
import shutil
import subprocess
import sys
import sysconfig
from dataclasses import dataclass
from pathlib import Path
from zipfile import ZipFile

import pytest

from gisrisk.resources import EXAMPLES
from tests.qgis import Qgis

SCRIPTS = sysconfig.get_path("scripts")
COMMAND = shutil.which("gisrisk", path=SCRIPTS)
BUILD = Path(__file__).parents[2] / "qgis_plugin" / "build.py"
# Only QGIS's Python can import it.
collect_ignore = ["desktop.py"]


@dataclass
class Profile:
    qgis: Qgis
    home: Path

    @property
    def folder(self):
        return self.home / "profiles" / "default"

    def configure(self, command=COMMAND, locale="en_US"):
        settings = "[Processing]\nConfiguration\\GISRISK_COMMAND={}\n"
        settings += f"[locale]\noverrideFlag=true\nuserLocale={locale}\n"
        (self.folder / "QGIS").mkdir(exist_ok=True)
        (self.folder / "QGIS" / "QGIS3.ini").write_text(settings.format(Path(command).as_posix()), encoding="utf-8")

    def run(self, *command):
        environment = self.qgis.environment() | {"QGIS_CUSTOM_CONFIG_PATH": str(self.home)}
        # Off the PATH, our Python can't pass for QGIS's, and only the setting leads to the command.
        environment["PATH"] = os.pathsep.join(folder for folder in os.get_exec_path() if folder != SCRIPTS)
        # As QGIS's launcher on Windows does.
        environment["PYTHONHOME"] = str(self.qgis.python.parents[1])
        arguments = [str(part) for part in command]
        return subprocess.run(arguments, capture_output=True, encoding="utf-8", env=environment, timeout=600)


@pytest.fixture
def profile(qgis, tmp_path_factory):
    profile = Profile(qgis, tmp_path_factory.mktemp("qgis"))
    subprocess.run([sys.executable, BUILD, profile.home / "dist"], check=True)
    (package,) = (profile.home / "dist").iterdir()
    with ZipFile(package) as archive:
        archive.extractall(profile.folder / "python" / "plugins")
    profile.configure()
    return profile


@pytest.fixture
def project(tmp_path):
    return shutil.copytree(EXAMPLES / "station", tmp_path / "Насосная станция") / "project.toml"


@pytest.fixture
def extract(tmp_path):
    corners = [(651400, 2519200), (651400, 2519240), (651430, 2519240), (651430, 2519200), (651400, 2519200)]
    ring = "".join(f"<ordinate><x>{x}</x><y>{y}</y></ordinate>" for x, y in corners)
    path = tmp_path / "выписка.xml"
    path.write_text(
        "<extract_about_property_land><land_record>"
        "<object><common_data><cad_number>29:22:000000:1</cad_number></common_data></object>"
        "<params><area><value>1200</value></area></params>"
        "<contours_location><contours><contour><entity_spatial><spatials_elements><spatial_element>"
        f"<ordinates>{ring}</ordinates>"
        "</spatial_element></spatials_elements></entity_spatial></contour></contours></contours_location>"
        "</land_record></extract_about_property_land>"
    )
    return path
