"""The overview's warning about live train times."""

import time

from google.transit import gtfs_realtime_pb2 as realtime
from playwright.sync_api import expect

from tests.support.scheduled_services import feed_of


def test_the_overview_warns_while_the_newest_message_is_old(site):
    site.call("PUT", "/timetable", content=feed_of({"R.1": "A 10:00, B 10:30"}))
    header = {"gtfs_realtime_version": "2.0", "timestamp": int(time.time()) - 3600}
    message = realtime.FeedMessage(header=header).SerializeToString()
    site.call("POST", "/timetable/realtime", content=message)
    expect(site.operator().get_by_text("Live train and bus times are out of date")).to_be_visible()
