from html.parser import HTMLParser

from app.domain.times import HOUR
from app.simulation.diagram import PlaceAxis, TimeAxis, drive_strokes, load_path
from app.simulation.figures import Tally
from app.simulation.movements import Drive, trace
from app.simulation.report import render_report
from tests.simulation.test_figures import PLAN, RIDERS
from tests.support.networks import DAY, cross, cross_document, network_of, vehicle

MARKUP = '"></title></svg><script>alert(1)</script><img src=x> {{ 7 * 7 }} & Söhne'
ONE_HOUR = TimeAxis(0, HOUR)  # 16 pixels a minute


class Page(HTMLParser):
    def __init__(self, network, plan=PLAN, caption=""):
        super().__init__()
        self.tags, self.texts = [], []
        duties = network.duties(DAY)
        movements = trace(network, duties, plan, RIDERS)
        self.feed(render_report(network, duties, movements, Tally().figures(), caption))

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.texts.append(data)

    def count(self, kind):
        return sum(tag == "path" and attrs["class"] == kind for tag, attrs in self.tags)


def test_every_drive_and_load_is_drawn():
    page = Page(cross())
    assert [page.count(kind) for kind in ("loaded", "empty", "load", "shift")] == [4, 3, 2, 2]
    assert {"08:09 b → 08:14 c, 3 aboard", "3 of 5", "2 of 5"} <= set(page.texts)


def test_names_stay_text_and_nothing_is_fetched():
    document = cross_document(name=MARKUP)
    for entry in (*document["stops"], *document["lines"], *document["vehicles"]):
        entry["name"] = MARKUP
    page = Page(network_of(document), caption=MARKUP)
    assert [tag for tag, _ in page.tags] == [tag for tag, _ in Page(cross()).tags]
    assert MARKUP in page.texts
    links = [attrs[name] for _, attrs in page.tags for name in ("src", "href") if name in attrs]
    assert links == ["#line-1", "#line-2"]


def test_a_day_without_shifts_says_so():
    shifts = [{"start": "06:00", "end": "20:00", "calendar": "sundays"}]
    calendars = [{"id": "sundays", "weekdays": ["sun"]}]
    network = cross(vehicles=[vehicle("e1", "east", shifts=shifts)], calendars=calendars)
    assert "No vehicle has a shift on this day." in Page(network, {}).texts


def test_stops_are_spaced_by_distance_below_the_depot():
    line = {"id": "east", "stops": ["a", "b", "d"]}
    network = cross(lines=[line], vehicles=[vehicle("e1", "east", depot="n")])
    assert PlaceAxis(network.lines["east"]).rows == [("n", 0), ("a", 26), ("b", 106), ("d", 266)]


def test_a_drive_round_a_loop_leaves_at_one_edge_and_enters_at_the_other():
    ring = {"id": "ring", "stops": ["b", "n", "d", "s"], "circular": True}
    places = PlaceAxis(cross(lines=[ring], vehicles=[vehicle("r", "ring")]).lines["ring"])
    tour = [Drive("s", "b", 0, 600, 7, 1), Drive("b", "n", 600, 1200, 7, 1)]
    paths = [stroke.path for stroke in drive_strokes(tour, ONE_HOUR, places)]
    assert paths == ["M0.0 180L160.0 240M160.0 0L160.0 0", "M160.0 0L320.0 60"]


def test_load_is_drawn_as_a_share_of_capacity():
    tour = [Drive("a", "b", 0, 60, 1, 0), Drive("b", "c", 60, 600, 1, 2)]
    assert load_path(tour, ONE_HOUR, 4) == "M16.0 0V-13.0H160.0V0Z"
