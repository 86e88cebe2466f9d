"""A site that has passed its checks, with its scenarios and its rooms' risks: what every calculation starts from."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Self

from gisrisk.buildings.results import IndoorRisk
from gisrisk.buildings.risk import indoor_risks
from gisrisk.diagnostics import InputError
from gisrisk.footprints.surroundings import Surroundings
from gisrisk.scenarios.build import build_scenarios, build_surroundings
from gisrisk.scenarios.scenario import Scenario, fires_of
from gisrisk.site.checks.consistency import checked
from gisrisk.site.site import Site

if TYPE_CHECKING:
    from gisrisk.field.fast import Field


@dataclass(frozen=True)
class Study:
    """The site's problems are all warnings. `inputs` are the files that no result may overwrite."""

    site: Site
    scenarios: tuple[Scenario, ...]
    indoors: tuple[IndoorRisk, ...]
    inputs: tuple[Path, ...] = ()

    @classmethod
    def of(cls, site: Site, inputs: tuple[Path, ...] = ()) -> Self:
        """Raises InputError with every problem, if any is an error."""
        site = checked(site)
        scenarios, outdoors = build_scenarios(site)
        indoors, in_rooms = indoor_risks(site)
        problems = (*site.problems, *outdoors, *in_rooms)
        if any(problem.is_error for problem in problems):
            raise InputError(problems)
        return cls(replace(site, problems=problems), scenarios, indoors, inputs)

    @cached_property
    def surroundings(self) -> Surroundings:
        return build_surroundings(self.site)

    def make_field(self, workers: int | None = None) -> "Field":
        # Numba is slow to import, and `check` and `explain` do without it.
        from gisrisk.field.fast import Field

        return Field(fires_of(self.scenarios), self.surroundings, workers)
