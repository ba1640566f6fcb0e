"""Messages, signing in and regulars in the browser, with a real SMTP server."""

import re

from playwright.sync_api import expect

from tests.support.browser import (
    PHONE,
    find_ride,
    open_view,
    serious_violations,
    valley_at_noon,
)
from tests.support.messaging import link_in, text_of
from tests.support.processes import eventually

NAME = "<b>Passenger 1</b>"


def test_a_passenger_signs_in_books_is_delayed_and_cancels(site, gateways):
    address, document = f"{site.network}@example.org", valley_at_noon()
    document["rules"] |= {"confirmed_booking": True, "firm_pickup_minutes": 0}
    site.load(document | {"agency": {"name": "Talbus", "privacy_url": "https://example.org/p"}})

    def mail(number):
        return eventually(lambda: gateways.mails(address)[number:])[0]

    page = site.passenger()
    privacy = page.get_by_role("link", name="Privacy notice")
    expect(privacy).to_have_attribute("href", "https://example.org/p")
    page.get_by_label("Email address or mobile number").fill(address)
    page.keyboard.press("Enter")
    page.get_by_label("Code").fill(re.search(r"\d{6}", text_of(mail(0)))[0])
    assert serious_violations(page) == []
    page.keyboard.press("Enter")
    find_ride(page, "Weiden", "Röthen")
    page.get_by_label("Name (optional)").fill(NAME)
    page.get_by_label("Phone (optional)").fill("0171 3920001")
    page.get_by_role("button", name="Book this ride").click()
    assert text_of(mail(1)).startswith(f"Hello {NAME},")
    booking_id, token = link_in(text_of(mail(1)))
    booking = site.call("GET", f"/v1/bookings/{booking_id}")
    assert f"Weiden am See by {booking['be_at_stop'][11:16]}" in text_of(mail(1))

    delay = {"type": "delay", "seconds": 1800}
    site.call("POST", f"/vehicles/{booking['vehicle']}/events", json=delay)
    assert "now expected at" in text_of(mail(2))
    elsewhere = site.visitors.open(f"/#ride={booking_id}&token={token}", PHONE)
    elsewhere.get_by_role("button", name="Cancel ride").click()
    elsewhere.get_by_role("dialog").get_by_role("button", name="Cancel ride").click()
    mail(3)
    told = ["Your code for Talbus", "Ride confirmed", "Ride delayed", "Ride cancelled"]
    assert gateways.headlines(address) == told
    (text,) = eventually(lambda: gateways.texts("491713920001"))
    assert text.startswith("Talbus: Sorry, your ride is delayed.") and NAME not in text

    page.get_by_role("link", name="Book another ride").click()
    page.get_by_text("Earlier and cancelled rides").click()
    assert serious_violations(page) == []
    page.get_by_role("button", name="Weiden am See → Röthen").click()
    expect(page.get_by_text("You cancelled this ride.")).to_be_visible()
    desk = site.operator("Messages")
    expect(desk.locator("summary", has_text=NAME)).to_have_count(3)
    assert len(site.call("GET", "/notices")["notices"]) == len(told)


def test_a_regular_is_booked_in_a_few_keys_phoned_and_blocked(site):
    page = site.operator("Customers")
    page.get_by_role("button", name="New customer").click()
    page.get_by_label("Name", exact=True).fill(NAME)
    page.get_by_label("Phone", exact=True).fill("030 23125001")
    page.get_by_label("From").select_option("weiden")
    page.get_by_label("To", exact=True).select_option("roethen")
    page.get_by_label("Usual time").fill("15:00")
    assert serious_violations(page) == []
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("button", name=NAME)).to_be_visible()

    page.get_by_role("button", name="Book for a caller").click()
    page.keyboard.type("5001\n")
    expect(page.get_by_label("Time", exact=True)).to_be_focused()
    page.keyboard.press("Enter")
    expect(page.get_by_role("button", name="Book this ride")).to_be_focused()
    page.keyboard.press("Enter")
    page.get_by_role("button", name="Cancel ride").click()
    page.get_by_role("dialog", name="Cancel ride").get_by_role("button", name="Cancel ride").click()
    eventually(lambda: site.call("GET", "/calls"))
    (booking,) = site.call("GET", "/bookings")["bookings"]
    assert (booking["depart_after"][11:16], booking["contact"]["name"]) == ("15:00", NAME)

    page.reload()
    page.get_by_role("link", name="See whom to phone").click()
    expect(page.get_by_role("link", name="030 23125001")).to_be_visible()
    assert serious_violations(page) == []
    page.get_by_role("button", name="Told by phone").click()
    expect(page.get_by_text("No one needs a call.")).to_be_visible()

    open_view(page, "Customers")
    page.get_by_role("button", name=NAME).click()
    page.get_by_role("button", name="Block").click()
    page.get_by_label("Last day").fill("2099-01-01")
    page.keyboard.press("Enter")
    expect(page.get_by_text("to 1 Jan 2099")).to_be_visible()
    assert serious_violations(page) == []
    page.get_by_role("button", name="Lift the block").click()
    expect(page.get_by_text("to 1 Jan 2099")).to_have_count(0)
