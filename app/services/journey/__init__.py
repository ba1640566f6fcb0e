"""Journeys that join rides to scheduled trains and buses."""
