"""Searches one timetable, and keeps what it has prepared for recent days and options."""

from copy import copy
from datetime import date, datetime
from functools import lru_cache

from app.timetable.changes import Changes, Nodes
from app.timetable.graph import Graph
from app.timetable.journey import TripLeg
from app.timetable.live import Reports
from app.timetable.model import Timetable
from app.timetable.options import MAX_TRANSFERS, Options
from app.timetable.patterns import patterns_around
from app.timetable.places import Places
from app.timetable.query import Query


class JourneyPlanner:
    """Several threads may use one planner."""

    def __init__(self, timetable: Timetable) -> None:
        self.timetable, self.places = timetable, Places(timetable)
        nodes = self.nodes = Nodes(timetable)
        self.changes = lru_cache(8)(lambda walking: Changes(timetable, nodes, walking))
        self._follow({})

    def with_reports(self, reports: Reports) -> "JourneyPlanner":
        planner = copy(self)
        # A diversion may be older than the feed, and lead to a stop that is gone.
        stops = self.timetable.stops
        planner._follow(
            {k: r for k, r in reports.items() if all(c.stop in stops for c in r.course)}
        )
        return planner

    def _follow(self, reports: Reports) -> None:
        self.reports = reports
        timetable, nodes, changes = self.timetable, self.nodes, self.changes
        patterns = lru_cache(4)(lambda day: patterns_around(timetable, nodes, reports, day))

        @lru_cache(8)
        def graph(day: date, options: Options) -> tuple[Graph, int]:
            prepared = Graph(timetable, nodes, changes(options.walking), patterns(day), options)
            return prepared, timetable.epoch(day)

        self._graph = graph

    def ask(self, origin: str | TripLeg, destination: str, at: int, options: Options) -> Query:
        """The ends are ids of stops or stations, and `at` is a POSIX time.

        With a leg as the origin, the passenger gets off it at that time and rides on.
        """
        day = datetime.fromtimestamp(at, self.timetable.zone).date()
        graph, epoch = self._graph(day, options._replace(max_transfers=MAX_TRANSFERS))
        return Query(graph, epoch, origin, destination, at, options)
