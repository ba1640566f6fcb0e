from app.cli.network_files import table_command
from app.formats.trip.trips_file import apply_trips

command = table_command("import-trips", apply_trips, "Set printed trips from CSV or xlsx.")
