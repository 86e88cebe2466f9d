"""Lists the verification cases, and runs one."""

from typing import NamedTuple

from gisrisk.diagnostics import InputError
from gisrisk.i18n import Text
from gisrisk.verification import blast_and_jets, cross_check, depot, farm, station
from gisrisk.verification.checks import Case, Check

CASES = (farm.CASE, depot.CASE, station.CASE, blast_and_jets.CASE, cross_check.CASE)


class CaseResult(NamedTuple):
    """The checks of one case. `error` says why it stopped early, if it did."""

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
        reasons = [each for each in error.problems if each.is_error] if isinstance(error, InputError) else [error]
        return CaseResult(case, tuple(checks), Text.joined([type(error).__name__, Text.joined(reasons, "\n")], ": "))
    return CaseResult(case, tuple(checks))
