import re
from datetime import date, timedelta

from playwright.sync_api import expect

from tests.support.browser import find_ride, serious_violations, valley_at_noon

CALLER = {"name": "Passenger 1", "phone": "030 23125001"}


def day_after(booking, days):
    return str(date.fromisoformat(booking["service_date"]) + timedelta(days))


def test_a_series_with_returns_is_booked_by_keyboard_past_esc_and_a_warning(site):
    tomorrow = site.book("markt", "oberau", minutes_ahead=24 * 60, contact=CALLER)
    page = site.operator("Bookings")
    page.get_by_label("Service day").fill(tomorrow["service_date"])
    expect(page.locator("tbody tr")).to_contain_text([tomorrow["number"]])
    keys = page.keyboard

    def tab_to(label):
        control = page.get_by_role("dialog").get_by_label(label, exact=True).first
        for _ in range(20):
            if control.evaluate("control => control === document.activeElement"):
                return
            keys.press("Tab")
        raise AssertionError(f"Tab does not reach {label}")

    keys.press("F2")
    expect(page.get_by_label("Date", exact=True)).to_have_value(tomorrow["service_date"])
    typed = {"Name (optional)": CALLER["name"], "From": "markt\n", "To": "oberau\n"}
    for label, text in (typed | {"Time": "1230P", "With a way back": " "}).items():
        tab_to(label)
        keys.type(text)
    keys.press("Escape")
    expect(page.locator("dialog")).to_have_count(0)
    keys.press("F2")
    tab_to("With a way back")
    for label, text in {"Time of the way back": "0400P", "Every week": " "}.items():
        tab_to(label)
        keys.type(text)
    page.get_by_label("Last day").fill(day_after(tomorrow, 7))
    keys.press("Enter")
    expect(page.locator(".call-offers .notice")).to_be_focused()
    expect(page.locator(".call-offers .notice")).to_contain_text("already has a ride")
    assert serious_violations(page) == []
    page.get_by_role("button", name="Book anyway").press("Enter")
    expect(page.get_by_text("4 rides are booked.")).to_be_visible()
    assert serious_violations(page) == []
    booked = site.call("GET", "/bookings")["bookings"][1:]
    days = (day_after(tomorrow, 0), day_after(tomorrow, 7))
    wanted = [f"{day}T{time}" for day in days for time in ("12:30", "16:00")]
    assert sorted(ride["depart_after"][:16] for ride in booked) == wanted


def test_a_booking_is_edited_printed_and_after_a_breakdown_sent_a_taxi(site):
    booking = site.book("markt", "oberau", minutes_ahead=90, contact=CALLER)
    page = site.operator("Bookings")
    page.get_by_role("button", name="Erlenstadt Markt → Oberau").click()
    dialog = page.get_by_role("dialog", name=f"Booking {booking['number']}")
    dialog.get_by_role("button", name="Contact and note").click()
    page.get_by_label("Note for the driver").fill("Ring twice")
    page.keyboard.press("Enter")
    dialog.get_by_role("button", name="Passengers and baggage").click()
    page.get_by_label("Pram", exact=True).fill("1")
    page.keyboard.press("Enter")
    dialog.get_by_role("button", name="Give out the link").click()
    assert booking["id"] in dialog.get_by_label("Private link").input_value()
    dialog.get_by_text("History").click()
    expect(dialog).to_contain_text("1 person, 1 pram instead of 1 person")
    assert serious_violations(page) == []

    page.goto("/operator#view=sheets&vehicle=11")
    page.reload()
    expect(page.locator(".sheet")).to_contain_text(
        f"On: Passenger 1 · to Oberau 1 person, 1 pram · #{booking['number']}"
    )
    expect(page.locator(".sheet")).to_contain_text("Ring twice")
    assert serious_violations(page) == []

    site.call("POST", "/vehicles/11/events", json={"type": "breakdown"})
    page.goto("/operator#view=overview")
    page.get_by_role("button", name="Large list").click()
    expect(page.locator(".cause li")).to_contain_text("1 person, 1 pram")
    page.locator(".cause").get_by_role("button", name="Sent a taxi").click()
    assert serious_violations(page) == []
    page.get_by_role("dialog").get_by_role("button", name="Sent a taxi").click()
    expect(page.get_by_text("Every ride keeps its promise.")).to_be_visible()
    assert site.call("GET", f"/v1/bookings/{booking['id']}")["status"] == "taxi_sent"


def test_a_missed_deadline_is_named_and_can_be_set_aside_for_a_named_bus(site):
    document = valley_at_noon()
    document["rules"]["booking_deadlines"] = [{"minutes": 360}]
    document["vehicles"][0]["name"] = "Sprinter"
    site.load(document)
    page = site.operator("Bookings")
    page.keyboard.press("F2")
    dialog = page.get_by_role("dialog")
    find_ride(dialog, "markt", "oberau", "16:00")
    expect(dialog.locator(".notice")).to_contain_text(re.compile("could be booked until .*10:00"))
    dialog.get_by_label("Book despite deadlines").check()
    dialog.get_by_role("button", name="Find a ride").click()
    dialog.get_by_role("button", name="Book this ride").click()
    booking = page.get_by_role("dialog", name=re.compile(r"Booking \d+"))
    expect(booking.locator(".be-at-stop time")).to_have_text("16:00")
    expect(booking.locator(".itinerary")).to_contain_text("Sprinter")
    page.go_back()
    expect(page.locator("dialog")).to_have_count(0)
