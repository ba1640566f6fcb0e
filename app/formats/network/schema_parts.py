"""The small types that the sections of the network file are made of."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator

from app.domain.times import DAY, format_clock, parse_clock

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
PRINTABLE = r"^[^\x00-\x1f\x7f]*$"


def _clock(text: str) -> str:
    if (seconds := parse_clock(text)) > 2 * DAY:
        raise ValueError(f"{text} is later than 48:00")
    return format_clock(seconds)


Id = Annotated[str, Field(min_length=1, max_length=100, pattern=PRINTABLE)]
Name = Annotated[str, Field(max_length=200, pattern=PRINTABLE)]
Clock = Annotated[str, AfterValidator(_clock)]
Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]


class Part(BaseModel):
    model_config = ConfigDict(
        extra="forbid", coerce_numbers_to_str=True, str_strip_whitespace=True, allow_inf_nan=False
    )


class Period(Part):
    start: Clock
    end: Clock

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.end <= self.start:
            raise ValueError("end must be after start; write 01:30 on the next day as 25:30")
        return self
