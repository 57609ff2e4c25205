"""Runs the engine on the event loop: its clock, its batches, and their commits."""
