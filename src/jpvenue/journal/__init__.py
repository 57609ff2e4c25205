"""The one stored truth: commands, their events, and every message in and out."""
