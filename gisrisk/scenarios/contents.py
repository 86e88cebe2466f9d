"""What a source holds, at its design temperature, and the properties that its fires need."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from gisrisk.diagnostics import InputError, Problem, warning
from gisrisk.footprints.shape import segments
from gisrisk.norms.fires import THERMAL_PROBIT
from gisrisk.physics.constants import ATMOSPHERE_PA
from gisrisk.physics.release import vapour
from gisrisk.scenarios.releases.spreading import lines_among
from gisrisk.site.features import Bund, Source
from gisrisk.site.settings import Method
from gisrisk.site.site import Site
from gisrisk.site.substance import Substance

# Fitted Antoine constants miss 1 atm at the boiling point by less than this factor.
_CLASH = 1.05


@dataclass(frozen=True)
class Contents:
    site: Site
    source: Source
    warnings: list[Problem] = field(default_factory=list)
    usual_temperature_c: float | None = None
    """For equipment that is not at the air's temperature by default."""

    @property
    def method(self) -> Method:
        return self.site.settings.method

    @cached_property
    def substance(self) -> Substance:
        return self.site.substances[self.source.substance]

    @property
    def key(self) -> str:
        return self.site.substances.key(self.source.substance)

    @cached_property
    def leak(self) -> shapely.Geometry:
        """Where the source leaks: at its centre, or anywhere along its line."""
        geometry = self.source.geometry
        return geometry.centroid if geometry.area else geometry

    @cached_property
    def bund(self) -> Bund | None:
        """The one in which a source that leaks at a point stands."""
        return self.site.bund_at(self.leak)

    @cached_property
    def leak_by_bund(self) -> list[tuple[Bund | None, shapely.Geometry, float]]:
        """The leak's point or line, divided among the bunds and the open ground, with each part's share."""
        if not self.leak.length:
            return [(self.bund, self.leak, 1.0)]
        # Segment by segment, since an overlay would fuse a pipe with one that is drawn on top of it.
        rest = shapely.linestrings(segments(self.leak).reshape(-1, 2, 2))
        parts: list[tuple[Bund | None, np.ndarray]] = []
        for bund in self.site.bunds_touching(self.leak):
            parts.append((bund, lines_among(shapely.intersection(rest, bund.geometry))))
            rest = lines_among(shapely.difference(rest, bund.geometry))
        return [
            (bund, shapely.multilinestrings(lines), shapely.length(lines).sum() / self.leak.length)
            for bund, lines in (*parts, (None, rest))
            if len(lines)
        ]

    @property
    def air_temperature_c(self) -> float:
        return self.site.climate.temperature_c

    @cached_property
    def air_density(self) -> float:
        return self.site.climate.air_density_kg_m3 or vapour.air_density(self.air_temperature_c)

    @cached_property
    def temperature_c(self) -> float:
        choices = (self.source.temperature_c, self.usual_temperature_c, self.air_temperature_c)
        return next(choice for choice in choices if choice is not None)

    @property
    def probit_constant(self) -> float:
        return THERMAL_PROBIT[self.method.thermal_probit]

    def need(self, *properties: str) -> tuple[Any, ...]:
        """The substance's properties, or an error that names those it lacks."""
        values = tuple(getattr(self.substance, name) for name in properties)
        if None in values:
            raise InputError(
                Problem(
                    self.source.where.at("substance"),
                    f'"{self.source.substance}" has no {name}, which the fires of this source need.',
                    f"Give it in project.toml, under [substances.{self.key}].",
                )
                for name, value in zip(properties, values, strict=True)
                if value is None
            )
        return values

    def warn(self, field: str, message: str, hint: str) -> None:
        self.warnings.append(warning(self.source.where.at(field), message, hint))

    def ignore(self, *fields: str, because: str) -> None:
        """Warns of those among the source's fields that were filled in."""
        for name in fields:
            if getattr(self.source, name) != type(self.source).model_fields[name].default:
                self.warn(name, f"It has no effect, since {because}.", "Check the other fields, or clear it.")

    def refuse(self, field: str, message: str, hint: str) -> InputError:
        return InputError([Problem(self.source.where.at(field), message, hint)])

    @cached_property
    def boiling_antoine(self) -> tuple[float, float, float]:
        """The Antoine constants, for use above the boiling point. Tables give them in bars, mm Hg and kelvins too."""
        antoine, boiling_c = self.need("antoine", "boiling_point_c")
        at_boiling_kpa = vapour.vapour_pressure_kpa(antoine, boiling_c)
        if not 1 / 3 < at_boiling_kpa * 1000 / ATMOSPHERE_PA < 3:
            raise self.refuse(
                "substance",
                f'The Antoine constants of "{self.source.substance}" give {at_boiling_kpa:.3g} kPa at its boiling '
                "point, where they must give about 101.",
                f"Give them for kPa and °C, under [substances.{self.key}].",
            )
        return tuple(antoine)

    @property
    def vapour_pressure_kpa(self) -> float:
        """Over the liquid in the open, where it can be no higher than the atmosphere's."""
        antoine, lfl_pct = self.need("antoine", "lfl_pct")
        flash_point_c = self.substance.flash_point_c
        # At its flash point a liquid's vapour is just flammable; constants far below that would shrink every cloud.
        if flash_point_c is not None and vapour.vapour_pressure_kpa(antoine, flash_point_c) < 0.2 * lfl_pct:
            self.warn(
                "substance",
                f'The Antoine constants of "{self.source.substance}" give too little vapour to burn at its flash '
                "point, so its clouds may be understated.",
                f"Give constants in kPa and °C that hold at {self.temperature_c:g} °C.",
            )
        pressure_kpa, boiling_c = (
            vapour.vapour_pressure_kpa(antoine, self.temperature_c),
            self.substance.boiling_point_c,
        )
        if pressure_kpa * 1000 > _CLASH * ATMOSPHERE_PA and boiling_c is not None and self.temperature_c <= boiling_c:
            self.warn(
                "substance",
                f'The Antoine constants of "{self.source.substance}" make it boil at {self.temperature_c:g} °C, '
                f"below its boiling point of {boiling_c:g} °C, so its clouds may be understated.",
                f"Make the two agree, under [substances.{self.key}].",
            )
        return min(pressure_kpa, ATMOSPHERE_PA / 1000)

    @property
    def evaporation_kg_m2s(self) -> float:
        return vapour.evaporation_rate(self.need("molar_mass")[0], self.vapour_pressure_kpa)
