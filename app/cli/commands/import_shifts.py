from app.cli.network_files import table_command
from app.formats.network.shifts_file import apply_shifts

command = table_command("import-shifts", apply_shifts, "Set vehicles and shifts from CSV or xlsx.")
