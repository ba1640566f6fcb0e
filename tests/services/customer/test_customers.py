"""Records of regulars, their counts and blocks, and signing in with a code."""

import re

import pytest

from app.services.customer.personal_data import erase_unused
from tests.support.examples import bearer
from tests.support.full_database import contents
from tests.support.messaging import deliver, sign_in, text_of
from tests.support.networks import DAY, cross_document

BASE, MAIL, MOBILE = "/v1/networks/cross", "one@example.org", "0171 3920001"
PUBLIC = {"Authorization": ""}


@pytest.fixture
def changed_settings(gateways):
    return gateways.settings


@pytest.fixture(autouse=True)
def _network(harness):
    harness.load(cross_document(rules={"public_booking": True}))


@pytest.fixture
def book(harness, client):
    def book(clock="08:00", headers=None, day=DAY, **contact):
        ride = {"origin": "a", "destination": "d", "depart_after": f"{day}T{clock}"}
        answer = client.post(f"{BASE}/bookings", json=ride | {"contact": contact}, headers=headers)
        harness.decide()
        return answer.json()

    return book


def add(depot, **details):
    return depot.call("POST", "/customers", details, status=201)["id"]


def test_a_regular_is_found_by_a_few_letters_or_digits(depot):
    add(depot, name="Fahrgast Müller", phone="+49 171 3920001")
    add(depot, name="Fahrgast Meier", phone="030/23125-002", email="zwei@example.org")
    found = {
        "Fahrgast Müller": ["mül", "MUEL", "mull", "müller, fahr", "0171 39", "20001", "+49171"],
        "Fahrgast Meier": ["mei", "Meyer", "030 231", "125002", "zwei@"],
    }
    for name, texts in found.items():
        for text in texts:
            assert [c["name"] for c in depot.call("GET", "/customers", q=text)] == [name], text
    assert depot.call("GET", "/customers", q="%") == []
    assert depot.call("POST", "/customers", {"phone": "12"}, status=422)["field"] == "phone"


def test_no_shows_and_late_cancellations_are_counted(depot, book):
    customer = add(depot, name="Passenger 1", phone=MOBILE)
    rides = [book(clock, phone="+491713920001") for clock in ("08:00", "08:50", "12:00")]
    rides += [book("08:55", customer=customer), book("08:00", phone="0171 3920002")]
    depot.at("08:00")
    depot.report("e1", "arrived", stop="a")
    depot.at("08:05")
    for ride in (rides[0], rides[4]):
        depot.report("e1", "no_show", booking=ride["id"])
    for ride, asked in ((rides[1], False), (rides[2], True), (rides[3], True)):
        depot.call("POST", f"/v1/bookings/{ride['id']}/cancel", {"for_passenger": asked})
    record = depot.call("GET", f"/customers/{customer}")
    assert (record["no_shows"], record["late_cancellations"], len(record["bookings"])) == (1, 1, 4)


def test_a_block_holds_for_its_days_and_can_be_lifted(harness, depot, client, book):
    customer = add(depot, name="Passenger 1", phone=MOBILE, email=MAIL)
    own = bearer(sign_in(harness, MAIL))
    earlier = book(phone=MOBILE)
    depot.call("PUT", f"/customers/{customer}/block", {"last_day": "2030-05-07"})
    assert book(headers=PUBLIC, phone="+49 171/3920001")["status"] == 403
    assert book(headers=own, email="two@example.org")["status"] == 403
    assert "Passenger 1 is blocked until 2030-05-07" in book(customer=customer)["detail"]
    assert client.delete(f"{BASE}/account", headers=own).status_code == 409
    assert book(headers=own, day="2030-05-08")["status"] == "pending"
    assert harness.read(earlier["id"]).status == "accepted"
    housemate = add(depot, name="Passenger 2", phone=MOBILE)
    assert book(customer=housemate, phone=MOBILE)["status"] == "pending"
    depot.call("DELETE", f"/customers/{customer}/block")
    assert book(headers=own)["status"] == "pending"


def ask_for_code(harness, client, gateways, address=MAIL):
    deliver(harness)
    asked = client.post(f"{BASE}/codes", json={"address": address}, headers=PUBLIC).json()
    deliver(harness)
    text = text_of(gateways.mails()[-1]) if "@" in address else gateways.texts()[-1]
    return {"id": asked["id"], "code": re.search(r"(\d{6}) is your code", text)[1]}


def confirm(client, body):
    return client.post(f"{BASE}/sessions", json=body, headers=PUBLIC)


def test_a_code_shows_ones_own_rides_and_no_others(harness, client, gateways, book):
    own, other = book(phone=MOBILE), book(phone="0171 3920002")
    code = ask_for_code(harness, client, gateways, "+49 171 3920001")
    assert code["code"] not in client.get(f"{BASE}/notices").text
    session = bearer(confirm(client, code).json()["token"])
    assert confirm(client, code).status_code == 422  # it works once
    listed = client.get(f"{BASE}/account", headers=session).json()["bookings"]
    assert [ride["id"] for ride in listed] == [own["id"]]
    assert client.post(f"/v1/bookings/{other['id']}/links", headers=session).status_code == 404
    link = client.post(f"/v1/bookings/{own['id']}/links", headers=session).json()
    assert client.get(f"/v1/bookings/{own['id']}", headers=bearer(link["token"])).is_success
    client.delete(f"{BASE}/account/session", headers=session)
    assert client.get(f"{BASE}/account", headers=session).status_code == 401


def test_codes_expire_and_limit_their_attempts(harness, client, gateways):
    code = ask_for_code(harness, client, gateways)
    harness.wait(minutes=15)
    assert confirm(client, code).status_code == 422
    for wrong, status in ((5, 422), (4, 201)):
        code = ask_for_code(harness, client, gateways)
        for _ in range(wrong):
            assert confirm(client, code | {"code": "no"}).status_code == 422
        assert confirm(client, code).status_code == status
    asked = [client.post(f"{BASE}/codes", json={"address": MAIL}).status_code for _ in range(3)]
    assert asked == [202, 202, 429]
    for address in ("030 23125001", "+33 6 39 98 00 01", "0900 1234567", "one@"):
        assert client.post(f"{BASE}/codes", json={"address": address}).status_code == 422


def test_without_public_booking_only_known_addresses_get_a_code(harness, depot, gateways):
    harness.load(cross_document())
    add(depot, email=MAIL)
    for address in (MAIL, "two@example.org"):
        depot.call("POST", "/codes", {"address": address}, status=202)
    deliver(harness)
    assert [mail["To"] for mail in gateways.mails()] == [MAIL]


def test_a_network_can_require_a_confirmed_address(harness, book):
    harness.load(cross_document(rules={"public_booking": True, "confirmed_booking": True}))
    assert book(headers=PUBLIC, email=MAIL)["status"] == 401
    booking = book(headers=bearer(sign_in(harness, MAIL)))
    assert harness.read(booking["id"]).contact.email == MAIL
    assert book()["status"] == "pending"


@pytest.mark.parametrize("who", ["operator", "passenger"])
def test_export_shows_what_erasure_removes(harness, depot, client, book, who):
    customer = add(depot, name="Passenger 1", email=MAIL, note="Walking frame")
    booking, session = book(name="Passenger 1", email=MAIL), bearer(sign_in(harness, MAIL))
    book(name="Passenger 2", email="two@example.org")
    deliver(harness)
    path, headers = (f"customers/{customer}", None) if who == "operator" else ("account", session)
    data = client.get(f"{BASE}/{path}/export", headers=headers).json()
    assert data["records"][0]["note"] == "Walking frame" and "two@" not in str(data)
    assert [len(data[part]) for part in ("bookings", "notices")] == [1, 1]
    assert client.delete(f"{BASE}/{path}", headers=headers).status_code == 204
    stored = str(contents(harness.context.engine))
    assert [text for text in (MAIL, "Passenger 1", "Walking") if text in stored] == []
    assert "two@example.org" in stored and harness.read(booking["id"]).status == "accepted"


def test_a_record_goes_after_a_year_without_use_unless_it_is_blocked(harness, depot, book):
    blocked, regular, _ = (add(depot, name=name) for name in ("Blocked", "Regular", "Gone"))
    depot.call("PUT", f"/customers/{blocked}/block", {"last_day": "2032-01-01"})
    harness.wait(days=366)
    book(day="2031-05-08", customer=regular)
    erase_unused(harness.context)
    assert [record["name"] for record in depot.call("GET", "/customers")] == ["Blocked", "Regular"]


def test_a_ride_cannot_be_moved_to_a_blocked_day(depot, client, book):
    customer, booking = add(depot, phone=MOBILE), book(phone=MOBILE, day="2030-05-08")
    depot.call("PUT", f"/customers/{customer}/block", {"last_day": "2030-05-07"})
    url, own = f"/v1/bookings/{booking['id']}/change", bearer(booking["token"])
    moves = [{"depart_after": f"2030-05-0{day}T09:00"} for day in (7, 9)]
    assert [client.post(url, json=move, headers=own).status_code for move in moves] == [403, 202]


@pytest.mark.parametrize("dry_run", [True, False])
def test_a_table_names_the_row_of_a_blocked_customer(depot, client, dry_run):
    customer = add(depot, name="Passenger 1", phone=MOBILE)
    depot.call("PUT", f"/customers/{customer}/block", {"last_day": "2030-05-07"})
    table = f"date,from,to,time,phone\n{DAY},a,d,8:00,\n{DAY},a,d,9:00,{MOBILE}"
    answer = client.post(f"{BASE}/imports/bookings?dry_run={dry_run}", content=table)
    assert answer.status_code == 409
    assert answer.json()["detail"].startswith("bookings, row 3: Passenger 1 is blocked")


def test_an_export_leaves_out_what_went_to_someone_elses_address(harness, depot, client, book):
    customer, booking = add(depot, email=MAIL), book(email="two@example.org")
    deliver(harness)
    client.post(f"/v1/bookings/{booking['id']}/change", json={"contact": {"email": MAIL}})
    deliver(harness)
    told = depot.call("GET", f"/customers/{customer}/export")["notices"]
    assert [message["recipient"] for notice in told for message in notice["messages"]] == [MAIL]
