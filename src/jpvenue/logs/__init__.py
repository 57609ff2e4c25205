"""Reads, searches and decodes messages: the journal's, and those in anyone's log file."""
