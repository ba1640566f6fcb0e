import struct
from datetime import date

import pytest

from app.domain.errors import InvalidInputError
from app.formats.gtfs.archive import MAX_FEED_BYTES, write_feed
from app.formats.gtfs.feed import read_feed
from tests.support.feeds import feed_files, texts, zipped


def one_trip(*times):
    files = feed_files("1: a b c f")
    for row, time in zip(files["stop_times.txt"], times, strict=True):
        row["arrival_time"] = row["departure_time"] = time
    files["stop_times.txt"].reverse()
    return read_feed(write_feed(files))


def test_blank_times_are_spread_by_distance_and_rows_are_sorted():
    (trip,) = one_trip("8:00:00", "", "", "8:10:00").trips
    assert trip.stops == ("a", "b", "c", "f")
    assert [time - 28800 for time in trip.arrivals] == [0, 120, 240, 600]


@pytest.mark.parametrize("last", ["24:10:00", "00:10:00"])
def test_times_run_on_past_midnight(last):
    assert one_trip("23:50:00", "23:55", "", last).trips[0].arrivals[-1] == 87000


def test_a_trip_that_runs_backwards_is_skipped_and_named():
    feed = one_trip("9:00:00", "8:00:00", "9:10:00", "9:20:00")
    assert feed.trips == []
    assert [str(note) for note in feed.skipped] == [
        "stop_times.txt: the times run backwards (trip 0)"
    ]


def test_frequencies_become_runs_and_too_many_are_refused():
    period = {"trip_id": 0, "start_time": "6:00:00", "end_time": "7:00:00", "headway_secs": 1800}
    feed = read_feed(write_feed(feed_files("1: a b") | {"frequencies.txt": [period]}))
    assert [(trip.id, trip.arrivals) for trip in feed.trips] == [
        ("0@06:00:00", (21600, 21900)),
        ("0@06:30:00", (23400, 23700)),
    ]
    endless = [period | {"end_time": "999:00:00", "headway_secs": 1}] * 4
    with pytest.raises(InvalidInputError, match="more than 20,000,000 stop times"):
        read_feed(write_feed(feed_files("1: a b") | {"frequencies.txt": endless}))


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1252", "Mühlenstraße"),
        ("cp1252", "Hôtel de Ville, Église"),
        ("cp1250", "Łódź Żabieniec Wąska"),
        ("cp1251", "Центральный автовокзал города"),
        ("cp932", "市役所前バスターミナルのりば"),
        ("utf-16", "Mühlenstraße"),
        ("utf-8-sig", "Mühlenstraße"),
    ],
)
def test_a_feed_in_a_subfolder_and_any_encoding_with_only_dates(encoding, name):
    files = feed_files("1: a b")
    files["stops.txt"][0]["stop_name"] = name
    del files["calendar.txt"]
    files["calendar_dates.txt"] = [{"service_id": "w", "date": 20300507, "exception_type": 1}]
    feed = read_feed(zipped({f"gtfs/{n}": t.encode(encoding) for n, t in texts(files).items()}))
    assert feed.stops["a"].name == name
    assert [feed.services_on(date(2030, 5, day)) for day in (6, 7)] == [set(), {"w"}]


def test_a_folder_reads_like_its_zip_and_can_be_written_back(tmp_path):
    for name, text in texts(feed_files("1: a b")).items():
        (tmp_path / name).write_text(text)
    feed = read_feed(tmp_path)
    trips = [row | {"block_id": "x"} for row in feed.files.rows("trips.txt")]
    again = read_feed(write_feed({"trips.txt": trips}, feed.files))
    assert again.trips == [trip._replace(block="x") for trip in feed.trips]


def claiming(size):
    data = bytearray(write_feed(feed_files("1: a b")))
    struct.pack_into("<I", data, data.rindex(b"PK\x01\x02") + 24, size)
    return bytes(data)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: b"stop_id,stop_name", "is not a zip file"),
        (lambda: write_feed(feed_files("1: a b"))[:-40], "is cut short"),
        (lambda: zipped({"feed.zip": ""}), "unpack it and use feed.zip"),
        (lambda: zipped(dict.fromkeys(map(str, range(1001)), "")), "more than 1000 files"),
        (lambda: claiming(3 * 2**30), "unpacks to more than 2048 MiB"),
        (lambda: claiming(100), "stop_times.txt: cannot be read"),
        (
            lambda: zipped(texts(feed_files("1: a b")) | {"stops.txt": "x" * 2**21}),
            "is longer than",
        ),
    ],
)
def test_what_is_no_feed_is_refused_with_the_cause(make, cause):
    with pytest.raises(InvalidInputError, match=cause):
        read_feed(make())


def test_a_file_past_the_limit_is_refused(tmp_path):
    with (tmp_path / "feed.zip").open("wb") as file:
        file.truncate(MAX_FEED_BYTES + 1)
    with pytest.raises(InvalidInputError, match="is larger than 256 MiB"):
        read_feed(tmp_path / "feed.zip")
