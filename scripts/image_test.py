"""Builds the Dockerfile, starts the image and takes a booking in it, with Docker or buildah.

make image-test ARGS="--help"
"""

import json
import os
import shutil
import signal
import subprocess
import sys
import tomllib
from contextlib import ExitStack, suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

import click
import httpx

from app.embedded.supervisor import stop_processes
from tests.support.processes import eventually, free_port, is_ready

ROOT = Path(__file__).resolve().parents[1]
NAME = f"rufbus-image-test-{os.getpid()}"
START_SECONDS = 600


def run(*command):
    if subprocess.run(command, check=False).returncode:
        raise click.ClickException(f"this failed: {' '.join(map(str, command))}")


def use_own_storage(scratch):
    """Has buildah work without an engine or a kernel driver, and keep nothing afterwards."""
    settings = scratch / "storage.conf"
    settings.write_text(
        f'[storage]\ndriver = "vfs"\ngraphroot = "{scratch}/images"\nrunroot = "{scratch}/run"\n'
    )
    os.environ.update(CONTAINERS_STORAGE_CONF=str(settings), BUILDAH_ISOLATION="chroot")


def make_stand_in(system, scratch):
    """An image of a Debian folder, in which pip finds all that the Dockerfile installs."""
    if not system.exists():
        run("debootstrap", "--variant=minbase", "--include=python3-pip", "bookworm", system)
    wheels = scratch / "wheels"
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    needed = [*project["project"]["dependencies"], *project["build-system"]["requires"]]
    needed += ["async-timeout"]  # redis asks for it under Debian's Python 3.11.2
    run(sys.executable, "-m", "pip", "wheel", "-qw", wheels, f"-c{ROOT}/constraints.txt", *needed)
    container = f"{NAME}-base"
    run("buildah", "from", "--name", container, "scratch")
    run("buildah", "copy", container, system, "/")
    run("buildah", "copy", container, wheels, "/wheels")
    variables = ["PIP_NO_INDEX=1", "PIP_FIND_LINKS=/wheels", "PIP_BREAK_SYSTEM_PACKAGES=1"]
    variables += ["PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin"]
    run("buildah", "config", *(f"--env={variable}" for variable in variables), container)
    run("buildah", "commit", "--quiet", "--rm", container, container)
    return f"localhost/{container}"


def build_with_docker(stack, options, port):
    """Returns the command that starts the image, up to the options of `rufbus serve`."""
    run("docker", "build", *options, ROOT)
    stack.callback(run, "docker", "rmi", "--force", NAME)
    publish = f"--publish=127.0.0.1:{port}:{port}"
    return ["docker", "run", "--rm", publish, NAME, "serve", "--host=0.0.0.0"]


def build_with_buildah(stack, options, _port):
    """`buildah run` ignores the entry point, so that is read from the image."""
    run("buildah", "build", *options, ROOT)
    stack.callback(run, "buildah", "rmi", NAME)
    image = json.loads(subprocess.check_output(["buildah", "inspect", "--type=image", NAME]))
    run("buildah", "from", "--pull-never", "--name", NAME, NAME)
    stack.callback(run, "buildah", "rm", NAME)
    entry_point = image["OCIv1"]["config"]["Entrypoint"]
    return ["buildah", "run", "--network=host", NAME, "--", *entry_point, "serve"]


def take_booking(command, port):
    url = f"http://127.0.0.1:{port}"
    service = subprocess.Popen([*command, "--demo", f"--port={port}"], stdin=subprocess.DEVNULL)
    try:
        eventually(lambda: service.poll() is not None or is_ready(url), START_SECONDS)
        if service.returncode is not None:
            raise click.ClickException("the service in the image stopped while starting")
        tomorrow = datetime.now(UTC).date() + timedelta(days=1)
        ride = {"origin": "weiden", "destination": "oberau", "depart_after": f"{tomorrow}T09:00"}
        with httpx.Client(base_url=url, timeout=70, trust_env=False) as client:
            client.get("/").raise_for_status()
            headers = {"Prefer": "wait=60"}
            return client.post("/v1/networks/demo/bookings", json=ride, headers=headers).json()
    finally:
        click.echo("Stopping the service. buildah reports that as an error.", err=True)
        stop_processes([(service.pid, signal.SIGTERM)], seconds=30)
        with suppress(subprocess.TimeoutExpired):
            service.wait(5)


@click.command()
@click.option("--engine", type=click.Choice(["docker", "buildah"]), help="Default: the one found.")
@click.option("--base", help="An image to build on in place of the Dockerfile's own.")
@click.option(
    "--stand-in",
    type=click.Path(file_okay=False, path_type=Path),
    help="Pull nothing, and build with buildah on this folder: a Debian with Python 3.11 and pip. "
    "debootstrap makes it if it is not there. Needs root.",
)
def main(engine, base, stand_in):
    """Build the Dockerfile, start the image with the demo network, and book a ride."""
    engine = engine or ("docker" if shutil.which("docker") and not stand_in else "buildah")
    if stand_in and (base or engine != "buildah"):
        raise click.UsageError("--stand-in works with buildah, and without --base")
    if not shutil.which(engine):
        raise click.ClickException(f"{engine} is not installed")
    with ExitStack() as stack:
        options, port = [f"--tag={NAME}"], free_port()
        if stand_in:
            scratch = Path(stack.enter_context(TemporaryDirectory()))
            scratch.chmod(0o711)  # the image's user has to pass through it
            use_own_storage(scratch)
            base = make_stand_in(stand_in, scratch)
            options += ["--pull-never"]
        if base:
            options += [f"--build-arg=BASE={base}"]
        build = build_with_docker if engine == "docker" else build_with_buildah
        booking = take_booking(build(stack, options, port), port)
    if booking.get("status") != "accepted":
        raise click.ClickException(f"the booking was not accepted: {booking}")
    click.echo(f"The image accepted booking {booking['id']}.")


if __name__ == "__main__":
    main()
