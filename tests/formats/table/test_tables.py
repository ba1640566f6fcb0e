"""Bookings, stops and shifts as people save them."""

import io
from datetime import date, datetime, time, timedelta

import pytest
from openpyxl import Workbook

from app.domain.errors import InvalidInputError
from app.formats.booking.bookings_file import read_booking_day
from app.formats.file.text import parse_json
from app.formats.network.network_builder import build_network
from app.formats.network.network_file import parse_network
from app.formats.network.shifts_file import apply_shifts
from app.formats.network.stops_file import apply_stops
from app.formats.table.spellings import Dates, parse_time, parse_weekdays
from app.formats.table.spreadsheet import write_csv
from app.formats.table.tables import MAX_ROWS, MAX_TABLE_BYTES, read_table
from tests.support.feeds import zipped
from tests.support.networks import DAY, booking, vehicle

NAMES = {"007": "Münchner Straße", "b": "Klinik, Süd", "k1": "Kirche", "k2": "Kirche"}
DOCUMENT = parse_network(
    {
        "timezone": "Europe/Berlin",
        "stops": [
            {"id": id, "name": name, "lat": 50 + n / 100, "lon": 10, "aliases": [f"{id}:1"]}
            for n, (id, name) in enumerate(NAMES.items())
        ],
        "lines": [{"id": "1", "stops": list(NAMES)}],
        "vehicles": [vehicle("bus", "1", end="26:00")],
    }
)
NETWORK = build_network(DOCUMENT)
CLEAN = [booking("1", "007", "b", "08:30", party=(2, 0)), booking("2", "b", "007", "25:10")]
GERMAN = (
    "Fahrten im Mai;;;;\r\n\r\nZiel;NR.;Fahrgäste;Abfahrt (Uhr);von\r\n"
    "Klinik, Süd;1;2;8.30 Uhr;Münchner Str.\r\n;;;;\r\n MUENCHNER STRASSE ;2;;25:10;klinik süd\r\n"
)


def workbook(**sheets):
    book, buffer = Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


def read(data, day=None):
    return read_booking_day(data.encode() if isinstance(data, str) else data, NETWORK, day)


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252", "cp850", "mac-roman"]
)
@pytest.mark.parametrize("separator", ";\t|")
def test_any_encoding_and_separator_reads_like_the_clean_file(encoding, separator):
    assert read(GERMAN.replace(";", separator).encode(encoding)).bookings == CLEAN


def test_platform_ids_lost_zeros_and_calendar_days_read_like_the_clean_file():
    day, bookings, _ = read(
        "sep=,\nid,From,To,Departure,Pax\n1,7,b:1,Mon 6 May 2030 8:30 AM,2.0\n"
        "2,b,'007,2030-05-06T23:10:00Z,1"
    )
    assert (day, bookings) == (DAY, CLEAN)


def test_a_workbook_reads_like_the_clean_file():
    rows = [
        ["Fahrten"],
        [None, "Nr", "Datum", "von", "nach", "Zeit", "Personen"],
        [None, 1, DAY, 7, "Klinik, Süd", time(8, 29, 59, 999_000), 2.0],
        [],
        [
            None,
            2,
            datetime.fromisoformat("2030-05-06"),
            "b",
            "007",
            timedelta(hours=25, minutes=10),
        ],
    ]
    assert read(workbook(Info=[["Hinweise"]], Mai=rows)).bookings == CLEAN


def test_arrival_time_is_the_request_in_the_benchmark_and_the_arrival_elsewhere():
    (theirs,) = read("id, arrivalTime, startTime, pickUp, dropOff, amount\n1,7:00,8:00,b,k1,1")[1]
    (ours,) = read("id,Start time,Arrival time,From,To\n1,23:40,0:20,b,k1")[1]
    assert theirs == booking("1", "b", "k1", "08:00", booked="07:00")
    assert ours == booking("1", "b", "k1", "23:40", by="24:20")


def test_a_date_picks_one_day_of_several():
    text = "from,to,time\nb,k1,05/06/2030 8:00\nb,k1,05/13/2030 9:00"
    assert [one.depart_after for one in read(text, DAY).bookings] == [8 * 3600]
    with pytest.raises(InvalidInputError, match="row 3: is on 2030-05-13"):
        read(text)


HEAD = ["from", "to", "time"]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("from,to,time\nKirche,b,8:00", "row 2: origin: 'Kirche' fits several stops.*'k1', 'k2'"),
        ("from,to,time\n\nKlinik,k1,8:00", "row 3: origin.*did you mean 'Klinik, Süd'"),
        ("from,to,time\nb,k1,05/06/2030 8:00", "row 2.*the day or the month first"),
        ("from,to,time\nb,k1,8.5", "row 2.*a time or a decimal number"),
        ("from,to,time\nb,k1,2030-10-27 02:30", "row 2.*happens twice"),
        ("from,to,time,date\nb,k1,8:00,6.5.2030\nb,k1,9:00,", "row 3: date: is empty"),
        ("from,to,time,pax\nb,k1,8:00,1.000", "row 2: passengers"),
        ("from,to,time,Pasengers\nb,k1,8:00,3", "row 1.*rename it to 'passengers'"),
        ("from,to,time,von\nb,k1,8:00,b", "row 1: 'from' and 'von' both mean origin"),
        ("from,to,time\nb,k1,8:00,3", "row 2: '3' has no header"),
        ('from,to,time,name\nb,k1,8:00,"A\nb,k2,9:00,B', "row 2: a quotation mark"),
        ("id,from,to,time\n1,b,k1,8:00\n1,b,k2,9:00", "row 3.*first in row 2"),
        ("to,time\nb,8:00", "no column 'origin'"),
        (b"\xd0\xcf\x11\xe0", "save it as .xlsx"),
        (lambda: workbook(A=[HEAD], B=[HEAD]), "the sheets 'A' and 'B'"),
        (lambda: workbook(A=[[*HEAD, "pax"], ["b", "k1", "8:00", "=1+1"]]), "cell D2.*formula"),
        (lambda: zipped({"xl/workbook.xml": "<"}), "damaged"),
        (lambda: zipped({"xl/workbook.xml": bytes(129 * 2**20)}), "unpacks to more than 128 MiB"),
        (lambda: bytes(MAX_TABLE_BYTES + 1), "larger than 32 MiB"),
        (lambda: "from,to,time\n" + "b,k1,8:00\n" * (MAX_ROWS + 1), "more than 200,000 rows"),
    ],
)
def test_what_is_unclear_is_refused_with_the_row_and_the_cause(data, message):
    with pytest.raises(InvalidInputError, match=message):
        read(data() if callable(data) else data)


@pytest.mark.parametrize(
    "text", ["20:30", "20:30:00", "20.30", "2030", "20h30", "8:30 pm", "8.30 P.M.", "0,854167"]
)
def test_spellings_of_a_time(text):
    assert parse_time(text) == 73800


@pytest.mark.parametrize(
    "text",
    [
        "2030-03-14",
        "20300314",
        "14.3.30",
        "Do, 14. März 2030",
        "March 14, 2030",
        "3/14/30",
        "47556",
    ],
)
def test_spellings_of_a_date(text):
    assert Dates([text]).day(text) == date(2030, 3, 14)


@pytest.mark.parametrize("text", ["Fr-So", "Fr, Sa und So", "friday to sunday", "Fr/Sonnabend/Sun"])
def test_spellings_of_weekdays(text):
    assert parse_weekdays(text) == {4, 5, 6}


def test_text_stays_text_in_a_spreadsheet_and_reads_back():
    cells = ["=1+1", "+49 30", "-2", "@A1", "0171", "a;b", "'tis"]
    data = write_csv(["text", "number"], [[cell, -1.5] for cell in cells], ";")
    assert data.decode().startswith("\ufefftext;number\r\n'=1+1;-1,5\r\n'+49 30;-1,5\r\n'-2;")
    assert read_table(data, "f", {"text": ()}, ["text"]).values("text") == cells


def test_utf8_with_a_stray_byte_keeps_its_letters_and_json_names_its_faults():
    assert parse_json('["Süß Öl'.encode() + b'\xe9"]', "f") == ["Süß Ölé"]
    for text, cause in ((b"[1,]", "remove the comma"), (b'{"a":1,"a":2}', "appears twice")):
        with pytest.raises(InvalidInputError, match=cause):
            parse_json(text, "f")


def test_a_table_of_stops_moves_stops_and_makes_a_line():
    text = (
        "Linie;Reihenfolge;Haltestelle;Breite;Länge\nRing;2;Mühle;50,1;10,2\n"
        "Ring;1;Klinik, Süd;50°30'N;10\nRing;3;Teich;50,2;10,1\nRing;4;Klinik, Süd;50,5;10"
    )
    network = build_network(apply_stops(DOCUMENT, text.encode("cp1252"), "f").document)
    assert (network.stops["b"].lat, network.stops["Mühle"].lon) == (50.5, 10.2)
    assert network.lines["Ring"].stops == ("b", "Mühle", "Teich")
    assert network.lines["Ring"].circular


def test_a_table_of_shifts_sets_weeks_nights_breaks_and_dates():
    text = (
        "Fahrzeug;Linie;Plätze;Tage;Datum;von;bis;Pause von;Pause bis\n"
        "neu;1;6;Mo-Fr;;18:00;2:00;23:30;0:15\nbus;;;;07.05.2030;9 Uhr;12 Uhr;;"
    )
    network = build_network(apply_shifts(DOCUMENT, text.encode(), "f").document)
    days = [network.duties(DAY + timedelta(offset)) for offset in (1, 5)]
    assert [[(d.vehicle.id, d.start / 3600, d.end / 3600) for d in day] for day in days] == [
        [("bus", 9, 12), ("neu", 18, 23.5), ("neu", 24.25, 26)],
        [("bus", 6, 26)],
    ]


@pytest.mark.parametrize(
    ("apply", "text", "message"),
    [
        (apply_stops, "name,lat,lon\nTeich,10.1,50.1", "row 2: lat and lon seem to be swapped"),
        (apply_stops, "name;lat;lon\nTeich;50.123.456;10", "row 2: lat.*lost its decimal point"),
        (apply_stops, "id;lat;lon\n5,1E+11;50;10", "row 2: a spreadsheet has rounded"),
        (apply_stops, "id,lat,lon\nx,50,10\nx,51,10", "row 3.*also in row 2"),
        (apply_shifts, "bus,start,end\nbus,6:00,9:00\nbus,8:00,12:00", "rows 2, 3.*overlap"),
        (apply_shifts, "bus,start,end\nnew,6:00,9:00", "row 2.*needs its line"),
    ],
)
def test_unclear_stops_and_shifts_are_refused(apply, text, message):
    with pytest.raises(InvalidInputError, match=message):
        apply(DOCUMENT, text.encode(), "f")
