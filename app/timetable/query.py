"""The questions that can be asked about one origin, goal and time. Times are POSIX seconds."""

import numpy as np

from app.timetable.arrays import NEVER, NONE, Ints, Records
from app.timetable.decisions import DecisionGraph, Unfolding, first_label
from app.timetable.delays import MODES, DelayModel
from app.timetable.graph import Graph
from app.timetable.journey import Journey, TripLeg, Walk, undominated
from app.timetable.meat import FULL, new_meat, run_meat
from app.timetable.options import Options
from app.timetable.patterns import HORIZON
from app.timetable.raptor import Search, new_search, run_rounds
from app.timetable.walking import LeastWalking

_NO_SLACK = np.zeros(len(MODES), np.int32)


class Query:
    def __init__(
        self,
        graph: Graph,
        epoch: int,
        origin: str | TripLeg,
        destination: str,
        at: int,
        options: Options,
    ) -> None:
        self.graph, self._epoch, self._at = graph, epoch, at - epoch
        fresh = isinstance(origin, str)
        self._origin = (
            graph.end(origin, leaving=True) if isinstance(origin, str) else graph.after(origin)
        )
        self._goal = graph.end(destination, leaving=False)
        self._most_rides = options.most_rides
        self._goal_stops = (
            graph.timetable.platforms(destination) if fresh and not options.via else []
        )

    def earliest_arrival(self) -> list[Journey]:
        """The best journey for each number of transfers that gains time, the earliest first."""
        journeys = self._walk(self._at) + self._leaving_from(self._at)
        return undominated(journeys, [(j.arrive, j.transfers) for j in journeys])

    def latest_departure(self) -> list[Journey]:
        """The same for arriving by the time asked for, the latest departure first."""
        journeys = self._walk(self._at, arriving=True)
        back, forth = self._search(mirrored=True), self._search(mirrored=False)
        self._run(back, True, -self._at, HORIZON - self._at, self._most_rides)
        for rides, reached in enumerate(back.reached.tolist()):
            if reached != NEVER:
                best = self._run(forth, False, -reached, self._at, rides)
                journeys.append(self._read(forth, best, mirrored=False))
        return undominated(journeys, [(-j.depart, j.transfers) for j in journeys])

    def departures_until(self, last: int) -> list[Journey]:
        """All that leave by `last` and that none beats in departure, arrival and transfers."""
        found: list[Journey] = []
        start = self._at
        while start <= last - self._epoch and (journeys := self._leaving_from(start)):
            found += journeys
            start = min(journey.depart for journey in journeys) - self._epoch + 1
        walks = self._walk(self._at)
        on_foot = min((walk.arrive - walk.depart for walk in walks), default=NEVER)
        good = undominated(found, [(j.arrive, -j.depart, j.transfers) for j in found])
        kept = [j for j in good if j.depart <= last and j.arrive - j.depart < on_foot]
        return sorted(walks + kept, key=lambda journey: (journey.depart, journey.arrive))

    def earliest_safe_arrival(self, delays: DelayModel) -> list[Journey]:
        """As `earliest_arrival`, with every change long enough for the greatest delay."""
        search = self._search(mirrored=False, slack=delays.most)
        self._run(search, False, self._at, self._at + HORIZON, self._most_rides)
        journeys = self._walk(self._at) + [
            self._read(search, int(rides), mirrored=False)
            for rides in np.flatnonzero(search.reached != NEVER)
        ]
        return undominated(journeys, [(j.arrive, j.transfers) for j in journeys])

    def minimum_expected_arrival(
        self, delays: DelayModel, alpha: float = 2, minutes_per_transfer: float = 0
    ) -> DecisionGraph | Journey | None:
        """A journey if walking is best, and None if no journey is safe.

        No branch is scheduled to take longer than `alpha` times the earliest safe journey.
        """
        search, walks = self._search(mirrored=False, slack=delays.most), self._walk(self._at)
        rides = self._run(search, False, self._at, self._at + HORIZON, self._most_rides)
        if not rides:
            return walks[0] if walks else None
        safe = int(search.reached[rides])
        until = self._at + min(HORIZON, int(alpha * (safe - self._at)))
        labels = self._labels(delays, until)
        first = first_label(labels, self._origin, self._at, minutes_per_transfer)
        if walks and walks[0].arrive <= self._epoch + labels["value"][first]:
            return walks[0]
        unfolding = Unfolding(self.graph, labels, self._goal, delays, self._epoch, until)
        unfolding.step(first)
        steps, transfers = list(unfolding.steps.values()), int(labels["rides"][first]) - 1
        ends = self._origin, self._goal
        return DecisionGraph(steps, transfers, self._epoch + safe, self.graph, *ends)

    def least_walking(self, journey: Journey) -> Journey:
        """The journey, or one with less walking that is as good in its times and transfers."""
        rides = len(journey.trip_legs)
        if rides in (0, len(journey.legs)):
            return journey
        graph, epoch = self.graph, self._epoch
        back = new_search(graph.forward, graph.never, _NO_SLACK, graph.never, rides)
        self._run(back, True, epoch - journey.arrive, epoch - journey.depart, rides)
        return LeastWalking(graph, epoch, self._origin, self._goal, back).instead_of(journey)

    def along(self, legs: list[TripLeg]) -> Journey | None:
        """The journey that these legs make, unless an end is too far to walk."""
        if (
            legs
            and legs[0].origin in self._origin.walks
            and legs[-1].destination in self._goal.walks
        ):
            return self.graph.journey(legs, self._origin, self._goal)
        return None

    def _labels(self, delays: DelayModel, until: int) -> Records:
        graph = self.graph
        to_all = new_search(graph.forward, graph.never, _NO_SLACK, graph.never, self._most_rides)
        self._run(to_all, False, self._at, until, self._most_rides)
        room = 64
        while True:
            meat = new_meat(graph.forward, to_all.ready, self._goal.seconds, delays, room)
            count = run_meat(graph.forward, graph.backward, meat, until, self._most_rides)
            if count != FULL:
                return meat.labels[:count]
            room *= 4

    def _leaving_from(self, start: int) -> list[Journey]:
        """Each arrival is searched again backwards, so that no one leaves earlier than needed."""
        forth = self._search(mirrored=False)
        best = self._run(forth, False, start, start + HORIZON, self._most_rides)
        # No one leaves a node before they can be there. The search knows that up to its arrival.
        too_early = 1 - np.minimum(forth.ready, forth.reached[best])
        back = self._search(mirrored=True, useless=too_early)
        return [
            self._read(back, self._run(back, True, -reached, -start, rides), mirrored=True)
            for rides, reached in enumerate(forth.reached.tolist())
            if reached != NEVER
        ]

    def _search(
        self, *, mirrored: bool, slack: Ints = _NO_SLACK, useless: Ints | None = None
    ) -> Search:
        egress = (self._origin if mirrored else self._goal).seconds
        useless = self.graph.never if useless is None else useless
        return new_search(self.graph.forward, egress, slack, useless, self._most_rides)

    def _run(self, search: Search, mirrored: bool, start: int, until: int, rides: int) -> int:
        arrays = self.graph.backward if mirrored else self.graph.forward
        access = (self._goal if mirrored else self._origin).seconds
        return run_rounds(arrays, search, access, start, until, rides)

    def _read(self, search: Search, rides: int, *, mirrored: bool) -> Journey:
        legs, step = [], (rides + 1) * (self.graph.size + 1) - 1
        while step != NONE:
            board, alight, trip, step = search.steps[step].tolist()
            legs.append(self.graph.leg(self._epoch, board, alight, trip, mirrored))
        return self.graph.journey(legs if mirrored else legs[::-1], self._origin, self._goal)

    def _walk(self, time: int, *, arriving: bool = False) -> list[Journey]:
        """The whole way on foot, if it is short enough."""
        walks = self._origin.walks
        ways = [
            (walks[stop][1], walks[stop][0], stop) for stop in self._goal_stops if stop in walks
        ]
        if not ways:
            return []
        seconds, platform, stop = min(ways)
        depart = self._epoch + time - (seconds if arriving else 0)
        return [Journey((Walk(platform, stop, depart, depart + seconds),))]
