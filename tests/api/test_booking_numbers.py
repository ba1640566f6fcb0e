import re

from tests.support.full_database import BASE


def test_a_booking_is_found_by_its_number_however_that_is_written(harness, client):
    harness.load()
    first, second = harness.book("a", "b", "08:00"), harness.book("a", "b", "09:00")
    assert re.fullmatch(r"[1-9]\d{5}", first.number)
    assert sum(a != b for a, b in zip(first.number, second.number, strict=True)) > 2
    head, tail = first.number[:3], first.number[3:]
    for text in (first.number, f"{head} {tail}", f"#{head}-{tail}"):
        found = client.get(f"{BASE}/bookings", params={"q": text}).json()["bookings"]
        assert [booking["id"] for booking in found] == [first.id]
