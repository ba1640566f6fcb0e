"""The geometry of a line's time-distance diagram and of its vehicles' loads, in pixels."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple

from app.domain.network import Line
from app.domain.times import HOUR
from app.simulation.movements import Drive

MIN_WIDTH, MIN_HOUR_WIDTH = 960, 64
LINE_HEIGHT, MIN_STOP_GAP, DEPOT_GAP = 240, 16, 26
LOAD_HEIGHT = 26
ELSEWHERE = ""  # the row of every place that is not on the line


@dataclass(frozen=True)
class TimeAxis:
    start: int
    end: int

    @classmethod
    def covering(cls, times: Sequence[int]) -> "TimeAxis":
        first, last = min(times, default=0), max(times, default=0)
        return cls(first // HOUR * HOUR, (last // HOUR + 1) * HOUR)

    @property
    def width(self) -> int:
        return max(MIN_WIDTH, MIN_HOUR_WIDTH * (self.end - self.start) // HOUR)

    @property
    def ticks(self) -> range:
        step = HOUR if self.end - self.start > 6 * HOUR else HOUR // 2
        return range(self.start, self.end + 1, step)

    def x(self, time: float) -> float:
        inside = min(max(time, self.start), self.end)
        return round(self.width * (inside - self.start) / (self.end - self.start), 1)


class PlaceAxis:
    """The stops from top to bottom, spaced by distance, with depots off the line above them.

    A circular line has its first stop again at the bottom.
    """

    def __init__(self, line: Line, shared: bool = False) -> None:
        """With `shared` vehicles, one row stands for the depots and all other lines."""
        self.line = line
        depots = (ELSEWHERE,) if shared else line.places[len(line.stops) :]
        stops = line.stops + line.stops[:1] if line.circular else line.stops
        steps = [line.drive_km(*step) for step in pairwise(stops)]
        scale = LINE_HEIGHT / (sum(steps) or 1)
        gaps = [DEPOT_GAP] * len(depots) + [max(MIN_STOP_GAP, round(scale * km)) for km in steps]
        self.rows = list(zip(depots + stops, accumulate(gaps, initial=0), strict=True))
        self.y = defaultdict(int, reversed(self.rows))
        self.top, self.bottom = self.y[stops[0]], self.rows[-1][1]

    def wraps(self, drive: Drive) -> bool:
        """Whether a drive passes the point at which the diagram cuts a circular line open."""
        start, end = self.y[drive.origin], self.y[drive.destination]
        if not self.line.circular or min(start, end) < self.top:
            return False
        if self.line.one_way and drive.people:
            return end < start
        return abs(end - start) > (self.bottom - self.top) / 2


class Stroke(NamedTuple):
    path: str
    drive: Drive


def drive_strokes(tour: Sequence[Drive], times: TimeAxis, places: PlaceAxis) -> Iterator[Stroke]:
    for drive in tour:
        if drive.origin == drive.destination:
            continue
        start, end = places.y[drive.origin], places.y[drive.destination]
        path = f"M{times.x(drive.depart)} {start}"
        if places.wraps(drive):
            leave, enter = sorted((places.top, places.bottom), reverse=end < start)
            before, after = abs(leave - start), abs(end - enter)
            cut = times.x(drive.depart + (drive.arrive - drive.depart) * before / (before + after))
            path += f"L{cut} {leave}M{cut} {enter}"
        yield Stroke(f"{path}L{times.x(drive.arrive)} {end}", drive)


def standing_path(tour: Sequence[Drive], times: TimeAxis, places: PlaceAxis) -> str:
    return "".join(
        f"M{times.x(came.arrive)} {places.y[came.destination]}H{times.x(goes.depart)}"
        for came, goes in pairwise(tour)
    )


def load_path(tour: Sequence[Drive], times: TimeAxis, places_offered: int) -> str:
    """The people aboard as steps above y = 0. A load holds from one arrival to the next."""
    steps = "".join(
        f"V{-LOAD_HEIGHT * drive.people / places_offered:.1f}H{times.x(drive.arrive)}"
        for drive in tour[1:]
    )
    return f"M{times.x(tour[0].arrive)} 0{steps}V0Z"
