from app.services.customer.records import find_customers
from app.services.demo import rides
from app.services.demo.network import DEMO, load_demo


def test_the_demo_has_regulars_with_rides_and_one_who_is_blocked(harness, monkeypatch):
    monkeypatch.setattr(rides, "DAYS", (1,))
    load_demo(harness.context)
    rides.fill_demo(harness.context)
    *regulars, blocked = find_customers(harness.context, DEMO, "fahrg", 10)
    assert sum(regular.rides for regular in regulars) >= 3
    assert blocked.block and not any(regular.block for regular in regulars)
