import pytest
from playwright.sync_api import expect

from tests.support.browser import card, serious_violations, upload
from tests.support.timetables import NEAR_MISS, feed_zip

JOB_MILLISECONDS = 180_000  # jobs run at low priority, so other tests leave them little CPU


@pytest.fixture
def page(site):
    return site.operator("Fleet planning")


def test_a_timetable_is_retimed_and_its_result_read(page):
    blocks = card(page, "Vehicle blocks")
    upload(blocks, "feed.zip", feed_zip(NEAR_MISS))
    blocks.get_by_label("Shift trips").check()
    blocks.get_by_role("button", name="Start").click()
    page.get_by_role("button", name="Result").click(timeout=JOB_MILLISECONDS)
    expect(page.locator("dialog .tiles dd").first).to_have_text("1")
    expect(page.locator("dialog .point.chosen")).to_have_count(1)
    assert serious_violations(page) == []
    with page.expect_download() as download:
        page.get_by_role("button", name="Timetable with blocks").click()
    assert download.value.path().read_bytes().startswith(b"PK")


def test_the_fleet_is_sized_for_the_days_bookings(site, page):
    site.book("weiden", "buchholz")
    card(page, "Fleet size").get_by_role("button", name="Start").click()
    page.get_by_role("button", name="Result").click(timeout=JOB_MILLISECONDS)
    expect(page.locator("dialog .tiles dd").first).to_contain_text("2 vehicles")


def test_a_long_job_is_cancelled(site, page):
    rows = "".join(f"weiden,oberau,{8 + n // 60}:{n % 60:02}\n" for n in range(600))
    sizing = card(page, "Fleet size")
    sizing.get_by_text("More options").click()
    upload(sizing, "bookings.csv", f"origin,destination,depart_after\n{rows}")
    sizing.get_by_role("button", name="Start").click()
    expect(card(page, "Jobs")).to_contain_text("Running")
    page.get_by_role("button", name="Cancel").click()
    expect(card(page, "Jobs")).to_contain_text("Cancelled")
