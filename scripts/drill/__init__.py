"""Clients that load a venue, ride out its restarts, and then check that nothing was lost."""
