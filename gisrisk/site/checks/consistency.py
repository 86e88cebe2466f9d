"""Faults that no single field shows: between the fields of a feature, between features, and in the site as a whole."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import shapely

from gisrisk.diagnostics import Problem, Where, suggest, warning
from gisrisk.site.buildings import Room
from gisrisk.site.checks.plausibility import plausibility_warnings
from gisrisk.site.declaration import fold
from gisrisk.site.features import Bund, Container, Feature, Source, StaffRow, Tank, Zone, ZoneKind
from gisrisk.site.features.parcels import Parcel
from gisrisk.site.features.trunk_lines import TrunkLine, TrunkSection
from gisrisk.site.layers import LAYERS
from gisrisk.site.site import Site

# Two figures that say the same thing may differ by this factor before it looks like a slip.
_SLIP = 1.3


def checked(site: Site) -> Site:
    """The site with these faults among its problems, and without the features that have errors."""
    problems = list(site.problems)
    layers = dict(site.layers)
    for name, features in site.layers.items():
        if name == Parcel.layer:  # They are many, and no rule here concerns them.
            continue
        faults = [list(_faults(site, feature)) for feature in features]
        problems.extend(message for found in faults for message in found)
        layers[name] = tuple(
            feature for feature, found in zip(features, faults, strict=True) if not any(f.is_error for f in found)
        )
    # Once a feature is missing, remarks on the whole would mislead.
    if not any(problem.is_error for problem in problems):
        problems.extend(_faults_of_the_whole(site))
    return replace(site, layers=layers, problems=tuple(dict.fromkeys(problems)))


def _faults(site: Site, feature: Feature) -> Iterator[Problem]:
    if isinstance(feature, Source) and feature.substance not in site.substances:
        yield Problem(
            feature.where.at("substance"),
            f'There is no substance "{feature.substance}".',
            suggest(feature.substance, site.substances.names)
            or "See `gisrisk substances`, or add it to project.toml under [substances].",
        )
    if isinstance(feature, Source) and feature.frequencies.strip() and not feature.frequency_source.strip():
        message = "The feature has its own frequencies, but no source for them."
        yield warning(feature.where.at("frequency_source"), message, "Note where they come from: a reviewer will ask.")
    if isinstance(feature, Source) and feature.frequency_source.strip() and not feature.frequencies.strip():
        message = "The feature cites a source for its own frequencies, but has none, so the order's are used."
        yield warning(feature.where.at("frequencies"), message, "Give them, or clear frequency_source.")
    if isinstance(feature, Container) and feature.cooling not in (0, feature.cooling_probability):
        message = f"It is {feature.cooling:g}, but protection makes it {feature.cooling_probability:g}."
        yield Problem(feature.where.at("cooling"), message, "Clear one of them.")
    if isinstance(feature, Zone):
        yield from _zone_faults(feature)
    if isinstance(feature, StaffRow):
        yield from _post_faults(site, feature)
    if isinstance(feature, Tank):
        yield from _tank_faults(site, feature)
    if isinstance(feature, Bund):
        yield from _bund_faults(site, feature)


def _zone_faults(zone: Zone) -> Iterator[Problem]:
    for field in ("protective_clothing", "during_loading"):
        if getattr(zone, field) and zone.kind is not ZoneKind.SITE:
            message = "It is for staff, so only a zone on the site may have it."
            yield Problem(zone.where.at(field), message, "Clear it, or make the zone's kind `site`.")
    if zone.kind is ZoneKind.RESIDENTIAL and zone.presence < 1:
        message = f"It is {zone.presence:g}, but paragraph 55 takes 1 for dwellings, so the risk may be understated."
        yield warning(zone.where.at("presence"), message, "Clear it, or make the zone's kind `public`.")


def _tank_faults(site: Site, tank: Tank) -> Iterator[Problem]:
    where, drawn_m2 = tank.where, tank.geometry.area
    if not tank.section_m2:
        yield Problem(
            where.at("diameter_m"), "A tank drawn as a point has no diameter.", "Give it, or draw the outline."
        )
        return
    if drawn_m2 and _differ(drawn_m2, tank.section_m2):
        message = (
            f"The diameter makes a section of {tank.section_m2:.0f} m², but the outline encloses {drawn_m2:.0f} m²."
        )
        yield warning(where.at("diameter_m"), message, "Correct one of them, or clear the diameter.")
    if tank.level_m and _differ(tank.level_m * tank.section_m2, tank.volume_m3):
        message = f"At this level the tank holds {tank.level_m * tank.section_m2:.0f} m³, not {tank.volume_m3:g} m³."
        yield warning(where.at("level_m"), message, "Check the level, the volume and the diameter.")
    if tank.liquid_level_m > 1.02 * (tank.height_m or 60):
        message = f"The liquid stands {tank.liquid_level_m:.1f} m high, " + (
            f"above the tank's height of {tank.height_m:g} m." if tank.height_m else "which no tank does."
        )
        field = "level_m" if tank.level_m else "volume_m3"
        yield Problem(where.at(field), message, "Check the volume, the diameter, the level and their units.")
    if tank.leak_height_m >= tank.liquid_level_m:
        yield Problem(where.at("leak_height_m"), "The hole is not below the liquid's level.", "Lower it, or clear it.")

    bund = site.bund_at(tank.geometry.centroid)
    if bund and bund.geometry.area * bund.height_m < (1 - (bund.overtopping or 0)) * tank.spillable_m3:
        message = (
            f'Bund "{bund.name}" holds {bund.geometry.area * bund.height_m:.0f} m³, less than this tank. '
            "The method takes it to hold the spill, so the pool beyond its wall may be understated."
        )
        yield warning(where.at("volume_m3"), message, "Check the bund's height, or give its overtopping share.")
    if bund is None and site.bunds_touching(tank.geometry):
        message = "The tank crosses a bund's wall and its centre is outside, so it spills into the open."
        yield warning(where, message, "Move the tank or the wall.")


def _bund_faults(site: Site, bund: Bund) -> Iterator[Problem]:
    for other in site.bunds_touching(bund.geometry):
        is_larger = other is not bund and other.geometry.area >= bund.geometry.area
        if is_larger and shapely.intersection(bund.geometry, other.geometry).area > 0.01 * bund.geometry.area:
            message = f'It overlaps bund "{other.name}". A spill where they overlap is held by the smaller.'
            yield warning(bund.where, message, "Redraw them, unless one is meant to lie within the other.")


def _post_faults(site: Site, post: StaffRow) -> Iterator[Problem]:
    if (post.presence is None) == (post.hours_per_year is None):
        yield Problem(
            post.where.at("presence"), "The time there is given twice, or not at all.", "Give it or the hours."
        )
    places = site.places_named(post.place)
    if len(places) > 1:
        message = (
            f'{len(places)} {" and ".join(dict.fromkeys(each.layer for each in places))} are named "{post.place}".'
        )
        yield Problem(post.where.at("place"), message, "Give each its own name.")
    if not places and not any(problem.is_error and post.place in problem.where.feature for problem in site.problems):
        names = (place.name for place in (*site.features(Zone), *site.features(Room)))
        hint = suggest(post.place, names) or "Draw it, or name another."
        yield Problem(post.where.at("place"), f'There is no zone or room "{post.place}".', hint)
    group = site.staff[fold(post.group)]
    if post is group[-1] and (total := sum(each.share_of_year for each in group)) > 1.0001:
        message = f'A worker of "{post.group}" would be on the site for {total:.0%} of the year.'
        yield Problem(post.where.at("presence"), message, "Give one worker's time, not the whole group's.")


def _faults_of_the_whole(site: Site) -> Iterator[Problem]:
    sources, zones = list(site.sources), site.features(Zone)
    if not sources and not site.features(Room):
        names = ", ".join(name for name, model in LAYERS.items() if issubclass(model, Source | Room))
        where = Where(site.settings.site or site.where.file)
        yield Problem(where, "The site has nothing that can burn.", f"Draw at least one feature in: {names}.")
        return
    counts = Counter(source.name for source in sources)
    for source in {source.name: source for source in sources if counts[source.name] > 1}.values():
        message = f"{counts[source.name]} sources have this name. All are counted, but results can't tell them apart."
        yield warning(source.where.at("name"), message, "Give each its own.")
    yield from _idle_sections(site)
    yield from _faults_of_substances(site)
    if not zones and not site.features(Room):
        message = "There are no zones, so the verdict judges nobody's risk."
        yield warning(Where(site.settings.site or "", "zones"), message, "Draw the places where people stay.")
    yield from plausibility_warnings(site)


def _faults_of_substances(site: Site) -> Iterator[Problem]:
    held = {site.substances.key(source.substance) for source in site.sources}
    tables: dict[str, str] = {}
    for name in site.settings.substances:
        where, key = site.where.at(f"substances.{name}"), site.substances.key(name)
        if tables.setdefault(key, name) != name:
            message = f'"{name}" and "{tables[key]}" are one substance, so one table would undo the other.'
            yield Problem(where, message, "Join them, or give one of them a new name and all its figures.")
        elif key not in held:
            yield warning(where, "No source holds this substance, so its figures are not used.", "Check its name.")


def _idle_sections(site: Site) -> Iterator[Problem]:
    lines = shapely.STRtree([line.geometry for line in site.features(TrunkLine)])
    for section in site.features(TrunkSection):
        met = lines.geometries[lines.query(section.geometry)]
        if not shapely.length(shapely.intersection(met, section.geometry)).any():
            message = "The outline takes in no trunk line, so it is not a section and is left out."
            yield warning(section.where, message, "Draw it round a part of a line, not round the settlement.")


def _differ(first: float, second: float) -> bool:
    return max(first, second) > _SLIP * min(first, second)
