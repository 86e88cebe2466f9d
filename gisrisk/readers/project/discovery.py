"""Finds each layer of a project: by its name in the site's file, or where [layers] says."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack, suppress
from dataclasses import replace
from functools import cache
from pathlib import Path

from gisrisk.diagnostics import InputError, Problem, Where, suggest, warning
from gisrisk.readers.files.sizes import within_limits
from gisrisk.readers.files.text import locate, refusal
from gisrisk.readers.formats.datasets import Dataset, open_dataset
from gisrisk.readers.formats.raw import RawLayer
from gisrisk.readers.layers.columns import field_names
from gisrisk.readers.layers.layer_names import layer_called, layer_resembling
from gisrisk.readers.layers.names import key
from gisrisk.site.features import Tank, Zone
from gisrisk.site.layers import LAYERS
from gisrisk.site.settings import LayerSource, Settings

_TELLING_FIELDS = ("substance", "people")

Opener = Callable[[LayerSource], tuple[Dataset, Where]]


def find_in_files(settings: Settings, folder: Path, where: Where, problems: list[Problem]) -> dict[str, RawLayer]:
    with ExitStack() as stack:

        @cache
        def open_file(file: str, encoding: str | None) -> tuple[Dataset, Where] | InputError:
            """A refusal is kept too, or each layer would try the file anew."""
            try:
                path, place = locate(file, folder)
                return open_dataset(path, place, encoding, stack), place
            except InputError as error:
                return error

        def open_source(source: LayerSource) -> tuple[Dataset, Where]:
            if not (file := source.file or settings.site):
                hint = 'Add site = "site.gpkg" at the top, or give each entry of [layers] a file.'
                raise refusal(where.at("site"), "No file of layers is named.", hint)
            if isinstance(opened := open_file(file, source.encoding), InputError):
                raise opened
            return opened

        has_site = bool(settings.site or not settings.layers)
        return find_layers(open_source, settings.layers, has_site, problems)


def find_layers(
    open_source: Opener, sources: Mapping[str, LayerSource], has_site: bool, problems: list[Problem]
) -> dict[str, RawLayer]:
    """The layers that could be read, in the order of LAYERS."""
    found = {}
    for code in LAYERS:
        if has_site or code in sources:
            source = sources.get(code, LayerSource())
            try:
                dataset, where = open_source(source)
                if (name := _choose(code, source, dataset, where)) is not None:
                    found[code] = within_limits(dataset.read(name), LAYERS[code])
                    if source.file and not len(found[code]):
                        problems.append(warning(found[code].where, f"The layer is empty, so it gives no {code}."))
            except InputError as error:
                problems.extend(error.problems)
    if has_site:
        with suppress(InputError):  # It has been reported above.
            problems.extend(_overlooked(*open_source(LayerSource()), found))
    return found


def _choose(code: str, source: LayerSource, dataset: Dataset, where: Where) -> str | None:
    names = dataset.names
    if source.layer:
        matches = [name for name in names if name == source.layer]
        matches = matches or [name for name in names if key(name) == key(source.layer)]
    elif source.file and len(names) == 1:
        matches = names
    else:
        matches = [name for name in names if layer_called(name) is LAYERS[code]]
    hint = f'Name the right one in [layers]: {code} = {{ layer = "…" }}. The file has: {", ".join(names) or "none"}.'
    if len(matches) > 1:
        raise refusal(where, f"The layers {' and '.join(matches)} may each hold the {code}.", hint)
    if not matches and source != LayerSource():
        wanted = source.layer or code
        raise refusal(where, f'There is no layer "{wanted}".', f"{suggest(wanted, names)} {hint}".strip())
    return matches[0] if matches else None


def _overlooked(site: Dataset, where: Where, found: Mapping[str, RawLayer]) -> list[Problem]:
    """Warnings of layers that the user may believe to be assessed."""
    problems = []
    used = {layer.where for layer in found.values()}
    for name in site.names:
        place = replace(where, layer=name)
        called, resembled = layer_called(name), layer_resembling(name)
        if place in used or (called and called.layer not in found):
            continue
        if (first := _first_of(site, name)) is not None and not len(first):
            continue
        if called:
            message, hint = f"The layer is not used: the {called.layer} come from {found[called.layer].where}.", ""
        elif resembled:
            message = f"The layer is not used, though its name resembles {resembled.layer}."
            hint = f'If it is that, rename it, or add to [layers]: {resembled.layer} = {{ layer = "{name}" }}.'
        elif first and _looks_like_ours(first.header):
            message = "The layer is not used, though it has a field of substances or people."
            hint = "Move its features to the layer of their kind, or name it in [layers]."
        else:
            continue
        problems.append(warning(place, message, hint))
    return problems


def _first_of(dataset: Dataset, name: str) -> RawLayer | None:
    try:
        return dataset.read(name, first_is_enough=True)
    except InputError:
        return None


def _looks_like_ours(header: Sequence[str]) -> bool:
    telling = [each for model in (Tank, Zone) for each in field_names(model) if each.spec.name in _TELLING_FIELDS]
    return any(field.is_whole(column) or field.is_cut(column) for field in telling for column in header)
