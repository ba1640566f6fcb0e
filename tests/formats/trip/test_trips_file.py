import pytest

from app.domain.errors import InvalidInputError
from app.formats.network.network_builder import build_network
from app.formats.network.network_file import parse_network
from app.formats.table.spreadsheet import write_csv
from app.formats.trip.trips_file import apply_trips, trip_rows
from tests.support.networks import cross_document
from tests.support.printed import printed_document

SHEET = """Fahrplan 2030
Linie;east
Fahrt;;1;3;2
Verkehrstage;;Mo-Fr;;Sa
a;ab;8.00;23:50;09:20
b;;08:05 aus;|;09:15
c an;;08:10;0:05;
c ab;;08:12;0:05;09:10
d;an;08:20;0:15;09:00
"""


def read(text):
    return apply_trips(parse_network(cross_document()), text.encode(), "trips.csv").document


def test_a_sheet_is_read_as_timetables_are_printed():
    first, night, back = read(SHEET).lines[0].trips
    assert (first.stops, first.no_boarding) == (list("abcd"), [1])
    assert (first.arrivals[2], first.times[2]) == ("08:10:00", "08:12:00")
    assert night.times == ["23:50:00", "24:05:00", "24:15:00"]
    assert (first.calendar, night.calendar, back.calendar) == (*["mon-tue-wed-thu-fri"] * 2, "sat")
    assert back.stops == list("dcba")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("08:20", "08:01", "row 9.*column 3: 08:01 is before"),
        ("08:20", "soon", "row 9.*column 3: 'soon' is not a time"),
        ("\nb;", "\nx;", "row 6.*there is no stop 'x'"),
        ("\nb;", "\nn;", "row 6.*'n' is not on line 'east'"),
        ("1;3;2", "1;1;2", "row 2.*'1' appears twice"),
        ("Linie;east\n", "", "no row that starts with Line"),
    ],
)
def test_a_fault_is_named_with_its_row(old, new, message):
    with pytest.raises(InvalidInputError, match=message):
        read(SHEET.replace(old, new))


OUT, BACK = "a;08:00;10:00\nc;08:10;10:10\n", "c;12:00\na;12:10\n"
WEEK = "mon-tue-wed-thu-fri"


@pytest.mark.parametrize(
    ("text", "days"),
    [
        (f"Linie east: a – d\nmontags bis freitags\n{OUT}Samstag\n{BACK}", [WEEK, WEEK, "sat"]),
        (f"Linie;east\nSamstag\n{OUT}\n{BACK}", ["sat"] * 3),
        (f"Linie;east\nHaltestelle;Mo-Fr;Sa\n{OUT};So\n{BACK}", [WEEK, "sat", "sun"]),
        (f"Linie;east\n{OUT}Fahrt;7\n{BACK}Verkehrstage;Sa\n", [None, None, "sat"]),
    ],
)
@pytest.mark.parametrize("margin", ["", ";;"])
def test_titles_give_the_line_and_the_days_and_each_table_has_its_own_trips(text, days, margin):
    trips = read("".join(margin + row for row in text.splitlines(keepends=True))).lines[0].trips
    assert ["".join(trip.stops) for trip in trips] == ["ac", "ac", "ca"]
    assert [trip.calendar for trip in trips] == days


@pytest.mark.parametrize("above", [f"Samstag\n{OUT}Schultage\n", f"Tage;Sa;So\n{OUT}\n"])
def test_a_further_table_whose_days_are_unclear_is_refused(above):
    with pytest.raises(InvalidInputError, match="row 6: another table starts here"):
        read(f"Linie;east\n{above}{BACK}")


def test_empty_rows_do_not_cut_a_table_and_missing_days_are_noted():
    assert read(SHEET.replace("\n", "\n\n")) == read(SHEET)
    edited = apply_trips(parse_network(cross_document()), f"Linie;east\n{OUT}".encode(), "t.csv")
    assert edited.notes == ["The trips from row 2 name no days, and run daily."]


@pytest.mark.parametrize("german", [False, True])
def test_the_template_reads_back_unchanged(german):
    document = parse_network(printed_document())
    rows = trip_rows(document, build_network(document), german=german)
    again = apply_trips(document, write_csv(["# Trips"], rows, ",;"[german]), "t.csv").document
    assert sorted(again.lines[0].trips, key=lambda trip: trip.id) == document.lines[0].trips
    assert again.calendars == document.calendars


def test_trips_that_cannot_be_booked_or_kept_are_named():
    sheet = "Line,east\na,08:00,05:00,09:00\nd,08:20,05:20,09:05\nLine,new\na,08:00\nn,08:30\n"
    assert apply_trips(parse_network(cross_document()), sheet.encode(), "trips.csv").notes[-3:] == [
        "Line east: no shift covers trip 2 with the drive from the depot.",
        "Line east: trip 3 is printed faster than a vehicle can drive.",
        "Line new has no vehicle, so no one can book its trips.",
    ]
