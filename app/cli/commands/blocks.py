import io
import zipfile
from pathlib import Path
from typing import Any

import click

from app.cli.fleet import flags_of, parse_flags, table, ticking
from app.cli.output import FILE, require_writable, write_result
from app.domain.errors import InvalidInputError
from app.fleet.problem import Goal
from app.formats.trade_off_chart import trade_off_svg
from app.services.fleet.blocks import load_timetable, plan_blocks
from app.services.fleet.options import BlocksOptions
from app.services.fleet.reports import BlocksReport, Point


@click.command("blocks")
@click.argument("source", metavar="FEED_OR_LINTIM_DIR", type=FILE)
@flags_of(BlocksOptions)
@click.option(
    "--out", type=FILE, help="Write the result in the input's format: a .zip or a folder."
)
@click.option("--chart", type=FILE, help="Draw the trade-off in this SVG file.")
@click.option("--json", "as_json", is_flag=True)
def command(
    source: Path, out: Path | None, chart: Path | None, as_json: bool, **flags: Any
) -> None:
    """Chain scheduled trips into vehicle blocks."""
    options = parse_flags(BlocksOptions, flags)
    if chart and not options.retime:
        raise InvalidInputError("--chart", "shows a trade-off, which needs --retime")
    if out and out.resolve() == source.resolve():
        raise InvalidInputError(str(out), "is the input; write the result elsewhere")
    require_writable(chart)
    require_writable(out / "file" if out and out.is_dir() else out)
    blocked = plan_blocks(load_timetable(source, str(source), options), options, ticking())
    report = blocked.report
    if out:
        _save(blocked.as_zip(), out)
    if chart:
        write_result(_chart(report), chart)
    for note in report.notes:
        click.echo(note, err=True)
    click.echo(report.model_dump_json() if as_json else _text(report))


def _save(archive: bytes, out: Path) -> None:
    try:
        if out.suffix.lower() == ".zip":
            out.write_bytes(archive)
        else:
            zipfile.ZipFile(io.BytesIO(archive)).extractall(out)
    except OSError as error:
        raise InvalidInputError(str(out), f"cannot be written: {error.strerror}") from error


def _chart(report: BlocksReport) -> str:
    def dot(point: Point) -> tuple[float, float]:
        spent = point.cost if report.objective is Goal.COST else point.vehicles
        return point.passenger_change_percent, spent

    chosen = next(point for point in report.trade_off if point.chosen)
    labels = ("Change of passenger time (%)", report.objective.capitalize())
    return trade_off_svg([*map(dot, report.trade_off)], dot(report.given), dot(chosen), labels)


def _text(report: BlocksReport) -> str:
    blocks = (
        (
            block.id,
            block.trips[0].depart,
            block.trips[-1].arrive,
            len(block.trips),
            f"{block.empty_km:.1f}",
            " ".join(dict.fromkeys(trip.line for trip in block.trips)),
        )
        for block in report.blocks
    )
    parts = [table(("Block", "From", "To", "Trips", "Empty km", "Lines"), blocks)]
    if report.trade_off:
        points = [report.given, *(point for point in report.trade_off if point != report.given)]
        header = ("Vehicles", "Cost", "Change", "Passenger min", "Change", "Moved", "Found by", "")
        parts.append(table(header, map(_point_row, points)))
        if report.trade_off_proven:
            parts.append("SCIP proved that this trade-off is complete.")
    day = f" on {report.date}" if report.date else ""
    parts.append(
        f"{report.vehicles} vehicles for {report.trips} trips{day}: "
        f"{report.empty_km:.1f} km empty, cost {report.cost:.2f}"
    )
    return "\n\n".join(parts)


def _point_row(point: Point) -> tuple[object, ...]:
    return (
        point.vehicles,
        f"{point.cost:.2f}",
        f"{point.cost_change_percent:+.2f}%",
        f"{point.passenger_minutes:.0f}",
        f"{point.passenger_change_percent:+.2f}%",
        point.moved_trips,
        point.source,
        "chosen" if point.chosen else "",
    )
