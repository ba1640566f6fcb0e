"""Who may call what. A route that is missing from RULES fails the test."""

import pytest

from tests.support.examples import ORDER, RIDE, URL, bearer, furnished
from tests.support.service import OPERATOR_TOKEN

ROOT = {"operator of all"}
OPERATORS = ROOT | {"operator"}
ANY_OPERATOR = OPERATORS | {"other operator"}
PARTNERS = OPERATORS | {"partner", "partner of all"}
DRIVER = OPERATORS | {"driver"}
CONTRACTOR = OPERATORS | {"contractor"}
ORDER_OWNER = OPERATORS | {"order"}
BOOKING_OWNER = ORDER_OWNER | {"booking", "link"}
STRANGERS = {"other partner", "other driver", "namesake driver", "other booking", "other order"}
STRANGERS |= {"other contractor", "namesake contractor"}
VALID = ANY_OPERATOR | CONTRACTOR | PARTNERS | DRIVER | BOOKING_OWNER | STRANGERS
CUSTOMERS = {"customer", "other customer"}
VALID |= CUSTOMERS | {"anonymous", "journey", "other half", "link", "namesake customer"}
EVERYONE = VALID | {"revoked", "made up", "metrics"}  # these routes do not look at a token

BOOKING_ROUTES = "find_offers create_booking create_order offer_journeys book_journey"
FEED_ROUTES = "read_gtfs_flex read_trip_updates read_vehicle_positions"
RULES = [
    (
        EVERYONE,
        """is_alive is_ready list_networks list_stops list_lines read_timetable
        search_timetable_stops read_passenger_info request_code confirm_code""",
    ),
    (EVERYONE, "list_departures list_trip_tables"),
    (OPERATORS, "import_trips"),
    (VALID, "read_caller search_journeys"),
    (PARTNERS, f"{BOOKING_ROUTES} {FEED_ROUTES}"),
    (BOOKING_OWNER, "read_booking stream_booking change_booking cancel_booking erase_contact"),
    (ORDER_OWNER, "read_order cancel_order erase_order_contact"),
    (OPERATORS | {"customer"}, "issue_link"),
    (CUSTOMERS, "read_account export_account erase_account sign_out"),
    (OPERATORS, "list_notices list_calls mark_phoned find_customers read_customer export_customer"),
    (OPERATORS, "add_customer change_customer erase_customer block_customer unblock_customer"),
    (OPERATORS | {"journey"}, "read_journey"),
    (DRIVER, "read_schedule report_events list_events confirm_event take_back_event"),
    (DRIVER, "record_payment withdraw_payment"),
    (CONTRACTOR, "read_company_work give_shifts give_regular_shifts"),
    (CONTRACTOR, "read_statement export_statement"),
    (OPERATORS, "set_fares put_company remove_company close_month"),
    (ANY_OPERATOR, "read_network_defaults read_stop_table read_stop_template"),
    (ANY_OPERATOR, "list_holiday_regions list_public_holidays check_working_time"),
    (OPERATORS, "list_revisions read_revision restore_revision list_shift_warnings"),
    (OPERATORS, "read_realtime_source put_realtime_source"),
    (OPERATORS, "list_feed_routes read_template"),
    (OPERATORS, "find_doubles read_history send_taxi"),
    (ANY_OPERATOR, "list_tokens draw_qr_code"),
    (ANY_OPERATOR | {"metrics"}, "read_metrics"),
    (ROOT, "read_shared_audit_trail"),
    (
        OPERATORS,
        """issue_token revoke_token put_network read_network_file list_bookings read_audit_trail
        stream_network export_table read_figures read_plan list_replannings read_fleet
        list_troubled_rides import_gtfs import_bookings import_stops import_shifts
        start_blocks_job start_size_fleet_job list_jobs read_job read_job_file cancel_job delete_job
        add_vehicle set_shifts restore_regular_shifts list_holidays add_holiday remove_holiday
        list_closures add_closure remove_closure pin_ride unpin_ride clear_flag
        put_timetable delete_timetable put_timetable_settings report_trip take_realtime
        register_webhook list_webhooks remove_webhook enable_webhook list_deliveries""",
    ),
]
ADMITTED = {name: roles for roles, names in RULES for name in names.split()}


@pytest.fixture
def changed_settings():
    return {"metrics_token": "the scraper's token"}


def tokens_of_all_roles(examples):
    def issue(role, **more):
        return examples.operate("POST", "/v1/tokens", json={"role": role, **more})

    issued = {
        "operator": issue("operator", network="cross"),
        "other operator": issue("operator", network="other"),
        "partner": issue("partner", network="cross"),
        "partner of all": issue("partner"),
        "other partner": issue("partner", network="other"),
        "driver": issue("driver", network="cross", vehicle="e1"),
        "other driver": issue("driver", network="cross", vehicle="s1"),
        "namesake driver": issue("driver", network="other", vehicle="e1"),
        "contractor": issue("contractor", network="cross", company="taxi"),
        "other contractor": issue("contractor", network="cross", company="coach"),
        "namesake contractor": issue("contractor", network="other", company="taxi"),
        "revoked": issue("operator"),
        "booking": examples.booking,
        "link": examples.operate("POST", f"/v1/bookings/{examples.booking['id']}/links"),
        "other half": examples.order["bookings"][1],
        "order": examples.order,
        "journey": examples.journey,
        "other booking": examples.operate("POST", f"{URL}/bookings", json=RIDE),
        "other order": examples.operate("POST", f"{URL}/orders", json=ORDER),
    }
    examples.operate("DELETE", f"/v1/tokens/{issued['revoked']['id']}")
    given = {"operator of all": OPERATOR_TOKEN, "metrics": "the scraper's token"}
    unissued = given | {"anonymous": None, "made up": "rb_guess"}
    return {role: one["token"] for role, one in issued.items()} | unissued | sessions(examples)


def sessions(examples):
    return {
        "customer": examples.session(),
        "other customer": examples.session("another@example.org"),
        "namesake customer": examples.session(network="other"),
    }


def call(examples, name, token, values=None):
    method, path = examples.routes[name]
    url = path.format(**values or examples.path_values(name))
    return examples.client.request(method, url, headers=bearer(token), **examples.request(name))


def is_served(name, answer):
    return answer.is_success or (name, answer.status_code) == ("is_ready", 503)  # it has no worker


def test_every_route_admits_the_roles_of_its_rule_and_no_other(harness):
    with furnished(harness) as examples:
        assert ADMITTED.keys() == examples.routes.keys()
        tokens, faults = tokens_of_all_roles(examples), []
        assert tokens.keys() == EVERYONE
        for name in examples.in_order():
            values = examples.path_values(name)
            for role in sorted(EVERYONE - ADMITTED[name]):
                status = call(examples, name, tokens[role], values).status_code
                unknown = role == "anonymous" or role not in VALID
                if status not in ((401,) if unknown else (403, 404)):
                    faults.append(f"{name} does not refuse {role}: {status}")
            for role in sorted(ADMITTED[name]):
                if not is_served(name, answer := call(examples, name, tokens[role], values)):
                    faults.append(f"{name} does not serve {role}: {answer.text}")
                values = None
            if ADMITTED[name] == CUSTOMERS:  # some of these end the sessions
                tokens |= sessions(examples)
    assert faults == []


def test_a_known_etag_opens_no_schedule(harness):
    """A repeated poll takes a shorter way through the API."""
    with furnished(harness) as examples:
        tokens, url = tokens_of_all_roles(examples), f"{URL}/vehicles/e1/schedule"
        tag = examples.client.get(url, headers=bearer(tokens["driver"])).headers["ETag"]
        polls = {
            role: examples.client.get(url, headers=bearer(token) | {"If-None-Match": tag})
            for role, token in tokens.items()
        }
    assert {role for role, answer in polls.items() if answer.status_code < 400} == DRIVER


def test_a_public_network_opens_booking_and_feeds_and_nothing_else(harness):
    public = {"rules": {"public_booking": True}, "agency": {"public_feeds": True}}
    with furnished(harness, **public) as examples:
        served = {n for n in examples.in_order() if is_served(n, call(examples, n, None))}
    always = {name for name, roles in ADMITTED.items() if "anonymous" in roles}
    assert served == always | {*BOOKING_ROUTES.split(), *FEED_ROUTES.split()}


def test_an_operator_reaches_nothing_of_another_network_through_its_own(harness):
    with furnished(harness) as examples:
        token = tokens_of_all_roles(examples)["other operator"]
        for name in ("read_job", "read_job_file", "cancel_job", "delete_job", "list_deliveries"):
            values = examples.path_values(name) | {"network": "other"}
            assert call(examples, name, token, values).status_code == 404, name
        values = {"network": "other", "id": examples.webhook}
        assert call(examples, "remove_webhook", token, values).status_code == 404
        listed = call(examples, "list_tokens", token).json()
        assert {one["network"] for one in listed} == {"other"}
        assert "cross" not in call(examples, "read_metrics", token).text
