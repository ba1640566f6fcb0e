"""Whatever a reader is given, it returns a result or raises our own error."""

import io
import json
import zipfile
from contextlib import suppress
from datetime import UTC, datetime
from functools import partial

import httpx
import pytest
from google.transit import gtfs_realtime_pb2 as realtime
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook

from app.domain.errors import InvalidInputError, UpstreamError
from app.domain.times import format_clock, parse_clock
from app.formats.booking.bookings_file import read_booking_day
from app.formats.file.text import MAX_NESTING, is_too_deep, parse_json
from app.formats.gtfs.feed import read_feed
from app.formats.gtfs.timetable import timetable_of
from app.formats.gtfs.trip_updates import read_trip_updates
from app.formats.network.network_builder import build_network
from app.formats.network.network_file import parse_network
from app.formats.network.shifts_file import apply_shifts
from app.formats.network.stops_file import apply_stops
from app.formats.roads.services import Provider, RoadService, Spot
from app.formats.table import spellings
from app.services.fleet.blocks import load_timetable
from app.services.fleet.options import BlocksOptions
from tests.support import samples
from tests.support.damage import (
    cells,
    damaged_bytes,
    damaged_json,
    damaged_table,
    damaged_zip,
    examples,
)
from tests.support.feeds import imported, zipped
from tests.support.networks import cross, cross_document
from tests.support.timetables import LINTIM

pytestmark = pytest.mark.slow

NETWORK, DOCUMENT, FEED = cross(), parse_network(cross_document()), samples.feed_texts()
TIMETABLE = timetable_of(read_feed(zipped(FEED)))


def read_network(data):
    return build_network(parse_network(parse_json(data, "network")))


def read_updates(data):
    return read_trip_updates(data, TIMETABLE, datetime(2030, 5, 6, 6, tzinfo=UTC))


def read_road_times(data):
    client = httpx.Client(
        transport=httpx.MockTransport(lambda _: httpx.Response(200, content=data))
    )
    service = RoadService(Provider.OSRM, "http://router.invalid", None, None)
    return service.ways(client, [Spot(9, 50)], [Spot(9, 51)])


def workbook():
    book, buffer = Workbook(), io.BytesIO()
    book.active.append(["from", "to", "departure", "passengers"])
    book.active.append(["a", "d", datetime.fromisoformat("2030-05-06T08:00"), 2])
    book.save(buffer)
    with zipfile.ZipFile(buffer) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    return {name: parts[name].replace(">", ">\n", 1) for name in parts if "docProps" not in name}


def trip_update():
    call = {"stop_sequence": 1, "arrival": {"delay": 60}, "departure": {"time": 1904278000}}
    trip = {"trip_id": "0", "start_date": "20300506", "start_time": "08:00:00"}
    entity = {"id": "1", "trip_update": {"trip": trip, "stop_time_update": [call], "delay": 30}}
    header = {"gtfs_realtime_version": "2.0", "timestamp": 1904277000}
    return realtime.FeedMessage(header=header, entity=[entity]).SerializeToString()


def of_json(document):
    return json.dumps(document).encode(), damaged_json(document).map(json.dumps).map(str.encode)


def of_table(text):
    return text.encode(), damaged_table(text)


def of_zip(texts):
    return zipped(texts), damaged_zip(texts)


read_bookings = partial(read_booking_day, network=NETWORK)
read_for_blocks = partial(load_timetable, source="upload", options=BlocksOptions())
READERS = {
    "network": (read_network, *of_json(samples.network_document())),
    "benchmark network": (read_network, *of_json(samples.benchmark_network())),
    "bookings": (read_bookings, *of_table(samples.BOOKINGS)),
    "workbook": (read_bookings, *of_zip(workbook())),
    "stops": (partial(apply_stops, DOCUMENT, source="stops"), *of_table(samples.STOPS)),
    "shifts": (partial(apply_shifts, DOCUMENT, source="shifts"), *of_table(samples.SHIFTS)),
    "feed as network": (imported, *of_zip(FEED)),
    "feed as timetable": (lambda data: timetable_of(read_feed(data)), *of_zip(FEED)),
    "feed as blocks": (read_for_blocks, *of_zip(FEED)),
    "LinTim": (read_for_blocks, *of_zip(LINTIM)),
    "trip updates": (read_updates, trip_update(), st.binary()),
    "road times": (read_road_times, *of_json({"durations": [[60]], "distances": [[900]]})),
}


@pytest.mark.parametrize("kind", READERS)
def test_a_damaged_file_is_read_or_refused(kind):
    read, valid, damaged = READERS[kind]
    assert read(valid)

    @examples(40)
    @given(damaged | damaged_bytes(valid))
    def check(data):
        with suppress(InvalidInputError, UpstreamError):
            read(data)

    check()


def test_faults_that_long_runs_have_found():
    with pytest.raises(InvalidInputError, match=r"row 2: transfer_minutes: .* 240 minutes"):
        apply_stops(DOCUMENT, samples.STOPS.replace(",3,", ",1e308,").encode(), "stops")
    with pytest.raises(InvalidInputError, match="cut short or damaged"):
        read_feed(zipped(FEED)[1:])
    for files, name in ((FEED, "trips.txt"), (LINTIM, "basis/Edge.giv")):
        with pytest.raises(InvalidInputError, match=f"{name}, row 2: holds a NUL"):
            read_for_blocks(zipped(files | {name: files[name].replace("\n", "\n1\0", 1)}))


@examples(100)
@given(cells)
def test_a_cell_is_read_or_refused(text):
    """A row turns a ValueError into an error that names the row and column."""
    dates = spellings.Dates([text])
    for parse in (
        *(spellings.parse_number, spellings.parse_time, spellings.parse_weekdays, parse_clock),
        *(partial(spellings.parse_degrees, most=90), dates.day, dates.when),
        partial(spellings.parse_count_or_mark, most=9),
    ):
        with suppress(ValueError):
            parse(text)


@given(st.integers(0, 48 * 3600))
def test_a_written_time_is_read_back(seconds):
    text = format_clock(seconds)
    assert parse_clock(text) == spellings.parse_time(text) == seconds


@given(st.lists(st.none() | st.text('[]{}"\\ a'), min_size=28, max_size=36))
def test_nesting_is_told_whatever_the_strings_hold(keys):
    value = 0
    for key in keys:
        value = [value] if key is None else {key: value}
    assert is_too_deep(json.dumps(value).encode()) == (len(keys) > MAX_NESTING)
