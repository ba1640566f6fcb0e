import pytest

from tests.support.messaging import running_gateways


@pytest.fixture
def gateways():
    with running_gateways() as gateways:
        yield gateways
