"""The part of the network file that gives baggage its room."""

from typing import Annotated

from pydantic import Field

from app.domain.baggage import BaggageRoom
from app.domain.shift import Load
from app.formats.network.schema_parts import Part

_USUAL = BaggageRoom()


class RoomEntry(Part):
    seats: Annotated[int, Field(ge=0, le=10)] = 0
    wheelchairs: Annotated[int, Field(ge=0, le=2)] = 0


class BaggageEntry(Part):
    walking_frame: RoomEntry = RoomEntry(**_USUAL.walking_frame._asdict())
    pram: RoomEntry = RoomEntry(**_USUAL.pram._asdict())
    luggage: RoomEntry = RoomEntry(**_USUAL.luggage._asdict())

    def room(self) -> BaggageRoom:
        return BaggageRoom(**{kind: Load(one.seats, one.wheelchairs) for kind, one in self})
