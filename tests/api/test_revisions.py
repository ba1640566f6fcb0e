"""What an edit shows before it is made, two people editing at once, and going back."""

import pytest

from tests.support.full_database import BASE
from tests.support.networks import cross_document, vehicle


@pytest.fixture(autouse=True)
def _network(harness):
    harness.load()


def places(differences):
    return [".".join(filter(None, [d["kind"], d["id"], *d["path"]])) for d in differences]


def test_a_preview_lists_what_is_added_changed_and_removed(client):
    document = cross_document(holidays=["2030-06-10"], rules={"public_booking": True})
    document["lines"][0]["stops"] = ["b", "a", "c"]
    document["vehicles"] = [vehicle("e1", "east", "07:00", wheelchairs=1, dates={"2030-06-01": []})]
    answer = client.put(BASE, json=document, params={"preview": True}).json()
    assert places(answer["added"]) == ["vehicles.e1.dates.2030-06-01", "holidays"]
    assert places(answer["changed"]) == [
        "rules.public_booking",
        "lines.east.stops",
        "vehicles.e1.shifts",
    ]
    assert places(answer["removed"]) == ["lines.east.stops", "vehicles.s1"]
    assert answer["removed"][0]["before"] == ["d"]
    assert client.get(BASE).headers["ETag"] == '"1"'


def test_two_rows_of_stops_say_that_they_cut_the_line(client):
    rows = "id,lat,lon,line\np,50,10,east\nq,50.1,10,east\n"
    answer = client.post(f"{BASE}/imports/stops?dry_run=true", content=rows).json()
    assert [one["before"] for one in answer["removed"]] == [["a", "b", "c", "d"]]


def test_shifts_that_are_sent_again_change_nothing_and_warn_of_long_hours(client):
    rows = "vehicle,days,start,end\ne1,Mo-Fr,06:00,13:00\n"
    first, again = (client.post(f"{BASE}/imports/shifts", content=rows).json() for _ in range(2))
    assert [(one["vehicle"], one["rule"]) for one in first["warnings"]] == [
        ("e1", "break_too_short")
    ]
    assert again["changed"] == again["removed"] == []


def test_the_second_of_two_people_who_edit_at_once_is_refused(client):
    read = {"If-Match": client.get(BASE).headers["ETag"]}
    first = client.put(BASE, json=cross_document(name="First"), headers=read)
    assert (first.status_code, first.headers["ETag"]) == (200, '"2"')
    assert client.put(BASE, json=cross_document(name="Second"), headers=read).status_code == 412
    assert client.put(BASE, json=cross_document(), headers={"If-Match": '"0"'}).status_code == 412
    assert client.put(BASE, json=cross_document(), headers={"If-Match": "x"}).status_code == 422
    assert client.put(f"{BASE}/holidays/2030-06-10", headers=read).status_code == 412
    assert client.get(BASE).json()["name"] == "First"


def test_an_earlier_revision_is_restored_as_the_newest(client):
    original = client.get(BASE).json()
    client.put(f"{BASE}/holidays/2030-06-10")
    restored = client.post(f"{BASE}/revisions/1/restore").json()
    assert (restored["revision"], places(restored["removed"])) == (3, ["holidays"])
    assert client.get(BASE).json() == original
    assert client.get(f"{BASE}/revisions/2").json()["holidays"] == ["2030-06-10"]
    page = client.get(f"{BASE}/revisions?limit=2").json()
    assert [one["action"] for one in page["revisions"]] == ["network.restored", "holiday.added"]
    rest = client.get(f"{BASE}/revisions?cursor={page['next_cursor']}").json()
    assert ([one["revision"] for one in rest["revisions"]], rest["next_cursor"]) == ([1], None)
    assert client.post(f"{BASE}/revisions/4/restore").status_code == 404


def test_restoring_does_not_take_a_riders_bus_without_force(harness, client):
    client.post(f"{BASE}/vehicles", json=vehicle("late", "east", "20:00", "23:00"))
    assert harness.book("a", "b", "22:00").status == "accepted"
    assert client.post(f"{BASE}/revisions/1/restore").status_code == 409
    assert client.post(f"{BASE}/revisions/1/restore?force=true").status_code == 200
