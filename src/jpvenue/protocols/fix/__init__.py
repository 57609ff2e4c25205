"""FIX: the codec, the dialects, and the state machine of a session."""
