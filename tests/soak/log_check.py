"""Finds the errors in a soak's logs that its faults do not explain."""

import re

ENTRY = re.compile(r"^(?=\d\d:\d\d:\d\d [A-Z]+ )", re.MULTILINE)
ERROR = re.compile(r"\S+ (ERROR|CRITICAL) ")
# What a killed, crashed or frozen process, or a server that is down, makes the others say.
EXPLAINED = re.compile(
    r"WorkerLostError|exited with '(signal|exitcode)|Timed out waiting for UP message"
    r"|a search ended with (?!an error)"
    r"|failed \d+ times, so it is refused|ended the database session"
    r"|^(sqlalchemy\.exc|psycopg(\.errors)?)\.(OperationalError|AdminShutdown|IdleInTransaction)"
    r"|^(redis|kombu)\.exceptions\.(Connection|Timeout|Operational)Error|Cannot connect to redis"
    # kombu cannot hand a message back to a dead broker. Its work is still in Postgres.
    r"|UNABLE TO RESTORE \d+ MESSAGES|EMERGENCY DUMP STATE"
    r"|^SchedulingError: .*(connecting to|Connection (closed|reset)|Broken pipe|writing to socket)",
    re.MULTILINE,
)


def unexpected_errors(folder):
    """The first and the last line of each."""
    found = []
    for path in sorted(folder.glob("*.log")):
        for entry in ENTRY.split(path.read_text(errors="replace")):
            if ERROR.match(entry) and not EXPLAINED.search(entry):
                lines = entry.strip().splitlines()
                found.append(f"{path.name}: {' … '.join(dict.fromkeys([lines[0], lines[-1]]))}")
    return found
