"""The protocols. A gateway turns messages into commands and events into messages, and no more."""
