"""What passengers bring along, and the room that it takes."""

from collections.abc import Mapping
from enum import StrEnum
from typing import NamedTuple

from app.domain.shift import Load

MAX_PIECES = 20


class Piece(StrEnum):
    WALKING_FRAME = "walking_frame"
    PRAM = "pram"
    LUGGAGE = "luggage"


class BaggageRoom(NamedTuple):
    """The places that one piece of each kind takes."""

    walking_frame: Load = Load(1)
    pram: Load = Load(1)
    luggage: Load = Load(0)

    def needed_by(self, pieces: Mapping[str, int]) -> Load:
        each = [getattr(self, kind) for kind, count in pieces.items() for _ in range(count)]
        return Load(sum(one.seats for one in each), sum(one.wheelchairs for one in each))
