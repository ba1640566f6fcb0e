"""The flat arrays that compiled code works on.

Each leg of a ride has a boarding and an alighting event, linked in its vehicle's order. A tour is
one duty's chain of events from a start to an end. The time of a boarding is the departure; the
time of an alighting is the arrival plus the dwell.
"""

from types import SimpleNamespace
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Records: TypeAlias = Any  # an array of one of the dtypes below
Record: TypeAlias = Any

NONE = -1
NEVER = 10**8
START, BOARD, ALIGHT, END = range(4)


def _record(
    integers: str, floats: str = "", longs: str = "", shorts: str = "", tiny: str = ""
) -> np.dtype[np.void]:
    kinds = (
        (floats, np.float64),
        (longs, np.int64),
        (integers, np.int32),
        (shorts, np.int16),
        (tiny, np.int8),
    )
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


def as_object(row: Record) -> SimpleNamespace:
    """A row with its fields as attributes, for a kernel that is run in Python."""
    return SimpleNamespace(**dict(zip(row.dtype.names, row.tolist(), strict=True)))


# `matrix` is the line's offset in the flat matrices; with a shared fleet, all lines have the same.
# Positions are counted modulo `ring`: the number of stops on a circular line, and twice that on a
# linear one, where nothing wraps round. The tours that may serve it are a range of `line_tours`.
# A drive costs its entry in `costs`, and `load_weight` times as much for each person aboard.
# If the line is `priced`, the entry is in kilometres and the five prices apply.
# samples: how many of its tours search looks at to find one that is near a stop.
LINE = _record(
    "matrix size ring first_tour tour_count dwell samples priced",
    "load_weight per_empty_km per_loaded_km per_run per_second per_rider_second",
)
# `line` is the vehicle's home line, or a copy of it that has the vehicle's own rates.
# Tours of one `fleet` have the same lines, places and rates, so they can trade their tails.
# Those of one `group` also have the same depot and shift end.
TOUR = _record("line seats wheelchairs group fleet vehicle shared")
# `board` and `alight` are positions on the line, and `board_place` and `alight_place` their indexes
# in the matrices. `change` is the lag to the next leg's boarding at a transfer.
# opens, closes: bounds of the departure. vehicle: the only one that may drive it, or NONE.
# reach: a vehicle is near the leg if it needs at most so many seconds to or from it.
LEG = _record(
    "line board alight direction before after change board_place alight_place "
    "opens closes vehicle reach"
)
JOURNEY = _record("first_step size")

# seats, wheelchairs: the load after the event.
# lead: the least time since the previous event. tied: both board at one visit, at one time.
# link, lag: a rule of the ride, time[boarding] >= time[alighting] + lag, stored on both events.
#   It joins the legs at a transfer. With a negative lag it is the ride limit.
# opens, closes: the event's own bounds. earliest, latest: the bounds that all rules imply.
# place: its index in the matrices. line, position: the line of its run, and its stop on that line.
# seated: the rider boards without having got off. held: how many such riders are between their two
#   legs after the event. While there are any, the vehicle must stay at the stop.
# An event that is done keeps its link, has one fixed time, and belongs to no tour.
# An event takes 64 bytes, which is what makes it quick to find and to copy.
EVENT = _record(
    "next prev earliest latest lead link lag opens closes ride extra tour",
    shorts="place seats wheelchairs line position held",
    tiny="kind direction tied seated",
)

# opens, closes: bounds of the first boarding. deadline: bound of the last alighting.
# locked: how many legs have begun. They stay as they are, and the rest of the journey is open.
# required: the ride was promised. penalty: what the annealing charges for leaving it out.
# transfer_cost: what each transfer of the party costs. Staying seated is none.
RIDE = _record(
    "first_event first_journey journey_count first_leg leg_count journey served locked required "
    "opens closes deadline limit seats wheelchairs extra max_transfers",
    "penalty transfer_cost",
)

# Where a leg could go: after the events `before_board` and `before_alight` of one tour.
# It costs `cost + approach`, or just `cost` if the ride's previous leg ends in the same gap.
POSITION = _record(
    "before_board before_alight earliest_board latest_board earliest_alight latest_alight "
    "duration tour",
    "cost approach",
)
# The positions of one leg, cheapest first.
LISTING = _record("first count")
# One depth of the walk over a journey's positions. The previous leg ends in `tour`, after the event
# `gap`, at the time `ready`. A transfer from it takes `change`.
CHOICE = _record(
    "position stop best ready elapsed latest_start tour gap change transfers", "cost floor", "key"
)
# A ride that the current iteration takes out or tries to add, as it was before.
PICK = _record("ride journey served", "order")
COUNTERS = _record(
    "logged positions picks loose_forward loose_backward unserved missing "
    "best_unserved best_missing",
    "cost best_cost",
    "stamp",
)


class Problem(NamedTuple):
    """What search only reads."""

    lines: Records
    tours: Records
    legs: Records
    journeys: Records
    steps: NDArray[np.int32]  # the legs of all journeys, end to end
    seconds: NDArray[np.int32]
    costs: NDArray[np.float64]
    line_tours: NDArray[np.int32] = np.zeros(0, np.int32)  # the tours of all lines, end to end


class State(NamedTuple):
    """A solution. Tour t starts at event 2t and ends at event 2t + 1."""

    events: Records
    rides: Records

    def copy(self) -> "State":
        return State(_copy(self.events), _copy(self.rides))

    def restore(self, other: "State") -> None:
        for own, theirs in zip(self, other, strict=True):
            own.view(np.uint8)[:] = theirs.view(np.uint8)


def _copy(records: Records) -> Records:
    # As bytes, because numpy copies records field by field.
    return records.view(np.uint8).copy().view(records.dtype)


class Journal(NamedTuple):
    """The undo log, and the work lists of propagation."""

    counters: Records
    saved: Records
    saved_ids: NDArray[np.int32]
    stamps: NDArray[np.int64]
    queue: NDArray[np.int32]
    marks: NDArray[np.int8]
    loose: NDArray[np.int32]  # per side, events whose bound may have to be relaxed


class Scratch(NamedTuple):
    """What insertion and removal keep between their steps."""

    probes: Records
    positions: Records
    listings: Records
    choices: Records
    picks: Records
    cursors: NDArray[np.int32]  # per tour, the event at which the last look-up ended


MAX_PICKS = 64


def new_journal(event_count: int) -> Journal:
    log_size = 4 * event_count + 8192
    return Journal(
        counters=np.zeros(1, COUNTERS),
        saved=np.empty(log_size, EVENT),
        saved_ids=np.empty(log_size, np.int32),
        stamps=np.zeros(event_count, np.int64),
        queue=np.empty(1 << event_count.bit_length(), np.int32),
        marks=np.zeros(event_count, np.int8),
        loose=np.empty((2, event_count), np.int32),
    )


def new_scratch(tour_count: int) -> Scratch:
    return Scratch(
        probes=np.zeros(3, EVENT),
        positions=np.empty(16_384, POSITION),
        listings=np.empty(2048, LISTING),
        choices=np.zeros(32, CHOICE),
        picks=np.empty(MAX_PICKS, PICK),
        cursors=np.arange(0, 2 * tour_count, 2, dtype=np.int32),
    )
