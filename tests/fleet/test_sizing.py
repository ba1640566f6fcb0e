from app.domain.check import check_plan
from app.fleet.sizing import Wanted, size_fleet
from app.fleet.splits import SplitJudge
from app.planning.budget import Deadline
from tests.support.networks import DAY, ample, booking, cross, vehicle

# Three full buses on the east line at once, and one rider on the south line.
RUSH = [booking(f"east{n}", "a", "d", "08:00", party=(4, 0)) for n in range(3)]
RUSH += [booking("south", "n", "s", "08:00")]


def sized(network, demand, deadline=None, **wanted):
    judge = SplitJudge(network, demand)
    return size_fleet(judge, Wanted(iterations=50, **wanted), deadline or ample())


def test_vehicles_go_to_the_line_that_needs_them():
    sizing = sized(cross(), {DAY: RUSH}, acceptance=1)
    assert [(trial.vehicles, trial.accepted) for trial in sizing.sizes] == [
        (n, n) for n in (1, 2, 3, 4)
    ]
    assert sizing.smallest.split == (3, 1)
    assert sizing.smallest.km == 3 * 30 + 20
    assert (sizing.present.split, sizing.present.accepted, sizing.complete) == ((1, 1), 2, True)


def test_one_size_is_improved_by_moving_vehicles_between_lines():
    fleet = [vehicle("e1", "east"), vehicle("s1", "south"), vehicle("s2", "south")]
    sizing = sized(cross(vehicles=fleet), {DAY: RUSH[:3]}, fewest=3, most=3)
    assert [(trial.split, trial.accepted) for trial in sizing.sizes] == [((3, 0), 3)]


def test_a_target_out_of_reach_ends_the_search():
    sizing = sized(cross(), {DAY: [RUSH[0], booking("lost", "a", "island", "08:00")]})
    assert sizing.complete and sizing.smallest is None
    assert {trial.accepted for trial in sizing.sizes} == {1}


def test_a_line_without_vehicles_can_get_some():
    sizing = sized(cross(vehicles=[vehicle("e1", "east")]), {DAY: RUSH[2:]})
    assert (sizing.present.split, sizing.smallest.split) == ((1, 0), (1, 1))


def test_without_time_the_present_fleet_is_still_reported():
    sizing = sized(cross(), {DAY: RUSH}, Deadline(lambda: 0, 0))
    assert not sizing.complete
    assert [(trial.split, trial.accepted) for trial in sizing.sizes] == [((1, 1), 2)]


def test_the_plan_of_a_split_passes_the_plan_check():
    judge = SplitJudge(cross(), {DAY: RUSH})
    network, solution = judge.network_with((2, 0)), judge.solve_day((2, 0), DAY, 50, ample())
    assert len(solution.rides) == 2
    assert check_plan(network, network.duties(DAY), solution.plan, solution.rides) == []
