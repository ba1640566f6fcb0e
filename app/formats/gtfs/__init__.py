"""GTFS in and out. `feed.read_feed` is the one reader."""
