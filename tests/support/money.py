"""Fares and a contractor for the cross network."""

FARES = {
    "passenger_types": [
        {"id": "adult", "name": "Adult", "prices": [250]},
        {"id": "child", "name": "Child", "prices": [130]},
        {"id": "pass", "name": "Season ticket", "free": True},
    ],
    "surcharges": [{"name": "Evening", "amount": 100, "start": "18:00", "end": "29:00"}],
}
RATES = {
    "per_run": 300,
    "per_loaded_km": 185,
    "per_empty_km": 77,
    "per_hour": 2150,
    "per_shift_hour": 125,
}


def with_money(document):
    """The first vehicle belongs to the company `taxi`, and the second to `coach`."""
    first, second, *others = document["vehicles"]
    owned = [first | {"company": "taxi", "plate": "AB-C 1"}, second | {"company": "coach"}]
    companies = [{"id": "taxi", "name": "Taxi firm", "rates": RATES}, {"id": "coach"}]
    return document | {"fares": FARES, "companies": companies, "vehicles": owned + others}
