"""What an operator sets about a timetable: changes, delays and hubs."""

from typing import Annotated

from pydantic import Field

from app.formats.network.network_schema import Id, Part
from app.timetable.delays import Delay, DelayModel
from app.timetable.model import Mode
from app.timetable.options import MAX_CHANGE_SECONDS, MAX_WALK_METRES, WALKING_KMH, Walking

ChangeSeconds = Annotated[int, Field(ge=0, le=MAX_CHANGE_SECONDS)]
WalkMetres = Annotated[float, Field(ge=0, le=MAX_WALK_METRES)]
WalkKmh = Annotated[float, Field(ge=WALKING_KMH[0], le=WALKING_KMH[1])]


class DelayEntry(Part):
    on_time: Annotated[float, Field(gt=0, le=1)]
    scale_minutes: Annotated[float, Field(ge=0.01, le=120)]
    most_minutes: Annotated[float, Field(ge=0, le=180)]

    def delay(self) -> Delay:
        return Delay(self.on_time, self.scale_minutes, self.most_minutes)


class HubEntry(Part):
    stop: Id
    timetable_stop: Id
    walk_seconds: ChangeSeconds = 120


class TimetableSettings(Part):
    min_change_seconds: ChangeSeconds | None = None
    max_walk_metres: WalkMetres = Walking().max_metres
    walk_kmh: WalkKmh = Walking().kmh
    delays: dict[Mode, DelayEntry] = Field(default={})
    reliability: Annotated[float, Field(ge=0, le=1)] = 0.95
    hub_metres: WalkMetres = 300
    hubs: Annotated[tuple[HubEntry, ...], Field(max_length=1000)] = ()

    def walking(self) -> Walking:
        return Walking(self.min_change_seconds, self.max_walk_metres, self.walk_kmh)

    def delay_model(self) -> DelayModel:
        return DelayModel(tuple((mode, entry.delay()) for mode, entry in self.delays.items()))
