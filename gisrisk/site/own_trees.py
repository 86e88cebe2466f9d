"""Event trees that a project declares for itself, as `[[trees]]` in project.toml."""

from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from gisrisk.diagnostics import Where, input_error
from gisrisk.i18n import Text
from gisrisk.site.declaration import Label, Model

Weather = Literal["any", "wind", "calm"]


class OwnBranch(Model):
    """A branch of an event tree. It either ends in an outcome, `fire`, or divides into further `branches`."""

    chance: Annotated[float, Field(ge=0, le=1), Label("Probability", "Условная вероятность")]
    weather: Annotated[Weather, Label("Weather", "Погода")] = "any"
    fire: Annotated[str | None, Label("Fire", "Исход")] = None
    branches: "tuple[OwnBranch, ...]" = ()

    @model_validator(mode="after")
    def _ends_or_divides(self) -> Self:
        if (self.fire is None) == (not self.branches):
            raise input_error(Where(), "branch-needs-fire-or-branches")
        if self.branches:
            _check_probabilities(self.branches, self.weather)
        return self


class OwnTree(Model):
    """The frequency and outcomes of one initiating event, in place of the order's or in addition to them."""

    event: Annotated[str, Field(pattern=r"^[\w .-]+$"), Label("Event", "Событие")]
    sources: Annotated[tuple[str, ...], Label("Sources", "Источники")] = ()
    like: Annotated[str | None, Label("Like", "По образцу")] = None
    frequency: Annotated[float | None, Field(ge=0, le=10), Label("Frequency", "Частота", "1/year")] = None
    reference: Annotated[str, Label("Reference", "Источник данных")] = ""
    branches: tuple[OwnBranch, ...] = ()

    @field_validator("branches")
    @classmethod
    def _add_up(cls, branches: tuple[OwnBranch, ...]) -> tuple[OwnBranch, ...]:
        _check_probabilities(branches, "any")
        return branches

    @model_validator(mode="after")
    def _has_frequency_or_branches(self) -> Self:
        if self.like and self.frequency is None:
            raise input_error(Where(), "new-event-without-frequency")
        if not self.branches and self.frequency is None:
            raise input_error(Where(), "tree-changes-nothing")
        return self


def _check_probabilities(branches: tuple[OwnBranch, ...], within: Weather) -> None:
    """Checks that the probabilities of sibling branches add up to 1, both in wind and in calm."""
    for weather in ("wind", "calm") if within == "any" else (within,):
        total = sum(branch.chance for branch in branches if branch.weather in ("any", weather))
        if abs(total - 1) > 1e-6:
            when = weather if any(branch.weather != "any" for branch in branches) else "any"
            raise input_error(Where(), "branch-probabilities-not-1", total=Text(f"branch_total.{when}", total=total))
