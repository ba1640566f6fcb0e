"""The timetables to print."""

from playwright.sync_api import expect

from tests.support.browser import PHONE, serious_violations
from tests.support.printed import printed_document


def test_a_stops_sheet_says_how_and_until_when_to_book(site):
    deadlines = [{"minutes": 45}, {"days": ["sat", "sun"], "days_before": 1, "at": "18:00"}]
    agency = {"name": "Talbus", "phone": "030 23125000"}
    site.network += "-printed"
    site.load(printed_document(agency=agency, rules={"booking_deadlines": deadlines}))
    page = site.visitors.open(f"/timetable?network={site.network}&stop=a", PHONE)
    terms = page.locator(".booking-terms")
    for text in ("030 23125000", "45 minutes before", "Trips Sat, Sun: 18:00 on the day before"):
        expect(terms).to_contain_text(text)
    expect(page.get_by_role("columnheader")).to_have_text(["Hour", "Mon–Fri", "Sat, Sun"])
    expect(page.get_by_role("cell")).to_have_text(["00", "00", "001", "001", "", "00"])
    expect(page.get_by_text("1) not via b")).to_be_visible()
    assert serious_violations(page) == []
