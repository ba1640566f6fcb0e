"""The product as people start it: real processes, a real broker and real workers."""

import subprocess
from contextlib import ExitStack
from datetime import UTC, datetime, timedelta
from pathlib import Path

import httpx
import yaml

from app.services.demo.network import demo_document
from tests.support.processes import (
    RUFBUS,
    clean_environment,
    eventually,
    free_port,
    is_ready,
    running,
)


def test_the_commands_of_the_compose_file_work_as_separate_processes(
    tmp_path, servers, empty_database_url
):
    services = yaml.safe_load((Path(__file__).parents[2] / "docker-compose.yml").read_text())[
        "services"
    ]
    commands = {
        name: service["command"] for name, service in services.items() if "build" in service
    }
    port = free_port()
    commands["api"] += ["--host", "127.0.0.1", "--port", str(port)]
    variables = {
        "RUFBUS_DATABASE_URL": empty_database_url,
        "RUFBUS_REDIS_URL": servers.redis_url,
        "RUFBUS_OPERATOR_TOKEN": "chosen by the operator",
    }
    subprocess.run(
        [RUFBUS, *commands.pop("migrate")], env=clean_environment(**variables), check=True
    )
    url, headers = f"http://127.0.0.1:{port}", {"Authorization": "Bearer chosen by the operator"}
    with ExitStack() as stack:
        for name, command in commands.items():
            stack.enter_context(running(*command, log=tmp_path / f"{name}.log", **variables))
        client = stack.enter_context(
            httpx.Client(base_url=url, headers=headers, trust_env=False, timeout=70)
        )
        eventually(lambda: is_ready(url))
        client.put(
            "/v1/networks/valley", content=demo_document().model_dump_json()
        ).raise_for_status()
        soon = datetime.now(UTC) + timedelta(hours=1)
        ride = {"origin": "markt", "destination": "kloster", "depart_after": soon.isoformat()}
        answer = client.post(
            "/v1/networks/valley/bookings", json=ride, headers={"Prefer": "wait=60"}
        )
        assert (answer.status_code, answer.json()["status"]) == (201, "accepted")
        log = f"/v1/networks/valley/plans/{answer.json()['service_date']}/replannings"
        assert eventually(lambda: client.get(log).json()[1:])[0]["booking_id"] is None
