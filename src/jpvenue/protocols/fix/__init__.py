"""FIX: the codec, the versions and dialects, and the state machine of a session."""
