"""Tells what a layer is by its name."""

from gisrisk.readers.layers.names import key, names_of, nearest
from gisrisk.site.features import Feature
from gisrisk.site.layers import LAYERS


def layer_called(name: str) -> type[Feature] | None:
    return next((model for known, model in _known().items() if key(known) == key(name)), None)


def layer_resembling(name: str) -> type[Feature] | None:
    """The layer whose name `name` misspells or contains."""
    known = _known()
    contained = (option for option in known if f" {key(option)} " in f" {key(name)} ")
    return known.get(nearest(name, known) or next(contained, ""))


def _known() -> dict[str, type[Feature]]:
    return {name: model for model in LAYERS.values() for name in names_of(model.layer, model.label)}
