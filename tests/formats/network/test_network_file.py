import json

import pytest

from app.domain.errors import InvalidInputError
from app.formats.network.network_file import Overrides, read_network
from tests.support.networks import DAY, cross, cross_document, vehicle

BENCHMARK = {
    "stops": [{"id": 0, "coordinates": [0, 0]}, {"id": 1, "coordinates": [3, 4]}],
    "lines": [
        {"id": 7, "stops": [0, 1], "depot": [0, 1], "startTime": "07:00:00", "endTime": "19:00:00"}
    ],
    "buses": [{"id": 20, "line": 7}],
}


def test_the_benchmarks_format_is_completed_by_speed_and_scale(tmp_path):
    (path := tmp_path / "network.json").write_text(json.dumps(BENCHMARK))
    network = read_network(path, Overrides(speed_kmh=60, km_per_unit=2))
    assert (network.lines["7"].drive_km("0", "1"), network.lines["7"].drive_seconds("0", "1")) == (
        10,
        600,
    )
    assert network.vehicles["20"].capacity == (6, 0)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_any_usual_encoding_reads_the_same(tmp_path, encoding):
    text = json.dumps(cross_document(name="Mühltal"), ensure_ascii=False)
    (path := tmp_path / "network.json").write_text(text, encoding=encoding)
    assert read_network(path).name == "Mühltal"


def test_a_matrix_is_closed_under_shortest_paths_and_stays_asymmetric():
    seconds = [[0, 100, 900], [150, 0, 100], [None, 200, 0]]
    line = cross(matrix={"places": list("abc"), "seconds": seconds}).lines["east"]
    assert (line.drive_seconds("a", "c"), line.drive_seconds("c", "a")) == (200, 350)
    assert line.drive_seconds("c", "d") == 300  # estimated


def test_breaks_split_a_shift_and_calendars_choose_its_days():
    shift = {
        "start": "06:00",
        "end": "25:00",
        "calendar": "c",
        "breaks": [{"start": "12:00", "end": "13:00"}],
    }
    calendar = {"id": "c", "weekdays": ["mon"], "removed": ["2030-05-13"], "added": ["2030-05-14"]}
    network = cross(calendars=[calendar], vehicles=[vehicle("v", "east", shifts=[shift])])
    assert [(duty.start / 3600, duty.end / 3600) for duty in network.duties(DAY)] == [
        (6, 12),
        (13, 25),
    ]
    assert [len(network.duties(DAY.replace(day=day))) for day in (7, 13, 14)] == [0, 0, 2]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"timezone": "Mars/Base"}, "timezone: 'Mars/Base' is not a time zone"),
        (
            {"lines": [{"id": "east", "stops": ["a", "z"]}]},
            "lines[0].stops[1]: there is no stop 'z'",
        ),
        ({"lines": [{"id": "east", "stops": list("aba")}]}, "lines[0].stops[2]: 'a' appears twice"),
        ({"vehicles": [vehicle("v", "west")]}, "vehicles[0].line: there is no line 'west'"),
        ({"vehicles": [vehicle("v", "east", "09:00", "08:00")]}, "end must be after start"),
        (
            {"vehicles": [vehicle("v", "east", "01:00", "26:00")]},
            "runs into a shift of the next day",
        ),
        ({"rules": {"ride_limit": "2 * fastest"}}, "rules.ride_limit: must be a JSON object"),
        ({"stops": [{"id": stop} for stop in "abcdns"]}, "no travel time from 'a' to 'b'"),
        ({"matrix": {"places": ["a", "b"], "seconds": [[0, 1]]}}, "seconds needs 2 rows of 2"),
    ],
)
def test_a_broken_network_names_the_field_and_the_cause(change, message):
    with pytest.raises(InvalidInputError) as raised:
        cross(**change)
    assert message in str(raised.value)
