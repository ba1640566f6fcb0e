"""Puts real processes under load, on loopback, and prints each figure beside its baseline.

python -m benchmarks.load [steady] [under_way] [overload] [polling] [year] [workers]
                         [--folder DIR]
"""

import argparse
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

from benchmarks.instances import DEFAULT_FOLDER, instances
from benchmarks.load import overload, polling, steady, under_way, workers, year

PARTS = {
    "steady": steady.run,
    "under_way": under_way.run,
    "overload": overload.run,
    "polling": polling.run,
    "year": year.run,
    "workers": workers.run,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="part", help="all of them by default")
    parser.add_argument("--folder", type=Path, default=DEFAULT_FOLDER)
    parser.add_argument("--file", default="regional/10h-1500")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()!r}; choose from {', '.join(PARTS)}")
    instance = instances(arguments.folder)[arguments.file]
    for part in arguments.parts or PARTS:
        psutil.cpu_times_percent()
        with TemporaryDirectory() as folder:
            PARTS[part](instance, Path(folder))
        if stolen := psutil.cpu_times_percent().steal:
            print(f"({stolen:.0f}% of the CPU time went to other virtual machines)")


if __name__ == "__main__":
    main()
