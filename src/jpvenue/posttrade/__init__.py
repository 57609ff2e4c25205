"""Clearing, settlement, fees, statistics and surveillance, all read from stored events."""
