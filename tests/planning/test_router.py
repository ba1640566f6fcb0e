from app.planning.routes.router import Fastest, Router
from tests.support.networks import cross, cross_document, network_of, vehicle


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
