from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import Any

import click
from pydantic import ValidationError

from app.cli.output import printable
from app.cli.scenario import Amount
from app.formats.gtfs.feed import read_feed
from app.formats.gtfs.timetable import timetable_of
from app.formats.network.timetable_settings import DelayEntry
from app.services.journey.journey_models import JourneyLeg, JourneyView
from app.services.journey.journey_search import Goal, Question, answer
from app.timetable import options as limits
from app.timetable.delays import Delay, DelayModel
from app.timetable.model import Mode
from app.timetable.options import Options, Walking
from app.timetable.planner import JourneyPlanner

_MODES = [mode.value for mode in Mode if mode is not Mode.ON_DEMAND]
_FALLBACKS_SHOWN = 3


def _moment(_: click.Context, __: click.Parameter, text: str | None) -> datetime | None:
    try:
        return None if text is None else datetime.fromisoformat(text.upper())
    except ValueError:
        raise click.BadParameter(f"{text!r} is not a time like 2020-03-04T07:00.") from None


def _delays(_: click.Context, __: click.Parameter, texts: tuple[str, ...]) -> DelayModel:
    overrides: list[tuple[Mode, Delay]] = []
    for text in texts:
        mode, _equals, values = text.partition("=")
        try:
            fields = dict(zip(DelayEntry.model_fields, values.split(","), strict=True))
            overrides.append((Mode(mode), DelayEntry.model_validate(fields).delay()))
        except ValidationError as error:
            first = error.errors()[0]
            raise click.BadParameter(f"{first['loc'][0]}: {first['msg']}.") from None
        except ValueError:
            modes = ", ".join(_MODES)
            raise click.BadParameter(f"write it like bus=0.65,3.5,15, for {modes}.") from None
    return DelayModel(tuple(overrides))


@click.command("journey")
@click.argument("feed", type=click.Path(exists=True, path_type=Path))
@click.option("--from", "origin", required=True, help="A stop or station, by id or name.")
@click.option("--to", "destination", required=True)
@click.option("--at", required=True, callback=_moment, help="With --by latest, the arrival.")
@click.option("--by", type=click.Choice([goal.value for goal in Goal]), default="earliest")
@click.option("--until", callback=_moment, help="The end of --by range. Default: an hour later.")
@click.option(
    "--min-change-seconds",
    type=click.IntRange(0, limits.MAX_CHANGE_SECONDS),
    help=f"Default: what the feed says, or else {limits.USUAL_CHANGE_SECONDS}.",
)
@click.option(
    "--max-walk-metres", type=Amount(0, limits.MAX_WALK_METRES), default=Walking().max_metres
)
@click.option("--walk-kmh", type=Amount(*limits.WALKING_KMH), default=Walking().kmh)
@click.option("--max-transfers", type=click.IntRange(0), default=limits.MAX_TRANSFERS)
@click.option("--exclude", type=click.Choice(_MODES), multiple=True, help="A mode not to use.")
@click.option("--via", help="A stop that the journey must call at.")
@click.option("--step-free", is_flag=True, help="Only stops and trips that the feed marks so.")
@click.option("--alpha", type=Amount(1, 100), default=2.0, help="Bounds --by expected.")
@click.option(
    "--minutes-per-transfer",
    type=Amount(0, 1440),
    default=0.0,
    help="How much expected time one transfer fewer is worth.",
)
@click.option(
    "--delay",
    "delays",
    multiple=True,
    callback=_delays,
    metavar="MODE=ON_TIME,SCALE,MOST",
    help="A mode's share on time, and the scale and limit of its delays in minutes.",
)
@click.option("--json", "as_json", is_flag=True)
def command(feed: Path, as_json: bool, by: str, **asked: Any) -> None:
    """Find journeys on a GTFS timetable."""
    walking = map(asked.pop, ("min_change_seconds", "max_walk_metres", "walk_kmh"))
    options = Options(
        walking=Walking(*walking),
        excluded_modes=frozenset(map(Mode, asked.pop("exclude"))),
        **{name: asked.pop(name) for name in ("max_transfers", "via", "step_free")},
    )
    read = read_feed(feed)
    for note in read.skipped:
        click.echo(f"skipped in {note}", err=True)
    question = Question(options=options, by=Goal(by), **asked)
    found = answer(JourneyPlanner(timetable_of(read)), question, lambda name: f"{feed}, --{name}")
    if found.note:
        click.echo(found.note, err=True)
    if as_json:
        click.echo(found.model_dump_json(indent=1, include={"journeys"}))
    elif found.journeys:
        click.echo("\n\n".join("\n".join(_lines(journey)) for journey in found.journeys))


def _lines(journey: JourneyView) -> Iterator[str]:
    def clock(time: datetime) -> str:
        days = (time.date() - journey.depart.date()).days
        return f"{time:%H:%M}" + (f"+{days}" if days else "")

    def line(leg: JourneyLeg) -> str:
        means = " ".join(filter(None, (leg.mode.replace("_", " "), leg.line)))
        ends = f"{leg.origin.name} - {leg.destination.name}"
        text = f"{clock(leg.depart)} - {clock(leg.arrive)}  {means}: {ends}"
        text += " (stay aboard)" * leg.seated + " (times are approximate)" * leg.approximate
        return printable(text)

    transfers = f"{journey.transfers} transfer{'s' * (journey.transfers != 1)}"
    expected = f", expected {clock(journey.expected_arrival)}" if journey.expected_arrival else ""
    yield f"{journey.depart:%Y-%m-%d %H:%M} - {clock(journey.arrive)}, {transfers}{expected}"
    for leg in journey.legs:
        yield f"  {line(leg)}"
        for fallback in leg.fallbacks[:_FALLBACKS_SHOWN]:
            first = next((own for own in fallback.legs if own.kind != "walk"), fallback.legs[0])
            arrival = clock(fallback.expected_arrival)
            yield f"      or ({fallback.probability:.1%}, expected {arrival}) {line(first)}"
