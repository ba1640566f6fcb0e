"""Tables of bookings that are sent again: corrected, renumbered, or only in part."""

import pytest
import sqlalchemy as sa

from app.store.auth.audit import entries
from tests.support.full_database import BASE, ride
from tests.support.networks import cross_document, vehicle

HEADER = "Nr,Datum,Von,Nach,Abfahrt,Name,Bemerkung\n"
ONE, TWO = "1,6.5.2030,a,c,8:30,Rider One,", "2,6.5.2030,b,d,14:00,Rider Two,"


@pytest.fixture
def send(harness, client):
    harness.load()

    def send(*rows, query="update=true", header=HEADER, decide=True):
        answer = client.post(f"{BASE}/imports/bookings?{query}", content=header + "\n".join(rows))
        assert answer.status_code == 200, answer.text
        if decide:
            harness.decide()
        return answer.json()

    return send


def accepted(client):
    return client.get(f"{BASE}/bookings?status=accepted").json()["bookings"]


def rides(client):
    return [f"{b['origin']}{b['destination']} {b['depart_after'][8:16]}" for b in accepted(client)]


@pytest.mark.parametrize(
    ("again", "expected"),
    [
        (["1,6.5.2030,a,c,12:00,Rider One,", TWO], ["ac 06T12:00", "bd 06T14:00"]),
        (["2" + ONE[1:], "1" + TWO[1:]], ["ac 06T08:30", "bd 06T14:00"]),
        (['7,6.5.2030,a,d,9:00,"one, rider",'], ["ad 06T09:00", "bd 06T14:00"]),
        (["1,6.5.2030,a,c,8:30,Ridder One,"], ["ac 06T08:30", "bd 06T14:00"]),
        (["1,9.5.2030,a,c,8:30,Rider One,", TWO], ["ac 09T08:30", "bd 06T14:00"]),
        ([ONE, "3" + ONE[1:]], ["ac 06T08:30", "bd 06T14:00"]),
        (["1,6.5.2030,a,c,8:30,Rider Three,"], ["ac 06T08:30", "bd 06T14:00", "ac 06T08:30"]),
        (["1,6.5.2030,c,a,10:00,Rider One,"], ["ac 06T08:30", "bd 06T14:00", "ca 06T10:00"]),
        (["1,13.5.2030,a,c,8:30,Rider One,"], ["ac 06T08:30", "bd 06T14:00", "ac 13T08:30"]),
    ],
)
def test_a_row_corrects_its_own_booking_and_no_other(send, client, again, expected):
    send(ONE, TWO, query="")
    send(*again)
    assert rides(client) == expected
    assert {row["outcome"] for row in send(*again)["bookings"]} <= {"unchanged", "repeated"}


def test_a_correction_can_be_taken_back_even_before_any_decision(send, client):
    send(ONE, decide=False)
    send(ONE.replace("8:30", "9:30"), decide=False)
    send(ONE)
    assert rides(client) == ["ac 06T08:30"]


def test_a_booking_from_before_rows_were_remembered_is_corrected_too(send, client, harness):
    send(ONE, query="")
    with harness.context.engine.begin() as connection:
        connection.execute(sa.delete(entries).filter_by(action="booking.uploaded"))
    send(ONE.replace("8:30", "13:00"))
    assert rides(client) == ["ac 06T13:00"]


def test_the_same_list_undoes_nothing_that_was_done_by_phone(send, client, harness):
    first, second = (row["id"] for row in send(ONE + "rings twice", TWO)["bookings"])
    change = {"depart_after": "2030-05-06T10:00", "contact": {"name": "Rider One", "note": "dog"}}
    client.post(f"/v1/bookings/{first}/change", json=change)
    client.post(f"/v1/bookings/{second}/cancel")
    harness.decide()
    send(ONE + "rings twice", TWO)
    assert rides(client) == ["ac 06T10:00"]
    assert accepted(client)[0]["contact"]["note"] == "dog; rings twice"


def test_a_rejected_row_is_tried_again(send, client):
    late = ONE.replace("8:30", "22:00")
    (first,) = send(late)["bookings"]
    client.post(f"{BASE}/vehicles", json=vehicle("late", "east", "20:00", "23:30"))
    assert send(late, query="")["bookings"][0]["status"] == "rejected"
    assert send(late)["bookings"][0]["outcome"] == "retried"
    assert [booking["id"] for booking in accepted(client)] == [first["id"]]


def test_a_row_that_is_accepted_at_last_loses_the_grounds_of_its_rejection(send, client, harness):
    harness.load(cross_document(rules={"booking_deadlines": [{"days_before": 1, "at": "18:00"}]}))
    (first,) = send(ONE)["bookings"]
    assert harness.read(first["id"]).bookable_until
    harness.load()
    send(ONE)
    assert [booking["bookable_until"] for booking in accepted(client)] == [None]


def test_a_refused_correction_keeps_the_ride_and_is_tried_again(send, client):
    send(ONE)
    send(late := ONE.replace("8:30", "22:00"))
    assert rides(client) == ["ac 06T08:30"]
    client.post(f"{BASE}/vehicles", json=vehicle("late", "east", "20:00", "23:30"))
    send(late)
    assert rides(client) == ["ac 06T22:00"]


def test_a_plain_upload_warns_of_likely_doubles(send, client):
    client.post(f"{BASE}/bookings", json=ride("b", "d", "14:20", contact={"name": "Rider Two"}))
    number = send(ONE, query="")["bookings"][0]["number"]
    answer = send("5" + ONE[1:], TWO, query="dry_run=true")
    assert answer["bookings"][0]["double_of"] == number
    assert answer["notes"] == [
        "Rows that are likely doubles of a ride that is already booked: 2, 3."
    ]


def test_an_edited_export_is_answered_with_what_is_stored(send, client):
    send(ONE + "dog")
    export = client.get(f"{BASE}/exports/bookings.csv?date=2030-05-06").text
    header, row = export.replace("08:30:00", "09:30:00", 1).splitlines()
    edited = {"header": f"{header},Bemerkung 2\n"}
    (plain,) = send(f"{row},needs help", query="", **edited)["bookings"]
    assert (plain["outcome"], plain["depart_after"][11:16]) == ("not_applied", "08:30")
    assert plain["corrections"]["depart_after"][11:16] == "09:30"
    send(f"{row},needs help", **edited)
    assert rides(client) == ["ac 06T09:30"]
    assert accepted(client)[0]["contact"]["note"] == "dog; needs help"


def test_an_absent_column_or_empty_remark_takes_nothing_away(send, client):
    send(ONE + "dog,3", header=HEADER.replace("\n", ",Personen\n"))
    assert send(ONE)["changed"] == []
    assert [(b["passengers"], b["contact"]["note"]) for b in accepted(client)] == [(3, "dog")]


@pytest.mark.parametrize("contact", [None, {"name": "Rider Married", "phone": "0171 3920001"}])
def test_a_renumbered_row_finds_its_booking_whose_contact_was_erased_or_edited(
    send, client, contact
):
    url = f"/v1/bookings/{send(ONE)['bookings'][0]['id']}"
    if contact:
        client.post(f"{url}/change", json={"contact": contact})
    else:
        client.delete(f"{url}/contact")
    for number in "23":
        send(number + ONE[1:])
    names = [(booking.get("contact") or {}).get("name") for booking in accepted(client)]
    assert names == [contact and contact["name"]]
    assert send("4,6.5.2030,a,c,8:30,Rider Three,")["added"] == [2]


def test_an_older_export_undoes_no_change_that_was_made_by_phone(send, client, harness):
    second = send(ONE, TWO)["bookings"][1]["id"]
    export = client.get(f"{BASE}/exports/bookings.csv?date=2030-05-06").text
    client.post(f"/v1/bookings/{second}/change", json={"depart_after": "2030-05-06T15:00"})
    harness.decide()
    answer = send(export.replace("08:30:00", "09:30:00", 1), header="")
    assert [row["outcome"] for row in answer["bookings"]] == ["changed", "not_applied"]
    assert rides(client) == ["ac 06T09:30", "bd 06T15:00"]
    send(export, header="")
    assert rides(client) == ["ac 06T08:30", "bd 06T15:00"]


def test_tickets_are_corrected_but_not_against_a_change_by_phone(send, client, harness):
    types = [{"id": "adult", "prices": [250]}, {"id": "child", "prices": [120]}]
    harness.load(cross_document(fares={"kind": "flat", "passenger_types": types}))

    def price_after(cells):
        send(ONE + cells, header=HEADER.replace("\n", ",Personen,Tarif\n"))
        return accepted(client)[0]["price"]["amount"]

    assert [price_after(cells) for cells in (",3,adult", ",3,child", ",2,")] == [750, 360, 240]
    assert price_after(",2,adult") == 500
    url = f"/v1/bookings/{accepted(client)[0]['id']}/change"
    client.post(url, json={"passenger_types": {"child": 1}})
    harness.decide()
    assert price_after(",2,adult") == 370


def test_a_table_gives_and_corrects_the_address_the_baggage_and_the_transfers(send, client):
    header = HEADER.replace("\n", ",E-Mail,Gepäck,Umstiege\n")

    def stored():
        (booking,) = accepted(client)
        return booking["contact"].get("email"), booking["baggage"], booking["max_transfers"]

    notes = send(ONE + ",one@,Rollator + 2 Koffer,0", header=header)["notes"]
    assert notes == ["Row 2 is used without its email, 'one@'."]
    assert stored() == (None, {"walking_frame": 1, "luggage": 2}, 0)
    send(ONE + ",One@example.org,1x Kinderwagen,1", header=header)
    assert stored() == ("one@example.org", {"pram": 1}, 1)
    assert send(ONE + ",,Fahrrad,", header=header)["changed"] == []
    send(ONE + ",,nein,", header=header)
    assert stored() == ("one@example.org", {}, 1)


@pytest.mark.parametrize("number", ["1.0", "1)", "Nr. 1"])
def test_next_weeks_list_moves_no_ride_however_its_running_numbers_are_written(
    send, client, number
):
    send(number + ONE[1:])
    send(number + ONE[1:].replace("6.5.", "13.5."))
    assert rides(client) == ["ac 06T08:30", "ac 13T08:30"]
