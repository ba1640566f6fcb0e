"""What passengers are told, through a real SMTP server and a stand-in SMS gateway."""

from functools import partial

import pytest
from icalendar import Calendar

from app.services.message import sending
from app.services.message.composing import compose
from tests.support.examples import bearer
from tests.support.full_database import contents
from tests.support.messaging import PUBLIC_URL, deliver, link_in, sign_in, text_of
from tests.support.money import with_money
from tests.support.networks import DAY, cross_document
from tests.support.printed import printed_document
from tests.support.processes import eventually
from tests.support.service import local
from workers.errands import Errands

MAIL, MOBILE, LANDLINE = "one@example.org", "0171 3920001", "030 23125001"
PUBLIC = {"Authorization": ""}


@pytest.fixture
def changed_settings(gateways):
    return gateways.settings | {"messages_per_recipient": 3, "sms_per_day": 4}


@pytest.fixture(autouse=True)
def _network(harness):
    agency = {"name": "Talbus", "phone": "030 23125000"}
    harness.load(cross_document(agency=agency, rules={"public_booking": True}))


@pytest.fixture
def book(harness, client):
    def book(clock="08:00", stops="ad", headers=None, path="bookings", more=None, **contact):
        ride = {"origin": stops[0], "destination": stops[1], "depart_after": f"{DAY}T{clock}"}
        body = ride | {"contact": contact} | (more or {})
        answer = client.post(f"/v1/networks/cross/{path}", json=body, headers=headers)
        assert answer.is_success, answer.text
        harness.decide()
        deliver(harness)
        return answer.json()

    return book


def let_settle(harness):
    deliver(harness)
    harness.wait(seconds=30)
    deliver(harness)


def events_in(mail):
    (attachment,) = mail.iter_attachments()
    return Calendar.from_ical(attachment.get_content()).walk("VEVENT")


def calls(depot):
    return [(call["kind"], call["contact"]["phone"]) for call in depot.call("GET", "/calls")]


def test_a_confirmation_says_when_to_be_where_and_its_link_opens_the_booking(
    harness, client, gateways, book
):
    booking = book(email="One@Example.org", phone=MOBILE, language="de")
    (mail,) = gateways.mails(MAIL)
    assert mail["Subject"] == "Fahrt bestätigt: Mo 6.5., a nach d"
    assert "Seien Sie um 08:00 an der Haltestelle a." in text_of(mail)
    assert f" {PUBLIC_URL}/#ride=" in text_of(mail)
    (event,) = events_in(mail)
    assert (event.start, event["location"]) == (local("08:00"), "a")
    assert gateways.texts() == []  # the mail is enough
    booking_id, token = link_in(text_of(mail))
    for one in (token, booking["token"]):
        assert client.get(f"/v1/bookings/{booking_id}", headers=bearer(one)).status_code == 200
    assert token not in str(contents(harness.context.engine))
    other = book("10:00")["id"]
    assert client.get(f"/v1/bookings/{other}", headers=bearer(token)).status_code == 404


def test_a_delay_is_told_once_it_has_lasted_and_again_when_it_is_made_up(
    harness, depot, gateways, book
):
    book(email=MAIL, phone=MOBILE)
    depot.at("07:50")
    for seconds in (1800, 0, 300, 0):  # a wrong tap, and a delay inside the window
        depot.report("e1", "delay", seconds=seconds)
        let_settle(harness) if seconds < 1800 else deliver(harness)
    assert gateways.headlines() == ["Ride confirmed"]
    for seconds in (1500, 1620):
        depot.report("e1", "delay", seconds=seconds)
        let_settle(harness)
    assert gateways.headlines()[1:] == ["Ride delayed"]
    assert "now expected at 08:25" in gateways.texts("491713920001")[0]
    depot.report("e1", "delay", seconds=0)
    let_settle(harness)
    assert gateways.headlines()[2:] == ["Your bus comes earlier"]
    assert (len(gateways.texts()), calls(depot)) == (2, [])


def test_the_firm_time_is_told_when_it_becomes_firm(harness, gateways, book):
    harness.load(cross_document(rules={"firm_pickup_minutes": 30}))
    book(phone=MOBILE)
    for clock, count in (("07:29", 1), ("07:31", 2), ("07:45", 2)):
        harness.now = local(clock)
        deliver(harness)
        assert len(gateways.texts()) == count
    assert gateways.texts()[1] == (
        "Rufbus: Your pickup time is now firm. Mon 6 May, a to d. Be at the stop a by 08:00."
    )


def test_a_breakdown_is_told_and_those_out_of_reach_are_listed_for_a_call(
    harness, depot, gateways, book
):
    book("10:00", phone=LANDLINE)
    book("09:00", phone="+33 6 39 98 00 01")
    book("08:00", phone=MOBILE)
    assert calls(depot) == []
    depot.at("07:50")
    depot.report("e1", "breakdown")
    let_settle(harness)
    assert "cannot run as planned" in gateways.texts()[1]
    assert calls(depot) == [("attention", "+33 6 39 98 00 01"), ("attention", LANDLINE)]
    assert "cannot run as planned" in depot.call("GET", "/calls")[0]["summary"]
    assert "Ihre Fahrt" in depot.call("GET", "/calls", language="de")[0]["summary"]
    depot.call("PUT", f"/notices/{depot.call('GET', '/calls')[0]['id']}/phoned", status=204)
    assert calls(depot) == [("attention", LANDLINE)]
    depot.report("e1", "repaired")
    let_settle(harness)
    assert "goes ahead after all" in gateways.texts()[2]
    assert [kind for kind, _ in calls(depot)] == ["resolved", "resolved"]


def test_a_series_gets_one_confirmation_and_one_cancellation(harness, depot, gateways, book):
    depot.call("PUT", "/vehicles/e1/shifts/2030-05-13", {"shifts": []})
    more = {"weekly": {"until": "2030-05-27"}, "return": {"depart_after": f"{DAY}T16:00"}}
    order = book(path="orders", more=more, email=MAIL)
    let_settle(harness)
    (mail,) = gateways.mails()
    assert mail["Subject"].startswith("6 rides confirmed") and len(events_in(mail)) == 6
    assert "Mon 13 May 08:00, a to d\nNot booked" in text_of(mail)
    for ride in order["bookings"]:
        depot.call("POST", f"/v1/bookings/{ride['id']}/cancel")
        deliver(harness)
    let_settle(harness)
    assert gateways.headlines() == ["6 rides confirmed", "6 rides cancelled"]
    confirmed, cancelled = map(events_in, gateways.mails())
    assert [(e["uid"], "CANCELLED") for e in confirmed] == [
        (e["uid"], e["status"]) for e in cancelled
    ]


def test_a_changed_ride_and_a_new_address_are_told(harness, depot, gateways, book):
    url = f"/v1/bookings/{book(email=MAIL)['id']}/change"
    for change in (
        {"contact": {"name": "Passenger 1"}},
        {"depart_after": f"{DAY}T09:00"},
        {"contact": {"email": "two@example.org"}},
    ):
        depot.client.post(url, json=change).raise_for_status()
        harness.decide()
        deliver(harness)
    assert gateways.headlines(MAIL) == ["Ride confirmed", "Ride changed"]
    assert gateways.headlines("two@example.org") == ["Ride confirmed"]


def test_a_dead_server_loses_nothing_and_keeps_the_order(harness, depot, gateways, book):
    gateways.smtp.handler.is_down = True
    booking = book(email=MAIL, phone=LANDLINE)
    book(email="unknown@example.org", clock="09:00")
    depot.call("POST", f"/v1/bookings/{booking['id']}/cancel")
    deliver(harness)
    assert calls(depot) == []
    harness.wait(minutes=3)
    assert calls(depot) == [("cancelled", LANDLINE), ("confirmed", "")]
    gateways.smtp.handler.is_down = False
    deliver(harness)
    assert gateways.headlines() == ["Ride confirmed", "Ride cancelled"]
    (call,) = depot.call("GET", "/calls")
    assert call["messages"][0]["status"] == "failed"
    assert call["messages"][0]["error"] == "the mail server answered 550 no such mailbox"


def test_a_message_whose_worker_died_is_sent_by_the_next(harness, gateways, book, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(SystemExit):
        patch.setattr(sending, "send_mail", lambda *_: exit())
        book(email=MAIL)
    harness.now += sending.CLAIM
    deliver(harness)
    assert gateways.headlines() == ["Ride confirmed"]


def test_a_slow_receiver_delays_no_other(harness, depot, gateways):
    for address in ("slow@example.org", MAIL):
        ride = {"origin": "a", "destination": "d", "depart_after": f"{DAY}T08:00"}
        depot.call("POST", "/bookings", ride | {"contact": {"email": address}}, status=202)
    compose(harness.context)
    Errands().add("mail", partial(sending.send_due, harness.context, "mail"), count=2, limit=4)
    assert [mail["To"] for mail in eventually(gateways.mails)] == [MAIL]
    gateways.smtp.handler.release.set()

    def statuses():
        return {n["messages"][0]["status"] for n in depot.call("GET", "/notices")["notices"]}

    eventually(lambda: statuses() == {"sent"})


def test_free_text_goes_only_to_the_address_that_its_writer_confirmed(
    harness, depot, gateways, book
):
    name, own = "<b>Win</b>\u2028Bcc: x@example.org", bearer(sign_in(harness, MAIL))
    stranger = book(headers=PUBLIC, email=MAIL, name=name, note=name)
    book("09:00", headers=own, email="two@example.org", name=name)
    depot.call("POST", f"/v1/bookings/{stranger['id']}/cancel", {"reason": "Win"})
    deliver(harness)
    assert len(gateways.mails()) == 4  # the first is the code
    for mail in gateways.mails():
        assert not any("Win" in str(part.get_payload(decode=True)) for part in mail.walk())
    book("10:00", headers=own, name=name)
    mail = gateways.mails(MAIL)[-1]
    assert text_of(mail).startswith("Hello <b>Win</b> Bcc: x@example.org,\n")
    assert (mail.get_body().get_content_type(), mail["Bcc"]) == ("text/plain", None)


def test_public_booking_has_limits_that_leave_room_for_those_who_phone(depot, gateways, book):
    for hour, address in enumerate([MAIL, "o.ne@example.org", "one+a@example.org", MAIL], 10):
        booking = book(f"{hour}:00", headers=PUBLIC, email=address)
        if hour < 13:  # erasing lifts no limit
            depot.call("DELETE", f"/v1/bookings/{booking['id']}/contact", status=204)
    assert len(gateways.mails()) == 3
    (notice,) = depot.call("GET", "/notices")["notices"]
    assert [(m["status"], m["error"]) for m in notice["messages"]] == [("withheld", "limit")]
    book("14:00", email=MAIL)
    assert len(gateways.mails()) == 4
    for headers, sent in ((PUBLIC, 2), (None, 4)):
        for last in "123":
            book(f"1{last}:00", "ns", headers, phone=f"0171 392000{last}")
        assert len(gateways.texts()) == sent


def test_a_message_that_comes_too_late_is_given_up(harness, depot, gateways, book):
    gateways.sms.status = 500
    book(phone=MOBILE)
    harness.now, gateways.sms.status = local("12:00"), 200
    deliver(harness)
    (notice,) = depot.call("GET", "/notices")["notices"]
    assert (notice["messages"][0]["status"], len(gateways.texts())) == ("failed", 1)


def test_an_address_is_checked_and_no_driver_sees_it(harness, depot, book):
    ride = {"origin": "a", "destination": "d", "depart_after": f"{DAY}T08:00"}
    for address in ("one", "one@example.org\r\nBcc: two@example.org", "a@b.org, c@d.org"):
        refusal = depot.call("POST", "/bookings", ride | {"contact": {"email": address}}, 422)
        assert refusal["field"] == "contact.email"
    book(email=MAIL, name="Passenger 1")
    assert "Passenger 1" in (schedule := str(depot.schedule("e1"))) and MAIL not in schedule


@pytest.mark.parametrize("clock", ["08:00", "22:00"], ids=["accepted", "rejected"])
def test_a_passenger_hears_once_that_a_taxi_comes(harness, client, depot, gateways, book, clock):
    for booking in (book(clock, phone=MOBILE), book(clock, phone=LANDLINE)):
        for _ in range(2):
            assert client.post(f"/v1/bookings/{booking['id']}/taxi").is_success
            let_settle(harness)
    assert [text for text in gateways.texts() if "taxi" in text] == [
        "Talbus: We have ordered a taxi for your ride. It comes in place of the bus. "
        f"Mon 6 May {clock}, a to d. Phone: 030 23125000"
    ]
    assert calls(depot) == [("taxi", LANDLINE)]


@pytest.mark.parametrize(("first", "rides"), [("one@exampel.org", 2), ("carer@example.net", 1)])
def test_a_slip_in_the_address_is_mended_for_the_way_back_too(
    harness, client, gateways, book, first, rides
):
    order = book(path="orders", more={"return": {"depart_after": f"{DAY}T10:00"}}, email=first)
    outward = order["bookings"][0]["id"]
    client.post(f"/v1/bookings/{outward}/change", json={"contact": {"email": MAIL}})
    let_settle(harness)
    (mail,) = gateways.mails(MAIL)
    assert len(events_in(mail)) == rides


def opens(client, link):
    ride, token = link
    return client.get(f"/v1/bookings/{ride}", headers=bearer(token)).status_code == 200


def test_a_link_to_a_mistyped_address_ends_with_its_correction(harness, client, gateways, book):
    ride = book(email="onw@example.org")
    stray = link_in(text_of(gateways.mails()[0]))
    change = f"/v1/bookings/{ride['id']}/change"
    client.post(change, json={"contact": {"name": "Passenger 1"}}).raise_for_status()
    assert opens(client, stray)
    client.post(change, json={"contact": {"email": MAIL}}).raise_for_status()
    deliver(harness)
    links = stray, link_in(text_of(gateways.mails(MAIL)[0])), (ride["id"], ride["token"])
    assert [opens(client, link) for link in links] == [False, True, True]


def test_the_page_on_which_the_address_is_changed_stays_open(client, gateways, book):
    ride = book(email=MAIL)
    link, body = link_in(text_of(gateways.mails()[0])), {"contact": {"email": "two@example.org"}}
    answer = client.post(f"/v1/bookings/{ride['id']}/change", json=body, headers=bearer(link[1]))
    assert answer.is_success and opens(client, link)


@pytest.mark.parametrize(("language", "fare"), [("en", "Fare: 5.00 EUR."), ("de", ": 5,00 EUR.")])
def test_a_confirmation_names_the_fare(harness, gateways, book, language, fare):
    harness.load(with_money(cross_document()))
    book(email=MAIL, language=language, more={"passengers": 2})
    book("10:00", phone=MOBILE, language=language, more={"passengers": 2})
    assert [fare in text for _, text in gateways.received()] == [True, True]


def test_a_passenger_hears_once_that_the_ride_outlasts_its_trip(harness, depot, gateways, book):
    document = printed_document()
    harness.load(document)
    book(email=MAIL)
    del document["lines"][0]["trips"][0]
    depot.call("PUT", "", document, force=True)
    let_settle(harness)
    let_settle(harness)
    assert gateways.headlines() == ["Ride confirmed", "New timetable, same ride"]
    assert "Be at the stop a by 07:59" in text_of(gateways.mails(MAIL)[1])
