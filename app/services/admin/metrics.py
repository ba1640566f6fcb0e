"""Prometheus metrics. They are read from Postgres, so every API process gives the same ones."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import timedelta

from prometheus_client import Metric, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily
from prometheus_client.registry import Collector
from prometheus_client.utils import floatToGoString

from app.domain.booking import Rejection
from app.services.core.context import Context
from app.services.dispatch.fleet_status import troubled_rides
from app.services.dispatch.report_log import open_reports
from app.store.db.database import snapshot
from app.store.db.tables import Row
from app.store.network import networks
from app.store.statistic import decision_counts

SETTLED_AFTER = timedelta(days=3)  # a service day lasts up to 48 hours, in any time zone
OUTCOMES = (decision_counts.ACCEPTED, *(reason.value for reason in Rejection))
GAUGES = {
    "queue_length": "Bookings that wait for a decision.",
    "queue_age_seconds": "How long the oldest of them has waited.",
    "late_rides": "Unfinished rides that are expected later than promised.",
    "lateness_seconds": "By how much, summed over those rides.",
    "worst_lateness_seconds": "By how much, for the latest of them.",
    "flagged_rides": "Unfinished rides that need the dispatcher.",
    "held_reports": "Drivers' reports that cannot be true, and wait for a person.",
    "failed_reports": "Drivers' reports that the plan could not follow.",
}


@dataclass(frozen=True)
class _Scrape(Collector):
    metrics: list[Metric]

    def collect(self) -> list[Metric]:
        return self.metrics


def read_metrics(context: Context, only: str | None = None) -> bytes:
    """Read the metrics in Prometheus's text format, for all networks or `only` one."""
    with snapshot(context.engine) as connection:
        names = [name for name in networks.current_revisions(connection) if only in (None, name)]
        totals, queues = decision_counts.totals(connection), decision_counts.queues(connection)
    gauges = {
        name: GaugeMetricFamily(f"rufbus_{name}", meaning, labels=["network"])
        for name, meaning in GAUGES.items()
    }
    for network_id in names:
        for name, value in _gauges(context, network_id, queues.get(network_id)).items():
            gauges[name].add_metric([network_id], value)
    return generate_latest(_Scrape([*_decisions(names, totals), *gauges.values()]))


def _gauges(context: Context, network_id: str, queue: Row | None) -> dict[str, float]:
    rides = troubled_rides(context, network_id, None)
    reports = open_reports(context, network_id)
    delays = [ride.late_seconds for ride in rides if ride.late_seconds]
    return {
        "queue_length": queue.length if queue else 0,
        "queue_age_seconds": max(0, (context.now() - queue.oldest).total_seconds()) if queue else 0,
        "late_rides": len(delays),
        "lateness_seconds": sum(delays),
        "worst_lateness_seconds": max(delays, default=0),
        "flagged_rides": sum(ride.attention is not None for ride in rides),
        "held_reports": sum(not report.failed for report in reports),
        "failed_reports": sum(report.failed for report in reports),
    }


def _decisions(network_ids: Sequence[str], totals: Sequence[Row]) -> Iterator[Metric]:
    outcomes = CounterMetricFamily(
        "rufbus_decisions", "Bookings accepted, or rejected and why.", labels=["network", "outcome"]
    )
    times = HistogramMetricFamily(
        "rufbus_decision_seconds", "From storing a booking to deciding it.", labels=["network"]
    )
    by_network = defaultdict(list)
    for row in totals:
        by_network[row.network_id].append(row)
    for network_id in network_ids:
        rows, counts = by_network[network_id], Counter(dict.fromkeys(OUTCOMES, 0))
        for row in rows:
            counts[row.outcome] += int(row.decisions)
        for outcome, count in counts.items():
            outcomes.add_metric([network_id, outcome], count)
        buckets = [
            (floatToGoString(bound), float(sum(r.decisions for r in rows if r.bucket <= bound)))
            for bound in decision_counts.BUCKET_SECONDS
        ]
        times.add_metric([network_id], buckets, round(sum(row.seconds for row in rows), 6))
    yield outcomes
    yield times


def tally_past_days(context: Context) -> None:
    with context.engine.begin() as connection:
        decision_counts.close_days_before(connection, (context.now() - SETTLED_AFTER).date())
