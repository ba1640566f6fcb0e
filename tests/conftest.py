from itertools import count

import pytest
import sqlalchemy as sa
from fastapi.testclient import TestClient
from hypothesis import settings

from app.api.main import create_app
from app.embedded.servers import running_servers
from app.settings import Settings
from app.store.db.database import connect, migrate
from tests.support.driving import Depot
from tests.support.service import LOOPBACK, OPERATOR_TOKEN, Harness
from workers.kernels import compile_kernels

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

_database_numbers = count()
_prepared_routes = {}


def pytest_collection_modifyitems(items):
    """The soak takes minutes, so it starts first. Late in a run, the other workers would idle."""
    items.sort(key=lambda item: item.path.name != "test_soak.py")


@pytest.fixture(scope="session", autouse=True)
def _kernels():
    """Compiled up front, so that compiling uses up no test's budget."""
    compile_kernels()


@pytest.fixture(scope="session")
def servers(tmp_path_factory):
    """The settings of a real Postgres and Valkey, with a migrated database called `template`."""
    embedded = Settings(database_url=None, redis_url=None)
    with running_servers(tmp_path_factory.mktemp("servers"), embedded) as (_, running):
        # Hundreds of databases are made here, and none has to outlast a power cut.
        _administer(running, "ALTER SYSTEM SET fsync = off", "SELECT pg_reload_conf()")
        template = connect(_create_database(running, "template", "template1"))
        migrate(template)
        template.dispose()
        yield running


def _administer(servers, *statements):
    engine = connect(servers.database_url)
    with engine.connect().execution_options(isolation_level="AUTOCOMMIT") as connection:
        for statement in statements:
            connection.execute(sa.text(statement))
    engine.dispose()


def _create_database(servers, name, template):
    _administer(servers, f'CREATE DATABASE "{name}" TEMPLATE "{template}" STRATEGY FILE_COPY')
    return servers.database_url.replace("@/postgres?", f"@/{name}?")


@pytest.fixture
def empty_database_url(servers):
    return _create_database(servers, f"empty{next(_database_numbers)}", "template1")


@pytest.fixture
def database_url(servers):
    return _create_database(servers, f"test{next(_database_numbers)}", "template")


@pytest.fixture
def changed_settings():
    """The harness's settings, where they are not the default. Override or parametrize it."""
    return {}


@pytest.fixture
def harness(database_url, changed_settings):
    """The services on a real database, with a clock and a queue that the test drives."""
    harness = Harness(database_url, **changed_settings)
    yield harness
    harness.context.engine.dispose()


def _with_prepared_routes(app):
    """FastAPI prepares an app's routes at its first call, which is slow. Later apps share them."""
    routers = [id(getattr(route, "original_router", route)) for route in app.router.routes]
    if not _prepared_routes:
        _prepared_routes.update(zip(routers, app.router.routes, strict=True))
    app.router.routes[:] = map(_prepared_routes.get, routers, list(app.router.routes))
    return app


@pytest.fixture
def client(harness):
    """The API over the harness, called as the operator and without waiting for decisions."""
    headers = {"Authorization": f"Bearer {OPERATOR_TOKEN}", "Prefer": "wait=0"}
    app = _with_prepared_routes(create_app(harness.context))
    with TestClient(app, headers=headers, client=LOOPBACK) as client:
        yield client


@pytest.fixture
def depot(harness, client):
    """Drivers and a dispatcher at work on the harness."""
    return Depot(harness, client)
