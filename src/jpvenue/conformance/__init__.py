"""Judges a FIX client. Each check is a pure function of its session's stored traffic."""
