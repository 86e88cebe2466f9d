"""Runs every case."""

from typing import NamedTuple

from gisrisk.diagnostics import InputError
from gisrisk.verification import blast_and_jets, cross_check, depot, farm, station
from gisrisk.verification.checks import Case, Check

CASES = (farm.CASE, depot.CASE, station.CASE, blast_and_jets.CASE, cross_check.CASE)


class CaseResult(NamedTuple):
    """`error` says why a case stopped before its end."""

    case: Case
    checks: tuple[Check, ...]
    error: str = ""

    @property
    def passed(self) -> bool:
        return not self.error and all(check.passed for check in self.checks)


def recompute(case: Case) -> CaseResult:
    checks = []
    try:
        for check in case.checks():
            checks.append(check)
    except (InputError, LookupError, ValueError, RuntimeError) as error:
        # An example that was edited may lack what the case looks for.
        return CaseResult(case, tuple(checks), f"{type(error).__name__}: {error}")
    return CaseResult(case, tuple(checks))
