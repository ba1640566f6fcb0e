"""The demo network: an invented valley that can be booked at any hour."""

from importlib.resources import files

from app.formats.network_file import parse_network
from app.formats.network_schema import NetworkDocument
from app.formats.text import parse_json
from app.services.access import SYSTEM
from app.services.context import Context
from app.services.demo.railway import railway_feed
from app.services.networks import list_networks, put_network
from app.services.timetables import put_timetable

DEMO = "demo"


def demo_document() -> NetworkDocument:
    return parse_network(parse_json((files(__package__) / "network.json").read_bytes(), DEMO))


def load_demo(context: Context) -> None:
    """An operator's edits to the demo network are kept."""
    if DEMO not in list_networks(context):
        put_network(context, DEMO, demo_document())
        put_timetable(context, SYSTEM, DEMO, railway_feed())
