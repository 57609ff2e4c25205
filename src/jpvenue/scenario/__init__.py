"""Scenarios: short files that trade on a venue, operate it, and expect its replies."""
