"""The demo network: an invented valley that can be booked at any hour."""

from importlib.resources import files

from app.formats.file.text import parse_json
from app.formats.network.network_file import parse_network
from app.formats.network.network_schema import NetworkDocument
from app.services.auth.caller import SYSTEM
from app.services.core.context import Context
from app.services.demo.railway import railway_feed
from app.services.demo.regulars import add_regulars
from app.services.journey.timetables import put_timetable
from app.services.network.networks import list_networks, put_network

DEMO = "demo"


def demo_document() -> NetworkDocument:
    return parse_network(parse_json((files(__package__) / "network.json").read_bytes(), DEMO))


def load_demo(context: Context) -> None:
    """Store the demo network, unless it is there.

    An operator's edits to the demo network are kept.
    """
    if DEMO not in list_networks(context):
        put_network(context, DEMO, demo_document())
        put_timetable(context, SYSTEM, DEMO, railway_feed())
        add_regulars(context, DEMO)
