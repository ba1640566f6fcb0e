"""The planner of this checkout beside that of another, in turns on each 100-request file."""

import argparse
import json
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

from benchmarks.instances import DEFAULT_FOLDER, instances, largest
from benchmarks.report import Table

# Runs in each checkout, so it uses only names that every version has.
RUNNER = """
import json, sys
from pathlib import Path
from app.planning.budget import Method
from app.planning.warmup import warm_up
from benchmarks import planner_runs as runs
from benchmarks.instances import instances

files = instances(Path(sys.argv[1]))
warm_up()
for line in sys.stdin:
    name, seconds, budget = json.loads(line)
    offline = runs.offline(files[name], seconds, Method.SEARCH)
    live = runs.live(files[name], budget)
    speed = round(offline.iterations / offline.seconds)
    print(json.dumps([speed, offline.accepted, offline.km, live.accepted, live.km]), flush=True)
"""
FIGURES = ("iterations/s", "offline", "km", "live", "km")


def _ask(runner, question):
    print(json.dumps(question), file=runner.stdin, flush=True)
    return json.loads(runner.stdout.readline())


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path, help="the folder of another checkout")
    parser.add_argument("--folder", type=Path, default=DEFAULT_FOLDER)
    parser.add_argument("--seconds", type=float, default=2, help="for each file offline")
    parser.add_argument("--budget", type=float, default=0.03, help="for each booking live")
    options = parser.parse_args()
    files = instances(options.folder).values()
    columns = [cell for figure in FIGURES for cell in (figure, "other")]
    table = Table(f"Beside {options.other}", "file", *columns)
    command = [sys.executable, "-c", RUNNER, str(options.folder.resolve())]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with ExitStack() as stack:
        runners = [
            stack.enter_context(subprocess.Popen(command, cwd=checkout, **pipes))
            for checkout in (Path(__file__).parents[1], options.other)
        ]
        names = [file.name for file in largest(files)]
        for runner in runners:  # so that neither is timed while the other compiles
            _ask(runner, [names[0], 0.1, 0])
        for name in names:
            own, other = (_ask(r, [name, options.seconds, options.budget]) for r in runners)
            table.add(name, *(cell for pair in zip(own, other, strict=True) for cell in pair))
    table.total(*range(1, len(columns) + 1))


if __name__ == "__main__":
    main()
