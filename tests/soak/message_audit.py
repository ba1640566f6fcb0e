"""Judges a soak's messages by what the mail server and the SMS gateway received."""

import re
from collections import Counter, defaultdict

import sqlalchemy as sa

UNSENT = """
SELECT (SELECT count(*) FROM message_outbox)
     + (SELECT count(*) FROM message_watches WHERE check_at < now() + interval '10 seconds')
     + (SELECT count(*) FROM messages WHERE status = 'waiting')
"""
# A ride within hours may be over before a killed worker is back, and then needs no confirmation.
OWED = """
SELECT id, coalesce(email, contacts.number) AS recipient, status
FROM bookings JOIN contacts ON booking_id = id
WHERE status IN ('accepted', 'taxi_sent') AND depart_after > now() + interval '12 hours'
   OR status = 'cancelled' AND earliest_pickup IS NOT NULL
"""
WORDS = {
    "accepted": re.compile("(ride is|rides are) confirmed"),
    "cancelled": re.compile("(ride is|rides are) cancelled"),
    "taxi_sent": re.compile("We have ordered a taxi"),
}


def count_unsent(engine):
    with engine.connect() as connection:
        return connection.scalar(sa.text(UNSENT))


class MessageAudit:
    """Each booking or return trip of a soak has an address or a number of its own."""

    def __init__(self, engine, gateways):
        with engine.connect().execution_options(isolation_level="REPEATABLE READ") as connection:
            owed = connection.execute(sa.text(OWED)).all()
            stored = connection.execute(sa.text("SELECT recipient, status FROM messages")).all()
        received = defaultdict(list)
        for recipient, text in gateways.received():
            received[recipient].append(text)
        sent = Counter(row.recipient for row in stored if row.status == "sent")
        self.sent, self.received = sent.total(), sum(map(len, received.values()))
        harms = {
            "passenger not told": [
                row.id
                for row in owed
                if not any(WORDS[row.status].search(text) for text in received[row.recipient])
            ],
            "message lost": [to for to, count in sent.items() if len(received[to]) < count],
            "message given up": [r.recipient for r in stored if r.status in ("failed", "withheld")],
        }
        self.findings = {kind: subjects for kind, subjects in harms.items() if subjects}
