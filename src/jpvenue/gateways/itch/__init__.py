"""ITCH market data for the PTS and for START, with GLIMPSE snapshots and MoldUDP64."""
