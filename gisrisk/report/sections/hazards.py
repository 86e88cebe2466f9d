"""Section 2: the analysis of the fire hazard, which states the input."""

from gisrisk.crs import crs_name
from gisrisk.grouping import group_by
from gisrisk.report.document import Cell
from gisrisk.report.draft import Draft
from gisrisk.report.figures.maps import site_plans
from gisrisk.report.locale import NONE, ReportLocale
from gisrisk.report.sections.layers import layer_table, stated, substance_name
from gisrisk.site.buildings import FireLoad, Room
from gisrisk.site.declaration import field_specs
from gisrisk.site.features import Barrier, Bund, Source, StaffRow, Zone
from gisrisk.site.layers import LAYERS
from gisrisk.site.settings import Ground
from gisrisk.site.site import Site
from gisrisk.site.substance import Citation, Substance
from gisrisk.site.wind import CLASS_TOPS_MS, POINTS
from gisrisk.writers.figures.wind_rose import Origin, compass_point, draw_rose

_MAX_WINDS = 32


def write(draft: Draft) -> None:
    site = draft.site
    draft.heading(1, "hazards.heading")
    draft.heading(2, "hazards.plan")
    draft.text("hazards.crs", crs=crs_name(site.crs) or draft.locale("word.own_crs"))
    plans = site_plans(draft.findings, draft.locale.lang)
    for key, figure in zip(("hazards.plan_figure", "hazards.surroundings_figure"), plans, strict=False):
        draft.picture(key, figure)
    if any(site.sources):
        draft.subsection("hazards.equipment")
        for model in LAYERS.values():
            if issubclass(model, Source | Bund | Barrier):
                layer_table(draft, model)
        _substances(draft)
        _climate(draft)
        _ground(draft)
    if site.features(Room):
        draft.heading(2, "hazards.buildings")
        layer_table(draft, Room)
        layer_table(draft, FireLoad)
    draft.heading(2, "hazards.people")
    draft.text("hazards.people_how" if draft.assessment.zones or draft.assessment.rooms else "hazards.nobody")
    layer_table(draft, Zone)
    layer_table(draft, StaffRow)


def substances_used(site: Site) -> list[str]:
    return list(dict.fromkeys(site.substances.key(source.substance) for source in site.sources))


def cited_sources(site: Site) -> list[str]:
    """Returns the sources of the substances' properties, other than the order. The references number them from 3."""
    cited = (each.source for key in substances_used(site) for each in site.substances[key].sources)
    return [source for source in dict.fromkeys(cited) if not _is_order(source) and source != "project.toml"]


def _is_order(source: str) -> bool:
    return source.startswith("MChS Order No. 533")


def _substances(draft: Draft) -> None:
    locale, site = draft.locale, draft.site
    draft.subsection("hazards.substances")
    rows: list[list[Cell]] = []
    for key in substances_used(site):
        substance = site.substances[key]
        rows.append([substance_name(draft, key)])
        cited = {name: _citation(locale, site, each) for each in substance.sources for name in each.of}
        for spec in field_specs(Substance):
            if (value := getattr(substance, spec.name)) is not None and not spec.name.startswith("name"):
                shown = locale(f"flame.{value}") if spec.name == "flame" else locale.given(value)
                rows.append([locale.with_unit(spec.label), shown, cited.get(spec.name, locale("hazards.by_default"))])
    draft.table("hazards.properties", rows)


def _citation(locale: ReportLocale, site: Site, citation: Citation) -> str:
    if citation.source == "project.toml":
        return locale("hazards.given")
    number = 2 if _is_order(citation.source) else cited_sources(site).index(citation.source) + 3
    return ", ".join(filter(None, (f"[{number}]", locale.show(citation.detail))))


def _climate(draft: Draft) -> None:
    locale, rose, climate = draft.locale, draft.site.wind, draft.site.climate
    draft.heading(2, "hazards.climate")
    draft.text("hazards.temperature", temperature=locale.given(climate.temperature_c), calm=locale.percent(rose.calm))
    if climate.air_density_kg_m3:
        draft.text("hazards.air", density=locale.given(climate.air_density_kg_m3))
    winds = sorted(wind for wind in rose.winds if wind.share)
    if not winds:
        return
    draft.picture("hazards.rose", draw_rose(rose, CLASS_TOPS_MS, Origin(), locale.lang).figure)
    rows = []
    for from_deg, own in group_by(winds, lambda wind: wind.from_deg).items():
        name = POINTS[int(from_deg / 22.5) % 16] if from_deg % 22.5 == 0 else f"{locale.given(from_deg)}°"
        classes = "; ".join(f"{locale.number(each.speed_ms)} ({locale.percent(each.share)}\u00a0%)" for each in own)
        speeds = classes if len(own) > 1 else locale.number(own[0].speed_ms)
        share = sum(each.share for each in own)
        shares = locale.percent(share / (1 - rose.calm)) if rose.calm else NONE, locale.percent(share)
        rows.append([compass_point(name, locale), *shares, speeds])
    shown = draft.first(rows, _MAX_WINDS)
    draft.table("hazards.winds", [*shown, [locale("hazards.calm"), NONE, locale.percent(rose.calm), NONE]])
    if rose.calm:
        draft.text("hazards.winds_note", "note", windy=locale.number(1 - rose.calm, 4))
    draft.note_cut(len(shown), len(rows))


def _ground(draft: Draft) -> None:
    locale, settings, ground = draft.locale, draft.site.settings, draft.site.settings.ground
    draft.heading(2, "hazards.ground")
    congestion = ("I", "II", "III", "IV")[settings.congestion - 1]
    draft.text("hazards.spread", spread=locale.given(settings.spread_per_m), congestion=congestion)
    values = (stated(locale, spec.label, locale.given(getattr(ground, spec.name))) for spec in field_specs(Ground))
    draft.text("hazards.soil", values="; ".join(values))
