"""Prices a wish. Offers and bookings both come here, so they cannot differ."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

from pydantic_core import to_jsonable_python

from app.domain.fares import DirectRoute, FareKind, Price
from app.domain.network import Line, Network
from app.planning.routes.router import Router
from app.planning.routes.tree import RouteLeg
from app.services.core.day import router_for
from app.store.booking.bookings import Wish
from app.store.db.tables import Row


def price_of(network: Network, wish: Wish) -> Price | None:
    """Price a wish by its stops, its party and the time asked for. None without fares."""
    if (fares := network.fares) is None:
        return None
    route = DirectRoute()
    if fares.kind is not FareKind.FLAT:
        route = direct_route(router_for(network), wish.origin, wish.destination)
    local_time = wish.moment.astimezone(network.zone)
    return fares.price(route, local_time, wish.passengers, wish.passenger_types or {})


def stored_price(network: Network, wish: Wish) -> Any:
    """The price as a booking's row holds it."""
    return to_jsonable_python(price_of(network, wish))


def price_after_change(network: Network, row: Row, wish: Wish) -> Any:
    """The stored price of a changed ride. It stays unless the change itself alters the fare.

    So someone who moves a ride by ten minutes does not pay for a rise in fares since booking.
    """
    price = stored_price(network, wish)
    return row.price if price == stored_price(network, Wish.of(row)) else price


def types_to_keep(network: Network, booked: Mapping[str, int]) -> dict[str, int]:
    """The passenger types that a change carries over.

    The first type needs no count, as it takes up the rest of a party that grows or shrinks.
    """
    others = network.fares.passenger_types[1:] if network.fares else ()
    return {kind.id: booked[kind.id] for kind in others if kind.id in booked}


def total_price(prices: Sequence[Price]) -> Price | None:
    """What several rides cost together."""
    if not prices:
        return None
    items = tuple(item for price in prices for item in price.items)
    return Price(sum(price.amount for price in prices), prices[0].currency, items)


@lru_cache(maxsize=10_000)
def direct_route(router: Router, origin: str, destination: str) -> DirectRoute:
    network = router.network
    is_known = origin in network.stops and destination in network.stops
    fastest = router.fastest(origin, destination) if is_known else None
    journeys = router.tree(origin, destination, *fastest).journeys if fastest else ()
    if not journeys:  # such a booking is rejected
        return DirectRoute(0, (origin, destination))
    legs = [(network.lines[leg.line], leg) for leg in journeys[0]]
    km = sum(line.drive_km(leg.origin, leg.destination) for line, leg in legs)
    return DirectRoute(round(km * 1000), [stop for one in legs for stop in _stops_passed(*one)])


def _stops_passed(line: Line, leg: RouteLeg) -> list[str]:
    first, last, size = line.position[leg.origin], line.position[leg.destination], len(line.stops)
    steps = (last - first) * leg.direction % size
    return [line.stops[(first + leg.direction * step) % size] for step in range(steps + 1)]
