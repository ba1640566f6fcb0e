"""Widens a line's hours to shifts that also hold the drives from and to its first stop."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from app.domain.rules import Rules
from app.formats.gtfs.route_lines import QUARTER_HOUR, Draft, Span
from app.formats.gtfs.service_hours import Period

FIVE_MINUTES = 300
STANDING = 2 * Rules.dwell_seconds  # to get on, and to get off


def with_depot_drives(draft: Draft, seconds: NDArray[np.int32]) -> Draft:
    """`seconds` are the driving times between the line's stops."""
    if draft.timetabled:
        periods = {route: dict(services) for route, services in draft.periods.items()}
        for span in draft.spans:
            if needed := _needed_for(span, draft.shape.stops, seconds):
                own = periods[draft.routes[0]]
                own[span.service] = [*own.get(span.service, ()), needed]
        return replace(draft, periods=periods)
    lead = _rounded_up(int(seconds[0].max()), FIVE_MINUTES)
    trail = _rounded_up(int(seconds[:, 0].max()) + STANDING, FIVE_MINUTES)
    periods = {
        route: {
            service: [(max(0, start - lead), end + trail) for start, end in windows]
            for service, windows in services.items()
        }
        for route, services in draft.periods.items()
    }
    return replace(draft, periods=periods)


def _needed_for(span: Span, stops: Sequence[str], seconds: NDArray[np.int32]) -> Period | None:
    """The hours that every ride on the first and the last trip needs, at the line's own times."""
    position = {stop: index for index, stop in enumerate(stops)}
    calls = [call for call, stop in enumerate(span.pattern) if stop in position]
    if len(calls) < 2:
        return None
    places = np.array([position[span.pattern[call]] for call in calls])
    start = int((np.array(span.first)[calls] - seconds[0, places]).min())
    ride_and_home = np.triu(seconds[np.ix_(places, places)] + seconds[places, 0], 1).max(axis=1)
    end = int((np.array(span.last)[calls] + ride_and_home).max()) + STANDING
    if len(calls) < len(span.pattern):  # its riders change from another line, and come later
        end += 2 * QUARTER_HOUR
    return max(0, start - start % QUARTER_HOUR), _rounded_up(end, QUARTER_HOUR)


def _rounded_up(seconds: int, step: int) -> int:
    return seconds + -seconds % step
