"""Computes a checksum of the input that doesn't depend on the paths or formats of its files."""

import hashlib
import json
from collections.abc import Iterable, Mapping, Sequence
from operator import attrgetter
from typing import Any

import numpy as np
import shapely
from pyproj import CRS

from gisrisk.site.buildings import DeviceFile
from gisrisk.site.declaration import field_specs
from gisrisk.site.features import Feature
from gisrisk.site.layers import LAYERS
from gisrisk.site.settings import Settings
from gisrisk.site.wind import WindRose

# These only say where the content is, or how it is shown.
_EXCLUDED: dict[str, Any] = {"site": True, "layers": True, "crs": True, "lang": True, "climate": {"wind"}}

# Fields that the first release lacked count only where they are filled in, so that an old project keeps its checksum.
_LATER_FIELDS = ("flow_limited", "valve_section")


def inputs_sha256(
    settings: Settings, crs: CRS, wind: WindRose, layers: Mapping[str, Sequence[Feature]], series: Iterable[DeviceFile]
) -> str:
    digest = hashlib.sha256()

    def add(*content: Any) -> None:
        digest.update(json.dumps(content, sort_keys=True, default=str).encode())

    given = settings.model_dump(exclude=_EXCLUDED, exclude_defaults=True)
    add(given, crs.to_wkt(), wind.winds, wind.calm, wind.sector_deg)
    for code, features in sorted(layers.items()):
        if features:
            # By columns, which is several times quicker than by features.
            columns = {spec.name: list(map(attrgetter(spec.name), features)) for spec in field_specs(LAYERS[code])}
            add(code, *(column for name, column in columns.items() if name not in _LATER_FIELDS or any(column)))
            extras = [feature.extra for feature in features]
            add({name: [extra.get(name) for extra in extras] for name in extras[0]})
            shapes = np.fromiter(map(attrgetter("geometry"), features), object, len(features))
            has_parts = shapely.get_type_id(shapes) >= shapely.GeometryType.MULTIPOINT
            digest.update(b"".join(shapely.to_wkb(shapes[has_parts], byte_order=1)))
            for measure in (shapely.get_type_id, shapely.get_num_coordinates, shapely.get_coordinates):
                digest.update(measure(shapes).astype("<f8").tobytes())
    for file in series:
        for place, readings in file.places.items():
            values = {name: (each.values.tolist(), each.unit) for name, each in readings.items()}
            add(place, file.time_s.tolist(), values)
    return digest.hexdigest()
