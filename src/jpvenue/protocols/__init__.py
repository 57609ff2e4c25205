"""Each protocol with no I/O: bytes to typed messages and back, and the rules of a session."""
