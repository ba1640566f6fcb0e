"""The route tree of a ride: every journey it may take (Körner, section 2.2)."""

from dataclasses import dataclass
from typing import NamedTuple

ANY_TIME = (-(10**8), 10**8)


class RouteLeg(NamedTuple):
    """A stretch on one line. `direction` is 1 along the line's order and -1 against it.

    `window` is the earliest and the latest time at which the vehicle may depart from `origin`.
    """

    line: str
    origin: str
    destination: str
    direction: int
    window: tuple[int, int] = ANY_TIME


Journey = tuple[RouteLeg, ...]


class LegSlack(NamedTuple):
    """The least time that a ride spends before and after a leg, on any journey that has it.

    They turn a ride's window into the leg's: the leg departs no sooner than `before` after the
    first departure, and arrives no later than `after` before the final arrival.
    """

    before: int
    after: int


@dataclass(frozen=True, eq=False)
class RouteTree:
    """The tree as its paths from root to leaf, fastest first.

    Once a ride has begun some legs, its root moves to the end of them: what stays open are the
    journeys that start with those legs.
    """

    journeys: tuple[Journey, ...]
    slack: dict[RouteLeg, LegSlack]
    complete: bool  # false when a cap left slower journeys out
    buffer: int = 0  # seconds to spare at each transfer
    pinned: str | None = None  # the only vehicle for the legs on the lines that it serves
