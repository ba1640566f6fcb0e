"""Lints and type-checks every JavaScript file but those in `released_javascript.txt`."""

import os
import subprocess
import sys
from pathlib import Path

from deno import find_deno_bin

ROOT = Path(__file__).parents[1]
RELEASED = Path(__file__).with_name("released_javascript.txt")
# Types are checked only in files with this line, so the released ones that they import are not.
OPT_IN = "// @ts-check\n"


def new_files() -> list[Path]:
    released = {ROOT / name for name in RELEASED.read_text().split()}
    folders = (ROOT / name for name in ("app", "benchmarks", "scripts", "tests"))
    return sorted({path for folder in folders for path in folder.rglob("*.js")} - released)


def faults(files: list[Path]) -> list[str]:
    found = [
        f"{path} must start with {OPT_IN.strip()}"
        for path in files
        if not path.read_text().startswith(OPT_IN)
    ]
    for tool in ("lint", "check") if files else ():
        command = [find_deno_bin(), tool, "--config", ROOT / "deno.json", *files]
        environment = os.environ | {"NO_COLOR": "1", "DENO_NO_UPDATE_CHECK": "1"}
        done = subprocess.run(command, capture_output=True, text=True, env=environment)
        if done.returncode:
            found.append(done.stdout + done.stderr)
    return found


if __name__ == "__main__":
    sys.exit("\n".join(faults(new_files())) or None)
