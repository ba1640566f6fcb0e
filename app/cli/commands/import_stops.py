from app.cli.network_files import table_command
from app.formats.network.stops_file import apply_stops

command = table_command("import-stops", apply_stops, "Add or change stops from CSV or xlsx.")
