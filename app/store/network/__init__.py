"""Networks and their timetables."""
