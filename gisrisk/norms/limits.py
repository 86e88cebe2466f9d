"""The law's limits on fire risk, per year (paragraph 4)."""

from typing import NamedTuple


class Limit(NamedTuple):
    """A limit of risk. `relaxed` applies, with extra measures, only if the process makes `ordinary` unattainable."""

    ordinary: float
    relaxed: float


OFF_SITE_INDIVIDUAL = Limit(1e-8, 1e-6)
SOCIETAL = Limit(1e-7, 1e-5)
WORKER = Limit(1e-6, 1e-4)

# Societal risk is the frequency of fires that kill at least this many people (paragraph 55).
SOCIETAL_DEATHS = 10
