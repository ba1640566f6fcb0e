"""A newer feed for a network that people have worked on, and the help that uploads offer."""

import pytest

from app.formats.gtfs.archive import write_feed
from tests.support.feeds import feed_files
from tests.support.full_database import BASE

FEED = write_feed(feed_files("1: a b c d", "2: n c s"))


@pytest.fixture
def worked_on(client):
    client.post(f"{BASE}/imports/gtfs", content=FEED).raise_for_status()
    document = client.get(BASE).json()
    document["rules"]["public_booking"] = True
    document["agency"]["phone"] = "0123"
    document["holidays"] = ["2030-06-10"]
    document["companies"] = [{"id": "taxi"}]
    document["stops"][0]["transfer_seconds"] = 300
    document["stops"].append({"id": "own", "lat": 50, "lon": 10.2})
    document["vehicles"][0] |= {"seats": 16, "shifts": [{"start": "05:00", "end": "09:00"}]}
    client.put(BASE, json=document).raise_for_status()
    client.post(f"{BASE}/imports/stops", content="id,lat,lon\nown,50,10.2\n").raise_for_status()
    return client.get(BASE).json()


def test_the_same_feed_again_changes_nothing(client, worked_on):
    answer = client.post(f"{BASE}/imports/gtfs?update=true", content=FEED).json()
    assert answer["added"] == answer["changed"] == answer["removed"] == []
    assert client.get(BASE).json()["vehicles"] == worked_on["vehicles"]


def test_a_newer_feed_changes_stops_and_lines_alone(client, worked_on):
    newer = write_feed(feed_files("1: a b c e", "3: c o"))
    answer = client.post(f"{BASE}/imports/gtfs?update=true", content=newer).json()
    stored = client.get(BASE).json()
    courses = {line["id"]: "".join(line["stops"]) for line in stored["lines"]}
    assert courses == {"1": "abce", "2": "ncs", "3": "co"}
    assert [(one["kind"], one["id"]) for one in answer["removed"]] == [
        ("stops", "d"),
        ("lines", "1"),
    ]
    assert answer["removed"][1]["names"] == {"d": "Stop d"}
    assert "New lines, which still need shifts: L3." in answer["assumed"]
    assert stored["stops"][0]["transfer_seconds"] == 300
    assert {k for k in stored if stored[k] != worked_on[k]} == {"stops", "lines"}


@pytest.mark.parametrize(
    "rule",
    [
        {"boarding_only": ["d"]},
        {"alighting_only": ["d"]},
        {"forbidden_pairs": [{"origins": ["d"], "destinations": ["a"]}]},
        {"forbidden_pairs": [{"origins": ["a"], "destinations": ["d"]}]},
    ],
)
def test_a_stop_that_a_rule_names_outlives_its_line(client, worked_on, rule):
    client.put(BASE, json=worked_on | {"rules": worked_on["rules"] | rule}).raise_for_status()
    newer = write_feed(feed_files("1: a b c"))
    client.post(f"{BASE}/imports/gtfs?update=true", content=newer).raise_for_status()
    assert "d" in [stop["id"] for stop in client.get(BASE).json()["stops"]]


def test_a_plain_import_says_what_it_would_take_away(client, worked_on):
    answer = client.post(f"{BASE}/imports/gtfs?dry_run=true", content=FEED).json()
    assert {one["kind"] for one in answer["removed"]} >= {"holidays", "companies", "stops"}
    client.put(f"{BASE}/holidays/2030-06-11")
    checked = {"If-Match": f'"{answer["revision"]}"'}
    assert client.post(f"{BASE}/imports/gtfs", content=FEED, headers=checked).status_code == 412


def test_a_feeds_routes_are_listed_before_there_is_a_network(client):
    routes = client.post(f"{BASE}/imports/gtfs/routes", content=FEED).json()
    assert [(one["id"], one["short_name"], one["agency"], one["trips"]) for one in routes] == [
        ("1", "L1", "Landbus", 1),
        ("2", "L2", "Landbus", 1),
    ]


@pytest.mark.parametrize("language", ["en", "de"])
def test_each_template_can_be_filled_in_and_uploaded(client, worked_on, language):
    rows = {"stops": "", "shifts": "1-1,1,Mo-Fr,6:00,9:00", "bookings": "1,2030-05-07,a,b,8:00"}
    for kind, row in rows.items():
        table = client.get(f"{BASE}/imports/{kind}/template.csv?language={language}").content
        table += (row.replace(",", ";") if language == "de" else row).encode()
        answer = client.post(f"{BASE}/imports/{kind}?dry_run=true", content=table).json()
        assert answer["rows"] > 0
        assert [note for note in answer["notes"] if "column" in note] == []
        assert kind != "stops" or answer["changed"] == answer["removed"] == []
