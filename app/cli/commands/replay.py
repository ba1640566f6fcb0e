import time
from itertools import count
from typing import Any

import click

from app.cli.output import Ticker
from app.cli.scenario import Amount, load_scenario, scenario_options
from app.domain.booking import Rejection
from app.formats.plan_file import plan_document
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
def command(budget: float, notice_minutes: float | None, **options: Any) -> None:
    """Answer each booking at the time it was made."""
    scenario = load_scenario(**options)
    compile_kernels()
    router, bookings = Router(scenario.network), scenario.bookings
    if notice_minutes is not None:
        bookings = with_notice(router, bookings, round(60 * notice_minutes))
    ticker, answered = Ticker(), count(1)

    def progress(_: Answer) -> None:
        ticker.tell(f"{next(answered)} of {len(bookings)} answered")

    result = replay(
        router, scenario.duties, bookings, budget, scenario.effort, time.monotonic, progress
    )
    document = plan_document(scenario.network, result.plan)
    document["decisions"] = [_decision(answer) for answer in result.answers]
    scenario.report(result.plan, len(result.rides), document)


def _decision(answer: Answer) -> dict[str, Any]:
    reason = answer.verdict if isinstance(answer.verdict, Rejection) else None
    return {
        "booking": answer.booking,
        "accepted": reason is None,
        "seconds": round(answer.seconds, 6),
        "method": answer.stage,
        "reason": reason,
    }
