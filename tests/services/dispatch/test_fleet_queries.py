from app.services.dispatch.fleet_status import read_fleet
from tests.support.networks import cross_document, vehicle
from tests.support.statements import recorded_statements


def test_a_larger_fleet_takes_no_more_queries(harness):
    def queries(size):
        name, fleet = f"fleet-{size}", [vehicle(f"e{n}", "east") for n in range(size)]
        harness.load(cross_document(vehicles=fleet), name)
        with recorded_statements(harness.context.engine) as statements:
            assert len(read_fleet(harness.context, name, None).vehicles) == size
        return len(statements)

    assert queries(2) == queries(40)
