"""Contact details go on request and with age, from every table."""

import pytest
import sqlalchemy as sa

from app.services.booking.erasing import erase_expired
from tests.support.examples import CONTACT, ORDER, RIDE, URL, WEBHOOK, bearer
from tests.support.networks import DAY, cross_document

REASON = "At the doctor's on Tuesday"
PERSONAL = [*CONTACT.values(), REASON]


@pytest.fixture
def order(harness, client):
    """A public return trip with a contact, whose second half is cancelled with a reason."""
    harness.load(cross_document(rules={"public_booking": True}))
    client.post(f"{URL}/webhooks", json=WEBHOOK)
    order = client.post(f"{URL}/orders", json=ORDER, headers={"Authorization": ""}).json()
    harness.decide()
    client.post(f"/v1/bookings/{order['bookings'][1]['id']}/cancel", json={"reason": REASON})
    return order


def tables_with(harness, *texts):
    with harness.context.engine.connect() as connection:
        return {
            table
            for table in sa.inspect(connection).get_table_names()
            for row in connection.scalars(sa.text(f"SELECT whole::text FROM {table} whole"))
            if any(text in row for text in texts)
        }


def test_a_passenger_erases_every_copy_and_keeps_the_ride(harness, client, order):
    copies = {"contacts", "bookings", "audit_entries", "webhook_deliveries"}
    assert tables_with(harness, *PERSONAL) == copies
    schedule = f"{URL}/vehicles/e1/schedule"
    tag = {"If-None-Match": client.get(schedule).headers["ETag"]}
    for _ in "12":
        answer = client.delete(f"/v1/orders/{order['id']}/contact", headers=bearer(order["token"]))
        assert answer.status_code == 204
    assert tables_with(harness, *PERSONAL) == set()
    ride = order["bookings"][0]["id"]
    assert client.get(schedule, headers=tag).json()["bookings"][ride]["contact"] is None
    assert harness.read(ride).status == "accepted"
    trail = client.get(f"{URL}/audit", params={"action": "booking.contact_erased"}).json()
    assert [entry["actor"]["role"] for entry in trail["entries"]] == ["passenger"] * 2


def test_erasing_one_booking_leaves_the_others(harness, client, order):
    there, back = (booking["id"] for booking in order["bookings"])
    client.delete(f"/v1/bookings/{there}/contact")
    assert harness.read(there).contact is None
    assert harness.read(back).contact.name == CONTACT["name"]


def test_details_are_kept_for_thirty_days_after_the_ride(harness, client, order):
    later = RIDE | {"depart_after": "2030-05-07T08:00:00", "contact": {"name": "A day later"}}
    client.post(f"{URL}/bookings", json=later)
    erase_expired(harness.context)
    assert "holders" in tables_with(harness, order["bookings"][0]["id"])
    harness.wait(days=30)
    erase_expired(harness.context)
    assert "holders" not in tables_with(harness, order["bookings"][0]["id"])
    assert "contacts" in tables_with(harness, *PERSONAL)
    harness.wait(days=1)
    erase_expired(harness.context)
    assert tables_with(harness, *PERSONAL) == set()
    assert tables_with(harness, "A day later") == {"contacts"}
    assert len(client.get(f"{URL}/bookings", params={"date": DAY}).json()["bookings"]) == 2
