"""The form that QGIS shows for a feature, derived from the declaration of its fields."""

from collections.abc import Mapping
from xml.etree.ElementTree import Element

from gisrisk.i18n import Lang, Locale
from gisrisk.site.declaration import BOUND_SIGNS, Choice, FieldSpec, Label, field_specs
from gisrisk.site.features import Feature, Tank
from gisrisk.site.substance import Substances
from gisrisk.writers.qgis.markup import column, literal, node, option

# How a drop-down list stores "no value".
_NULL = "{2839923C-8B7D-419E-B84B-CA2FE9B80EC7}"
_NOT_NULL, _EXPRESSION = 1, 4
_HARD = 1
_MAX_NUMBERS_LISTED = 10
_OPERATORS = {"gt": ">", "ge": ">=", "lt": "<", "le": "<="}
# QGIS expressions for when an optional field becomes required.
_REQUIRED_WHEN = {(Tank.layer, "diameter_m"): "coalesce(area($geometry), 0) = 0"}


def form(model: type[Feature], lang: Lang, substances: Substances) -> list[Element]:
    """Returns the parts of a layer's style that hold its aliases, widgets, defaults and constraints."""
    specs = field_specs(model)
    rules = {spec.name: _rule(spec, _REQUIRED_WHEN.get((model.layer, spec.name))) for spec in specs}
    widgets = (_widget(spec, _choices(spec, lang, substances)) for spec in specs)
    expressions = (node("constraint", field=spec.name, exp=rules[spec.name], desc=_hint(spec, lang)) for spec in specs)
    return [
        node("fieldConfiguration", _field("fid", "Hidden", {}), *widgets),
        node("aliases", *(node("alias", field=spec.name, name=alias(spec.label, lang)) for spec in specs)),
        node("defaults", *(_default(spec) for spec in specs if spec.default not in (None, ""))),
        node("constraints", *(_constraint(spec, rules[spec.name]) for spec in specs)),
        node("constraintExpressions", *expressions),
        node("previewExpression", column("name")),
    ]


def alias(label: Label, lang: Lang) -> str:
    """Returns a field's name with its unit.

    >>> alias(Label("Pressure", "Давление", "kPa"), "ru")
    'Давление, кПа'
    """
    locale = Locale(lang)
    return ", ".join(filter(None, (locale.show(label), locale.unit(label.unit))))


def _choices(spec: FieldSpec, lang: Lang, substances: Substances) -> Mapping[str, object]:
    """Returns the entries of a field's drop-down list, each with the value that it stores, if the field has a list."""
    if isinstance(spec.type, type) and issubclass(spec.type, Choice):
        return {Locale(lang).show(member): member.value for member in spec.type}
    if spec.name == "substance":
        names = {key: (each.name_ru if lang == "ru" else each.name_en) or key for key, each in substances.items()}
        shown = list(names.values())
        return dict(sorted((name if shown.count(name) == 1 else f"{name} ({key})", key) for key, name in names.items()))
    if spec.type is int and {"ge", "le"} <= spec.bounds.keys():
        numbers = range(int(spec.bounds["ge"]), int(spec.bounds["le"]) + 1)
        return {str(number): number for number in numbers} if len(numbers) <= _MAX_NUMBERS_LISTED else {}
    return {}


def _widget(spec: FieldSpec, choices: Mapping[str, object]) -> Element:
    if choices:
        # A list starts blank, so that its first entry is not mistaken for the user's choice.
        blank = [{"—": _NULL}] if spec.default is None else []
        return _field(spec.name, "ValueMap", {"map": blank + [{shown: value} for shown, value in choices.items()]})
    # Numbers are typed as text: a spin box would round them, and pull them into its range silently.
    return _field(spec.name, "CheckBox" if spec.type is bool else "TextEdit", {})


def _field(name: str, widget: str, settings: Mapping[str, object]) -> Element:
    return node("field", node("editWidget", node("config", option(settings)), type=widget), name=name)


def _default(spec: FieldSpec) -> Element:
    return node("default", field=spec.name, expression=literal(spec.default), applyOnUpdate=False)


def _rule(spec: FieldSpec, required_when: str | None) -> str:
    """Returns the QGIS expression that a value must satisfy, or an empty string."""
    field = column(spec.name)
    within = " AND ".join(f"{field} {_OPERATORS[kind]} {literal(limit)}" for kind, limit in spec.bounds.items())
    if required_when:
        return f"if({field} IS NULL, NOT ({required_when}), {within or 'true'})"
    return f"{field} IS NULL OR ({within})" if within else ""


def _constraint(spec: FieldSpec, rule: str) -> Element:
    return node(
        "constraint",
        field=spec.name,
        constraints=_NOT_NULL * spec.required + _EXPRESSION * bool(rule),
        notnull_strength=_HARD * spec.required,
        exp_strength=_HARD * bool(rule),
        unique_strength=0,
    )


def _hint(spec: FieldSpec, lang: Lang) -> str:
    """Returns the text that QGIS shows for a value out of range: the bounds, then the field's help."""
    locale = Locale(lang)
    limits = (f"{BOUND_SIGNS[kind]} {locale.decimal(literal(limit))}" for kind, limit in spec.bounds.items())
    return f"{'; '.join(limits)}. {locale.show(spec.help)}".strip() if spec.bounds else ""
