import time
from typing import Any

import click

from app.cli.output import Ticker
from app.cli.scenario import Amount, load_scenario, scenario_options
from app.formats.plan_file import plan_document
from app.planning.budget import Deadline
from app.planning.model import Score
from app.planning.offline import solve
from app.planning.routes.router import Router
from workers.kernels import compile_kernels


@click.command("solve")
@scenario_options
@click.option("--time-limit", type=Amount(0, 1e6), default=10.0, help="Seconds.")
def command(time_limit: float, **options: Any) -> None:
    """Plan a day with all bookings known."""
    scenario = load_scenario(**options)
    compile_kernels()
    ticker = Ticker()

    def progress(score: Score) -> None:
        ticker.tell(f"searching: {score.unserved} not served, objective {score.cost:.1f}")

    deadline = Deadline.after(time_limit, time.monotonic)
    router = Router(scenario.network)
    solution = solve(
        router, scenario.duties, scenario.bookings, deadline, scenario.effort, progress
    )
    document = plan_document(scenario.network, solution.plan, optimal=solution.optimal)
    document["rejections"] = [
        {"booking": booking, "reason": reason} for booking, reason in solution.rejections.items()
    ]
    scenario.report(solution.plan, len(solution.rides), document)
