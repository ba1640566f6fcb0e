"""The soak's network: the demo's shared vehicles, with a printed line and a booking deadline."""

from app.domain.times import format_clock
from app.services.demo.network import demo_document

PRINTED_LINE, DEADLINE_LINE = "2", "3"
DEADLINE_MINUTES = 60
DEADLINE_STOPS = ("kaltenbrunn", "sankt-veit", "buchholz", "lindach", "auhof")  # on no other line
HOP_SECONDS = 420


def soak_document(zone):
    document = demo_document().model_dump(mode="json") | {"timezone": zone}
    lines = {line["id"]: line for line in document["lines"]}
    lines[DEADLINE_LINE]["booking_deadlines"] = [{"minutes": DEADLINE_MINUTES}]
    stops = lines[PRINTED_LINE]["stops"]
    lines[PRINTED_LINE]["trips"] = [
        {
            "id": f"{name}{start}",
            "stops": calls,
            "times": [format_clock(start + HOP_SECONDS * hop) for hop in range(len(calls))],
        }
        for start in range(6 * 3600, 22 * 3600, 1200)
        for name, calls in (("out", stops), ("back", stops[::-1]))
    ]
    bus = document["vehicles"][0]
    document["vehicles"] += [
        bus | {"id": "21", "line": PRINTED_LINE},
        {key: bus[key] for key in bus.keys() - {"lines"}} | {"id": "31", "line": DEADLINE_LINE},
    ]
    return document
