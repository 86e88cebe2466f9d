import pandas as pd
import pytest

from gisrisk.diagnostics import InputError
from gisrisk.readers.project.files import read_project
from gisrisk.readers.project.frames import read_frames
from gisrisk.site.features import Tank, Zone
from tests.readers.projects import errors, from_frames, save, tanks, zones

WIND = pd.DataFrame({"direction": ["N", "E", "S", "W"], "speed_ms": 3.0, "frequency_pct": [10, 20, 30, 40]})
WINDY = {"climate": {"temperature_c": 30, "calm_pct": 5}}


@pytest.mark.parametrize("wind", [WIND, WIND.set_index("direction"), WIND.set_index("direction").T])
def test_frames_give_the_same_content_as_files(tmp_path, wind):
    layers = {"tanks": tanks(name="T"), "zones": zones(name="Z")}
    WIND.to_csv(tmp_path / "wind.csv", index=False)
    save(tmp_path, climate='[climate]\ntemperature_c = 30\ncalm_pct = 5\nwind = "wind.csv"', **layers)
    site = from_frames(WINDY, wind, **layers)
    assert (site.inputs_sha256, site.problems) == (read_project(tmp_path).inputs_sha256, ())


def test_the_callers_frames_are_not_changed():
    frame = tanks().to_crs(4326)
    before = frame.copy(deep=True)
    from_frames(tanks=frame)
    assert frame.equals(before)


def test_a_frame_replaces_its_layer_of_the_sites_file(tmp_path):
    save(tmp_path, tanks=tanks(), zones=zones())
    site = from_frames({"site": str(tmp_path / "site.gpkg")}, tanks=tanks(volume_m3=5))
    assert (site.features(Tank)[0].volume_m3, len(site.features(Zone)), site.problems) == (5, 1, ())


@pytest.mark.parametrize(
    ("layers", "message"),
    [
        ({"zone": zones()}, 'Did you mean "zones"?'),
        ({"zones": pd.DataFrame({"kind": ["public"]})}, "has no geometry"),
        ({"zones": "zones.shp"}, "Give a GeoDataFrame"),
    ],
)
def test_a_wrong_frame_is_an_error(layers, message):
    (error,) = errors(from_frames(tanks=tanks(), **layers).problems)
    assert message in error


def test_nothing_makes_no_site():
    with pytest.raises(InputError, match="climate"):
        read_frames({}, {})
