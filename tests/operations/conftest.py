import pytest

from tests.support.driving import Depot


@pytest.fixture
def depot(harness, client):
    return Depot(harness, client)
