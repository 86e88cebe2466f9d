"""The table of fire loads: the properties of what burns in rooms."""

from typing import Annotated

from pydantic import Field

from gisrisk.site.declaration import Label
from gisrisk.site.features import Feature

_YIELD = Field(ge=0, le=10)


class FireLoad(Feature):
    layer = "fire_loads"
    label = Label("Fire loads", "Пожарные нагрузки")
    geometry_kinds = ()

    combustion_mj_kg: Annotated[float, Field(ge=1, le=150), Label("Heat of combustion", "Теплота сгорания", "MJ/kg")]
    burning_rate_kg_m2s: Annotated[float, Field(gt=0, le=1), Label("Burning rate", "Скорость выгорания", "kg/(m² s)")]
    smoke_np_m2_kg: Annotated[float, Field(ge=0, le=5000), Label("Smoke", "Дымообразование", "Np m²/kg")]
    oxygen_kg_kg: Annotated[float, _YIELD, Label("Oxygen used", "Потребление кислорода", "kg/kg")]
    co2_kg_kg: Annotated[float, _YIELD, Label("CO2 yield", "Выделение CO2", "kg/kg")]
    co_kg_kg: Annotated[float, _YIELD, Label("CO yield", "Выделение CO", "kg/kg")]
    hcl_kg_kg: Annotated[float, _YIELD, Label("HCl yield", "Выделение HCl", "kg/kg")]
    heat_loss: Annotated[float, Field(ge=0, le=0.9), Label("Heat loss", "Коэффициент теплопотерь")]
    completeness: Annotated[float, Field(ge=0.1, le=1), Label("Completeness", "Полнота горения")]
    spread_ms: Annotated[float | None, Field(gt=0, le=1), Label("Flame spread", "Скорость пламени", "m/s")] = None
    hcn_kg_kg: Annotated[float, _YIELD, Label("HCN yield", "Выделение HCN", "kg/kg")] = 0.0
