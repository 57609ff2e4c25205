"""SoupBinTCP 3.0, which carries OUCH, ITCH and GLIMPSE."""
