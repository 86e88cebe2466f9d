"""The layer of cadastral parcels. Their risk is reported, but does not affect the verdict."""

from typing import Annotated

from gisrisk.site.declaration import Label
from gisrisk.site.features.base import Feature


class Parcel(Feature):
    layer = "parcels"
    label = Label("Parcels", "Земельные участки", also=("участки", "зу"))
    geometry_kinds = ("polygon",)

    cadastral_number: Annotated[
        str, Label("Cadastral number", "Кадастровый номер", also=("cad_num", "cad_number", "кн"))
    ] = ""
    permitted_use: Annotated[
        str, Label("Permitted use", "Разрешённое использование", also=("ври", "вид разрешённого использования"))
    ] = ""
