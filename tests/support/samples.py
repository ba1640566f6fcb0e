"""A valid file of each kind that we read, with most of its optional parts."""

from tests.support.feeds import feed_files, texts
from tests.support.networks import DAY, cross_document, vehicle

BOOKINGS = f"""id,date,from,to,departure,arrival,booked,passengers,wheelchairs,name,phone,note
1,{DAY},a,d,08:00,09:30,05.05.2030 17:00,2,1,Fahrgast,0123,Rings
2,{DAY},n,s,{DAY}T10:00+02:00,,,1,,,,
"""
STOPS = """id,name,lat,lon,transfer_minutes,line,position
p,Pier,50.1,9.1,3,west,1
q,Quay,50.2,9.2,,west,2
"""
SHIFTS = f"""vehicle,line,start,end,days,date,first_day,last_day,break_start,break_end,seats,depot
e1,east,06:00,20:00,Mo-Fr,,2030-01-01,2030-12-31,12:00,12:30,4,a
e2,east,22:00,02:00,,{DAY},,,,,8,d
"""


def feed_texts():
    files = feed_files("1: a b c d", "1: d c b a", "2: n c s")
    files["calendar_dates.txt"] = [{"service_id": "w", "date": 20300501, "exception_type": 2}]
    files["frequencies.txt"] = [
        {"trip_id": 2, "start_time": "10:00:00", "end_time": "11:00:00", "headway_secs": 1800}
    ]
    files["transfers.txt"] = [
        {"from_stop_id": "c", "to_stop_id": "c", "transfer_type": 2, "min_transfer_time": 90}
    ]
    files["booking_rules.txt"] = [
        {"booking_rule_id": "r", "booking_type": 1, "prior_notice_duration_min": 45}
        | {"prior_notice_last_day": 4, "prior_notice_start_day": 14}
    ]
    for call in files["stop_times.txt"]:
        call["pickup_booking_rule_id"] = "r"
    return texts(files)


def network_document():
    matrix = {"places": ["n", "c"], "seconds": [[0, 300], [310, 0]], "metres": [[0, 9], [None, 0]]}
    shift = {"start": "06:00", "end": "20:00", "calendar": "week"}
    shift["breaks"] = [{"start": "12:00", "end": "12:30"}]
    calendar = {"id": "week", "weekdays": ["mon"], "first_day": "2030-01-01", "added": [str(DAY)]}
    calendar |= {"last_day": "2030-12-31"}
    closure = {"id": "1", "stop": "b", "start": f"{DAY}T08:00", "end": f"{DAY}T09:00"}
    return cross_document(
        rules={"dwell_seconds": 60, "ride_limit": {"factor": 1.5, "base": 1.2}, "horizon_days": 30},
        depots=[{"id": "yard", "x": 1, "y": 1}],
        calendars=[calendar],
        vehicles=[vehicle("e1", "east", depot="yard", shifts=[shift], dates={"2030-05-07": []})],
        holidays=["2030-12-25"],
        closures=[closure],
        matrix=matrix,
    )


def benchmark_network():
    line = {"id": 0, "stops": [1, 2], "depot": [0, 0], "startTime": "08:00:00", "capacity": 6}
    return {
        "stops": [{"id": 1, "coordinates": [0, 1]}, {"id": 2, "coordinates": [3, 4]}],
        "lines": [line | {"endTime": "18:00:00"}],
        "buses": [{"id": 0, "line": 0}],
    }
