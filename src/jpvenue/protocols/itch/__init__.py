"""ITCH, GLIMPSE and MoldUDP64: their messages and packets."""
