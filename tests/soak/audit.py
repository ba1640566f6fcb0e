"""Judges a soak by what callers were told and what Postgres committed. It uses no service code.

Triggers copy each write to a history, from which every plan that was ever committed is rebuilt.
"""

from collections import Counter, defaultdict
from datetime import date, datetime, timedelta
from itertools import chain, groupby, pairwise

import sqlalchemy as sa
from pydantic import TypeAdapter

from app.domain.booking import Booking, Promise, Ride, party_of
from app.domain.check import check_plan
from app.domain.conditions import Conditions
from app.domain.plan import Visit, legs_by_booking
from app.domain.times import to_seconds
from app.formats.network.network_builder import build_network
from app.formats.network.network_file import parse_network
from tests.soak.network import DEADLINE_MINUTES, DEADLINE_STOPS, PRINTED_LINE

HISTORY = """
CREATE TABLE history (id bigserial, transaction bigint, source text, new jsonb);
CREATE FUNCTION remember() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
    INSERT INTO history VALUES (DEFAULT, txid_current(), TG_NAME, to_jsonb(NEW));
    IF TG_NAME = 'rides' AND OLD.service_date <> NEW.service_date THEN
        OLD.status = 'moved away';
        INSERT INTO history VALUES (DEFAULT, txid_current(), TG_NAME, to_jsonb(OLD));
    END IF;
    RETURN NULL;
END $$;
CREATE TRIGGER plans AFTER UPDATE OF version ON plans FOR ROW EXECUTE FUNCTION remember();
CREATE TRIGGER schedules AFTER INSERT OR UPDATE ON schedules FOR ROW EXECUTE FUNCTION remember();
CREATE TRIGGER bookings AFTER UPDATE OF status ON bookings FOR ROW EXECUTE FUNCTION remember();
CREATE TRIGGER rides AFTER UPDATE OF service_date, earliest_pickup, passengers ON bookings
    FOR ROW EXECUTE FUNCTION remember();
"""
UNFINISHED = """
SELECT (SELECT count(*) FROM bookings WHERE status = 'pending' OR changing)
     + (SELECT count(*) FROM reports WHERE NOT applied)
"""
VERSION_WRITTEN_TWICE = """
SELECT 1 FROM history WHERE source = 'plans'
GROUP BY new -> 'service_date', new -> 'version' HAVING count(*) > 1
"""
PROMISE = ("earliest_pickup", "latest_pickup", "latest_arrival", "longest_ride", "most_legs")
DECIDED = {"accepted", "rejected"}
_CONDITIONS = TypeAdapter(Conditions)


def keep_history(engine):
    with engine.begin() as connection:
        connection.exec_driver_sql(HISTORY)


def count_unfinished(engine):
    with engine.connect() as connection:
        return connection.scalar(sa.text(UNFINISHED))


def has_stale_commit(engine):
    """A quick look, for the control to know when it may stop."""
    with engine.connect() as connection:
        return bool(connection.execute(sa.text(VERSION_WRITTEN_TWICE)).first())


def _is_applied(view):
    return view and (view["change"] or {}).get("status") == "applied"


def _is_as_asked(row, change):
    if "passengers" in change:
        return row.passengers == change["passengers"]
    return row.depart_after == datetime.fromisoformat(change["depart_after"])


class Audit:
    """`findings` maps each kind of harm to those it befell. `features` counts what was seen."""

    def __init__(self, engine, ledger, earlier=None):
        """The plans that an `earlier` audit checked are not checked again."""
        self._checked = earlier._history[-1].id if earlier else 0
        self.findings, self.plans_checked = defaultdict(list), 0
        self.features = Counter()
        with engine.connect().execution_options(isolation_level="REPEATABLE READ") as connection:

            def rows(text):
                return connection.execute(sa.text(text)).all()

            ((document,),) = rows("SELECT document FROM network_revisions")
            self._network = build_network(parse_network(document))
            self.bookings = {row.id: row for row in rows("SELECT * FROM bookings")}
            self._reports = rows("SELECT key, applied, status FROM reports")
            self._history = rows("SELECT * FROM history ORDER BY id")
        self._note("wrong answer", ledger.wrong_answers)
        self._audit_bookings(ledger)
        self._audit_reports(ledger)
        self._audit_plans()

    def _note(self, kind, subjects):
        for subject in subjects:
            self.findings[kind].append(subject)

    def _audit_bookings(self, ledger):
        told = {answer["id"]: answer for answer in ledger.bookings.values()}
        self._note("booking lost", told.keys() - self.bookings.keys())
        self._note("booking doubled", self.bookings.keys() - told.keys())
        states, changed = defaultdict(list), set()
        for row in self._history:
            if row.source == "bookings":
                states[row.new["id"]].append(row.new["status"])
            elif row.source == "rides" and (row.new["change"] or {}).get("status") == "applied":
                changed.add(row.new["id"])
        self._note("changed unasked", changed - ledger.changes.keys())
        for id_ in told.keys() & self.bookings.keys():
            row, answer, past = self.bookings[id_], told[id_], states[id_]
            last = ledger.changed.get(id_, answer) if id_ in changed else answer
            decisions = {past[0], *states[row.paired_with][:1]} if past else set()
            # A return trip that is not decided yet is cancelled whole.
            given_up = {id_, row.paired_with} if past == ["cancelled"] else {id_}
            harms = {
                "left pending": row.status == "pending" or row.changing,
                # A no-show that is taken back is accepted again.
                "decided twice": any(b in DECIDED and a != "no_show" for a, b in pairwise(past)),
                "answer taken back": answer["status"] in DECIDED and past[:1] != [answer["status"]],
                "promise changed": last["pickup_window"] and not self._is_kept(row, last),
                "change lost": _is_applied(ledger.changed.get(id_))
                and not _is_as_asked(row, ledger.changes[id_]),
                "half a return trip": decisions == DECIDED,
                "cancellation lost": id_ in ledger.cancelled and row.status != "cancelled",
                "taxi lost": id_ in ledger.taxis and row.status != "taxi_sent",
                "ended unasked": (row.status == "cancelled" and not given_up & ledger.cancelling)
                or (row.status == "no_show" and id_ not in ledger.no_shows)
                or (row.status == "taxi_sent" and id_ not in ledger.taxis_asked),
                "deadline misjudged": id_ not in changed and self._misjudges_deadline(row),
            }
            for kind in filter(harms.get, harms):
                self._note(kind, [id_])
            self.features["return rides accepted"] += bool(row.paired_with and "accepted" in past)
            self.features["refused as too late"] += row.reason == "too_late"
        self.features["changes applied"], self.features["taxis"] = len(changed), len(ledger.taxis)

    def _misjudges_deadline(self, row):
        deadline, slack = timedelta(minutes=DEADLINE_MINUTES), timedelta(minutes=1)
        if row.reason == "too_late":
            return row.override_rules or row.depart_after > row.created_at + deadline + slack
        if row.origin not in DEADLINE_STOPS or row.override_rules or row.latest_pickup is None:
            return False
        soonest = row.created_at + deadline - slack
        return row.latest_pickup < to_seconds(soonest, row.service_date, self._network.zone)

    def _is_kept(self, row, answer):
        window = answer["pickup_window"]
        times = map(datetime.fromisoformat, (*window.values(), answer["latest_arrival"]))
        promised = [to_seconds(time, row.service_date, self._network.zone) for time in times]
        return promised == [row.earliest_pickup, row.latest_pickup, row.latest_arrival]

    def _audit_reports(self, ledger):
        stored = Counter(row.key for row in self._reports)
        self._note("report lost", ledger.reports.keys() - stored.keys())
        self._note("report doubled", [key for key, times in stored.items() if times > 1])
        self._note("report not applied", [row.key for row in self._reports if not row.applied])
        standing, held = (
            {row.key for row in self._reports if row.status == status}
            for status in ("standing", "held")
        )
        self._note("held report counted", (ledger.held - ledger.confirming) & standing)
        self._note("confirmation lost", ledger.confirmed & held)
        self._note("take-back lost", ledger.taken_back & (standing | held))
        self.features["reports held"] = len(ledger.held)
        self.features["reports confirmed"] = len(ledger.confirmed)
        self.features["reports taken back"] = len(ledger.taken_back)

    def _audit_plans(self):
        """A day's writers hold its lock, so their rows are in the order of their commits."""
        by_day = defaultdict(list)
        for row in self._history:
            by_day[row.new["service_date"]].append(row)
        with_plan = {row.transaction for row in self._history if row.source == "plans"}
        for day, rows in by_day.items():
            replayed = _ReplayedDay(self._network, date.fromisoformat(day))
            planning = [row for row in rows if row.transaction in with_plan]
            for _, commit in groupby(planning, lambda row: row.transaction):
                for row in commit:
                    if row.source == "plans" and row.new["version"] != replayed.version + 1:
                        self._note("stale plan committed", [f"{day} v{row.new['version']}"])
                    replayed.apply(row.source, row.new)
                if row.id <= self._checked:
                    continue
                if faults := replayed.faults():
                    self._note("invalid plan", [f"{day} v{replayed.version}: {faults[0]}"])
                self.plans_checked += 1
            own = [row for row in self.bookings.values() if str(row.service_date) == day]
            accepted = {row.id for row in own if row.status == "accepted"}
            self._note("plan and bookings differ", accepted ^ replayed.rides.keys())
            for leg in chain.from_iterable(legs_by_booking(replayed.plan).values()):
                home = self._network.vehicles[leg.vehicle].line
                self.features["legs on printed trips"] += (leg.line or home) == PRINTED_LINE
                self.features["legs on another line's vehicle"] += (leg.line or home) != home


class _ReplayedDay:
    def __init__(self, network, day):
        self.network, self.day = network, day
        self.version, self.plan, self.rides, self.conditions = 0, {}, {}, Conditions()

    def apply(self, source, new):
        if source == "plans":
            self.version = new["version"]
            self.conditions = _CONDITIONS.validate_python(new["conditions"] or {})
        elif source == "schedules":
            self.plan[new["vehicle_id"]] = tuple(
                Visit(stop, arrive, depart, tuple(board), tuple(alight), *line)
                for stop, arrive, depart, board, alight, *line in new["visits"]
            )
        elif new["status"] == "accepted":
            party = party_of(new["passengers"], new["wheelchairs"])
            booking = Booking(
                new["id"], new["origin"], new["destination"], party, service_date=self.day
            )
            self.rides[new["id"]] = Ride(booking, Promise(*(new[name] for name in PROMISE)))
        else:
            self.rides.pop(new["id"], None)

    def faults(self):
        duties = self.conditions.duties(self.network, self.network.duties(self.day))
        return check_plan(self.network, duties, self.plan, self.rides, self.conditions)
