from app.planning.routes.promises import admit, tree_for
from app.planning.routes.router import Fastest, Router
from tests.support.networks import DAY, booking, cross, cross_document, network_of, vehicle


def test_the_fastest_journey_counts_boarding_and_the_stops_own_transfer_time():
    document = cross_document()
    document["stops"][2]["transfer_seconds"] = 300
    assert Router(network_of(document)).fastest("a", "s") == Fastest(120 + 600 + 300 + 300, legs=2)


def test_a_circular_line_goes_both_ways_unless_it_is_one_way():
    def directions(**kind):
        network = cross(
            lines=[{"id": "o", "stops": list("bnds"), **kind}], vehicles=[vehicle("v", "o")]
        )
        return [
            journey[0].direction for journey in Router(network).tree("d", "b", 3600, 1).journeys
        ]

    assert directions() == [-1]
    assert directions(circular=True) == [1, -1]
    assert directions(circular=True, one_way=True) == [1]


def test_the_tree_holds_only_journeys_within_the_limits():
    lines = [{"id": "east", "stops": list("abcd")}, {"id": "south", "stops": list("bnds")}]
    router = Router(cross(lines=lines))

    def changes(longest, legs):
        journeys = router.tree("a", "s", longest, legs).journeys
        return [[leg.origin for leg in journey[1:]] for journey in journeys]

    assert changes(3600, 2) == [["b"], ["d"]]
    assert changes(1200, 2) == [["b"]]
    assert changes(3600, 1) == []


def test_lines_off_duty_do_not_crowd_the_one_on_duty_out_of_a_capped_tree():
    stops = [str(number) for number in range(30)]
    slow = [[abs(one - other) * 63 for other in range(30)] for one in range(30)]
    night = [f"night{number}" for number in range(4)]
    network = cross(
        stops=[{"id": stop, "x": int(stop), "y": 0} for stop in stops],
        lines=[
            *({"id": line, "stops": stops} for line in night),
            {"id": "day", "stops": stops, "matrix": {"places": stops, "seconds": slow}},
        ],
        rules={"dwell_seconds": 1},
        vehicles=[vehicle("d", "day"), *(vehicle(line, line, "22:00", "26:00") for line in night)],
    )
    duties = {duty.vehicle.line: [duty] for duty in network.duties(DAY)}
    ride = admit(Router(network), duties, booking("1", "0", "29", "10:00"))
    tree = tree_for(Router(network), ride, duties_by_line=duties)
    assert [[leg.line for leg in journey] for journey in tree.journeys] == [["day"]]
    capped = tree_for(Router(network), ride)
    assert not capped.complete
    assert ["day"] in [[leg.line for leg in journey] for journey in capped.journeys]
