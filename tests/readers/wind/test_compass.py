import pytest

from gisrisk.readers.wind.compass import parse_direction, sector_width_deg

ROSES = [
    "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW",
    "С ССВ СВ ВСВ В ВЮВ ЮВ ЮЮВ Ю ЮЮЗ ЮЗ ЗЮЗ З ЗСЗ СЗ ССЗ",
    "C CB B ЮB Ю Ю3 3 C3",  # Latin C and B, and the digit 3
    "север северо-восток восток юго-восток юг юго-запад запад северо-запад",
    "Северный Северо-восточный Восточный Юго-восточный Южный Юго-западный Западный Северо-западный",
    "north North-East east southeast SOUTH south_west westerly n.w.",
    "360 45° 90,0 135 180.0 225 270 315",
]


@pytest.mark.parametrize("rose", ROSES)
def test_points_go_round_clockwise(rose):
    names = rose.split()
    assert [parse_direction(name, names) for name in names] == [360 * i / len(names) for i in range(len(names))]


def test_look_alikes_depend_on_the_table():
    assert parse_direction("3", ["3", "93", "183"]) == 3
    with pytest.raises(ValueError, match="calm or north"):
        parse_direction("C", ["N", "S", "C"])


@pytest.mark.parametrize("text", ["NS", "up", "361", "-10", ""])
def test_refuses_what_is_no_direction(text):
    with pytest.raises(ValueError, match="not a direction"):
        parse_direction(text)


@pytest.mark.parametrize(
    ("bearings", "width"),
    [
        ([0], 45),
        ([0, 180], 45),
        ([0, 120, 240], 30),
        ([10, 100, 190, 280], 90),
        ([0, 0, 45, 90, 270], 45),
        ([0, 22.5, 90], 22.5),
        ([0, 10, 50], 10),
        ([int(22.5 * i + 0.5) for i in range(16)], 22.5),
        ([0, 17, 100], 17),
        ([0, 101], 45),
    ],
)
def test_sector_width(bearings, width):
    assert sector_width_deg(bearings) == width
