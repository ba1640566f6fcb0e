"""The cross network with printed trips."""

from tests.support.networks import cross_document


def trip(name, calls, **more):
    """`calls` reads like "a 08:00 b 08:06"."""
    words = calls.split()
    return {"id": name, "stops": words[::2], "times": words[1::2], **more}


def printed_document(*, south_is_free=False, **changes):
    document = cross_document(calendars=[{"id": "weekend", "weekdays": ["sat", "sun"]}], **changes)
    document["rules"] = {"dwell_seconds": 30, "transfer_seconds": 120} | document.get("rules", {})
    east, south = document["lines"]
    east["trips"] = [
        trip("101", "a 08:00 b 08:06 c 08:12 d 08:18"),
        trip("102", "d 09:00 c 09:06 b 09:12 a 09:18", no_boarding=[2]),
        trip("103", "a 10:00 c 10:12 d 10:18", headsign="Market"),
        trip("105", "a 12:00 b 12:06 c 12:12 d 12:18", calendar="weekend"),
    ]
    if not south_is_free:
        south["trips"] = [trip("201", "n 08:24 c 08:30 s 08:36")]
    return document
