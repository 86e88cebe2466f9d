import json
from importlib.resources import files

import geopandas
import numpy as np
import pytest
import rasterio
from geopandas.testing import assert_geoseries_equal

import gisrisk
from gisrisk.resources import EXAMPLES


@pytest.fixture(scope="module")
def depot(tmp_path_factory):
    project, folder = gisrisk.load(EXAMPLES / "depot"), tmp_path_factory.mktemp("run") / "out"
    return project.calculate(cell_m=8), project.run(folder, cell_m=8), folder


@pytest.mark.parametrize(
    ("name", "layer"),
    [
        ("zones", "zones"),
        ("rooms", "rooms"),
        ("parcels", "parcels"),
        ("isolines", "risk_isolines"),
        ("bands", "risk_bands"),
        ("hazard_zones", "hazard_zones"),
        ("scenarios", "scenarios"),
    ],
)
def test_each_frame_is_its_layer_of_the_geopackage(depot, name, layer):
    results, _, folder = depot
    frame, stored = getattr(results, name), geopandas.read_file(folder / "results.gpkg", layer=layer)
    assert (len(frame) > 0, list(frame), frame.crs) == (True, list(stored), results.crs)
    numbers = list(stored.select_dtypes("number"))
    np.testing.assert_allclose(frame[numbers].to_numpy(float), stored[numbers].to_numpy(float), rtol=1e-12)
    assert_geoseries_equal(frame.geometry, stored.geometry, check_crs=False)


def test_the_figures_are_the_summarys(depot):
    results, summary, _ = depot
    assert results.summary == summary | {"timings_s": {}}
    assert (results.verdict, results.societal_risk) == (summary["verdict"], summary["societal_risk"])
    assert results.fn_curve.to_numpy().tolist() == summary["fn_curve"]
    assert results.workers["individual_risk"].tolist() == [each["individual_risk"] for each in summary["workers"]]
    assert results.trunk_sections.empty


def test_the_contributions_to_a_risk_add_up_to_it(depot):
    results = depot[0]
    totals = results.contributions.query("subject == 'group'").groupby("name")["risk"].sum()
    assert totals.to_dict() == pytest.approx(results.workers.set_index("group")["individual_risk"].to_dict(), rel=1e-6)


def test_a_changed_frame_leaves_the_results_as_they_were(depot):
    frame = depot[0].zones
    frame.loc[:, "risk_max"] = 0.0
    assert depot[0].zones["risk_max"].max() > 0


def test_saving_writes_what_a_run_writes(depot, tmp_path):
    results, summary, folder = depot
    assert results.save(tmp_path / "out") | {"timings_s": {}} == summary | {"timings_s": {}}
    assert sorted(each.name for each in (tmp_path / "out").iterdir()) == sorted(each.name for each in folder.iterdir())
    with (
        rasterio.open(folder / "potential_risk.tif") as run,
        rasterio.open(tmp_path / "out/potential_risk.tif") as saved,
    ):
        assert np.array_equal(run.read(), saved.read())


def test_the_report_states_the_same_results(depot, tmp_path):
    results, summary, _ = depot
    assert results.report(tmp_path / "report.html")["zones"] == summary["zones"]
    assert "пожарного риска" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_notebook_shows_the_map_and_the_zones(depot):
    results = depot[0]
    page = results._repr_html_()
    assert "data:image/png;base64,iVBOR" in page
    assert results.zones.sort_values("individual_risk")["name"].iloc[-1] in page
    assert any(
        "Потенциальный" in text.get_text() for text in results.plot(lang="ru").findobj(lambda a: hasattr(a, "get_text"))
    )


def test_the_package_says_that_it_is_typed():
    assert files("gisrisk").joinpath("py.typed").is_file()


def test_the_projects_language_applies_unless_another_is_asked_for(tmp_path):
    gisrisk.init(tmp_path / "site", example="lpg")
    file = tmp_path / "site" / "project.toml"
    file.write_text('lang = "ru"\n' + file.read_text(encoding="utf-8"), encoding="utf-8")
    project = gisrisk.load(file)
    russian, english = (project.explain(0, 0, **lang) for lang in ({}, {"lang": "en"}))
    assert russian["problems"][0]["message"].startswith("От точки до ближайшего источника")
    assert english["problems"][0]["message"].startswith("The point is")
    assert json.dumps(russian | {"problems": []}) == json.dumps(english | {"problems": []})
