"""What the cases share: the names of quantities, and the way from a site to its results."""

from dataclasses import replace
from typing import Any

from pyproj import CRS

from gisrisk.assessment.assess import assess
from gisrisk.assessment.results import Assessment
from gisrisk.assessment.study import Study
from gisrisk.readers.project.files import read_project
from gisrisk.resources import EXAMPLES
from gisrisk.scenarios.scenario import Scenario
from gisrisk.site.declaration import Label
from gisrisk.site.features import Feature
from gisrisk.site.settings import Method, Settings
from gisrisk.site.site import Site
from gisrisk.site.wind import WindRose

FREQUENCY = Label("Frequency", "Частота")
POOL_AREA = Label("Pool, m²", "Площадь пролива, м²")
CLOUD_MASS = Label("Vapour, kg", "Масса паров, кг")
CLOUD_RADIUS = Label("R_НКПР, m", "R_НКПР, м")
FLAME_LENGTH = Label("Flame, m", "Длина пламени, м")
HEAT_FLUX = Label("Heat flux, kW/m²", "Тепловой поток, кВт/м²")
PROBIT = Label("Probit", "Пробит-функция")
LETHALITY = Label("Chance of death", "Вероятность поражения")
RISK = Label("Potential risk", "Потенциальный риск")
FIRES = {
    "pool_fire": Label("pool fire", "пожар пролива"),
    "explosion": Label("explosion", "взрыв"),
    "flash_fire": Label("flash fire", "пожар-вспышка"),
}
RUPTURE = Label("rupture", "разрушение")


def event_label(event: str) -> Label:
    size = event.removeprefix("leak_").removesuffix("mm")
    return RUPTURE if event == "rupture" else Label(f"leak of {size} mm", f"отверстие {size.replace('.', ',')} мм")


def example(name: str, method: Method | None = None) -> Site:
    site = read_project(EXAMPLES / name)
    return replace(site, settings=site.settings.model_copy(update={"method": method})) if method else site


def made_up(*features: Feature, wind: WindRose | None = None, **settings: Any) -> Site:
    """A site of these features, in metres about the origin."""
    layers = {each.layer: tuple(other for other in features if other.layer == each.layer) for each in features}
    return Site(Settings.model_validate(settings), CRS.from_epsg(32637), wind or WindRose(), layers)


def scenarios_of(site: Site) -> tuple[Scenario, ...]:
    return Study.of(site).scenarios


def assessed(site: Site) -> Assessment:
    study = Study.of(site)
    return assess(study, study.make_field())
