"""Sockets and the engine on one side, a protocol on the other."""
