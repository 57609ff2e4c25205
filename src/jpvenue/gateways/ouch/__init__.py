"""OUCH 2.0 order entry on the PTS."""
