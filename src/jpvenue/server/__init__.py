"""Assembles a venue from its parts, and runs it."""
