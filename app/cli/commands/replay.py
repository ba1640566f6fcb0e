import time
from dataclasses import replace
from itertools import count
from typing import Any

import click

from app.cli.output import Ticker
from app.cli.scenario import Amount, Scenario, load_scenario, scenario_options
from app.domain.booking import Rejection
from app.domain.errors import InvalidInputError
from app.formats.plan_file import plan_document
from app.planning.disrupted_replay import DisruptedReplay, DisruptedResult, Disruptions
from app.planning.recovery.recover import Response
from app.planning.replay import Answer, replay, with_notice
from app.planning.routes.router import Router
from workers.kernels import compile_kernels


@click.command("replay")
@scenario_options
@click.option(
    "--budget",
    type=Amount(0, 3600),
    default=0.1,
    help="Seconds per booking, for decision and improvement. 0 is insertion alone.",
)
@click.option(
    "--notice-minutes",
    type=Amount(0, 1e6),
    help="Make every booking this long before its earliest pickup.",
)
@click.option("--delays", type=Amount(0, 60), default=0, help="Per vehicle and hour of driving.")
@click.option("--delay-minutes", type=Amount(0, 120), default=5, help="Their mean length.")
@click.option("--cancellations", type=Amount(0, 1), default=0, help="Share of accepted bookings.")
@click.option("--no-shows", type=Amount(0, 1), default=0, help="Share of accepted bookings.")
@click.option(
    "--on-delay",
    type=click.Choice([response.value for response in Response]),
    default=Response.REPLAN.value,
    help="Do nothing, let connecting vehicles wait, or replan as the service does.",
)
@click.option(
    "--transfer-buffer-seconds", type=click.IntRange(0, 3600), help="Default: the network's."
)
def command(
    budget: float,
    notice_minutes: float | None,
    delays: float,
    delay_minutes: float,
    cancellations: float,
    no_shows: float,
    on_delay: str,
    transfer_buffer_seconds: int | None,
    **options: Any,
) -> None:
    """Answer each booking at the time it was made."""
    if cancellations + no_shows > 1:
        raise InvalidInputError("--no-shows", "together with --cancellations, it is more than 1")
    scenario = load_scenario(**options)
    if transfer_buffer_seconds is not None:
        rules = replace(scenario.network.rules, transfer_buffer_seconds=transfer_buffer_seconds)
        scenario = replace(scenario, network=replace(scenario.network, rules=rules))
    compile_kernels()
    router, bookings = Router(scenario.network), scenario.bookings
    if notice_minutes is not None:
        bookings = with_notice(router, bookings, round(60 * notice_minutes))
    ticker, answered = Ticker(), count(1)

    def progress(_: Answer) -> None:
        ticker.tell(f"{next(answered)} of {len(bookings)} answered")

    if delays or cancellations or no_shows:
        disruptions = Disruptions(
            delays, 60 * delay_minutes, cancellations, no_shows, Response(on_delay)
        )
        day = DisruptedReplay(
            router, scenario.duties, disruptions, budget, scenario.effort, time.monotonic
        )
        _report_disruptions(scenario, day.run(bookings, progress))
        return
    result = replay(
        router, scenario.duties, bookings, budget, scenario.effort, time.monotonic, progress
    )
    document = plan_document(scenario.network, result.plan)
    document["decisions"] = [_decision(answer) for answer in result.answers]
    scenario.report(result.plan, len(result.rides), document)


def _report_disruptions(scenario: Scenario, outcome: DisruptedResult) -> None:
    day = outcome.situation
    document = plan_document(day.network, day.plan)
    document["decisions"] = [_decision(answer) for answer in outcome.answers]
    document["promises"] = {
        "delays": outcome.delays,
        "cancelled": outcome.cancelled,
        "no_shows": outcome.no_shows,
        "kept": outcome.kept,
        "late_seconds": outcome.late,
        "left_out": outcome.left_out,
    }
    accepted = len(day.rides) + len(outcome.cancelled) + len(outcome.no_shows)
    replace(scenario, duties=day.duties).report(day.plan, accepted, document)
    click.echo(
        f"{outcome.kept} of {len(day.rides)} promises kept, {len(outcome.late)} late, "
        f"{len(outcome.left_out)} left out; {outcome.delays} delays, "
        f"{len(outcome.cancelled)} cancellations, {len(outcome.no_shows)} no-shows",
        err=scenario.out is None,
    )


def _decision(answer: Answer) -> dict[str, Any]:
    reason = answer.result if isinstance(answer.result, Rejection) else None
    return {
        "booking": answer.booking,
        "accepted": reason is None,
        "seconds": round(answer.seconds, 6),
        "method": answer.stage,
        "reason": reason,
    }
