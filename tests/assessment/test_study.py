import pytest
import shapely

from gisrisk.assessment.job import Job
from gisrisk.assessment.pipeline import calculate
from gisrisk.assessment.study import Study, with_acceptances
from gisrisk.diagnostics import Where, error, warning
from tests.sites import make_site, tank, zone


def reasons(*accepted):
    problems = [warning(Where(feature=f'"{name}" (fid 1)'), "no-source-on-map") for name in ("Tank 1", "Tank 10")]
    problems += [warning(Where(), "placeholder-climate"), error(Where(), "no-source-on-map")]
    return [each.accepted for each in with_acceptances(make_site(accepted=accepted), problems)]


@pytest.mark.parametrize(
    ("entry", "expected"),
    [
        ({}, ["Checked", "Checked", "", ""]),
        ({"features": ["tank 1"]}, ["Checked", "", "", ""]),
        ({"features": ["Tank"]}, ["", "", "", ""]),
    ],
)
def test_a_warning_is_accepted_by_its_code_and_feature_and_an_error_never(entry, expected):
    assert reasons({"code": "no-source-on-map", "reason": " Checked "} | entry) == expected


def test_a_misspelt_code_gets_a_warning():
    site = make_site(tank(), accepted=[{"code": "no-source-on-mop", "reason": "Checked"}])
    (problem,) = (each for each in Study.of(site).site.problems if each.where.field == "accepted")
    assert (problem.code, problem.hint) == ("accepted-code-unknown", 'Did you mean "no-source-on-map"?')


def test_a_warning_of_the_calculation_can_be_accepted_too():
    accepted = [{"code": "isolines-cut-by-edge", "reason": "The sea"}]
    features = tank(), zone(shapely.box(900, 0, 950, 50), people=3)
    site = make_site(*features, grid={"extent": (-50, -50, 50, 50), "cell_m": 5}, accepted=accepted)
    warnings = calculate(Study.of(site), Job()).assessment.warnings
    assert {each.code: each.accepted for each in warnings if each.accepted} == {"isolines-cut-by-edge": "The sea"}
