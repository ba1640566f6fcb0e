"""Cuts a window out of a solution: the part that SCIP may rearrange.

Each tour gives one slice that ends with the vehicle empty. The events around a slice bound it by
their earliest and latest times. That can be too hopeful, so a result is confirmed by propagation.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from typing import NamedTuple

from app.domain.shift import Load
from app.planning.model import Model
from app.planning.search.arrays import ALIGHT, BOARD, NEVER, NONE, Record, as_object


@dataclass(eq=False, slots=True)
class Action:
    """A boarding or alighting that the window may hold, or the event at one end of a slice."""

    kind: int
    place: int
    ride: int
    extra: int
    opens: int = NEVER
    closes: int = -NEVER
    seats: int = 0
    wheelchairs: int = 0
    position: int = 0  # on the line of its run


@dataclass(eq=False, slots=True)
class Split:
    """A leg that some route of a ride has. `board` is None when the rider is already aboard."""

    line: int
    direction: int
    party: Load
    board: Action | None
    alight: Action
    vehicle: int = NONE  # the only one that may drive it


class Step(NamedTuple):
    action: Action
    event: int
    opens: int
    closes: int


class Rule(NamedTuple):
    """time[second] >= time[first] + lag"""

    first: Action
    second: Action
    lag: int


@dataclass(eq=False)
class Route:
    """One journey of a ride, as far as it lies in the window."""

    journey: int
    steps: list[Step]
    rules: list[Rule]
    transfers: int = 0  # if the rider gets off at each of its `changes`
    changes: list[Rule] = field(default_factory=list)  # transfers that staying seated would spare


@dataclass
class Job:
    ride: int
    required: bool
    free: bool  # all its open legs are in the window, so it may change its journey
    routes: list[Route]
    current: Route | None
    max_transfers: int = NEVER
    transfer_cost: float = 0.0


@dataclass(eq=False)
class Slice:
    tour: int
    head: list[int]
    inside: list[int]
    tail: list[int]
    start: Action
    end: Action
    aboard: frozenset[Split] = frozenset()


@dataclass
class Window:
    slices: list[Slice]
    jobs: list[Job] = field(default_factory=list)
    splits: list[Split] = field(default_factory=list)
    action_of: dict[int, Action] = field(default_factory=dict)  # of the present solution's events
    in_order: dict[Action, set[Action]] = field(default_factory=dict)  # what a route has after it


class Focus(NamedTuple):
    """About `size` rides that are nearest to `time`, on some lines or all."""

    time: int
    size: int
    lines: Collection[int] | None = None


WHOLE_DAY = Focus(0, NEVER)


def cut_window(model: Model, focus: Focus, waiting: Iterable[int]) -> Window:
    """`waiting` are the unserved rides that SCIP may add."""
    window = Window(_cut_slices(model, focus))
    inside = {event for piece in window.slices for event in piece.inside}
    rides = set(model.state.events["ride"][sorted(inside)].tolist()) | set(waiting)
    vehicles = (model.duties[piece.tour].vehicle for piece in window.slices)
    lines = {model.line_index[line] for vehicle in vehicles for line in vehicle.served_lines}
    for ride in sorted(rides):
        _JobBuilder(model, window, inside, lines, ride).add_job()
    riding = {split.alight: split for split in window.splits if split.board is None}
    for piece in window.slices:
        actions = (window.action_of[event] for event in piece.inside)
        piece.aboard = frozenset(riding[action] for action in actions if action in riding)
    return window


def _cut_slices(model: Model, focus: Focus) -> list[Slice]:
    events = model.state.events
    orders, runs, gaps = {}, [], {}
    lines = model.line_index.values() if focus.lines is None else focus.lines
    for tour in sorted({tour for line in lines for tour in model.tours_on(line)}):
        own = events[order := model.order(tour)]
        orders[tour], times, riders = order.tolist(), own["earliest"].tolist(), own["ride"].tolist()
        empty = ((own["seats"] + own["wheelchairs"] + own["held"]) == 0).nonzero()[0] + 1
        loaded = events["seats"][2 * tour] + events["wheelchairs"][2 * tour] > 0
        gaps[tour] = 0
        for first, stop in pairwise([0, *empty.tolist()]):
            distance = max(times[first] - focus.time, focus.time - times[stop - 1], 0)
            if any(line in lines for line in own["line"][first:stop].tolist()):
                runs.append((distance, tour, first, stop, riders[first:stop]))
            if times[first] <= focus.time or (loaded and first == 0):
                gaps[tour] = stop
    spans: dict[int, list[int]] = defaultdict(list)
    chosen: set[int] = set()
    for _, tour, first, stop, riders in sorted(runs):
        if len(chosen) >= focus.size:
            break
        chosen.update(riders)
        spans[tour] += [first, stop]
    return [
        _slice(
            model, tour, order, min(spans[tour] or [gaps[tour]]), max(spans[tour] or [gaps[tour]])
        )
        for tour, order in orders.items()
    ]


def _slice(model: Model, tour: int, order: list[int], first: int, stop: int) -> Slice:
    def anchor(event: Record, time: int) -> Action:
        kind, place, ride, extra = event[["kind", "place", "ride", "extra"]].tolist()
        seats, wheelchairs = event[["seats", "wheelchairs"]].tolist()
        position = int(event["position"]) if seats + wheelchairs else 0
        return Action(kind, place, ride, extra, time, time, seats, wheelchairs, position)

    before = model.state.events[order[first - 1] if first else 2 * tour]
    after = model.state.events[order[stop] if stop < len(order) else 2 * tour + 1]
    start, end = anchor(before, int(before["earliest"])), anchor(after, int(after["latest"]))
    return Slice(tour, order[:first], order[first:stop], order[stop:], start, end)


class _JobBuilder:
    """Turns one ride's route tree, re-rooted after its locked legs, into routes and splits."""

    def __init__(
        self, model: Model, window: Window, inside: set[int], lines: set[int], index: int
    ) -> None:
        self.model, self.window, self.inside, self.lines = model, window, inside, lines
        self.index = index
        self.ride: dict[str, int] = vars(as_object(model.state.rides[index]))
        self.splits: dict[int, Split] = {}

    def _legs(self, journey: int) -> list[int]:
        first, size = self.model.problem.journeys[journey].tolist()
        legs: list[int] = self.model.problem.steps[first : first + size].tolist()
        return legs

    def add_job(self) -> None:
        ride = self.ride
        present, locked, first = self._legs(ride["journey"]), ride["locked"], ride["first_event"]
        open_events = range(first + 2 * locked, first + 2 * len(present))
        free = not ride["served"] or all(event in self.inside for event in open_events)
        every = range(ride["first_journey"], ride["first_journey"] + ride["journey_count"])
        routes, current = [], None
        for journey in every if free else [ride["journey"]]:
            legs = self._legs(journey)
            if legs[:locked] == present[:locked] and (route := self._route(journey, legs, free)):
                routes.append(route)
                for index, step in enumerate(route.steps, 1):
                    later = self.window.in_order.setdefault(step.action, set())
                    later.update(other.action for other in route.steps[index:])
                if ride["served"] and journey == ride["journey"]:
                    current = route
                    self.window.action_of.update((step.event, step.action) for step in route.steps)
        required = bool(ride["required"] or locked or not free)
        transfers = ride["max_transfers"], ride["transfer_cost"]
        self.window.jobs.append(Job(self.index, required, free, routes, current, *transfers))
        self.window.splits += self.splits.values()

    def _route(self, journey: int, legs: list[int], free: bool) -> Route | None:
        ride, first = self.ride, self.ride["first_event"]
        rows = self.model.problem.legs[legs]
        held = [
            first + offset in self.inside or (free and offset >= 2 * ride["locked"])
            for offset in range(2 * len(legs))
        ]
        lines = rows["line"].tolist()
        if any(held[2 * step] and line not in self.lines for step, line in enumerate(lines)):
            return None
        seated, may_sit = self._seating(lines, held)
        transfers = len(legs) - 1 - len(seated)
        if transfers - len(may_sit) > ride["max_transfers"]:
            return None
        offsets = self._least_offsets(rows, seated | may_sit)
        bounds = self._bounds(rows, held, offsets)
        if any(opens > closes for opens, closes in bounds):
            return None
        steps = []
        for offset in (offset for offset, is_held in enumerate(held) if is_held):
            split = self._split(legs[offset // 2], rows[offset // 2], held[offset // 2 * 2])
            action = split.alight if offset % 2 else split.board
            assert action is not None
            opens, closes = bounds[offset]
            action.opens, action.closes = min(action.opens, opens), max(action.closes, closes)
            steps.append(Step(action, first + offset, opens, closes))
        rules = [
            Rule(a.action, b.action, offsets[b.event - first] - offsets[a.event - first])
            for a, b in pairwise(steps)
        ]
        if len(steps) > 1:
            held_for = offsets[steps[-1].event - first] - offsets[steps[0].event - first]
            spare = ride["limit"] - offsets[-1]
            rules.append(Rule(steps[-1].action, steps[0].action, -held_for - spare))
        action_at, changes = {step.event - first: step.action for step in steps}, []
        counted = ride["transfer_cost"] > 0 or transfers > ride["max_transfers"]
        for number in sorted(may_sit):
            lag = int(rows["change"][number - 1]) + ride["extra"]
            if counted or lag > 0:
                changes.append(Rule(action_at[2 * number - 1], action_at[2 * number], lag))
        return Route(journey, steps, rules, transfers, changes)

    def _seating(self, lines: list[int], held: list[bool]) -> tuple[set[int], set[int]]:
        """The legs that are boarded seated outside the window, and those that may be inside it."""
        seated, may_sit = set(), set()
        for step in range(1, len(lines)) if self.model.network.shared else ():
            if not held[2 * step]:
                if self.model.state.events["seated"][self.ride["first_event"] + 2 * step]:
                    seated.add(step)
            elif held[2 * step - 1] and lines[step - 1] != lines[step]:
                may_sit.add(step)
        return seated, may_sit

    def _least_offsets(self, legs: Record, seated: set[int]) -> list[int]:
        """For each event of a journey, the least time since the first."""
        problem, lags = self.model.problem, []
        columns = legs[["line", "board_place", "alight_place", "change"]].tolist()
        for step, (line_index, board, alight, change) in enumerate(columns):
            line = problem.lines[line_index]
            drive = problem.seconds[line["matrix"] + board * line["size"] + alight]
            lag = change + self.ride["extra"]
            lags += [int(drive + line["dwell"]), min(0, lag) if step + 1 in seated else lag]
        # What has begun keeps its real times, and a driver may have been faster than planned.
        first, begun = self.ride["first_event"], 2 * self.ride["locked"]
        times = self.model.state.events["earliest"][first : first + begun].tolist()
        for index, (before, after) in enumerate(pairwise(times)):
            lags[index] = min(lags[index], after - before)
        return [0, *accumulate(lags[:-1])]

    def _bounds(self, legs: Record, held: list[bool], offsets: list[int]) -> list[tuple[int, int]]:
        """The time windows of a journey's events (Körner, section 2.2.1)."""
        ride, events = self.ride, self.model.state.events
        windows = legs[["opens", "closes"]].tolist()
        lows, highs = [], []  # each less its offset, so that they only rise along the journey
        for index, (is_held, offset) in enumerate(zip(held, offsets, strict=True)):
            low, high = ride["opens"], ride["deadline"] if index else ride["closes"]
            if not is_held:
                event = events[ride["first_event"] + index]
                low, high = int(event["earliest"]), int(event["latest"])
            elif index % 2 == 0:
                low, high = max(low, windows[index // 2][0]), min(high, windows[index // 2][1])
            lows.append(low - offset)
            highs.append(high - offset)
        spare = ride["limit"] - offsets[-1]
        lows[0] = max(lows[0], max(lows) - spare)
        highs[-1] = min(highs[-1], min(highs) + spare)
        lows, highs = list(accumulate(lows, max)), list(accumulate(highs[::-1], min))[::-1]
        return [(a + offset, b + offset) for a, b, offset in zip(lows, highs, offsets, strict=True)]

    def _split(self, number: int, leg: Record, boards: bool) -> Split:
        if number not in self.splits:
            board, alight = (
                Action(
                    kind,
                    int(leg[f"{end}_place"]),
                    self.index,
                    self.ride["extra"],
                    position=int(leg[end]),
                )
                for kind, end in ((BOARD, "board"), (ALIGHT, "alight"))
            )
            self.splits[number] = Split(
                line=int(leg["line"]),
                direction=int(leg["direction"]),
                party=Load(self.ride["seats"], self.ride["wheelchairs"]),
                board=board if boards else None,
                alight=alight,
                vehicle=int(leg["vehicle"]),
            )
        return self.splits[number]
