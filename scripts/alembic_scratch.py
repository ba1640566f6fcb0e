"""Runs an alembic command on a scratch database that has every migration applied.

python scripts/alembic_scratch.py check
python scripts/alembic_scratch.py revision --autogenerate --rev-id 0002 -m "Add fares"
"""

import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from app.embedded.servers import running_servers
from app.settings import Settings
from app.store.db.database import connect, migrate

embedded = Settings(database_url=None, redis_url="not needed")
with TemporaryDirectory() as folder, running_servers(Path(folder), embedded) as (_, settings):
    migrate(connect(settings.database_url))
    environment = os.environ | {"RUFBUS_DATABASE_URL": settings.database_url}
    status = subprocess.call([sys.executable, "-m", "alembic", *sys.argv[1:]], env=environment)
sys.exit(status)
