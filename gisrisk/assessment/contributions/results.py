"""The contributions of sources to the judged risks. Risks are per year."""

from dataclasses import dataclass
from typing import NamedTuple

from gisrisk.i18n import Term
from gisrisk.norms import limits
from gisrisk.site.features import Feature


class LimitKind(Term):
    """The law's three limits."""

    OFF_SITE = "off_site"
    WORKER = "worker"
    SOCIETAL = "societal"

    @property
    def limit(self) -> limits.Limit:
        return {"off_site": limits.OFF_SITE_INDIVIDUAL, "worker": limits.WORKER, "societal": limits.SOCIETAL}[self]


class SourceContribution(NamedTuple):
    """A source's part in a risk, and the event and fire that give most of that part.

    A room where a fire starts is a source too: its `event` is `room_fire`, and its `fire` the exposure's case.
    """

    source: Feature
    risk: float
    share: float
    event: str
    fire: str


@dataclass(frozen=True)
class RiskBreakdown:
    """The judged risk of a `zone`, `room`, `group` or `society`, with its sources from the greatest down.

    `limit` is the relaxed one if the project claims it.
    """

    subject: str
    name: str
    kind: LimitKind
    risk: float
    limit: float
    sources: tuple[SourceContribution, ...]

    @property
    def reduction(self) -> float:
        """How many times the risk must fall to meet the limit: at most 1 if it does."""
        return self.risk / self.limit

    @property
    def main_sources(self) -> tuple[SourceContribution, ...]:
        """The fewest sources without which the rest would meet the limit."""
        left = self.risk
        for count, contribution in enumerate(self.sources):
            if left <= self.limit:
                return self.sources[:count]
            left -= contribution.risk
        return self.sources

    @property
    def main_sources_reduction(self) -> float:
        """How many times the main sources' risk must fall to meet the limit, if the rest stays."""
        own = sum(contribution.risk for contribution in self.main_sources)
        return own / max(self.limit - (self.risk - own), 1e-300) if own else 1.0


@dataclass(frozen=True)
class Excess:
    """A limit that `count` zones, rooms or groups exceed, with the breakdowns of the leading ones, worst first."""

    kind: LimitKind
    count: int
    breakdowns: tuple[RiskBreakdown, ...]


@dataclass(frozen=True)
class Contributions:
    """All the breakdowns, by kind of limit and then from the greatest risk down. A risk of zero has none."""

    breakdowns: tuple[RiskBreakdown, ...] = ()
    excesses: tuple[Excess, ...] = ()
