"""Saves empty runs: two vehicles swap the rest of their day, where moving trips allows that."""

from collections.abc import Callable, Iterator

import numpy as np

from app.fleet.block_plan import blocks_of, links_of
from app.fleet.problem import Blocks, Ints
from app.fleet.timetabling import Timetabler

PARTNERS = 5  # tried for each empty run


def swap_for_cost(
    timetabler: Timetabler, blocks: Blocks, may_go_on: Callable[[], bool]
) -> Blocks | None:
    """Cheaper blocks for which a timetable exists, or None if no swap gives any."""
    problem, links = timetabler.problem, links_of(blocks)
    cents = problem.empty_cents[problem.destinations[links[:, 0]], problem.origins[links[:, 1]]]
    changed = False
    for link in np.argsort(-cents, kind="stable")[: np.count_nonzero(cents)].tolist():
        if not may_go_on():
            break
        for swapped in _swaps(timetabler, links, link):
            if timetabler.earliest(swapped) is not None:
                links, changed = swapped, True
                break
    return blocks_of(len(problem.trips), dict(links.tolist())) if changed else None


def _swaps(timetabler: Timetabler, links: Ints, link: int) -> Iterator[Ints]:
    """The links after each swap with `link` that saves cost and may fit, the best first."""
    problem = timetabler.problem
    earliest, latest = timetabler.earliest(links), timetabler.latest(links)
    assert earliest is not None and latest is not None
    firsts, seconds = links.T
    first, second = (np.full(len(links), trip) for trip in links[link])

    def cents(before: Ints, after: Ints) -> Ints:
        return problem.empty_cents[problem.destinations[before], problem.origins[after]]

    saving = cents(first, second) + cents(firsts, seconds)
    saving -= cents(first, seconds) + cents(firsts, second)
    for before, after in ((first, seconds), (firsts, second)):
        ready = earliest[problem.ends[before]] + problem.gap(before, after)
        saving[ready > latest[problem.starts[after]]] = 0
    for partner in np.argsort(-saving, kind="stable")[:PARTNERS]:
        if saving[partner] > 0:
            swapped = links.copy()
            swapped[[link, partner], 1] = links[[partner, link], 1]
            yield swapped
