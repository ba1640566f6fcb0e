"""Says which rides a trip offers with what GTFS has: pickups and drop-offs at each call."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from app.domain.network import Line, Network
from app.domain.restrictions import Restrictions


class Offer(NamedTuple):
    """One may ride from each of the `pickups` to each later one of the `drop_offs`."""

    pickups: set[int]
    drop_offs: set[int]


def offers(
    network: Network,
    line: Line,
    stops: Sequence[str],
    no_boarding: frozenset[int] = frozenset(),
    no_alighting: frozenset[int] = frozenset(),
) -> list[Offer]:
    """Offers that together allow exactly the permitted rides along `stops`.

    One is enough, unless a forbidden pair lies between rides that are allowed.
    """
    both = (network.restrictions, line.restrictions)
    rules = Restrictions(
        frozenset().union(*(one.boarding_only for one in both)),
        frozenset().union(*(one.alighting_only for one in both)),
        tuple(pair for one in both for pair in one.forbidden),
    )
    pickups = {i for i, stop in enumerate(stops) if stop not in rules.alighting_only} - no_boarding
    drop_offs = {i for i, stop in enumerate(stops) if stop not in rules.boarding_only}
    whole = Offer(pickups, drop_offs - no_alighting)
    if rules.forbidden:
        return _without_forbidden(whole, stops, rules.allows)
    return [whole] if min(pickups, default=len(stops)) < max(whole.drop_offs, default=0) else []


def _without_forbidden(
    whole: Offer, stops: Sequence[str], allows: Callable[[str, str], bool]
) -> list[Offer]:
    """A pickup joins an earlier one's offer if the same drop-offs lie ahead of both."""
    found: list[Offer] = []
    is_restricted = False
    for call in sorted(whole.pickups):
        ahead = {at for at in whole.drop_offs if at > call and stops[at] != stops[call]}
        allowed = {at for at in ahead if allows(stops[call], stops[at])}
        is_restricted |= allowed != ahead
        if not allowed:
            continue
        if same := next((one for one in found if one.drop_offs & ahead == allowed), None):
            same.pickups.add(call)
        else:
            found.append(Offer({call}, allowed))
    return [whole] if found and not is_restricted else found
