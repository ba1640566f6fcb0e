"""What the commands that write a network file share."""

from collections.abc import Callable, Iterable
from pathlib import Path

import click

from app.cli.changes import describe
from app.cli.output import FILE, require_writable, write_result
from app.formats.file.text import read_file
from app.formats.network.network_changes import compare
from app.formats.network.network_edit import Edited
from app.formats.network.network_file import network_text, read_network_file
from app.formats.network.network_schema import NetworkDocument
from app.formats.table.tables import MAX_TABLE_BYTES

out_option = click.option(
    "--out", type=FILE, help="Write the network here, not to standard output."
)
encoding_option = click.option("--encoding", help="Of text that is not Unicode. Default: guessed.")
dry_run_option = click.option("--dry-run", is_flag=True, help="Check and report; change nothing.")
_ROAD_OPTIONS = (
    click.option(
        "--road-service",
        type=click.Choice(["openrouteservice", "osrm"]),
        envvar="RUFBUS_ROAD_SERVICE",
        help="Take travel times from this service.",
    ),
    click.option("--road-url", envvar="RUFBUS_ROAD_URL", help="The service's base URL."),
    click.option("--road-profile", envvar="RUFBUS_ROAD_PROFILE", help="Default: a car."),
)


def road_options(command: Callable[..., None]) -> Callable[..., None]:
    for option in reversed(_ROAD_OPTIONS):
        command = option(command)
    return command


def write_network(document: NetworkDocument, report: Iterable[str], out: Path | None) -> None:
    """Write a network and the report on it.

    The report is the result when the network goes to a file, and progress otherwise.
    """
    write_result(network_text(document), out)
    click.echo("\n".join(report), err=out is None)


def table_command(
    name: str, apply: Callable[[NetworkDocument, bytes, str, str | None], Edited], summary: str
) -> click.Command:
    @click.command(name, help=summary)
    @click.argument("network", type=FILE)
    @click.argument("table", type=FILE)
    @out_option
    @encoding_option
    @dry_run_option
    def command(
        network: Path, table: Path, out: Path | None, encoding: str | None, dry_run: bool
    ) -> None:
        require_writable(out, sparing=(table,))
        document, _ = read_network_file(network)
        edited = apply(document, read_file(table, MAX_TABLE_BYTES), str(table), encoding)
        report = [f"Rows read: {edited.rows}.", *edited.notes]
        report += describe(compare(document, edited.document))
        if dry_run:
            click.echo("\n".join([*report, "Nothing was written."]))
        else:
            write_network(edited.document, report, out)

    return command
