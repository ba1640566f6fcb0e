"""Seeded random instances that use every feature of the model."""

import random
from dataclasses import replace

from app.domain.booking import Booking
from app.domain.shift import Load
from app.domain.times import HOUR, format_clock
from tests.support.networks import network_of


def random_document(rng, most_vehicles=2):
    stops = list("abcdef")
    orders = [rng.sample("abcd", 4), rng.sample(rng.choice(["def", "cdef"]), 3)]

    def matrix(low, high):
        return [[rng.randint(low, high) for _ in stops] for _ in stops]

    def vehicle(line, number):
        shift = {"start": rng.choice(["07:00", "08:10"]), "end": rng.choice(["09:40", "13:00"])}
        if rng.random() < 0.2:
            shift["breaks"] = [{"start": "08:50", "end": "09:00"}]
        room = {"seats": rng.randint(2, 4), "wheelchairs": rng.choice([0, 1, 2])}
        depot = rng.choice(stops)
        return {"id": f"{line}-{number}", "line": line, "depot": depot, "shifts": [shift], **room}

    return {
        "timezone": "UTC",
        "rules": {
            "dwell_seconds": rng.choice([30, 120]),
            "objective": rng.choice(["distance", "load_time"]),
            "ride_limit": {"kind": rng.choice(["logarithmic", "proportional"])},
        },
        "stops": [{"id": stop, "transfer_seconds": rng.choice([10, 120, 300])} for stop in stops],
        "lines": [
            {
                "id": line,
                "stops": order,
                "circular": rng.random() < 0.5,
                "one_way": rng.random() < 0.1,
            }
            for line, order in zip("12", orders, strict=True)
        ],
        "vehicles": [
            vehicle(line, number)
            for line in "12"
            for number in range(rng.randint(1, most_vehicles))
        ],
        "matrix": {"places": stops, "seconds": matrix(120, 700), "metres": matrix(1000, 9000)},
    }


def share_and_price(document, rng):
    """Let most vehicles change line, and mostly plan by prices, with some vehicles' own rates."""
    document["rules"]["objective"] = rng.choice(["distance", "load_time", "price", "price"])
    document["rules"]["no_new_transfers"] = rng.random() < 0.5
    for vehicle in document["vehicles"]:
        if rng.random() < 0.75:
            vehicle["lines"] = "all"
        if rng.random() < 0.4:
            names = ("per_run", "per_loaded_km", "per_empty_km", "per_hour")
            vehicle["rates"] = {name: rng.choice([0, 50, 200]) for name in names}


def random_instance(seed, bookings, span=HOUR // 2, most_vehicles=2, shared=False):
    """With `shared`, there are also prices, and bookings that limit their transfers."""
    rng = random.Random(seed)
    document = random_document(rng, most_vehicles)
    if shared:
        share_and_price(document, rng)
    network = network_of(document)
    served = sorted({stop for line in network.lines.values() for stop in line.stops})

    def booking(number):
        time = 8 * HOUR + rng.randrange(span)
        times = rng.choice([(time, None), (time, None), (None, time + 1800), (time, time + 2400)])
        party = rng.choice([Load(1), Load(1), Load(2), Load(0, 1), Load(1, 1)])
        booked_at = time - rng.choice([0, 300, 900, 2 * HOUR])
        return Booking(
            f"{number}@{format_clock(time)}", *rng.sample(served, 2), party, *times, booked_at
        )

    made = [booking(number) for number in range(bookings)]
    if shared:
        made = [replace(one, max_transfers=rng.choice([None, None, 0, 1])) for one in made]
    return network, made
