import shapely

from gisrisk.site.features import Parcel
from tests.readers.projects import X, Y, errors, from_frames, layer, square, tanks, warnings


def test_a_parcel_is_as_validation_would_make_it():
    fields = {"Кадастровый номер": " 29:00:1:1", "ВРИ": None, "owner": "City"}
    (parcel,) = from_frames(tanks=tanks(), parcels=layer(square(), **fields)).features(Parcel)
    expected = {"name": "29:00:1:1", "cadastral_number": "29:00:1:1", "extra": {"owner": "City"}}
    assert dict(parcel) == dict(Parcel(geometry=square(), where=parcel.where, **expected))
    assert parcel.model_copy(update={"name": "Other"}).model_dump()["name"] == "Other"


def test_faulty_parcels_are_warnings_and_many_are_counted():
    bow_tie = shapely.Polygon([(X, Y), (X + 2, Y + 2), (X + 2, Y), (X, Y + 2)])
    faulty = [shapely.Point(X, Y), square(3_000_000), *[None] * 20]
    site = from_frames(tanks=tanks(), parcels=layer(*[square()] * 3, bow_tie, *faulty))
    told = warnings(site.problems)
    assert (len(site.features(Parcel)), errors(site.problems), len(told)) == (4, [], 12)
    assert "12 more parcels have no usable outline" in told[10]
    assert "repaired" in told[11]


def test_the_fingerprint_sees_a_parcels_outline_and_fields():
    layers = [layer(square(), a=1), layer(square(1), a=1), layer(square(), a=2), layer(square(), a=1, ври="Сад")]
    assert len({from_frames(tanks=tanks(), parcels=each).inputs_sha256 for each in layers}) == 4
