"""The venue's configuration file."""
