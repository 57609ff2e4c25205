"""OUCH 2.0: its messages, and how they map to commands and events."""
