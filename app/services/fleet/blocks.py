"""Blocks and retiming, from a feed or a LinTim data set to a checked report."""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from app.domain.errors import InvalidInputError
from app.domain.times import format_clock
from app.fleet.block_plan import BlockPlan, empty_total, measure
from app.fleet.blocking import best_blocks
from app.fleet.check import InvalidBlocksError, block_faults, timetable_faults
from app.fleet.problem import Progress, Start, Trip, quietly
from app.fleet.retiming import TradeOff, retime
from app.formats.file.text import read_file
from app.formats.gtfs.archive import MAX_FEED_BYTES
from app.formats.gtfs.blocks_writer import block_id, feed_with_blocks
from app.formats.gtfs.feed import read_feed, split_routes
from app.formats.gtfs.fleet_problem import Assumptions, FeedDay, busiest_day, read_day
from app.formats.lintim.files import find_lintim, zip_bytes
from app.formats.lintim.reader import LinTim, read_lintim
from app.formats.lintim.writer import lintim_files
from app.planning.budget import Deadline
from app.services.fleet.options import FEED_SHIFT_MINUTES, BlocksOptions
from app.services.fleet.reports import BlocksReport, BlockView, Point, TripView

Timetable = FeedDay | LinTim


@dataclass(frozen=True)
class Blocked:
    timetable: Timetable
    chosen: BlockPlan
    report: BlocksReport

    def as_zip(self) -> bytes:
        """The result in the format of the input."""
        if isinstance(self.timetable, LinTim):
            return zip_bytes(lintim_files(self.timetable, self.chosen))
        return feed_with_blocks(self.timetable, self.chosen)


def load_timetable(data: Path | bytes, source: str, options: BlocksOptions) -> Timetable:
    if isinstance(data, Path) and not data.is_dir():
        data = read_file(data, MAX_FEED_BYTES)
    minutes = options.max_shift_minutes if options.retime else 0
    if files := find_lintim(data, source):
        if options.routes:
            raise InvalidInputError("routes", "can be chosen only in a GTFS feed")
        return read_lintim(files, options.terms(), options.depot, minutes and 60 * minutes)
    feed = read_feed(data, source, routes=split_routes(options.routes))
    assumed = Assumptions(
        max_shift=60 * (FEED_SHIFT_MINUTES if minutes is None else minutes),
        speed_kmh=options.speed_kmh,
        passengers_per_trip=options.passengers_per_trip,
        depot=options.depot,
        mix_modes=options.mix_modes,
    )
    return read_day(feed, options.date or busiest_day(feed), options.terms(), assumed)


def plan_blocks(
    timetable: Timetable, options: BlocksOptions, progress: Progress = quietly
) -> Blocked:
    problem = timetable.problem
    if options.exact:
        from app.fleet.exact import require_small  # SCIP is slow to import

        require_small(problem)
    progress(0, f"blocking {len(problem.trips)} trips")
    given = measure(problem, problem.given, best_blocks(problem, problem.given), "given")
    trade_off = TradeOff([], finished=True)
    if options.retime:
        trade_off = retime(
            problem,
            given,
            Deadline.after(options.time_limit, time.monotonic),
            starts=[options.start] if options.start else tuple(Start),
            exact=options.exact,
            seed=options.seed,
            progress=progress,
        )
    chosen = _choose(given, trade_off.front or [given], options)
    times = chosen.times.tolist()
    if faults := [*timetable_faults(problem, times), *block_faults(problem, times, chosen.blocks)]:
        raise InvalidBlocksError("; ".join(faults[:10]))
    return Blocked(timetable, chosen, _report(timetable, given, chosen, trade_off))


def _choose(given: BlockPlan, front: list[BlockPlan], options: BlocksOptions) -> BlockPlan:
    """The leanest outcome whose passenger time is allowed."""
    if options.max_extra_percent is not None:
        most = given.passenger_seconds * (1 + options.max_extra_percent / 100)
        front = [outcome for outcome in front if outcome.passenger_seconds <= most]
    if options.fleet_limit and (needed := front[-1].vehicles) > options.fleet_limit:
        found = "retiming got down to" if options.retime else "the trips need"
        cause = f"{options.fleet_limit} vehicles are too few: {found} {needed}"
        raise InvalidInputError("fleet limit", cause)
    return front[-1]


def _report(
    timetable: Timetable, given: BlockPlan, chosen: BlockPlan, trade_off: TradeOff
) -> BlocksReport:
    problem = timetable.problem
    every = _trips(timetable, range(len(problem.trips)))

    def point(outcome: BlockPlan) -> Point:
        moved = outcome.times != problem.given
        return Point(
            vehicles=outcome.vehicles,
            cost=outcome.cents / 100,
            empty_km=outcome.empty_metres / 1000,
            passenger_minutes=round(outcome.passenger_seconds / 60, 2),
            passenger_change_percent=_change(outcome.passenger_seconds, given.passenger_seconds),
            cost_change_percent=_change(outcome.cents, given.cents),
            moved_trips=sum(bool(moved[trip.start] or moved[trip.end]) for trip, _ in every),
            source=outcome.source,
            chosen=outcome is chosen,
        )

    notes = [] if trade_off.finished else ["The time limit ended the retiming; more may be saved."]
    day = service_km = events = None
    if isinstance(timetable, FeedDay):
        day, service_km = timetable.day, round(timetable.service_km(), 3)
        notes += [f"Skipped in {note}" for note in timetable.feed.skipped]
        notes += [f"Repaired in {note}" for note in timetable.feed.repaired]
    else:
        ids = (row.cells["event-id"] for row in timetable.event_rows)
        events = dict(zip(ids, chosen.times.tolist(), strict=True))
    return BlocksReport(
        **point(chosen).model_dump(include={"vehicles", "cost", "empty_km", "passenger_minutes"}),
        blocks=_blocks(timetable, chosen),
        trips=len(every),
        date=day,
        objective=problem.terms.goal,
        service_km=service_km,
        given=point(given),
        trade_off=[point(outcome) for outcome in trade_off.front],
        trade_off_proven=trade_off.proven,
        timetable=events,
        notes=notes,
    )


def _change(value: float, base: float) -> float:
    return round(100 * (value / base - 1), 3) if base else 0


def _trips(timetable: Timetable, block: Sequence[int]) -> list[tuple[Trip, Sequence[str]]]:
    """A block's trips with their stops. Those that a feed links are listed one by one."""
    if isinstance(timetable, FeedDay):
        own = ((2 * number, timetable.trips[number]) for number in timetable.trips_of(block))
        return [(Trip(t.id, t.route, start, start + 1, 0, 0), t.stops) for start, t in own]
    names, trips = timetable.problem.places.names, (timetable.problem.trips[n] for n in block)
    return [(trip, (names[trip.origin], names[trip.destination])) for trip in trips]


def _blocks(timetable: Timetable, outcome: BlockPlan) -> list[BlockView]:
    problem, times, places = timetable.problem, outcome.times.tolist(), timetable.problem.places

    def trip_view(trip: Trip, served: Sequence[str]) -> TripView:
        return TripView(
            id=trip.id,
            line=trip.line,
            origin=served[0],
            destination=served[-1],
            depart=format_clock(times[trip.start]),
            arrive=format_clock(times[trip.end]),
            shift_seconds=times[trip.start] - problem.events[trip.start].time,
        )

    return [
        BlockView(
            id=block_id(timetable, number) if isinstance(timetable, FeedDay) else str(number),
            empty_km=empty_total(problem, (block,), places.metres, places.depot_metres) / 1000,
            trips=[trip_view(*trip) for trip in _trips(timetable, block)],
        )
        for number, block in enumerate(outcome.blocks, 1)
    ]
