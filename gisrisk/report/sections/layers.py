"""Tabulates a layer of the input, from the declarations of its fields."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

from gisrisk.assessment.assess import as_staffed
from gisrisk.i18n.locale import lowered
from gisrisk.report.document import Cell
from gisrisk.report.draft import Draft
from gisrisk.report.locale import NONE, ReportLocale
from gisrisk.site.buildings import Room
from gisrisk.site.declaration import Choice, FieldSpec, Label, field_specs
from gisrisk.site.features import EquipmentKind, Feature, Source, StaffRow, Zone

_MAX_COLUMNS = 4
_MAX_SOURCES, _MAX_OTHERS = 250, 60
_FLOWING = (EquipmentKind.PUMP, EquipmentKind.COMPRESSOR, EquipmentKind.HOSE)

# When each of these fields affects the result. Otherwise its default is not listed; a user's own value always is.
_APPLIES: dict[str, Callable[[Any], object]] = {
    "agent": lambda room: room.sprinklers,
    "notice_type": lambda room: room.warning,
    "donning_s": lambda room: room.breathing_gear,
    "air_c": lambda room: room.fire_load or room.pool_area_m2,
    "shutoff_s": lambda each: (
        each.geometry_kinds == ("line",) or each.flow_m3h or getattr(each, "kind", "") in _FLOWING
    ),
}


def layer_table(draft: Draft, model: type[Feature]) -> None:
    """Adds a layer's table. Identical features share a row, and the values that all share go into a note."""
    locale, features = draft.locale, _as_assessed(draft, model)
    specs = [spec for spec in field_specs(model) if spec.name != "name" and any(_is_set(spec, f) for f in features)]
    common = [spec for spec in specs if not spec.required and len({_value(spec, each) for each in features}) == 1]
    varying = sorted((spec for spec in specs if spec not in common), key=lambda spec: not spec.required)
    columns = [spec for spec in varying if spec.required or len(varying) <= _MAX_COLUMNS][:_MAX_COLUMNS]
    others = [spec for spec in varying if spec not in columns]

    alike: dict[tuple[Cell, ...], list[Feature]] = defaultdict(list)
    for feature in features:
        cells = (_shown(draft, spec, feature) for spec in columns)
        rest = "; ".join(_stated(draft, spec, feature) for spec in others if _is_set(spec, feature))
        alike[*cells, *_measures(locale, feature), rest].append(feature)
    rows = [["" if model is StaffRow else draft.names(own), *cells] for cells, own in alike.items()]
    shown = draft.first(rows, _MAX_SOURCES if issubclass(model, Source) else _MAX_OTHERS)
    header = [locale("hazards.name"), *(locale.with_unit(spec.label) for spec in columns)]
    draft.table("word.as_is", shown, header + locale.header("hazards.measures"), text=locale(model.label))
    if common:
        values = "; ".join(_stated(draft, spec, features[0]) for spec in common)
        draft.text("hazards.common" if len(features) > 1 else "hazards.also", "note", values=values)
    draft.note_cut(len(shown), len(rows))


def stated(locale: ReportLocale, label: Label, value: str) -> str:
    """Writes `name — value unit`, as a clause within a sentence."""
    return f"{lowered(locale(label))} — {value}\u00a0{locale.unit(label.unit)}".rstrip("\u00a0")


def substance_name(draft: Draft, name: str) -> str:
    substance = draft.site.substances[name]
    return draft.locale(Label(substance.name_en, substance.name_ru)) or name


def _as_assessed(draft: Draft, model: type[Feature]) -> list[Feature]:
    """Returns a layer's features. Zones and rooms get the presence that the staff table gives them."""
    features: Any = draft.site.features(model)
    return as_staffed(draft.site, features) if model in (Zone, Room) else list(features)


def _value(spec: FieldSpec, feature: Feature) -> Any:
    value = getattr(feature, spec.name)
    return None if value == spec.default and spec.name in _APPLIES and not _APPLIES[spec.name](feature) else value


def _is_set(spec: FieldSpec, feature: Feature) -> bool:
    value = _value(spec, feature)
    return bool(value) or value not in (None, spec.default) or spec.name == "transmittance"


def _shown(draft: Draft, spec: FieldSpec, feature: Feature) -> str:
    locale, value = draft.locale, _value(spec, feature)
    if spec.name == "substance":
        return substance_name(draft, value)
    if spec.name == "frequencies" and isinstance(feature, Source):
        unit = locale("hazards.per_metre" if feature.geometry_kinds == ("line",) else "hazards.per_item")
        own = (
            (event, f"{locale.given(each)}\u00a0{unit}" if each else "0")
            for event, each in feature.own_frequencies.items()
        )
        return ", ".join(f"{lowered(locale.event(event))} ({frequency})" for event, frequency in own) or NONE
    return locale.number(value) if spec.name == "presence" else locale.given(value) or NONE


def _stated(draft: Draft, spec: FieldSpec, feature: Feature) -> str:
    shown, is_choice = _shown(draft, spec, feature), isinstance(getattr(feature, spec.name), Choice)
    return stated(draft.locale, spec.label, lowered(shown) if is_choice else shown)


def _measures(locale: ReportLocale, feature: Feature) -> tuple[str, str]:
    """Returns the cells for a feature's length and area."""
    geometry = feature.geometry
    if not feature.geometry_kinds or not geometry.length:
        return NONE, NONE
    return (NONE, locale.number(geometry.area)) if geometry.area else (locale.number(geometry.length), NONE)
