"""What the cases share: the sites that they calculate, and the way from a site to its results."""

from dataclasses import replace
from typing import Any

from pyproj import CRS

from gisrisk.assessment.assess import assess
from gisrisk.assessment.results import Assessment
from gisrisk.assessment.study import Study
from gisrisk.norms.frequencies import hole_mm
from gisrisk.readers.project.files import read_project
from gisrisk.resources import EXAMPLES
from gisrisk.scenarios.scenario import Scenario
from gisrisk.site.features import Feature
from gisrisk.site.settings import Method, Settings
from gisrisk.site.site import Site
from gisrisk.site.wind import WindRose
from gisrisk.verification.checks import phrase


def event_name(event: str) -> str:
    return phrase("leak", size=size_mm) if (size_mm := hole_mm(event)) else event


def example(name: str, method: Method | None = None) -> Site:
    site = read_project(EXAMPLES / name)
    return replace(site, settings=site.settings.model_copy(update={"method": method})) if method else site


def synthetic_site(*features: Feature, wind: WindRose | None = None, **settings: Any) -> Site:
    """Makes a site of these features, with coordinates in metres from the origin."""
    layers = {each.layer: tuple(other for other in features if other.layer == each.layer) for each in features}
    return Site(Settings.model_validate(settings), CRS.from_epsg(32637), wind or WindRose(), layers)


def scenarios_of(site: Site) -> tuple[Scenario, ...]:
    return Study.of(site).scenarios


def assessed(site: Site) -> Assessment:
    study = Study.of(site)
    return assess(study, study.make_field())
